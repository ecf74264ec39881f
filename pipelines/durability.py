"""The life of a joint under a load history, a block spectrum or random load."""

import math
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from ..fem.solution import solve
from ..meshes.errors import InputError, check_choice, check_number
from ..meshes.geometry import build
from ..meshes.joint import FORCE, Joint
from ..models import spectra
from ..models.damage import Loading, Ring
from ..models.predictor import Predictor
from ..models.recommendation import judge
from ..models.spot import Spot
from . import inputs
from .damage_options import DamageOptions
from .files import loads
from .files.tables.options import Columns, Reading, by_role
from .life_result import Life
from .limits import contact_warnings, model_warnings
from .progress import bar, stages
from .spots import spots


def life(
    joint: inputs.Target = "sts",
    *,
    history: Any = None,
    spectrum: Any = None,
    rms: float | None = None,
    psd: Any = None,
    mean: float | None = None,
    frequency: float | None = None,
    method: str | None = None,
    predictor: str | None = None,
    curve: inputs.Curve = None,
    case: str | None = None,
    column: Columns = None,
    header_line: int | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    progress: bool = False,
    **options: Any,
) -> Life:
    """Life under one of: a `history` (N; a column for each load case), a `spectrum` (amplitude, mean, count), a
    narrow-band `rms` (N), or a `psd` (Hz, N²/Hz). Each table is a file, a DataFrame, a dict or an array.

    `options` are the joint's dimensions, and survival, miner, damage_sum, mean_stress, sensitivity, ultimate,
    residual, relax, salt_water, residue and angles.
    """
    given = [k for k, v in {"history": history, "spectrum": spectrum, "rms": rms, "psd": psd}.items() if v is not None]
    if len(given) != 1:
        raise InputError(f"one of history, spectrum, rms and psd is needed; given: {', '.join(given) or 'none'}")
    uses = {
        "mean": (mean, "rms psd"),
        "frequency": (frequency, "rms"),
        "method": (method, "psd"),
        "column": (column, "history spectrum psd"),
        "header_line": (header_line, "history spectrum psd"),
        "unit": (unit, "history spectrum psd"),
    }
    for name, (value, kinds) in uses.items():
        if value is not None and given[0] not in kinds:
            raise InputError(f"{name} has no meaning with {given[0]}; it goes with {kinds.replace(' ', ' or ')}")
    chosen = DamageOptions(**{f.name: options.pop(f.name) for f in fields(DamageOptions) if f.name in options})
    made, known = inputs.make_joint(joint, **options), inputs.predictors(curve)
    cases, geometry, reading = (
        inputs.choose_cases(made, case),
        build(made),
        Reading(decimal, encoding, sheet, header_line, unit, by_role(column)),
    )
    if predictor is not None:
        check_choice("predictor", predictor, known)
    if len(cases) > 1 and history is None:
        raise InputError(f"{given[0]} needs one case; choose among: {', '.join(c.name for c in made.cases)}")

    more: dict[str, Any]
    table: np.ndarray
    kinds = {made.cases[k].name: loads.FORCE if made.cases[k].unit == "N" else loads.MOMENT for k in cases}
    if history is not None:
        read = loads.read_history(history, kinds, reading)
        table, notes = read.values, read.notes
        loading, more = (Loading(history=table), {"repeat_is": "pass of the history", "samples": table.shape[1]})
    elif spectrum is not None:
        read = loads.read_spectrum(spectrum, reading, *kinds.values())
        table, notes = read.values, read.notes
        loading, more = Loading(cycles=spectra.blocks(*table)), {"repeat_is": "pass of the spectrum"}
    else:
        read = loads.LoadTable(np.zeros(0), [], []) if psd is None else loads.read_psd(psd, reading)
        table, notes = read.values, read.notes
        loading, more = _random(table, rms, check_number("mean", mean or 0.0, -FORCE, FORCE, "N"), frequency, method)

    with stages(progress and len(made.welds) > 15) as stage:
        solution = solve(geometry, stage=stage)
    found = spots(solution, cases)
    peaks = loading.extremes
    if "rms_n" in more:
        peaks = more["mean_n"] + 3 * more["rms_n"] * np.array([[-1.0, 1.0]])
    used, remarks = _choose(known, predictor, found, loading)
    with bar(len(made.welds), "weld", progress) as shown:
        welds = chosen.welds(used, found, loading, shown.update)
    worst = max((weld.worst for weld in welds), key=lambda ring: ring.damage)
    notes += model_warnings(solution, cases, peaks)
    notes += contact_warnings(found, table if len(cases) > 1 else peaks)
    notes += remarks
    notes += filter(None, [used.caution(worst.spot)])

    def damage_of(other: Loading, rules: DamageOptions = chosen) -> float:
        return rules.welds(used, [spot for spot in found if spot.weld == worst.spot.weld], other)[0].worst.damage

    if history is not None and chosen.residue == "half" and len(table[0]) < 10_000:
        closed = damage_of(Loading(history=table), replace(chosen, residue="repeat"))
        if closed > 1.05 * worst.damage:
            notes.append(f"repeated end to end (residue repeat), the damage is {closed / worst.damage:.2f} times this")
    if spectrum is not None:
        more |= _spectrum_figures(table, used.curves[worst.spot.family].exponent, worst.spot, chosen, damage_of)
    if "rms_n" in more:
        more |= _random_figures(more, made, chosen, worst, damage_of)
    more |= {"read": read.read, "joint": made.name, "predictor": used.name, "warnings": list(dict.fromkeys(notes))}
    more["assumptions"] = chosen.assumptions(used, worst, history is not None)
    if len(welds) > 1 and used.reads == "weld forces":
        more["assumptions"].append(
            "The critical weld is checked for stress that passes it by. The others' lives omit it."
        )
    return Life.of(welds, chosen, more, made, inputs.sources(joint, curve, history, spectrum, psd))


