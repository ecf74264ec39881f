"""The steps of `validate`: hold the hand formulas against the model, and the predictors against tests."""

from ..report.progress import bar
from .hand_formulas import MAPS, error_maps
from .result import Validation
from .scores import score_joints, summarise
from .validation_page import validation_page


def validate(*, progress: bool = False) -> Validation:
    """Map each hand formula's error, and score each predictor against measured strengths."""
    steps = len(MAPS) + 2  # the optimum pitch's map, and the scores
    with bar(steps, "step", progress) as shown:
        formulas = sorted(error_maps(shown.update), key=lambda each: each.name)
        joints, fitted_ranges = score_joints()
    scores = list(summarise(joints))
    complete = [score for score in scores if score.source == "both" and score.scored == score.joints]
    return Validation(
        best=max(complete, key=lambda score: score.within_15_percent).predictor,
        scores=scores,
        joints=joints,
        fitted_range_1e6=fitted_ranges,
        formulas=formulas,
        _lay_out=validation_page,
    )
