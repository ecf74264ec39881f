"""The exported decks, run by CalculiX. Its shells are expanded to solids, so they differ a little from ours."""

import shutil
from dataclasses import replace

import ccx
import numpy as np
import pytest
from spotweld.meshes import specimen
from spotweld.meshes.catalogue import SPECIMENS
from spotweld.pipelines import analyse

pytestmark = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (Debian's calculix-ccx) is not installed")


@pytest.mark.parametrize("name", SPECIMENS)
def test_every_specimen_agrees(name, tmp_path, as_json):
    deck = tmp_path / "job.inp"
    ours = as_json("analyse", name, "--export", deck)
    dat = ccx.run_ccx(deck)
    forces, rotations = ccx.forces(dat), ccx.rotations(dat)
    for k, weld in enumerate(ours["welds"], 1):
        force = max(np.linalg.norm(sheet["force_n"]) for sheet in weld["sheets"])
        theirs = max(np.linalg.norm(f) for (j, _), f in forces.items() if j == k)
        assert theirs == pytest.approx(force, rel=0.03, abs=2e-4 * ours["load_n"])  # nlc's welds carry next to nothing
    if name == "nlc":
        return  # its welds' axes are along y, and the readers below are for z
    assert max(rotations.values()) == pytest.approx(ours["rotation_deg"], rel=0.12, abs=0.005)
    stress = ccx.sx_1mm(deck, [(weld["at_mm"], weld["diameter_mm"]) for weld in ours["welds"]])
    assert stress == pytest.approx(ours["sx_1mm_mpa"], rel=0.12 if name != "peel" else 0.15)  # a fold lies close by


def test_names_cannot_become_keywords(tmp_path):
    joint = specimen("sts")
    name = "*INCLUDE, INPUT=é" + "x" * 150
    analyse(replace(joint, name=name, welds=(replace(joint.welds[0], name=name),))).export(tmp_path / "job.inp")
    assert not [line for line in (tmp_path / "job.inp").read_text().splitlines() if line.startswith("*INC")]
    assert ccx.rotations(ccx.run_ccx(tmp_path / "job.inp"))[1] == pytest.approx(2.2, rel=0.03)
