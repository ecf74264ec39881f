"""One load case as a row of a table, and the names of that table's columns."""

from dataclasses import fields
from typing import Any

from ..files.records import plain
from ..files.writing import UNIT_KEYS
from .columns import STRENGTHS
from .inputs import Question
from .load_cases import LoadedCase
from .summary import CaseFigures, case_summary, predictor_figures


def case_row(loaded: LoadedCase) -> dict[str, Any]:
    """The case's summary, each predictor's range, life and strength, and the list of all warnings."""
    row = dict(case_summary(loaded))
    warnings = row.pop("warnings")
    for name, prediction in loaded.predictions.items():
        for key, value in predictor_figures(loaded, prediction).items():
            row[f"{name}_{key}"] = plain(value)
    notes = loaded.headline.notes if loaded.headline else ()
    return row | {"warnings": [*warnings, *notes]}


def row_columns(question: Question) -> list[str]:
    """All that a row can have, so that a wrong name is refused before any case is solved."""
    columns = [field.name for field in fields(CaseFigures)]
    for name, predictor in question.predictors.items():
        figures = (f"range_{UNIT_KEYS[predictor.unit]}", "cycles", *STRENGTHS, "strength_mpa")
        columns += [f"{name}_{figure}" for figure in figures]
    return columns
