"""Where each weld meets its sheets, and how much room it has there."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from .errors import InputError
from .joint import Joint, Weld
from .panels import Panel

READING = 1.0  # mm from the rim to the circle where the local stress is read
CLEARANCE = 0.1  # mm that this circle keeps from edges and from other welds' circles
PARALLEL = 1 - 1e-9  # the cosine above which two directions are one
ROUND_OFF = 1e-9  # mm, so that a length exactly at its limit is allowed


@dataclass(frozen=True, eq=False)
class Seat:
    """One weld in one sheet."""

    weld: int
    panel: Panel
    centre: np.ndarray  # on the sheet's mid-plane
    radius: float


@dataclass(frozen=True, eq=False)
class Nugget:
    """A placed weld. `frame` has the rows x', y' and the weld's axis; `seats` rise along that axis.

    x' is the global x as the sheet sees it, or the global y where the sheet is square to x.
    """

    centre: np.ndarray
    frame: np.ndarray
    seats: tuple[Seat, ...]


def place(joint: Joint, index: int, panels: Sequence[Panel]) -> Nugget:
    weld = joint.welds[index]
    stack = sum(joint.sheets[joint.sheet_index(name)].thickness for name in weld.sheets)
    seats = [_seat(index, weld, name, joint.sheet_index(name), panels, stack) for name in weld.sheets]
    frame = _frame(seats[0].panel.frame[2])
    seats.sort(key=lambda seat: float(seat.centre @ frame[2]))
    for low, high in pairwise(seats):
        first, second = joint.sheets[low.panel.sheet], joint.sheets[high.panel.sheet]
        pair = f"weld {weld.name!r}: sheets {first.name!r} and {second.name!r}"
        if abs(low.panel.frame[2] @ high.panel.frame[2]) < PARALLEL:
            raise InputError(f"{pair} are not parallel there")
        gap = (high.centre - low.centre) @ frame[2] - (first.thickness + second.thickness) / 2
        widest = min(first.thickness, second.thickness) / 2
        if gap > widest + ROUND_OFF:
            raise InputError(f"{pair} are {gap:.3g} mm apart; allowed: up to {widest:g} mm, half the thinner")
    return Nugget((seats[0].centre + seats[-1].centre) / 2, frame, tuple(seats))


def _seat(index: int, weld: Weld, name: str, sheet: int, panels: Sequence[Panel], stack: float) -> Seat:
    def distance(panel: Panel) -> float:
        s, p, height = panel.local(weld.at)
        return math.hypot(min(panel.margin(s, p), 0.0), height)

    panel = min((panel for panel in panels if panel.sheet == sheet), key=distance)
    s, p, height = panel.local(weld.at)
    margin = panel.margin(s, p)
    radius = weld.diameter / 2
    where = f"weld {weld.name!r} at ({', '.join(f'{c:g}' for c in weld.at)})"
    if margin < 0 or abs(height) > stack:
        raise InputError(f"{where} misses sheet {name!r} by {distance(panel):.3g} mm")
    if margin < radius + READING + CLEARANCE - ROUND_OFF:
        part = "the nugget" if margin < radius else "its 1 mm circle"
        raise InputError(
            f"{where}: {part} runs off sheet {name!r}. The centre is {margin:.4g} mm from an edge, fold or "
            f"grip; diameter {weld.diameter:g} needs {radius + READING + CLEARANCE:g} mm (more width or overlap)"
        )
    return Seat(index, panel, weld.at - height * panel.frame[2], radius)


def _frame(normal: np.ndarray) -> np.ndarray:
    axis = normal if normal[np.argmax(np.abs(normal).round(9))] > 0 else -normal
    k = 0 if abs(axis[0]) < PARALLEL else 1
    first = np.eye(3)[k] - axis[k] * axis
    a, b, c = axis.tolist()
    x, y, z = (first / math.hypot(*first)).tolist()
    return np.array([[x, y, z], [b * z - c * y, c * x - a * z, a * y - b * x], [a, b, c]])


def rooms(joint: Joint, seats: Sequence[Seat]) -> dict[Seat, float]:
    """The radius that each seat can claim before it meets an edge or its share of a neighbour's ground."""
    room = {seat: seat.panel.margin(*seat.panel.local(seat.centre)[:2]) for seat in seats}
    for first, second in combinations(seats, 2):
        if first.panel is not second.panel:
            continue
        distance = math.dist(first.centre, second.centre)
        needed = first.radius + second.radius + 2 * (READING + CLEARANCE)
        if distance < needed - ROUND_OFF:
            part = "nuggets" if distance < first.radius + second.radius else "1 mm circles"
            raise InputError(
                f"welds {joint.welds[first.weld].name!r} and {joint.welds[second.weld].name!r} overlap in their "
                f"{part}: the pitch is {distance:.4g} mm; allowed at these diameters: {needed:g} mm or more"
            )
        half_gap = (distance - first.radius - second.radius) / 2
        for seat in (first, second):
            room[seat] = min(room[seat], seat.radius + half_gap)
    return room


def tributary_width(seat: Seat, seats: Sequence[Seat], direction: np.ndarray) -> float:
    """The width of sheet that belongs to a weld, across `direction`. A skew one blends the flat's two widths."""
    along = (seat.panel.frame[:2] @ direction) ** 2
    if not along.any():
        along = np.ones(2)
    widths = [_width(seat, seats, 1), _width(seat, seats, 0)]
    return float(along @ widths / along.sum())


def _width(seat: Seat, seats: Sequence[Seat], axis: int) -> float:
    """Along one of the flat's axes: to an edge, or half way to a neighbour. Welds in line do not share it."""
    panel = seat.panel
    here = panel.local(seat.centre)[axis]
    low, high = here, panel.size[axis] - here
    for other in seats:
        if other.panel is panel and other is not seat:
            apart = panel.local(other.centre)[axis] - here
            if apart > 2 * seat.radius:
                high = min(high, apart / 2)
            elif apart < -2 * seat.radius:
                low = min(low, -apart / 2)
    return low + high
