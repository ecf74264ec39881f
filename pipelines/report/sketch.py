"""A dimensioned sketch of a joint, in three views."""

import itertools
from typing import Any

import numpy as np

from ...meshes.geometry import Geometry
from ...meshes.joint import AXES
from .drawing import GREY, ORANGE, literal, panels

_COLOURS = ("C0", "C2", "C4", "C5", "C9", "C8")


def draw(geometry: Geometry, case: int, critical: str) -> Any:
    figure, axes = panels(3, 1, (9, 2.6))
    corners = np.concatenate([panel.corners for panel in geometry.panels])
    extent = np.ptp(corners, axis=0)
    views = ((0, 1), (0, 2), (1, 2))
    heights = [min(extent[j] / max(extent[i], extent[0]), 0.5) + 0.2 for i, j in views]
    axes[0].get_gridspec().set_height_ratios(heights)
    figure.set_figheight(7 * sum(heights) + 0.8)
    for ax, view in zip(axes, views):
        _view(ax, geometry, list(view), case, critical, max(extent[0], *extent[list(view)]))
    names = [f"{literal(sheet.name)}, t = {sheet.thickness:g}" for sheet in geometry.joint.sheets[:12]]
    handles = [axes[0].plot([], [], color=_COLOURS[k % len(_COLOURS)], lw=3)[0] for k in range(len(names))]
    figure.legend(handles, [f" {name}" for name in names], loc="outside lower center", ncols=4, frameon=False)
    return figure


def _view(ax: Any, geometry: Geometry, view: list[int], case: int, critical: str, size: float) -> None:
    from matplotlib.colors import to_rgba

    for panel in geometry.panels:
        colour = _COLOURS[panel.sheet % len(_COLOURS)]
        ax.fill(*panel.corners[:, view].T, facecolor=to_rgba(colour, 0.08), edgecolor=colour, lw=1.2)
    for grip in geometry.grips:
        for line in grip.lines[..., view]:
            ax.plot(*line.T, "s-" if np.allclose(*line) else "-", color=GREY, lw=4, alpha=0.5, solid_capstyle="butt")
        force = grip.loads[case, view]
        if force.any():
            tip = grip.centre[view] + 0.09 * size * force / np.linalg.norm(force)
            ax.annotate(
                "",
                tip,
                grip.centre[view],
                arrowprops={"arrowstyle": "-|>", "color": "C3", "lw": 1.8},
                annotation_clip=False,
            )
            ax.plot(*tip, alpha=0)
    turn = np.linspace(0, 2 * np.pi, 40)[:, None]
    for weld, nugget in sorted(zip(geometry.joint.welds, geometry.nuggets), key=lambda pair: pair[0].name == critical):
        rim = nugget.centre + weld.diameter / 2 * (np.cos(turn) * nugget.frame[0] + np.sin(turn) * nugget.frame[1])
        ax.fill(*rim[:, view].T, color=ORANGE if weld.name == critical else "k", lw=2.5, zorder=5)
        if weld.name == critical and abs(nugget.frame[2, 3 - sum(view)]) > 0.7:
            label = f"weld {literal(weld.name)}, d = {weld.diameter:g}"
            ax.annotate(
                label,
                rim[:, view].max(axis=0),
                (3, 3),
                textcoords="offset points",
                fontsize=9,
                zorder=6,
                bbox={"facecolor": "white", "alpha": 0.8, "lw": 0, "pad": 1},
            )

    _dimensions(ax, np.concatenate([panel.corners[:, view] for panel in geometry.panels]), size)
    ax.set_title(f"{AXES[view[0]]} to the right, {AXES[view[1]]} upward", loc="left", fontsize=9, color=GREY)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def _dimensions(ax: Any, points: np.ndarray, size: float) -> None:
    """The overall lengths, and a chain between the corners that are far enough apart to be labelled."""
    low, high = points.min(axis=0), points.max(axis=0)
    gap = 0.045 * size  # between the part and its dimension lines
    stops = np.unique(points[:, 0].round(6))
    chain = stops[np.append(True, np.diff(stops) > 0.035 * size)]
    if 2 < len(chain) < 12:
        for start, end in itertools.pairwise(chain):
            _dimension(ax, (start, low[1] - gap), (end, low[1] - gap))
    _dimension(ax, (low[0], low[1] - 2 * gap), (high[0], low[1] - 2 * gap))
    if high[1] - low[1] > 0.05 * size:
        _dimension(ax, (low[0] - gap, low[1]), (low[0] - gap, high[1]))


def _dimension(ax: Any, start: tuple[float, float], end: tuple[float, float]) -> None:
    upright = start[0] == end[0]
    length = abs(end[0] - start[0]) + abs(end[1] - start[1])
    ax.plot(*zip(start, end), color="k", lw=0.6, marker="_" if upright else "|")
    ax.text(
        *np.mean([start, end], axis=0),
        f"{length:.4g}",
        ha="center",
        va="center",
        rotation=90 if upright else 0,
        fontsize=9,
        bbox={"facecolor": "white", "lw": 0, "pad": 1},
    )
