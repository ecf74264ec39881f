"""What was read from the user's tables, so that it can be checked."""

from pathlib import Path
from typing import Any

from .page import Table, show


def columns_read(columns: list[dict[str, Any]]) -> list[Table]:
    rows = [
        (Path(each["source"]).name, _column(each), each["role"], _unit(each), _rows(each), _span(each))
        for each in columns
    ]
    return [Table("What was read", ("from", "column", "as", "unit", "rows", "least to greatest"), rows)] if rows else []


def _column(column: dict[str, Any]) -> str:
    return f"{column['column_number']}: {column['column'] or 'no name'}"


def _unit(column: dict[str, Any]) -> str:
    unit = column["unit"] or "none"
    return f"{unit} (assumed)" if column["unit_assumed"] else unit


def _rows(column: dict[str, Any]) -> str:
    lines = f" (lines {column['first_line']} to {column['last_line']})" if column["first_line"] else ""
    return f"{column['rows']}{lines}"


def _span(column: dict[str, Any]) -> str:
    def span(factor: float, unit: str) -> str:
        return f"{show(column['least'] / factor)} to {show(column['greatest'] / factor)} {unit}".strip()

    used = span(1.0, column["used_unit"])
    return used if column["factor"] == 1 else f"{span(column['factor'], column['unit'])} = {used}"
