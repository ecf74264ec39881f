"""Mesh a layout: graded rings round each weld, and Gmsh's triangles everywhere else."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from .errors import MeshError
from .gmsh_session import gmsh_model
from .layout import Cell, Layout, Patch
from .sizing import Sizing
from .triangulation import Rings, Triangulation

ATTEMPTS = 12
INWARD = 0.8  # growth of element size into a cell, at refinement 1
FAR = 1e5  # mm: further than any point lies from its cell's boundary
ON_RING = 1e-7  # mm, within which a vertex lies on a ring
FOLD_MARGIN = 1.3  # times the angle at which a triangle beside a ring would fold

# Points of a cell are complex numbers, s + ip.


@lru_cache(maxsize=2)
def triangulate(layout: Layout) -> Triangulation:
    for _ in range(ATTEMPTS):
        outlines = Sizing(layout).outlines()
        with gmsh_model() as model:
            surfaces = [_surface(model.geo, cell, sides) for cell, sides in zip(layout.cells, outlines)]
            model.geo.synchronize()
            _grade(model, surfaces, INWARD / layout.refinement)
            model.mesh.generate(2)
            tags, coordinates, _ = model.mesh.getNodes()
            points = np.zeros(int(tags.max()) + 1, complex)
            points[tags] = coordinates[0::3] + 1j * coordinates[1::3]
            filled = [points[model.mesh.getElementsByType(2, tag)[1]].reshape(-1, 3) for tag in surfaces]
        cells = tuple(_mended(cell, triangles) for cell, triangles in zip(layout.cells, filled))
        if cells == layout.cells:
            return _join(layout, filled)
        layout = replace(layout, cells=cells)
    raise MeshError("Gmsh left unusable triangles beside a weld; move the weld further from the edge")


def _circles(cell: Cell, patch: Patch) -> np.ndarray:
    """(circle, point) on the arc that lies in the cell. A whole circle ends where it began."""
    centre = complex(*patch.centre)
    count = patch.sectors
    # One point in each sector, so near the centre that only an edge through the weld can cut it off.
    probes = centre + 0.1 * np.exp(2j * np.pi * (np.arange(count) + 0.5) / count)
    inside = (probes.real > 0) & (probes.imag > 0) & (probes.real < cell.size[0]) & (probes.imag < cell.size[1])
    first = int(np.argmax(inside & ~np.roll(inside, 1)))
    steps = (first + np.arange(inside.sum() + 1)) % count
    return centre + np.outer(patch.radii, np.exp(2j * np.pi * steps / count))


def _key(point: complex) -> tuple[int, int]:
    """A point without its round-off. The odd offset keeps a drawn value from lying halfway between two keys."""
    return round(point.real * 1e6 + 0.1234), round(point.imag * 1e6 + 0.1234)


def _surface(geo: Any, cell: Cell, sides: list[np.ndarray]) -> int:
    """Give Gmsh the cell, less its rings, with every boundary edge already chosen."""
    chains = [*sides, *(_circles(cell, patch)[-1, ::-1] for patch in cell.patches)]
    following = {}
    tags = {}
    for chain in chains:
        for start, end in pairwise(chain.tolist()):
            following[_key(start)] = _key(end)
            tags[_key(start)] = geo.addPoint(start.real, start.imag, 0.0)
    loops = []
    while following:
        here = next(iter(following))
        lines = []
        while here in following:
            start, here = here, following.pop(here)
            lines.append(geo.addLine(tags[start], tags[here]))
            geo.mesh.setTransfiniteCurve(lines[-1], 2)
        loops.append(geo.addCurveLoop(lines))
    return geo.addPlaneSurface(loops)


def _grade(model: Any, surfaces: list[int], growth: float) -> None:
    """Let elements grow with their distance from the nearest boundary edge."""
    field = model.mesh.field
    extensions = []
    for surface in surfaces:
        extension = field.add("Extend")
        extensions.append(extension)
        field.setNumbers(extension, "SurfacesList", [surface])
        field.setNumbers(extension, "CurvesList", [tag for _, tag in model.getBoundary([(2, surface)], oriented=False)])
        for name, value in {"DistMax": FAR, "SizeMax": growth * FAR, "Power": 1}.items():
            field.setNumber(extension, name, value)
    smallest = field.add("Min")
    field.setNumbers(smallest, "FieldsList", extensions)
    field.setAsBackgroundMesh(smallest)


def ring_triangles(circles: np.ndarray) -> np.ndarray:
    """(layer, triangle, 3). All diagonals lean one way: alternating them puts a low harmonic into the stresses."""
    a, b, c, d = circles[:-1, :-1], circles[:-1, 1:], circles[1:, 1:], circles[1:, :-1]
    return np.concatenate([np.stack([a, b, c], -1), np.stack([a, c, d], -1)], axis=1)


def _fringe(triangles: np.ndarray, patch: Patch) -> tuple[np.ndarray, float]:
    """The triangles with an edge on the last ring, and their smallest angle at that edge."""
    arms = triangles - complex(*patch.centre)
    on = np.abs(np.abs(arms) - patch.radii[-1]) < ON_RING
    fringe = np.flatnonzero(on.sum(axis=1) >= 2)
    a, b, apex = np.take_along_axis(arms[fringe], np.argsort(~on[fringe], axis=1), axis=1).T
    return fringe, float(np.abs(np.angle([(apex - a) / (b - a), (apex - b) / (a - b)])).min())


def _mended(cell: Cell, triangles: np.ndarray) -> Cell:
    """An arc leaves its chord at π/sectors, and would fold a flatter triangle. Such rings get more sectors."""
    patches = []
    for patch in cell.patches:
        _, smallest_angle = _fringe(triangles, patch)
        if smallest_angle > FOLD_MARGIN * math.pi / patch.sectors:
            patches.append(patch)
        else:
            patches.append(replace(patch, sectors=patch.sectors + 4))  # one more in each quarter
    return replace(cell, patches=tuple(patches))


def _join(layout: Layout, filled: list[np.ndarray]) -> Triangulation:
    """Add the rings, and number the vertices so that neighbouring cells share those on their common side."""
    blocks = []
    rings = []
    vertices = []
    count = 0  # of triangles so far
    numbers: dict[object, int] = defaultdict(lambda: len(numbers))
    for facet, (cell, outer) in enumerate(zip(layout.cells, filled)):
        block = [outer]
        start = count
        count += len(outer)
        for patch in cell.patches:
            fringe = _fringe(outer, patch)[0]
            layers = ring_triangles(_circles(cell, patch))
            indices = count + np.arange(layers.size // 3).reshape(layers.shape[:2])
            centre = np.array(patch.centre)
            rings.append(Rings(facet, centre, patch.radii, patch.sectors, patch.reading, indices, start + fringe))
            block.append(layers.reshape(-1, 3))
            count += indices.size
        blocks.append(np.concatenate(block))
        vertices += [numbers[_identity(facet, cell, point)] for point in blocks[-1].ravel().tolist()]
    triangles = np.reshape(vertices, (-1, 3))
    order = np.argsort(triangles, axis=1)
    corners = np.take_along_axis(np.concatenate(blocks), order, axis=1)
    return Triangulation(
        triangles=np.take_along_axis(triangles, order, axis=1),
        corners=np.stack([np.real(corners), np.imag(corners)], axis=-1),
        facets=np.repeat(np.arange(len(blocks)), [len(block) for block in blocks]),
        frames=np.array([cell.frame for cell in layout.cells]).reshape(-1, 3, 3),
        sheets=np.array([cell.sheet for cell in layout.cells]),
        rings=tuple(rings),
    )


def _identity(facet: int, cell: Cell, point: complex) -> object:
    """A name for a vertex that is the same from every cell that has it."""
    s, p = _key(point)
    a, b = _key(complex(*cell.size))
    c0, c1, c2, c3 = cell.corners
    if s in (0, a) and p in (0, b):
        return {(0, 0): c0, (a, 0): c1, (0, b): c3, (a, b): c2}[s, p]
    if p in (0, b):
        return ("side", c0, c1, s) if p == 0 else ("side", c3, c2, s)
    if s in (0, a):
        return ("side", c0, c3, p) if s == 0 else ("side", c1, c2, p)
    return (facet, s, p)
