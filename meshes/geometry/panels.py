"""A piece of a sheet's mid-surface that lies flat. Points in its plane are complex numbers, s + ip."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ..surfaces.chart import Chart

TOLERANCE = 1e-6  # mm of round-off
CLOSE = 0.04  # mm, within which two drawn points are one. It allows for coordinates that are rounded to 0.01 mm
NEAR = 5.0  # mm beyond a thickness, within which a point picks out a flat, a hole or an edge
PARALLEL = math.cos(math.radians(0.1))  # the cosine above which two directions are one
MAIN_EDGE = 0.3  # of the longest edge of a panel
SHARPEST_FOLD = -0.95  # the cosine of a little over 160°


def rounded(points: np.ndarray) -> list[list[float]]:
    """Coordinates without their round-off. The odd offset keeps a drawn value from lying halfway between two."""
    return (points + 1.234e-7).round(6).tolist()


def polygon(loops: Sequence[Sequence[complex] | np.ndarray]) -> Any:
    """Shapely's form of an outline, followed by those of its cut-outs."""
    outline, *cutouts = (np.column_stack([np.real(loop), np.imag(loop)]) for loop in loops)
    return shapely.Polygon(outline, cutouts)


def following(loop: np.ndarray) -> np.ndarray:
    """The corner after each one."""
    return np.concatenate([loop[1:], loop[:1]])


