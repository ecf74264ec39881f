"""Nominal stress, from the sheets as they are drawn, so that it follows every edit."""

import math
from itertools import pairwise

from .errors import InputError
from .joint import AXES, Joint, LoadCase, Sheet
from .panels import Grid, Point, across


def nominal_per_load(joint: Joint, case: LoadCase) -> float | None:
    """MPa per N, or None if the case defines no nominal stress."""
    if not case.nominal_sheets:
        return None
    direction = max(range(3), key=lambda k: sum(abs(load.force[k]) for load in case.loads))
    factors = []
    for name in case.nominal_sheets:
        sheet = joint.sheets[joint.sheet_index(name)]
        i, j = across(AXES.index(sheet.axis))
        welds = [(weld.at[i], weld.at[j]) for weld in joint.welds if name in weld.sheets]
        if not welds or (case.nominal_lever and direction not in (i, j)):
            raise InputError(
                f"case {case.name!r}: nominal sheet {name!r} needs a weld and, for bending, a load across its axis"
            )
        if case.nominal_lever:
            factors.append(case.nominal_lever / _section_modulus(sheet, (i, j).index(direction), welds))
        else:
            factors.append(1 / (sheet.thickness * _welded_width(sheet, AXES[direction], welds)))
    return max(factors)


def _welded_width(sheet: Sheet, direction: str, welds: list[Point]) -> float:
    """Across the load, summed over the flats that hold a weld."""
    segments = list(pairwise(sheet.profile))
    welded = {min(segments, key=lambda segment: _distance(weld, *segment)) for weld in welds}
    return sum(math.dist(*segment) if direction == sheet.axis else sheet.span[1] - sheet.span[0] for segment in welded)


def _distance(point: Point, first: Point, second: Point) -> float:
    """From a point to the segment between two others."""
    step = complex(*second) - complex(*first)
    arm = complex(*point) - complex(*first)
    return abs(arm - step * min(max((arm / step).real, 0.0), 1.0))


def _section_modulus(sheet: Sheet, k: int, welds: list[Point]) -> float:
    """The thin-walled section's I, over the distance from its neutral axis to the furthest weld."""
    walls = [(math.dist(a, b) * sheet.thickness, a[k], b[k]) for a, b, _ in Grid.of(0, sheet).segments]
    neutral = sum(area * (a + b) / 2 for area, a, b in walls) / sum(area for area, _, _ in walls)
    inertia = sum(area * (((a + b) / 2 - neutral) ** 2 + (b - a) ** 2 / 12) for area, a, b in walls)
    fibre = max(abs(weld[k] - neutral) for weld in welds)
    if inertia < 1e-9 or fibre < 1e-6:
        raise InputError(f"sheet {sheet.name!r} has no M/W: it is flat, or its welds lie on its neutral axis")
    return inertia / fibre
