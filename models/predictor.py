"""What a predictor is, and its use at constant amplitude."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from .curves import SIGN_OFF, SNCurve, equivalent_range
from .peaks import Search, find_peak
from .spot import Spot


def _nothing(anything: object) -> None:
    return None


@dataclass(frozen=True, eq=False)
class Predictor:
    """A local parameter and the curve that it is read on.

    `signal(spot, loads (case, sample), angles, *plane)` gives (point, sample). It is continuous in the loads, and
    doubles when they double. `search` says at which points it is looked at. `objection` says why a joint is outside
    the predictor's range, and `caution` what to keep in mind at its critical spot.
    """

    name: str
    title: str
    parameter: str
    unit: str
    signal: Callable[..., np.ndarray]
    curves: dict[str | None, SNCurve]  # by material family
    reads: Literal["weld forces", "crack", "surface", "load"] = "weld forces"
    search: Callable[[Spot], Search] = lambda spot: Search()
    superposes: bool = False  # whether it takes several load cases at once
    signed: bool = False  # whether a negative mean is a compression, and not just the other sense of a shear
    power: float = 1.0  # the parameter is the signal's range to this power
    objection: Callable[[Sequence[Spot]], str | None] = _nothing
    caution: Callable[[Spot], str | None] = _nothing
    details: Callable[[Spot, float], dict[str, float]] = lambda spot, load_range: {}
    nugget: "Predictor | None" = None  # a second check, of the nugget itself

    def checks(self, spot: Spot) -> dict[str, "Predictor"]:
        """By the place that each one checks."""
        if self.nugget and spot.checks_nugget and spot.family in self.nugget.curves:
            return {"sheet": self, "nugget": self.nugget}
        return {"sheet": self}

    def refusal(self, spots: Sequence[Spot]) -> str | None:
        for spot in spots:
            if spot.family not in self.curves:
                return f"it has no curve for {spot.family or 'a material of no known family'}"
        return self.objection(spots)


def steels(curve: SNCurve) -> dict[str | None, SNCurve]:
    """Spot-weld strength hardly depends on the grade, stainless included (Lindgren and others; Nordberg)."""
    return {"steel": curve, "stainless": curve}


@dataclass(frozen=True)
class Cycle:
    """A load of constant amplitude on one load case. `ratio` is its least value over its greatest."""

    amplitude: float
    ratio: float = 0.0

    @property
    def greatest(self) -> float:
        return 2 * self.amplitude / (1 - self.ratio)

    @property
    def least(self) -> float:
        return self.ratio * self.greatest


def turning_loads(least: float, greatest: float) -> np.ndarray:
    """(1, 3): the loads at which a signal can turn. They are a cycle's ends, and zero if the load passes through it."""
    return np.array([[greatest, least, min(max(0.0, least), greatest)]])


@dataclass(frozen=True)
class HotSpot:
    """The worst point of one check at one spot."""

    spot: Spot
    place: str  # "sheet" or "nugget"
    angle: float | None
    parameter_range: float
    equivalent_range: float  # the signal's, at the curve's load ratio
    curve: SNCurve  # the mean one

    def cycles(self, survival: float) -> float:
        return self.curve.surviving(survival).cycles(self.equivalent_range)

    def usage(self, life: float, survival: float) -> float:
        """The applied load over the one that lasts `life`."""
        return self.equivalent_range / self.curve.surviving(survival).range_at(life)


@dataclass(frozen=True)
class Prediction:
    """At the critical place. Lives are in cycles; strengths are load amplitudes. None means not valid."""

    predictor: Predictor
    critical: HotSpot
    hot_spots: Sequence[HotSpot]
    details: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    cycles: float | None = None
    strength: float | None = None
    design_cycles: float | None = None
    design_strength: float | None = None

    @property
    def extrapolated(self) -> bool:
        return self.cycles is not None and not self.critical.curve.covers(self.cycles)

    def cycles_at(self, survival: float) -> float:
        return min(hot_spot.cycles(survival) for hot_spot in self.hot_spots)


def predict(
    predictor: Predictor,
    spots: Sequence[Spot],
    cycle: Cycle,
    life: float,
    survival: float = 0.5,
    refusal: str | None = None,
) -> Prediction:
    """The life under `cycle`, and the amplitude that lasts `life`. With a `refusal`, only the parameter."""
    hot_spots = [
        _hot_spot(check, place, spot, cycle) for spot in spots for place, check in predictor.checks(spot).items()
    ]
    critical = min(hot_spots, key=lambda each: (each.cycles(survival), -each.usage(life, survival)))
    details = predictor.details(critical.spot, 2 * cycle.amplitude)
    if predictor.nugget:
        details |= _by_place(hot_spots, survival)
    prediction = Prediction(predictor, critical, hot_spots, details)

    usage = max(hot_spot.usage(life, survival) for hot_spot in hot_spots)
    if refusal or not usage > 0:
        return replace(prediction, notes=(f"not valid: {refusal or 'its parameter is zero on this joint'}",))
    cycles = critical.cycles(survival)
    notes = [predictor.caution(critical.spot)]
    if not critical.curve.covers(cycles):
        notes.append(critical.curve.extrapolation)
    prediction = replace(prediction, cycles=cycles, strength=cycle.amplitude / usage, notes=tuple(filter(None, notes)))
    if not any(each.curve.design_range for each in hot_spots):
        return prediction
    return _with_class(prediction, cycle, life)


def _with_class(prediction: Prediction, cycle: Cycle, life: float) -> Prediction:
    """Add the life and the strength on the class curves. A check without a class is read at the sign-off survival."""
    hot_spots = prediction.hot_spots
    designs = [replace(each, curve=each.curve.design() or each.curve.surviving(SIGN_OFF)) for each in hot_spots]
    return replace(
        prediction,
        design_cycles=min(design.cycles(0.5) for design in designs),
        design_strength=cycle.amplitude / max(design.usage(life, 0.5) for design in designs),
    )


def _hot_spot(check: Predictor, place: str, spot: Spot, cycle: Cycle) -> HotSpot:
    curve = check.curves.get(spot.family) or next(iter(check.curves.values()))
    loads = turning_loads(cycle.least, cycle.greatest)

    def equivalent_ranges(points: np.ndarray) -> np.ndarray:
        signal = check.signal(spot, loads, *points.T)
        high, low = signal.max(axis=1), signal.min(axis=1)
        means = (high + low) / 2
        return equivalent_range(curve, high - low, means if check.signed else np.abs(means))

    search = check.search(spot)
    peak = find_peak(equivalent_ranges, search)
    signal_range = float(np.ptp(check.signal(spot, loads, *peak.point[:, None])))
    angle = peak.angle if search.angles > 1 else None
    return HotSpot(spot, place, angle, signal_range**check.power, peak.value, curve)


def _by_place(hot_spots: Sequence[HotSpot], survival: float) -> dict[str, float]:
    """The range and the life of the worst sheet, and of the worst nugget."""
    figures = {}
    for place in dict.fromkeys(hot_spot.place for hot_spot in hot_spots):
        worst = min((each for each in hot_spots if each.place == place), key=lambda each: each.cycles(survival))
        figures[f"{place}_range_mpa"] = worst.parameter_range
        figures[f"{place}_cycles"] = worst.cycles(survival)
    return figures
