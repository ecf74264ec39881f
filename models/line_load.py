"""Nordberg's line load: the weld's shear force over its optimum pitch.

e = (14·t₂ + 3)·∛(t₁/t₂),  t₁ ≥ t₂        Q = P/e        net-section stress = Q/t₂
"""

import numpy as np

from .calibration import EXPONENT, SCATTER
from .curves import SNCurve
from .lap_shear import not_in_shear
from .predictor import Predictor, steels
from .spot import Spot

STRENGTH = 70.0  # N/mm, range at 2·10⁶ cycles and R = 0.05
SALT_WATER = 0.6  # strength left in 3 % NaCl: his Table VII lost 37 and 45 % at 10⁷ cycles
NEAR_USUAL = 0.2  # share by which a nugget may differ from 5·√t without a caution

# Line load range at 2·10⁶ cycles or beyond, N/mm, for the lap joints that he reviews.
OTHER_JOINTS = (
    ("spot welded, 1 to 4 mm", 70.0),
    ("laser welded, 1 mm", 60.0),
    ("laser welded, 3 mm", 118.0),
    ("rectangular clinch, 1 mm (1.23 kN at a spot weld's pitch)", 1230 / 17),
    ("round clinch, 1 mm (2.6 kN at a spot weld's pitch)", 2600 / 17),
    ("weldbonded, 4 mm", 136.0),
    ("bonded, 1.5 mm, dry (at 1e6 cycles)", 80.0),
    ("bonded, 4 mm flanged, dry (at 1e6 cycles)", 500.0),
)


def optimum_pitch(thickness: float, other_thickness: float) -> float:
    thin, thick = sorted((thickness, other_thickness))
    return (14 * thin + 3) * (thick / thin) ** (1 / 3)


def _signal(spot: Spot, loads: np.ndarray, angles: np.ndarray) -> np.ndarray:
    return (spot.shear @ loads)[None] / optimum_pitch(spot.thickness, spot.other_thickness)


def _details(spot: Spot, load_range: float) -> dict[str, float]:
    pitch = optimum_pitch(spot.thickness, spot.other_thickness)
    net = float(spot.shear[0]) * load_range / pitch / min(spot.thickness, spot.other_thickness)
    return {"optimum_pitch_mm": pitch, "net_section_range_mpa": net, "salt_water_factor": SALT_WATER}


def _caution(spot: Spot) -> str | None:
    usual = 5 * min(spot.thickness, spot.other_thickness) ** 0.5
    if abs(spot.diameter / usual - 1) > NEAR_USUAL:
        return f"it ignores the diameter, and stands for nuggets near 5·√t = {usual:.1f} mm"
    return None


_CURVE = SNCurve(
    "Nordberg's 70 N/mm at 2e6 cycles; exponent assumed", STRENGTH * 2 ** (1 / EXPONENT), EXPONENT, SCATTER, ratio=0.05
)
LINE_LOAD = Predictor(
    "line_load",
    "Line load",
    "line load range",
    "N/mm",
    _signal,
    steels(_CURVE),
    objection=not_in_shear,
    caution=_caution,
    details=_details,
)
