"""Real parts as whole processes, beside Gmsh and CalculiX: python benchmarks/parts_against_calculix.py [PART[=SIZE]]

The parts are pillar, beam and floor. SIZE is that of the peer's elements at the nuggets, in nugget radii. By default it
is the coarsest at which the peer is within 1 % of its own finest mesh on lcb. The peer solves one load case, on both
cores, and we solve two. Each line also has the largest difference between the two in any weld force, and that in the
greatest stress at 1 mm.
"""

import json
import os
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measure import spotweld
from peer import coarsest
from reference import ccx
from reference.floor import floor
from spotweld.meshes.geometry.building import build
from spotweld.pipelines import load_joint
from spotweld.pipelines.files.calculix import deck
from spotweld.pipelines.files.joint_file import joint_text

EXAMPLES = Path(__file__).parents[1] / "examples"


def compare(name, path, size, folder):
    seconds, megabytes, _ = spotweld("analyse", path, repeats=1 if name == "floor" else 3)
    ours = json.loads(spotweld("analyse", path, "--json")[2])
    print(f"{name}: ours {seconds:.1f} s, {megabytes:.0f} MB, {ours['dofs']:,} unknowns;", end=" ", flush=True)
    joint = load_joint(path)
    case = [each.name for each in joint.cases].index(ours["case"])
    os.environ["CCX_THREADS"] = "2"
    start = time.perf_counter()
    geometry = build(joint)
    text = deck(geometry, case, joint.cases[case].level, size, stiffening=1)
    (folder / "job.inp").write_text(text)
    meshed = time.perf_counter()
    theirs = ccx.forces(ccx.run_ccx(folder / "job.inp"))
    end = time.perf_counter()
    pairs = [
        (np.array(sheet["force_n"]) @ weld["axes"], theirs[k, joint.sheet_index(sheet["name"]) + 1])
        for k, weld in enumerate(ours["welds"], 1)
        for sheet in weld["sheets"]
    ]
    difference = np.abs(np.diff(pairs, axis=1)).max() / np.abs(pairs).max()
    stress = ccx.radial_1mm(folder / "job.inp", geometry).max() / ours["radial_1mm_mpa"] - 1
    elements = sum(line.count(",") == 8 for line in text.splitlines())
    gigabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
    print(f"peer at size {size:g}: {elements:,} elements, {meshed - start:.0f} + {end - meshed:.0f} s,", end=" ")
    print(f"{gigabytes:.1f} GB: {(end - start) / seconds:.0f} times;", end=" ")
    print(f"forces within {difference:.1%}, greatest stress at 1 mm {stress:+.1%}", flush=True)


with tempfile.TemporaryDirectory() as temporary:
    folder = Path(temporary)
    (folder / "floor.toml").write_text(joint_text(floor(10)))
    paths = {"pillar": EXAMPLES / "pillar_on_rocker.toml", "beam": EXAMPLES / "hat_beam.toml"}
    paths["floor"] = folder / "floor.toml"
    for name, _, size in (each.partition("=") for each in sys.argv[1:] or ["pillar", "beam"]):
        compare(name, paths[name], float(size) if size else coarsest("lcb")[0], folder)
