"""An analysis as plain numbers under their public keys."""

import itertools
from typing import TYPE_CHECKING, Any

import numpy as np

from ..fem.intensity import effective, stress_intensity
from ..fem.rings import ANGLES
from ..fem.welds import FACES, SheetResult, WeldResult
from ..models.predictor import Prediction
from ..models.spot import Spot, needed
from .files.writing import UNIT_KEYS

if TYPE_CHECKING:
    from .loading import Loaded


def _load_keys(loaded: "Loaded", stem: str, load: float | None, stress_key: str | None = None) -> dict[str, Any]:
    """A load, and the nominal stress that it gives. A case of moments alone has its load in N·mm."""
    nominal, case = loaded.spots[0].nominal, loaded.solution.geometry.joint.cases[loaded.case]
    keys = {f"{stem}_n": load} if case.unit == "N" else {f"{stem}_n": None, f"{stem}_nmm": load}
    return keys | {stress_key or f"{stem}_mpa": None if nominal is None or load is None else load * float(nominal[0])}


def scalars(loaded: "Loaded") -> dict[str, Any]:
    """The largest values over all welds, and the recommended prediction."""
    solution, case, level = loaded.solution, loaded.case, loaded.level
    sheets = [result for weld in solution.welds for result in weld.sheets]
    best = loaded.predictions[loaded.recommended] if loaded.recommended else None
    return {
        "case": solution.geometry.joint.cases[case].name,
        **_load_keys(loaded, "load", level, "stress_mpa"),
        "ratio": loaded.cycle.ratio,
        "radial_1mm_mpa": level * max(float(r.polar[case, r.reading, ..., 0].max()) for r in sheets),
        "sx_1mm_mpa": level * max(float(r.sx[case, r.reading].max()) for r in sheets),
        "sx_max_mpa": level * max(float(r.sx[case].max()) for r in sheets),
        "tau_max_mpa": level * max(float(r.tau[case].max()) for r in sheets),
        "rotation_deg": _rotation(level * max(float(weld.tilt[case]) for weld in solution.welds)),
        "keff_mpa_sqrt_m": level * max(_keff(spot) for spot in loaded.spots),
        "shear_n": level * max(float(spot.shear[0]) for spot in loaded.spots),
        "axial_n": level * max((float(spot.pull[0]) for spot in loaded.spots), key=abs),
        "bending_nmm": level * max(float(spot.bending[0]) for spot in loaded.spots),
        "torsion_nmm": level * max(abs(float(spot.torsion[0])) for spot in loaded.spots),
        "dofs": solution.displacements.unknowns,
        "recommended": loaded.recommended,
        "critical_weld": best and best.critical.spot.weld,
        "cycles": best and best.cycles,
        "extrapolated": best and best.extrapolated,
        "survival": loaded.question.survival,
        "strength_cycles": loaded.question.cycles,
        **_load_keys(loaded, "strength", best and best.strength),
    }


def _keff(spot: Spot) -> float:
    return float(np.linalg.norm(needed(spot.intensity), axis=-1).max())


def _rotation(degrees: float) -> float:
    return round(degrees, 9)


def prediction(loaded: "Loaded", found: Prediction) -> dict[str, Any]:
    return {
        "valid": found.cycles is not None,
        "extrapolated": found.extrapolated,
        "parameter": found.predictor.parameter,
        f"range_{UNIT_KEYS[found.predictor.unit]}": found.critical.parameter_range,
        "cycles": found.cycles,
        **_load_keys(loaded, "strength", found.strength),
        "design_cycles": found.design_cycles,
        **_load_keys(loaded, "design_strength", found.design_strength),
        "curve": found.critical.curve.name,
        "weld": found.critical.spot.weld,
        "sheet": found.critical.spot.sheet,
        "place": found.critical.place,
        "angle_deg": found.critical.angle,
        "notes": list(found.notes),
        **found.details,
    }


def row(loaded: "Loaded") -> dict[str, Any]:
    """One flat row of a study."""
    values = dict(loaded.scalars)
    for name, found in loaded.predictions.items():
        record = prediction(loaded, found)
        kept = (key for key in record if key == "cycles" or key.startswith(("range_", "strength_")))
        values |= {f"{name}_{key}": record[key] for key in kept}
    notes = loaded.predictions[loaded.recommended].notes if loaded.recommended else ()
    return values | {"warnings": "; ".join((*loaded.warnings, *notes))}


