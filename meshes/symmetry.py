"""Mirror planes that a joint and all its load cases share, and the part that is left to solve."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np

from .geometry import Geometry
from .panels import TOLERANCE, Grid, rounded


@dataclass(frozen=True)
class Mirror:
    """The plane where coordinate `axis` is `level`. `parity` is +1 for a symmetric load, −1 for antisymmetric."""

    axis: int
    level: float
    parity: int = 1

    @property
    def signs(self) -> np.ndarray:
        """What the image does to the six motions, or forces. Those that change sign are zero on the plane."""
        flip = np.where(np.arange(3) == self.axis, -1.0, 1.0)
        return self.parity * np.concatenate([flip, -flip])

    def reflect(self, points: np.ndarray) -> np.ndarray:
        image = points.copy()
        image[..., self.axis] = 2 * self.level - image[..., self.axis]
        return image

    def holds(self, points: np.ndarray) -> np.ndarray:
        return np.abs(points[..., self.axis] - self.level) < TOLERANCE


@dataclass(frozen=True, eq=False)
class Part:
    """What lies on the positive side of every mirror."""

    geometry: Geometry
    mirrors: tuple[Mirror, ...]
    grids: tuple[Grid, ...]

    def contains(self, point: np.ndarray) -> bool:
        return all(point[m.axis] > m.level - TOLERANCE for m in self.mirrors)

    def restraint(self, points: np.ndarray) -> np.ndarray:
        """(..., 6): the motions that the mirrors hold at each point."""
        fixed = np.zeros((*points.shape[:-1], 6), bool)
        for mirror in self.mirrors:
            fixed |= mirror.holds(points)[..., None] & (mirror.signs < 0)
        return fixed

    def share(self, point: np.ndarray) -> float:
        """How much of a load at `point` this part carries."""
        halving = [mirror for mirror in self.mirrors if mirror.holds(point)]
        return 0.5 ** len(halving)

    def images(self) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """(flip, shift, signs) of each copy in the whole joint: x ↦ flip·x + shift, motion ↦ signs·motion."""
        images = [(np.ones(3), np.zeros(3), np.ones(6))]
        for m in self.mirrors:
            images += [
                (flip * m.signs[:3] * m.parity, m.reflect(shift), signs * m.signs) for flip, shift, signs in images
            ]
        return images


def reduce(geometry: Geometry, symmetry: bool = True) -> Part:
    mirrors = tuple(_mirrors(geometry)) if symmetry else ()
    grids = geometry.grids
    for mirror in mirrors:
        grids = tuple(grid.beyond(mirror.axis, mirror.level) for grid in grids)
    return Part(geometry, mirrors, tuple(g for g in grids if g.segments and len(g.stations) > 1))


def _mirrors(geometry: Geometry) -> Iterator[Mirror]:
    corners = np.array([panel.corners for panel in geometry.panels])
    sheets = [geometry.joint.sheets[panel.sheet] for panel in geometry.panels]
    kinds = [(sheet.thickness, sheet.material) for sheet in sheets]
    panels = {(kind, _key(points)): p.sheet for kind, points, p in zip(kinds, corners, geometry.panels)}
    for axis, level in enumerate((corners.min(axis=(0, 1)) + corners.max(axis=(0, 1))) / 2):
        mirror = Mirror(axis, float(level))
        if mirror.holds(corners).all(axis=1).any():
            continue  # a panel in the plane would be halved through its thickness
        twins = [panels.get((kind, _key(points))) for kind, points in zip(kinds, mirror.reflect(corners))]
        pairs = {(panel.sheet, twin) for panel, twin in zip(geometry.panels, twins)}
        if None in twins or len(pairs) > len(geometry.grids) or not _sheets_match(geometry, mirror, pairs):
            continue
        if _welds_match(geometry, mirror):
            for candidate in (mirror, Mirror(axis, mirror.level, -1)):
                if _grips_match(geometry, candidate):
                    yield candidate
                    break


def _sheets_match(geometry: Geometry, mirror: Mirror, pairs: set[tuple[int, int | None]]) -> bool:
    """Whether each sheet runs on through the plane wherever it touches it: a free edge there is no mirror."""
    for sheet, twin in pairs:
        grid = geometry.grids[sheet]
        if mirror.axis == grid.axis:
            ends = [grid.stations[0], grid.stations[-1]]
        else:
            levels = grid.levels(mirror.axis)
            ends = [] if geometry.joint.sheets[sheet].closed else [levels[0], levels[-1]]
        if any(abs(end - mirror.level) < TOLERANCE for end in ends):
            return False
        levels = grid.levels(mirror.axis)
        if twin != sheet and min(levels) < mirror.level + TOLERANCE and max(levels) > mirror.level - TOLERANCE:
            return False
    return True


def _welds_match(geometry: Geometry, mirror: Mirror) -> bool:
    welds = [(nugget.seats[0].radius, np.array([seat.centre for seat in nugget.seats])) for nugget in geometry.nuggets]
    originals = {(radius, _key(centres)) for radius, centres in welds}
    images = {(radius, _key(mirror.reflect(centres))) for radius, centres in welds}
    return originals == images


def _grips_match(geometry: Geometry, mirror: Mirror) -> bool:
    grips = {_key(grip.lines.mean(axis=1)): grip for grip in geometry.grips}
    if len(grips) < len(geometry.grips):
        return False
    for grip in geometry.grips:
        twin = grips.get(_key(mirror.reflect(grip.lines.mean(axis=1))))
        if twin is None or (twin.fixed != grip.fixed).any():
            return False
        if (np.abs(twin.loads - grip.loads * mirror.signs) > 1e-9 * np.abs(grip.loads)).any():
            return False
        side = grip.lines[..., mirror.axis] - mirror.level
        if twin is not grip and side.min() < TOLERANCE and side.max() > -TOLERANCE:
            return False
    return True


def _key(points: np.ndarray) -> Hashable:
    """A set of points, without their order or their round-off."""
    return frozenset(map(tuple, rounded(points)))