def _choose(
    known: dict[str, Predictor], name: str | None, found: list[Spot], loading: Loading
) -> tuple[Predictor, list[str]]:
    """The named predictor, or the one that `analyse` recommends, and the warnings that go with that choice."""
    verdict = judge(known, found, loading)
    name = name or verdict.recommended or "lbf"
    if name in verdict.refusals:
        raise InputError(f"predictor {name} is not valid for this joint: {verdict.refusals[name]}")
    return known[name], verdict.warnings if name == verdict.recommended else []


def _random(
    psd: np.ndarray, rms: float | None, mean: float, frequency: float | None, method: str | None
) -> tuple[Loading, dict[str, Any]]:
    if rms is not None:
        rate = 1.0 if frequency is None else check_number("frequency", frequency, 1e-6, 1e5, "Hz")
        cycles = spectra.narrow_band(check_number("rms", rms, 1e-6, FORCE, "N"), mean, rate)
        more = {"repeat_is": "cycle" if frequency is None else "second", "method": "narrow-band", "rms_n": rms}
        return Loading(cycles=cycles), more | {"mean_n": mean, "upcrossings": rate, "irregularity": 1.0}
    m0, m1, m2, m4 = spectra.moments(*psd)
    method, rate = check_choice("method", method or "dirlik", spectra.METHODS), math.sqrt(m2 / m0)
    cycles = (
        spectra.dirlik(m0, m1, m2, m4, mean) if method == "dirlik" else spectra.narrow_band(math.sqrt(m0), mean, rate)
    )
    more = {"repeat_is": "second", "method": method, "rms_n": math.sqrt(m0), "mean_n": mean, "upcrossings": rate}
    return Loading(cycles=cycles), more | {"irregularity": m2 / math.sqrt(m0 * m4)}


def _spectrum_figures(
    table: np.ndarray, exponent: float, spot: Spot, options: DamageOptions, damage_of: Callable[[Loading], float]
) -> dict[str, Any]:
    amplitude = spectra.equivalent_amplitude(table[0], table[2], exponent)
    figures = {
        "equivalent_amplitude_n": amplitude,
        "equivalent_stress_mpa": None if spot.nominal is None else amplitude * spot.nominal[0],
    }
    if table.shape[1] == 2 and table[2].all():
        per_cycle = [damage_of(Loading(cycles=spectra.blocks(table[0, [k]], table[1, k], np.ones(1)))) for k in (0, 1)]
        lives = [options.repeats(damage) for damage in per_cycle]
        figures["two_step_cycles"] = spectra.two_step_life(lives[0], lives[1], table[2, 1] / table[2, 0])
    return figures


def _random_figures(
    more: dict[str, Any], joint: Joint, options: DamageOptions, worst: Ring, damage_of: Callable[[Loading], float]
) -> dict[str, Any]:
    narrow = Loading(cycles=spectra.narrow_band(more["rms_n"], more["mean_n"], more["upcrossings"]))
    spot = worst.spot
    his = len(joint.welds) == 1 and len(joint.sheets) == 2 and spot.shear[0] > 0.95 and spot.family == "steel"
    his = his and all(
        abs(a / b - 1) <= 0.1 for a, b in ((spot.thickness, 7), (spot.other_thickness, 7), (spot.diameter, 18))
    )
    band = "narrow band" if more["irregularity"] > 0.9 else "wide band"
    return {
        "narrow_band_repeats": options.repeats(damage_of(narrow)),
        "overbeeke_cycles": spectra.overbeeke_cycles(more["rms_n"], more["mean_n"], band) if his else None,
    }
