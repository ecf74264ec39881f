"""The flat pattern of a part: its cells, and the rings round its welds.

A layout holds nothing that moves with the thickness of a flat sheet, so equal layouts can share one mesh. A weld's
rings end where its template's do, so nuggets of nearly one size share a mesh too, in which only the inner rings move.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ..geometry.curved import CurvedPanel
from ..geometry.holes import Bore
from ..geometry.panels import TOLERANCE, Panel, upright_frame
from ..geometry.seats import READING, Seat
from ..geometry.symmetry import Part
from ..surfaces.chart import Chart
from .corner_sizes import corner_sizes
from .templates import template_diameter, template_hole

SECTORS = 8  # round a weld, at refinement 1
RING_SHARE = 0.7  # of its room, that a weld's rings may fill
RING_REACH = 3.0  # nugget radii, beyond which Gmsh takes over
LEAST_OUTER = 1.15  # times the 1 mm circle's radius. Rings that would end nearer end on that circle
HOLE_REACH = 1.5  # radii of a solid nugget's hole, beyond which Gmsh takes over
BORE_REACH = 2.0  # radii of a drawn hole, likewise
BORE_REFINEMENT = 2.0  # of a drawn hole's rings against a weld's. Its stress comes from the elements' own derivatives


@dataclass(frozen=True)
class Patch:
    """The rings round one weld or hole in one cell. A mirror through it leaves half or a quarter of them."""

    centre: complex
    turn: float  # radians from the cell's first axis to a line of the rings' points
    radii: tuple[float, ...]
    sectors: int  # in a whole circle
    reading: int  # index of the 1 mm circle in `radii`; 0 round a hole
    is_weld: bool
    template_radii: tuple[float, ...]  # as many, and with the same last one


@dataclass(frozen=True)
class Cell:
    """A panel of the part, without its round-off. Its points are complex numbers, s + ip."""

    sheet: int
    origin: tuple[float, ...]  # from that of its sheet's first cell
    frame: tuple[float, ...]
    loops: tuple[tuple[complex, ...], ...]
    vertices: tuple[tuple[int, ...], ...]  # shared with neighbouring cells
    sizes: tuple[float, ...]  # of the elements at each corner, at refinement 1
    patches: tuple[Patch, ...]
    chart: Chart | None = None  # of a curved panel

    def panel(self) -> Panel:
        loops = tuple(np.array(loop) for loop in self.loops)
        kind = CurvedPanel if self.chart else Panel
        return kind(
            self.sheet, (), np.array(self.origin), np.reshape(self.frame, (3, 3)), loops, self.vertices, self.chart
        )


@dataclass(frozen=True)
class Layout:
    cells: tuple[Cell, ...]
    refinement: float

    @cached_property
    def template(self) -> "Layout":
        """The one that is meshed: the same, with its templates' rings."""
        cells = tuple(
            replace(cell, patches=tuple(replace(patch, radii=patch.template_radii) for patch in cell.patches))
            for cell in self.cells
        )
        return self if cells == self.cells else Layout(cells, self.refinement)

    @cached_property
    def sheets(self) -> list["Layout"]:
        """The cells of one sheet follow each other."""
        return [Layout(tuple(cells), self.refinement) for _, cells in groupby(self.cells, lambda cell: cell.sheet)]


def lay_out(part: Part, refinement: float, holes: Sequence[float] = ()) -> tuple[Layout, list[Seat]]:
    """The layout, with a cell for each of the part's panels, and the seat behind each weld's patch.

    The sheets start at each nugget's rim, or at the radii `holes`, one for each weld.
    """
    geometry = part.geometry
    circles = [circle for circle in geometry.rooms if part.contains(circle.centre)]
    first_origins = {panel.sheet: panel.origin for panel in part.panels[::-1]}
    cells = []
    seats = []
    for panel, sizes in zip(part.panels, corner_sizes(part)):
        own = [circle for circle in circles if _lies_in(circle, panel)]
        seats += [circle for circle in own if isinstance(circle, Seat)]
        cell = Cell(
            sheet=panel.sheet,
            origin=_tidy(panel.origin - first_origins[panel.sheet]),
            frame=_tidy(panel.frame.ravel(), 14),
            loops=tuple(_tidy(loop) for loop in panel.loops),
            vertices=panel.vertices,
            sizes=_tidy(sizes, 6),
            patches=tuple(_patch(part, panel, circle, refinement, holes) for circle in own),
            chart=panel.chart,
        )
        cells.append(cell)
    return Layout(tuple(cells), refinement), seats