def to_segments(points: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(point, segment): the share of its length at which each segment comes nearest, and the step to there."""
    arms, steps = points[:, None] - starts, ends - starts
    shares = np.clip(np.real(arms / steps), 0.0, 1.0)
    return shares, shares * steps - arms


def upright_frame(normal: np.ndarray) -> np.ndarray:
    """The rows x', y' and the normal, with its largest component positive.

    x' is the global x as the plane sees it, or the global y where the plane is square to x.
    """
    axis = normal if normal[np.argmax(np.abs(normal).round(9))] > 0 else -normal
    k = 0 if abs(axis[0]) < PARALLEL else 1
    first = np.eye(3)[k] - axis[k] * axis
    a, b, c = axis.tolist()
    x, y, z = (first / math.hypot(*first)).tolist()
    return np.array([[x, y, z], [b * z - c * y, c * x - a * z, a * y - b * x], [a, b, c]])


@dataclass(frozen=True, eq=False)
class Panel:
    """The points origin + s·frame[0] + p·frame[1] inside the first of `loops`, and outside the others.

    The metal lies to the left of every loop. Once a sheet is stitched, `vertices` numbers the loops' corners, and its
    panels are joined where they have two numbers in a row in common.

    This one is plane. A `CurvedPanel` has the same outline in a plane, and a `chart` from there into space.
    """

    sheet: int
    drawn: tuple[int, ...]  # the flats, or the profile's segments, that it comes from
    origin: np.ndarray
    frame: np.ndarray  # rows: two axes in its plane, and the normal
    loops: tuple[np.ndarray, ...]
    vertices: tuple[tuple[int, ...], ...] = ()
    chart: Chart | None = None

    @cached_property
    def shape(self) -> Any:
        return polygon(self.loops)

    @cached_property
    def edges(self) -> tuple[np.ndarray, np.ndarray]:
        """The start and the end of each, loop after loop."""
        return np.concatenate(self.loops), np.concatenate([following(loop) for loop in self.loops])

    @cached_property
    def corners(self) -> np.ndarray:
        """(corner, xyz), loop after loop."""
        return self.in_space(self.edges[0])

    @cached_property
    def width(self) -> float:
        """That of the rectangle with the same area and perimeter."""
        area, mean_side = self.shape.area, self.shape.length / 4
        return min(mean_side - math.sqrt(max(mean_side**2 - area, 0.0)), math.sqrt(area))

    def in_space(self, points: np.ndarray | complex) -> np.ndarray:
        points = np.asarray(points)[..., None]
        return self.origin + np.real(points) * self.frame[0] + np.imag(points) * self.frame[1]

    def in_plane(self, points: Sequence[Any] | np.ndarray) -> tuple[Any, Any]:
        """The foot of each of `points` (..., xyz) in the panel's plane, and its height above that."""
        local = (points - self.origin) @ self.frame.T
        return local[..., 0] + 1j * local[..., 1], local[..., 2]

    def frame_at(self, feet: Any) -> np.ndarray:
        """(..., 3, xyz): its `frame` at points of its plane."""
        return self.frame if np.isscalar(feet) else np.broadcast_to(self.frame, (*np.shape(feet), 3, 3))

    def trace(self, start: complex, end: complex) -> np.ndarray:
        """(point, xyz): a line of its plane in space, by as many points as its curve needs."""
        return self.in_space(np.array([start, end]))

    def least_distance(self, point: Sequence[float] | np.ndarray) -> float:
        """A bound on `distance`, which is quick to find."""
        return abs(float(self.frame[2] @ (point - self.origin)))

    def may_hold(self, points: np.ndarray, reach: float) -> np.ndarray:
        """Which of `points` (point, xyz) are worth a closer look, as to whether they lie within `reach` of it."""
        return np.abs((points - self.origin) @ self.frame[2]) < reach

    @cached_property
    def box(self) -> np.ndarray:
        """Its least and its greatest coordinates."""
        return np.array([self.corners.min(axis=0), self.corners.max(axis=0)])

    def margin(self, feet: Any) -> Any:
        """The distance from each point of the plane to the nearest edge; negative outside."""
        distances = np.abs(to_segments(np.ravel(feet), *self.edges)[1]).min(axis=1).reshape(np.shape(feet))
        return distances * (2 * shapely.contains_xy(self.shape, np.real(feet), np.imag(feet)) - 1)

    def distance(self, point: Sequence[float] | np.ndarray) -> float:
        foot, height = self.in_plane(point)
        return math.hypot(min(self.margin(foot), 0.0), height)

    def reach(self, foot: complex, direction: complex) -> float:
        """How far the metal reaches along the unit `direction`, from a point inside or on the outline."""
        hits = []
        for start, end in zip(*(((corners - foot) / direction).tolist() for corners in self.edges)):
            if (start.imag > 0) != (end.imag > 0):
                hits.append(start.real + (end - start).real * start.imag / (start - end).imag)
        return min((hit for hit in hits if hit > TOLERANCE), default=0.0)

    def heading(self, direction: complex, foot: complex) -> np.ndarray:
        """A direction of its plane at a point, in space."""
        frame = self.frame_at(foot)
        return direction.real * frame[0] + direction.imag * frame[1]

    @cached_property
    def grains(self) -> list[complex]:
        """The directions of its main edges, to a quarter turn."""
        steps = (self.edges[1] - self.edges[0]).tolist()
        longest = max(map(abs, steps))
        angles = {round(cmath.phase(step**4 + 0j), 9) / 4 for step in steps if abs(step) > MAIN_EDGE * longest}
        return [cmath.rect(1.0, angle) for angle in angles]

    def moved(self, shift: np.ndarray) -> "Panel":
        """It keeps what is known of its shape in its own plane."""
        panel = Panel(self.sheet, self.drawn, self.origin + shift, self.frame, self.loops, self.vertices)
        vars(panel).update(edges=self.edges, grains=self.grains)
        return panel

    def reshaped(self, shape: Any) -> list["Panel"]:
        """One panel in this plane for each polygon of `shape`, with its origin at its least s and p."""
        panels = []
        for part in shapely.get_parts(shape):
            if isinstance(part, shapely.Polygon) and part.area > TOLERANCE:
                least = complex(*part.bounds[:2])
                rings = shapely.get_rings(part)
                loops = tuple(_true_corners(ring, is_outline=k == 0) - least for k, ring in enumerate(rings))
                panels.append(Panel(self.sheet, self.drawn, self.in_space(least), self.frame, loops))
        return panels

    def cut(self, axis: int, level: float) -> list["Panel"]:
        """The pieces on both sides of the plane where coordinate `axis` is `level`."""
        heights = self.corners[:, axis] - level
        if heights.min() > -CLOSE / 2 or heights.max() < CLOSE / 2:
            return [self]
        corners = self.edges[0]
        slope = complex(*self.frame[:2, axis])
        uphill = slope / abs(slope)
        on_line = corners[0] - heights[0] / abs(slope) * uphill
        seen = (corners - on_line) / uphill  # the line is the imaginary axis
        reach = 2 * np.abs(seen).max()
        # The cut runs through any corner that is all but on it, and so leaves no sliver.
        order = np.argsort(seen.imag)
        passed = corners[order][np.abs(seen[order].real) < CLOSE / 2]
        far = on_line + uphill * reach * np.array([1j, 1 + 1j, 1 - 1j, -1j])
        beyond = polygon([np.concatenate([passed, far])])
        return self.reshaped(self.shape.difference(beyond)) + self.reshaped(self.shape.intersection(beyond))


def nearest_panel(panels: Sequence[Panel], point: Sequence[float] | np.ndarray) -> Panel:
    """Most need no closer look than their `least_distance`."""
    nearest, least = panels[0], math.inf
    if len(panels) > 1:
        heights = [panel.least_distance(point) for panel in panels]
        for height, panel in sorted(zip(heights, panels), key=lambda pair: pair[0]):
            if height < least and (distance := panel.distance(point)) < least:
                nearest, least = panel, distance
    return nearest


def _true_corners(ring: Any, is_outline: bool) -> np.ndarray:
    """With the metal to their left, from the least s and p, and without those at which the ring runs straight on."""
    closed = [complex(s, p) for s, p in shapely.get_coordinates(ring).tolist()]
    if ring.is_ccw != is_outline:
        closed.reverse()
    loop = [point for point, after in pairwise(closed) if abs(after - point) > TOLERANCE]
    neighbours = zip(loop[-1:] + loop[:-1], loop, loop[1:] + loop[:1])
    loop = [point for before, point, after in neighbours if abs(cmath.phase((after - point) / (point - before))) > 1e-9]
    first = int(np.array(loop).round(6).argmin())
    return np.array(loop[first:] + loop[:first])
