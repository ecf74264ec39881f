"""The drawings of Lindgren's specimens are lost. Fit the one radius and the one beam that his tables need."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq, least_squares

from ...meshes.catalogue import defaults, specimen
from ...meshes.geometry.nominal import nominal_per_load
from ...models.published import lindgren
from ..files.records import Record
from . import readings
from .joints import loaded_specimen
from .readings import BEAM_LOAD, BEAM_STRESS, TABLE_10_STRESS

RADII = (5.0, 19.0)  # mm: from beyond the 1 mm circle to the edge of the coupon
FITTED_DIAMETER = readings.TESTED_DIAMETER  # the one row of Table 8 that the beam is fitted to
TARGETS = {
    "sx_1mm_mpa": lindgren.TABLE_8[FITTED_DIAMETER]["sx_1mm_mpa"],
    "rotation_deg": lindgren.TABLE_8[FITTED_DIAMETER]["rotation_deg"],
    "shear_n": lindgren.WELD_SHARE * BEAM_LOAD,
}
INSERT_GAP = 20.0  # mm between the two outer beams' ends, assumed
# Each unknown's (start, least, most), in mm. `edge` runs from the outer weld to the end of the lap.
_ALONG = {"edge": (18.0, 6.0, 40.0), "pitch": (25.0, 12.0, 60.0)}
_ACROSS = {"box": {"gauge": (24.0, 10.0, 31.0)}, "hat": {"flange": (22.0, 18.0, 26.0)}}


@dataclass(eq=False, repr=False, kw_only=True)
class Identified(Record):
    specimen: str
    dimensions: dict[str, Any]  # in mm, for `analyse`; what is left out is the catalogue's
    fitted_to: list[str]
    unknowns: dict[str, str]  # each with its bounds


@dataclass(frozen=True)
class BeamForm:
    """A way to build the beam. Its width follows from the stated nominal stress."""

    section: str  # "box" or "hat"
    welds: int  # in a row
    has_insert: bool = False

    @property
    def unknowns(self) -> dict[str, tuple[float, float, float]]:
        return _ALONG | _ACROSS[self.section]

    def dimensions(self, edge: float, pitch: float, across: float) -> dict[str, Any]:
        overlap = 2 * edge + (self.welds - 1) * pitch
        dimensions = {"overlap": overlap, "welds": self.welds, "pitch": pitch} | dict.fromkeys(
            _ACROSS[self.section], across
        )
        if self.has_insert:
            dimensions["insert"] = 2 * overlap + INSERT_GAP
            dimensions["free_length"] = max(300.0, dimensions["insert"] + 100)  # the rams stay clear of the laps
        return {"width": _width(dimensions)} | dimensions

    def misfit(self, values: np.ndarray, radius: float) -> np.ndarray:
        beam = loaded_specimen("lcb", diameter=FITTED_DIAMETER, load=BEAM_LOAD, **self.dimensions(*values.tolist()))
        reading = readings.cell_values(beam, radius)
        return np.log([getattr(reading, quantity) / target for quantity, target in TARGETS.items()])

    def identify(self, radius: float) -> Identified:
        """The steps are wide, because each has a new mesh. The result is rounded to half a millimetre.

        The best beams lie along a shallow valley. A search that stopped early would end wherever the meshes' noise led.
        """
        start, low, high = np.array(list(self.unknowns.values())).T
        fit = least_squares(
            self.misfit,
            start,
            bounds=(low, high),
            diff_step=0.04,
            x_scale=high - low,
            method="dogbox",
            max_nfev=30,
            xtol=0.003,
            args=(radius,),
        )
        values = (fit.x * 2).round() / 2
        return Identified(
            specimen="lcb",
            dimensions=self.dimensions(*values.tolist()),
            fitted_to=list(TARGETS),
            unknowns={name: _with_bounds(*each) for name, *each in zip(self.unknowns, values, low, high)},
        )


def _with_bounds(value: float, low: float, high: float) -> str:
    return f"{value:g} ({low:g} to {high:g})"


def _width(dimensions: dict[str, Any]) -> float:
    """The width at which 4000 N gives 84 MPa, as the text says it does."""

    def excess(width: float) -> float:
        joint = specimen("lcb", width=width, **dimensions)
        return BEAM_LOAD * (nominal_per_load(joint, joint.cases[0]) or 0) - BEAM_STRESS

    return round(float(brentq(excess, 8, 60)), 1)  # pyright: ignore[reportArgumentType]


def gauge_radius() -> float:
    """The radius at which the ordinary STS has the published rotation, to 0.1 mm."""
    coupon = loaded_specimen("sts", stress=TABLE_10_STRESS)

    def excess(radius: float) -> float:
        return readings.cell_values(coupon, radius).rotation_deg - lindgren.TABLE_10["STS"]["rotation_deg"]

    return round(float(brentq(excess, *RADII, xtol=0.01)), 1)  # pyright: ignore[reportArgumentType]


def coupons(radius: float) -> dict[str, Identified]:
    """They are the catalogue's. SST is read as a double-strap joint, as it is wherever it is scored."""
    ordinary = {
        name: Identified(specimen=name.lower(), dimensions=_lengths(name.lower()), fitted_to=[], unknowns={})
        for name in ("STS", "STD", "SST", "HST")
    }
    ordinary["STS"].fitted_to.append("rotation_deg")
    ordinary["STS"].unknowns["gauge radius"] = _with_bounds(radius, *RADII)
    ordinary["SST"].dimensions["welds"] = 1
    return ordinary


def _lengths(name: str) -> dict[str, Any]:
    """Those that the paper does not give, as the catalogue has them."""
    lengths = {key: defaults(name).get(key) for key in ("overlap", "free_length", "pitch")}
    return {key: value for key, value in lengths.items() if value is not None}
