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
from ..models.fitting import DIAMETER_EXPONENT, FittedCurve, fit_curve
from ..models.registry import PREDICTORS
from ..models.user_curve import as_range
from . import inputs
from .files.columns import UNIT_KEYS, UNITS, Field, unit_key
from .files.curve_file import MEASURES, PARAMETERS, curve_text
from .files.fatigue_tests import CYCLES, LOAD, NUGGET, RATIO, RUNOUT, STRESS, runouts, select
from .files.tables import DataTable, Reading
from .files.writing import write_csv, write_text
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
        return (groups[0] if len(groups) == 1 else {}) | {"groups": groups, "warnings": self._notes}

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
    file: inputs.FilePath,
    *,
    group: str | Sequence[str] = (),
    where: dict[str, str] | None = None,
    cycles: float = 1e6,
    reference_diameter: float | None = None,
    parameter: str | None = None,
    measure: str | None = None,
    ratio: float | None = None,
    stress_column: str | None = None,
    cycles_column: str | None = None,
    runout_column: str | None = None,
    diameter_column: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Fit:
    """Fit an S-N curve to each `group` of the tests in `file` whose columns match `where`.

    `reference_diameter` brings every stress to that nugget size by (d/d₀)^0.8. `parameter`, `measure` and `ratio`
    say what the stress column holds; they matter when the curve is used, and do not change the fit.
    """
    check_number("cycles", cycles, 1e2, 1e10)
    table = DataTable(file, [STRESS, LOAD, CYCLES, RUNOUT, NUGGET], Reading(decimal, encoding, sheet))
    select(table, where or {})
    by_load = stress_column is None and table.find(STRESS) is None and table.find(LOAD) is not None
    column = table.need(LOAD if by_load else STRESS, stress_column)
    stress = table.numbers(column, STRESS, 1e-6, 1e9)
    lives, runout = (table.numbers(table.need(CYCLES, cycles_column), CYCLES, 0.25), runouts(table, runout_column))
    if reference_diameter is not None:
        check_number("reference_diameter", reference_diameter, *DIAMETER, "mm")
        diameters = table.numbers(table.need(NUGGET, diameter_column), NUGGET, *DIAMETER)
        stress *= (reference_diameter / diameters) ** DIAMETER_EXPONENT
    by_load = by_load or unit_key(table.unit(column)) in UNITS["force"]
    is_range = any(word in table.key(column) for word in ("range", "delta", "δ"))
    meaning = {
        "parameter": check_choice("parameter", parameter or ("load" if by_load else "nominal"), PARAMETERS),
        "measure": check_choice("measure", measure or ("range" if is_range else "amplitude"), MEASURES),
        "reference_diameter": reference_diameter,
    }
    if ratio is None and (given := table.find(RATIO)) is not None:
        ratios = table.numbers(given, RATIO, -100, 0.99)
    else:
        ratios = np.full(len(stress), -1.0 if ratio is None else check_number("ratio", ratio, -100, 0.99))

    names = [name.strip() for name in (group.split(",") if isinstance(group, str) else group)]
    labels = [table.labels(table.need(Field("text", (name,)), name)) for name in names]
    members = defaultdict(list)
    for row in range(len(stress)):
        members[", ".join(label[row] for label in labels) if labels else "all"].append(row)
    check_number("the number of groups", len(members), 1, MOST_GROUPS)
    groups, notes = [], table.notes
    for name, rows in members.items():
        tests = stress[rows], lives[rows], runout[rows]
        try:
            title = Path(file).name + f" ({name})" * bool(labels)
            curve: FittedCurve | str = replace(
                fit_curve(*tests), name=title, ratio=float(np.median(ratios[rows])), **meaning
            )
        except DataError as error:
            curve = str(error)
            notes.append(f"group {name!r}: {error}")
        if np.ptp(ratios[rows]) > 0.1:
            notes.append(f"group {name!r} mixes load ratios; group by that column")
        groups.append(Group(name, *tests, curve))
    if all(isinstance(each.curve, str) for each in groups):
        raise InputError(f"{file}: {groups[0].curve}")
    return Fit(groups, float(cycles), notes, inputs.sources(file))
