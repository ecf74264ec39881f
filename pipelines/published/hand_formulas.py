"""Hand formulas held against the model quantity that each stands for."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from ...models import lbf, maddox
from ...models.line_load import optimum_pitch
from ...models.spot import Spot
from ..analysis import Analysis, analyse

LOAD, GOOD = 1000.0, 10.0  # N; per cent
THICKNESSES = (0.5, 0.8, 1.0, 1.5, 2.0, 3.0, 4.0)
# (specimen, dimension): its values. Everything else is the specimen's default.
MAPS = {
    ("sts", "diameter"): (3, 4, 5, 6, 8, 10, 12),
    ("sts", "width"): (10, 15, 20, 30, 40, 60, 100),
    ("stm", "pitch"): (10, 15, 20, 30, 40, 60),
    ("std", "pitch"): (10, 15, 20, 30, 40, 50),
}


@dataclass(frozen=True)
class Case:
    """What a hand calculation knows, and the model's answer."""

    d: float
    t: float
    force: float  # the load, shared equally between the welds
    pitch: float  # the width, shared between the welds that lie across it
    width: float
    length: float
    result: Analysis

    @classmethod
    def of(cls, name: str, **dimensions: Any) -> "Case":
        result = analyse(name, load=LOAD, **dimensions)
        joint = result._loaded.solution.geometry.joint
        sheet, weld = joint.sheets[0], joint.welds[0]
        width, across = math.dist(*sheet.profile), len({weld.at[1] for weld in joint.welds})
        return cls(
            weld.diameter, sheet.thickness, LOAD / len(joint.welds), width / across, width, -2 * sheet.span[0], result
        )

    def largest(self, value: Callable[[Spot], float]) -> float:
        return LOAD * max(map(value, self.result._loaded.spots))

    def model(self, key: str) -> float:
        return self.result._loaded.scalars[key]


@dataclass(frozen=True)
class Formula:
    name: str
    stands_for: str
    hand: Callable[[Case], float]
    model: Callable[[Case], float]


def closed_form_keff(force: float, d: float, t: float) -> float:
    """Zhang's lap-shear K_I = √3·F/(2πd√t) and K_II = 2F/(πd√t), in MPa√m."""
    return math.hypot(math.sqrt(3) / 2, 2) * force / (math.pi * d * math.sqrt(1000 * t))


def beam_rotation(load: float, t: float, width: float, length: float, modulus: float = 210e3) -> float:
    """A beam clamped at both ends, with the couple M = F·t at its middle, turns by M·L/(16·E·I)."""
    return math.degrees(load * t * length / (16 * modulus * width * t**3 / 12))


FORMULAS = {
    "maddox": Formula(
        "Maddox, Eq. 4",
        "the peak stress at the rim (sx_max)",
        lambda c: maddox.local_stress(c.force, c.force, c.d, c.t, c.pitch),
        lambda c: c.model("sx_max_mpa"),
    ),
    "maddox_loads": Formula(
        "Maddox, Eq. 4, P_b = P_a",
        "Eq. 4 with the model's own weld force and moment",
        lambda c: maddox.local_stress(c.force, c.force, c.d, c.t, c.pitch),
        lambda c: c.largest(lambda s: maddox.local_stress(s.shear[0], 2 * s.bending[0] / c.t, c.d, c.t, s.width)),
    ),
    "lbf_moment": Formula(
        "LBF, Eq. 5, M = F·t/2",
        "Eq. 5 with the model's own weld force and moment",
        lambda c: lbf.equation_5(c.force, c.force * c.t / 2, c.d, c.t),
        lambda c: c.largest(lambda s: lbf.equation_5(s.shear[0], s.bending[0], c.d, c.t)),
    ),
    "lbf_stress": Formula(
        "LBF, Eq. 5, without 0.6·√t",
        "the peak stress at the rim (sx_max); 0.6·√t is a strength factor",
        lambda c: c.force / (c.d * c.t) * (1 / math.pi + 1.872 / 2),
        lambda c: c.model("sx_max_mpa"),
    ),
    "line_stress": Formula(
        "Nordberg, 4Q/t",
        "the face stress beside the weld (sx_1mm), with Q at the true pitch",
        lambda c: 4 * c.force / c.pitch / c.t,
        lambda c: c.model("sx_1mm_mpa"),
    ),
    "keff": Formula(
        "Closed-form K_eff",
        "the largest K_eff round the rim",
        lambda c: closed_form_keff(c.force, c.d, c.t),
        lambda c: c.model("keff_mpa_sqrt_m"),
    ),
    "rotation": Formula(
        "Beam rotation, M·L/16EI",
        "the nugget's rotation",
        lambda c: beam_rotation(LOAD, c.t, c.width, c.length),
        lambda c: c.model("rotation_deg"),
    ),
}


def error_maps(tick: Callable[[], Any]) -> Iterator[dict[str, Any]]:
    """The error, in per cent of the model's value, as (value of the dimension, thickness)."""
    for (name, dimension), values in MAPS.items():
        errors = np.zeros((len(FORMULAS), len(values), len(THICKNESSES)))
        for i, j in np.ndindex(errors.shape[1:]):
            case = Case.of(name, **{dimension: values[i]}, thickness=THICKNESSES[j])
            errors[:, i, j] = [100 * (f.hand(case) / f.model(case) - 1) for f in FORMULAS.values()]
        for (key, formula), table in zip(FORMULAS.items(), errors):
            yield _summary(key, formula.name, formula.stands_for, name, dimension, values, table)
        tick()

    diameters, errors = (3, 4, 5, 6, 7), []
    for d in diameters:
        lone = [Case.of("stm", diameter=d, thickness=t, pitch=120).model("keff_mpa_sqrt_m") for t in THICKNESSES]
        close = [
            Case.of("stm", diameter=d, thickness=t, pitch=optimum_pitch(t, t)).model("keff_mpa_sqrt_m")
            for t in THICKNESSES
        ]
        errors.append(100 * (np.array(lone) / close - 1))
    claim = "K_eff of a row at that pitch; the rule takes it as that of welds far apart (120 mm)"
    yield _summary("pitch", "Nordberg's optimum pitch", claim, "stm", "diameter", diameters, np.array(errors))
    tick()


def _summary(
    key: str, name: str, stands_for: str, specimen: str, dimension: str, values: tuple, errors: np.ndarray
) -> dict[str, Any]:
    good = np.abs(errors) <= GOOD
    boxes = [
        ((i2 - i1 + 1) * (j2 - j1 + 1), i1, i2, j1, j2)
        for i1, i2 in combinations_with_replacement(range(len(values)), 2)
        for j1, j2 in combinations_with_replacement(range(len(THICKNESSES)), 2)
        if good[i1 : i2 + 1, j1 : j2 + 1].all()
    ]
    region = None
    if boxes:
        _, i1, i2, j1, j2 = max(boxes)
        region = {f"{dimension}_mm": [values[i1], values[i2]], "thickness_mm": [THICKNESSES[j1], THICKNESSES[j2]]}
    low, high = (errors < -GOOD).any(), (errors > GOOD).any()
    side = "both sides" if low and high else "low" if low else "high" if high else "nowhere by 10 %"
    return {
        "formula": key,
        "name": name,
        "stands_for": stands_for,
        "specimen": specimen,
        "dimension": dimension,
        "values_mm": values,
        "thickness_mm": THICKNESSES,
        "error_percent": errors,
        "least_percent": errors.min(),
        "most_percent": errors.max(),
        "within_10_percent": region,
        "errs": side,
    }
