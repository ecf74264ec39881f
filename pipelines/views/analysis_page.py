"""How an analysis is shown."""

from functools import cache
from typing import TYPE_CHECKING, Any

from ...fem.fields import surface
from ...models.curves import SIGN_OFF
from ...models.lap_shear import not_in_shear
from ..limits import ASSUMPTIONS
from . import shell_plots, sketch, weld_plots
from .joint_tables import headline, joint_tables
from .page import Page, Plot, Table, bounded, show, show_life, show_survival

if TYPE_CHECKING:
    from ..loading import Loaded


def analysis_page(data: dict[str, Any], loaded: "Loaded") -> Page:
    geometry = loaded.solution.geometry
    shape = cache(lambda: surface(loaded.solution, loaded.case, loaded.level))
    critical = data["critical_weld"] or data["radial_1mm_at"]["weld"]
    weld = next(weld for weld in data["welds"] if weld["name"] == critical)
    plots = [
        Plot(
            "sketch",
            "The joint, in mm. The critical weld is orange, and grips are grey.",
            lambda: sketch.draw(geometry, loaded.case, critical),
        ),
        Plot(
            "deformed",
            "The deformed shell, with von Mises stress on the worse face. The rigid nuggets are left open.",
            lambda: shell_plots.deformed(shape()),
        ),
        Plot(
            "weld_stress",
            "Stress round the critical weld. 0° points along x.",
            lambda: weld_plots.round_weld(weld, data["angles_deg"]),
        ),
    ]
    if data["spread_cycles"]:
        caption = "The operating point on each valid predictor's curve. The band is ±2 standard deviations."
        plots.append(Plot("curves", caption, lambda: weld_plots.operating_points(loaded.predictions)))
    return Page(
        headline(geometry.joint),
        _answer(data, loaded),
        [_local(data, loaded), _predictions(data, loaded), *_extras(data, loaded)],
        joint_tables(geometry.joint),
        [*ASSUMPTIONS, "Each predictor's curve corrects for the cycle's mean with its own mean-stress sensitivity."],
        data["warnings"],
        plots,
        lambda: shell_plots.scene(shape()),
    )


def _load(record: dict[str, Any], stem: str, stress: float | None) -> str:
    if record[f"{stem}_n"] is None:
        return f"{show(record[f'{stem}_nmm'])} N·mm"
    return f"{show(record[f'{stem}_n'])} N" + (f" ({show(stress)} MPa nominal)" if stress else "")


def _answer(data: dict[str, Any], loaded: "Loaded") -> list[tuple[str, str]]:
    case = f"case {data['case']!r}, " if len(loaded.solution.geometry.joint.cases) > 1 else ""
    load = (
        "Load",
        f"{case}{_load(data, 'load', data['stress_mpa'])}: static level, and amplitude at R = {data['ratio']:g}",
    )
    if loaded.recommended is None:
        return [("Life", "no predictor is valid for this joint; fit a curve to your own tests"), load]
    best = loaded.predictions[loaded.recommended]
    valid = [found.cycles for found in loaded.predictions.values() if found.cycles is not None]
    strength = _load(data, "strength", data["strength_mpa"])
    survival = loaded.question.survival
    trust = f"valid predictors give {show_life(min(valid))} to {show_life(max(valid))} cycles"
    life = f"{show_life(best.cycles or 0)} cycles ({show_survival(survival)})"
    answer = [("Life", f"{life}, by {best.predictor.title}, at weld {best.critical.spot.weld}")]
    if survival == 0.5:
        answer.append(("Safe life", f"{show_life(best.cycles_at(SIGN_OFF))} cycles, at --survival {SIGN_OFF}"))
    return [
        *answer,
        load,
        (
            "Strength",
            f"{strength} amplitude for {show(float(data['strength_cycles']))} cycles",
        ),
        ("Trust", trust),
        *(("", note) for note in best.notes),
    ]


def _is_along_x(data: dict[str, Any], loaded: "Loaded") -> bool:
    """Whether the load is a force along x, the welds are in shear, and their stress follows it."""
    loads = loaded.solution.geometry.joint.cases[loaded.case].loads
    pulls_along_x = not any(any(load.force[1:]) or any(load.moment) for load in loads)
    return pulls_along_x and data["sx_1mm_mpa"] > 0.95 * data["radial_1mm_mpa"] and not not_in_shear(loaded.spots)


