"""A table of weld forces from the user's own model: one row for each weld and load case.

x is the weld's axis, from sheet 1 to sheet 2. The forces and moments are those that sheet 2's side of the nugget
puts on sheet 1's side, so fx > 0 pulls the sheets apart. Moments are at the plane where the sheets meet (my, mz),
or at each sheet's mid-plane (my1, mz1, my2, mz2), as the section moments at a bar's two ends.
"""

from typing import Any

import numpy as np

from ...meshes.errors import InputError, check_choice, check_number
from ...meshes.joint import DIAMETER, FAMILIES, MOST, THICKNESS
from ...models.spot import Spot
from .columns import Field
from .tables import DataTable, Reading

MOST_WELDS = 50_000
ID = Field("text", ("id", "weld", "weld id", "name", "element", "element id", "eid"))
CASE = Field("text", ("case", "load case", "subcase", "channel", "lc"))
MATERIAL = Field("text", ("material", "family"))
SIZES = (
    Field("length", ("diameter", "nugget diameter", "d")),
    Field("length", ("thickness1", "thickness", "t1")),
    Field("length", ("thickness2", "t2")),
)
FORCES = tuple(Field("force", (name,)) for name in ("fy", "fz", "fx"))
MIDDLE = tuple(Field("moment", (name,)) for name in ("my", "mz"))
TORSION = Field("moment", ("mx", "torque", "torsion", "mx1"))
ENDS = tuple(Field("moment", (name,)) for name in ("my1", "mz1", "my2", "mz2"))


def read_weld_forces(path: Any, reading: Reading) -> tuple[list[Spot], list[str], list[str]]:
    """Two spots for each weld, the load cases' names, and notes. A spot's angles run from y towards z."""
    table = DataTable(path, [ID, CASE, MATERIAL, *SIZES, *FORCES, TORSION, *MIDDLE, *ENDS], reading)
    labels, rows = [], {}
    for column, read in ((table.need(ID), table.texts), (table.find(CASE), table.labels)):
        labels.append(["load"] * len(table.lines) if column is None else read(column))
        if column is not None and "" in labels[-1]:
            raise InputError(f"{table.place(labels[-1].index(''), column)}: the cell is empty")
    for row, key in enumerate(zip(*labels)):
        if rows.setdefault(key, row) != row:
            raise InputError(f"{path}, line {table.lines[row]}: weld {key[0]!r} has a second row for case {key[1]!r}")
    welds, cases = (list(dict.fromkeys(names)) for names in labels)
    check_number(f"{path}: the number of welds", len(welds), 1, MOST_WELDS)
    check_number(f"{path}: the number of load cases", len(cases), 1, MOST["cases"])
    if missing := next(((w, c) for w in welds for c in cases if (w, c) not in rows), None):
        raise InputError(f"{path}: weld {missing[0]!r} has no row for case {missing[1]!r}")
    order = np.array([[rows[weld, case] for case in cases] for weld in welds])

    def same_in_every_case(values: np.ndarray, column: int) -> np.ndarray:
        if len(differing := order[values[order] != values[order[:, :1]]]):
            raise InputError(f"{table.place(int(differing[0]), column)}: differs from this weld's other rows")
        return values[order[:, 0]]

    def vectors(fields: tuple[Field, ...]) -> np.ndarray:
        return np.stack([table.numbers(table.need(field), field)[order] for field in fields], axis=-1)

    d, t1, t2 = (
        same_in_every_case(table.numbers(table.need(field), field, *bounds), table.need(field))
        for field, bounds in zip(SIZES, (DIAMETER, THICKNESS, THICKNESS))
    )
    families = ["steel"] * len(welds)
    if (column := table.find(MATERIAL)) is not None:
        names = [name.lower().replace("aluminum", "aluminium") for name in table.texts(column)]
        checked = [check_choice(f"{table.place(k, column)}: material", name, FAMILIES) for k, name in enumerate(names)]
        families = same_in_every_case(np.array(checked), column).tolist()

    force = vectors(FORCES)
    per_mm = force[..., 1::-1] * (-1, 1)  # the moment that the shear force gains towards sheet 1
    gaps = np.zeros(len(welds))
    if table.find(ENDS[0]) is not None:
        first, second = np.split(vectors(ENDS), 2, axis=-1)
        squares = (per_mm**2).sum(axis=(1, 2))
        lengths = ((first - second) * per_mm).sum(axis=(1, 2)) / np.where(squares > 0, squares, 1.0)
        gaps = lengths - (t1 + t2) / 2  # the user's bar need not be as long as the sheets are apart
    else:
        middle = vectors(MIDDLE)
        first, second = middle + per_mm * t1[:, None, None] / 2, middle - per_mm * t2[:, None, None] / 2
    torsion = np.zeros((*order.shape, 1)) if table.find(TORSION) is None else vectors((TORSION,))
    first, second = (np.concatenate([moment, torsion], axis=-1) for moment in (first, second))
    spots = []
    for k, (weld, family) in enumerate(zip(welds, families)):
        spots.append(Spot(d[k], t1[k], t2[k], 1, force[k], first[k], family, True, gaps[k], weld=weld, sheet="1"))
        spots.append(Spot(d[k], t2[k], t1[k], -1, -force[k], -second[k], family, False, gaps[k], weld=weld, sheet="2"))
    return spots, cases, table.notes
