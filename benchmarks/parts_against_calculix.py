"""A real part as a whole process, beside Gmsh and CalculiX: python benchmarks/parts_against_calculix.py PART SIZE

The parts are pillar, beam and floor. SIZE is that of the peer's elements at the nuggets, in nugget radii. The peer
solves the deck of `analyse --export` for one load case, on both cores, and we solve two load cases.

Each error is the worst of any weld's stress at 1 mm, as a share of the largest. It is taken against our mesh with
elements of half the size, but on the floor, which would then be too large, against our usual one.
"""

import os
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measure import spotweld
from reference import ccx
from reference.floor import floor
from spotweld.fem.solver import solve
from spotweld.meshes.geometry.building import build
from spotweld.pipelines import load_joint
from spotweld.pipelines.files.calculix import deck
from spotweld.pipelines.files.joint_file import joint_text

EXAMPLES = Path(__file__).parents[1] / "examples"


def stresses(geometry, case, refinement):
    """As `ccx.radial_1mm`."""
    sheets = [sheet for weld in solve(geometry, refinement).welds for sheet in weld.sheets]
    radial = np.array([sheet.polar[case, sheet.reading, ..., 0].ravel() for sheet in sheets])
    return geometry.joint.cases[case].level * np.column_stack([radial.max(axis=1), radial.min(axis=1)])


def compare(name, path, size, folder):
    seconds, megabytes, _ = spotweld("analyse", path, repeats=1 if name == "floor" else 5)
    print(f"{name}: ours {seconds:.1f} s, {megabytes:.0f} MB;", end=" ", flush=True)
    joint = load_joint(path)
    os.environ["CCX_THREADS"] = "2"
    start = time.perf_counter()
    geometry = build(joint)
    (folder / "job.inp").write_text(deck(geometry, 0, joint.cases[0].level, size))
    meshed = time.perf_counter()
    ccx.run_ccx(folder / "job.inp")
    end = time.perf_counter()
    gigabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
    print(f"peer at size {size:g}: {meshed - start:.0f} + {end - meshed:.0f} s, {gigabytes:.1f} GB:", end=" ")
    print(f"{(end - start) / seconds:.0f} times;", end=" ", flush=True)

    fine = stresses(geometry, 0, 1 if name == "floor" else 2)
    found = stresses(geometry, 0, 1), ccx.radial_1mm(folder / "job.inp", geometry)
    ours, theirs = (np.abs(each - fine).max() / np.abs(fine).max() for each in found)
    print(f"our error {ours:.2%}, the peer's {theirs:.2%}")


with tempfile.TemporaryDirectory() as temporary:
    folder = Path(temporary)
    (folder / "floor.toml").write_text(joint_text(floor(10)))
    paths = {"pillar": EXAMPLES / "pillar_on_rocker.toml", "beam": EXAMPLES / "hat_beam.toml"}
    paths["floor"] = folder / "floor.toml"
    compare(sys.argv[1], paths[sys.argv[1]], float(sys.argv[2]), folder)
