"""What each support takes hold of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .errors import InputError
from .joint import AXES, MOTIONS, Joint, Support
from .panels import TOLERANCE, Grid, Panel

SNAP = 0.51  # thicknesses from the mid-plane: to the sheet's face, and a little more for rounded coordinates


@dataclass(frozen=True, eq=False)
class Grip:
    """A placed support. It holds the points of each sheet in `levels` whose coordinate `axis` is that level."""

    axis: int
    levels: dict[int, float]
    lines: np.ndarray  # (line, end, xyz): the panel edges that it holds
    centre: np.ndarray
    fixed: np.ndarray  # (6,) bool
    loads: np.ndarray  # (case, 6), for a unit load level

    def holds(self, sheets: int | np.ndarray, points: np.ndarray, tolerance: float = TOLERANCE) -> np.ndarray:
        """Which of `points` it holds. `sheets` is their sheet, or each one's."""
        levels = np.array([self.levels.get(sheet, np.inf) for sheet in range(np.max(sheets) + 1)])
        return np.abs(points[..., self.axis] - levels[sheets]) < tolerance


def grip_levels(joint: Joint, support: Support, grids: Sequence[Grid]) -> dict[int, float]:
    """Where the support's plane meets each mid-surface. It snaps to an edge or fold within the sheet's own metal."""
    levels = {}
    for name in support.sheets:
        sheet = joint.sheet_index(name)
        grid_lines = grids[sheet].levels(AXES.index(support.plane))
        nearest = min(grid_lines, key=lambda level: abs(level - support.position))
        if abs(nearest - support.position) <= SNAP * joint.sheets[sheet].thickness:
            levels[sheet] = nearest
        elif min(grid_lines) < support.position < max(grid_lines):
            levels[sheet] = support.position
        else:
            raise InputError(
                f"support {support.name!r} at {support.plane} = {support.position:g} misses sheet {name!r}; "
                f"allowed: {min(grid_lines):g} to {max(grid_lines):g} mm"
            )
    return levels


def place(joint: Joint, support: Support, levels: dict[int, float], panels: Sequence[Panel]) -> Grip:
    axis = AXES.index(support.plane)
    lines = _held_edges(axis, levels, panels)
    lengths = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)
    centre = lengths @ lines.mean(axis=1) / lengths.sum()
    fixed = np.array([motion in support.fixed for motion in MOTIONS])
    return Grip(axis, levels, lines, centre, fixed, _unit_loads(joint, support, fixed))


def _held_edges(axis: int, levels: dict[int, float], panels: Sequence[Panel]) -> np.ndarray:
    """(line, end, xyz). An edge that two panels share counts once."""
    edges = {}
    for panel in panels:
        if panel.sheet in levels:
            corners = panel.corners
            held = np.abs(corners[:, axis] - levels[panel.sheet]) < TOLERANCE
            for k in range(4):
                if held[k] and held[k - 1]:
                    middle = (corners[k] + corners[k - 1]).round(6)
                    edges[panel.sheet, *middle.tolist()] = corners[[k - 1, k]]
    return np.array(list(edges.values()))


def _unit_loads(joint: Joint, support: Support, fixed: np.ndarray) -> np.ndarray:
    """(case, 6): what a unit level of each case puts on the support."""
    loads = np.zeros((len(joint.cases), 6))
    for row, case in zip(loads, joint.cases):
        for load in case.loads:
            if load.support == support.name:
                row += np.array(load.force + load.moment) / case.level
        if row[fixed].any():
            motion = MOTIONS[int(np.argmax((row != 0) & fixed))]
            raise InputError(
                f"case {case.name!r} loads support {support.name!r} in {motion}, which is fixed, "
                f"so that load never reaches the joint; take {motion!r} out of its fixed motions"
            )
    return loads
