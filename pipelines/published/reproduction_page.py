"""How the recomputed tables are shown."""

from functools import partial
from typing import Any

from ..report.drawing import BLUE, GREY, ORANGE, panels, plain_ticks
from ..report.page import Page, Plot, Table
from .result import Reproduction
from .rows import Row

TITLES = {
    "8": "Lindgren, Table 8: LCB at 4000 N",
    "10": "Lindgren, Table 10: at 100 MPa",
    "causes": "Experiments on the differences in Tables 8 and 10",
    "11": "Lindgren, Table 11: Davidson's method, from the published rotations",
    "11-ours": "Table 11 again, with our rotations and Davidson's original constant",
    "Fig. 14": "Lindgren, Fig. 14: strength relative to STS, against our K_eff",
    "Fig. 18": "Lindgren, Fig. 18: strength relative to STS. The figure is lost; 'published' is Table 9's test result",
    "Eq. 2": "Lindgren, Eq. 2: strength grows as d^0.8",
    "thickness": "Lindgren: beam strength in nominal stress hardly depends on thickness",
    "IV": "Nordberg, Table IV: K_eff at 1 kN",
    "4": "Lindgren, Table 4: beams whose welds carry no load",
    "5": "Lindgren, Table 5: load-carrying beams",
    "6": "Lindgren, Table 6: slopes",
    "scatter": "Lindgren: scatter before and after the diameter correction",
    "overload": "Lindgren: gain from occasional overloads",
    "Miner": "Lindgren: Miner sums of the spectrum tests (his Fig. 9 is lost)",
    "Triyono III": "Triyono, Table III: fatigue limit with residual stress",
    "III": "Nordberg, Table III: line loads",
    "VI": "Nordberg, Table VI: line loads",
}
_BASES = (
    "predicted: a live solve that was not fitted to this figure.",
    "fitted: the lost dimensions were fitted to this row of the paper. 'default' is the catalogue's own geometry.",
    "published-input: arithmetic on the paper's own figures.",
)


def reproduction_page(result: Reproduction) -> Page:
    by_table = {name: [row for row in result.rows if row["table"] == name] for name in TITLES}
    answer = []
    for name in ("8", "10", "11", "IV"):
        close = sum(abs(row["ratio"] - 1) <= 0.15 for row in by_table[name])
        answer.append((f"Table {name}", f"{close} of {len(by_table[name])} cells within 15 %"))
    identified = [
        (
            name,
            ", ".join(f"{k} {v:g}" for k, v in geometry.dimensions.items()),
            ", ".join(f"{k} {v}" for k, v in geometry.unknowns.items()),
        )
        for name, geometry in result.identified.items()
    ]
    note = "edge runs from the outer weld to the end of the lap, and clear from there to the grip."
    tables = [Table("Fitted dimensions, mm", ("specimen", "geometry", "unknowns (bounds)"), identified, [note])]
    for name, rows in by_table.items():
        keys = ["item", "quantity", "published", "computed", "ratio", "basis"]
        if name in ("8", "10"):
            keys.append("default")
        tables.append(Table(TITLES[name], keys, [[row[key] for key in keys] for row in rows]))
    caption = "Computed over published. The band is ±15 %."
    plots = [
        Plot("tables_8_and_10", caption, partial(_ratios, [by_table["8"], by_table["10"]])),
        Plot("tables_11_and_IV", caption, partial(_ratios, [by_table["11"], by_table["IV"]])),
    ]
    return Page("The published tables, recomputed", answer, tables, assumptions=_BASES, plots=plots)


def _ratios(tables: list[list[Row]]) -> Any:
    figure, axes = panels(len(tables), size=(5, 4.2))
    for ax, rows in zip(axes, tables):
        ax.axvspan(0.85, 1.15, color=GREY, alpha=0.15, lw=0)
        for basis, colour in (("predicted", BLUE), ("fitted", ORANGE), ("published-input", "C2")):
            if points := [
                (row["ratio"], k) for k, row in enumerate(rows) if row["basis"] == basis and row["ratio"] > 0.01
            ]:
                ax.semilogx(*zip(*points), "o", color=colour, label=basis)
        if points := [(row["default"] / row["published"], k) for k, row in enumerate(rows) if row["default"]]:
            ax.plot(*zip(*points), "x", color=GREY, label="default geometry")
        ax.set_yticks(
            range(len(rows)),
            [f"{row['item']}, {row['quantity']}" + (" (ours is 0)" if row["ratio"] <= 0.01 else "") for row in rows],
            fontsize=8,
        )
        ax.set(title=f"Table {rows[0]['table']}", xlabel="computed / published", ylim=(len(rows) - 0.5, -0.5))
        ax.set_xlim(min(ax.get_xlim()[0], 0.65), max(ax.get_xlim()[1], 1.6))
        plain_ticks(ax.xaxis)
        ax.grid(alpha=0.3)
        ax.legend(
            fontsize=8,
            loc="upper center",
            bbox_to_anchor=(0.4, -0.14),
            ncols=3,
            frameon=False,
            columnspacing=0.6,
            handletextpad=0,
        )
    return figure
