"""The drawings of Lindgren's specimens are lost. Fit their missing dimensions, within bounds that can be built."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq, least_squares

from ...meshes.catalogue import specimen
from ...meshes.nominal import nominal_per_load
from ...models import lindgren
from ..analysis.workflow import analyse
from ..files.records import Record

BEAM_LOAD, BEAM_STRESS = 4000.0, 84.0


@dataclass(eq=False, repr=False, kw_only=True)
class Identified(Record):
    specimen: str
    dimensions: dict[str, Any]  # in mm, for `analyse`
    fitted_to: list[str]
    unknowns: dict[str, str]  # each with its bounds


@dataclass(frozen=True)
class Search:
    """`unknowns` maps each name to (start, least, most) in mm; `dimensions` turns them into a specimen's."""

    specimen: str
    unknowns: Mapping[str, tuple[float, float, float]]
    dimensions: Callable[..., dict[str, float]]
    targets: dict[str, float]
    conditions: dict[str, float]

    def misfit(self, values: np.ndarray) -> np.ndarray:
        result = analyse(self.specimen, **self.settings(values))
        weights = np.array([3 if key == "shear_n" else 1 for key in self.targets])  # the text states that force
        return weights * np.log([getattr(result, key) / target for key, target in self.targets.items()])

    def settings(self, values: np.ndarray) -> dict[str, Any]:
        return self.dimensions(*values.tolist()) | self.conditions

    def run(self) -> Identified:
        start, low, high = np.array(list(self.unknowns.values())).T
        fit = least_squares(
            self.misfit, start, bounds=(low, high), diff_step=0.04, x_scale=high - low, max_nfev=7, xtol=0.01
        )
        values = (fit.x * 2).round() / 2
        bounds = {name: f"{v:g} ({lo:g} to {hi:g})" for name, v, lo, hi in zip(self.unknowns, values, low, high)}
        dimensions = self.dimensions(*values.tolist())
        return Identified(specimen=self.specimen, dimensions=dimensions, fitted_to=list(self.targets), unknowns=bounds)


def _lap(welds: int = 1) -> Callable[..., dict[str, float]]:
    """`edge` runs from the outer weld to the end of the lap, and `clear` from there to the grip."""

    def dimensions(edge: float, clear: float, pitch: float = 0.0) -> dict[str, float]:
        overlap = 2 * edge + (welds - 1) * pitch
        return {"overlap": overlap, "free_length": overlap + 2 * clear} | ({"pitch": pitch} if pitch else {})

    return dimensions


def _beam_width() -> float:
    """The width at which 4000 N gives 84 MPa, as the text says it does."""

    def excess(width: float) -> float:
        joint = specimen("lcb", width=width)
        return BEAM_LOAD * (nominal_per_load(joint, joint.cases[0]) or 0) - BEAM_STRESS

    return round(float(brentq(excess, 30, 60)), 1)  # pyright: ignore[reportArgumentType]


def searches() -> dict[str, Search]:
    """Where a sheet bends, the paper's sx_max is no rim stress (see the experiments), so it is no target."""
    lap, pitch, at_100 = ({"edge": (15, 6, 30), "clear": (10, 0.5, 60)}, {"pitch": (25, 12, 60)}, {"stress": 100.0})
    table, width = {name: _only(figures) for name, figures in lindgren.TABLE_10.items()}, _beam_width()
    stresses = _only(lindgren.TABLE_10["SST"], ("sx_1mm_mpa", "sx_max_mpa"))  # its nugget cannot turn

    def beam(edge: float, pitch: float, gauge: float) -> dict[str, float]:
        return {"width": width, "overlap": 2 * (edge + pitch), "pitch": pitch, "gauge": gauge}

    row = _only(lindgren.TABLE_8[4.2]) | {"shear_n": lindgren.WELD_SHARE * BEAM_LOAD}
    splice = {"edge": (25, 6, 40), "pitch": (20, 12, 60), "gauge": (25, 12, 29)}
    return {
        "STS": Search("sts", lap, _lap(), table["STS"], at_100),
        "STD": Search("std", lap | pitch, _lap(2), table["STD"], at_100),
        "SST": Search("sst", lap, lambda *values: _lap()(*values) | {"welds": 1}, stresses, at_100),
        "HST": Search("hst", lap | {"clear": (10, 2, 60)}, _lap(), table["HST"], at_100),
        "LCB": Search("lcb", splice, beam, row, {"diameter": 4.2, "load": BEAM_LOAD}),
    }


def _only(figures: dict[str, Any], keys: tuple[str, ...] = ("sx_1mm_mpa", "rotation_deg")) -> dict[str, float]:
    return {key: figures[key] for key in keys}
