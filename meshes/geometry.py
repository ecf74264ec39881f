"""A joint laid out in space, and checked."""

from dataclasses import dataclass

from . import checks, grips, nuggets
from .errors import check_number
from .grips import Grip
from .joint import AXES, Joint
from .nuggets import Nugget, Seat
from .panels import Grid, Panel

MOST_PANELS = 1000


@dataclass(frozen=True, eq=False)
class Geometry:
    """`grids`, `nuggets` and `grips` follow the order of the joint's sheets, welds and supports."""

    joint: Joint
    grids: tuple[Grid, ...]
    panels: tuple[Panel, ...]
    nuggets: tuple[Nugget, ...]
    grips: tuple[Grip, ...]
    rooms: dict[Seat, float]

    @property
    def seats(self) -> list[Seat]:
        return list(self.rooms)


def build(joint: Joint) -> Geometry:
    """Place every part. Raises `InputError`, with the cause, for a joint that cannot be built or held."""
    grids = [Grid.of(index, sheet) for index, sheet in enumerate(joint.sheets)]
    levels = []
    for support in joint.supports:
        levels.append(grips.grip_levels(joint, support, grids))
        for sheet, level in levels[-1].items():
            grids[sheet] = grids[sheet].cut(AXES.index(support.plane), level)
    count = sum((len(grid.stations) - 1) * len(grid.segments) for grid in grids)
    check_number("the number of flat panels between folds and supports", count, 1, MOST_PANELS)
    panels = tuple(panel for grid in grids for panel in grid.panels())
    checks.check_clashes(joint, panels)
    placed_nuggets = tuple(nuggets.place(joint, index, panels) for index in range(len(joint.welds)))
    rooms = nuggets.rooms(joint, [seat for nugget in placed_nuggets for seat in nugget.seats])
    placed_grips = tuple(grips.place(joint, support, level, panels) for support, level in zip(joint.supports, levels))
    checks.check_grips_apart(joint, placed_grips)
    checks.check_welds_free(joint, placed_grips, list(rooms))
    checks.check_held(joint, placed_grips)
    return Geometry(joint, tuple(grids), panels, placed_nuggets, placed_grips, rooms)
