"""How a formula's check is shown."""

from typing import Any

from ..analysis.assumptions import ASSUMPTIONS
from ..analysis.columns import column_title, is_resistance
from ..report.drawing import BLUE, GREY, literal, panels, plain_ticks
from ..report.page import Page, Plot, Table
from .error_grid import GOOD, HIGH, LOW, SIDES, ErrorGrid, box_in_words
from .result import FormulaCheck

MOST_IN_TERMINAL = 30  # cases
_METHOD = (
    "An error is the formula's value over the model's, less 1. Lengths are in mm, forces in N and stresses in MPa.",
    "Constants are fitted by least squares in the logarithm of that ratio. They hold for these units and this range.",
)


def formula_page(result: FormulaCheck, grid: ErrorGrid) -> Page:
    plots = [Plot("agreement", "Formula against model. The band is ±10 %.", lambda: _agreement(result))]
    if grid.axes:
        others = " Each cell has the largest error over the other varied values." if len(grid.axes) > 2 else ""
        caption = f"The formula's error in per cent. Red is too low; bold figures, or dots, are within 10 %.{others}"
        plots.insert(0, Plot("error_map", caption, lambda: _error_map(result, grid)))
    return Page(
        title=f"{result.joint}: {result.formula}, against {result.against}",
        answer=_answer(result),
        tables=[_cases(result, grid)],
        assumptions=[*_METHOD[: 2 if result.constants else 1], *ASSUMPTIONS[result.nugget]],
        warnings=result.warnings,
        plots=plots,
    )


def _percent(error: float, sign: str = "") -> str:
    percent = round(100 * error, 1)
    return f"{percent:{sign}.4g} %" if percent else "0 %"


def _answer(result: FormulaCheck) -> list[tuple[str, str]]:
    errors = [case["error"] for case in result.cases if case["error"] is not None]
    holding = sum(abs(error) <= GOOD for error in errors)
    span = f"{_percent(result.least_error, '+')} to {_percent(result.most_error, '+')}"
    answer = [("Error", f"{span}, and {_percent(result.rms_error)} rms")]
    if result.constants:
        answer.append(("Fitted", ", ".join(f"{name} = {value:.4g}" for name, value in result.constants.items())))
        worst = "unbounded" if result.left_out_worst_error is None else _percent(result.left_out_worst_error)
        answer.append(("Left out", f"on cases that were left out of the fit, the worst error is {worst}"))
    answer.append(("Within 10 %", f"in {holding} of {len(errors)} cases"))
    if result.within_10_percent:
        answer.append(("", f"throughout {box_in_words(result.within_10_percent)}"))
    if holding < len(errors):
        answer.append(("Elsewhere", f"it is {SIDES[result.errs]}{_safety(result)}"))
    return answer


def _safety(result: FormulaCheck) -> str:
    """To overrate a life or a strength is unsafe, and so is to underrate what a load does."""
    if result.errs not in (LOW, HIGH):
        return ""
    is_unsafe = (result.errs == HIGH) == is_resistance(result.against)
    return ", which is the unsafe side" if is_unsafe else ", which is the safe side"


def _cases(result: FormulaCheck, grid: ErrorGrid) -> Table:
    errors = {"error": "error, %"} | ({"left_out_error": "if left out, %"} if result.constants else {})
    rows = [
        [case[key] for key in (*grid.axes, "model", "formula")]
        + [None if case[key] is None else round(100 * case[key], 1) for key in errors]
        for case in result.cases
    ]
    columns = [*map(column_title, grid.axes), "model", "formula", *errors.values()]
    return Table(f"Cases: {column_title(result.against)}", columns, rows, brief=len(rows) <= MOST_IN_TERMINAL)


def _error_map(result: FormulaCheck, grid: ErrorGrid) -> Any:
    figure, (ax,) = panels(1, size=(6.4, 4.4 if len(grid.axes) > 1 else 2.2))
    figure.colorbar(grid.draw(ax), label="error, %", extend="both")
    for axis, column in zip((ax.xaxis, ax.yaxis), grid.axes):
        axis.set_label_text(literal(column_title(column)))
    ax.set_title(literal(result.formula, 60), fontsize=10)
    return figure


def _agreement(result: FormulaCheck) -> Any:
    figure, (ax,) = panels(1, size=(4.8, 4.4))
    model, formula = zip(*((case["model"], case["formula"]) for case in result.cases if case["error"] is not None))
    ends = [min(model), max(model)]
    ax.fill_between(ends, *([end * (1 + side * GOOD) for end in ends] for side in (-1, 1)), color=GREY, alpha=0.2, lw=0)
    ax.plot(ends, ends, color=GREY, lw=0.8)
    ax.plot(model, formula, "o", color=BLUE, ms=4)
    if min(*model, *formula) > 0 and ends[1] > 20 * ends[0]:
        ax.set(xscale="log", yscale="log")
        plain_ticks(ax.xaxis, ax.yaxis)
    ax.set(xlabel=f"model: {column_title(result.against)}", ylabel="formula")
    ax.grid(alpha=0.3)
    return figure
