"""S-N curves from a file of test results."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..meshes.errors import InputError, check_choice, check_number
from ..meshes.joint import DIAMETER
from ..models.curves import CLASS_CYCLES
from ..models.errors import DataError
from ..models.fit_checks import doubts, inverted_runouts
from ..models.fitting import DIAMETER_EXPONENT, FittedCurve, fit_curve
from ..models.registry import PREDICTORS
from ..models.user_curve import as_range
from . import inputs
from .files.curve_file import MEASURES, PARAMETERS, curve_text
from .files.fatigue_tests import FatigueTests, Selection, read_tests
from .files.tables.options import Column, Reading
from .files.tables.table import ColumnRead, TableLike
from .files.writing import UNIT_KEYS, write_csv, write_text
from .result import Result
from .views.page import Page

MOST_GROUPS = 100


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    stress: np.ndarray
    cycles: np.ndarray
    runout: np.ndarray
    curve: FittedCurve | str  # or why there is none


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result):
    """The result of `fit`. With one group its figures are attributes (`result.slope`); `groups` lists them all."""

    _groups: list[Group]
    _life: float
    _notes: list[str]
    _read: list[ColumnRead]
    _sources: tuple[Path, ...] = ()

    _stem = "fit"

    @property
    def curves(self) -> dict[str, FittedCurve]:
        """By group, ready for `analyse`, `study`, `size` or `life`."""
        return {group.name: group.curve for group in self._groups if isinstance(group.curve, FittedCurve)}

    def save(self, path: inputs.FilePath) -> None:
        """Write the curve file. There must be exactly one curve."""
        if len(self.curves) != 1:
            raise InputError(
                f"there are {len(self.curves)} curves, and a file holds one; pick it with where, or use out"
            )
        write_text(Path(path), curve_text(*self.curves.values()), self._sources)

    def _record(self) -> dict[str, Any]:
        groups = [{"group": group.name} | _figures(group, self._life) for group in self._groups]
        return (groups[0] if len(groups) == 1 else {}) | {"groups": groups, "read": self._read, "warnings": self._notes}

    def _page(self) -> Page:
        from .views.fit_page import fit_page

        return fit_page(self._data, self._groups, self._sources)

    def _files(self) -> dict[str, Callable[[Path], object]]:
        rows = [{k: v for k, v in group.items() if not k.endswith("bounds")} for group in self._data["groups"]]
        files: dict[str, Any] = {"fits.csv": lambda path: write_csv(path, rows)}
        for k, group in enumerate(self._groups, 1):
            if isinstance(group.curve, FittedCurve):
                name = "curve.json" if len(self._groups) == 1 else f"curve-{k}.json"
                files[name] = lambda path, curve=group.curve: path.write_text(curve_text(curve), encoding="utf-8")
        return files


def _figures(group: Group, life: float) -> dict[str, Any]:
    curve = group.curve
    if isinstance(curve, str):
        return {"n": len(group.stress), "error": curve}
    unit = (
        PREDICTORS[curve.parameter].unit
        if curve.parameter in PREDICTORS
        else "N"
        if curve.parameter == "load"
        else "MPa"
    )
    key = UNIT_KEYS[unit]
    design = curve.strength(CLASS_CYCLES, deviations=2)
    return {
        name: getattr(curve, name)
        for name in ("n", "runouts", "method", "parameter", "measure", "ratio", "slope", "std_log_n")
    } | {
        "unit": unit,
        "slope_bounds": curve.slope_bounds(),
        f"strength_1e6_{key}": curve.strength_1e6,
        "strength_cycles": life,
        f"strength_{key}": curve.strength(life),
        "strength_bounds": curve.strength_bounds(life),
        f"design_2e6_{key}": design,
        f"design_class_range_{key}": as_range(curve, design),
        "reference_diameter_mm": curve.reference_diameter,
    }


def fit(
    file: TableLike,
    *,
    group: str | Sequence[str] = (),
    where: dict[str, str] | None = None,
    cycles: float = 1e6,
    reference_diameter: float | None = None,
    parameter: str | None = None,
    measure: str | None = None,
    ratio: float | None = None,
    stress_column: Column | None = None,
    cycles_column: Column | None = None,
    runout_column: Column | None = None,
    failed_column: Column | None = None,
    ratio_column: Column | None = None,
    diameter_column: Column | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    header_line: int | None = None,
    unit: str | None = None,
) -> Fit:
    """Fit an S-N curve to each `group` of the tests in `file` (or a DataFrame) whose columns match `where`.

    `reference_diameter` brings every stress to that nugget size by (d/d₀)^0.8. `parameter`, `measure` and `ratio`
    say what the stress column holds. A "maximum" is fitted as its amplitude.
    """
    check_number("cycles", cycles, 1e2, 1e10)
    if reference_diameter is not None:
        check_number("reference_diameter", reference_diameter, *DIAMETER, "mm")
    if measure is not None:
        check_choice("measure", measure, (*MEASURES, "maximum"))
    if runout_column is not None and failed_column is not None:
        raise InputError("runout_column and failed_column are both given; allowed: one of them")
    roles = {"stress": stress_column, "cycles": cycles_column, "runout": runout_column, "failed": failed_column}
    roles |= {"ratio": ratio_column, "diameter": diameter_column}
    columns = {role: column for role, column in roles.items() if column is not None}
    names = [name.strip() for name in (group.split(",") if isinstance(group, str) else group)]
    selection = Selection(where or {}, names, reference_diameter is not None, measure, ratio)
    tests = read_tests(file, Reading(decimal, encoding, sheet, header_line, unit, columns), selection)
    parameter = check_choice("parameter", parameter or ("load" if tests.is_load else "nominal"), PARAMETERS)

    members = defaultdict(list)
    for row, name in enumerate(tests.groups or ["all"] * len(tests.cycles)):
        members[name].append(row)
    check_number("the number of groups", len(members), 1, MOST_GROUPS)
    groups, warnings = [], list(tests.notes)
    for name, rows in members.items():
        fitted, remarks = _fit_group(tests, name, rows, parameter, reference_diameter)
        groups.append(fitted)
        warnings += [f"group {name!r}: {remark}" if tests.groups else remark for remark in remarks]
    if all(isinstance(each.curve, str) for each in groups):
        raise InputError(f"{tests.source}: {'; '.join(warnings[len(tests.notes) :][:2])}")
    return Fit(groups, float(cycles), warnings, tests.read, inputs.sources(file))


def _fit_group(
    tests: FatigueTests, name: str, rows: list[int], parameter: str, reference_diameter: float | None
) -> tuple[Group, list[str]]:
    stress, cycles, runout = tests.level[rows], tests.cycles[rows], tests.runout[rows]
    if tests.diameters is not None and reference_diameter is not None:
        stress = stress * (reference_diameter / tests.diameters[rows]) ** DIAMETER_EXPONENT
    ratios = np.sort(tests.ratios[rows])
    remarks = list(inverted_runouts(stress, cycles, runout, tests.other_sense)) if tests.other_sense else []
    try:
        curve = fit_curve(stress, cycles, runout)
    except DataError as error:
        return Group(name, stress, cycles, runout, str(error)), [str(error), *remarks]
    remarks += doubts(curve, stress, cycles, runout)
    if np.ptp(ratios) > 0.1:
        remarks.append("the curve mixes load ratios; group by that column")
    title = Path(tests.source).name
    curve = replace(
        curve,
        name=f"{title} ({name})" if tests.groups else title,
        parameter=parameter,
        measure=tests.measure,
        ratio=float(ratios[len(ratios) // 2]),
        reference_diameter=reference_diameter,
    )
    return Group(name, stress, cycles, runout, curve), remarks
