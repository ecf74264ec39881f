"""One pass over a study's rows, for all that its result and its page need of them."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..analysis.columns import STRENGTHS
from .plan import LOADS
from .power_laws import PowerLaw, power_law
from .store import Store

WARN_ALIKE = "cases warn like this"
_PLOTTED = ("sx_1mm_mpa", "rotation_deg", "local_rotation_deg", "cycles", "in_nugget")
_STRENGTHS = tuple(STRENGTHS)
_PARTICULARS = re.compile(r"'[^']*'|weld \S+(?: and \d+ more)?|-?\d[\d.,]*(?:e[+-]?\d+)?")  # names and numbers


@dataclass(eq=False)
class MessageKinds:
    """Messages by their kind. Two are of one kind if they differ only in names and numbers."""

    counts: Counter[str] = field(default_factory=Counter)
    firsts: dict[str, str] = field(default_factory=dict)

    def add(self, messages: Iterable[str]) -> None:
        """Those of one case."""
        kinds = {_PARTICULARS.sub("", message): message for message in messages}
        self.counts.update(kinds.keys())
        self.firsts = kinds | self.firsts

    def most_common(self) -> list[tuple[int, str]]:
        return [(count, self.firsts[kind]) for kind, count in self.counts.most_common()]


@dataclass(eq=False)
class Survey:
    store: Store
    asked: tuple[str, ...] = ()  # further columns to plot
    columns: dict[str, object] = field(default_factory=dict)  # the keys, in order
    numbers: dict[str, np.ndarray] = field(default_factory=dict)  # to plot and to fit, by column; NaN for none
    words: dict[str, dict[str, int]] = field(default_factory=dict)  # of a column of text, with the number of each
    statuses: Counter[str] = field(default_factory=Counter)
    faults: MessageKinds = field(default_factory=MessageKinds)
    warned: MessageKinds = field(default_factory=MessageKinds)

    def __post_init__(self) -> None:
        count = len(self.store.plan)
        predictors = self.store.plan.question.predictors
        kept = [*_PLOTTED, *_STRENGTHS, *self.asked]
        kept += [f"{name}_{figure}" for name in predictors for figure in ("cycles", *_STRENGTHS)]
        for index, row in enumerate(self.store.rows(range(count))):
            self.columns |= row
            self.statuses[row["status"].partition(":")[0]] += 1
            if row["status"] != "ok":
                self.faults.add([row["status"]])
            self.warned.add(row.get("warnings", ()))
            if row.get("critical_place") == "nugget":
                row["in_nugget"] = 1
            for column in kept:
                if row.get(column) is not None:
                    if column not in self.numbers:
                        self.numbers[column] = np.full(count, np.nan)
                    self.numbers[column][index] = self._as_number(column, row[column])

    def _as_number(self, column: str, value: Any) -> float:
        """Of a list of warnings, it is their count."""
        if isinstance(value, str | bool):
            known = self.words.setdefault(column, {})
            return known.setdefault(str(value), len(known))
        return len(value) if isinstance(value, list) else value

    def power_laws(self) -> dict[str, PowerLaw]:
        """Of each strength in the varied dimensions. The load ratio changes a strength, and is no dimension."""
        plan = self.store.plan
        if "ratio" in plan.varied:
            return {}
        grids = np.meshgrid(*plan.varied.values(), indexing="ij")
        dimensions = {name: grid.ravel() for name, grid in zip(plan.varied, grids) if name not in LOADS}
        laws = {
            law_key(plan.labels, label, column): power_law(values.reshape(len(plan.jobs), -1)[job], dimensions)
            for job, label in enumerate(plan.labels)
            for column, values in self.numbers.items()
            if column.endswith(_STRENGTHS)
        }
        return {key: law for key, law in laws.items() if law}

    def warnings(self) -> list[str]:
        plan = self.store.plan
        count = len(plan)
        blind_spots = (job.blind_spot(name, plan.values) for job in plan.jobs for name in plan.varied)
        empty = [column for column in self.asked if column not in self.numbers]
        return [
            *self.store.warnings,
            *dict.fromkeys(filter(None, blind_spots)),
            *(f"{n} of {count} cases have no result; the first is {text}" for n, text in self.faults.most_common()),
            *(f"{n} of {count} {WARN_ALIKE}: {text}" for n, text in self.warned.most_common()),
            *(f"no case has a value in {column}, so it is not plotted" for column in empty),
        ]


def law_key(labels: list[str], label: str, column: str) -> str:
    return column if len(labels) == 1 else f"{label}: {column}"
