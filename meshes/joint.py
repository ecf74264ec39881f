"""What a joint is: sheets, welds, supports and load cases, in mm, N and MPa.

Each part checks its own values. How the parts fit together is checked by `geometry.build`.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .errors import InputError, check_choice, check_number

Vector = tuple[float, float, float]

AXES = ("x", "y", "z")
MOTIONS = ("ux", "uy", "uz", "rx", "ry", "rz")
SIDES = {"centre": 0.0, "left": 0.5, "right": -0.5}  # mid-plane's offset from the profile, in thicknesses
FAMILIES = ("steel", "stainless", "aluminium")

THICKNESS = (0.1, 10.0)
DIAMETER = (1.0, 30.0)
CONSTANTS = {"modulus": (1e4, 5e5, "MPa"), "poisson": (0.0, 0.45, ""), "yield_strength": (10.0, 3000.0, "MPa")}
REACH = 1e4  # mm: the largest coordinate
FORCE = 1e9  # N or N·mm: the largest load
MOST_SLENDER = 1e4  # a flat's length over its thickness
LONGEST_NAME = 200
MOST = {"sheets": 50, "welds": 200, "supports": 50, "cases": 50, "profile points": 40}
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def _numbers(field: str, values: Any, count: int, limit: float, unit: str) -> tuple[float, ...]:
    if isinstance(values, str | dict) or not hasattr(values, "__len__") or len(values) != count:
        raise InputError(f"{field} is {values!r}; allowed: a list of {count} numbers, in {unit}")
    return tuple(check_number(field, value, -limit, limit, unit) for value in values)


def _names(field: str, values: Any, fewest: int, most: int) -> tuple[str, ...]:
    listed = isinstance(values, list | tuple) and all(isinstance(value, str) for value in values)
    if not listed or not fewest <= len(values) <= most or len(set(values)) < len(values):
        raise InputError(f"{field} is {values!r}; allowed: a list of {fewest} to {most} different names")
    return tuple(values)


def _label(kind: str, name: Any) -> str:
    if not isinstance(name, str) or not name.strip() or len(name) > LONGEST_NAME or _CONTROL.search(name):
        raise InputError(f"{kind} name is {name!r:.220}; allowed: one line of text, up to {LONGEST_NAME} characters")
    return f"{kind} {name!r}:"


def _store(part: object, **values: object) -> None:
    """Keep checked values, as floats and tuples, on a frozen part, so that it can be hashed."""
    for name, value in values.items():
        object.__setattr__(part, name, value)


@dataclass(frozen=True)
class Material:
    """Elastic constants. `family` picks the fatigue curves; the yield strength only triggers a warning."""

    modulus: float = 210_000.0
    poisson: float = 0.3
    yield_strength: float = 350.0
    family: str | None = "steel"

    def __post_init__(self) -> None:
        for name, bounds in CONSTANTS.items():
            check_number(name, getattr(self, name), *bounds)
        if self.family is not None:
            check_choice("family", self.family, FAMILIES)


MATERIALS = {
    "steel": Material(),
    "stainless": Material(200_000.0, 0.3, 295.0, "stainless"),
    "aluminium": Material(70_000.0, 0.33, 130.0, "aluminium"),
}


def family_of(modulus: float) -> str | None:
    """The family that a modulus alone points to."""
    if 180e3 <= modulus <= 220e3:
        return "steel"
    if 65e3 <= modulus <= 80e3:
        return "aluminium"
    return None


@dataclass(frozen=True)
class Sheet:
    """A flat or folded sheet: a `profile` drawn out along `axis` over `span`.

    The profile's points give the other two coordinates in alphabetical order: (y, z) for axis x.
    Repeat the first point to close it. `side` says where the metal lies as one walks the profile, with its
    first coordinate to the right and its second upward: "left", "right", or "centre" for a mid-plane.
    """

    name: str
    thickness: float
    axis: str
    span: tuple[float, float]
    profile: tuple[tuple[float, float], ...]
    side: str = "centre"
    material: Material = MATERIALS["steel"]

    def __post_init__(self) -> None:
        prefix = _label("sheet", self.name)
        check_choice(f"{prefix} axis", self.axis, AXES)
        check_choice(f"{prefix} side", self.side, SIDES)
        most = MOST["profile points"]
        if not isinstance(self.profile, list | tuple) or not 2 <= len(self.profile) <= most:
            raise InputError(f"{prefix} profile is {self.profile!r:.80}; allowed: a list of 2 to {most} points")
        _store(
            self,
            thickness=check_number(f"{prefix} thickness", self.thickness, *THICKNESS, "mm"),
            span=tuple(sorted(_numbers(f"{prefix} span", self.span, 2, REACH, "mm"))),
            profile=tuple(_numbers(f"{prefix} profile point", p, 2, REACH, "mm") for p in self.profile),
        )
        longest = min(REACH, MOST_SLENDER * self.thickness)
        check_number(f"{prefix} length of span", self.span[1] - self.span[0], 1.0, longest, "mm")
        for first, second in zip(self.profile, self.profile[1:]):
            check_number(f"{prefix} distance from {first} to {second}", math.dist(first, second), 0.5, longest, "mm")

    @property
    def closed(self) -> bool:
        return self.profile[0] == self.profile[-1]


@dataclass(frozen=True)
class Weld:
    """A round nugget through two or three sheets. `at` is a point on its axis, inside the stack."""

    name: str
    at: Vector
    diameter: float
    sheets: tuple[str, ...]

    def __post_init__(self) -> None:
        prefix = _label("weld", self.name)
        _store(
            self,
            at=_numbers(f"{prefix} at", self.at, 3, REACH, "mm"),
            diameter=check_number(f"{prefix} diameter", self.diameter, *DIAMETER, "mm"),
            sheets=_names(f"{prefix} sheets", self.sheets, 2, 3),
        )


@dataclass(frozen=True)
class Support:
    """A rigid grip on everything that `sheets` have in the plane `plane` = `position`.

    The motions in `fixed` are held at the centroid of what it grips, and loads act there.
    With nothing fixed it is only a place to load.
    """

    name: str
    sheets: tuple[str, ...]
    plane: str
    position: float
    fixed: tuple[str, ...] = MOTIONS

    def __post_init__(self) -> None:
        prefix = _label("support", self.name)
        check_choice(f"{prefix} plane", self.plane, AXES)
        _store(
            self,
            sheets=_names(f"{prefix} sheets", self.sheets, 1, MOST["sheets"]),
            position=check_number(f"{prefix} position", self.position, -REACH, REACH, "mm"),
            fixed=tuple(
                check_choice(f"{prefix} motion", m, MOTIONS) for m in _names(f"{prefix} fixed", self.fixed, 0, 6)
            ),
        )


@dataclass(frozen=True)
class Load:
    """A force (N) and a moment (N·mm) on a support."""

    support: str
    force: Vector = (0.0, 0.0, 0.0)
    moment: Vector = (0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        prefix = "load on " + _label("support", self.support)
        _store(
            self,
            force=_numbers(f"{prefix} force", self.force, 3, FORCE, "N"),
            moment=_numbers(f"{prefix} moment", self.moment, 3, FORCE, "N·mm"),
        )


@dataclass(frozen=True)
class LoadCase:
    """Loads that rise and fall together.

    `nominal_sheets` defines a nominal stress, the largest over those sheets: load / (welded width ×
    thickness), or, with `nominal_lever` (bending moment per unit load, mm), M/W at the weld line.
    """

    name: str
    loads: tuple[Load, ...]
    nominal_sheets: tuple[str, ...] = ()
    nominal_lever: float | None = None

    def __post_init__(self) -> None:
        prefix = _label("case", self.name)
        sheets = _names(f"{prefix} nominal_sheets", self.nominal_sheets, 0, MOST["sheets"])
        _store(self, loads=tuple(self.loads), nominal_sheets=sheets)
        check_number(f"{prefix} the sum of its loads", self.level, 1e-6, FORCE)
        if self.nominal_lever is not None:
            check_number(f"{prefix} nominal_lever", self.nominal_lever, 0.1, REACH, "mm")
        if sheets and self.unit != "N":
            raise InputError(f"{prefix} nominal_sheets needs a force; this case has only moments")

    @property
    def unit(self) -> str:
        return "N" if any(any(load.force) for load in self.loads) else "N·mm"

    @property
    def level(self) -> float:
        """The case's "load": the sum of its forces' sizes, or of its moments' if it has no force."""
        forces = sum(math.hypot(*load.force) for load in self.loads)
        return forces or sum(math.hypot(*load.moment) for load in self.loads)


