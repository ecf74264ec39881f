"""The flat pattern of a part: its cells, and the rings round its welds.

A layout holds nothing that moves with the thickness of a flat sheet, so equal layouts can share one mesh.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .nuggets import READING, Seat
from .panels import TOLERANCE, Grid, Panel, rounded
from .symmetry import Part

SECTORS = 8  # round a weld, at refinement 1
RING_SHARE = 0.7  # of its room, that a weld's rings may fill
RING_REACH = 3.0  # nugget radii, beyond which Gmsh takes over
LEAST_OUTER = 1.15  # times the 1 mm circle's radius. Rings that would end nearer end on that circle
HOLE_REACH = 1.5  # radii of a solid nugget's hole, beyond which Gmsh takes over
GRIPPED = 1e-5  # mm from a support's plane: wider than the rounding of a corner


@dataclass(frozen=True)
class Patch:
    """The rings round one weld in one cell. A mirror through the weld leaves half or a quarter of them."""

    centre: tuple[float, float]  # in the cell
    radii: tuple[float, ...]
    sectors: int  # in a whole circle
    reading: int  # index of the 1 mm circle in `radii`; 0 round a hole, which that circle lies inside


@dataclass(frozen=True)
class Cell:
    """A panel, cut down to the part."""

    sheet: int
    frame: tuple[float, ...]
    size: tuple[float, float]
    start: tuple[float, float]  # in the unfolded sheet
    corners: tuple[int, ...]  # grid points, shared with neighbouring cells
    patches: tuple[Patch, ...]
    gripped: tuple[bool, ...]  # whether a support holds each corner


@dataclass(frozen=True)
class Layout:
    cells: tuple[Cell, ...]
    refinement: float


def lay_out(part: Part, refinement: float, holes: Sequence[float] = ()) -> tuple[Layout, list[Panel], list[Seat]]:
    """The layout, with the panel behind each cell and the seat behind each patch.

    The sheets start at each nugget's rim, or at the radii `holes`, one for each weld.
    """
    cells = []
    panels = []
    seats = []
    point_numbers = {}
    seats_in_part = [seat for seat in part.geometry.seats if part.contains(seat.centre)]
    for grid in part.grids:
        grips = [(g.axis, g.levels[grid.sheet]) for g in part.geometry.grips if grid.sheet in g.levels]
        for panel, start in zip(grid.panels(), _starts(grid)):
            patches = []
            for seat in seats_in_part:
                if seat.panel.sheet == panel.sheet and seat.panel.segment == panel.segment:
                    s, p, _ = panel.local(seat.centre)
                    if panel.margin(s, p) > -TOLERANCE:
                        room = part.geometry.rooms[seat]
                        circles = _round_hole(holes[seat.weld], room) if holes else _round_rim(seat.radius, room)
                        patches.append(_patch(_tidy(s, p), circles, room, refinement))
                        seats.append(seat)
            corners = rounded(panel.corners)
            ids = tuple(point_numbers.setdefault((grid.sheet, *corner), len(point_numbers)) for corner in corners)
            gripped = tuple(any(abs(c[axis] - level) < GRIPPED for axis, level in grips) for c in corners)
            frame = tuple(panel.frame.ravel().round(14).tolist())
            cells.append(Cell(grid.sheet, frame, _tidy(*panel.size), start, ids, tuple(patches), gripped))
            panels.append(panel)
    return Layout(tuple(cells), refinement), panels, seats


def _tidy(s: float, p: float) -> tuple[float, float]:
    """Without round-off or a negative zero, so that equal layouts compare equal."""
    return round(s, 10) + 0.0, round(p, 10) + 0.0


def _starts(grid: Grid) -> list[tuple[float, float]]:
    along = np.cumsum([0.0] + [math.dist(first, second) for first, second, _ in grid.segments]).tolist()
    return [_tidy(s - grid.stations[0], p) for p in along[:-1] for s in grid.stations[:-1]]


def _round_rim(rim: float, room: float) -> tuple[float, float, float]:
    """The radii of the first ring, of the one that is read, and of the last."""
    reading = rim + READING
    outer = min(RING_SHARE * room, RING_REACH * rim)
    return rim, reading, reading if outer < LEAST_OUTER * reading else outer


def _round_hole(hole: float, room: float) -> tuple[float, float, float]:
    return hole, hole, min(HOLE_REACH * hole, (hole + room) / 2)


def _patch(centre: tuple[float, float], circles: tuple[float, float, float], room: float, refinement: float) -> Patch:
    first, reading, outer = circles
    # An arc must not bulge far into the gap between the last ring and an edge.
    step = min(2 * math.pi / SECTORS, math.sqrt((room - outer) / outer)) / refinement
    sectors = 4 * math.ceil(math.pi / 2 / step - 1e-6)  # whole quarters, for mirrors; round-off must not add one
    radii = [first]
    for inner, end in pairwise(circles):
        layers = math.ceil(math.log(end / inner) / (2 * math.pi / SECTORS) * refinement)
        radii += [round(inner * (end / inner) ** (k / layers), 10) for k in range(1, layers + 1)]
    return Patch(centre, tuple(radii), sectors, int(np.abs(np.subtract(radii, reading)).argmin()))