def analysis(loaded: "Loaded") -> dict[str, Any]:
    welds = [_weld(weld, loaded.case, loaded.level) for weld in loaded.solution.welds]
    valid = [found for found in loaded.predictions.values() if found.cycles is not None]
    places = {}
    for name in ("radial_1mm", "sx_1mm", "sx_max"):
        weld = max(welds, key=lambda weld: weld[f"{name}_mpa"])
        places[f"{name}_at"] = {"weld": weld["name"]} | weld[f"{name}_at"]
    return {
        "joint": loaded.solution.geometry.joint.name,
        "load_is": "the static level of the solve and the amplitude of the cycle",
        **loaded.scalars,
        **places,
        "symmetry": ["xyz"[mirror.axis] for mirror in loaded.solution.part.mirrors],
        "imbalance": loaded.solution.displacements.imbalance,
        "predictions": {name: prediction(loaded, found) for name, found in loaded.predictions.items()},
        "spread_cycles": [pick(found.cycles or 0 for found in valid) for pick in (min, max)] if valid else None,
        "warnings": loaded.warnings,
        "angles_deg": ANGLES,
        "welds": welds,
    }


def _weld(weld: WeldResult, case: int, level: float) -> dict[str, Any]:
    sheets = [_sheet(result, case, level) for result in weld.sheets]
    record: dict[str, Any] = {"name": weld.weld.name, "at_mm": weld.weld.at, "diameter_mm": weld.weld.diameter}
    for name in ("radial_1mm", "sx_1mm", "sx_max"):
        sheet = max(sheets, key=lambda sheet: sheet[f"{name}_mpa"])
        record |= {f"{name}_mpa": sheet[f"{name}_mpa"], f"{name}_at": {"sheet": sheet["name"]} | sheet[f"{name}_at"]}
    intensity = level * stress_intensity(weld)[case]
    keff = effective(intensity, weld.poisson)
    gaps = [
        {"sheets": [low["name"], high["name"]], "keff_mpa_sqrt_m": keff[k]}
        | {f"k{mode + 1}_mpa_sqrt_m": intensity[k, :, mode] for mode in range(3)}
        for k, (low, high) in enumerate(itertools.pairwise(sheets))
    ]
    return record | {
        "tau_max_mpa": max(sheet["tau_max_mpa"] for sheet in sheets),
        "rotation_deg": _rotation(level * weld.tilt[case]),
        "keff_mpa_sqrt_m": keff.max(),
        "shear_n": max(np.hypot(*sheet["force_n"][:2]) for sheet in sheets),
        "axial_n": max(sheets[0]["force_n"][2], -sheets[-1]["force_n"][2], key=abs),
        "bending_nmm": max(np.hypot(*sheet["moment_nmm"][:2]) for sheet in sheets),
        "torsion_nmm": max(abs(sheet["moment_nmm"][2]) for sheet in sheets),
        "axes": weld.nugget.frame,
        "sheets": sheets,
        "interfaces": gaps,
    }


def _sheet(result: SheetResult, case: int, level: float) -> dict[str, Any]:
    record: dict[str, Any] = {
        "name": result.sheet.name,
        "thickness_mm": result.sheet.thickness,
        "force_n": level * result.force[case],
        "moment_nmm": level * result.moment[case],
        "tau_max_mpa": level * result.tau[case].max(),
    }
    sx = level * result.sx[case]
    radial = level * result.polar[case, ..., 0]
    circles = {"radial_1mm": radial[[result.reading]], "sx_1mm": sx[[result.reading]], "sx_max": sx}
    for name, stress in circles.items():
        _, face, angle = np.unravel_index(stress.argmax(), stress.shape)
        record |= {f"{name}_mpa": stress.max(), f"{name}_at": {"face": FACES[face], "angle_deg": ANGLES[angle]}}
    rounds = {
        "radial_rim": radial[0],
        "radial_1mm": radial[result.reading],
        "sx_rim": sx[0],
        "sx_1mm": sx[result.reading],
    }
    return record | {"faces": {face: {f"{k}_mpa": v[i] for k, v in rounds.items()} for i, face in enumerate(FACES)}}
