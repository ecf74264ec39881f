"""What a study computes: some joints, and a grid of values."""

import math
import numbers
from array import array
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from ...meshes.catalogue import DIMENSIONS, check_dimension, check_names
from ...meshes.changes.dimensions import Setting, check_changeable, dimension_of, is_setting
from ...meshes.errors import InputError, check_choice
from ...meshes.joint.limits import DIAMETER, THICKNESS
from ...meshes.joint.materials import MATERIALS
from ...meshes.joint.parts import Joint
from ...meshes.meshing.templates import template_diameter, template_thickness
from ..analysis import inputs
from ..analysis.curve_scope import cannot_see, check_metal
from ..files.joint_file import joint_text
from ..report.run import InputFile

MOST_CASES = 1_000_000
FEW_THICKNESSES = 12  # up to which every one is solved, and none is interpolated
FEW_DIAMETERS = 6  # to each mesh, likewise
FEW_SOLUTIONS = 32  # in a whole study, likewise. On many cores, each would solve more to interpolate than its share
MOST_SWEPT = 256  # sizes among which those to be solved are chosen
LOADS = ("stress", "load", "ratio")
# The last vary fastest, so that neighbouring cases share a mesh, and then a solution.
_SAME_MESH = ("modulus", "yield_strength", "thickness", "thickness2", *LOADS)
_MAKE_PARTS = ("welds", "flange", "insert")  # the dimensions that give a specimen other sheets or welds
ORDER = (*(name for name in DIMENSIONS if name not in _SAME_MESH), *_SAME_MESH)
_UNITS = {name: dimension.unit for name, dimension in DIMENSIONS.items()} | {
    "stress": "MPa",
    "load": "N",
    "ratio": "",
    "count": "",
}


def unit_of(name: str) -> str:
    return _UNITS[dimension_of(name)]


def label_of(name: str) -> str:
    """For a person to read."""
    return f"{name if is_setting(name) else name.replace('_', ' ')}, {unit_of(name)}".removesuffix(", ")


def column(name: str) -> str:
    return f"{name}_{unit_of(name).lower()}".rstrip("_")


def _place_in_order(name: str) -> tuple[int, bool, str]:
    return ("count", *ORDER).index(dimension_of(name)), is_setting(name), name


def parse_values(name: str, given: Any) -> tuple[float, ...]:
    """From a number, a list of numbers, "a,b,c" or "start:stop:count"."""
    wrong = InputError(f"{name} is {given!r:.80}; allowed: a number, a list such as 4,5,6, or start:stop:count")
    try:
        values = _steps(name, given) if isinstance(given, str) and ":" in given else _listed(given)
    except InputError:
        raise
    except (TypeError, ValueError):
        raise wrong from None
    if not values or not all(map(math.isfinite, values)):
        raise wrong
    return tuple(dict.fromkeys(values))


def _steps(name: str, text: str) -> list[float]:
    """Rounded to twelve figures, so that 0.1 and 0.2 make 0.3."""
    start, stop, count = map(float, text.split(":"))
    fewest = 1 if start == stop else 2
    if not count.is_integer() or count < fewest:
        raise InputError(f"{name} is {text!r}; its count must be a whole number, 2 or more")
    _check_count(int(count))
    return [float(f"{start + (stop - start) * step / max(count - 1, 1):.12g}") for step in range(int(count))]


def _listed(given: Any) -> list[float]:
    if isinstance(given, numbers.Real):
        return [float(given)]
    items = given.split(",") if isinstance(given, str) else given
    return [float(item) for item in islice(items, MOST_CASES + 1)]


def _check_count(count: int) -> None:
    if count > MOST_CASES:
        raise InputError(f"the grid has {count:,} cases; allowed: up to {MOST_CASES:,}")


@dataclass(frozen=True)
class Swept:
    """The dimension along which a study's solutions are interpolated."""

    name: str
    sizes: tuple[float, ...]  # those that may be solved
    template_of: Callable[[float], float]


