"""The design chart: where in a study's grid a joint lasts."""

import math
import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np

from ..analysis.columns import STRENGTHS
from ..report.drawing import BLUE, GREY, ORANGE, life_ticks, literal, panels
from ..report.page import show
from .curves import draw_lines
from .plan import label_of
from .slices import GridSlice

SPAN = 4  # decades of life that are contoured on each side of the target
MOST_CROSSES = 400  # cases without a result that are marked one by one
SAFE, ONLY_HERE, NUGGET, NO_RESULT = "#dcefdc", "#fdf0c8", "#b9c0ca", "#d5d9df"
_CROSS = {"marker": "x", "color": "#b3261e", "ls": "", "ms": 5, "clip_on": False, "zorder": 4}
_LINE = 0.21  # inches that a line of text takes. Fixed margins take half the time of fitted ones


def design_chart(section: GridSlice, column: str, title: str, target: float | None = None) -> Any:
    """Of the life, with a `target`, or else of any other column. A map has a panel for each joint."""
    labels = section.plan.labels
    count = len(labels) if section.is_map else 1
    figure, axes = panels(count, 3, (6.4, 4.9) if count == 1 else (3.7, 4.3), fitted=False)
    values = section[column]
    nugget = (section["in_nugget"] == 1) & (column in ("cycles", *STRENGTHS))
    keys = _keys(section, values, nugget, target)
    if section.is_map:
        for job, ax in enumerate(axes):
            _map(ax, section, values[job], section.least(column)[job], nugget[job], target)
            ax.set_title(literal(labels[job]) if count > 1 else "", fontsize=10, y=1)
    else:
        _curves(axes[0], section, values, nugget.any(axis=0), target)
        axes[0].set_ylabel(title)
        keys += axes[0].lines[: len(labels)] if len(labels) > 1 else []

    width, height = figure.get_size_inches()
    across = int(width // 2)
    conditions = ", ".join(map(literal, section.conditions))
    heading = [title, *textwrap.wrap(conditions and f"at {conditions}", int(13 * width))]
    figure.suptitle("\n".join(heading), fontsize=10, y=0.99)
    figure.legend(handles=keys, loc="lower center", ncols=across, frameon=False, fontsize=8.5, handlelength=1.4)
    above = _LINE * (len(heading) + (count > 1) + 0.5)
    below = _LINE * (math.ceil(len(keys) / across) + 3)
    figure.subplots_adjust(0.8 / width, below / height, 1 - 0.25 / width, 1 - above / height, 0.3, 0.4)
    return figure


def _keys(section: GridSlice, values: np.ndarray, nugget: np.ndarray, target: float | None) -> list[Any]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    keys: list[Any] = []
    if target:
        keys += [Line2D([], [], color=ORANGE, lw=2.5, label=f"target: {show(target)} cycles")]
        others = " and ".join(literal(label_of(name).partition(",")[0], 20) for name in section.held)
        keys += [Patch(color=SAFE, label=f"lasts at every {others}" if others else "lasts longer")]
        if ((values >= target) & (section.least("cycles") < target)).any():
            keys += [Patch(color=ONLY_HERE, label="lasts, but not at every one")]
    if nugget.any():
        keys.append(Patch(fill=False, hatch="//", edgecolor=GREY, lw=0, label="the nugget fails first"))
    if np.isnan(values).any():
        keys.append(Line2D([], [], label="no result", **_CROSS))
    return keys


def _map(
    ax: Any, section: GridSlice, values: np.ndarray, least: np.ndarray, nugget: np.ndarray, target: float | None
) -> None:
    from matplotlib import rc_context

    x, y = section.axes
    rows, columns = np.nonzero(np.isnan(values))
    if len(rows):
        ax.set_facecolor(NO_RESULT)
        ax.contourf(x, y, np.ma.masked_invalid(0 * values), [-1, 1], colors=["white"])
        step = math.ceil(len(rows) / MOST_CROSSES)
        ax.plot(x[columns[::step]], y[rows[::step]], **_CROSS)
    if target is None:
        _contours(ax, x, y, values)
    else:
        decades, goal = np.log10(values.clip(1e-30, 1e30)), np.log10(target)
        everywhere = np.log10(least.clip(1e-30, 1e30)) + 0 * decades
        for lives, colour in ((decades, ONLY_HERE), (everywhere, SAFE))[0 if section.held else 1 :]:
            ax.contourf(x, y, np.ma.masked_invalid(lives), [goal, 31], colors=[colour])
        _life_contours(ax, x, y, decades, goal)
    if nugget.any():
        with rc_context({"hatch.color": NUGGET}):
            ax.contourf(x, y, nugget.astype(float), [0.5, 1.5], colors="none", hatches=["//"], zorder=1.1)
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    section.name_axes(ax)


def _life_contours(ax: Any, x: np.ndarray, y: np.ndarray, decades: np.ndarray, goal: float) -> None:
    low, high = np.nanmin(decades, initial=99), np.nanmax(decades, initial=-99)
    steps = [1] if high - low > 3 else [1, 2, 5] if high - low > 0.7 else [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]
    wholes = np.arange(max(np.floor(low), 0), min(high, max(goal, low) + SPAN) + 1e-9)
    levels = (wholes[:, None] + np.log10(steps)).ravel()
    others = levels[(np.abs(levels - goal) > 0.02) & (levels > low) & (levels < high)]
    for chosen, colour, width in ((others, BLUE, 1.0), ([goal] if low < goal < high else [], ORANGE, 2.5)):
        if len(chosen):
            lines = ax.contour(x, y, decades, chosen, colors=colour, linewidths=width, linestyles="solid")
            _label(ax, lines, lambda level: 10.0**level)


def _curves(ax: Any, section: GridSlice, values: np.ndarray, nugget: np.ndarray, target: float | None) -> None:
    (x,) = section.axes
    draw_lines(ax, section, values)
    if target:
        mark_target(ax, target)
    lacking = np.isnan(values.sum(axis=0))
    _shade(ax, x, nugget, fill=False, hatch="//", edgecolor=NUGGET)
    _shade(ax, x, lacking, color=NO_RESULT, zorder=0.5)
    ax.plot(x[lacking], np.zeros(lacking.sum()), transform=ax.get_xaxis_transform(), **_CROSS)


def _shade(ax: Any, x: np.ndarray, chosen: np.ndarray, **style: Any) -> None:
    """Each run of the `chosen` values, to halfway to its neighbours."""
    edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    for start, end in np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2):
        ax.axvspan(edges[start], edges[end], lw=0, **style)


