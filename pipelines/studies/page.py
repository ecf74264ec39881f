"""How a study is shown."""

from functools import partial
from itertools import islice

import numpy as np

from ...meshes.catalogue import SPECIMENS
from ...models.damage.constant_amplitude import Cycle
from ...models.damage.curves import SHORT_LIFE
from ...models.predictors.registry import PHRASES, TITLES
from ..analysis.assumptions import ASSUMPTIONS
from ..analysis.columns import STRENGTHS, column_title
from ..report.page import Page, Plot, Table, bounded, show, show_cycle, show_life, show_load, show_survival
from .charts import design_chart
from .curves import column_against, results_against
from .plan import Plan, column, label_of
from .power_laws import PowerLaw
from .result import Study
from .slices import GridSlice
from .survey import Survey, law_key

MOST_LISTED = 200  # cases
MOST_IN_TERMINAL = 30
FITS = 10.0  # per cent: the largest residual of a power law that is quoted
COMPARED = ("davidson", "maddox", "lbf")  # the predictors of Lindgren's paper


def study_page(result: Study, survey: Survey) -> Page:
    plan, numbers = survey.store.plan, survey.numbers
    strength = max(STRENGTHS, key=lambda key: np.isfinite(numbers.get(key, [])).sum())  # the one that is plotted
    unit = STRENGTHS[strength]
    varied = ", ".join(name for name in plan.typed if name in plan.varied)
    return Page(
        title=f"{', '.join(dict.fromkeys(job.name for job in plan.jobs))}: study of {varied or 'one set of values'}",
        answer=_answer(result, plan, numbers, strength, unit),
        tables=[
            *_by_joint(plan, numbers),
            *_power_laws(result, plan, strength, unit),
            _cases(result, plan, numbers),
        ],
        assumptions=ASSUMPTIONS[plan.question.nugget],
        warnings=result.warnings,
        plots=_plots(survey, strength, unit),
        key_plot="design_chart",
    )


def _has_load(plan: Plan) -> bool:
    """A specimen without one is at a reference stress, which says nothing of its service."""
    return bool(plan.values.keys() & {"load", "stress"}) or not any(isinstance(job.target, str) for job in plan.jobs)


def _target(plan: Plan) -> str:
    return f"{show(float(plan.question.cycles))} cycles"


def _lives(lives: np.ndarray) -> str:
    return f"{show_life(float(np.nanmin(lives)))} to {show_life(float(np.nanmax(lives)))}"


def _strengths(numbers: dict[str, np.ndarray], cases: slice) -> str:
    strengths = {unit: numbers[key][cases] for key, unit in STRENGTHS.items() if key in numbers}
    return " and ".join(
        f"{show_load(np.nanmin(values))} to {show_load(np.nanmax(values))} {unit}"
        for unit, values in strengths.items()
        if np.isfinite(values).any()
    )


def _answer(
    result: Study, plan: Plan, numbers: dict[str, np.ndarray], strength: str, unit: str
) -> list[tuple[str, str]]:
    question = plan.question
    predictor = (
        PHRASES[question.predictor]
        if question.predictor
        else "your curve"
        if question.curve
        else "the recommended rule"
    )
    method = f"({show_survival(question.survival)}), by {predictor}"
    answer = []
    if "cycles" in numbers and _has_load(plan):
        lives = numbers["cycles"]
        answer.append(("Target", f"{(lives >= question.cycles).sum()} of {result.cases} cases last {_target(plan)}"))
        answer.append(("Life", f"{_lives(lives)} cycles {method}"))
        if np.nanmin(lives) < SHORT_LIFE:
            answer.append(("", "lives under 1e4 cycles are extrapolated"))
    if strength in numbers:
        lasts = f"amplitudes of {_strengths(numbers, slice(None))} last {_target(plan)}"
        answer.append(("Strength", lasts if answer else f"{lasts} {method}"))
    law = result.power_laws.get(strength)
    if law and _fits(law):
        product = " · ".join(f"{name}^{power:.2f}" for name, power in law.exponents.items())
        answer.append(("", f"= {show(law.coefficient)} · {product} {unit}, within {law.max_residual_percent:.1f} %"))
    if in_nugget := int(np.nansum(numbers.get("in_nugget", 0))):
        answer.append(("Nugget", f"it fails before the sheet in {in_nugget} of the cases"))
    counts = f"{result.ok} of {result.cases} have a result; {result.computed} were computed in this run"
    return [*answer, ("Load", _load(plan, unit)), ("Cases", counts)]


def _by_joint(plan: Plan, numbers: dict[str, np.ndarray]) -> list[Table]:
    if len(plan.jobs) == 1 or "cycles" not in numbers:
        return []
    columns = ("joint", "strength", "life, cycles", "cases that last") if _has_load(plan) else ("joint", "strength")
    rows = []
    for job, label in enumerate(plan.labels):
        cases = slice(job * plan.points, (job + 1) * plan.points)
        lives = numbers["cycles"][cases]
        lasting = f"{(lives >= plan.question.cycles).sum()} of {len(lives)}"
        row = label, _strengths(numbers, cases) or None, _lives(lives) if np.isfinite(lives).any() else None, lasting
        rows.append(row[: len(columns)])
    return [Table("Joint by joint", columns, rows, leads=True)]


def _fits(law: PowerLaw) -> bool:
    """A law goes through as many cases as it has constants, so it takes more to show that it fits."""
    return law.n > 1 + len(law.exponents) and law.max_residual_percent <= FITS


