"""A conventional mesh of eight-node quadrilaterals, nuggets included, for export to other solvers."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .gmsh_session import gmsh_model
from .nuggets import READING
from .panels import Panel
from .symmetry import Part

GROWTH = 0.3  # of element size with distance from a weld
_REVERSED = {8: [0, 3, 2, 1, 7, 6, 5, 4], 6: [0, 2, 1, 5, 4, 3]}
QUAD_OPTIONS: dict[str, float] = {
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 2,
    "Mesh.SecondOrderIncomplete": 1,
    "Mesh.RecombineAll": 1,
    "Mesh.RecombinationAlgorithm": 1,
    "Mesh.MeshSizeFromPoints": 0,
    "Geometry.OCCParallel": 0,
}


@dataclass(frozen=True, eq=False)
class QuadMesh:
    """Each block has elements of 8 (or, rarely, 6) nodes, corners first, that face along their panel's normal."""

    points: np.ndarray
    blocks: list[tuple[Panel, np.ndarray]]


def mesh_quads(part: Part, size: float) -> QuadMesh:
    """`size` is the element size at the nuggets, in nugget radii."""
    with gmsh_model(QUAD_OPTIONS) as model:
        surfaces = _draw(model.occ, part)
        model.occ.synchronize()
        _set_sizes(model.mesh.field, _size_laws(part, size))
        model.mesh.generate(2)
        return _read_mesh(model.mesh, surfaces)


def _draw(occ: Any, part: Part) -> dict[int, Panel]:
    """The panels, cut along every rim and 1 mm circle. Returns the panel behind each of Gmsh's surfaces."""
    surfaces = {}
    for grid in part.grids:
        panels = list(grid.panels())
        flats = [(2, _rectangle(occ, panel)) for panel in panels]
        discs = [
            (2, occ.addDisk(*seat.centre, r, r, zAxis=seat.panel.frame[2], xAxis=seat.panel.frame[0]))
            for seat in part.geometry.seats
            if seat.panel.sheet == grid.sheet and part.contains(seat.centre)
            for r in (seat.radius, seat.radius + READING)
        ]
        pieces, pieces_by_shape = occ.fragment(flats, discs) if len(flats + discs) > 1 else (flats, [flats])
        surfaces |= {tag: panel for panel, its_pieces in zip(panels, pieces_by_shape) for _, tag in its_pieces}
        occ.remove([piece for piece in pieces if piece[1] not in surfaces], recursive=True)
    return surfaces


def _size_laws(part: Part, size: float) -> list[str]:
    """Element sizes as Gmsh formulas: one that grows from each weld's 1 mm circle, and a cap from the panels' width."""
    laws = []
    for nugget in part.geometry.nuggets:
        if part.contains(nugget.centre):
            x, y, z = nugget.centre.round(6)
            radius = nugget.seats[0].radius
            distance = f"Sqrt((x-({x}))^2 + (y-({y}))^2 + (z-({z}))^2)"
            laws.append(f"{size * radius} + {GROWTH * size * 2} * Max(0, {distance} - {radius + READING})")
    usual_width = float(np.median([min(panel.size) for panel in part.geometry.panels]))
    return [*laws, str(2 * size * usual_width)]


def _set_sizes(field: Any, laws: list[str]) -> None:
    """At each point, the smallest size that any law gives."""
    tags = [field.add("MathEval") for _ in laws]
    for tag, law in zip(tags, laws):
        field.setString(tag, "F", law)
    smallest = field.add("Min")
    field.setNumbers(smallest, "FieldsList", tags)
    field.setAsBackgroundMesh(smallest)


def _read_mesh(mesh: Any, surfaces: dict[int, Panel]) -> QuadMesh:
    """Gmsh's elements, turned to face along their panels' normals, with their nodes numbered from zero."""
    tags, coordinates, _ = mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    blocks = []
    for tag, panel in surfaces.items():
        for _, numbers, nodes in zip(*mesh.getElements(2, tag)):
            elements = nodes.astype(int).reshape(len(numbers), -1)
            a, b, c = points[elements[0, :3]]
            forward = np.cross(b - a, c - a) @ panel.frame[2] > 0
            blocks.append((panel, elements if forward else elements[:, _REVERSED[elements.shape[1]]]))
    node_tags = np.unique(np.concatenate([elements.ravel() for _, elements in blocks]))
    return QuadMesh(points[node_tags], [(panel, np.searchsorted(node_tags, elements)) for panel, elements in blocks])


def _rectangle(occ: Any, panel: Panel) -> int:
    corners = [occ.addPoint(*corner) for corner in panel.corners]
    return occ.addPlaneSurface([occ.addCurveLoop([occ.addLine(corners[k - 1], corners[k]) for k in range(4)])])