def mark_target(ax: Any, target: float) -> None:
    """On a logarithmic axis of life."""
    ax.axhline(target, color=ORANGE, lw=2.5)
    ax.set_yscale("log")
    low, high = ax.get_ylim()
    low, high = min(low, target / 2), max(high, 2 * target)
    ax.axhspan(target, high, color=SAFE, lw=0, zorder=0)
    ax.set_ylim(low, high)
    life_ticks(ax.yaxis)


def _contours(ax: Any, x: np.ndarray, y: np.ndarray, values: np.ndarray) -> None:
    if not np.isfinite(values).any():
        return
    if np.nanmax(values) - np.nanmin(values) <= 1e-6 * np.nanmax(np.abs(values)):
        ax.text(0.5, 0.5, f"{show(float(np.nanmax(values)))} everywhere", ha="center", transform=ax.transAxes)
        return
    # Levels at equal shares of the grid stay apart where the values crowd together.
    levels = sorted({float(f"{level:.2g}") for level in np.nanquantile(values, np.linspace(0.05, 0.95, 7))})
    lines = ax.contour(x, y, values, levels, colors=BLUE, linewidths=1.0, linestyles="solid")
    _label(ax, lines, float)


def _label(ax: Any, lines: Any, value_at: Callable[[float], float]) -> None:
    for label in ax.clabel(lines, fmt=lambda level: show(float(value_at(level))), fontsize=9, colors="k"):
        label.set_clip_on(False)  # a contour may lie at the chart's edge
