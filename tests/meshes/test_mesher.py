import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import gmsh
import numpy as np
import pytest
from spotweld.fem.shell.element import inverse_jacobian
from spotweld.fem.solver import solve
from spotweld.meshes import caches, specimen
from spotweld.meshes.catalogue import SPECIMENS, defaults
from spotweld.meshes.geometry.building import build
from spotweld.pipelines import analyse


def random_specimen(seed):
    """Sizes from only just allowed to roomy."""
    rng = np.random.default_rng(seed)
    name, diameter = list(SPECIMENS)[seed % len(SPECIMENS)], rng.uniform(3, 12)
    thickness, thickness2 = rng.uniform(0.5, 4, 2)
    width, overlap, pitch = diameter + 2.2 + 10 ** rng.uniform(-3, 2, 3)
    welds = int(rng.integers(1, 3))
    overlap += pitch * (welds - 1) * (name in ("std", "sst", "lcb", "nlc")) + 4 * (name == "peel")
    width += pitch * (welds - 1) * (name in ("stm", "hst")) + 4 * (name == "box")
    sizes = {"width": 2 * width + 8 if name == "lcb" else width, "overlap": overlap, "pitch": pitch, "welds": welds}
    sizes["free_length"] = overlap + 8 * (name == "hst") + 10 ** rng.uniform(-1, 2.3)
    if name == "nlc":
        sizes |= {"flange": min(width, 40) + 4.1, "width": 30}
    sizes = {key: value for key, value in sizes.items() if key in defaults(name)}
    return specimen(name, diameter=diameter, thickness=thickness, thickness2=thickness2, **sizes)


@pytest.mark.parametrize("seed", range(45))
def test_random_geometries_mesh_to_their_exact_area_and_carry_their_load(seed):
    geometry = build(random_specimen(seed))
    solution = solve(geometry)
    ref = solution.shell.reference
    meshed = (np.abs(inverse_jacobian(ref.gradients, solution.shell.local)[1]) @ ref.weights).sum()
    area = sum(p.shape.area for p in geometry.panels) - sum(math.pi * s.radius**2 for s in geometry.seats)
    assert meshed * 2 ** len(solution.part.mirrors) == pytest.approx(area, rel=1e-4)
    passed = sum(weld.sheets[0].force[0] for weld in solution.welds)
    if geometry.joint.name not in ("lcb", "nlc", "hst", "sst"):
        assert np.abs(passed[2 if geometry.joint.name in ("peel", "cross-tension") else 0]) == pytest.approx(1)
    for weld in solution.welds:
        assert sum(sheet.force[0] for sheet in weld.sheets) == pytest.approx([0, 0, 0], abs=1e-7)


def test_threads_give_the_results_of_one():
    diameters = [3.5, 4.5, 5.5, 6.5] * 2
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda d: analyse("sts", diameter=d).sx_1mm_mpa, diameters))
    assert together == pytest.approx([analyse("sts", diameter=d).sx_1mm_mpa for d in diameters], rel=1e-9)


def test_a_callers_gmsh_model_and_options_survive():
    expected = analyse("sts", diameter=4.1).sx_1mm_mpa
    caches.forget()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.add("mine")
        gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
        gmsh.model.occ.synchronize()
        gmsh.option.setNumber("Mesh.RecombineAll", 1)
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        assert analyse("sts", diameter=4.1).sx_1mm_mpa == pytest.approx(expected, rel=1e-9)
        assert (gmsh.model.getCurrent(), gmsh.model.getEntities(3)) == ("mine", [(3, 1)])
        assert gmsh.option.getNumber("Mesh.ElementOrder") == 2
    finally:
        gmsh.finalize()


HOST = """
import locale, os, threading
from spotweld.pipelines import analyse
before = locale.setlocale(locale.LC_ALL)
thread = threading.Thread(target=analyse)
thread.start()
thread.join()
reader, writer = os.pipe()
os.close(reader)
try:
    os.write(writer, b"x")
except BrokenPipeError:
    print(locale.setlocale(locale.LC_ALL) == before)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGPIPE")
def test_the_callers_process_keeps_its_signals_and_locale():
    assert subprocess.check_output([sys.executable, "-c", HOST], text=True) == "True\n"


def test_without_gmsh_the_message_gives_the_command(monkeypatch, command):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    caches.forget()
    status, _, err = command("analyse", "sts")
    assert status == 1
    assert "sudo apt-get install libglu1-mesa" in err
