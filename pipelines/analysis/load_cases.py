"""A solution at a load: its predictions at constant amplitude."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...fem.solution import fields
from ...fem.solution.solving import Solution
from ...meshes.joint.parts import Joint
from ...models.damage.constant_amplitude import Cycle, HotSpot, LoadedSpots, Prediction, assess
from ...models.damage.curves import SHORT_LIFE
from ...models.damage.miner import Loading
from ...models.damage.spectra import blocks
from ...models.predictors.recommendation import yield_warnings
from ...models.weld.spot import Spot
from ..files.writing import LOAD_KEYS
from .answering import Choice, choose, scatter_warnings
from .inputs import Question
from .limits import contact_warnings, model_warnings
from .spots import spots
from .weld_results import local_rotations

ABSURD_LIFE = 1e12  # what a load in kN gives when it is taken as N


@dataclass(frozen=True, eq=False)
class LoadedCase:
    """One load case of a solution, at one amplitude."""

    solution: Solution
    case: int
    cycle: Cycle
    question: Question
    loaded_spots: LoadedSpots
    choice: Choice
    headline: Prediction | None  # by the chosen predictor, if that gives a life

    @property
    def spots(self) -> Sequence[Spot]:
        return self.loaded_spots.spots

    @cached_property
    def predictions(self) -> dict[str, Prediction]:
        """By each single predictor."""
        question, refusals = self.question, dict(self.choice.refusals)
        if self.headline:
            refusals.pop(self.headline.governing.name, None)  # a predictor that governs has seen the load
        return {
            name: assess(predictor, self.loaded_spots, question.cycles, question.survival, refusals.get(name))
            for name, predictor in question.predictors.items()
        }

    @property
    def joint(self) -> Joint:
        return self.solution.geometry.joint

    @property
    def level(self) -> float:
        return self.cycle.amplitude

    @property
    def unit(self) -> str:
        """Of the load."""
        return self.joint.cases[self.case].unit

    @cached_property
    def worst_of_welds(self) -> dict[str, HotSpot]:
        """By the weld's name, the place that gives its life."""
        worst: dict[str, HotSpot] = {}
        hot_spots = self.headline.hot_spots if self.headline else ()
        for hot_spot in sorted(hot_spots, key=lambda each: each.cycles(self.question.survival)):
            worst.setdefault(hot_spot.spot.weld, hot_spot)
        return worst

    @property
    def recommended(self) -> str | None:
        """The name of the predictor that governs the life."""
        return self.headline.governing.name if self.headline else None

    @cached_property
    def radial_1mm(self) -> float:
        sheets = [sheet for weld in self.solution.welds for sheet in weld.sheets]
        return self.level * max(float(sheet.polar[self.case, sheet.reading, ..., 0].max()) for sheet in sheets)

    @cached_property
    def local_rotations(self) -> list[np.ndarray]:
        return local_rotations(self.solution, self.case, self.level)

    @cached_property
    def surface(self) -> fields.Surface:
        return fields.surface(self.solution, self.case, self.level)

    def as_force(self, load: float | None) -> float | None:
        return load if self.spots[0].load_is_force else None

    def in_own_unit(self, **loads: float | None) -> dict[str, Any]:
        """`loads`, by keys that end in their unit, if this case has no force. Otherwise nothing."""
        return {} if self.unit == "N" else {f"{name}_{LOAD_KEYS[self.unit]}": load for name, load in loads.items()}

    def as_stress(self, load: float | None) -> float | None:
        """The nominal stress, if the case defines one."""
        nominal = self.spots[0].nominal
        return None if nominal is None or load is None else load * float(nominal[0])

    @cached_property
    def warnings(self) -> list[str]:
        ends = np.array([[self.cycle.least, self.cycle.greatest]])
        warnings = model_warnings(self.solution, [self.case], ends) + contact_warnings(self.spots, ends)
        warnings += self.choice.warnings
        headline, survival = self.headline, self.question.survival
        if headline is None:
            return [*warnings, f"there is no life, because LBF is {self.predictions['lbf'].notes[0]}"]
        cycles = headline.cycles or 0.0
        if headline.extrapolated and cycles < SHORT_LIFE:
            warnings.append("the life is shorter than any that the curve was tested at; it is no design value")
        if headline.extrapolated and cycles > ABSURD_LIFE:
            warnings.append("the life is far longer than any that the curve was tested at; check the load and its unit")
        damages = [(each.check, each.spot, 1 / each.cycles(survival)) for each in headline.hot_spots]
        warnings += yield_warnings(damages, _as_loading(self.cycle))
        return warnings + scatter_warnings(headline.governing, headline.critical.curve, survival)


def apply_loads(solution: Solution, levels: dict[int, float], ratio: float, question: Question) -> list[LoadedCase]:
    """Each load case at its level, the shortest life first. A case that nothing can assess comes before them all."""
    cases = [_apply_load(solution, case, Cycle(level, ratio), question) for case, level in levels.items()]
    return sorted(cases, key=_urgency)


def _urgency(loaded: LoadedCase) -> tuple[float, float]:
    if loaded.headline is not None:
        return loaded.headline.cycles or np.inf, -loaded.radial_1mm
    is_unassessed = "lbf" in loaded.choice.refusals  # and not just unloaded
    return 0.0 if is_unassessed else np.inf, -loaded.radial_1mm


def _apply_load(solution: Solution, case: int, cycle: Cycle, question: Question) -> LoadedCase:
    case_spots = spots(solution, [case])
    choice = choose(question, case_spots, _as_loading(cycle), solution.geometry.joint.name)
    loaded = LoadedSpots(case_spots, cycle)
    answer = assess(choice.predictor, loaded, question.cycles, question.survival, choice.predictor.refusal(case_spots))
    headline = None if answer.cycles is None else answer
    return LoadedCase(solution, case, cycle, question, loaded, choice, headline)


def _as_loading(cycle: Cycle) -> Loading:
    mean = (cycle.least + cycle.greatest) / 2
    return Loading(cycles=blocks(np.array([cycle.amplitude]), mean, np.ones(1)))
