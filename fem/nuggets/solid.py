"""A solid nugget in the shell: a hole round each weld, whose edge moves by the harmonics of the solid inside it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
from scipy.linalg import block_diag

from ...meshes.caches import kept
from ...meshes.errors import InputError
from ...meshes.geometry.building import Geometry
from ...meshes.geometry.rigid_motion import rigid_motion
from ...meshes.geometry.seats import READING, Seat
from ...meshes.geometry.symmetry import Part
from ..shell.matrices import Stiffness
from ..shell.nodes import Shell
from ..shell.rings import ANGLES, circles
from ..shell.statics import Body, Core, Displacements
from . import solid_fields
from .revolved import MOTIONS, Revolved, revolve
from .section import Layer, Section
from .welds import SolidNugget, SolvedSheet, SolvedWeld

# The solid reaches this far past the 1 mm circle, in thicknesses of the thickest sheet, where there is room.
WANTED_REACH = 1.0
ENOUGH_REACH = 0.6  # for the stress at 1 mm to be within 1 %
LEAST_REACH = 0.3  # likewise, within 3 %
LEAST_MARGIN = 0.5  # mm past the 1 mm circle, so that thin sheets have room for an element
ROOM_SHARE = 0.7  # of the room past the 1 mm circle, that the solid may take
RADIUS_STEP = 0.05  # mm, so that welds with nearly the same room share one solid
TOUCHING = 0.01  # gap, over the thinner sheet, that counts as none
TIE = 1e-3  # within which the lower of two sheets counts as the steeper
_SINES = [1, 4, 5]  # among a sheet's u_r, u_θ, w, β_r, β_θ and its spin θ_z, those that go as sin nθ


def _layers(geometry: Geometry, weld: int) -> tuple[Layer, ...]:
    seats = geometry.nuggets[weld].seats
    sheets = [geometry.joint.sheets[seat.panel.sheet] for seat in seats]
    layers = [Layer(sheet.thickness, sheet.material.modulus, sheet.material.poisson) for sheet in sheets]
    stack = layers[:1]
    for (low, high), (lower, upper) in zip(pairwise(seats), pairwise(layers)):
        gap = round(math.dist(low.centre, high.centre) - (lower.thickness + upper.thickness) / 2, 6)
        if gap > TOUCHING * min(lower.thickness, upper.thickness):
            modulus, poisson = (lower.modulus + upper.modulus) / 2, (lower.poisson + upper.poisson) / 2
            stack.append(Layer(gap, modulus, poisson, is_sheet=False))
        stack.append(upper)
    return tuple(stack)


def _radius(geometry: Geometry, weld: int) -> float:
    seats = geometry.nuggets[weld].seats
    thickest = max(geometry.joint.sheets[seat.panel.sheet].thickness for seat in seats)
    circle = seats[0].radius + READING
    room = min(geometry.rooms[seat] for seat in seats) - circle
    margin = min(
        max(WANTED_REACH * thickest, LEAST_MARGIN), RADIUS_STEP * math.floor(ROOM_SHARE * room / RADIUS_STEP + 1e-9)
    )
    if margin < LEAST_REACH * thickest:
        needed = (LEAST_REACH * thickest + RADIUS_STEP) / ROOM_SHARE
        raise InputError(
            f"weld {geometry.joint.welds[weld].name!r} has too little room for a solid nugget: its 1 mm circle is "
            f"{room:.2g} mm from an edge, a fold, a grip or half way to the next weld's; allowed: {needed:.2g} mm or "
            "more, or nugget rigid"
        )
    return round(circle + margin, 9)


def reach(section: Section) -> float:
    """How far the solid goes past the 1 mm circle, in thicknesses of its thickest sheet."""
    return (section.radius - section.nugget - READING) / max(layer.thickness for layer in section.layers)


# An amplitude of one sheet's edge is (wave, motion). Wave 0 is n = 0; waves 2n − 1 and 2n are the real and the
# imaginary part of harmonic n.


def _edge_modes(harmonics: int, angles: np.ndarray) -> np.ndarray:
    """(node, its six motions in the weld's frame, amplitude), for nodes at `angles` in radians."""
    waves = np.ones((len(angles), 2 * harmonics + 1, 1), complex)
    turning = np.exp(1j * np.outer(angles, np.arange(1, harmonics + 1)))
    waves[:, 1::2, 0], waves[:, 2::2, 0] = turning, 1j * turning
    phases = np.ones((2 * harmonics + 1, 6), complex)
    phases[1:, _SINES] = -1j
    polar = np.real(waves * phases)  # (node, wave, motion)

    cos, sin = np.cos(angles), np.sin(angles)
    to_frame = np.zeros((len(angles), 6, 6))
    to_frame[:, 0, 0], to_frame[:, 0, 1], to_frame[:, 1, 0], to_frame[:, 1, 1] = cos, -sin, sin, cos
    to_frame[:, 3, 3], to_frame[:, 3, 4], to_frame[:, 4, 3], to_frame[:, 4, 4] = -sin, -cos, cos, -sin  # β = (θy, −θx)
    to_frame[:, 2, 2] = to_frame[:, 5, 5] = 1.0
    return (to_frame[:, :, None, :] * polar[:, None]).reshape(len(angles), 6, -1)


@kept(8)
def _fitter(harmonics: int) -> tuple[np.ndarray, np.ndarray]:
    """Angles round a whole edge, and the matrix from the motions there to the amplitudes."""
    angles = np.linspace(0, 2 * np.pi, 2 * harmonics + 4, endpoint=False)
    return angles, np.linalg.pinv(_edge_modes(harmonics, angles).reshape(6 * len(angles), -1))


@kept(32)
def _stiffness(solid: Revolved) -> np.ndarray:
    """On the amplitudes (sheet, wave, motion). The spin has none: the shell ties it to its own stretching."""
    count, waves = len(solid.sheets), 2 * solid.section.harmonics + 1
    matrix = np.zeros((count, waves, 6, count, waves, 6))
    for wave in range(waves):
        circuit = math.pi if wave else 2 * math.pi
        harmonic = solid.stiffness[(wave + 1) // 2].reshape(count, MOTIONS, count, MOTIONS)
        matrix[:, wave, :MOTIONS, :, wave, :MOTIONS] = circuit * harmonic
    return matrix.reshape(count * waves * 6, -1)


@kept(32)
def _reflection(harmonics: int, count: int, flip: tuple[float, ...], sign: float) -> np.ndarray:
    """What a mirror image does to a weld's amplitudes. `flip` is its effect on the weld's three axes."""
    angles, fit = _fitter(harmonics)
    mirrored_angles = np.arctan2(flip[1] * np.sin(angles), flip[0] * np.cos(angles))
    motions = sign * np.concatenate([flip, np.prod(flip) * np.array(flip)])
    of_a_sheet = fit @ (_edge_modes(harmonics, mirrored_angles) * motions[:, None]).reshape(fit.shape[1], -1)
    order = np.eye(count) if flip[2] > 0 else np.flipud(np.eye(count))  # of the sheets along the axis
    return np.kron(order, of_a_sheet.round())


def _symmetric_amplitudes(part: Part, weld: int, section: Section) -> np.ndarray:
    """(amplitude, unknown): the combinations that every mirror through the weld leaves as they are."""
    nugget = part.geometry.nuggets[weld]
    projection = np.eye(len(nugget.seats) * (2 * section.harmonics + 1) * 6)
    for mirror in part.mirrors:
        if mirror.holds(nugget.centre):
            flip = np.rint(1 - 2 * nugget.frame[:, mirror.axis] ** 2)
            projection += _reflection(section.harmonics, len(nugget.seats), tuple(flip), mirror.parity) @ projection
    leading = np.argmax(projection != 0, axis=0)
    return np.sign(projection[:, (leading == np.arange(len(projection))) & projection.any(axis=0)])


@dataclass(frozen=True, eq=False)
class _SolidWeld:
    """A weld of the part that is solved."""

    index: int
    solid: Revolved
    amplitudes: np.ndarray  # (amplitude, unknown)
    core: Core


class SolidNuggets:
    def __init__(self, part: Part, refinement: float) -> None:
        """Raises `InputError` for a weld that has too little room."""
        self.part = part
        self.sections = [
            Section(_layers(part.geometry, index), weld.diameter / 2, _radius(part.geometry, index), refinement)
            for index, weld in enumerate(part.geometry.joint.welds)
        ]
        self.holes: Sequence[float] = [section.radius for section in self.sections]
        self._welds: list[_SolidWeld] = []

    def join(self, shell: Shell, seats: list[Seat], points: np.ndarray) -> tuple[list[Body], list[Core]]:
        edges: dict[int, dict[int, np.ndarray]] = defaultdict(dict)
        for seat, edge in zip(seats, circles(shell).innermost):
            edges[seat.weld][seat.panel.sheet] = edge
        self._welds = [_solid_weld(self.part, k, self.sections[k], edges[k], points) for k in edges]
        return [], [weld.core for weld in self._welds]

    def results(
        self, stiffness: Stiffness, seats: list[Seat], points: np.ndarray, moved: Displacements, loads: np.ndarray
    ) -> list[SolvedWeld]:
        return _weld_results(self.part, self._welds, moved.cores)


def _solid_weld(
    part: Part, index: int, section: Section, edges: dict[int, np.ndarray], points: np.ndarray
) -> _SolidWeld:
    """`edges` has the nodes round the hole in each sheet of the part, by the sheet's index."""
    nugget = part.geometry.nuggets[index]
    solid = revolve(section)
    amplitudes = _symmetric_amplitudes(part, index, section)
    to_global = block_diag(nugget.frame.T, nugget.frame.T)
    heights = np.array([block.middle for block in solid.sheets])
    centres = nugget.centre + np.outer(heights - heights[[0, -1]].mean(), nugget.frame[2])
    nodes, modes = [], []
    for seat, centre, of_sheet in zip(nugget.seats, centres, np.split(amplitudes, len(nugget.seats))):
        if seat.panel.sheet in edges:
            nodes.append(edges[seat.panel.sheet])
            x, y = nugget.frame[:2] @ (points[nodes[-1]] - seat.centre).T
            # The solid is flat. Rigid arms reach from its edge to a sheet that is curved, tilted or a little off.
            on_solid = centre + (section.radius / np.hypot(x, y))[:, None] * (np.c_[x, y] @ nugget.frame[:2])
            arms = rigid_motion(points[nodes[-1]] - on_solid)
            modes.append(arms @ to_global @ _edge_modes(section.harmonics, np.arctan2(y, x)) @ of_sheet)
    stiffness = part.share(nugget.centre) * amplitudes.T @ _stiffness(solid) @ amplitudes
    core = Core(np.concatenate(nodes), nugget.centre, part.restraint(nugget.centre), np.concatenate(modes), stiffness)
    return _SolidWeld(index, solid, amplitudes, core)


def _weld_results(part: Part, solved: Sequence[_SolidWeld], unknowns: Sequence[np.ndarray]) -> list[SolvedWeld]:
    """For every weld of the whole joint. `unknowns` (case, unknown) belong to the `solved` ones."""
    nuggets = part.geometry.nuggets
    centres = np.array([nugget.centre for nugget in nuggets])
    results: dict[int, SolvedWeld] = {}
    for (flip, shift, signs), (weld, values) in product(part.images(), zip(solved, unknowns)):
        own = nuggets[weld.index]
        twin = int(np.abs(centres - (own.centre * flip + shift)).sum(axis=1).argmin())
        if twin in results:
            continue
        in_frame = np.rint(np.diag(nuggets[twin].frame * flip @ own.frame.T))
        section = weld.solid.section
        reflection = _reflection(section.harmonics, len(own.seats), tuple(in_frame), signs[0] * flip[0])
        solid = weld.solid
        if in_frame[2] < 0:  # its sheets rise the other way
            solid = revolve(replace(section, layers=section.layers[::-1]))
        results[twin] = _weld_result(part.geometry, twin, solid, values @ (reflection @ weld.amplitudes).T)
    return [results[index] for index in range(len(nuggets))]


def _weld_result(geometry: Geometry, index: int, solid: Revolved, amplitudes: np.ndarray) -> SolvedWeld:
    """From `amplitudes` (case, amplitude)."""
    nugget, section = geometry.nuggets[index], solid.section
    state = _state(amplitudes.reshape(len(amplitudes), len(nugget.seats), -1, 6))
    readings = solid_fields.readings(solid)
    membrane = solid_fields.at_angles(readings.membrane, state, ANGLES, [2])
    bending = solid_fields.at_angles(readings.bending, state, ANGLES, [2])
    on_edges = -(amplitudes @ _stiffness(solid)).reshape(len(amplitudes), len(nugget.seats), -1)
    loads = on_edges @ _rigid_amplitudes(section)  # the work on each rigid motion is the force or the moment
    radii = section.nugget, section.nugget + READING
    sheets = []
    for k, seat in enumerate(nugget.seats):
        found = {
            "force": loads[:, k, :3],
            "moment": loads[:, k, 3:],
            "membrane": membrane[:, k],
            "bending": bending[:, k],
        }
        sheets.append(SolvedSheet(geometry.joint.sheets[seat.panel.sheet], seat, radii, reading=1, **found))
    intensity = None if readings.intensity is None else solid_fields.at_angles(readings.intensity, state, ANGLES, [2])
    rotation = _rotation(state, readings.rim_deflection, section)
    return SolvedWeld(
        geometry.joint.welds[index], nugget, rotation, tuple(sheets), SolidNugget(solid, state, intensity)
    )


def _state(amplitudes: np.ndarray) -> np.ndarray:
    """From (case, sheet, wave, six motions) to complex (case, harmonic, the five motions of each sheet)."""
    waves = amplitudes[..., :MOTIONS].swapaxes(1, 2).reshape(len(amplitudes), amplitudes.shape[2], -1)
    return np.concatenate([waves[:, :1], waves[:, 1::2] + 1j * waves[:, 2::2]], axis=1)


@kept(32)
def _rigid_amplitudes(section: Section) -> np.ndarray:
    """(amplitude, rigid motion) of one sheet's edge, about its own centre."""
    angles, fit = _fitter(section.harmonics)
    arms = section.radius * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    return fit @ rigid_motion(arms).reshape(-1, 6)


def _rotation(state: np.ndarray, rim_deflection: np.ndarray, section: Section) -> np.ndarray:
    """(case, 3): the slope across the rim, w = θx·y − θy·x, in the sheet where it is steepest; and the mean spin."""
    slopes = state[:, 1] @ rim_deflection[1] / section.nugget  # (case, sheet)
    is_steepest = np.abs(slopes) >= (1 - TIE) * np.abs(slopes).max(axis=1, keepdims=True)
    steepest = slopes[np.arange(len(slopes)), is_steepest.argmax(axis=1)]
    spin = np.real(state[:, 0, 1::MOTIONS]).mean(axis=1) / section.radius
    return np.column_stack([-np.imag(steepest), -np.real(steepest), spin])
