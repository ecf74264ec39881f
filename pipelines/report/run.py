"""What a checker needs to repeat a result: when and how it was asked for, and from which files."""

import hashlib
import inspect
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from ...meshes.catalogue import DIMENSIONS, ROW_ALONG_THE_LAP, defaults
from ...meshes.changes.dimensions import dimension_of, is_setting
from ...meshes.joint.materials import CONSTANTS, MATERIALS
from ...meshes.joint.parts import Joint
from .page import Table
from .typed import typed_command

LONGEST_VALUE = 600  # characters
_NO_INPUTS = ("progress", "out", "jobs", "scheduler", "timeout", "set")  # each setting has a line of its own
_LOAD = "N, or the unit of a case without a force"
_UNITS = {name: dimension.unit for name, dimension in DIMENSIONS.items()}
_UNITS |= dict.fromkeys(("stress", "ultimate", "residual"), "MPa") | dict.fromkeys(("load", "rms", "mean"), _LOAD)
_UNITS |= dict.fromkeys(("between", "reference_diameter"), "mm") | {"frequency": "Hz", "cycles": "cycles"}


@dataclass(frozen=True)
class InputFile:
    path: Path
    size: int  # bytes
    sha256: str

    @classmethod
    def of(cls, path: Path) -> "InputFile":
        with path.open("rb") as file:
            return cls(path, path.stat().st_size, hashlib.file_digest(file, "sha256").hexdigest())


@dataclass(frozen=True)
class Run:
    started: datetime
    command: str  # as it was typed, or the call in Python
    inputs: dict[str, str]  # by name, with the defaults that were taken
    files: tuple[InputFile, ...]
    joints: tuple[str | Joint, ...]  # specimens by name, and others as they were read

    @classmethod
    def of(
        cls,
        function: Callable[..., Any],
        arguments: Mapping[str, Any],
        files: Iterable[Path] = (),
        joints: Sequence[str | Joint] = (),
        implied: Mapping[str, Any] | None = None,
    ) -> "Run":
        """`arguments` are the function's `locals()` as it begins. `implied` are inputs that they do not show."""
        given, unchanged = {}, set()
        for name, parameter in inspect.signature(function).parameters.items():
            if parameter.kind is parameter.VAR_KEYWORD:
                given |= arguments[name]
            else:
                given[name] = arguments[name]
                if arguments[name] is parameter.default:
                    unchanged.add(name)
        passed = ", ".join(f"{name}={_in_python(value)}" for name, value in given.items() if name not in unchanged)
        every = given | dict(given.get("set") or {}) | dict(implied or {})
        inputs = {name: _in_words(value) for name, value in every.items() if _is_input(name, value)}
        named = [path for joint in joints if isinstance(joint, Joint) for path in joint.files if path.is_file()]
        files = dict.fromkeys([*files, *named])
        command = typed_command.get() or f"spotweld.pipelines.{function.__name__}({passed})"
        return cls(datetime.now().astimezone(), command, inputs, tuple(map(InputFile.of, files)), tuple(joints))

    @property
    def paths(self) -> list[Path]:
        """No output may replace one of them."""
        return [file.path for file in self.files]

    def tables(self) -> list[Table]:
        rows = [
            (name, value, _UNITS.get(dimension_of(name), ""))
            if is_setting(name)
            else (name.replace("_", " "), value, _UNITS.get(name, ""))
            for name, value in self.inputs.items()
        ]
        tables = [Table("Options, with their defaults", ("name", "value", "unit"), rows)] if rows else []
        if specimens := [(name, ", ".join(self._defaults(name))) for name in self.joints if isinstance(name, str)]:
            tables.append(Table("The catalogue's values for all that was not given", (), specimens))
        if self.files:
            files = [(file.path.name, f"{file.size:,}", file.sha256) for file in self.files]
            tables.append(Table("Files", ("name", "bytes", "SHA-256"), files))
        return tables

    def _defaults(self, specimen: str) -> Iterator[str]:
        metal = MATERIALS.get(self.inputs.get("material", "" if "modulus" in self.inputs else "steel"))
        constants = {name: getattr(metal, name) for name in CONSTANTS} if metal else {}
        for name, value in (defaults(specimen) | constants).items():
            if value is not None and name not in self.inputs:
                may_grow = specimen in ROW_ALONG_THE_LAP and name in ("overlap", "free_length")
                grows = " (or more, to fit the welds)" if may_grow and "overlap" not in self.inputs else ""
                yield f"{name.replace('_', ' ')} {value:g} {_UNITS[name]}".rstrip() + grows


def _is_input(name: str, value: Any) -> bool:
    is_empty = value is None or (isinstance(value, tuple | list | dict) and not value)
    return not is_empty and name not in _NO_INPUTS


def _in_python(value: Any) -> str:
    """What is too long for a page is only named."""
    if isinstance(value, Joint):
        return f"<the joint {value.name!r}>"
    if isinstance(value, os.PathLike):
        return repr(os.fspath(value))
    if getattr(value, "size", math.inf) <= LONGEST_VALUE and hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict) and len(value) <= LONGEST_VALUE:
        text = "{" + ", ".join(f"{key!r}: {_in_python(item)}" for key, item in value.items()) + "}"
    elif isinstance(value, list | tuple) and len(value) <= LONGEST_VALUE:
        text = "[" + ", ".join(map(_in_python, value)) + "]"
    elif callable(value):
        text = f"<the function {getattr(value, '__name__', type(value).__name__)}>"
    else:
        text = repr(value) if isinstance(value, str | range) or not hasattr(value, "__len__") else ""
    is_whole = isinstance(value, str) or 0 < len(text) <= LONGEST_VALUE
    return text if is_whole else f"<a {type(value).__name__} in memory, too long to be shown>"


def _in_words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.12g}"
    return os.fspath(value) if isinstance(value, str | os.PathLike) else _in_python(value)
