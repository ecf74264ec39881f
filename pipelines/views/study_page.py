"""How a study is shown."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from ...meshes.catalogue import SPECIMENS
from ..inputs import make_joint
from ..limits import ASSUMPTIONS
from ..studies.plan import UNITS, Plan, column
from .drawing import panels
from .page import Page, Plot, Table, bounded, show, show_life, show_survival

_LABELS = {
    "cycles": "life, cycles",
    "radial_1mm_mpa": "radial stress at 1 mm, MPa",
    "sx_1mm_mpa": "sx_1mm, MPa",
    "rotation_deg": "nugget rotation, deg",
}
_SHOWN = (
    "radial_1mm_mpa",
    "sx_1mm_mpa",
    "rotation_deg",
    "recommended",
    "critical_weld",
    "cycles",
    "strength_n",
    "status",
)


def study_page(
    data: dict[str, Any], plan: Plan, numbers: dict[str, np.ndarray], rows: Iterator[dict[str, Any]]
) -> Page:
    varied, life = plan.varied, show(float(plan.job.question.cycles))
    strength = "strength_nmm" if "strength_nmm" in numbers else "strength_n"
    unit = "N·mm" if strength == "strength_nmm" else "N"
    labels = {strength: f"strength at {life} cycles, {unit}"} | _LABELS
    labels = {key: label for key, label in labels.items() if key in numbers}
    if "radial_1mm_mpa" in labels:  # which the rows of a version 1 folder lack
        del labels["sx_1mm_mpa"]
    answer = []
    if law := data["power_laws"].get(strength):
        product = " · ".join(f"{name}^{power:.2f}" for name, power in law["exponents"].items())
        answer.append(
            ("Strength", f"{show(law['coefficient'])} · {product} {unit}, within {law['max_residual_percent']:.1f} %")
        )
    if "cycles" in numbers:
        lives = [show_life(float(pick(numbers["cycles"]))) for pick in (np.nanmin, np.nanmax)]
        question = plan.job.question
        by = question.predictor or "the recommended predictor"
        answer.append(("Life", f"{lives[0]} to {lives[1]} cycles ({show_survival(question.survival)}), by {by}"))
        if np.nanmin(numbers["cycles"]) < 1e4:
            answer.append(("", "lives under 1e4 cycles are extrapolated: lower the load to use them"))
    answer.append(("Load", _load(plan)))
    counts = f"{data['ok']} of {data['cases']} have a result; {data['computed']} were computed in this run"
    laws = [
        (
            key.removesuffix(strength).rstrip("_") or "recommended",
            law["coefficient"],
            *(round(a, 2) for a in law["exponents"].values()),
            round(law["rms_residual_percent"], 1),
            round(law["max_residual_percent"], 1),
        )
        for key, law in data["power_laws"].items()
    ]
    keys = [*map(column, varied), *_SHOWN]
    tables = [
        Table(
            "Cases" + ", the first 200" * (len(plan) > 200),
            keys,
            [[bounded(row.get(k)) if k == "cycles" else row.get(k) for k in keys] for row in islice(rows, 200)],
            brief=len(plan) <= 30,
        )
    ]
    if laws:
        names = next(iter(data["power_laws"].values()))["exponents"]
        title = f"Fitted power laws for the load amplitude, in {unit}, that lasts {life} cycles"
        tables.insert(0, Table(title, ("predictor", "factor", *names, "rms residual, %", "largest, %"), laws))
    given = [
        (_name(n), f"{v[0]:g}" if len(v) == 1 else f"{len(v)} values from {min(v):g} to {max(v):g}")
        for n, v in plan.values.items()
    ]
    plots = []
    if varied and labels:
        at = ", ".join(f"{name} = {values[len(values) // 2]:g}" for name, values in list(varied.items())[2:])
        caption = "Results over the grid" + f", at {at}" * bool(at) + ". Blank means no result."
        plots.append(Plot("study", caption, lambda: _draw(varied, numbers, labels, strength)))
    name = make_joint(plan.job.target).name
    title = f"{name}: study of {', '.join(varied) or 'one case'}"
    inputs = [Table("Values; all others are the joint's own", (), given)]
    return Page(title, [*answer, ("Cases", counts)], tables, inputs, ASSUMPTIONS, data["warnings"], plots)


def _load(plan: Plan) -> str:
    def span(values: tuple[float, ...]) -> str:
        return f"{min(values):g}" + f" to {max(values):g}" * (len(values) > 1)

    name = plan.job.target
    level = f"{SPECIMENS[name][1]:g} MPa nominal" if isinstance(name, str) else "each case's own"
    for key, unit in (("stress", "MPa nominal"), ("load", "N")):
        level = f"{span(plan.values[key])} {unit}" if key in plan.values else level
    return f"{level}: static level, and amplitude at R = {span(plan.values.get('ratio', (0,)))}"


def _name(name: str) -> str:
    return f"{name}, {UNITS[name]}".removesuffix(", ")


def _draw(
    varied: dict[str, tuple[float, ...]], numbers: dict[str, np.ndarray], labels: dict[str, str], strength: str
) -> Any:
    names, values = list(varied), [np.array(v) for v in varied.values()]
    orders = [np.argsort(v)[:: max(len(v) // 500, 1)] for v in values[:2]]
    x, *y = (v[order] for v, order in zip(values, orders))

    def grid(key: str) -> np.ndarray:
        whole = numbers[key].reshape([len(v) for v in values])
        return whole[..., *(len(v) // 2 for v in values[2:])][np.ix_(*orders)]

    figure, axes = panels(len(labels), 2, (4.6, 3.5), fitted=False)  # fixed margins take half the time
    figure.subplots_adjust(0.08, 0.09 if len(labels) > 2 else 0.16, 0.97, 0.93, 0.25, 0.35)
    for ax, (key, label) in zip(axes, labels.items()):
        ax.set(title=label, xlabel=_name(names[0]))
        if y:
            ax.set_ylabel(_name(names[1]))
            _contours(ax, x, y[0], grid(key).T, key == "cycles")
            continue
        ax.plot(x, grid(key), "k.-" if len(x) < 60 else "k-", label="recommended", zorder=3)
        ax.set_yscale("log" if key == "cycles" else "linear")
        ax.grid(alpha=0.3)
        if key == strength:
            for other in (k for k in numbers if k.endswith(f"_{strength}")):
                ax.plot(x, grid(other), lw=1, label=other.removesuffix(f"_{strength}"))
            ax.legend(fontsize=8, ncols=2)
    return figure


def _contours(ax: Any, x: np.ndarray, y: np.ndarray, z: np.ndarray, logarithmic: bool) -> None:
    z = np.log10(z) if logarithmic else z
    if not np.isfinite(z).any():
        return
    if np.nanmax(z) - np.nanmin(z) <= 1e-6 * np.nanmax(np.abs(z)):
        same = float(10 ** np.nanmax(z) if logarithmic else np.nanmax(z))
        ax.text(0.5, 0.5, f"{show(same)} everywhere", ha="center", transform=ax.transAxes)
        return
    low, high = np.floor(np.nanmin(z)), np.ceil(np.nanmax(z))
    decades = np.arange(low, high + 0.1) if logarithmic and high - low > 2 else None
    filled = ax.contourf(x, y, z, 9 if decades is None else np.arange(low, high + 0.1, 0.5), cmap="viridis")
    ax.figure.colorbar(filled, ax=ax, ticks=decades, format=lambda v, _: show(float(10.0**v if logarithmic else v)))
