"""Divide the cells' sides. Gmsh carries these sizes, and those of the rings, into each cell."""

import math
from collections import defaultdict

import numpy as np

from .layout import Cell, Layout
from .panels import TOLERANCE

GROWTH = 0.8  # of element size with distance from a weld's rings, at refinement 1
CORNER = 1.0  # element size at a gripped corner, in widths of its cell
SLENDER = 6.0  # longest element, in widths of its cell
SIDES = ((0, 1), (1, 2), (3, 2), (0, 3))  # corners, in the direction of rising s or p
# The wanted size is sampled along a side, to share the elements out.
SAMPLES_PER_MM = 4
FEWEST_SAMPLES, MOST_EXTRA_SAMPLES = 8, 4000


class Sizing:
    """Element size over the unfolded sheets. Points are complex numbers, s + ip."""

    def __init__(self, layout: Layout) -> None:
        self.cells = layout.cells
        self.scale = 1 / layout.refinement
        self.sources: dict[int, list[tuple[complex, float, float]]] = defaultdict(list)  # centre, radius, size
        self.longest: dict[tuple[int, int], float] = defaultdict(lambda: math.inf)
        for cell in self.cells:
            self._add_sources(cell)
            for i, j in SIDES:
                side = cell.corners[i], cell.corners[j]
                self.longest[side] = min(self.longest[side], SLENDER * min(cell.size) * self.scale)
        for sheet in self.sources:
            self._repeat_across_seam(sheet)

    def _add_sources(self, cell: Cell) -> None:
        """Elements are small at the rings and at gripped corners, and grow from there."""
        start = complex(*cell.start)
        for patch in cell.patches:
            arc = 2 * math.pi * patch.radii[-1] / patch.sectors
            self.sources[cell.sheet].append((start + complex(*patch.centre), patch.radii[-1], arc))
        for corner, gripped in zip(_corners(cell), cell.gripped):
            if gripped:
                self.sources[cell.sheet].append((start + corner, 0.0, CORNER * min(cell.size) * self.scale))

    def _repeat_across_seam(self, sheet: int) -> None:
        """A closed section is unfolded at a seam, and its sources must be felt on the other side."""
        cells = [cell for cell in self.cells if cell.sheet == sheet]
        closed = cells[0].corners[0] in {cell.corners[3] for cell in cells}
        if closed:
            around = 1j * (cells[-1].start[1] + cells[-1].size[1])
            sources = self.sources[sheet]
            sources += [(centre + turn, radius, size) for centre, radius, size in sources for turn in (around, -around)]

    def outlines(self) -> list[list[np.ndarray]]:
        """For each cell, chains of points that run anticlockwise along its sides and stop at any rings."""
        divided: dict[tuple[int, int], list[np.ndarray]] = {}
        outlines = []
        for cell in self.cells:
            corners = _corners(cell)
            chains = []
            for k, (i, j) in enumerate(SIDES):
                side = cell.corners[i], cell.corners[j]
                direction, length = (1, cell.size[0]) if k % 2 == 0 else (1j, cell.size[1])
                if side not in divided:
                    divided[side] = self._divide(cell, corners[i], direction, length, self.longest[side])
                chains += [(corners[i] + direction * steps)[:: 1 if k < 2 else -1] for steps in divided[side]]
            outlines.append(chains)
        return outlines

    def _divide(
        self, cell: Cell, start: complex, direction: complex, length: float, longest: float
    ) -> list[np.ndarray]:
        sources = self.sources[cell.sheet] or [(0j, 0.0, math.inf)]
        centres, radii, sizes = (np.array(column) for column in zip(*sources))
        chains = []
        for low, high in _stretches(cell, start, direction, length):
            samples = FEWEST_SAMPLES + int(min(SAMPLES_PER_MM * (high - low), MOST_EXTRA_SAMPLES))
            steps = np.linspace(low, high, samples)
            distance = np.abs((complex(*cell.start) + start + direction * steps)[:, None] - centres)
            size = (sizes + GROWTH * self.scale * np.maximum(distance - radii, 0.0)).min(axis=1)
            density = 1 / np.minimum(size, longest)
            count = np.concatenate([[0.0], np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(steps))])
            elements = math.ceil(count[-1] - 1e-6)  # round-off must not add one
            chains.append(np.interp(np.linspace(0, count[-1], elements + 1), count, steps))
        return chains


def _stretches(cell: Cell, start: complex, direction: complex, length: float) -> list[tuple[float, float]]:
    """The parts of a side that no rings cover, by their distances from its start."""
    stops = [0.0, length]
    for patch in cell.patches:
        centre = (complex(*patch.centre) - start) / direction
        if abs(centre.imag) < TOLERANCE:
            stops += [centre.real - patch.radii[-1], centre.real + patch.radii[-1]]
    stops = np.clip(sorted(stops), 0.0, length).tolist()
    # Rings at a corner reach past the side's end, which leaves an empty stretch.
    if any(abs(complex(*patch.centre) - start) < TOLERANCE for patch in cell.patches):
        stops = stops[2:]
    if any(abs(complex(*patch.centre) - start - direction * length) < TOLERANCE for patch in cell.patches):
        stops = stops[:-2]
    return list(zip(stops[0::2], stops[1::2]))


def _corners(cell: Cell) -> tuple[complex, ...]:
    a, b = cell.size
    return 0j, complex(a, 0), complex(a, b), complex(0, b)
