"""A formula's error over a grid of cases: where it is small, on which side it lies, and its picture."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..analysis.columns import column_title

GOOD = 0.10  # the error within which a formula holds
LOW, HIGH, BOTH, NEITHER = "low", "high", "both sides", "nowhere by 10 %"
SIDES = {LOW: "too low", HIGH: "too high", BOTH: "too low and too high", NEITHER: "always within 10 %"}  # in words
MOST_WRITTEN = 14  # values along an axis, up to which each cell has its figure


@dataclass(frozen=True, eq=False)
class ErrorGrid:
    axes: dict[str, list[float]]  # by column, each rising
    errors: np.ndarray  # formula over model, less 1, with one axis for each; NaN where the model has no value

    @property
    def side(self) -> str:
        is_low, is_high = (self.errors < -GOOD).any(), (self.errors > GOOD).any()
        return BOTH if is_low and is_high else LOW if is_low else HIGH if is_high else NEITHER

    @property
    def good_box(self) -> dict[str, list[float]] | None:
        """The ranges of the box with the most cases, in which the formula holds in every one."""
        misses = (~(np.abs(self.errors) <= GOOD)).astype(int)
        sizes = np.ones((), int)
        ends = [np.triu_indices(len(values)) for values in self.axes.values()]
        for axis, (first, last) in enumerate(ends):
            before = np.insert(misses.cumsum(axis), 0, 0, axis)
            misses = before.take(last + 1, axis) - before.take(first, axis)
            sizes = np.multiply.outer(sizes, last - first + 1)
        sizes = np.where(misses == 0, sizes, 0)
        if not sizes.any():
            return None
        box = np.argwhere(sizes == sizes.max())[-1]
        return {
            name: [values[first[k]], values[last[k]]]
            for (name, values), (first, last), k in zip(self.axes.items(), ends, box)
        }

    def draw(self, ax: Any) -> Any:
        """Over the first two axes, in per cent. A cell has the largest error among the values of any others."""
        x, y = (*self.axes.values(), [])[:2]
        cells = self.errors.reshape(len(x), len(y) or 1, -1)
        worst = np.nan_to_num(np.abs(cells), nan=-1).argmax(axis=2)
        percent = 100 * np.take_along_axis(cells, worst[..., None], axis=2)[..., 0].T
        image = ax.imshow(percent, cmap="RdBu", vmin=-90, vmax=90, origin="lower", aspect="auto")
        if max(percent.shape) <= MOST_WRITTEN:
            for (row, column), error in np.ndenumerate(percent):
                text = "none" if np.isnan(error) else f"{round(error):d}" if abs(error) < 1e4 else f"{error:.0e}"
                weight, colour = "bold" if abs(error) <= 100 * GOOD else "normal", "w" if abs(error) > 55 else "k"
                ax.text(column, row, text, ha="center", va="center", fontsize=8, weight=weight, color=colour)
        else:
            ax.plot(*np.nonzero(np.abs(percent) <= 100 * GOOD)[::-1], "k.", ms=2)
        for axis, values in ((ax.xaxis, x), (ax.yaxis, y)):
            places = range(0, len(values), 1 + len(values) // MOST_WRITTEN)
            axis.set_ticks(places, [f"{values[k]:.4g}" for k in places])
        return image


def box_in_words(box: dict[str, list[float]] | None) -> str:
    if box is None:
        return "nowhere"
    sides = []
    for column, (low, high) in box.items():
        name, _, unit = column_title(column).partition(", ")
        span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
        sides.append(f"{name} {span} {unit}".strip())
    return ", ".join(sides)
