"""How a sizing is shown."""

import math
from collections.abc import Callable
from typing import Any

from ...models.curves import FAR_OUTSIDE
from ...models.registry import TITLES
from ..analysis.assumptions import ASSUMPTIONS
from ..report.drawing import BLUE, literal, panels
from ..report.page import Page, Plot, show, show_applied_cycle, show_life, show_survival
from .charts import mark_target
from .result import Sizing

Lives = Callable[[], dict[float, float]]  # by size, over the whole range. It is worked out only for the plot


def sizing_page(result: Sizing, lives: Lives) -> Page:
    low, high = result.between_mm
    target = f"{show(result.target_cycles)} cycles"
    if result.size_mm is None:
        answer = f"no {result.vary} from {low:g} to {high:g} mm reaches {target}; the best is {result.best_mm:g} mm"
    elif result.size_mm == low:
        answer = f"{result.vary} {result.size_mm:g} mm, the smallest in the range"
    else:
        answer = f"{result.vary} {result.size_mm:g} mm"
    kind = "on the design class" if result.design else show_survival(result.survival)
    method = f"{kind}, by {TITLES[result.predictor]}, {result.nugget} nugget"
    life = f"{show_life(result.cycles or math.inf)} cycles ({method}), for a target of {target}"
    caption = "Life against size, in the load case with the shortest life. The orange line is the target."
    return Page(
        title=f"{result.joint}: smallest {result.vary}",
        answer=[("Answer", answer), ("Life there", life), ("Load", show_applied_cycle(result))],
        assumptions=ASSUMPTIONS[result.nugget],
        warnings=result.warnings,
        plots=[Plot("size", caption, lambda: _draw(result, lives()))],
    )


def _draw(result: Sizing, lives: dict[float, float]) -> Any:
    figure, (ax,) = panels(1, size=(6.4, 4.4))
    sizes, cycles = zip(*sorted((lives | {result.best_mm: result.cycles or math.inf}).items()))
    ax.plot(sizes, cycles, ".-", color=BLUE)
    mark_target(ax, result.target_cycles)
    lowest, highest = ax.get_ylim()
    # It ends where the text says "over", unless that would hide the target or the whole curve.
    ax.set_ylim(lowest, min(highest, max(FAR_OUTSIDE[1], 2 * result.target_cycles, 10 * min(cycles))))
    if result.size_mm is not None:
        ax.axvline(result.size_mm, color="k", lw=0.8, ls="--")
        ax.set_title(f"{result.size_mm:g} mm", fontsize=10, x=ax.transLimits.transform((result.size_mm, 1))[0])
    ax.set(xlabel=f"{literal(result.vary)}, mm", ylabel="life, cycles")
    ax.grid(alpha=0.3)
    return figure
