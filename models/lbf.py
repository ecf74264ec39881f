"""The LBF method of Rupp and Grubisic: radial stress at the rim, from the weld's forces and moments.

    σ(θ) = F(θ)/(π·d·t) + k·1.872·M(θ)/(d·t²) + k·1.744·F_pull/t²,     k = 0.6·√t for steel

Its largest value in pure shear is Eq. 5 of Lindgren, Sperle and Jonsson. The last term counts only while the
weld pulls the sheet, so forces are superposed first and the stress is formed afterwards.
The factors and mean curves are those of the Altair and MSC Nastran manuals.
"""

import math
from dataclasses import replace

import numpy as np

from .calibration import EXPONENT
from .curves import SNCurve
from .lap_shear import is_pulled
from .peaks import Search
from .predictor import Predictor, steels
from .spot import Spot

CLASS = 156.0  # Lindgren's, from his own tests, so its curve has their exponent
# The rim stress of a circular plate with a rigid centre a tenth of its size, under a moment and under an axial force.
BENDING, AXIAL = 1.872, 1.744
SCATTER = 0.33  # in log N
THICK = 2.5  # mm, above which a steel sheet gets a caution


def _curve(name: str, intercept: float, exponent: float, knee: float, sensitivity: float) -> SNCurve:
    """From range = intercept · N^(−1/exponent) at R = 0."""
    return SNCurve(
        name,
        range_1e6=intercept * 1e6 ** (-1 / exponent),
        exponent=exponent,
        std_log_n=SCATTER,
        ratio=0.0,
        sensitivity=sensitivity,
        knee=knee,
        exponent_after=2 * exponent - 1,
    )


SHEET = replace(
    _curve("LBF steel sheet, 2900·N^(−1/6); class 156", 2900, 6, knee=1e6, sensitivity=0.1),
    design_range=CLASS,
    design_exponent=EXPONENT,
)
NUGGET = _curve("LBF steel nugget, 2100·N^(−1/6)", 2100, 6, knee=1e6, sensitivity=0.1)
ALUMINIUM = _curve("LBF aluminium, 2462·N^(−1/5)", 2462, 5, knee=1e7, sensitivity=0.2)


def equation_5(force: float, moment: float, diameter: float, thickness: float) -> float:
    shear = force / (math.pi * diameter * thickness)
    bending = 0.6 * thickness**0.5 * BENDING * moment / (diameter * thickness**2)
    return shear + bending


def _factors(spot: Spot) -> tuple[float, float, float]:
    """On the shear, bending and axial terms."""
    d, t = spot.diameter, spot.thickness
    if spot.family == "aluminium":
        return 0.4 * d**0.5 * t**-0.25, 0.4 * d**0.5 * t**-0.25, t
    return 1.0, 0.6 * t**0.5, 0.6 * t**0.5


def _directions(angles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(angle, 2): outward, and anticlockwise along the rim."""
    cos, sin = np.cos(np.radians(angles)), np.sin(np.radians(angles))
    return np.array([cos, sin]).T, np.array([-sin, cos]).T


def sheet_stress(spot: Spot, loads: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """On the face towards the other sheet, (angle, sample)."""
    d, t = spot.diameter, spot.thickness
    shear, bending, axial = _factors(spot)
    outward, along = _directions(angles)
    per_case = -shear / (math.pi * d * t) * outward @ spot.force[:, :2].T
    per_case -= spot.side * bending * BENDING / (d * t**2) * along @ spot.moment[:, :2].T
    return per_case @ loads + axial * AXIAL / t**2 * np.maximum(spot.pull @ loads, 0.0)


def plate_stress(spot: Spot, loads: np.ndarray) -> np.ndarray:
    """The most that the weld's forces put on the rim, without LBF's strength factors, (sample,)."""
    d, t = spot.diameter, spot.thickness
    shear = np.hypot(*spot.force[:, :2].T @ loads)
    bending = np.hypot(*spot.moment[:, :2].T @ loads)
    pull = np.maximum(spot.pull @ loads, 0.0)
    return shear / (math.pi * d * t) + BENDING * bending / (d * t**2) + AXIAL * pull / t**2


def nugget_stress(spot: Spot, loads: np.ndarray, angles: np.ndarray, planes: np.ndarray) -> np.ndarray:
    """The normal stress at the edge of a round beam midway between the sheets, (point, sample).

    σ = 4·F_pull/(π·d²) + 32·M(θ)/(π·d³)        τ = 16·F(θ)/(3π·d²) + 16·T/(π·d³), with F(θ) along the rim

    On a plane tilted by φ from the beam's section it is σ·cos²φ + τ·sin 2φ. Under a proportional load the worst
    plane has the principal stress. That stress itself cannot be counted, because it jumps where it changes sign.
    """
    d = spot.diameter
    _, along = _directions(angles)
    lever = spot.side * (spot.thickness + spot.gap) / 2
    moment = spot.moment[:, :2] + lever * spot.force[:, 1::-1] * (1, -1)
    bending = -spot.side * 32 / (math.pi * d**3) * along @ moment.T
    shear = 16 / (3 * math.pi * d**2) * along @ spot.force[:, :2].T + 16 / (math.pi * d**3) * spot.torsion
    pull = 4 / (math.pi * d**2) * np.maximum(spot.pull @ loads, 0.0)
    tilt = np.radians(planes)[:, None]
    of_normal, of_shear = np.cos(tilt) ** 2, np.sin(2 * tilt)
    return (of_normal * bending + of_shear * shear) @ loads + of_normal * pull


def _details(spot: Spot, load_range: float) -> dict[str, float]:
    force = float(spot.shear[0]) * load_range
    d, t = spot.diameter, spot.thickness
    return {
        "equation_5_range_mpa": equation_5(force, float(spot.bending[0]) * load_range, d, t),
        "free_rotation_range_mpa": equation_5(force, force * t / 2, d, t),
    }


def _caution(spot: Spot) -> str | None:
    if is_pulled(spot):
        return "on thin sheet in cross tension it gave twice the tested strength; compare K_eff"
    if spot.family != "aluminium" and spot.thickness > THICK:
        return "on 3 to 4 mm stainless joints it gave up to 1.3 times the tested strength; compare K_eff"
    return None


# A peak lies at most 11° from an angle of the sheet's sweep; in the nugget, 23° from an angle and 15° from a plane.
_SHEET_SEARCH = Search(16, steps=(5.0,), reach=0.97)
_NUGGET_SEARCH = Search(8, planes=((-30.0,), (0.0,), (30.0,)), steps=(10.0, 6.0), reach=0.78)

# Not `signed`: the sense of a mean shear stress makes no difference to the nugget.
_NUGGET = Predictor(
    "lbf",
    "LBF nugget",
    "principal stress range",
    "MPa",
    nugget_stress,
    steels(NUGGET) | {"aluminium": ALUMINIUM},
    search=lambda spot: _NUGGET_SEARCH,
    superposes=True,
)
LBF = Predictor(
    "lbf",
    "LBF",
    "structural stress range",
    "MPa",
    sheet_stress,
    steels(SHEET) | {"aluminium": ALUMINIUM},
    search=lambda spot: _SHEET_SEARCH,
    superposes=True,
    signed=True,
    caution=_caution,
    details=_details,
    nugget=_NUGGET,
)
