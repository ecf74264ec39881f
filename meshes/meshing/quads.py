"""A conventional mesh of eight-node quadrilaterals, nuggets included, for export to other solvers."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from ..geometry.holes import Bore
from ..geometry.panels import CLOSE, TOLERANCE, Panel
from ..geometry.seats import READING, Seat
from ..geometry.stitching import misfit
from ..geometry.symmetry import Part
from .corner_sizes import notches
from .gmsh_session import gmsh_model

GROWTH = 0.3  # of element size with distance from a weld
NOTCH = 8.0  # element size at a notch, against that of our own mesh, where `size` is 1
REVERSED = {8: [0, 3, 2, 1, 7, 6, 5, 4], 6: [0, 2, 1, 5, 4, 3]}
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
    turned: frozenset[Panel] = frozenset()  # whose elements face the other way, as their neighbours do


def mesh_quads(part: Part, size: float) -> QuadMesh:
    """`size` is the element size at the nuggets, in nugget radii."""
    fits_exactly = misfit(part.geometry.sides) < TOLERANCE
    with gmsh_model(QUAD_OPTIONS | {"Geometry.ToleranceBoolean": 0 if fits_exactly else CLOSE}) as model:
        surfaces = _draw(model.occ, part)
        sources = {law: [model.occ.addPoint(*at) for at in centres] for law, centres in _sources(part, size).items()}
        model.occ.synchronize()
        usual_width = float(np.median([panel.width for panel in part.geometry.panels]))
        _set_sizes(model.mesh.field, sources, growth=2 * GROWTH * size, largest=2 * size * usual_width)
        model.mesh.generate(2)
        return _read_mesh(model.mesh, surfaces)


def _draw(occ: Any, part: Part) -> dict[int, Panel]:
    """The panels, less their holes, and cut along every rim and 1 mm circle. Returns the panel behind each surface."""
    surfaces = {}
    for sheet, of_sheet in groupby(part.panels, lambda panel: panel.sheet):
        panels = list(of_sheet)
        seats, bores = (
            [circle for circle in circles if circle.panel.sheet == sheet and part.contains(circle.centre)]
            for circles in (part.geometry.seats, part.geometry.bores)
        )
        holes = [_disc(occ, bore, bore.radius) for bore in bores]
        discs = [_disc(occ, seat, radius) for seat in seats for radius in (seat.radius, seat.radius + READING)]
        shapes = [(2, draw_panel(occ, panel)) for panel in panels] + holes + discs
        pieces, pieces_by_shape = occ.fragment(shapes, []) if len(shapes) > 1 else (shapes, [shapes])
        in_holes = {tag for of_hole in pieces_by_shape[len(panels) :][: len(holes)] for _, tag in of_hole}
        for panel, its_pieces in zip(panels, pieces_by_shape):
            surfaces |= {tag: panel for _, tag in its_pieces if tag not in in_holes}
        occ.remove([piece for piece in pieces if piece[1] not in surfaces], recursive=True)
    return surfaces


def _disc(occ: Any, circle: Seat | Bore, radius: float) -> tuple[int, int]:
    first, _, normal = circle.panel.frame
    return 2, occ.addDisk(*circle.centre, radius, radius, zAxis=normal, xAxis=first)


def _sources(part: Part, size: float) -> dict[tuple[float, float], list[np.ndarray]]:
    """The centres of the welds, holes and notches, by a radius and the element size within that radius."""
    geometry = part.geometry
    sources = defaultdict(list)
    for nugget in geometry.nuggets:
        radius = nugget.seats[0].radius
        sources[radius + READING, size * radius].append(nugget.centre)
    for bore in geometry.bores:
        sources[bore.radius, size * bore.radius].append(bore.centre)
    for notch in notches(geometry):
        sources[0.0, NOTCH * size * notch.size].append(notch.point)
    inside = {law: [at.round(6) for at in centres if part.contains(at)] for law, centres in sources.items()}
    return {law: centres for law, centres in inside.items() if centres}


def _set_sizes(field: Any, sources: dict[tuple[float, float], list[int]], growth: float, largest: float) -> None:
    """Sizes grow from the nearest source of each kind, which Gmsh finds at once among hundreds. The smallest counts."""
    laws = [str(largest)]
    for (radius, least), points in sources.items():
        distance = field.add("Distance")
        field.setNumbers(distance, "PointsList", points)
        laws.append(f"{least} + {growth} * Max(0, F{distance} - {radius})")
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
            blocks.append((panel, elements if forward else elements[:, REVERSED[elements.shape[1]]]))
    node_tags = np.unique(np.concatenate([elements.ravel() for _, elements in blocks]))
    return QuadMesh(points[node_tags], [(panel, np.searchsorted(node_tags, elements)) for panel, elements in blocks])


def draw_panel(occ: Any, panel: Panel) -> int:
    wires = []
    for loop in (panel.loops[0], *(cutout[::-1] for cutout in panel.loops[1:])):  # Gmsh wants them all one way round
        corners = [occ.addPoint(*corner) for corner in panel.in_space(loop)]
        wires.append(occ.addCurveLoop([occ.addLine(corners[k - 1], corners[k]) for k in range(len(corners))]))
    return occ.addPlaneSurface(wires)
