"""Cut lines of text into cells. The last rows of a file show its delimiter, whatever stands above them."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import repeat

from ....meshes.errors import InputError
from .numerals import is_number
from .units import is_unit

ONE_COLUMN, SPACES, WIDE_SPACES = "", " ", "  "
MARKS = ("\t", ";", "|", ",")  # a comma comes last, because it may be a decimal mark
SAMPLE = 100  # last lines that are looked at
LONGEST_QUOTE = 10  # lines
_WORDS = re.compile(r'"[^"]*"|[(\[][^)\]]*[)\]]|[^ \t]+(?:[ \t]+[(\[][^)\]]*[)\]])?')
_CLOSED_QUOTE = re.compile(r'(?:^|(?<=[,;|\t])) *"(?:[^"]|"")*"(?!")')
_OPEN_QUOTE = re.compile(r'(?:^|[,;|\t]) *"')


def split(line: str, delimiter: str) -> list[str]:
    if delimiter in MARKS:
        if '"' not in line or len(line) > csv.field_size_limit():
            return line.split(delimiter)
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    line = line.strip()
    if delimiter == ONE_COLUMN:
        return [line.strip('"')]
    line = line.removeprefix("# ")
    cells = _WORDS.findall(line) if delimiter == SPACES else re.split(r"[ \t]{2,}|\t", line)
    return [cell.strip('"') for cell in cells]


def split_all(path: str, lines: list[str], delimiter: str) -> Iterator[list[str]]:
    """`split` for each line, but faster."""
    if delimiter not in MARKS:
        yield from (split(line, delimiter) if line.strip() else [] for line in lines)
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for count, cells in enumerate(reader, 1):
            if reader.line_num != count:
                raise csv.Error(f"a quote is not closed in {lines[count - 1]!r:.60}")
            yield cells
    except csv.Error as error:
        raise InputError(f"{path}: {error}") from error


def last_run(flags: Sequence[bool]) -> range:
    """The last stretch of True that is longer than all that follows it: the data, above any footer."""
    end = len(flags)
    for index in reversed(range(-1, len(flags))):
        if index < 0 or not flags[index]:
            if end - index - 1 > len(flags) - end:
                return range(index + 1, end)
            end = index
    return range(0)


def find_delimiter(path: str, lines: Sequence[str], decimal: str | None) -> str:
    """The first of `MARKS` that cuts numbers out of the last rows; failing that, spaces; failing that, none."""
    rows = _last_rows(lines)
    counts = {mark: sum(_holds_a_number(row, mark) for row in rows) for mark in (*MARKS, SPACES)}
    for mark in MARKS:
        is_usual = counts[mark] and 2 * counts[mark] >= len(rows)
        if is_usual and (mark != "," or _commas_delimit(path, lines, rows, decimal)):
            return mark
    word_counts = {len(row.split()) for row in rows}
    if all(is_number(row.strip().strip('"')) for row in rows) and (word_counts == {1} or len(word_counts) > 1):
        return ONE_COLUMN  # any space in it sets off thousands
    return SPACES if counts[SPACES] > len(rows) / 4 else ONE_COLUMN


def _holds_a_number(line: str, delimiter: str) -> bool:
    cells = split(line, delimiter)
    return len(cells) > 1 and any(map(is_number, cells))


def _is_row(line: str) -> bool:
    return is_number(line.strip().strip('"')) or any(_holds_a_number(line, each) for each in (*MARKS, SPACES))


def _last_rows(lines: Sequence[str]) -> list[str]:
    """The last stretch of lines with numbers, less those of a title or a footer, which have more words."""
    tail = [line for line in lines[-50 * SAMPLE :] if line.strip(' \t,;|"')][-SAMPLE:]
    flags = [_is_row(line) for line in tail]
    rows = [tail[k] for k in last_run(flags)] or [line for line, flag in zip(tail, flags) if flag][-1:]
    words = [len(re.findall(r"[^\W\d_]{2,}", row)) for row in rows]
    usual = sorted(words)[len(words) // 2] if words else 0
    while len(rows) > 2 and words[0] > max(usual, words[1]) and not any(mark in rows[0] for mark in MARKS[:3]):
        del rows[0], words[0]
    while len(rows) > 2 and words[-1] > max(words[:-1]):
        del rows[-1], words[-1]
    return rows


def _commas_delimit(path: str, lines: Sequence[str], rows: list[str], decimal: str | None) -> bool:
    """Rows such as 0,5 may hold one number or two. The other rows tell which, or the header, or else the user."""
    words = [word.strip('"') for row in rows for word in row.split() if "," in word]
    if not all(is_number(word) and not word.endswith(",") for word in words):
        return not all(is_number(row.strip().strip('"')) and not row.rstrip().endswith(",") for row in rows)
    width = max(row.count(",") for row in rows) + 1
    header = _line_above_the_numbers(lines)
    names = split(header, ",")
    is_name_and_unit = len(names) == 2 and is_unit(names[1]) and len(names[1].strip()) > 1 and ", " in header
    has_spaces = any(len(row.split()) > 1 for row in rows)
    if (
        len(names) == width
        and not is_name_and_unit
        and not (has_spaces and (_is_row(header) or len(header.split()) > width))
    ):
        return True
    if has_spaces or any("," not in row for row in rows) or (header and len(names) != width):
        return False
    if decimal is None:
        raise InputError(
            f"{path}: {rows[0].strip()!r} could be one number or a time and a load; "
            "give --decimal comma for one number, or --decimal point for two"
        )
    return decimal == "."


def _line_above_the_numbers(lines: Sequence[str]) -> str:
    """Passing over a line with a unit alone."""
    header = ""
    for line in lines:
        if re.match(r'\s*"?[+−-]?\.?\d', line):
            break
        if line.strip() and not is_unit(line):
            header = line
    return header


def join_quoted(path: str, lines: list[str]) -> None:
    """Put a quoted cell that runs over several lines on its first one. The others become blank."""
    for start in [index for index, count in enumerate(map(str.count, lines, repeat('"'))) if count % 2]:
        line = lines[start]
        if not _OPEN_QUOTE.search(_CLOSED_QUOTE.sub("", line)):
            continue
        following = range(start + 1, min(start + LONGEST_QUOTE, len(lines)))
        end = next((k for k in following if lines[k].count('"') % 2), None)
        if end is None:
            lines[start] += '"'  # the cell ends with its line
            continue
        if any(re.match(r"\s*[+-]?\d[\d.]*[,;|\t]", lines[k]) for k in range(start + 1, end + 1)):
            raise InputError(f"{path}, line {start + 1}: a quote is not closed, and would swallow the rows below it")
        lines[start : end + 1] = [" ".join(lines[start : end + 1])] + [""] * (end - start)
