"""A parametric study."""

import os
import tempfile
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from ...meshes.errors import InputError, check_number
from .. import inputs
from ..files.writing import write_csv
from ..progress import bar
from ..result import Result
from ..views.page import Page
from .plan import LOADS, Job, Plan
from .power_laws import power_law
from .store import Store
from .workers import cores, run_locally

BATCH = 32
_PLOTTED = ("radial_1mm_mpa", "sx_1mm_mpa", "rotation_deg", "cycles")


@dataclass(frozen=True, eq=False, repr=False)
class Study(Result):
    """The result of `study`: a sequence of rows, read from disk on demand. `pandas.DataFrame(result)` works."""

    _store: Store
    _computed: int
    _sources: tuple[Path, ...] = ()
    _scratch: Any = None  # a temporary folder, which lives as long as this result

    _stem = "summary"

    def __len__(self) -> int:
        return len(self._store.plan)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        blank = dict.fromkeys(self._survey[0])
        for row in self._store.rows(range(len(self))):  # as a generator, this keeps a temporary folder alive
            yield blank | row

    def __getitem__(self, index: int) -> dict[str, Any]:
        index = range(len(self))[index]
        return dict.fromkeys(self._survey[0]) | next(self._store.rows(range(index, index + 1)))

    @cached_property
    def _survey(self) -> tuple[list[str], dict[str, np.ndarray], Counter[str], dict[str, str]]:
        """One pass: the columns, the numbers to plot and fit, the count of each status, and the first reasons."""
        columns, numbers, counts, reasons = {}, {}, Counter(), {}
        for index, row in enumerate(self._store.rows(range(len(self)))):
            columns |= row
            counts[row["status"].partition(":")[0]] += 1
            counts["warned"] += bool(row.get("warnings"))
            if row["status"] != "ok":
                reasons.setdefault("status", row["status"])
            if row.get("warnings"):
                reasons.setdefault("warned", row["warnings"])
            for key, value in row.items():
                if value is not None and (key in _PLOTTED or key.endswith(("strength_n", "strength_nmm"))):
                    if key not in numbers:
                        numbers[key] = np.full(len(self), np.nan)
                    numbers[key][index] = value
        return list(columns), numbers, counts, reasons

    def _record(self) -> dict[str, Any]:
        plan, (_, numbers, counts, reasons) = self._store.plan, self._survey
        grids = np.meshgrid(*plan.varied.values(), indexing="ij")
        variables = {name: grid.ravel() for name, grid in zip(plan.varied, grids) if name not in LOADS}
        strengths = {} if "ratio" in plan.varied else {k: v for k, v in numbers.items() if "strength" in k}
        laws = {key: power_law(values, variables) for key, values in strengths.items()}
        warnings = list(self._store.warnings)
        if counts["ok"] < len(self):
            warnings.append(
                f"{len(self) - counts['ok']} of {len(self)} cases have no result; the first is {reasons['status']}"
            )
        if counts["warned"]:
            first = reasons["warned"].partition(";")[0]
            warnings.append(f"{counts['warned']} of {len(self)} cases have warnings; the first is: {first}")
        record = {"cases": len(self), "computed": self._computed} | {
            k: counts[k] for k in ("ok", "impossible", "failed")
        }
        record |= {"inputs": plan.description(), "power_laws": {k: law for k, law in laws.items() if law}}
        return record | {"warnings": warnings}

    def _page(self) -> Page:
        from ..views.study_page import study_page

        return study_page(self._data, self._store.plan, self._survey[1], iter(self))

    def _files(self) -> dict[str, Callable[[Path], object]]:
        return {"results.csv": lambda path: write_csv(path, self, self._survey[0])}


def study(
    joint: inputs.Target = "sts",
    *,
    out: inputs.FilePath | None = None,
    cycles: float = 1e6,
    survival: float = 0.5,
    predictor: str | None = None,
    case: str | None = None,
    material: str | None = None,
    curve: inputs.Curve = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float = 600.0,
    progress: bool = False,
    **values: Any,
) -> Study:
    """Analyse a joint at every combination of `values`.

    Each dimension, and `stress`, `load` or `ratio`, is a number, a list, "a,b,c" or "start:stop:count". With `out`,
    the table, plots and report are written there, and the same call resumes an interrupted study. `jobs` local
    processes share the work, or the Dask cluster at `scheduler` does. A case has `timeout` seconds.
    """
    question = inputs.Question(cycles, survival, predictor, inputs.open_curve(curve))
    plan = Plan.of(Job(inputs.open_target(joint), material, case, question), values)
    if jobs is not None and scheduler:
        raise InputError("jobs and scheduler are both given; allowed: one of them")
    jobs = int(check_number("jobs", cores() if jobs is None else jobs, 1, max(4 * cores(), 16)))
    check_number("timeout", timeout, 0.001, 1e6, "s")
    scratch = tempfile.TemporaryDirectory(prefix="spotweld-") if out is None else None
    store = Store(Path(scratch.name if scratch else os.fspath(out or ".")).absolute(), plan)
    with store.recording() as record:
        pending = store.pending()
        batches = plan.batches(pending, max(1, min(BATCH, len(pending) // (4 * jobs))))
        if scheduler:
            from .cluster import run_on_cluster

            rows = run_on_cluster(plan.job, batches, scheduler, timeout)
        else:
            rows = run_locally(plan.job, batches, jobs, timeout)
        if out is not None:  # the plotting library loads while the workers do
            threading.Thread(target=import_module, args=("matplotlib.figure",)).start()
        with closing(rows), bar(len(plan), "case", progress, initial=len(plan) - len(pending)) as shown:
            for index, row in rows:
                record(index, row)
                shown.update()
        result = Study(store, len(pending), inputs.sources(joint, curve), scratch)
        if out is not None:
            result.write(store.folder)
    if result.failed == len(plan):
        raise ChildProcessError(f"every case {result[0]['status']}")
    return result
