"""The units that the lines above a table declare, or only mention."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from .units import UNITS, kind_of, unit_key

_WORD = re.compile(r"[^\W\d_][\w²/·*^√.-]*")
_ABOUT_UNITS = re.compile(r"(?i)unit|einheit|enhet")
_QUANTITY = re.compile(r"(?i)(load|force|kraft|stress|moment|value|data|psd|length|size|dimension)\w*\W*$")
_NOT_THE_DATA = re.compile(r"(?i)capacity|range|rated|limit|full.?scale|nominal|rate\b")
_ALSO_WORDS = {"in", "m", "n", "pa", "tf", "kp", "dan", "um", "foot", "feet", "mn"}


@dataclass(frozen=True)
class Statement:
    line: int
    unit: str
    declared: bool  # as in "loads in kN"; False for the unit of some figure, as in "25 kN load cell"


def statements(lines: Iterable[tuple[int, str]], kind: str) -> list[Statement]:
    """One for each different unit of this kind. A declaration takes the place of a mention."""
    by_size: dict[float, Statement] = {}
    for line, text in lines:
        for word in _WORD.finditer(text[:2000]):
            unit = word[0].rstrip(".-")
            if not kind_of(unit, (kind,)):
                continue
            declared = _is_declaration(text[: word.start()], unit, text[word.end() :])
            size = UNITS[kind][unit_key(unit)]
            if declared or (unit_key(unit) not in _ALSO_WORDS and size not in by_size):
                by_size[size] = Statement(line, unit, declared)
    return list(by_size.values())


def _is_declaration(before: str, unit: str, after: str) -> bool:
    follows_a_figure = re.search(r"\d\s*$", before)
    precedes_a_figure = re.match(r"[)\]]?[\s:=,;|]*[+-]?\d", after)
    if follows_a_figure or precedes_a_figure or _NOT_THE_DATA.search(before):
        return False
    if unit.lower() == "in" and re.match(r"\s+\w", after):
        return False
    if _ABOUT_UNITS.search(before) or re.search(r"(?i)(\bin\s+|[(\[]\s*)$", before):
        return True
    if unit_key(unit) in _ALSO_WORDS:
        return False
    return bool(_QUANTITY.search(before)) or not re.search(r"\w{3}", before + after)
