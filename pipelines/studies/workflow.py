"""The steps of a study: plan the grid, compute the cases that its folder lacks, and gather the rows."""

import tempfile
import threading
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypedDict, Unpack

from ...meshes.errors import InputError, check_choice, check_number
from ..analysis import inputs
from ..files.reading import FilePath, input_files
from ..parallel.machines import cores
from ..report.progress import bar
from ..report.run import Run
from .jobs import Names, Targets, listed, make_jobs
from .page import study_page
from .plan import Plan
from .result import Study
from .store import Store
from .survey import Survey
from .workers import Rows, run_locally

BATCH = 128  # cases that a worker takes at a time, at most
BATCHES_A_WORKER = 8  # at least, so that all finish at about the same time

Values = float | str | Iterable[float] | None  # a number, a list, "a,b,c" or "start:stop:count"


class Grid(TypedDict, total=False):
    """What a study can vary. Lengths are in mm, stresses in MPa and the load in N."""

    diameter: Values
    thickness: Values
    thickness2: Values
    width: Values
    overlap: Values
    free_length: Values
    welds: Values
    pitch: Values
    height: Values
    gauge: Values
    lever: Values
    flange: Values
    insert: Values
    modulus: Values
    poisson: Values
    yield_strength: Values
    stress: Values
    load: Values
    ratio: Values


def study(
    joint: Targets = "sts",
    *,
    out: FilePath | None = None,
    cycles: float = 1e6,
    survival: float = 0.5,
    predictor: str | None = None,
    case: str | None = None,
    material: Names = None,
    curve: inputs.Curve = None,
    nugget: str = "rigid",
    plot: Names = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float = 600.0,
    progress: bool = False,
    set: Mapping[str, Values] | None = None,
    **values: Unpack[Grid],
) -> Study:
    """Analyse one joint or a list of them, in one material or several, at every combination of `values`.

    Each dimension, and `stress`, `load` or `ratio`, is a number, a list, "a,b,c" or "start:stop:count". So is each
    value of `set`, which varies one sheet or weld, as in {"sheet.upper.thickness": "1:2:5"}. With `out`, the table,
    plots and report are written there, and the same call resumes an interrupted study. `jobs` local processes share
    the work, or the Dask cluster at `scheduler` does. A case has `timeout` seconds. `plot` names further
    columns to draw.
    """
    arguments = dict(locals())
    question = inputs.Question(cycles, survival, predictor, inputs.open_curve(curve), nugget)
    targets = listed(joint)
    plan = Plan.of(make_jobs(targets, material, case, question), values, set)
    asked = _columns_to_plot(plan, plot)
    if jobs is not None and scheduler:
        raise InputError("jobs and scheduler are both given; allowed: one of them")
    jobs = int(check_number("jobs", cores() if jobs is None else jobs, 1, max(4 * cores(), 16)))
    check_number("timeout", timeout, 0.001, 1e6, "s")

    run = Run.of(study, arguments, input_files(*targets, curve), plan.targets)
    scratch = tempfile.TemporaryDirectory(prefix="spotweld-") if out is None else None
    store = Store(Path(scratch.name if scratch else out or ".").absolute(), plan)
    with store.recording() as record:
        pending = store.pending()
        rows = _start(plan, pending, jobs, scheduler, timeout)
        if out is not None:  # the plotting library loads while the workers do
            threading.Thread(target=import_module, args=("matplotlib.figure",)).start()
        with closing(rows), bar(len(plan), "case", progress, initial=len(plan) - len(pending)) as shown:
            for index, row in rows:
                record(index, row)
                shown.update()
        result = _gather(Survey(store, asked), len(pending), run, scratch)
        if out is not None:
            result.write(store.folder)
    if result.failed == len(plan):
        raise ChildProcessError(f"every case {result[0]['status']}")
    return result


def _columns_to_plot(plan: Plan, plot: Names) -> tuple[str, ...]:
    if plot is None:
        return ()
    if not plan.varied:
        raise InputError("plot is given, but nothing varies; allowed: a study with several values of a dimension")
    from ..analysis.rows import row_columns  # which loads the solver

    known = dict.fromkeys([*plan.given(0), "diameter_mm", "thickness_mm", "status", *row_columns(plan.question)])
    return tuple(dict.fromkeys(check_choice("plot", name, known) for name in listed(plot)))


def _start(plan: Plan, pending: Sequence[int], jobs: int, scheduler: str | None, timeout: float) -> Rows:
    batches = plan.batches(pending, max(1, min(BATCH, len(pending) // (BATCHES_A_WORKER * jobs))))
    if not scheduler:
        return run_locally(plan, batches, jobs, timeout)
    from .cluster import run_on_cluster

    return run_on_cluster(plan, batches, scheduler, timeout)


def _gather(survey: Survey, computed: int, run: Run, scratch: Any) -> Study:
    store = survey.store
    return Study(
        cases=len(store.plan),
        computed=computed,
        ok=survey.statuses["ok"],
        impossible=survey.statuses["impossible"],
        failed=survey.statuses["failed"],
        inputs=store.plan.description(),
        power_laws=survey.power_laws(),
        warnings=survey.warnings(),
        _store=store,
        _columns=list(survey.columns),
        _scratch=scratch,
        _lay_out=partial(study_page, survey=survey),
        _run=run,
    )
