"""Lindgren's Tables 8 and 10 from solid meshes as coarse as those of 1994. Needs `ccx`; takes a few minutes.

The meshes were chosen before any result was seen. `reproduce` takes `solids_least` and `solids_most` from the
file that this writes.
"""

import json
from pathlib import Path

from reference.solid_model import Meshing, solve_solid
from spotweld.meshes import specimen
from spotweld.meshes.geometry.nominal import nominal_per_load

OUTPUT = Path(__file__).parents[1] / "pipelines" / "published" / "coarse_solids.json"
BEAM = {"width": 40.9, "overlap": 132, "welds": 3, "pitch": 60, "gauge": 30.5}
COUPONS = {"STS": ("sts", {}), "STD": ("std", {}), "SST": ("sst", {"welds": 1}), "HST": ("hst", {})}
MESHES = [
    Meshing(element, size, layers)
    for element in ("C3D8", "C3D8I", "C3D20R")
    for size, layers in ((2.0, 1), (1.0, 2), (0.5, 2))
]
TABLE_8_LOAD = 4000  # N
TABLE_10_STRESS = 100  # MPa
QUANTITIES = {"8": ("sx_max", "sx_1mm", "tau_max", "tau_section"), "10": ("sx_max", "sx_1mm")}


def label(meshing):
    layers = "1 layer" if meshing.layers == 1 else f"{meshing.layers} layers"
    return f"{meshing.element}, {meshing.size:g} mm, {layers}"


def table_10_load(joint):
    return TABLE_10_STRESS / nominal_per_load(joint, joint.cases[0])


def papers_weld(joint):
    """On the tension side, the weld nearest the inner beam's free end."""
    return max((weld for weld in joint.welds if weld.at[2] < 0), key=lambda weld: weld.at[0])


def beam_readings(diameter):
    joint = specimen("lcb", diameter=diameter, **BEAM)
    weld = papers_weld(joint)
    name = next(name for name in weld.sheets if name.startswith("inner"))
    for meshing in MESHES:
        yield [solve_solid(joint, TABLE_8_LOAD, meshing).readings[weld.name, name]]


def coupon_readings(name, dimensions):
    joint = specimen(name, **dimensions)
    for meshing in MESHES:
        yield list(solve_solid(joint, table_10_load(joint), meshing).readings.values())


def items():
    """Each row of the two tables, and for each mesh the readings that it takes the largest of."""
    for diameter in (3, 4.2, 6):
        yield "8", f"d={diameter}", beam_readings(diameter)
    for item, (name, dimensions) in COUPONS.items():
        yield "10", item, coupon_readings(name, dimensions)


def cells_of(table, item, readings_by_mesh):
    """Prints a line for each mesh as it is solved."""
    values = {quantity: [] for quantity in QUANTITIES[table]}
    headings = [*values, "peak at, mm", "slope, deg"]
    print(f"\n{f'Table {table}, {item}':26}", *(f"{heading:>12}" for heading in headings))
    for meshing, readings in zip(MESHES, readings_by_mesh):
        for quantity, column in values.items():
            largest = max(getattr(reading, quantity) for reading in readings)
            column.append(float(f"{largest:.3g}"))
        critical = max(readings, key=lambda reading: reading.sx_max)
        row = [column[-1] for column in values.values()]
        row += [round(critical.sx_max_beyond_rim, 2), round(abs(critical.rotation[0]), 3)]
        print(f"{label(meshing):26}", *(f"{value:12g}" for value in row), flush=True)
    return [
        {"table": table, "item": item, "quantity": f"{quantity}_mpa", "values": column}
        for quantity, column in values.items()
    ]


if __name__ == "__main__":
    cells = [cell for row in items() for cell in cells_of(*row)]
    record = {"meshes": [label(meshing) for meshing in MESHES], "beam": BEAM, "cells": cells}
    OUTPUT.write_text(json.dumps(record, indent=1) + "\n")
