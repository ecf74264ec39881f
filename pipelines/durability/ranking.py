"""The steps of `rank_welds`: the welds of the user's own model, by LBF damage. Nothing is meshed."""

from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from typing import Unpack

import numpy as np

from ...meshes.errors import InputError, check_choice, check_count
from ...models.damage import Loading
from ...models.fitting import FittedCurve
from ...models.lap_shear import MOST_TORSION
from ...models.predictor import Predictor
from ...models.spot import Spot, by_weld
from ..analysis import inputs
from ..files import loads as load_files
from ..files.reading import input_files
from ..files.tables.headings import name_key
from ..files.tables.options import Column, Columns, Reading, by_role
from ..files.tables.table import TableLike
from ..files.weld_forces import FIELDS, WeldForces, read_weld_forces
from ..report.progress import bar
from .gathering import Findings, gather
from .loads import History, Load, Spectrum
from .options import DamageKeywords, DamageOptions
from .result import Life
from .welds import WeldDamage, weld_damages

SHARE = 20  # sheets that a process takes at a time; even, so that a weld's two stay together
WORTH_SHARING = 2_000_000  # sheets × samples, below which starting processes costs more than it gains
MOST_NAMED = 5  # welds in a warning
ASSUMPTIONS = [
    "Each channel multiplies the forces of its load case.",
    "Torsion is assessed in the nugget only. Stress that passes a weld by is not assessed.",
]


def rank_welds(
    forces: TableLike,
    history: TableLike = None,
    *,
    spectrum: TableLike = None,
    case: str | None = None,
    curve: inputs.Curve = None,
    angles: int | None = None,
    jobs: int = 1,
    column: Columns = None,
    header_line: int | None = None,
    unit: str | None = None,
    forces_header_line: int | None = None,
    forces_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    progress: bool = False,
    **options: Unpack[DamageKeywords],
) -> Life:
    """`forces` is a table of welds and their forces in each load case, and `history` multiplies each case in time.

    A `spectrum` multiplies one `case` instead. `options` are those of `life`. With `jobs` above 1, a script needs the
    usual `if __name__ == "__main__"` guard.
    """
    if (history is None) == (spectrum is None):
        raise InputError("forces needs a history, with one channel for each load case, or else a spectrum")
    damage_options = DamageOptions(angles=angles, **options)
    jobs = check_count("jobs", jobs, 1, 1024)
    fitted = inputs.open_curve(curve)
    predictor = _predictor(fitted)

    force_columns, load_columns = _sort_columns(column)
    table = read_weld_forces(forces, Reading(decimal, encoding, sheet, forces_header_line, forces_unit, force_columns))
    if case is not None:
        table = _one_case(table, case)
    load = _read_load(table, history, spectrum, Reading(decimal, encoding, sheet, header_line, unit, load_columns))

    damages = _share_out(table.spots, load.loading, fitted, damage_options, jobs, progress)
    warnings = _torsion_warnings(table.spots, load.loading)
    warnings += filter(None, map(predictor.caution, table.spots))
    sources = input_files(forces, history, spectrum, curve)
    findings = Findings(predictor=predictor.name, warnings=warnings, assumptions=ASSUMPTIONS, sources=sources)
    return gather(damages, load, damage_options, findings)


def _predictor(fitted: FittedCurve | None) -> Predictor:
    if fitted is not None and fitted.parameter != "lbf":
        raise InputError(
            f"the curve is in {fitted.parameter} terms; allowed with forces: one fitted with parameter lbf"
        )
    return inputs.predictors(fitted)["lbf" if fitted is None else "user"]


def _sort_columns(column: Columns) -> tuple[dict[str, Column], dict[str, Column]]:
    """The user's choices of column in the force table, and those in the load's."""
    roles = {field.role for field in FIELDS}
    choices = by_role(column)
    of_forces = {role: choice for role, choice in choices.items() if name_key(role) in roles}
    return of_forces, {role: choice for role, choice in choices.items() if role not in of_forces}


def _one_case(table: WeldForces, case: str) -> WeldForces:
    index = [table.cases.index(check_choice("case", case, table.cases))]
    spots = [replace(spot, force=spot.force[index], moment=spot.moment[index]) for spot in table.spots]
    return replace(table, spots=spots, cases=[case])


def _read_load(table: WeldForces, history: TableLike, spectrum: TableLike, reading: Reading) -> Load:
    """Its record of what was read takes in the force table's."""
    if spectrum is None:
        units = dict.fromkeys(table.cases, load_files.MULTIPLIER)
        load = History.of(load_files.read_history(history, units, reading))
    elif len(table.cases) > 1:
        raise InputError(f"spectrum needs one case; choose among: {', '.join(table.cases)}")
    else:
        load = Spectrum.of(load_files.read_spectrum(spectrum, reading, load_files.MULTIPLIER))
    conversions = [
        f"{each.source}: {each.unit} was multiplied by {each.factor:g}, so the forces must be per {each.used_unit}"
        for each in load.read
        if each.factor != 1 and each.role != "count"
    ]
    return replace(load, read=load.read + table.read, notes=table.notes + load.notes + conversions)


def _share_out(
    spots: list[Spot], loading: Loading, fitted: FittedCurve | None, options: DamageOptions, jobs: int, progress: bool
) -> list[WeldDamage]:
    shares = [spots[start : start + SHARE] for start in range(0, len(spots), SHARE)]
    work = partial(_damages, loading, fitted, options)
    samples = 1 if loading.history is None else loading.history.shape[1]
    in_parallel = jobs > 1 and len(shares) > 1 and len(spots) * samples > WORTH_SHARING
    damages = []
    with (
        ProcessPoolExecutor(jobs, get_context("spawn")) if in_parallel else nullcontext() as pool,
        bar(len(spots), "sheet", progress) as shown,
    ):
        for share, of_share in zip(shares, pool.map(work, shares) if pool else map(work, shares)):
            damages += of_share
            shown.update(len(share))
    return damages


def _damages(
    loading: Loading, fitted: FittedCurve | None, options: DamageOptions, spots: list[Spot]
) -> list[WeldDamage]:
    """A loading keeps every sum that it has made, so each share gets a fresh one."""
    return weld_damages(_predictor(fitted), spots, Loading(loading.history, loading.cycles), options)


def _torsion_warnings(spots: list[Spot], loading: Loading) -> list[str]:
    """Names the welds whose torsion swings by more than a weld in shear has."""
    swings = np.ptp(loading.extremes, axis=1)
    twisted = [
        weld
        for weld, (spot, _) in by_weld(spots).items()
        if np.abs(spot.torsion) @ swings > MOST_TORSION * spot.diameter * (spot.shear @ swings)
    ]
    if not twisted:
        return []
    names = ", ".join(twisted[:MOST_NAMED])
    if len(twisted) > MOST_NAMED:
        names += f" and {len(twisted) - MOST_NAMED} more"
    return [
        f"torsion (mx) is not assessed in the sheets, which may crack before the nugget does; it is large at: {names}"
    ]
