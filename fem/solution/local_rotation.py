"""The nugget's tilt against the sheet round it, which a beam's own slope or a long coupon's does not enter.

The sheet's slope is that of the plane which best fits its deflection on a circle round the weld. Where the circle
runs off the weld's flat, the rest of it serves.
"""

from dataclasses import dataclass
from itertools import accumulate
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from ...meshes.geometry.panels import CLOSE
from ...meshes.geometry.seats import READING
from ..shell.nodes import Shell
from .solving import Solution

GAUGE_RADIUS = 12.8  # mm. Fitted: Lindgren's STS then has its published rotation, as `spotweld reproduce` finds
POINTS = 48  # on the circle
_ANGLES = (np.arange(POINTS) + 0.5) * 2 * np.pi / POINTS
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


@dataclass(frozen=True, eq=False)
class _Probes:
    """Points of the mid-surfaces, anywhere in the whole joint, by the solved nodes that give their displacements."""

    nodes: np.ndarray  # (point, node of its element)
    weights: np.ndarray  # (point, node of its element, xyz)
    is_found: np.ndarray  # (point,): whether there is a shell


# By shell, the last of `_gauges` with what it depends on. A flat stack keeps it for all its thicknesses.
_known: "WeakKeyDictionary[Shell, tuple[object, tuple[np.ndarray, np.ndarray]]]" = WeakKeyDictionary()


def local_tilts(solution: Solution, radius: float = GAUGE_RADIUS) -> list[np.ndarray]:
    """For each weld, (case, sheet, [about x', about y']) in degrees. NaN where under half the circle is on a sheet."""
    welds = [weld for weld in solution.welds for _ in weld.sheets]
    seats = solution.geometry.seats
    frames = np.array([weld.nugget.frame for weld in welds])
    radii = [max(radius, weld.hole + READING) for weld in welds]
    places = [(seat.panel.sheet, seat.panel.drawn, seat.foot) for seat in seats]
    key = [(mirror.axis, mirror.parity) for mirror in solution.part.mirrors], places, frames.tobytes(), radii
    if solution.shell not in _known or _known[solution.shell][0] != key:
        _known[solution.shell] = key, _gauges(solution, frames, np.array(radii))
    nodes, weights = _known[solution.shell][1]
    displacements = solution.displacements.nodes[:, nodes, :3].reshape(-1, len(seats), weights.shape[-1], 1)
    rotations = np.stack([weld.rotation[:, :2] for weld in welds], axis=1)
    tilts = np.degrees(rotations - (weights @ displacements)[..., 0])
    return np.split(tilts, list(accumulate(len(weld.sheets) for weld in solution.welds[:-1])), axis=1)


def _gauges(solution: Solution, frames: np.ndarray, radii: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each seat some nodes, and (2, node and xyz) from their displacements to the sheet's θx and θy.

    Those are fitted by least squares, to w = w₀ + θx·y − θy·x.
    """
    seats = solution.geometry.seats
    centres = np.array([seat.centre for seat in seats])[:, None]
    circles = centres + radii[:, None, None] * (_CIRCLE @ frames[:, :2])
    is_on_flat = np.zeros(circles.shape[:2], bool)
    for k, seat in enumerate(seats):
        feet = seat.foot + (circles[k] - seat.centre) @ (seat.frame[0] + 1j * seat.frame[1])
        circles[k] = seat.panel.in_space(feet)
        is_on_flat[k] = shapely.intersects_xy(seat.panel.shape, np.real(feet), np.imag(feet))
    probes = _probes(solution, circles.reshape(-1, 3))
    known = is_on_flat & probes.is_found.reshape(is_on_flat.shape)
    is_enough = known.sum(axis=1) >= POINTS / 2

    x, y = np.moveaxis((circles - centres) @ frames[:, :2].swapaxes(1, 2), -1, 0)
    planes = (np.stack([np.ones_like(x), y, -x], axis=1) * known[:, None])[is_enough]
    fits = np.full((len(seats), 2, POINTS), np.nan)
    fits[is_enough] = np.linalg.solve(planes @ planes.swapaxes(1, 2), planes)[:, 1:]
    to_deflections = probes.weights.reshape(len(seats), 1, POINTS, -1, 3) * frames[:, None, None, None, 2]
    return probes.nodes.reshape(len(seats), -1), (fits[..., None, None] * to_deflections).reshape(len(seats), 2, -1)


def displacements_at(solution: Solution, points: np.ndarray) -> np.ndarray:
    """(case, point, 3) at points of the mid-surfaces, anywhere in the whole joint. NaN where there is no shell."""
    probes = _probes(solution, points)
    found = (probes.weights * solution.displacements.nodes[:, probes.nodes, :3]).sum(axis=2)
    return np.where(probes.is_found[:, None], found, np.nan)


def _probes(solution: Solution, points: np.ndarray) -> _Probes:
    signs = np.ones((len(points), 3))
    for mirror in solution.part.mirrors:
        beyond = points[:, mirror.axis] < mirror.level
        points = np.where(beyond[:, None], mirror.reflect(points), points)
        signs[beyond] *= mirror.signs[:3]

    shell = solution.shell
    elements = np.full(len(points), -1)
    shapes = np.zeros((len(points), shell.elements.shape[1]))
    for facet, panel in enumerate(solution.part.panels):
        near = np.flatnonzero(panel.may_hold(points, CLOSE))
        feet, heights = panel.in_plane(points[near])
        in_plane, feet = near[np.abs(heights) <= CLOSE], feet[np.abs(heights) <= CLOSE]
        if len(in_plane):
            located = shell.locate(facet, np.column_stack([np.real(feet), np.imag(feet)]).round(10))
            found = located.elements >= 0
            elements[in_plane[found]], shapes[in_plane[found]] = located.elements[found], located.shapes[found]
    return _Probes(shell.elements[elements], shapes[..., None] * signs[:, None], elements >= 0)
