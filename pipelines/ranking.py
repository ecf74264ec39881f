"""Rank the welds of the user's own model by LBF damage. Nothing is meshed."""

from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np

from ..meshes.errors import InputError, check_count
from ..models.damage import Loading
from ..models.fitting import FittedCurve
from ..models.lap_shear import MOST_TORSION
from ..models.predictor import Predictor
from ..models.spot import Spot, by_weld
from . import inputs
from .damage_options import DamageOptions, WeldDamage
from .files.loads import as_rows, is_file, read_history
from .files.tables import Reading
from .files.weld_forces import read_weld_forces
from .life_result import Life
from .progress import bar

SHARE = 20  # sheets that a process takes at a time; even, so that a weld's two stay together
WORTH_SHARING = 2_000_000  # sheets × samples, below which starting processes costs more than it gains


def _predictor(fit: FittedCurve | None) -> Predictor:
    return inputs.predictors(fit)["lbf" if fit is None else "user"]


def _welds(options: DamageOptions, fit: FittedCurve | None, history: np.ndarray, spots: list[Spot]) -> list[WeldDamage]:
    return options.welds(_predictor(fit), spots, Loading(history=history))


def _torsion_warnings(spots: list[Spot], history: np.ndarray) -> list[str]:
    """Names the welds whose torsion swings by more than a weld in shear has."""
    swings = np.ptp(history, axis=1)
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
    forces: inputs.FilePath,
    history: Any,
    *,
    curve: inputs.Curve = None,
    angles: int | None = None,
    jobs: int = 1,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    progress: bool = False,
    **options: Any,
) -> Life:
    """`forces` is a table of welds and their forces in each load case; `history` multiplies each case in time.

    `options` are those of `life`. With `jobs` above 1, a script needs the usual `if __name__ == "__main__"` guard.
    """
    chosen, reading, fit = (
        DamageOptions(angles=angles, **options),
        Reading(decimal, encoding, sheet),
        inputs.open_curve(curve),
    )
    if fit is not None and fit.parameter != "lbf":
        raise InputError(f"the curve is in {fit.parameter} terms; allowed with forces: one fitted with parameter lbf")
    predictor = _predictor(fit)
    spots, cases, notes = read_weld_forces(forces, reading)
    if is_file(history):
        table, more_notes = read_history(history, cases, reading, ["multiplier"] * len(cases))
        notes += more_notes
    else:
        table = as_rows("history", history, len(cases))
    jobs = check_count("jobs", jobs, 1, 1024)
    shares = [spots[k : k + SHARE] for k in range(0, len(spots), SHARE)]
    work, welds = partial(_welds, chosen, fit, table), []
    parallel = jobs > 1 and len(shares) > 1 and len(spots) * table.shape[1] > WORTH_SHARING
    with (
        ProcessPoolExecutor(jobs, get_context("spawn")) if parallel else nullcontext() as pool,
        bar(len(spots), "sheet", progress) as shown,
    ):
        for share, found in zip(shares, pool.map(work, shares) if pool else map(work, shares)):
            welds += found
            shown.update(len(share))
    worst = max(welds, key=lambda weld: weld.worst.damage).worst
    more = {"repeat_is": "pass of the history", "samples": table.shape[1], "predictor": predictor.name}
    more["warnings"] = (
        notes + _torsion_warnings(spots, table) + list(dict.fromkeys(filter(None, map(predictor.caution, spots))))
    )
    more["assumptions"] = [
        *chosen.assumptions(predictor, worst, True),
        "Each channel multiplies the forces of its load case.",
        "Torsion is assessed in the nugget only. Stress that passes a weld by is not assessed.",
    ]
    return Life.of(welds, chosen, more, None, inputs.sources(forces, history, curve))
