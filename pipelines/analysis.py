"""The main job: from a joint to local stress, rotation and fatigue life at constant amplitude."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..fem.solution import solve
from ..meshes.errors import InputError, check_number
from ..meshes.geometry import build
from . import inputs, records
from .loading import Loaded, apply_loads
from .progress import stages
from .result import Result
from .views.page import Page

SETTLED = 0.001  # change between two meshes at which `converge` stops
REFINEMENT_STEP = 1.5
MOST_CONVERGED = 900_000  # unknowns


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Result):
    """The result of `analyse`. Every key of `to_dict()` is also an attribute: `result.sx_1mm_mpa`."""

    _loaded: Loaded
    _others: list[Loaded]
    _convergence: list[dict[str, float]] = field(default_factory=list)
    _sources: tuple[Path, ...] = ()

    _stem = "analysis"

    def _record(self) -> dict[str, Any]:
        record = records.analysis(self._loaded)
        if len(self._others) > 1:
            record["cases"] = [each.scalars | {"warnings": each.warnings} for each in self._others]
        if self._convergence:
            errors = _changes(*self._convergence[-2:]) if len(self._convergence) > 1 else {}
            settled = bool(errors) and max(errors.values()) < SETTLED
            record["convergence"] = {"meshes": self._convergence, "settled": settled} | {
                f"{key.rsplit('_', 1)[0]}_error_percent": 100 * error for key, error in errors.items()
            }
            if not settled:
                record["warnings"] = [*record["warnings"], "the mesh reached its size limit before the results settled"]
        return record

    def _page(self) -> Page:
        from .views.analysis_page import analysis_page

        return analysis_page(self._data, self._loaded)

    def _files(self) -> dict[str, Callable[[Path], object]]:
        from .files.vtu import write_vtu

        return {"fields.vtu": lambda path: write_vtu(path, self._loaded)}

    def export(self, path: inputs.FilePath) -> None:
        """Write a deck that CalculiX runs as it is, for this load case and level."""
        from .files.calculix import deck
        from .files.writing import write_text

        if Path(path).suffix.lower() != ".inp":
            raise InputError(f"export is {str(path)!r}; allowed: a name that ends in .inp")
        loaded = self._loaded
        write_text(Path(path), deck(loaded.solution.geometry, loaded.case, loaded.level), self._sources)


def analyse(
    joint: inputs.Target = "sts",
    *,
    stress: float | None = None,
    load: float | None = None,
    ratio: float = 0.0,
    cycles: float = 1e6,
    survival: float = 0.5,
    predictor: str | None = None,
    case: str | None = None,
    curve: inputs.Curve = None,
    converge: bool = False,
    refine: float = 1.0,
    progress: bool = False,
    **dimensions: Any,
) -> Analysis:
    """Analyse a specimen (by name), a joint file or a `Joint`.

    `stress` (nominal, MPa) or `load` (N) is the static level of the solve and the amplitude of the cycle, whose
    load ratio is `ratio`. Lives are those that the share `survival` of joints outlives, and strengths are given at
    `cycles`. `predictor` takes the place of the recommended one. With several load cases and no `case`, the one with
    the shortest life is reported. `dimensions` are the specimen's: diameter, thickness and so on, in mm.
    """
    inputs.check_ratio(ratio)
    refine = check_number("refine", refine, 1, 10)
    made = inputs.make_joint(joint, **dimensions)
    question = inputs.Question(cycles, survival, predictor, inputs.open_curve(curve))
    levels = inputs.load_levels(made, case, stress, load)
    geometry, meshes = build(made), []
    while True:
        with stages(progress and len(made.welds) * refine**2 > 15) as stage:
            solution = solve(geometry, refine, stage=stage)
        every = apply_loads(solution, levels, ratio, question)
        worst = every[0]
        if converge:
            meshes.append({key: worst.scalars[key] for key in ("dofs", "sx_1mm_mpa", "radial_1mm_mpa", "rotation_deg")})
        settled = len(meshes) > 2 and max(_changes(*meshes[-2:]).values()) < SETTLED
        if not converge or settled or worst.scalars["dofs"] * REFINEMENT_STEP**2 > MOST_CONVERGED:
            return Analysis(worst, every, meshes, inputs.sources(joint, curve))
        refine *= REFINEMENT_STEP


def _changes(coarse: dict[str, float], fine: dict[str, float]) -> dict[str, float]:
    """The last change bounds the error of the finer mesh as long as each step at least halves it.

    A value too small to matter beside the stress, such as a symmetric stack's rotation, is measured against a floor.
    """
    stress = max(abs(fine["sx_1mm_mpa"]), abs(fine["radial_1mm_mpa"]), 1e-300)
    floors = {"sx_1mm_mpa": 0.1 * stress, "radial_1mm_mpa": 0.1 * stress, "rotation_deg": 1e-5 * stress}
    return {key: abs(fine[key] - coarse[key]) / max(abs(fine[key]), floor) for key, floor in floors.items()}
