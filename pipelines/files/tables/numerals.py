"""Numbers as people write them: decimal commas, thousands separators and typographic signs."""

import math
import numbers
import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

_SPACES = " \u00a0\u202f\u2009'’"
_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}([{_SPACES}{other}])[0-9]{{3}}(\1[0-9]{{3}})*(\{mark}[0-9]*)?")
    for mark, other in (".,", ",.")
}
_SIGNS = str.maketrans("−–", "--")
_DROP = {mark: str.maketrans(mark, ".", _SPACES + other) for mark, other in (".,", ",.")}


class Exact(str):
    """A cell that a spreadsheet stored as a number, so that it has only one reading."""


def parse(text: str, mark: str) -> float | None:
    """The number in a cell whose decimal mark is `mark`, or None."""
    if type(text) is Exact:
        return float(text)
    text = text.strip().translate(_SIGNS)
    if mark == "," and "." not in text and _PLAIN.fullmatch(swapped := text.replace(",", ".")):
        return float(swapped)
    if mark == "." and _PLAIN.fullmatch(text):
        return float(text)
    return float(text.translate(_DROP[mark])) if _GROUPED[mark].fullmatch(text) else None


@lru_cache(maxsize=10_000, typed=True)
def is_number(text: str) -> bool:
    return parse(text, ".") is not None or parse(text, ",") is not None


def is_ambiguous(text: str) -> bool:
    """Such as 1,250: one and a quarter, or a thousand more."""
    return type(text) is not Exact and bool(_EITHER.fullmatch(text.strip().translate(_SIGNS)))


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way."""
    for cell in cells:
        if "," in cell or "." in cell:
            marks = [mark for mark in ".," if parse(cell, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return None


def as_cell(value: object) -> str:
    """A value of a workbook or a DataFrame, as text."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return Exact(value) if math.isfinite(value) else ""
    return "" if value is None else str(value)


def parse_column(cells: list[str], mark: str) -> np.ndarray:
    """NaN where a cell is no number."""
    joined = "\0".join(cells)
    if joined.isascii() and "_" not in joined and (mark == "." or "." not in joined):
        try:
            return np.array(joined.replace(",", ".").split("\0") if mark == "," else cells, float)
        except ValueError:
            pass
    return np.array([parse(cell, mark) for cell in cells], float)
