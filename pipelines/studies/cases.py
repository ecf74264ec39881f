"""Compute one case of a study, by the same steps as `analyse`."""

import threading
from collections.abc import Callable
from typing import Any

from ...fem.reuse.series import JointSeries, Sweep
from ...fem.solution.solving import Solution
from ...meshes.catalogue import DIMENSIONS, defaults
from ...meshes.changes.dimensions import is_setting
from ...meshes.errors import InputError, TooLargeError
from ...meshes.joint.parts import Joint
from ..analysis import inputs
from ..analysis.load_cases import LoadedCase, apply_loads
from ..analysis.rows import case_row
from .plan import LOADS, Job


class _Solvers(threading.local):
    """What one thread keeps from case to case."""

    def __init__(self) -> None:
        self.progress: Callable[[], object] = lambda: None
        self._series = JointSeries()
        self._sweep: tuple[object, Sweep] | None = None  # with what its cases have in common

    def solve(self, job: Job, point: dict[str, float]) -> Solution:
        if job.swept is None:
            return self._series.solve(_joint(job, point), job.question.nugget)
        name = job.swept.name
        others = {key: value for key, value in point.items() if key != name and key not in LOADS}
        if self._sweep is None or self._sweep[0] != (job, others):
            sweep = Sweep(
                lambda size: _joint(job, point | {name: size}), job.swept.sizes, job.swept.template_of, self.progress
            )
            self._sweep = (job, others), sweep
        return self._sweep[1].solve(point[name])


_solvers = _Solvers()


def report_progress(callback: Callable[[], object]) -> None:
    """A case can need the solutions of several others. `callback` is called after each of them."""
    _solvers.progress = callback


def _joint(job: Job, point: dict[str, float]) -> Joint:
    dimensions = {name: value for name, value in point.items() if name in DIMENSIONS}
    settings = {name: value for name, value in point.items() if is_setting(name)}
    return inputs.make_joint(job.target, dimensions | {"material": job.material}, settings)


def load_case(job: Job, point: dict[str, float]) -> list[LoadedCase]:
    ratio = point.get("ratio", 0.0)
    inputs.check_ratio(ratio)
    inputs.check_level(point.get("stress"), point.get("load"))
    solution = _solvers.solve(job, point)
    levels = inputs.load_levels(solution.geometry.joint, job.case, point.get("stress"), point.get("load"))
    return apply_loads(solution, levels, ratio, job.question)


def evaluate(job: Job, point: dict[str, float]) -> dict[str, Any]:
    try:
        loaded = load_case(job, point)[0]
    except TooLargeError as error:  # there may be more memory when the study is resumed
        return {"status": f"failed: {error}"}
    except InputError as error:
        return {"status": f"impossible: {error}"}
    except Exception as error:  # whatever it is, it belongs to this case, and the study goes on
        return {"status": f"failed: {type(error).__name__}: {error}"}
    diameter = min(weld.diameter for weld in loaded.joint.welds)
    thickness = min(sheet.thickness for sheet in loaded.joint.sheets)
    if isinstance(job.target, str) and not any(map(is_setting, point)):
        thickness = point.get("thickness", defaults(job.target)["thickness"])
    return {"diameter_mm": diameter, "thickness_mm": thickness, "status": "ok"} | case_row(loaded)
