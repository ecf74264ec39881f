"""The result of a damage sum."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..meshes.joint import Joint
from ..models.curves import FAR_OUTSIDE
from ..models.damage import Ring
from .damage_options import DamageOptions, WeldDamage
from .files.writing import write_csv
from .inputs import scatter_warnings
from .result import Result
from .views.page import Page


@dataclass(frozen=True, eq=False, repr=False)
class Life(Result):
    """The result of `life` or `rank_welds`. `damage` is that of one repeat, and `welds` runs from the worst."""

    _found: dict[str, Any]
    _rings: list[Ring]  # of the critical weld
    _joint: Joint | None
    _sources: tuple[Path, ...] = ()

    _stem = "life"

    @classmethod
    def of(
        cls,
        damages: list[WeldDamage],
        options: DamageOptions,
        more: dict[str, Any],
        joint: Joint | None,
        sources: tuple[Path, ...],
    ) -> "Life":
        damages = sorted(damages, key=lambda weld: -weld.worst.damage)
        welds = [options.critical(weld) for weld in damages]
        found: dict[str, Any] = (
            welds[0] | {"damage_sum": options.damage_sum, "survival": options.survival} | more | {"welds": welds}
        )
        found["cycles"] = found["repeats"] * found["cycles_counted"] if found["damage"] else math.inf
        curve = damages[0].tally.curve
        found["warnings"] = [*found["warnings"], *_outside(damages[0]), *scatter_warnings(curve, options.survival)]
        return cls(found, damages[0].rings, joint, sources)

    def _record(self) -> dict[str, Any]:
        return self._found

    def _page(self) -> Page:
        from .views.life_page import life_page

        return life_page(self._data, self._rings, self._joint, self._sources)

    def _files(self) -> dict[str, Callable[[Path], object]]:
        return {"damage.csv": lambda path: write_csv(path, self._data["welds"])}


def _outside(weld: WeldDamage) -> list[str]:
    """Whether the cycles that do the damage lie on the tested part of the curve."""
    life, curve = weld.tally.typical_life, weld.tally.curve
    if not weld.worst.damage:
        return ["this load does no damage, so it sets no limit to the life; check the load and its unit"]
    if curve.covers(life):
        return []
    if FAR_OUTSIDE[0] <= life <= FAR_OUTSIDE[1]:
        return [curve.extrapolation]
    side = "below" if life > FAR_OUTSIDE[1] else "above"
    return [f"{curve.extrapolation}, and this load is far {side} those tests; check the load and its unit"]
