"""Compute one case of a study, by the same steps as `analyse`."""

from functools import lru_cache
from typing import Any

from ...fem.solution import Solution, solve
from ...meshes.catalogue import defaults
from ...meshes.errors import InputError
from ...meshes.geometry import build
from ...meshes.joint import Joint
from .. import inputs, records
from ..files.writing import plain
from ..loading import Loaded, apply_loads
from .plan import LOADS, Job


@lru_cache(maxsize=1)
def _solved(joint: Joint) -> Solution:
    """One solution serves every load level."""
    return solve(build(joint))


def load_case(job: Job, point: dict[str, float]) -> list[Loaded]:
    ratio = point.get("ratio", 0.0)
    inputs.check_ratio(ratio)
    joint = inputs.make_joint(job.target, material=job.material, **{k: v for k, v in point.items() if k not in LOADS})
    levels = inputs.load_levels(joint, job.case, point.get("stress"), point.get("load"))
    return apply_loads(_solved(joint), levels, ratio, job.question)


def evaluate(job: Job, point: dict[str, float]) -> dict[str, Any]:
    try:
        loaded = load_case(job, point)[0]
    except InputError as error:
        return {"status": f"impossible: {error}"}
    except Exception as error:  # whatever it is, it belongs to this case, and the study goes on
        return {"status": f"failed: {type(error).__name__}: {error}"}
    joint = loaded.solution.geometry.joint
    sizes: dict[str, Any] = {
        "diameter_mm": min(w.diameter for w in joint.welds),
        "thickness_mm": min(s.thickness for s in joint.sheets),
    }
    if isinstance(job.target, str):
        sizes["thickness_mm"] = point.get("thickness", defaults(job.target)["thickness"])
    return plain(sizes | {"status": "ok"} | records.row(loaded))
