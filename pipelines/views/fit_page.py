"""How fitted curves are shown."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..files.writing import UNIT_KEYS
from .columns_read import columns_read
from .drawing import literal, panels, plain_ticks
from .page import Page, Plot, Table, show

if TYPE_CHECKING:
    from ..fits import Group


def fit_page(data: dict[str, Any], groups: list["Group"], sources: tuple[Path, ...]) -> Page:
    fitted = [group for group in data["groups"] if "error" not in group]
    first = fitted[0]
    unit, life = first["unit"], show(first["strength_cycles"])
    key = UNIT_KEYS[unit]

    def between(bounds: list[float] | None) -> str:
        return f"{show(bounds[0])} to {show(bounds[1])}" if bounds else "unbounded"

    rows = [
        (
            g["group"],
            g["n"],
            g["runouts"],
            g["slope"],
            between(g["slope_bounds"]),
            g[f"strength_{key}"],
            between(g["strength_bounds"]),
            g["std_log_n"],
            g[f"design_2e6_{key}"],
        )
        for g in fitted
    ]
    columns = ("group", "tests", "run-outs", "slope", "95 % bounds", "strength", "95 % bounds", "s(log N)", "design")
    note = f"Strength is the mean {first['measure']} in {unit} at {life} cycles; design is mean minus two s at 2e6."
    strengths = sorted(group[f"strength_{key}"] for group in fitted)
    span = show(strengths[0]) + f" to {show(strengths[-1])}" * (len(fitted) > 1)
    ratios = " or ".join(sorted({f"{group['ratio']:g}" for group in fitted}))
    answer = [
        ("Strength", f"{span} {unit} at {life} cycles"),
        (
            "Read as",
            f"{first['parameter']} {first['measure']} at R = {ratios}; set parameter, measure and ratio if not",
        ),
        ("Method", " and ".join(sorted({group["method"] for group in fitted})) + ", log N on log S"),
    ]
    if first["reference_diameter_mm"]:
        answer.append(("Corrected", f"to d = {first['reference_diameter_mm']:g} mm, by (d/d₀)^0.8"))
    assumptions = [
        "Life is log-normal, with the same scatter at every stress, about one straight line with no fatigue limit."
    ]
    caption = "Tests and mean curves. Triangles are run-outs. With one group, the band is ±2 standard deviations."
    plot = Plot("curve", caption, lambda: _draw(groups, f"{first['parameter']} {first['measure']}, {unit}"))
    files = [Table("", (), [("File", source.name) for source in sources])]
    return Page(
        "S-N fit",
        answer,
        [Table("Fitted curves", columns, rows, [note]), *columns_read(data["read"])],
        files,
        assumptions,
        data["warnings"],
        [plot],
    )


def _draw(groups: list["Group"], label: str) -> Any:
    figure, (ax,) = panels(1, size=(8.5, 4.8))
    for k, group in enumerate(groups):
        colour, curve = f"C{k % 10}", group.curve
        ax.loglog(
            group.cycles[~group.runout],
            group.stress[~group.runout],
            "osD"[k // 10 % 3],
            ms=4,
            color=colour,
            label=f" {literal(group.name)}",
        )
        ax.plot(group.cycles[group.runout], group.stress[group.runout], ">", mfc="none", color=colour)
        if not isinstance(curve, str):
            lives = np.geomspace(curve.fewest_cycles / 1.5, curve.most_cycles * 1.5, 2)
            low, mean, high = ([curve.strength(n, deviations) for n in lives] for deviations in (2, 0, -2))
            ax.plot(lives, mean, color=colour)
            if len(groups) == 1:
                ax.fill_between(lives, low, high, color=colour, alpha=0.15, lw=0)
    ax.set(xlabel="cycles", ylabel=label)
    plain_ticks(ax.yaxis)
    ax.grid(alpha=0.3)
    if 1 < len(groups) <= 25:
        figure.legend(loc="outside right upper", fontsize=8, frameon=False)
    return figure
