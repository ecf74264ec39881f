"""The steps that check a formula: read it, solve its cases as a study, fit its constants, and gather its errors."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...meshes.errors import InputError, check_choice
from ...meshes.joint.parts import Joint
from ..analysis import inputs
from ..analysis.columns import is_resistance
from ..analysis.rows import row_columns
from ..report.run import Run
from ..studies.plan import ORDER, Job, Plan, column, is_parameter
from ..studies.survey import WARN_ALIKE
from ..studies.workflow import study
from .constants import fit_constants
from .error_grid import ErrorGrid
from .formula import Formula
from .page import formula_page
from .result import FormulaCheck
from .symbols import MISTAKEN, RESERVED, by_name, dimensions_at, loads_of

MOST_CASES = 2000
MOST_CONSTANTS = 8
LOAD = 1000.0  # N, on a specimen that is given none
USUAL_GRID = {"diameter": (3, 4, 5, 6, 8), "thickness": (0.8, 1, 1.5, 2, 3)}  # of a specimen of which nothing varies
ROUND_OFF = 1e-9  # for each unit of load, under which a result is zero
_TEXT = ("case", "recommended", "critical_weld", "critical_place", "extrapolated", "covers_error", "warnings")
_QUESTION = ("cycles", "survival", "predictor", "nugget")


def with_defaults(target: str | Joint, options: Mapping[str, Any]) -> dict[str, Any]:
    """A specimen gets a grid, and a load that does not grow with its sheets."""
    given = {name: value for name, value in options.items() if value is not None}
    given |= {name: list(value) for name, value in given.items() if isinstance(value, Iterator)}  # it is read twice
    if not isinstance(target, str):
        return given
    if not _plan(target, given).varied:
        given |= {name: values for name, values in USUAL_GRID.items() if name not in given}
    return given if given.keys() & {"load", "stress"} else given | {"load": LOAD}


def check_formula(
    target: str | Joint,
    given: str | Callable[..., float],
    against: str,
    options: dict[str, Any],
    run: Run,
    progress: bool,
) -> FormulaCheck:
    """`options` are those of `study`."""
    formula = Formula.of(given)
    plan = _plan(target, options)
    check_choice("against", against, [name for name in row_columns(plan.question) if name not in _TEXT])
    constants = _constants(formula, plan)
    solved = study(target, progress=progress, **options)
    rows = list(solved)
    cases = _Measured.of(plan, rows, against, formula)
    if len(cases.model) <= len(constants):
        raise InputError(
            f"only {len(cases.model)} cases have a value, for {len(constants)} constants; allowed: more cases"
        )

    fit = fit_constants(formula, constants, cases.symbols, cases.model) if constants else None
    ratios = fit.ratios() if fit else formula(cases.symbols) / cases.model
    if not np.isfinite(ratios).all():
        point = plan.point(cases.indices[np.isfinite(ratios).argmin()])
        raise InputError(f"the formula has no finite value at {', '.join(f'{k} = {v:g}' for k, v in point.items())}")
    errors, left_out = ratios - 1, fit.left_out_ratios() - 1 if fit else np.full(len(ratios), np.nan)
    undetermined = fit.undetermined() if fit else []
    grid = _grid(plan, cases.spread(errors))
    figures = {"model": cases.model, "formula": ratios * cases.model, "error": errors, "left_out_error": left_out}
    return FormulaCheck(
        formula=formula.text,
        against=against,
        joint=plan.jobs[0].name,
        nugget=plan.question.nugget,
        constants=fit.constants if fit else {},
        undetermined=undetermined,
        worst_error=np.abs(errors).max(),
        rms_error=_rms(errors),
        least_error=errors.min(),
        most_error=errors.max(),
        left_out_worst_error=np.abs(left_out).max(),
        left_out_rms_error=_rms(left_out),
        errs=grid.side,
        within_10_percent=grid.good_box,
        cases=_listed(plan, rows, {name: cases.spread(values) for name, values in figures.items()}),
        warnings=[*_of_constants(constants, undetermined), *cases.warnings, *_of_the_model(solved.warnings, against)],
        _lay_out=partial(formula_page, grid=grid),
        _run=run,
    )


def _plan(target: str | Joint, options: Mapping[str, Any]) -> Plan:
    """The one that the study will have."""
    for name in options:
        if not is_parameter(name):
            check_choice("option", name, (*_QUESTION, "curve", "case", "material", "set", "jobs", *ORDER))
    asked = {name: options[name] for name in _QUESTION if name in options}
    question = inputs.Question(curve=inputs.open_curve(options.get("curve")), **asked)
    name = target if isinstance(target, str) else target.name
    job = Job(target, options.get("material"), options.get("case"), question, name)
    plan = Plan.of([job], {name: value for name, value in options.items() if is_parameter(name)}, options.get("set"))
    if len(plan) > MOST_CASES:
        raise InputError(f"the grid has {len(plan):,} cases; allowed for a formula: up to {MOST_CASES:,}")
    return plan


def _constants(formula: Formula, plan: Plan) -> list[str]:
    constants = [name for name in formula.names if name not in RESERVED]
    if len(constants) > MOST_CONSTANTS:
        raise InputError(f"the formula has {len(constants)} constants; allowed: up to {MOST_CONSTANTS}")
    if len(constants) >= len(plan):
        raise InputError(
            f"{', '.join(constants)} would be fitted to {len(plan)} cases; allowed: more cases than constants, "
            "as from --diameter 4:7:4"
        )
    return constants


@dataclass(frozen=True, eq=False)
class _Measured:
    """Those in which the model has a value that an error can be measured against."""

    indices: list[int]  # in the plan
    count: int  # of the plan's
    symbols: dict[str, np.ndarray]
    model: np.ndarray
    warnings: list[str]

    @classmethod
    def of(cls, plan: Plan, rows: Sequence[dict[str, Any]], against: str, formula: Formula) -> "_Measured":
        job = plan.jobs[0]
        solved = [index for index, row in enumerate(rows) if row["status"] == "ok"]
        if not solved:
            raise InputError(f"no case has a result; the first is {rows[0]['status']}")
        indices = [k for k in solved if abs(rows[k].get(against) or 0) > ROUND_OFF * loads_of(rows[k])["F"]]
        if not indices:
            raise InputError(
                f"{against} is zero, or has no value, in every case; so no error can be measured against it"
            )
        symbols = by_name([dimensions_at(job.target, plan.point(k), job.material) | loads_of(rows[k]) for k in indices])
        for name in formula.names:
            if name in RESERVED and name not in symbols:
                raise InputError(f"the formula has {name}, which {job.name} has not; allowed: {', '.join(symbols)}")
        warnings = []
        if len(indices) < len(solved):
            warnings.append(
                f"{len(solved) - len(indices)} cases are left out, because {against} is zero or has no value"
            )
        return cls(indices, len(rows), symbols, np.array([rows[k][against] for k in indices], float), warnings)

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Over all the plan's cases, with NaN for the others."""
        every = np.full(self.count, np.nan)
        every[self.indices] = values
        return every


