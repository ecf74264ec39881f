"""Hand formulas held against the model quantity that each stands for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...models.predictors import lbf, maddox
from ...models.predictors.line_load import optimum_pitch
from ...models.weld.spot import Spot
from ..analysis.summary import CaseSummary, case_summary
from ..files.records import Record
from ..formulas.error_grid import ErrorGrid
from ..formulas.formula import Formula
from ..formulas.symbols import by_name, dimensions_at, loads_of
from .joints import loaded_specimen

LOAD = 1000.0  # N
FAR_APART = 120  # mm between welds that do not feel each other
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

    symbols: dict[str, float]  # a user's, and also each weld's equal share of the load, `force`, and of the width, `e`
    spots: Sequence[Spot]
    model: CaseSummary

    @classmethod
    def of(cls, name: str, **dimensions: Any) -> "Case":
        loaded = loaded_specimen(name, load=LOAD, **dimensions)
        model = case_summary(loaded)
        symbols = dimensions_at(name, dimensions) | loads_of(model)
        welds_across = len({weld.at[1] for weld in loaded.joint.welds})
        shares = {"force": LOAD / symbols["welds"], "e": symbols["width"] / welds_across}
        return cls(symbols | shares, loaded.spots, model)

    def largest(self, value: Callable[[Spot], float]) -> float:
        return LOAD * max(map(value, self.spots))


@dataclass(eq=False, repr=False, kw_only=True)
class ErrorMap(Record):
    """One formula's error, in per cent of the model's value, over one dimension and the thickness."""

    formula: str
    name: str
    stands_for: str
    specimen: str
    dimension: str
    values_mm: list[float]
    thickness_mm: list[float]
    error_percent: list[list[float]]  # (value, thickness)
    least_percent: float
    most_percent: float
    within_10_percent: dict[str, list[float]] | None  # the largest such box, by its two sides
    errs: str

    @property
    def grid(self) -> ErrorGrid:
        return _grid(self.dimension, self.values_mm, np.array(self.error_percent) / 100)


@dataclass(frozen=True)
class HandFormula:
    name: str
    stands_for: str
    hand: str | Callable[..., float]  # as a user would give it
    model: Callable[[Case], float]


def _maddox(force: float, d: float, t: float, e: float) -> float:
    return maddox.local_stress(force, force, d, t, e)


def _maddox_of_spot(spot: Spot) -> float:
    return maddox.local_stress(
        spot.shear[0], 2 * spot.bending[0] / spot.thickness, spot.diameter, spot.thickness, spot.width
    )


FORMULAS = {
    "maddox": HandFormula(
        "Maddox, Eq. 4", "the peak stress at the rim (sx_max)", _maddox, lambda case: case.model.sx_max_mpa
    ),
    "maddox_loads": HandFormula(
        "Maddox, Eq. 4, P_b = P_a",
        "Eq. 4 with the model's own weld force and moment",
        _maddox,
        lambda case: case.largest(_maddox_of_spot),
    ),
    "lbf_moment": HandFormula(
        "LBF, Eq. 5, M = F·t/2",
        "Eq. 5 with the model's own weld force and moment",
        lambda force, d, t: lbf.equation_5(force, force * t / 2, d, t),
        lambda case: case.largest(lambda s: lbf.equation_5(s.shear[0], s.bending[0], s.diameter, s.thickness)),
    ),
    "lbf_stress": HandFormula(
        "LBF, Eq. 5, without 0.6·√t",
        "the peak stress at the rim (sx_max); 0.6·√t is a strength factor",
        f"force/(d*t) * (1/pi + {lbf.BENDING}/2)",
        lambda case: case.model.sx_max_mpa,
    ),
    "line_stress": HandFormula(
        "Nordberg, 4Q/t",
        "the face stress beside the weld (sx_1mm), with Q at the true pitch",
        "4*force/(e*t)",
        lambda case: case.model.sx_1mm_mpa,
    ),
    # Zhang's lap-shear K_I = √3·F/(2πd√t) and K_II = 2F/(πd√t), in MPa√m.
    "keff": HandFormula(
        "Closed-form K_eff",
        "the largest K_eff round the rim",
        "hypot(sqrt(3)/2, 2) * force/(pi*d*sqrt(1000*t))",
        lambda case: case.model.keff_mpa_sqrt_m,
    ),
    # A beam that is clamped at both ends, with the couple M = F·t at its middle.
    "rotation": HandFormula(
        "Beam rotation, M·L/16EI",
        "the nugget's rotation",
        "degrees(F*t*free_length / (16*modulus*width*t^3/12))",
        lambda case: case.model.rotation_deg,
    ),
}


def error_maps(tick: Callable[[], object]) -> Iterator[ErrorMap]:
    """`tick` is called as each specimen's maps are done."""
    for (specimen, dimension), values in MAPS.items():
        cases = [Case.of(specimen, **{dimension: value}, thickness=t) for value in values for t in THICKNESSES]
        symbols = by_name([case.symbols for case in cases])
        for key, each in FORMULAS.items():
            ratios = Formula.of(each.hand)(symbols) / [each.model(case) for case in cases]
            errors = 100 * (ratios.reshape(len(values), -1) - 1)
            yield error_map(key, each.name, each.stands_for, specimen, dimension, values, errors)
        tick()
    yield _optimum_pitch_map()
    tick()


def _optimum_pitch_map() -> ErrorMap:
    def keff(d: float, t: float, pitch: float) -> float:
        return Case.of("stm", diameter=d, thickness=t, pitch=pitch).model.keff_mpa_sqrt_m

    diameters = (3, 4, 5, 6, 7)
    errors = []
    for d in diameters:
        far_apart = np.array([keff(d, t, FAR_APART) for t in THICKNESSES])  # together, so that they share a mesh
        at_the_pitch = np.array([keff(d, t, optimum_pitch(t, t)) for t in THICKNESSES])
        errors.append(100 * (far_apart / at_the_pitch - 1))
    claim = f"K_eff of a row at that pitch; the rule takes it as that of welds far apart ({FAR_APART} mm)"
    return error_map("pitch", "Nordberg's optimum pitch", claim, "stm", "diameter", diameters, np.array(errors))


def error_map(
    key: str, name: str, stands_for: str, specimen: str, dimension: str, values: tuple, errors: np.ndarray
) -> ErrorMap:
    """`errors` are in per cent."""
    grid = _grid(dimension, list(values), errors / 100)
    return ErrorMap(
        formula=key,
        name=name,
        stands_for=stands_for,
        specimen=specimen,
        dimension=dimension,
        values_mm=list(values),
        thickness_mm=list(THICKNESSES),
        error_percent=errors.tolist(),
        least_percent=errors.min(),
        most_percent=errors.max(),
        within_10_percent=grid.good_box,
        errs=grid.side,
    )


def _grid(dimension: str, values: list[float], errors: np.ndarray) -> ErrorGrid:
    return ErrorGrid({f"{dimension}_mm": values, "thickness_mm": list(THICKNESSES)}, errors)
