"""A rigid nugget in the shell: its rims move as one body, and its stresses are those on the circles round it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..meshes.nuggets import Seat
from ..meshes.symmetry import Part
from ..meshes.triangulation import Rings
from .rings import Circles, circles, resultants
from .shell import Shell
from .statics import Body, Core, Displacements
from .welds import SheetResult, WeldResult


@dataclass(frozen=True, eq=False)
class RigidNuggets:
    part: Part
    order: int  # of the shell's elements
    holes = ()  # the shell runs up to each rim

    def join(self, shell: Shell, seats: list[Seat], points: np.ndarray) -> tuple[list[Body], list[Core]]:
        """What holds the sheets together at the welds."""
        geometry = self.part.geometry
        rims = defaultdict(list)
        for seat, rim in zip(seats, circles(shell).innermost):
            rims[seat.weld].append(rim)
        unloaded = np.zeros((len(geometry.joint.cases), 6))
        centres = {weld: geometry.nuggets[weld].centre for weld in rims}
        return [Body(np.concatenate(rims[w]), c, self.part.restraint(c), unloaded) for w, c in centres.items()], []

    def results(
        self, shell: Shell, seats: list[Seat], points: np.ndarray, moved: Displacements
    ) -> tuple[WeldResult, ...]:
        """For every weld of the whole joint."""
        rings = circles(shell)
        modulus, thickness = np.array([(s.material.modulus, s.thickness) for s in self.part.geometry.joint.sheets]).T
        cases = len(moved.nodes)
        forces = rings.forces.at(modulus, thickness) @ moved.nodes.reshape(cases, -1).T
        state = np.stack([forces.T.reshape(cases, -1, 6), moved.nodes[:, rings.nodes]])
        return _welds(self.part, shell, seats, rings, points, state, self.order)


@dataclass(frozen=True, eq=False)
class _Arcs:
    """What one mirror image of the solved part gives to the circles round one seat."""

    patch: Rings
    circle: np.ndarray  # (node,)
    step: np.ndarray  # (node,): its place round that circle, from x'
    state: np.ndarray  # ([force, motion], case, node, 6) in the weld's frame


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
