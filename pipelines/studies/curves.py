"""A study's results against one varied value, with a line for each joint."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...models.damage.curves import FAR_OUTSIDE
from ..analysis.columns import column_title
from ..report.drawing import GREY, life_ticks, line_style, literal, panels
from .slices import GridSlice

MOST_MARKED = 30  # points on a curve
PANEL = (3.3, 2.7)  # inches

Words = Mapping[str, Mapping[str, int]]  # for each column of text, the number that stands for each text


def draw_lines(ax: Any, section: GridSlice, values: np.ndarray) -> None:
    """`values` are (job, x)."""
    (x,) = section.axes
    for job, (label, line) in enumerate(zip(section.plan.labels, values)):
        style = line_style(job) | ({} if len(x) <= MOST_MARKED else {"markevery": 0.1})
        ax.plot(x, line, label=literal(label), zorder=3, **style)
    ax.grid(alpha=0.3)
    section.name_axes(ax)


def results_against(section: GridSlice, columns: Sequence[str]) -> Any:
    """A panel for each of five columns. The sixth place has the legend."""
    figure, axes = panels(len(columns), 3, PANEL, fitted=False)  # fixed margins take half the time
    figure.subplots_adjust(0.065, 0.09, 0.985, 0.945, 0.27, 0.4)
    for ax, column in zip(axes, columns):
        _panel(ax, section, column, {})
        ax.set_title(column_title(column), fontsize=10, y=1)  # without y, every tick is measured first
    title = "\n".join(map(literal, section.conditions))
    place = {"loc": "center", "bbox_to_anchor": (0.85, 0.27), "ncols": 1 + len(section.plan.jobs) // 9}
    figure.legend(handles=axes[0].lines, title=title, frameon=False, alignment="left", **place)
    return figure


def column_against(sections: Sequence[GridSlice], column: str, words: Words) -> Any:
    """A panel for each varied value."""
    figure, axes = panels(len(sections), 3, (3.8, 3.4))
    for ax, section in zip(axes, sections):
        _panel(ax, section, column, words)
        ax.set_ylabel(literal(column_title(column)))
        ax.set_title(textwrap.fill(", ".join(map(literal, section.conditions)), 48), fontsize=9)
    figure.legend(handles=axes[0].lines, loc="outside lower center", ncols=2 * min(len(axes), 3), frameon=False)
    return figure


def _panel(ax: Any, section: GridSlice, column: str, words: Words) -> None:
    values = section[column]
    draw_lines(ax, section, values)
    if column in words:
        ax.set_yticks(list(words[column].values()), [literal(word, 24) for word in words[column]])
    elif column.endswith("cycles") and (values > 0).any():
        ax.set_yscale("log")
        life_ticks(ax.yaxis)
        low, high = ax.get_ylim()
        for start, end in ((min(low, FAR_OUTSIDE[0]), FAR_OUTSIDE[0]), (FAR_OUTSIDE[1], max(high, FAR_OUTSIDE[1]))):
            ax.axhspan(start, end, color=GREY, alpha=0.15, lw=0)
        ax.set_ylim(low, high)
    elif (values > 0).any() and not (values < 0).any():
        ax.set_ylim(0, 1.06 * np.nanmax(values))
    if lacking := [literal(label, 16) for label, line in zip(section.plan.labels, values) if np.isnan(line).all()]:
        note = textwrap.fill(f"no value for {'; '.join(lacking)}", 40)
        backing = {"facecolor": "white", "lw": 0, "alpha": 0.8, "pad": 1}
        ax.text(0.97, 0.5, note, ha="right", fontsize=8, color=GREY, bbox=backing, transform=ax.transAxes, zorder=4)