@dataclass(frozen=True)
class Joint:
    """Everything that the model needs to know."""

    name: str
    sheets: tuple[Sheet, ...]
    welds: tuple[Weld, ...]
    supports: tuple[Support, ...]
    cases: tuple[LoadCase, ...]

    def __post_init__(self) -> None:
        _label("joint", self.name)
        for kind in ("sheets", "welds", "supports", "cases"):
            parts = tuple(getattr(self, kind))
            _store(self, **{kind: parts})
            check_number(f"the number of {kind}", len(parts), 1, MOST[kind])
            name, count = Counter(part.name for part in parts).most_common(1)[0]
            if count > 1:
                raise InputError(f"{count} {kind} are named {name!r}; each needs a name of its own")
        for weld in self.welds:
            self._check_sheet_names(f"weld {weld.name!r}", weld.sheets)
        for support in self.supports:
            self._check_sheet_names(f"support {support.name!r}", support.sheets)
        for case in self.cases:
            self._check_sheet_names(f"case {case.name!r}", case.nominal_sheets)
            for load in case.loads:
                check_choice(f"case {case.name!r}: support", load.support, (s.name for s in self.supports))

    def _check_sheet_names(self, owner: str, names: Iterable[str]) -> None:
        for name in names:
            check_choice(f"{owner}: sheet", name, (sheet.name for sheet in self.sheets))

    def sheet_index(self, name: str) -> int:
        return [sheet.name for sheet in self.sheets].index(name)