def _swept(values: dict[str, tuple[float, ...]]) -> Swept | None:
    """A thickness that has enough values, or else a diameter that has."""
    if math.prod(len(values[name]) for name in values if name not in LOADS) <= FEW_SOLUTIONS:
        return None
    for name in reversed(values):
        if dimension_of(name) in ("thickness", "thickness2"):
            sizes = _within(values[name], THICKNESS)
            if len(sizes) > FEW_THICKNESSES:
                return Swept(name, sizes, template_thickness)
        elif dimension_of(name) == "diameter":
            sizes = _within(values[name], DIAMETER)
            if len(sizes) > FEW_DIAMETERS * len(set(map(template_diameter, sizes))):
                return Swept(name, sizes, template_diameter)
    return None


def _within(values: Sequence[float], limits: tuple[float, float]) -> tuple[float, ...]:
    """In rising order, and thinned out to about `MOST_SWEPT`."""
    allowed = sorted(value for value in values if limits[0] <= value <= limits[1])
    return (*allowed[: -1 : 1 + len(allowed) // MOST_SWEPT], *allowed[-1:])


@dataclass(frozen=True)
class Job:
    """What the cases of one joint in one material share."""

    target: str | Joint
    material: str | None
    case: str | None
    question: inputs.Question
    name: str = ""  # of the joint, which no other joint of the study has
    swept: Swept | None = None

    def check_setting(self, key: str, values: Mapping[str, Sequence[float]]) -> None:
        """Refuse one that names no part. A specimen has the most parts where `values` give it the most welds."""
        target = self.target
        if isinstance(target, str):
            shaping = {name: max(values[name]) for name in _MAKE_PARTS if name in values}
            try:
                target = inputs.make_joint(target, shaping)
            except InputError:
                return  # other dimensions must change with these, and each case will say what it lacks
        setting = Setting.of(key)
        if setting.kind == "weld" and any(name.startswith("row.") for name in values):
            return  # which welds there are changes from case to case
        setting.check_name(target)

    def check(self, values: Mapping[str, Sequence[float]]) -> None:
        """Refuses what would spoil every case. A value that spoils only its own becomes a row with its reason."""
        dimensions: dict[str, Any] = {name: max(each) for name, each in values.items() if name in DIMENSIONS}
        fixed = {name: each[0] for name, each in values.items() if len(each) == 1}
        if isinstance(self.target, str):
            check_names(self.target, dimensions)
        else:
            check_changeable(dimensions)
        for name in fixed.keys() & dimensions.keys():
            check_dimension(name, fixed[name])
        for key in filter(is_setting, values):
            self.check_setting(key, values)
            if key in fixed:
                Setting.of(key).check_value(fixed[key])
        if self.material is not None:
            check_choice("material", self.material, MATERIALS)
        inputs.check_ratio(fixed.get("ratio", 0.0))
        levels = (fixed.get(name, 1.0) if name in values else None for name in ("stress", "load"))
        inputs.load_levels(inputs.make_joint(self.target), self.case, *levels)
        if self.question.curve and "modulus" not in values:  # which would decide the metal case by case
            sheets = inputs.make_joint(self.target, {"material": self.material}).sheets
            check_metal(self.question.curve, [sheet.material.family for sheet in sheets])

    def blind_spot(self, name: str, values: Mapping[str, Sequence[float]]) -> str | None:
        """Why the user's curve, where it answers, does not follow this dimension."""
        curve = self.question.curve
        if curve is None or self.question.predictor not in (None, "user"):
            return None
        return cannot_see(curve, name, inputs.make_joint(self.target), holds_stress="stress" in values)


@dataclass(frozen=True)
class Plan:
    """Each job at every point of one grid. The cases are numbered through the first job's grid, and then the next's."""

    jobs: tuple[Job, ...]
    values: dict[str, tuple[float, ...]]  # in `ORDER`, with each setting after its kind of dimension
    typed: tuple[str, ...]  # the same names, in the order in which they were given

    @classmethod
    def of(cls, jobs: Sequence[Job], given: Mapping[str, Any], settings: Mapping[str, Any] | None = None) -> "Plan":
        """`given` may hold settings too, which then keep their place among the dimensions."""
        parsed = {_parameter(name): parse_values(name, values) for name, values in given.items() if values is not None}
        parsed |= {key: parse_values(key, values) for key, values in inputs.check_settings(settings).items()}
        ordered = dict(sorted(parsed.items(), key=lambda item: _place_in_order(item[0])))
        _check_count(len(jobs) * math.prod(map(len, ordered.values())))
        for job in jobs:
            job.check(ordered)
        swept = _swept(ordered) if jobs[0].question.nugget == "rigid" else None
        return cls(tuple(replace(job, swept=swept) for job in jobs), ordered, tuple(parsed))

    def __len__(self) -> int:
        return len(self.jobs) * self.points

    @property
    def points(self) -> int:
        """Of the grid."""
        return math.prod(map(len, self.values.values()))

    @property
    def question(self) -> inputs.Question:
        return self.jobs[0].question

    @property
    def varied(self) -> dict[str, tuple[float, ...]]:
        return {name: values for name, values in self.values.items() if len(values) > 1}

    @property
    def targets(self) -> list[str | Joint]:
        return list({job.name: job.target for job in self.jobs}.values())

    @property
    def labels(self) -> list[str]:
        """Of each job, by what tells it from the others."""
        if len({job.material for job in self.jobs}) == 1:
            return [job.name for job in self.jobs]
        return [f"{job.name}, {job.material}" for job in self.jobs]

    def job(self, index: int) -> Job:
        return self.jobs[index // self.points]

    def point(self, index: int) -> dict[str, float]:
        point = {}
        for name, values in reversed(self.values.items()):
            index, k = divmod(index, len(values))
            point[name] = values[k]
        return dict(reversed(point.items()))

    def given(self, index: int) -> dict[str, Any]:
        """A case's inputs, by their columns."""
        job = self.job(index)
        names = {"specimen": job.name} | ({"material": job.material} if job.material else {})
        return names | {column(name): value for name, value in self.point(index).items()}

    def batches(self, indices: Sequence[int], most: int) -> list[Sequence[int]]:
        """Runs of cases, cut where the mesh or the interpolation changes anyway."""
        swept = self.jobs[0].swept
        if swept:
            shared = [swept.name, *(name for name in self.values if name in LOADS)]
        else:
            shared = [name for name in self.values if dimension_of(name) in _SAME_MESH]
        grid = np.arange(len(self)).reshape(-1, *map(len, self.values.values()))
        axes = [1 + list(self.values).index(name) for name in shared]
        in_turn = np.moveaxis(grid, axes, range(-len(axes), 0)).ravel()
        turns = np.flatnonzero(np.isin(in_turn, indices))
        together = math.prod(len(self.values[name]) for name in shared)
        cuts = [0]
        for place, turn in enumerate(turns.tolist()):
            length = place - cuts[-1]
            if length == most or (length > most // 2 and turn % together == 0):
                cuts.append(place)
        return [array("l", batch) for batch in np.split(in_turn[turns], cuts[1:]) if len(batch)]

    def description(self) -> dict[str, Any]:
        """Everything that decides the results."""
        question = self.question
        return {
            "joint": _one_or_all([each if isinstance(each, str) else joint_text(each) for each in self.targets]),
            "files": self._digests() or None,
            "material": _one_or_all(list(dict.fromkeys(job.material for job in self.jobs))),
            "case": self.jobs[0].case,
            "cycles": float(question.cycles),
            "survival": float(question.survival),
            "predictor": question.predictor,
            "nugget": question.nugget,
            "curve": question.curve and asdict(question.curve),
            "values": self.values,
        }

    def _digests(self) -> list[str]:
        """Of the files that the sheets come from. Welds from a list are in the joint's own text."""
        surfaces = [sheet.surface for each in self.targets if isinstance(each, Joint) for sheet in each.sheets]
        return [InputFile.of(path).sha256 for surface in surfaces if surface for path in surface.files]


def is_parameter(name: str) -> bool:
    """Whether a study can vary it."""
    return name in ORDER or is_setting(name)


def _parameter(name: str) -> str:
    return str(Setting.of(name)) if is_setting(name) else check_choice("parameter", name, ORDER)


def _one_or_all(items: list[Any]) -> Any:
    return items[0] if len(items) == 1 else items
