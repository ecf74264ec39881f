"""A sheet's mid-surface, as a grid of flat rectangles."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from .errors import InputError
from .joint import AXES, SIDES, Sheet

Point = tuple[float, float]
TOLERANCE = 1e-6  # mm
SHARPEST_FOLD = -0.95  # the cosine of a little over 160°
SHORTEST_SEGMENT = 0.1  # mm that a segment must keep once its corners are mitred


def rounded(points: np.ndarray) -> list[list[float]]:
    """Coordinates without their round-off. The odd offset keeps a drawn value from lying halfway between two."""
    return (points + 1.234e-7).round(6).tolist()


def across(axis: int) -> tuple[int, int]:
    """The two coordinates of a profile that is drawn out along `axis`."""
    return ((1, 2), (0, 2), (0, 1))[axis]


def offset_profile(sheet: Sheet, distances: Sequence[float]) -> tuple[Point, ...]:
    """The profile with each segment moved to its left by its own distance, and the corners mitred."""
    lefts = []
    for (p0, q0), (p1, q1) in pairwise(sheet.profile):
        length = math.hypot(p1 - p0, q1 - q0)
        lefts.append(((q0 - q1) / length, (p1 - p0) / length))
    count = len(lefts)
    points = []
    for k, (p, q) in enumerate(sheet.profile):
        i, j = ((k - 1) % count, k % count) if sheet.closed else (max(k - 1, 0), min(k, count - 1))
        (a, b), (c, d) = lefts[i], lefts[j]
        if a * c + b * d < SHARPEST_FOLD:
            raise InputError(f"sheet {sheet.name!r} doubles back at {(p, q)}; allowed: folds up to 160°")
        turn = a * d - b * c
        if abs(turn) < 1e-9:  # in line, so there is no corner to mitre
            mean = (distances[i] + distances[j]) / 2
            points.append((p + a * mean, q + b * mean))
        else:
            shift = (distances[i] * d - distances[j] * b, distances[j] * a - distances[i] * c)
            points.append((p + shift[0] / turn, q + shift[1] / turn))
    for (a, b), (first, second), drawn in zip(lefts, pairwise(points), sheet.profile):
        if (second[0] - first[0]) * b - (second[1] - first[1]) * a < SHORTEST_SEGMENT:
            raise InputError(f"sheet {sheet.name!r}: the segment from {drawn} is too short for its thickness")
    return tuple(points)


@dataclass(frozen=True, eq=False)
class Panel:
    """The points origin + s·frame[0] + p·frame[1], for s up to size[0] and p up to size[1]."""

    sheet: int
    segment: int  # of the profile as it was drawn
    origin: np.ndarray
    frame: np.ndarray  # rows: along the sheet's axis, along its profile, normal
    size: tuple[float, float]

    @property
    def corners(self) -> np.ndarray:
        a, b = self.size
        return self.origin + np.array([[0, 0], [a, 0], [a, b], [0, b]]) @ self.frame[:2]

    def local(self, point: Sequence[float] | np.ndarray) -> list[float]:
        return (self.frame @ (point - self.origin)).tolist()

    def margin(self, s: float, p: float) -> float:
        """The distance from (s, p) to the nearest edge; negative outside."""
        return min(s, p, self.size[0] - s, self.size[1] - p)


@dataclass(frozen=True)
class Grid:
    """`stations` along the axis, times `segments` (start, end, index as drawn) of the mid-plane profile."""

    sheet: int
    axis: int
    stations: tuple[float, ...]
    segments: tuple[tuple[Point, Point, int], ...]

    @classmethod
    def of(cls, index: int, sheet: Sheet) -> "Grid":
        points = offset_profile(sheet, [SIDES[sheet.side] * sheet.thickness] * (len(sheet.profile) - 1))
        segments = tuple((first, second, k) for k, (first, second) in enumerate(pairwise(points)))
        return cls(index, AXES.index(sheet.axis), sheet.span, segments)

    def levels(self, axis: int) -> list[float]:
        """The coordinates, along `axis`, of the grid's corners."""
        if axis == self.axis:
            return list(self.stations)
        k = across(self.axis).index(axis)
        return [point[k] for segment in self.segments for point in segment[:2]]

    def cut(self, axis: int, level: float) -> "Grid":
        """The same surface with grid lines wherever it crosses a plane."""
        if axis == self.axis:
            inside = any(a + TOLERANCE < level < b - TOLERANCE for a, b in pairwise(self.stations))
            return replace(self, stations=tuple(sorted((*self.stations, level)))) if inside else self
        k = across(self.axis).index(axis)
        segments = []
        for first, second, drawn in self.segments:
            if min(first[k], second[k]) + TOLERANCE < level < max(first[k], second[k]) - TOLERANCE:
                share = (level - first[k]) / (second[k] - first[k])
                middle = tuple(a + share * (b - a) for a, b in zip(first, second))
                segments += [(first, middle, drawn), (middle, second, drawn)]
            else:
                segments.append((first, second, drawn))
        return replace(self, segments=tuple(segments))

    def beyond(self, axis: int, level: float) -> "Grid":
        """The part on the positive side of a plane."""
        grid = self.cut(axis, level)
        low = level - TOLERANCE
        if axis == self.axis:
            return replace(grid, stations=tuple(s for s in grid.stations if s > low))
        k = across(self.axis).index(axis)
        return replace(grid, segments=tuple(s for s in grid.segments if min(s[0][k], s[1][k]) > low))

    def panels(self) -> Iterator[Panel]:
        i, j = across(self.axis)
        hand = -1.0 if self.axis == 1 else 1.0  # (y, x, z) is left-handed
        for first, second, drawn in self.segments:
            length = math.dist(first, second)
            cos, sin = (second[0] - first[0]) / length, (second[1] - first[1]) / length
            frame = np.zeros((3, 3))
            frame[0, self.axis] = 1.0
            frame[1, i], frame[1, j] = cos, sin
            frame[2, i], frame[2, j] = -hand * sin, hand * cos
            frame[np.abs(frame) < 1e-12] = 0.0
            for start, end in pairwise(self.stations):
                origin = np.empty(3)
                origin[self.axis] = start
                origin[i], origin[j] = first
                yield Panel(self.sheet, drawn, origin, frame, (end - start, length))
