"""Solve a joint for a unit level of each load case."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..meshes.errors import InputError
from ..meshes.geometry import Geometry
from ..meshes.layout import lay_out
from ..meshes.mesher import triangulate
from ..meshes.nuggets import Seat
from ..meshes.symmetry import Part, reduce
from ..meshes.triangulation import Rings
from .cholesky import one_thread
from .rings import Circles, circles, resultants
from .shell import ORDER, Shell, discretise, stiffness_parts
from .statics import Body, Displacements, solve_statics
from .welds import SheetResult, WeldResult

MOST_UNKNOWNS = 2_000_000


@dataclass(frozen=True, eq=False)
class Solution:
    """Every array starts with the load case. `welds` covers the whole joint; the rest, the part that was solved."""

    part: Part
    shell: Shell
    points: np.ndarray
    displacements: Displacements
    grip_motions: np.ndarray  # (case, grip, 6)
    welds: tuple[WeldResult, ...]

    @property
    def geometry(self) -> Geometry:
        return self.part.geometry


@dataclass(frozen=True, eq=False)
class _Arcs:
    """What one mirror image of the solved part gives to the circles round one seat."""

    patch: Rings
    circle: np.ndarray  # (node,)
    step: np.ndarray  # (node,): its place round that circle, from x'
    state: np.ndarray  # ([force, motion], case, node, 6) in the weld's frame


def solve(
    geometry: Geometry,
    refinement: float = 1.0,
    symmetry: bool = True,
    order: int = ORDER,
    stage: Callable[[str], None] = lambda name: None,
) -> Solution:
    """`refinement` divides every element size. `stage` is told as each of four stages begins."""
    stage("meshing")
    sheets = geometry.joint.sheets
    part = reduce(geometry, symmetry)
    layout, panels, seats = lay_out(part, refinement)
    mesh = triangulate(layout)
    size = 3 * order**2 * len(mesh.triangles)  # a triangle adds about order²/2 nodes, of six motions each
    if size > MOST_UNKNOWNS:
        raise InputError(f"the mesh has about {size:,} unknowns; allowed: up to {MOST_UNKNOWNS:,}")
    with one_thread():
        stage("assembling")
        shell = discretise(mesh, tuple(sheet.material.poisson for sheet in sheets), order)
        points = shell.points(np.array([panel.origin for panel in panels]))
        modulus, thickness = np.array([(sheet.material.modulus, sheet.thickness) for sheet in sheets]).T
        rings = circles(shell)
        grips = _grips(part, shell, points)
        bodies = grips + _nuggets(part, seats, rings)
        loads = np.zeros((len(geometry.joint.cases), len(points), 6))
        stiffness_parts(shell)  # fills the cache, so that this work counts as assembling
        stage("solving")
        moved = solve_statics(shell, points, modulus, thickness, part.restraint(points), loads, bodies)
        stage("recovering stresses")
        forces = rings.forces.at(modulus, thickness) @ moved.nodes.reshape(len(loads), -1).T
        state = np.stack([forces.T.reshape(len(loads), -1, 6), moved.nodes[:, rings.nodes]])
        welds = _welds(part, shell, seats, rings, points, state, order)
        return Solution(part, shell, points, moved, moved.bodies[:, : len(grips)], welds)


def _nuggets(part: Part, seats: list[Seat], rings: Circles) -> list[Body]:
    rims = defaultdict(list)
    for seat, span in zip(seats, rings.spans):
        rims[seat.weld].append(rings.nodes[span][rings.circle[span] == 0])
    unloaded = np.zeros((len(part.geometry.joint.cases), 6))
    centres = {weld: part.geometry.nuggets[weld].centre for weld in rims}
    return [Body(np.concatenate(rims[w]), c, part.restraint(c), unloaded) for w, c in centres.items()]


def _grips(part: Part, shell: Shell, points: np.ndarray) -> list[Body]:
    bodies = []
    sheets = shell.sheets
    for grip in part.geometry.grips:
        if part.contains(grip.centre):
            nodes = np.flatnonzero(grip.holds(sheets, points))
            fixed = grip.fixed | part.restraint(grip.centre)
            bodies.append(Body(nodes, grip.centre, fixed, grip.loads * part.share(grip.centre)))
    return bodies


def _welds(
    part: Part, shell: Shell, seats: list[Seat], rings: Circles, points: np.ndarray, state: np.ndarray, order: int
) -> tuple[WeldResult, ...]:
    """Unfold `state` ([force, motion], case, circle node, 6) onto whole circles round every weld of the joint."""
    geometry = part.geometry
    arcs = _mirrored_arcs(part, shell, seats, rings, points, state, order)
    welds = []
    for weld, nugget in zip(geometry.joint.welds, geometry.nuggets):
        results = []
        rotation = np.zeros(0)
        for seat in nugget.seats:
            patch = arcs[seat][0].patch
            forces, motions = _whole_circles(arcs[seat], order)
            sheet = geometry.joint.sheets[seat.panel.sheet]
            section = sheet.material.modulus, sheet.material.poisson, sheet.thickness
            membrane, bending = resultants(forces, motions, np.array(patch.radii), patch.sectors, section)
            force, moment = _total(forces[:, 0], seat.radius)
            results.append(SheetResult(sheet, seat, patch.radii, patch.reading, force, moment, membrane, bending))
            rotation = motions[:, 0, 0, 3:]  # any node of a rim turns with the nugget
        welds.append(WeldResult(weld, nugget, rotation, tuple(results)))
    return tuple(welds)


def _mirrored_arcs(
    part: Part, shell: Shell, seats: list[Seat], rings: Circles, points: np.ndarray, state: np.ndarray, order: int
) -> dict[Seat, list[_Arcs]]:
    """For every seat of the whole joint, the images of the solved `seats` that fall on it."""
    all_seats = part.geometry.seats
    centres = np.array([seat.centre for seat in all_seats])
    arcs = defaultdict(list)
    for flip, shift, signs in part.images():
        for seat, span, patch in zip(seats, rings.spans, shell.mesh.rings):
            twin = all_seats[np.abs(centres - (seat.centre * flip + shift)).sum(axis=1).argmin()]
            frame = part.geometry.nuggets[twin.weld].frame
            x, y = frame[:2] @ (points[rings.nodes[span]] * flip + shift - twin.centre).T
            count = patch.sectors * order
            step = np.rint(np.arctan2(y, x) / (2 * np.pi) * count).astype(int) % count
            values = (state[:, :, span] * signs).reshape(-1, 3) @ frame.T
            arcs[twin].append(_Arcs(patch, rings.circle[span], step, values.reshape(*state.shape[:2], -1, 6)))
    return arcs


def _whole_circles(images: list[_Arcs], order: int) -> tuple[np.ndarray, np.ndarray]:
    """Forces and motions, each (case, circle, node, 6). On a mirror, forces add and motions are shared."""
    patch = images[0].patch
    whole = np.zeros((*images[0].state.shape[:2], len(patch.radii), patch.sectors * order, 6))
    copies = np.zeros((*whole.shape[2:4], 1))
    for arcs in images:
        whole[:, :, arcs.circle, arcs.step] += arcs.state
        copies[arcs.circle, arcs.step] += 1
    return whole[0], whole[1] / copies


def _total(rim: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray]:
    """The force and the moment about the centre, of nodal forces (case, node, 6) at equal steps round a circle."""
    phi = np.linspace(0, 2 * np.pi, rim.shape[1], endpoint=False)
    by_x, by_y = radius * np.cos(phi) @ rim, radius * np.sin(phi) @ rim
    total = rim.sum(axis=1)
    return total[:, :3], total[:, 3:] + np.stack([by_y[:, 2], -by_x[:, 2], by_x[:, 1] - by_y[:, 0]], axis=1)
