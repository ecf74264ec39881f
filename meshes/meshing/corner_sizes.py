"""How small the elements must be at each corner of a sheet.

Stress is singular at a notch, where the metal reaches more than half way round a corner. Coarse elements there make
the sheet too stiff, and so change the share of the load that each weld takes.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..geometry.building import Geometry
from ..geometry.holes import Bore
from ..geometry.panels import CLOSE, Panel, following, to_segments
from ..geometry.seats import Seat
from ..geometry.symmetry import Part
from .templates import template_diameter

# Element size at a gripped corner, in widths of its panel. A rectangle's corners disturb the stress least.
GRIPPED, GRIPPED_RECTANGLE = 0.03, 1.0
# Element size at a notch, as a share of the distance to the next feature, by the angle of the metal round it.
NOTCH_ANGLES = (190.0, 270.0)
NOTCH_SHARES = (0.7, 0.012)
SMALLEST = 0.04  # of the thickness. A shell says nothing about finer detail


@dataclass(frozen=True, eq=False)
class Notch:
    sheet: int
    point: np.ndarray
    size: float  # of its elements


def corner_sizes(part: Part) -> Iterator[np.ndarray]:
    """For each of the part's panels, at each of its corners. Infinite where the corner asks for nothing."""
    geometry = part.geometry
    joint_notches = list(notches(geometry))
    for panel in part.panels:
        is_rectangle = panel.chart or panel.shape.area > (1 - 1e-9) * panel.shape.envelope.area
        at_grips = (GRIPPED_RECTANGLE if is_rectangle else GRIPPED) * panel.width
        sizes = np.where(_gripped(geometry, panel), at_grips, np.inf)
        for notch in joint_notches:
            if notch.sheet == panel.sheet:
                here = np.linalg.norm(panel.corners - notch.point, axis=1) < CLOSE
                sizes[here] = np.minimum(sizes[here], notch.size)
        yield sizes


def _gripped(geometry: Geometry, panel: Panel) -> np.ndarray:
    return np.any([grip.holds(panel.sheet, panel.corners) for grip in geometry.grips], axis=0)


def notches(geometry: Geometry) -> Iterator[Notch]:
    on_free_edge = {
        (key[0], vertex) for key, shared in geometry.sides.items() if len(shared) == 1 for vertex in key[1:]
    }
    along_a_grip = _along_a_grip(geometry)
    wedges = defaultdict(list)  # at each vertex: the panel, the corner's index, and its angle
    held = set()
    for panel in geometry.panels:
        corners = zip(sum(panel.vertices, ()), _angles(panel), _gripped(geometry, panel))
        for k, (vertex, angle, is_gripped) in enumerate(corners):
            wedges[panel.sheet, vertex].append((panel, k, angle))
            if is_gripped:
                held.add((panel.sheet, vertex))
    for key, around in wedges.items():
        angles = [angle for *_, angle in around]
        if key not in on_free_edge:
            angle = 180 + abs(360 - sum(angles))  # the corner of a box is a notch too; a point on a fold is not
        elif key in held and key not in along_a_grip:
            angle = 2 * max(angles)  # a grip acts as a mirror
        else:
            angle = sum(angles)
        if angle > NOTCH_ANGLES[0]:
            panel, k, _ = around[0]
            share = math.exp(np.interp(angle, NOTCH_ANGLES, np.log(NOTCH_SHARES)))
            clear = min(_clear_distance(geometry, panel, k) for panel, k, _ in around)
            smallest = SMALLEST * geometry.joint.sheets[panel.sheet].thickness
            yield Notch(panel.sheet, panel.corners[k], max(share * clear, smallest))


def _along_a_grip(geometry: Geometry) -> set[tuple[int, int]]:
    """The vertices of sheets with curves, at which a gripped edge only runs on."""
    gripped_sides = Counter()
    for (sheet, *vertices), (side, *others) in geometry.sides.items():
        is_curved = not others and not geometry.joint.sheets[sheet].is_sharply_drawn
        if is_curved and any(grip.holds(sheet, side.line).all() for grip in geometry.grips):
            gripped_sides.update((sheet, vertex) for vertex in vertices)
    return {key for key, count in gripped_sides.items() if count == 2}


def _angles(panel: Panel) -> list[float]:
    """Of the metal at each corner, in degrees."""
    turns = [np.angle((following(loop) - loop) / (loop - np.roll(loop, 1)), deg=True) for loop in panel.loops]
    return (180 - np.concatenate(turns)).tolist()


def _clear_distance(geometry: Geometry, panel: Panel, corner: int) -> float:
    """From a corner to the panel's nearest weld, hole or edge, but for the two edges that meet there."""
    to_edges = np.sort(np.abs(to_segments(panel.edges[0][[corner]], *panel.edges)[1][0]))
    circles = [circle for circle in geometry.rooms if circle.panel is panel]
    to_circles = (math.dist(circle.centre, panel.corners[corner]) - _template_radius(circle) for circle in circles)
    return min([to_edges[2], *to_circles])


def _template_radius(circle: Seat | Bore) -> float:
    return template_diameter(2 * circle.radius) / 2 if isinstance(circle, Seat) else circle.radius