def _power_laws(result: Study, plan: Plan, strength: str, unit: str) -> list[Table]:
    titles = {strength: "recommended"} | {f"{name}_{strength}": title for name, title in TITLES.items()}
    laws = {
        law_key(plan.labels, label, title): result.power_laws[key]
        for label in plan.labels
        for name, title in titles.items()
        if (key := law_key(plan.labels, label, name)) in result.power_laws
    }
    if not laws:
        return []
    rows = [
        (
            name,
            law.coefficient,
            *(round(power, 2) for power in law.exponents.values()),
            round(law.max_residual_percent, 1),
        )
        for name, law in laws.items()
        if _fits(law)
    ]
    misfits = "; ".join(name for name, law in laws.items() if not _fits(law))
    notes = [f"No power law is shown to fit within {FITS:g} % for: {misfits}."] if misfits else []
    powers = (f"power of {name}" for name in next(iter(laws.values())).exponents)
    title = f"Fitted power laws for the amplitude, in {unit}, that lasts {_target(plan)}"
    columns = ("predictor", "factor", *powers, "largest error, %") if rows else ()
    return [Table(title, columns, rows, notes, brief=len(plan.jobs) == 1)]


def _cases(result: Study, plan: Plan, numbers: dict[str, np.ndarray]) -> Table:
    shown = {"joint": "joint"} if len(plan.jobs) > 1 else {}
    shown |= {column(name): label_of(name) for name in plan.varied}
    shown |= {"cycles": "life, cycles"} | {
        key: f"strength, {unit}" for key, unit in STRENGTHS.items() if key in numbers
    }
    shown |= {"recommended": "by", "critical_weld": "at weld"}
    shown |= {"critical_place": "in the", "radial_1mm_mpa": "stress at 1 mm, MPa", "rotation_deg": "rotation, deg"}
    if result.ok < result.cases:
        shown["status"] = "status"
    rows = []
    for index, row in enumerate(islice(result, MOST_LISTED)):
        row |= {"cycles": bounded(row.get("cycles")), "recommended": TITLES.get(row.get("recommended") or "")}
        row["joint"] = plan.labels[index // plan.points]
        rows.append([row.get(key) for key in shown])
    title = f"Cases, the first {MOST_LISTED}" if len(plan) > MOST_LISTED else "Cases"
    notes = ["Stress and rotation are under the load's amplitude."]
    return Table(title, list(shown.values()), rows, notes, brief=len(plan) <= MOST_IN_TERMINAL)


def _plots(survey: Survey, strength: str, unit: str) -> list[Plot]:
    plan, numbers = survey.store.plan, survey.numbers
    varied = tuple(name for name in plan.typed if name in plan.varied)
    if not varied or "sx_1mm_mpa" not in numbers:
        return []
    sections = [GridSlice(plan, numbers, (name,)) for name in varied]
    chart = GridSlice(plan, numbers, varied[:2])
    by_life = _has_load(plan) and "cycles" in numbers

    rotation = "local_rotation_deg" if "local_rotation_deg" in numbers else "rotation_deg"  # as in an older folder
    columns = ["sx_1mm_mpa", rotation, *(f"{name}_{'cycles' if by_life else strength}" for name in COMPARED)]
    answers = "life" if by_life else f"amplitude for {_target(plan)}"
    grey = " Lives on grey lie far outside the curves' tests." if by_life else ""
    shown = f"stress and rotation under the load's amplitude, and the {answers} by three predictors.{grey}"
    plots = [
        Plot(
            "study" if k == 0 else f"study_{k + 1}",
            f"Against {name}: {shown}",
            partial(results_against, section, columns),
        )
        for k, (name, section) in enumerate(zip(varied, sections))
    ]
    if by_life:
        draw = partial(design_chart, chart, "cycles", "life, cycles", float(plan.question.cycles))
        plots.append(Plot("design_chart", "The design chart of the life.", draw))
    elif strength in numbers:
        draw = partial(design_chart, chart, strength, f"amplitude for {_target(plan)}, {unit}")
        plots.append(Plot("design_chart", "The design chart of the strength.", draw))
    return [*plots, *(plot for name in survey.asked for plot in _asked_for(survey, name, sections, chart))]


def _asked_for(survey: Survey, name: str, sections: list[GridSlice], chart: GridSlice) -> list[Plot]:
    if name not in survey.numbers:
        return []
    stem = "".join(letter if letter.isalnum() else "_" for letter in name)  # a setting's column has a user's text in it
    title = column_title(name)
    plots = [Plot(stem, f"{title}, against each varied value.", partial(column_against, sections, name, survey.words))]
    if chart.is_map and name not in survey.words:
        plots.append(Plot(f"{stem}_map", f"{title}, as contours.", partial(design_chart, chart, name, title)))
    return plots


def _span(values: tuple[float, ...]) -> str:
    return f"{min(values):g} to {max(values):g}" if len(values) > 1 else f"{min(values):g}"


def _load(plan: Plan, unit: str) -> str:
    ratios = plan.values.get("ratio", (0.0,))
    if not _has_load(plan):
        under = dict.fromkeys(
            f"{SPECIMENS[job.target][1]:g} MPa nominal" if isinstance(job.target, str) else "a joint's own load"
            for job in plan.jobs
        )
        return f"none was given, so stresses are under {' or '.join(under)}; strengths are at R = {_span(ratios)}"
    if not plan.values.keys() & {"load", "stress"}:
        return f"each load case's own amplitude, at R = {_span(ratios)}"
    levels, unit = (plan.values["load"], unit) if "load" in plan.values else (plan.values["stress"], "MPa nominal")
    if len(levels) == len(ratios) == 1:
        return show_cycle(Cycle(levels[0], ratios[0]), unit)
    return f"amplitudes of {_span(levels)} {unit}, at R = {_span(ratios)}"