def _grid(plan: Plan, errors: np.ndarray) -> ErrorGrid:
    """Its axes are in the order in which they were typed."""
    names = [name for name in plan.typed if name in plan.varied]
    errors = errors.reshape([len(values) for values in plan.varied.values()])
    errors = errors.transpose([list(plan.varied).index(name) for name in names])
    rising = np.ix_(*(np.argsort(plan.values[name]) for name in names))
    return ErrorGrid({column(name): sorted(plan.values[name]) for name in names}, np.asarray(errors[rising]))


def _listed(plan: Plan, rows: Sequence[dict[str, Any]], figures: dict[str, np.ndarray]) -> list[dict[str, Any]]:
    return [
        plan.given(k) | {"status": row["status"]} | {name: values[k] for name, values in figures.items()}
        for k, row in enumerate(rows)
    ]


def _rms(errors: np.ndarray) -> float:
    return math.hypot(*errors) / math.sqrt(len(errors))


def _of_the_model(warnings: Sequence[str], against: str) -> list[str]:
    """The cases' own warnings are about their lives. A formula for a stress is held against linear elasticity."""
    return [warning for warning in warnings if is_resistance(against) or WARN_ALIKE not in warning]


def _of_constants(constants: Sequence[str], undetermined: Sequence[str]) -> list[str]:
    warnings = [
        f"{name} is fitted as a constant; if you meant {MISTAKEN[name]}, write that"
        for name in constants
        if name in MISTAKEN
    ]
    if undetermined:
        warnings.append(
            f"these cases do not fix {' and '.join(undetermined)}: other values fit as well. "
            "Vary more dimensions, or give one of them a number"
        )
    return warnings
