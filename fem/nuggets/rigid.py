"""A rigid nugget in the shell: its rims move as one body, and its stresses are those on the circles round it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from ...meshes.caches import kept
from ...meshes.geometry.building import Geometry
from ...meshes.geometry.rigid_motion import rigid_motion
from ...meshes.geometry.seats import Seat
from ...meshes.geometry.symmetry import Part
from ...meshes.meshing.triangulation import Rings
from ..shell.matrices import Stiffness
from ..shell.nodes import Shell
from ..shell.rings import circles, resultants
from ..shell.statics import Body, Core, Displacements
from .welds import SolvedSheet, SolvedWeld


@dataclass(eq=False)
class RigidNuggets:
    part: Part
    order: int  # of the shell's elements
    holes: Sequence[float] = ()

    def join(self, shell: Shell, seats: list[Seat], points: np.ndarray) -> tuple[list[Body], list[Core]]:
        geometry = self.part.geometry
        rims = defaultdict(list)
        for seat, rim in zip(seats, circles(shell).innermost):
            rims[seat.weld].append(rim)
        unloaded = np.zeros((len(geometry.joint.cases), 6))
        centres = {weld: geometry.nuggets[weld].centre for weld in rims}
        return [Body(np.concatenate(rims[w]), c, self.part.restraint(c), unloaded) for w, c in centres.items()], []

    def results(
        self, stiffness: Stiffness, seats: list[Seat], points: np.ndarray, moved: Displacements, loads: np.ndarray
    ) -> list[SolvedWeld]:
        shell = stiffness.shell
        rings = circles(shell)
        cases = len(moved.nodes)
        forces = rings.forces(stiffness, moved.nodes).reshape(-1, cases)
        forces -= (loads[:, rings.nodes] * (rings.circle == 0)[:, None]).reshape(cases, -1).T
        unfolding = _unfolding(self.part, shell, seats, points, self.order)
        on_circles = unfolding.forces @ forces, unfolding.motions @ moved.nodes[:, rings.nodes].reshape(cases, -1).T
        return _welds(self.part.geometry, shell, unfolding, *on_circles)


@dataclass(frozen=True, eq=False)
class _Unfolding:
    """From the solved part's circles to whole circles round every seat of the joint, in each weld's frame.

    The rows run over (seat, circle, node, 6). On a mirror, forces add and motions are shared.
    """

    patches: list[int]  # as `rings_by_seat`
    forces: sparse.csr_array
    motions: sparse.csr_array
    order: int


_unfoldings: "WeakKeyDictionary[Shell, tuple[object, _Unfolding]]" = WeakKeyDictionary()


def _unfolding(part: Part, shell: Shell, seats: list[Seat], points: np.ndarray, order: int) -> _Unfolding:
    """It is kept with the shell, since it is the same for all that share its template."""
    twins = twins_of(part, seats)
    frames = np.array([part.geometry.nuggets[seat.weld].frame for seat in part.geometry.seats])
    key = [(mirror.axis, mirror.parity) for mirror in part.mirrors], np.array(twins).tobytes(), frames.tobytes()
    if shell.template not in _unfoldings or _unfoldings[shell.template][0] != key:
        _unfoldings[shell.template] = key, _unfold(part, shell, points, twins, frames, order)
    return _unfoldings[shell.template][1]


def twins_of(part: Part, seats: list[Seat]) -> list[np.ndarray]:
    """For each image of the part, the seat of the whole joint that each of the solved `seats` falls on."""
    centres = np.array([seat.centre for seat in part.geometry.seats])
    solved = np.array([seat.centre for seat in seats])
    return [
        np.abs(centres - (solved * flip + shift)[:, None]).sum(axis=2).argmin(axis=1)
        for flip, shift, _ in part.images()
    ]


def rings_by_seat(twins: list[np.ndarray]) -> list[int]:
    """For each seat of the whole joint, the set of rings that lies round it or round its mirror image."""
    numbers = {twin: number for of_image in twins[::-1] for number, twin in enumerate(of_image.tolist())}
    return [numbers[seat] for seat in range(len(numbers))]


def _unfold(
    part: Part, shell: Shell, points: np.ndarray, twins: list[np.ndarray], frames: np.ndarray, order: int
) -> _Unfolding:
    rings = circles(shell)
    numbers = rings_by_seat(twins)
    patches = [shell.mesh.rings[number] for number in numbers]
    starts = np.cumsum([0] + [len(patch.radii) * patch.sectors * order for patch in patches])
    targets, sources, blocks = [], [], []
    for (flip, shift, signs), of_image in zip(part.images(), twins):
        for twin, span in zip(of_image, rings.spans):
            x, y = frames[twin, :2] @ (points[rings.nodes[span]] * flip + shift - part.geometry.seats[twin].centre).T
            count = patches[twin].sectors * order
            step = np.rint(np.arctan2(y, x) / (2 * np.pi) * count).astype(int) % count
            targets.append(starts[twin] + rings.circle[span] * count + step)
            sources.append(np.arange(span.start, span.stop))
            blocks.append(np.broadcast_to(np.kron(np.eye(2), frames[twin]) * signs, (len(step), 6, 6)))
    target, source, block = map(np.concatenate, (targets, sources, blocks))
    copies = np.bincount(target, minlength=starts[-1])
    if not copies.all():
        raise ArithmeticError("the mesh has a gap in a circle round a weld")
    k, i, j = np.nonzero(block)
    places, shape = (6 * target[k] + i, 6 * source[k] + j), (6 * starts[-1], 6 * len(rings.nodes))
    forces, motions = (sparse.csr_array((block[k, i, j] / share, places), shape) for share in (1, copies[target[k]]))
    return _Unfolding(numbers, forces, motions, order)


def _welds(
    geometry: Geometry, shell: Shell, unfolding: _Unfolding, forces: np.ndarray, motions: np.ndarray
) -> list[SolvedWeld]:
    """`forces` and `motions` are (row of the unfolding, case)."""
    patches = (shell.mesh.rings[number] for number in unfolding.patches)
    welds = []
    start = 0
    for weld, nugget in zip(geometry.joint.welds, geometry.nuggets):
        results = []
        rotation = np.zeros(0)
        for seat, patch in zip(nugget.seats, patches):
            shape = -1, len(patch.radii), patch.sectors * unfolding.order, 6
            rows = slice(start, start + math.prod(shape[1:]))
            start = rows.stop
            on_rings, of_rings = forces[rows].T.reshape(shape), motions[rows].T.reshape(shape)
            sheet = geometry.joint.sheets[seat.panel.sheet]
            section = sheet.material.modulus, sheet.material.poisson, sheet.thickness
            rotation = of_rings[:, 0, 0, 3:]  # any node of a rim turns with the nugget
            if nugget.is_square(seat):
                total = on_rings[:, 0].reshape(len(on_rings), -1) @ _to_centre(shape[2], seat.radius)
            else:
                total, on_rings, of_rings = _along_the_sheet(seat, nugget.frame, patch, on_rings, of_rings)
            membrane, bending = resultants(on_rings, of_rings, np.array(patch.radii), patch.sectors, section)
            found = {"force": total[:, :3], "moment": total[:, 3:], "membrane": membrane, "bending": bending}
            results.append(SolvedSheet(sheet, seat, patch.radii, patch.reading, **found))
        welds.append(SolvedWeld(weld, nugget, rotation, tuple(results)))
    return welds


def _along_the_sheet(
    seat: Seat, frame: np.ndarray, patch: Rings, forces: np.ndarray, motions: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For a seat that is curved or tilted: the nugget's load on it, and what its circles would have if it were flat.

    `forces` and `motions` are (case, circle, node, 6) in the weld's `frame`. Each node's are turned as the sheet's
    normal there must turn to become the axis. The nugget's own motion is taken out first, since it strains nothing.
    """
    phi = np.linspace(0, 2 * np.pi, forces.shape[2], endpoint=False)
    along_x, along_y = frame[:2] @ (seat.frame[0] + 1j * seat.frame[1])
    directions = along_x / abs(along_x) * np.exp(1j * np.sign((along_y / along_x).imag) * phi)
    feet = seat.foot + np.outer(patch.radii, directions)
    arms = (seat.panel.in_space(feet) - seat.centre) @ frame.T
    following = rigid_motion(arms.reshape(-1, 3)).reshape(*feet.shape, 6, 6)
    total = np.einsum("nij,cni->cj", following[0], forces[:, 0])
    of_nugget = np.linalg.solve(following[0, 0], motions[:, 0, 0].T)
    strained = motions - np.moveaxis(following @ of_nugget, -1, 0)

    normals = seat.panel.frame_at(feet)[..., 2, :] @ frame.T
    normals *= np.sign(normals[0, 0, 2])
    halfway = normals + np.array([0.0, 0.0, 1.0])
    turns = np.eye(3) - halfway[..., :, None] * halfway[..., None, :] / halfway[..., 2, None, None]
    turns[..., 2, :] = normals  # the mirror in the plane between the two, with its normal turned back
    flat = [
        (turns[:, :, None] @ each.reshape(*each.shape[:3], 2, 3, 1)).reshape(each.shape) for each in (forces, strained)
    ]
    return total, flat[0], flat[1]


@kept(16)
def _to_centre(count: int, radius: float) -> np.ndarray:
    """From the forces on nodes at equal steps round a circle, to the force and the moment about its centre."""
    phi = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return rigid_motion(radius * np.column_stack([np.cos(phi), np.sin(phi), 0 * phi])).reshape(-1, 6)
