"""S-N curves, and how a cycle's mean is allowed for."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .errors import DataError

MEAN_RULES = ("linear", "fkm", "goodman", "none")
MINER_RULES = ("haibach", "elementary", "original")
CLASS_CYCLES = 2e6
SIGN_OFF = 0.977  # the share of joints that outlive the mean minus two standard deviations
USUAL_KNEE = 1e7
FAR_OUTSIDE = (1e3, 1e9)  # beyond these lives, a figure would only look precise
MOST_MEAN = 19.0  # times the amplitude, which is R = 0.9. A greater mean adds nothing, so a ripple does no damage
LINDGREN_SENSITIVITY = 0.25  # their rule of thumb: amplitude at R = −1 is 1.25 × amplitude at R = 0


@dataclass(frozen=True)
class SNCurve:
    """Mean life N = 10⁶ · (range / range_1e6)^(−exponent), at load ratio `ratio`.

    Past `knee` cycles the exponent is `exponent_after`. `sensitivity` is the mean-stress sensitivity c,
    and `design_range` the class: mean minus two standard deviations at 2·10⁶ cycles. The class curve is a straight
    line through it, of `design_exponent` if the class comes from other tests than the mean curve.
    """

    name: str
    range_1e6: float
    exponent: float
    std_log_n: float
    ratio: float = 0.0
    sensitivity: float = LINDGREN_SENSITIVITY
    knee: float = math.inf
    exponent_after: float = math.inf
    design_range: float | None = None
    design_exponent: float | None = None
    tested: tuple[float, float] = (1e4, 1e7)  # lives outside this are extrapolated

    def covers(self, cycles: float) -> bool:
        return self.tested[0] <= cycles <= self.tested[1]

    @property
    def extrapolation(self) -> str:
        return f"the life is extrapolated: the curve holds from {self.tested[0]:.0e} to {self.tested[1]:.0e} cycles"

    def range_at(self, cycles: float) -> float:
        first = self.range_1e6 * (min(cycles, self.knee) / 1e6) ** (-1 / self.exponent)
        return first * max(cycles / self.knee, 1.0) ** (-1 / self.exponent_after)

    def damage(self, ranges: np.ndarray) -> np.ndarray:
        """1/N for each range."""
        pivot = self.knee if math.isfinite(self.knee) else 1e6
        with np.errstate(divide="ignore", over="ignore"):
            excess = np.log(ranges * (1 / self.range_at(pivot)))
            power = excess * self.exponent
            if pivot == self.knee and self.exponent_after != self.exponent:
                steeper_by = min(self.exponent_after - self.exponent, 1e30)  # finite, because 0·∞ is NaN
                power += np.minimum(excess, 0.0) * steeper_by
            return np.exp(power) * (1 / pivot)

    def cycles(self, stress_range: float) -> float:
        damage = float(self.damage(np.array([stress_range], float))[0])
        return 1 / damage if damage > 1e-300 else math.inf

    def scaled(self, factor: float) -> "SNCurve":
        """The same curve at `factor` times the strength."""
        return replace(self, range_1e6=self.range_1e6 * factor)

    def design(self) -> "SNCurve | None":
        """The class curve, if there is a class."""
        if self.design_range is None:
            return None
        exponent = self.design_exponent or self.exponent
        range_1e6 = self.design_range * (CLASS_CYCLES / 1e6) ** (1 / exponent)
        return replace(self, range_1e6=range_1e6, exponent=exponent, knee=math.inf)

    def surviving(self, probability: float) -> "SNCurve":
        """The parallel curve that this share of joints outlives, for log-normal lives."""
        if probability == 0.5:
            return self
        from statistics import NormalDist

        return self.scaled(10 ** (-NormalDist().inv_cdf(probability) * self.std_log_n / self.exponent))

    def with_miner(self, rule: str) -> "SNCurve":
        """Below the knee: no damage (original), the same exponent k (elementary), or 2k − 1 (Haibach)."""
        after = {"original": math.inf, "elementary": self.exponent, "haibach": 2 * self.exponent - 1}[rule]
        return replace(self, knee=self.knee if math.isfinite(self.knee) else USUAL_KNEE, exponent_after=after)


def equivalent_range(
    curve: SNCurve, ranges: np.ndarray, means: np.ndarray, rule: str = "linear", ultimate: float | None = None
) -> np.ndarray:
    """The range at the curve's own load ratio that does the same damage. A compressive mean earns no credit.

    linear:  amplitude + c·mean is constant, which at R = 0 is Ohashi's 2(σa + c·σm)/(1 + c); no more above R = 0.9
    fkm:     the same up to R = 0, slope c/3 up to R = 0.5, and no further effect above
    goodman: amplitude / (1 − mean/ultimate) is constant
    """
    if rule == "none":
        return ranges
    amplitude = ranges / 2
    mean = np.maximum(means, 0.0)
    c = curve.sensitivity
    curve_mean = max((1 + curve.ratio) / (1 - curve.ratio), 0.0)  # in amplitudes
    if rule == "linear":
        return (amplitude + c * np.minimum(mean, MOST_MEAN * amplitude)) * (2 / (1 + c * min(curve_mean, MOST_MEAN)))
    if rule == "fkm":
        return 2 * _fkm(amplitude, mean, c) / _fkm(np.ones(1), np.full(1, curve_mean), c)
    if ultimate is None or mean.max(initial=0.0) >= ultimate:
        raise DataError(
            f"Goodman's rule needs an ultimate strength above the largest local mean, {mean.max(initial=0):.0f} MPa"
        )
    reversed_amplitude = amplitude / (1 - mean / ultimate)
    return 2 * reversed_amplitude / (1 + reversed_amplitude * curve_mean / ultimate)


def _fkm(amplitude: np.ndarray, mean: np.ndarray, c: float) -> np.ndarray:
    high = (amplitude + c / 3 * np.minimum(mean, 3 * amplitude)) * (1 + c) / (1 + c / 3)
    return np.where(mean <= amplitude, amplitude + c * mean, high)
