"""Lindgren's Tables 8 and 10 by live solves, and the experiments that explain where they differ."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.interpolate import griddata

from ...models import lindgren
from ..analysis.load_cases import LoadedCase
from ..analysis.summary import case_summary
from ..analysis.weld_results import weld_results
from ..analysis.workflow import analyse
from .identify import BEAM_LOAD, Identified
from .joints import loaded_specimen
from .rows import FITTED, PREDICTED, Row, row


def local_results(identified: dict[str, Identified]) -> list[Row]:
    cells: list[tuple[str, str, str, dict[str, Any], dict[str, Any]]] = [
        ("8", f"d={d:g}", "LCB", {"diameter": d, "load": BEAM_LOAD}, figures) for d, figures in lindgren.TABLE_8.items()
    ]
    cells += [("10", name, name, {"stress": 100.0}, figures) for name, figures in lindgren.TABLE_10.items()]
    rows, causes = [], []
    for table, item, name, conditions, figures in cells:
        geometry = identified[name]
        loaded = loaded_specimen(geometry.specimen, **geometry.dimensions, **conditions, refine=1.5)
        ours = case_summary(loaded)
        ordinary = analyse(geometry.specimen, **conditions)
        basis = PREDICTED if item in ("d=3", "d=6", "LCB") else FITTED
        for key, published in figures.items():
            rows.append(row(table, item, key, published, getattr(ours, key), basis, getattr(ordinary, key)))
        causes += [
            row("causes", f"Table {table}, {item}", *trial, basis)
            for trial in _experiments(loaded, figures, name == "LCB")
        ]
    return rows + causes


def _experiments(loaded: LoadedCase, figures: dict[str, Any], is_beam: bool) -> Iterator[tuple[str, float, float]]:
    """(what was read instead, the published figure that it is held against, its value)."""
    ours = case_summary(loaded)
    weld = max(loaded.solution.welds, key=lambda weld: weld_results(weld, 0, loaded.level).sx_1mm_mpa)
    at = weld_results(weld, 0, loaded.level).sx_1mm_at
    result = next(result for result in weld.sheets if result.sheet.name == at.sheet)
    face = ("bottom", "top").index(at.face)
    yield (
        "sx_1mm, on the other face",
        figures["sx_1mm_mpa"],
        loaded.level * result.sx[0, result.reading, 1 - face].max(),
    )

    shape = loaded.surface
    x, y, height = ((shape.points - result.seat.centre) @ weld.nugget.frame.T).T
    near = (
        (shape.sheets == result.seat.panel.sheet) & (np.abs(height) < 1e-6) & (np.hypot(x, y) < 6 * result.seat.radius)
    )
    circle = 2 * result.seat.radius * np.exp(2j * np.pi * np.arange(72) / 72)
    sx = griddata((x[near], y[near]), shape.stress[face, near, 0, 0], (circle.real, circle.imag))
    yield "sx_1mm, read one radius from the rim", figures["sx_1mm_mpa"], np.nanmax(sx)
    if "sx_max_mpa" in figures:
        yield ("sx_max / sx_1mm", figures["sx_max_mpa"] / figures["sx_1mm_mpa"], ours.sx_max_mpa / ours.sx_1mm_mpa)
    if "tau_max_mpa" in figures:
        radial, hoop, shear = np.moveaxis(result.polar[0, 0], -1, 0)
        yield (
            "tau_max, in the sheet's plane only",
            figures["tau_max_mpa"],
            loaded.level * np.hypot((radial - hoop) / 2, shear).max(),
        )
    if is_beam:
        yield (
            "rotation, in the plane of bending only",
            figures["rotation_deg"],
            loaded.level * np.degrees(abs(weld.rotation[0, 1])),
        )
