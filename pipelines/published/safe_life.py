"""How much of the published tests the recommended safe life covers, and the constants that are fitted for it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from statistics import NormalDist

import numpy as np

from ...models.damage.constant_amplitude import Cycle, predict
from ...models.damage.curves import LINDGREN_SENSITIVITY, SIGN_OFF
from ...models.predictors.blended_1mm import MILD
from ...models.predictors.recommendation import ERROR, LBF_ERROR, WITHIN, strength_scatter
from ...models.predictors.registry import BY_NUGGET, RECOMMENDED
from ...models.published import lindgren
from ...models.weld.spot import Spot, needed
from ..files.records import Record
from .joints import loaded_specimen, nlc_strengths
from .scores import ROUGH, SCORED, JointScore, rms_percent

_DEVIATIONS = NormalDist().inv_cdf(SIGN_OFF)


@dataclass(eq=False, repr=False, kw_only=True)
class Coverage(Record):
    """Of some test series by the life at 97.7 % survival."""

    tests: str
    series: int
    rms_error_percent: float  # of the mean strength
    most: float  # the greatest predicted over tested mean strength
    factor: float  # from the mean strength to the safe one
    covered_percent: float  # of the joints, whose strength scatters about their series' mean
    median_safe: float  # the safe strength over the tested mean


@dataclass(eq=False, repr=False, kw_only=True)
class PaperLeftOut(Record):
    """The factor is fitted to the other papers, and then tried on this one."""

    paper: str
    others: Coverage
    own: Coverage


@dataclass(eq=False, repr=False, kw_only=True)
class SafeLife(Record):
    coverage: list[Coverage]  # with the factors that the program uses
    fitted_error: float  # in log₁₀ strength, with which exactly 97.7 % are covered
    fitted_lbf_error: float  # likewise for LBF alone
    left_out: list[PaperLeftOut]
    left_out_covered_percent: float  # of all joints, each by the factor of the other papers
    beams: int  # at constant amplitude, whose welds carry no load
    beams_covered: int  # that outlived their safe life
    mild_range_mpa: float  # the fitted curve of stress that passes a weld by: its range in mild steel,
    solid_mild_range_mpa: float  # the same with a solid nugget,
    yield_power: float  # and its power of the yield strength


def safe_life(joints: Sequence[JointScore], solid_joints: Sequence[JointScore]) -> SafeLife:
    scored = [joint for joint in joints if joint.source in SCORED]
    left_out = [_left_out(paper, scored) for paper in dict.fromkeys(joint.paper for joint in scored)]
    outlived = list(_beams_outlive())
    mild_range, power = _passing_curve("rigid")
    return SafeLife(
        coverage=[
            _coverage("all", _ratios(scored), ERROR),
            _coverage("without the rough ones", _ratios([each for each in scored if each.source != ROUGH]), ERROR),
            _coverage("all, solid nugget", _ratios([each for each in solid_joints if each.source in SCORED]), ERROR),
            _coverage("all, LBF alone", _ratios(scored, "lbf"), LBF_ERROR),
        ],
        fitted_error=fitted_error(_ratios(scored)),
        fitted_lbf_error=fitted_error(_ratios(scored, "lbf")),
        left_out=left_out,
        left_out_covered_percent=sum(each.own.covered_percent * each.own.series for each in left_out) / len(scored),
        beams=len(outlived),
        beams_covered=sum(outlived),
        mild_range_mpa=mild_range,
        solid_mild_range_mpa=_passing_curve("solid")[0],
        yield_power=power,
    )


def _ratios(joints: Sequence[JointScore], predictor: str = "recommended") -> np.ndarray:
    return np.array([joint.ratios[predictor] for joint in joints], float)


def _factor(error: float) -> float:
    return 10 ** (-_DEVIATIONS * strength_scatter(error))


def covered(safe_ratios: np.ndarray) -> float:
    """The share of joints that are stronger than their safe strength. That is given over their series' mean."""
    return float(np.mean([NormalDist(0, WITHIN).cdf(-math.log10(ratio)) for ratio in safe_ratios]))


def fitted_error(ratios: np.ndarray) -> float:
    from scipy.optimize import bisect

    return bisect(lambda error: covered(_factor(error) * ratios) - SIGN_OFF, 0.0, 1.0)  # pyright: ignore[reportReturnType]


def _coverage(tests: str, ratios: np.ndarray, error: float) -> Coverage:
    factor = _factor(error)
    return Coverage(
        tests=tests,
        series=len(ratios),
        rms_error_percent=rms_percent(ratios),
        most=ratios.max(),
        factor=factor,
        covered_percent=100 * covered(factor * ratios),
        median_safe=factor * float(np.median(ratios)),
    )


def _left_out(paper: str, scored: Sequence[JointScore]) -> PaperLeftOut:
    own = _ratios([joint for joint in scored if joint.paper == paper])
    others = _ratios([joint for joint in scored if joint.paper != paper])
    error = fitted_error(others)
    return PaperLeftOut(paper=paper, others=_coverage("the others", others, error), own=_coverage(paper, own, error))


def _beams_outlive() -> Iterator[bool]:
    """Each with its own nugget diameter and its steel's yield strength."""

    @cache
    def spots_of(thickness: float, diameter: float) -> Sequence[Spot]:
        return loaded_specimen("nlc", thickness=thickness, diameter=diameter).spots

    for test in lindgren.beam_tests():
        if (test["beam"], test["loading"]) == ("NLC", "CA"):
            yield_strength = lindgren.YIELD_STRENGTH[lindgren.grade_of(test)]
            spots = spots_of(float(test["thickness_mm"]), float(test["diameter_mm"]))
            spots = [replace(spot, yield_strength=yield_strength) for spot in spots]
            cycle = Cycle(float(test["stress_MPa"]) / needed(spots[0].nominal)[0], -1.0)
            safe = predict(RECOMMENDED["rigid"], spots, cycle, 1e6, SIGN_OFF).cycles
            yield safe is not None and float(test["cycles"]) >= safe


def _passing_curve(nugget: str) -> tuple[float, float]:
    """A power law in the yield strength, through the strengths with which the blend meets Table 4's beams."""
    weld_strength = BY_NUGGET[nugget]["stress_1mm"].curves["steel"].range_1e6

    @cache
    def concentrations(thickness: float) -> np.ndarray:
        """Of the whole stress at 1 mm, and of its passing part."""
        spots = loaded_specimen("nlc", thickness=thickness, nugget=nugget).spots
        stresses = np.abs([(needed(spot.radial_1mm), needed(spot.passing_1mm)) for spot in spots])
        return stresses.swapaxes(0, 1).reshape(2, -1).max(axis=1) / needed(spots[0].nominal)[0]

    yields, strengths = [], []
    for grade, thickness, amplitude in nlc_strengths():
        whole, passing = 2 * amplitude / (1 + LINDGREN_SENSITIVITY) * concentrations(thickness)  # ranges at R = 0
        yields.append(lindgren.YIELD_STRENGTH[grade] / MILD)
        strengths.append(passing / (1 - (whole - passing) / weld_strength))
    power, intercept = np.polyfit(np.log(yields), np.log(strengths), 1)
    return math.exp(intercept), power
