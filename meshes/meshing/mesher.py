"""Mesh a layout: graded rings round each weld, and Gmsh's triangles everywhere else."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..caches import kept
from ..errors import MeshError
from ..joint.limits import MOST
from .curvature import refined
from .gmsh_session import gmsh_model, gmsh_version
from .layout import Cell, Layout, Patch
from .outlines import Outline, outlines
from .triangulation import Rings, Triangulation

ATTEMPTS = 12
INWARD = 0.8  # growth of element size into a cell, at refinement 1
FAR = 1e5  # mm: further than any point lies from its cell's boundary
RESTRICTS_SINCE = (4, 14)  # Gmsh's version
ON_RING = 1e-7  # mm, within which a vertex lies on a ring
# Triangles in a square of their own size, and its power of the refinement. Fitted on the examples and random parts.
PACKING, PACKING_POWER = 2.9, -0.22
FOLD_MARGIN = 1.3  # times the angle at which a triangle beside a ring would fold

# Points of a cell are complex numbers, s + ip.


@kept(2)
def triangulate(layout: Layout) -> Triangulation:
    mesh = _meshed(layout.template)
    return mesh if layout == layout.template else _with_own_rings(mesh, layout)


def _with_own_rings(template: Triangulation, layout: Layout) -> Triangulation:
    corners = template.corners.copy()
    patches = [patch for cell in layout.cells for patch in cell.patches if patch.is_weld]
    for rings, patch in zip(template.rings, patches):
        arms = corners[rings.layers] - rings.centre
        radii = np.linalg.norm(arms, axis=-1, keepdims=True)
        corners[rings.layers] += arms * (np.interp(radii, rings.radii, patch.radii) / radii - 1)
    own = tuple(replace(rings, radii=patch.radii) for rings, patch in zip(template.rings, patches))
    return replace(template, corners=corners, rings=own, template=template)


@kept(2)
def _meshed(layout: Layout) -> Triangulation:
    return _join([cell for sheet in layout.sheets for cell in _filled(sheet)])


class _FilledCell(NamedTuple):
    cell: Cell  # with any sectors that its rings have gained
    outline: Outline
    triangles: np.ndarray  # (triangle, 3), outside its rings


@kept(MOST["sheets"])
def _filled(layout: Layout) -> list[_FilledCell]:
    """One sheet. It is meshed by itself, so that its mesh stays as it is when another sheet changes."""
    for _ in range(ATTEMPTS):
        boundaries = outlines(layout)
        with gmsh_model() as model:
            surfaces = [_surface(model.geo, boundary) for boundary in boundaries]
            model.geo.synchronize()
            _grade(model, surfaces, INWARD / layout.refinement)
            model.mesh.generate(2)
            tags, coordinates, _ = model.mesh.getNodes()
            points = np.zeros(int(tags.max()) + 1, complex)
            points[tags] = coordinates[0::3] + 1j * coordinates[1::3]
            filled = [points[model.mesh.getElementsByType(2, tag)[1]].reshape(-1, 3) for tag in surfaces]
        filled = [
            refined(cell.chart, triangles, layout.refinement) if cell.chart else triangles
            for cell, triangles in zip(layout.cells, filled)
        ]
        cells = tuple(_mended(cell, triangles) for cell, triangles in zip(layout.cells, filled))
        if cells == layout.cells:
            return list(map(_FilledCell, cells, boundaries, filled))
        layout = replace(layout, cells=cells)
    raise MeshError("Gmsh left unusable triangles beside a weld or a hole; move it further from the edge")


def expected_triangles(layout: Layout) -> int:
    """About how many `triangulate` will make, without asking Gmsh."""
    return sum(map(_expected_in_sheet, layout.template.sheets))


@kept(MOST["sheets"])
def _expected_in_sheet(layout: Layout) -> int:
    """Each boundary edge of length l starts a column of triangles whose size grows as l + g·d with the depth d. Round
    rings of curvature κ the column fans out, and all columns end at the depth D at which they fill the cell:

        triangles ∝ Σ ∫ l·(1 + κ·d)/(l + g·d)² dd        Σ l·(D + κ·D²/2) = area
    """
    growth = INWARD / layout.refinement
    packing = PACKING * layout.refinement**PACKING_POWER
    total = 0.0
    for cell, outline in zip(layout.cells, outlines(layout)):
        chains = [(chain, 0.0) for chain in outline.chains]
        chains += [(circles[-1], 1 / patch.radii[-1]) for circles, patch in zip(outline.circles, cell.patches)]
        lengths = np.concatenate([np.abs(np.diff(chain)) for chain, _ in chains])
        fanning = lengths * np.concatenate([np.full(len(chain) - 1, curvature) for chain, curvature in chains])
        area, perimeter = cell.panel().shape.area, lengths.sum()
        depth = 2 * area / (perimeter + math.sqrt(perimeter**2 + 2 * fanning.sum() * area))
        columns = (1 - fanning / growth) * depth / (lengths + growth * depth)
        columns += fanning / growth**2 * np.log1p(growth * depth / lengths)
        total += max(packing * columns.sum(), len(lengths))
        total += sum(2 * (len(circles) - 1) * (circles.shape[1] - 1) for circles in outline.circles)
    return round(total)


def _surface(geo: Any, outline: Outline) -> int:
    """Give Gmsh the cell, less its rings, with every boundary edge already chosen."""
    chains = [*outline.chains, *(circles[-1, ::-1] for circles in outline.circles)]
    following = {}
    tags = {}
    for chain in chains:
        for start, end in pairwise(chain.tolist()):
            following[start] = end
            tags[start] = geo.addPoint(start.real, start.imag, 0.0)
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
    """Let elements grow with their distance from the nearest boundary edge of their own cell.

    The cells lie on top of each other in one plane, and an Extend field acts on every surface unless it is restricted.
    An older Gmsh loses an Extend field that is restricted, so there the cells refine each other.
    """
    field = model.mesh.field
    sizes = []
    for surface in surfaces:
        extension = field.add("Extend")
        field.setNumbers(extension, "CurvesList", [tag for _, tag in model.getBoundary([(2, surface)], oriented=False)])
        for name, value in {"DistMax": FAR, "SizeMax": growth * FAR, "Power": 1}.items():
            field.setNumber(extension, name, value)
        if gmsh_version() < RESTRICTS_SINCE:
            sizes.append(extension)
            continue
        sizes.append(field.add("Restrict"))
        field.setNumber(sizes[-1], "InField", extension)
        field.setNumbers(sizes[-1], "SurfacesList", [surface])
    smallest = field.add("Min")
    field.setNumbers(smallest, "FieldsList", sizes)
    field.setAsBackgroundMesh(smallest)


def ring_triangles(circles: np.ndarray) -> np.ndarray:
    """(layer, triangle, 3). All diagonals lean one way: alternating them puts a low harmonic into the stresses."""
    a, b, c, d = circles[:-1, :-1], circles[:-1, 1:], circles[1:, 1:], circles[1:, :-1]
    return np.concatenate([np.stack([a, b, c], -1), np.stack([a, c, d], -1)], axis=1)


def _fringe(triangles: np.ndarray, patch: Patch) -> tuple[np.ndarray, float]:
    """The triangles with an edge on the last ring, and their smallest angle at that edge."""
    arms = triangles - patch.centre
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


def _join(filled: list[_FilledCell]) -> Triangulation:
    """Add the rings, and number the vertices so that neighbouring cells share those on their common side."""
    blocks = []
    welds: list[Rings] = []
    holes: list[Rings] = []
    vertices = []
    count = 0  # of triangles so far
    numbers: dict[object, int] = defaultdict(lambda: len(numbers))
    for facet, (cell, outline, outer) in enumerate(filled):
        block = [outer]
        start = count
        count += len(outer)
        for patch, circles in zip(cell.patches, outline.circles):
            fringe = start + _fringe(outer, patch)[0]
            layers = ring_triangles(circles)
            indices = count + np.arange(layers.size // 3).reshape(layers.shape[:2])
            centre = np.array([patch.centre.real, patch.centre.imag])
            rings = Rings(facet, centre, patch.radii, patch.sectors, patch.reading, indices, fringe)
            (welds if patch.is_weld else holes).append(rings)
            block.append(layers.reshape(-1, 3))
            count += indices.size
        blocks.append(np.concatenate(block))
        names = (outline.names.get(point, ("inside", facet, point)) for point in blocks[-1].ravel().tolist())
        vertices += [numbers[name] for name in names]
    cells = [each.cell for each in filled]
    triangles = np.reshape(vertices, (-1, 3))
    order = np.argsort(triangles, axis=1)
    corners = np.take_along_axis(np.concatenate(blocks), order, axis=1)
    return Triangulation(
        triangles=np.take_along_axis(triangles, order, axis=1),
        corners=np.stack([np.real(corners), np.imag(corners)], axis=-1),
        facets=np.repeat(np.arange(len(blocks)), [len(block) for block in blocks]),
        frames=np.array([cell.frame for cell in cells]).reshape(-1, 3, 3),
        sheets=np.array([cell.sheet for cell in cells]),
        rings=tuple(welds),
        holes=tuple(holes),
        origins=np.array([cell.origin for cell in cells]),
        charts={facet: cell.chart for facet, cell in enumerate(cells) if cell.chart},
    )
