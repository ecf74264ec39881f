"""The reverse question: the smallest nugget or sheet that reaches a life."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from ...meshes.errors import InputError, check_choice, check_number
from ...meshes.geometry import Geometry
from .. import inputs
from ..result import Result
from ..views.page import Page, show, show_life, show_survival
from .cases import load_case
from .plan import Job, Plan

RANGES = {"diameter": (3.0, 12.0), "thickness": (0.5, 4.0)}
WELDABLE = (3.5, 6.0)  # usual least and greatest nugget diameter, in √t of the thinner outer sheet
STEPS = 12  # of the first scan, which guards against strength that does not rise steadily


@dataclass(frozen=True, eq=False, repr=False)
class Sizing(Result):
    """The result of `size`. `size_mm` is None if nothing in the range reaches the life."""

    _found: dict[str, Any]

    _stem = "size"

    def _record(self) -> dict[str, Any]:
        return self._found

    def _page(self) -> Page:
        found, (low, high) = self._found, self._found["between_mm"]
        vary, life = found["vary"], f"{show(found['target_cycles'])} cycles"
        if found["size_mm"] is None:
            answer = f"no {vary} from {low:g} to {high:g} mm reaches {life}; the best is {found['best_mm']:g} mm"
        else:
            answer = f"{vary} {found['size_mm']:g} mm" + ", the smallest in the range" * (found["size_mm"] == low)
        kind = "on the design class" if found["design"] else show_survival(found["survival"])
        there = f"{show_life(found['cycles'])} cycles ({kind}, by {found['predictor']}), for a target of {life}"
        level = f"{show(found['load_nmm'])} N·mm" if "load_nmm" in found else f"{show(found['load_n'])} N"
        load = f"{level} amplitude at R = {found['ratio']:g}"
        return Page(
            f"{found['joint']}: smallest {vary}",
            [("Answer", answer), ("Life there", there), ("Load", load)],
            warnings=found["warnings"],
        )


def size(
    joint: inputs.Target = "sts",
    *,
    vary: str = "diameter",
    between: tuple[float, float] | None = None,
    cycles: float = 1e6,
    survival: float = 0.5,
    predictor: str | None = None,
    design: bool = False,
    case: str | None = None,
    material: str | None = None,
    curve: inputs.Curve = None,
    **fixed: Any,
) -> Sizing:
    """The smallest "diameter" or "thickness", to 0.01 mm, whose life reaches `cycles` in every load case.

    `fixed` holds the other dimensions, `load` or `stress`, and `ratio`. The life is at `survival`, or with
    `design` on the predictor's class curve. Without `stress` the load stays the same as the thickness changes.
    """
    low, high = between or RANGES[check_choice("vary", vary, RANGES)]
    check_number("the upper end of between", high, check_number("the lower end of between", low, 0.1, 30), 30, "mm")
    if fixed.get(check_choice("vary", vary, RANGES)) is not None:
        raise InputError(f"{vary} is given, but it is what is sought; use between to bound it")
    if design and survival != 0.5:
        raise InputError("design and survival are both given; allowed: one of them, since a class has its own margin")
    question = inputs.Question(cycles, survival, predictor, inputs.open_curve(curve))
    job = Job(inputs.open_target(joint), material, case, question)
    plan = Plan.of(job, fixed)
    if plan.varied:
        raise InputError(f"{next(iter(plan.varied))} has several values; allowed: one")
    point = plan.point(0)
    if isinstance(job.target, str) and not point.keys() & {"load", "stress"}:
        point["load"] = inputs.make_joint(job.target).cases[0].level

    @cache
    def attempt(hundredths: int) -> dict[str, Any] | InputError:
        try:
            return _life(job, point | {vary: hundredths / 100}, design)
        except InputError as error:
            return error

    def life(hundredths: int) -> float:
        found = attempt(hundredths)
        return -1.0 if isinstance(found, InputError) else found["cycles"]

    def boundary(below: int, above: int, passes: Any) -> int:
        while above - below > 1:
            middle = (below + above) // 2
            below, above = (below, middle) if passes(middle) else (middle, above)
        return above

    first, last = math.ceil(100 * low - 1e-6), math.floor(100 * high + 1e-6)
    tried, smallest = [first - 1], None
    for here in sorted({round(first + (last - first) * k / STEPS) for k in range(STEPS + 1)}):
        if life(here) < 0 and len(tried) > 1 and life(tried[-1]) >= 0:  # try the largest that still fits
            here = boundary(tried[-1], here, lambda k: life(k) < 0) - 1
        if life(here) >= cycles:
            smallest = boundary(tried[-1], here, lambda k: life(k) >= cycles)
            break
        tried.append(here)
    best = smallest or max(tried[1:], key=life)
    found = attempt(best)
    if isinstance(found, InputError):
        raise found
    answer = {"vary": vary, "between_mm": [low, high], "size_mm": smallest and smallest / 100, "best_mm": best / 100}
    return Sizing(answer | {f"{vary}_mm": answer["size_mm"], "target_cycles": float(cycles), "design": design} | found)


def _life(job: Job, point: dict[str, float], design: bool) -> dict[str, Any]:
    records = []
    for loaded in load_case(job, point):
        name = loaded.recommended or job.question.predictor or "lbf"
        found = loaded.predictions[name]
        if found.cycles is None:
            raise InputError(f"predictor {name} is {found.notes[0]}")
        if design and found.design_cycles is None:
            raise InputError(f"predictor {name} has no design class; ask for a safe life with survival")
        geometry = loaded.solution.geometry
        keys = "case", "load_n", "load_nmm", "stress_mpa", "ratio", "survival"
        shared = {key: loaded.scalars[key] for key in keys if key in loaded.scalars}
        notes = {"joint": geometry.joint.name, "warnings": [*loaded.warnings, *found.notes, *_unweldable(geometry)]}
        records.append({"predictor": name, "cycles": found.design_cycles if design else found.cycles} | shared | notes)
    return min(records, key=lambda record: record["cycles"])


def _unweldable(geometry: Geometry) -> list[str]:
    for weld, nugget in zip(geometry.joint.welds, geometry.nuggets):
        thickness = min(geometry.joint.sheets[nugget.seats[end].panel.sheet].thickness for end in (0, -1))
        least, greatest = (factor * math.sqrt(thickness) for factor in WELDABLE)
        if not least <= weld.diameter <= greatest:
            fault = "could hardly be welded" if weld.diameter > greatest else "is too small to be a sound weld"
            return [
                f"a nugget of {weld.diameter:g} mm is {weld.diameter / math.sqrt(thickness):.1f}·√t, and {fault}: in "
                f"{thickness:g} mm sheet, the usual {WELDABLE[0]:g}·√t to {WELDABLE[1]:g}·√t "
                f"is {least:.1f} to {greatest:.1f} mm"
            ]
    return []
