"""Predicted over measured strength. No joint is scored on a curve that was fitted to it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...models import lindgren, maddox, nordberg
from ...models.calibration import calibrate
from ...models.registry import BY_NUGGET, PREDICTORS
from ..analysis.result import Analysis
from ..files.records import Record, merged
from .joints import lindgren_joint, nlc_series, nordberg_joint

OWN_CURVES = ("keff", "stress_1mm")
SOURCES = ("Lindgren", "Nordberg")
PASSED_BY = "NLC"  # scored apart, because most predictors cannot see such a beam
CLOSE = 0.15


@dataclass(eq=False, repr=False, kw_only=True)
class JointScore(Record):
    source: str  # one of `SOURCES`, "NLC" or "not scored"
    joint: str
    ratios: dict[str, float | None] = merged()  # predicted over measured strength, by predictor


@dataclass(eq=False, repr=False, kw_only=True)
class PredictorScore(Record):
    predictor: str
    source: str  # one of `SOURCES`, "NLC" or "both"
    scored: int  # the joints on which it is valid
    joints: int
    least: float
    most: float
    within_15_percent: int
    rms_error_percent: float


def score_joints(nugget: str = "rigid") -> tuple[list[JointScore], dict[str, float]]:
    """A row for each joint, and the range at 10⁶ cycles that all six of Lindgren's give the two fitted curves."""
    results = {name: lindgren_joint(name, stress=1.0, nugget=nugget) for name in lindgren.TABLE_9}
    per_mpa = {key: {name: _per_mpa(result, key) for name, result in results.items()} for key in OWN_CURVES}
    per_mpa["maddox"] = maddox.COUPONS

    def fitted_range(key: str, without: str | None = None) -> float:
        joints = [(factor, lindgren.TABLE_9[name][1]) for name, factor in per_mpa[key].items() if name != without]
        return calibrate("", joints).range_1e6

    def ratios(name: str, result: Analysis) -> dict[str, float | None]:
        tested = lindgren.TABLE_9[name][1]
        by_predictor = {}
        for key, prediction in result.predictions.items():
            refit = (
                fitted_range(key, name) / BY_NUGGET[nugget][key].curves["steel"].range_1e6 if key in per_mpa else 1.0
            )
            by_predictor[key] = refit * prediction.strength_mpa / tested if prediction.strength_mpa else None
        return by_predictor

    scores = [JointScore(source="Lindgren", joint=name, ratios=ratios(name, each)) for name, each in results.items()]
    in_line = ratios("SST", lindgren_joint("SST", welds=2, nugget=nugget))
    scores.append(JointScore(source="not scored", joint="SST, read as two welds in line", ratios=in_line))
    return [*scores, *_nordberg(nugget), *_passed_by(nugget)], {key: fitted_range(key) for key in OWN_CURVES}


def _per_mpa(result: Analysis, key: str) -> float:
    """The parameter per MPa of nominal stress. The analysis is at 1 MPa and R = 0, so its range is twice that."""
    prediction = result.predictions[key]
    return (prediction.range_mpa_sqrt_m if key == "keff" else prediction.range_mpa) / 2


def _nordberg(nugget: str) -> Iterator[JointScore]:
    for series in nordberg.STRENGTHS:
        if series.type is None:
            continue
        predictions = nordberg_joint(series, ratio=series.ratio, cycles=series.cycles, nugget=nugget).predictions
        ratios = {
            key: 2 * prediction.strength_n / series.load_range if prediction.strength_n else None
            for key, prediction in predictions.items()
        }
        ratios["line_load"] = None  # its 70 N/mm came from these tests
        yield JointScore(source="Nordberg", joint=series.label, ratios=ratios)


def _passed_by(nugget: str) -> Iterator[JointScore]:
    for series, tested, result in nlc_series(nugget):
        ratios = {
            key: each.strength_mpa / tested if each.strength_mpa else None for key, each in result.predictions.items()
        }
        yield JointScore(source=PASSED_BY, joint=series, ratios=ratios)


def summarise(joints: list[JointScore]) -> Iterator[PredictorScore]:
    pools = {source: [joint for joint in joints if joint.source == source] for source in SOURCES}
    pools["both"] = [joint for joint in joints if joint.source in SOURCES]
    pools[PASSED_BY] = [joint for joint in joints if joint.source == PASSED_BY]
    for key in PREDICTORS:
        for source, pool in pools.items():
            logs = np.log([ratio for joint in pool if (ratio := joint.ratios[key])])
            if len(logs):
                yield PredictorScore(
                    predictor=key,
                    source=source,
                    scored=len(logs),
                    joints=len(pool),
                    least=np.exp(logs.min()),
                    most=np.exp(logs.max()),
                    within_15_percent=int((np.abs(np.exp(logs) - 1) <= CLOSE).sum()),
                    rms_error_percent=100 * (np.exp(np.sqrt(np.mean(logs**2))) - 1),
                )
