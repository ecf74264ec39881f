"""Rank the welds of the user's own model by LBF damage. Nothing is meshed."""

from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np

from ..meshes.errors import InputError, check_choice, check_count
from ..models.damage import Loading
from ..models.fitting import FittedCurve
from ..models.lap_shear import MOST_TORSION
from ..models.predictor import Predictor
from ..models.spectra import blocks
from ..models.spot import Spot, by_weld
from . import inputs
from .damage_options import DamageOptions, WeldDamage
from .files import loads, weld_forces
from .files.tables.headings import name_key
from .files.tables.options import Columns, Reading, by_role
from .files.tables.table import TableLike
from .life_result import Life
from .progress import bar

SHARE = 20  # sheets that a process takes at a time; even, so that a weld's two stay together
WORTH_SHARING = 2_000_000  # sheets × samples, below which starting processes costs more than it gains


def _predictor(fit: FittedCurve | None) -> Predictor:
    return inputs.predictors(fit)["lbf" if fit is None else "user"]


def _welds(options: DamageOptions, fit: FittedCurve | None, loading: Loading, spots: list[Spot]) -> list[WeldDamage]:
    return options.welds(_predictor(fit), spots, Loading(loading.history, loading.cycles))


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
    named = ", ".join(twisted[:5]) + (f" and {len(twisted) - 5} more" if len(twisted) > 5 else "")
    return [
        f"torsion (mx) is not assessed in the sheets, which may crack before the nugget does; it is large at: {named}"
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
    **options: Any,
) -> Life:
    """`forces` is a table of welds and their forces in each load case; `history` multiplies each case in time.

    A `spectrum` multiplies one `case` instead.

    `options` are those of `life`. With `jobs` above 1, a script needs the usual `if __name__ == "__main__"` guard.
    """
    chosen, reading, fit = (
        DamageOptions(angles=angles, **options),
        Reading(decimal, encoding, sheet, header_line, unit),
        inputs.open_curve(curve),
    )
    if fit is not None and fit.parameter != "lbf":
        raise InputError(f"the curve is in {fit.parameter} terms; allowed with forces: one fitted with parameter lbf")
    predictor = _predictor(fit)
    if (history is None) == (spectrum is None):
        raise InputError("forces needs a history, with one channel for each load case, or else a spectrum")
    columns = by_role(column)
    of_forces = {
        role: columns.pop(role) for role in list(columns) if name_key(role) in [f.role for f in weld_forces.FIELDS]
    }
    force_table = weld_forces.read_weld_forces(
        forces, Reading(decimal, encoding, sheet, forces_header_line, forces_unit, of_forces)
    )
    spots, cases = force_table.spots, force_table.cases
    if case is not None:
        index = [cases.index(check_choice("case", case, cases))]
        spots, cases = [replace(spot, force=spot.force[index], moment=spot.moment[index]) for spot in spots], [case]
    reading = replace(reading, columns=columns)
    if spectrum is None:
        multipliers = loads.read_history(history, dict.fromkeys(cases, loads.MULTIPLIER), reading)
        loading = Loading(history=multipliers.values)
    elif len(cases) > 1:
        raise InputError(f"spectrum needs one case; choose among: {', '.join(cases)}")
    else:
        multipliers = loads.read_spectrum(spectrum, reading, loads.MULTIPLIER)
        loading = Loading(cycles=blocks(*multipliers.values))
    table, notes = multipliers.values, force_table.notes + multipliers.notes
    notes += dict.fromkeys(
        f"{each.source}: {each.unit} was multiplied by {each.factor:g}, so the forces must be per {each.used_unit}"
        for each in multipliers.read
        if each.factor != 1 and each.role != "count"
    )
    jobs = check_count("jobs", jobs, 1, 1024)
    shares = [spots[k : k + SHARE] for k in range(0, len(spots), SHARE)]
    work, welds = partial(_welds, chosen, fit, loading), []
    parallel = jobs > 1 and len(shares) > 1 and len(spots) * table.shape[1] > WORTH_SHARING
    with (
        ProcessPoolExecutor(jobs, get_context("spawn")) if parallel else nullcontext() as pool,
        bar(len(spots), "sheet", progress) as shown,
    ):
        for share, found in zip(shares, pool.map(work, shares) if pool else map(work, shares)):
            welds += found
            shown.update(len(share))
    worst = max(welds, key=lambda weld: weld.worst.damage).worst
    more: dict[str, Any] = (
        {"repeat_is": "pass of the history", "samples": table.shape[1]}
        if spectrum is None
        else {"repeat_is": "pass of the spectrum"}
    )
    more |= {"predictor": predictor.name, "read": [*multipliers.read, *force_table.read]}
    more["warnings"] = (
        notes + _torsion_warnings(spots, loading) + list(dict.fromkeys(filter(None, map(predictor.caution, spots))))
    )
    more["assumptions"] = [
        *chosen.assumptions(predictor, worst, spectrum is None),
        "Each channel multiplies the forces of its load case.",
        "Torsion is assessed in the nugget only. Stress that passes a weld by is not assessed.",
    ]
    return Life.of(welds, chosen, more, None, inputs.sources(forces, history, spectrum, curve))
