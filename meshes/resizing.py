"""Change every weld or every sheet of a joint that is not from the catalogue."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from .catalogue import check_dimension, made_of
from .errors import InputError
from .geometry import build
from .joint import CONSTANTS, SIDES, Joint
from .panels import offset_profile

CHANGEABLE = ("diameter", "thickness", *CONSTANTS)


def check_changeable(names: dict[str, object]) -> None:
    for name in names:
        if name not in CHANGEABLE:
            raise InputError(f"{name} belongs to catalogue specimens; a joint takes: {', '.join(CHANGEABLE)}")


def resize(joint: Joint, material: str | None = None, **dimensions: float) -> Joint:
    check_changeable(dict(dimensions))
    given = {name: check_dimension(name, value) for name, value in dimensions.items()}
    if "thickness" in given:
        joint = _restack(joint, given["thickness"])
    if "diameter" in given:
        joint = replace(joint, welds=tuple(replace(weld, diameter=given["diameter"]) for weld in joint.welds))
    constants = {name: given[name] for name in CONSTANTS if name in given}
    return replace(
        joint, sheets=tuple(replace(s, material=made_of(s.material, material, constants)) for s in joint.sheets)
    )


def _restack(joint: Joint, thickness: float) -> Joint:
    """Give every sheet one thickness, and move the welded flats as little as keeps their gaps as they were."""
    first_segment = np.cumsum([0] + [len(sheet.profile) - 1 for sheet in joint.sheets])
    rows = []  # one equation for each gap, in the moves of all segments
    needed = []
    for nugget in build(joint).nuggets:
        for pair in pairwise(nugget.seats):
            row = np.zeros(first_segment[-1])
            opening = 0.0
            for seat, sign in zip(pair, (-1, 1)):
                sheet = joint.sheets[seat.panel.sheet]
                left = seat.panel.frame[2] * (-1 if sheet.axis == "y" else 1)
                apart = sign * round(left @ nugget.frame[2])  # gap gained by moving this flat to its left
                row[first_segment[seat.panel.sheet] + seat.panel.segment] = apart
                opening += (thickness - sheet.thickness) * (apart * SIDES[sheet.side] - 0.5)
            rows.append(row)
            needed.append(-opening)
    moves = np.linalg.lstsq(np.array(rows), np.array(needed))[0].round(12).tolist()
    sheets = [
        replace(sheet, thickness=thickness, profile=offset_profile(sheet, moves[start:end]))
        for sheet, (start, end) in zip(joint.sheets, pairwise(first_segment))
    ]
    return replace(joint, sheets=tuple(sheets))
