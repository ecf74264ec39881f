"""A table given from Python. One with names goes by them, as a file does, and a plain array by its order."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ....meshes.errors import InputError
from .numerals import as_cell
from .source import MOST_COLUMNS, MOST_ROWS, Cells, Source


def read_frame(label: str, table: Any, order: Sequence[str]) -> Source:
    """`order` names the columns of a plain array. It is empty where only names will do."""
    columns = _named_columns(table)
    is_plain = columns is None
    if columns is None:
        columns = _ordered_columns(label, table, order)
    if not 0 < len(columns) <= MOST_COLUMNS:
        raise InputError(f"{label} has {len(columns)} columns; allowed: 1 to {MOST_COLUMNS}")
    headings = [_heading(name) for name, _ in columns]
    units = [str(getattr(values, "units", "")) if hasattr(values, "magnitude") else "" for _, values in columns]  # Pint
    cells = [_cells(label, heading, values) for heading, (_, values) in zip(headings, columns)]
    lengths = sorted({len(column) for column in cells})
    if len(lengths) > 1 or not 0 < lengths[0] <= MOST_ROWS:
        counts = " and ".join(map(str, lengths))
        raise InputError(f"{label} has columns of {counts} rows; allowed: one length, from 1 to {MOST_ROWS:,}")
    return Source(label, headings, units, cells.__getitem__, is_plain=is_plain)


def _named_columns(table: Any) -> list[tuple[Any, Any]] | None:
    if isinstance(table, Mapping):
        return list(table.items())
    if isinstance(table, np.ndarray) and table.dtype.names:
        return [(name, table[name]) for name in table.dtype.names]
    if isinstance(table, list | tuple) and table and all(isinstance(row, Mapping) for row in table):
        names = dict.fromkeys(name for row in table for name in row)
        return [(name, [row.get(name) for row in table]) for name in names]
    return _frame_columns(table)


def _frame_columns(table: Any) -> list[tuple[Any, Any]] | None:
    """Of a Series or a DataFrame, unless numbers are its only names."""
    if hasattr(table, "to_frame") and isinstance(table.name, str | tuple) and table.name:
        return [*_index_columns(table), (table.name, table)]
    if hasattr(table, "columns") and list(table.columns) != list(range(len(table.columns))):
        columns = table.items() if hasattr(table, "items") else ((name, table[name]) for name in table.columns)
        return _index_columns(table) + list(columns)
    return None


def _index_columns(table: Any) -> list[tuple[Any, Any]]:
    """The levels of a pandas index that have a name."""
    names = getattr(getattr(table, "index", None), "names", ())
    taken = list(getattr(table, "columns", ()))
    return [(name, table.index.get_level_values(name)) for name in names if name is not None and name not in taken]


def _ordered_columns(label: str, table: Any, order: Sequence[str]) -> list[tuple[Any, Any]]:
    try:
        array: Any = np.asarray(getattr(table, "magnitude", table), float)
    except (TypeError, ValueError):
        array = np.zeros((0, 0))
    if array.ndim == 1:
        array = array[:, None]
    if not order or array.ndim != 2 or array.shape[1] != len(order):
        plain = f", or finite numbers in {len(order)} columns: {', '.join(order)}" if order else ""
        raise InputError(f"{label} must be a file, a DataFrame or a dict of named columns{plain}")
    unit = table.units if hasattr(table, "magnitude") else 1.0
    return [(name, values * unit) for name, values in zip(order, array.T)]


def _heading(name: Any) -> str:
    """A header of two rows, as pandas keeps it, is a name and its unit."""
    if isinstance(name, tuple):
        parts = [str(part) for part in name if str(part) and not str(part).startswith("Unnamed:")]
        return " ".join(parts[:1] + [f"[{part}]" for part in parts[1:]])
    return "" if str(name).startswith("Unnamed:") else str(name)


def _cells(label: str, heading: str, values: Any) -> Cells:
    values = getattr(values, "magnitude", values)
    array = np.atleast_1d(np.asarray(values, object if isinstance(values, list | tuple) else None))
    if array.ndim != 1 or isinstance(values, Mapping):
        raise InputError(f"{label}: {heading!r} must be a list of values")
    return array if array.dtype.kind in "fiu" else [as_cell(value) for value in array.tolist()]
