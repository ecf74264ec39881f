"""A solution at a load: its predictions at constant amplitude."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..fem.solution import Solution
from ..meshes.errors import InputError
from ..models.damage import Loading
from ..models.predictor import Cycle, Prediction, predict
from ..models.recommendation import Verdict, judge
from ..models.spectra import blocks
from ..models.spot import Spot
from . import records
from .inputs import Question
from .limits import contact_warnings, model_warnings
from .spots import spots

ABSURD_LIFE = 1e12  # cycles; what a load in kN gives when it is taken as N


@dataclass(frozen=True, eq=False)
class Loaded:
    """One load case of a solution, at one amplitude."""

    solution: Solution
    case: int
    cycle: Cycle
    question: Question
    spots: list[Spot]
    predictions: dict[str, Prediction]
    verdict: Verdict

    @property
    def level(self) -> float:
        return self.cycle.amplitude

    @property
    def recommended(self) -> str | None:
        name = self.question.predictor or self.verdict.recommended
        return name if name and self.predictions[name].cycles is not None else None

    @cached_property
    def scalars(self) -> dict[str, Any]:
        return records.scalars(self)

    @cached_property
    def warnings(self) -> list[str]:
        ends = np.array([[self.cycle.least, self.cycle.greatest]])
        warnings = model_warnings(self.solution, [self.case], ends) + contact_warnings(self.spots, ends)
        if self.recommended is None:
            return [
                *warnings,
                *self.verdict.warnings,
                f"there is no life, because LBF is {self.predictions['lbf'].notes[0]}",
            ]
        headline = self.predictions[self.recommended]
        cycles = headline.cycles or 0.0
        if headline.extrapolated and cycles < 1e4:
            warnings.append("the life is shorter than any that the curve was tested at; it is no design value")
        if headline.extrapolated and cycles > ABSURD_LIFE:
            warnings.append("the life is far longer than any that the curve was tested at; check the load and its unit")
        if self.recommended == self.verdict.recommended:
            warnings += self.verdict.warnings
        return warnings + self.question.warnings(headline.critical.curve)


def apply_loads(solution: Solution, levels: dict[int, float], ratio: float, question: Question) -> list[Loaded]:
    """Each load case at its level, the shortest life first. A case that nothing can assess comes before them all."""
    cases = [_apply_load(solution, case, Cycle(level, ratio), question) for case, level in levels.items()]
    return sorted(cases, key=_urgency)


def _urgency(loaded: Loaded) -> tuple[float, float]:
    unassessed = loaded.recommended is None and "lbf" in loaded.verdict.refusals
    cycles = 0.0 if unassessed else loaded.scalars["cycles"] or np.inf
    return cycles, -loaded.scalars["radial_1mm_mpa"]


def _apply_load(solution: Solution, case: int, cycle: Cycle, question: Question) -> Loaded:
    case_spots = spots(solution, [case])
    mean = (cycle.least + cycle.greatest) / 2
    one_cycle = Loading(cycles=blocks(np.array([cycle.amplitude]), mean, np.ones(1)))
    verdict = judge(question.predictors, case_spots, one_cycle)
    if question.predictor in verdict.refusals:
        raise InputError(
            f"predictor {question.predictor} is not valid for this joint: {verdict.refusals[question.predictor]}"
        )
    predictions = {
        name: predict(predictor, case_spots, cycle, question.cycles, question.survival, verdict.refusals.get(name))
        for name, predictor in question.predictors.items()
    }
    return Loaded(solution, case, cycle, question, case_spots, predictions, verdict)
