"""Faults of a joint as a whole, named before anything is meshed."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .errors import InputError
from .grips import Grip
from .joint import MOTIONS, Joint
from .nuggets import Seat
from .panels import Panel
from .rigid import free_motion

TOUCH = 0.02  # share of a thickness by which sheets may overlap, for rounded coordinates
MID_PLANE = 1e-4  # share of its thickness that a panel keeps where only its mid-plane counts


def check_clashes(joint: Joint, panels: Sequence[Panel]) -> None:
    """Refuse sheets that cut through each other, or through themselves."""
    frames = np.array([panel.frame for panel in panels])
    sizes = np.array([(*panel.size, joint.sheets[panel.sheet].thickness) for panel in panels])
    centres = np.array([panel.origin for panel in panels]) + np.einsum("pi,pij->pj", sizes[:, :2] / 2, frames[:, :2])
    halves = sizes / 2 - TOUCH * sizes[:, 2:]
    reach = np.einsum("pi,pij->pj", halves, np.abs(frames))
    near = (np.abs(centres[:, None] - centres) < reach[:, None] + reach).all(axis=2)
    for i, j in zip(*np.nonzero(np.triu(near, 1))):
        first, second = joint.sheets[panels[i].sheet], joint.sheets[panels[j].sheet]
        # The panels of one sheet share metal at every fold, so only their mid-planes are compared.
        boxes = halves[[i, j]] * (1, 1, MID_PLANE if first is second else 1)
        if _boxes_meet(centres[j] - centres[i], frames[[i, j]], boxes):
            where = np.maximum(centres[i] - reach[i], centres[j] - reach[j])
            who = "cuts through itself" if first is second else f"and sheet {second.name!r} cut through each other"
            raise InputError(
                f"sheet {first.name!r} {who} near ({', '.join(f'{c:.1f}' for c in where)}); "
                "check the profiles, sides and thicknesses"
            )


def _boxes_meet(apart: np.ndarray, frames: np.ndarray, halves: np.ndarray) -> bool:
    """The separating-axis test for two boxes."""
    axes = np.vstack([*frames, np.cross(frames[0][:, None], frames[1]).reshape(9, 3)])
    axes = axes[np.linalg.norm(axes, axis=1) > 1e-9]  # parallel edges give no axis
    reach = np.abs(axes @ frames[0].T) @ halves[0] + np.abs(axes @ frames[1].T) @ halves[1]
    return bool((np.abs(axes @ apart) < reach).all())


def check_grips_apart(joint: Joint, grips: Sequence[Grip]) -> None:
    """Refuse two supports that would hold the same point."""
    for (first, a), (second, b) in combinations(zip(joint.supports, grips), 2):
        for sheet in a.levels.keys() & b.levels.keys():
            if (a.holds(sheet, a.lines) & b.holds(sheet, a.lines)).any():
                raise InputError(
                    f"supports {first.name!r} and {second.name!r} meet on sheet {joint.sheets[sheet].name!r}; "
                    "a point can belong to one support only"
                )


def check_welds_free(joint: Joint, grips: Sequence[Grip], seats: Sequence[Seat]) -> None:
    """Refuse a weld on a flat that a support holds whole: its rim would belong to two rigid bodies."""
    for support, grip in zip(joint.supports, grips):
        for seat in seats:
            if grip.holds(seat.panel.sheet, seat.panel.corners).all():
                raise InputError(
                    f"support {support.name!r} holds the whole flat that weld {joint.welds[seat.weld].name!r} is on, "
                    "which leaves no stress to find there; grip that sheet along its edges instead"
                )


def check_held(joint: Joint, grips: Sequence[Grip]) -> None:
    """Refuse a loose part: sheets that the fixed motions do not hold against every rigid motion."""
    groups = [{sheet.name} for sheet in joint.sheets]
    for link in (*joint.welds, *joint.supports):
        joined = [group for group in groups if group.intersection(link.sheets)]
        groups = [group for group in groups if group not in joined] + [set().union(*joined)]
    for group in groups:
        held = [grip for grip, support in zip(grips, joint.supports) if support.sheets[0] in group]
        names = ", ".join(repr(name) for name in sorted(group))
        if not held:
            raise InputError(f"loose part: no weld or support ties {names} to the ground")
        motion = free_motion(np.array([g.centre for g in held]), np.array([g.fixed for g in held]))
        if motion is not None:
            name = _motion_name(motion)
            raise InputError(f"loose part: {names} can move freely in {name}; fix that motion at a support")


def _motion_name(motion: np.ndarray) -> str:
    """The largest rotation of a unit rigid motion or, if it turns only by round-off, its largest translation."""
    translation, rotation = np.abs(motion[:3]), np.abs(motion[3:])
    if rotation.max() > 1e-6:
        return MOTIONS[3 + int(np.argmax(rotation))]
    return MOTIONS[int(np.argmax(translation))]
