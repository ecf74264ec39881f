"""Divide the cells' sides. Gmsh carries these sizes, and those of the rings, into each cell."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..caches import kept
from ..geometry.panels import TOLERANCE, Panel, to_segments
from ..geometry.stitching import Side, sides_of
from ..joint.limits import MOST
from .curvature import followed
from .layout import Layout, Patch

GROWTH = 0.8  # of element size with distance from a weld's rings, at refinement 1
SLENDER = 6.0  # longest element, in widths of the metal beside it
# The wanted size is sampled along a side, to share the elements out.
SAMPLES_PER_MM = 4
FEWEST_SAMPLES, MOST_EXTRA_SAMPLES = 8, 4000
NEAR_ENDS = np.geomspace(0.004, 0.125, 6)  # mm: further samples, for the small elements at a notch
PROBE = 0.1  # mm from a weld's centre: so near that only an edge through the weld can cut a point off


@dataclass(frozen=True, eq=False)
class Outline:
    """The points on a cell's boundary, as complex numbers s + ip."""

    chains: list[np.ndarray]  # along its sides, with the metal to their left. They stop at any rings
    circles: list[np.ndarray]  # for each patch, (circle, point) on the arc in the cell. A whole one ends where it began
    names: dict[complex, tuple]  # for each point of the chains, one that is the same in every cell that has it


@kept(MOST["sheets"])
def outlines(layout: Layout) -> tuple[Outline, ...]:
    """Of the cells of one sheet."""
    cells = {cell.panel(): cell for cell in layout.cells}
    sources = _sources(layout, list(cells))
    result = {
        panel: Outline([], [_circles(panel, patch) for patch in cell.patches], {}) for panel, cell in cells.items()
    }
    chains = {}
    for (sheet, *vertices), shared in sides_of(cells).items():
        first = shared[0]
        stretches = _stretches(first, cells[first.panel].patches)
        divisions = [_divide(shared, stretch, sources, layout.refinement) for stretch in stretches]
        for side in shared:
            outline = result[side.panel]
            own = [_points(side, first, shares, outline) for shares in divisions]
            for piece, points in enumerate(own):
                for k, point in enumerate(points.tolist()):
                    outline.names[point] = sheet, *vertices, piece, k
            chains[side.panel, side.start] = own if _runs_with(side, first) else [points[::-1] for points in own[::-1]]
    for panel, outline in result.items():
        for corner, vertex in zip(panel.edges[0].tolist(), sum(panel.vertices, ())):
            outline.chains.extend(chains[panel, corner])
            outline.names[corner] = panel.sheet, vertex
    return tuple(result.values())


def _sources(layout: Layout, panels: Sequence[Panel]) -> np.ndarray:
    """(source, [x, y, z, radius, size]). Elements are small at rings and notches, and grow from there."""
    sources = [(0.0, 0.0, 0.0, 0.0, math.inf)]
    for cell, panel in zip(layout.cells, panels):
        for patch in cell.patches:
            radius = patch.radii[-1]
            sources.append((*panel.in_space(patch.centre), radius, 2 * math.pi * radius / patch.sectors))
        for corner, size in zip(panel.corners, cell.sizes):
            if size < math.inf:
                sources.append((*corner, 0.0, size / layout.refinement))
    return np.array(sources)


def _circles(panel: Panel, patch: Patch) -> np.ndarray:
    count = patch.sectors
    probes = patch.centre + PROBE * np.exp(1j * (patch.turn + 2 * np.pi * (np.arange(count) + 0.5) / count))
    inside = shapely.contains_xy(panel.shape, probes.real, probes.imag)
    first = int(np.argmax(inside & ~np.roll(inside, 1)))
    steps = (first + np.arange(inside.sum() + 1)) % count
    return patch.centre + np.outer(patch.radii, np.exp(1j * (patch.turn + 2 * np.pi * steps / count)))


def _stretches(side: Side, patches: Sequence[Patch]) -> list[tuple[float, float]]:
    """The parts of a side that no rings cover, by their distances from its start."""
    length = abs(side.end - side.start)
    covered = []
    for patch in patches:
        centre = (patch.centre - side.start) / (side.end - side.start) * length
        if abs(centre.imag) < TOLERANCE and -TOLERANCE < centre.real < length + TOLERANCE:
            covered += [centre.real - patch.radii[-1], centre.real + patch.radii[-1]]
    stops = [0.0, *sorted(covered), length]
    return [(low, high) for low, high in zip(stops[0::2], stops[1::2]) if high > low]  # rings at a corner pass its end


def _divide(shared: Sequence[Side], stretch: tuple[float, float], sources: np.ndarray, refinement: float) -> np.ndarray:
    """The shares of the first side's length at which its elements meet."""
    first = shared[0]
    low, high = stretch
    samples = FEWEST_SAMPLES + int(min(SAMPLES_PER_MM * (high - low), MOST_EXTRA_SAMPLES))
    near = NEAR_ENDS[: np.searchsorted(NEAR_ENDS, (high - low) / samples)]
    steps = np.sort(np.concatenate([np.linspace(low, high, samples), low + near, high - near]))
    shares = steps / abs(first.end - first.start)
    points = first.line[0] + np.outer(shares, first.line[1] - first.line[0])
    distances = np.sqrt(sum((points[:, k, None] - sources[:, k]) ** 2 for k in range(3)))
    size = (sources[:, 4] + GROWTH / refinement * np.maximum(distances - sources[:, 3], 0.0)).min(axis=1)
    for side in shared:
        widths = _widths(side, shares if _runs_with(side, first) else 1 - shares)
        size = np.minimum(size, SLENDER / refinement * widths)
    count = np.concatenate([[0.0], np.cumsum((1 / size[1:] + 1 / size[:-1]) / 2 * np.diff(steps))])
    elements = max(math.ceil(count[-1] - 1e-6), 1)  # round-off must not add one
    shares = np.interp(np.linspace(0, count[-1], elements + 1), count, shares)
    chart = first.panel.chart
    return followed(chart, first.start, first.end, shares, refinement) if chart else shares


def _widths(side: Side, shares: np.ndarray) -> np.ndarray:
    """Of the metal beside points of a side: the distance to the nearest edge that does not adjoin it."""
    starts, ends = side.panel.edges
    apart = (starts != side.start) & (starts != side.end) & (ends != side.start)
    along = side.end - side.start
    steps = to_segments(side.start + shares * along, starts[apart], ends[apart])[1]
    is_across_metal = np.imag(steps / along) > -1e-9
    return np.abs(steps).min(axis=1, where=is_across_metal, initial=side.panel.width)


def _runs_with(side: Side, first: Side) -> bool:
    return bool((side.line[1] - side.line[0]) @ (first.line[1] - first.line[0]) > 0)


def _points(side: Side, first: Side, shares: np.ndarray, outline: Outline) -> np.ndarray:
    """Those that lie at `shares` of the way along the `first` side. They end exactly on a corner or an arc."""
    points = side.start + (shares if _runs_with(side, first) else 1 - shares) * (side.end - side.start)
    if side.panel.chart and side is not first and len(shares) > 2:  # two charts need not keep step along it
        places = first.panel.in_space(first.start + shares * (first.end - first.start))
        points = side.panel.chart.project(places - side.panel.origin, points)[0]
    exact = np.array([side.start, side.end, *(end for circles in outline.circles for end in circles[-1, [0, -1]])])
    for k in (0, -1):
        points[k] = exact[np.abs(exact - points[k]).argmin()]
    return points