def _tidy(values: np.ndarray, decimals: int = 10) -> tuple:
    """Without round-off or a negative zero, so that equal layouts compare equal."""
    return tuple((values.round(decimals) + 0.0).tolist())


def _lies_in(circle: Seat | Bore, panel: Panel) -> bool:
    is_from_its_flat = (circle.panel.sheet, circle.panel.drawn) == (panel.sheet, panel.drawn)
    return is_from_its_flat and panel.margin(panel.in_plane(circle.centre)[0]) > -TOLERANCE


class _Stops(NamedTuple):
    """The radii of the first ring, of the one that is read, and of the last."""

    first: float
    reading: float
    outer: float


def _patch(part: Part, panel: Panel, circle: Seat | Bore, refinement: float, holes: Sequence[float]) -> Patch:
    room = part.geometry.rooms[circle]
    foot = panel.in_plane(circle.centre[None])[0][0]
    if isinstance(circle, Seat):
        stops, template = _round_weld(circle, room, holes)
        frame = part.geometry.nuggets[circle.weld].frame
        density = 1.0
    else:
        stops = template = _round_hole(circle.radius, room, BORE_REACH)
        frame = upright_frame(panel.frame_at(foot)[2])
        density = BORE_REFINEMENT
    # An arc must not bulge far into the gap between the last ring and an edge.
    step = min(2 * math.pi / SECTORS / density, math.sqrt((room - stops.outer) / stops.outer)) / refinement
    sectors = 4 * math.ceil(math.pi / 2 / step - 1e-6)  # whole quarters, for mirrors; round-off must not add one
    layers = [
        math.ceil(math.log(end / inner) / (2 * math.pi / SECTORS) * refinement * density**2)
        for inner, end in pairwise(template)
    ]
    s, p = panel.frame_at(foot)[:2] @ frame[0]
    return Patch(
        centre=_tidy(np.array([foot]))[0],
        turn=round(math.remainder(math.atan2(p, s), math.pi / 2), 12) + 0.0,
        radii=_radii(stops, layers),
        sectors=sectors,
        reading=layers[0],
        is_weld=isinstance(circle, Seat),
        template_radii=_radii(template, layers),
    )


def _radii(stops: _Stops, layers: list[int]) -> tuple[float, ...]:
    radii = [stops.first]
    for (inner, end), count in zip(pairwise(stops), layers):
        radii += [round(inner * (end / inner) ** (k / count), 10) for k in range(1, count + 1)]
    return tuple(radii)


def _round_weld(seat: Seat, room: float, holes: Sequence[float]) -> tuple[_Stops, _Stops]:
    """Its own, and its template's. A weld that would not fit well within that one's last ring is its own template."""
    if holes:
        own, template = (_round_hole(radius, room) for radius in (holes[seat.weld], template_hole(holes[seat.weld])))
    else:
        own, template = (_round_rim(radius, room) for radius in (seat.radius, template_diameter(2 * seat.radius) / 2))
    if template.outer < LEAST_OUTER * max(own.reading, template.reading):
        return own, own
    return _Stops(own.first, own.reading, template.outer), template


def _round_rim(rim: float, room: float) -> _Stops:
    reading = rim + READING
    outer = min(RING_SHARE * room, RING_REACH * rim)
    return _Stops(rim, reading, reading if outer < LEAST_OUTER * reading else outer)


def _round_hole(hole: float, room: float, reach: float = HOLE_REACH) -> _Stops:
    return _Stops(hole, hole, min(reach * hole, (hole + room) / 2))