def _local(data: dict[str, Any], loaded: "Loaded") -> Table:
    def place(name: str) -> str:
        at = data[f"{name}_at"]
        return f"weld {at['weld']}, sheet {at['sheet']}, {at['face']} face, {at['angle_deg']:g}°"

    rows = [
        ("sx_1mm", data["sx_1mm_mpa"], "MPa", place("sx_1mm")),
        ("sx_max", data["sx_max_mpa"], "MPa", place("sx_max")),
        ("tau_max", data["tau_max_mpa"], "MPa", ""),
        ("nugget rotation", data["rotation_deg"], "deg", ""),
        ("weld shear force", data["shear_n"], "N", ""),
        ("K_eff", data["keff_mpa_sqrt_m"], "MPa√m", ""),
    ]
    if not _is_along_x(data, loaded):
        rows = [
            ("radial stress at 1 mm", data["radial_1mm_mpa"], "MPa", place("radial_1mm")),
            ("weld bending moment", data["bending_nmm"], "N·mm", ""),
            ("weld axial force", data["axial_n"], "N", ""),
            ("weld torsion", data["torsion_nmm"], "N·mm", ""),
            *rows,
        ]
    notes = []
    if "sx_1mm_error_percent" in (found := data.get("convergence", {})):
        notes.append(
            f"Estimated error after {len(found['meshes'])} meshes: {found['sx_1mm_error_percent']:.3f} % in sx_1mm, "
            f"{found['rotation_error_percent']:.3f} % in rotation."
        )
    return Table(f"At the static level ({data['dofs']} unknowns)", (), rows, notes)


def _predictions(data: dict[str, Any], loaded: "Loaded") -> Table:
    key, unit = ("mpa", "MPa") if data["stress_mpa"] else ("n", "N") if data["load_n"] else ("nmm", "N·mm")
    rows, remarks = [], {}
    for name, found in loaded.predictions.items():
        record, title = data["predictions"][name], found.predictor.title
        numbers = (
            bounded(found.cycles),
            record[f"strength_{key}"],
            bounded(found.design_cycles),
            record[f"design_strength_{key}"],
        )
        parameter = None if found.cycles is None else found.critical.parameter_range
        rows.append((title + " *" * (name == loaded.recommended), parameter, found.predictor.unit, *numbers))
        for note in found.notes + ("the nugget fails before the sheet",) * (found.critical.place == "nugget"):
            remarks.setdefault(note, []).append(title)
    notes = ["* recommended"] * bool(loaded.recommended) + [
        f"{', '.join(who)}: {note}." for note, who in remarks.items()
    ]
    if any(found.design_cycles is not None for found in loaded.predictions.values()):
        notes.append("Class: on Lindgren's design classes, for codes that ask for one. They do not follow --survival.")
    maddox, lbf = data["predictions"]["maddox"], data["predictions"]["lbf"]
    if maddox["valid"]:
        by_hand = (show(record["free_rotation_range_mpa"]) for record in (maddox, lbf))
        notes.append("By hand, with free rotation (M = F·t/2): Maddox {} MPa, LBF's Eq. 5 {} MPa.".format(*by_hand))
    columns = "predictor", "range", "", "life", f"strength, {unit}", "class life", "class strength"
    return Table("Fatigue", columns, rows, notes)


def _extras(data: dict[str, Any], loaded: "Loaded") -> list[Table]:
    keys = (
        "diameter_mm",
        "radial_1mm_mpa",
        "sx_1mm_mpa",
        "rotation_deg",
        "keff_mpa_sqrt_m",
        "shear_n",
        "axial_n",
        "bending_nmm",
        "torsion_nmm",
    )
    welds = [
        (w["name"], ", ".join(f"{c:g}" for c in w["at_mm"]), *(round(w[key], 6) for key in keys)) for w in data["welds"]
    ]
    columns = (
        "weld",
        "at, mm",
        "d, mm",
        "radial at 1 mm, MPa",
        "sx_1mm, MPa",
        "rotation, deg",
        "K_eff, MPa√m",
        "shear, N",
        "axial, N",
        "bending, N·mm",
        "torsion, N·mm",
    )
    curves = [(found.predictor.title, data["predictions"][name]["curve"]) for name, found in loaded.predictions.items()]
    tables = [Table("Curves", (), curves), Table("Every weld, at the static level", columns, welds, brief=False)]
    if "cases" in data:
        cases = [
            (
                c["case"],
                _load(c, "load", None),
                c["radial_1mm_mpa"],
                c["critical_weld"],
                c["recommended"],
                bounded(c["cycles"]),
            )
            for c in data["cases"]
        ]
        tables.append(
            Table("Load cases, each on its own", ("case", "load", "radial at 1 mm, MPa", "weld", "by", "life"), cases)
        )
    return tables
