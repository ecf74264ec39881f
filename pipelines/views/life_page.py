"""How a damage sum is shown."""

from pathlib import Path
from typing import Any

import numpy as np

from ...meshes.joint import Joint
from ...models.curves import FAR_OUTSIDE
from ...models.damage import Ring
from ...models.line_load import OTHER_JOINTS
from ..limits import ASSUMPTIONS
from .columns_read import columns_read
from .drawing import BLUE, ORANGE, literal, panels
from .joint_tables import headline, joint_tables
from .page import Bound, Page, Plot, Table, bounded, show

_FIGURES = {
    "samples": "samples",
    "equivalent_amplitude_n": "equivalent amplitude (Lindgren's Eq. 1), N",
    "equivalent_stress_mpa": "the same as nominal stress, MPa",
    "two_step_cycles": "Ohashi's two-step life, cycles",
    "method": "method",
    "rms_n": "rms load, N",
    "irregularity": "irregularity factor",
    "narrow_band_repeats": "repeats by the narrow-band formula",
    "overbeeke_cycles": "Overbeeke's regression for this joint, cycles",
}
_WELD_KEYS = ("weld", "sheet", "place", "angle_deg", "damage")


def life_page(data: dict[str, Any], rings: list[Ring], joint: Joint | None, sources: tuple[Path, ...]) -> Page:
    where = f"weld {data['weld']}, " + ("the nugget" if data["place"] == "nugget" else f"sheet {data['sheet']}")
    where += "" if data["angle_deg"] is None else f", {data['angle_deg']:g}°"
    answer = [
        ("Life", f"{_life(data)}; a repeat is one {data['repeat_is']}"),
        ("Critical", where if data["damage"] else "none"),
        (
            "Damage",
            f"{show(data['damage'])} a repeat, from {show(data['cycles_counted'])} cycles, by {data['predictor']}",
        ),
        (
            "Trust",
            f"at {100 * data['survival']:g} % survival; tests under varying load scatter by a factor of 3 to 5 in life",
        ),
    ]
    figures = [(label, _figure(data, key)) for key, label in _FIGURES.items() if data.get(key) is not None]
    welds = [[*(weld[key] for key in _WELD_KEYS), _repeats(weld)] for weld in data["welds"]]
    columns = "weld", "sheet", "place", "angle, deg", "damage", "repeats"
    tables = [Table("Load and method", (), figures, data["assumptions"]), *columns_read(data["read"])]
    if len(welds) > 1:
        tables.append(
            Table(
                "Welds, from the worst" if len(welds) <= 10 else f"The worst 10 of {len(welds)} welds",
                columns,
                welds[:10],
            )
        )
    if len(welds) > 10:
        tables.append(Table("Every weld", columns, welds, brief=False))
    if data["predictor"] == "line_load":
        tables.append(
            Table("For comparison: Nordberg's line load ranges at long life", ("joint", "N/mm"), OTHER_JOINTS)
        )
    files = [Table("Files", (), [(source.name,) for source in sources])] * bool(sources)
    caption = "Damage of one repeat round the critical weld." if len(rings[0].sweep) > 1 else "Damage of one repeat."
    return Page(
        headline(joint) if joint else f"{len(welds)} welds, ranked by LBF damage",
        answer,
        tables,
        files + (joint_tables(joint) if joint else []),
        ASSUMPTIONS if joint else (),
        data["warnings"],
        [Plot("damage", caption, lambda: _draw(rings, data["welds"][:15]))],
    )


def _beyond(weld: dict[str, Any]) -> float | None:
    """The limit of the curve's meaning that the damaging cycles have passed, if any."""
    least, most = FAR_OUTSIDE
    typical = weld["typical_cycles"] or np.inf
    if not weld["extrapolated"] or least <= typical <= most:
        return None
    return least if typical < least else most


def _repeats(weld: dict[str, Any]) -> float | Bound:
    """Far outside the curve, only a bound: the repeats there would be with the damaging cycles at its limit."""
    if not weld["repeats"] or not weld["typical_cycles"]:
        return Bound("unlimited")
    limit = _beyond(weld)
    if limit is None:
        return weld["repeats"]
    side = "under" if weld["typical_cycles"] < limit else "over"
    return Bound(f"{side} {show(weld['repeats'] * limit / weld['typical_cycles'])}")


def _life(data: dict[str, Any]) -> str:
    if not data["repeats"]:
        return "unlimited"
    if _beyond(data):
        return f"{_repeats(data)} repeats, far outside the curve's tests"
    remark = " (extrapolated)" if data["extrapolated"] else ""
    return f"{show(data['repeats'])} repeats, or {show(data['cycles'])} cycles{remark}"


def _figure(data: dict[str, Any], key: str) -> Any:
    if key == "narrow_band_repeats" and _beyond(data):
        return Bound("outside the curve")
    return bounded(data[key]) if key.endswith("_cycles") else data[key]


def _draw(rings: list[Ring], welds: list[dict[str, Any]]) -> Any:
    figure, axes = panels(1 + (len(welds) > 1), size=(4.6, 3.6) if len(welds) > 1 else (7, 3.6))
    for ring in rings:
        name = "nugget" if ring.place == "nugget" else f"sheet {literal(ring.spot.sheet)}"
        damage = np.append(ring.sweep, ring.sweep[0])
        axes[0].plot(np.linspace(0, 360, len(damage)), damage, label=name)
    axes[0].set(
        xlabel=f"angle round weld {literal(rings[0].spot.weld)}, deg", ylabel="damage", xticks=range(0, 361, 90)
    )
    axes[0].legend()
    axes[0].grid(alpha=0.3)
    for ax in axes[1:]:
        ax.barh(range(len(welds)), [weld["damage"] for weld in welds], color=[ORANGE] + [BLUE] * (len(welds) - 1))
        ax.set_yticks(range(len(welds)), [literal(weld["weld"]) for weld in welds])
        ax.set(xlabel="damage", ylabel="weld", ylim=(len(welds) - 0.4, -0.6))
    return figure
