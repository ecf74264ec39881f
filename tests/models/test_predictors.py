import math
import subprocess
import sys

import numpy as np
import pytest
from spotweld.models import lbf
from spotweld.models.curves import SNCurve, equivalent_range
from spotweld.models.line_load import optimum_pitch
from spotweld.models.predictor import Cycle, predict
from spotweld.models.registry import PREDICTORS
from spotweld.models.spot import Spot


def lap(d=5.0, t=1.0, pull=0.0, shear=1.0, **more):
    """The lower sheet of a lap joint that rotates freely, as STS does: 2.08° at 4000 N."""
    force, moment = np.array([[shear, 0, pull]]), np.array([[0, shear * t / 2, 0]])
    return Spot(d, t, t, 1, force, moment, **{"width": 40.0, "rotation": np.array([2.08 / 4000])} | more)


def run(name, spot, amplitude=768.0, ratio=0.0, life=1e6):
    predictor = PREDICTORS[name]
    return predict(predictor, [spot], Cycle(amplitude, ratio), life, refusal=predictor.refusal([spot]))


def test_davidson_equation_3():
    found = run("davidson", lap())
    assert found.cycles == pytest.approx(1.84e15 * (1536 * (2.08 * 1536 / 4000) ** 0.5) ** -3)
    assert run("davidson", lap(), 1.25 * 768, -1).cycles == pytest.approx(found.cycles)


def test_davidson_gives_no_life_without_rotation():
    found = run("davidson", lap(rotation=np.zeros(1)))
    assert (found.cycles, found.strength) == (None, None)
    assert "rotates" in found.notes[0]


def test_maddox_equation_4_and_its_class():
    found = run("maddox", lap(), life=2e6)
    per_newton = 2 / (math.pi * 5) + 3 / 40
    assert found.critical.parameter_range == pytest.approx(1536 * per_newton)
    assert 2 * found.design_strength * per_newton == pytest.approx(175)


def test_lbf_equation_5_its_curve_and_its_class():
    found = run("lbf", lap(6, 1.5), 1200, life=2e6)
    stress = 2400 / (math.pi * 9) + 0.6 * 1.5**0.5 * 1.872 * 1800 / (6 * 1.5**2)
    assert (found.critical.parameter_range, found.critical.angle) == (pytest.approx(stress), 180)
    assert found.cycles == pytest.approx(1e6 * (290 / stress) ** 11)
    assert found.design_strength * stress / 1200 == pytest.approx(156)
    assert run("lbf", lap(), 1200).cycles == pytest.approx((2900 / lbf.equation_5(2400, 1200, 5, 1)) ** 6)


def test_lbf_axial_term_counts_only_in_tension():
    stress = lbf.sheet_stress(lap(pull=1, shear=0), np.array([[100.0, -100.0]]), np.zeros(1))
    assert stress[0] == pytest.approx([0.6 * 174.4, 0])


def test_lbf_aluminium_factors():
    found = run("lbf", lap(5, 2, family="aluminium"), 500)
    assert found.details["sheet_range_mpa"] == pytest.approx(
        0.4 * 5**0.5 * 2**-0.25 * (1000 / (10 * math.pi) + 1.872 * 1000 / 20)
    )
    assert run("maddox", lap(family="aluminium")).cycles is None


def test_a_small_nugget_fails_before_the_sheet():
    found = run("lbf", lap(3, 3), 300, -1)
    assert found.critical.place == "nugget"
    assert found.critical.parameter_range == pytest.approx(16 * 600 / (3 * math.pi * 9))


def test_nordbergs_pitches():
    assert [optimum_pitch(t, t) for t in (1, 1.5, 3, 4)] == [17, 24, 45, 59]
    assert optimum_pitch(3, 1.5) == optimum_pitch(1.5, 3) == pytest.approx(30, abs=0.3)
    assert 2 * run("line_load", lap(), ratio=0.05, life=2e6).strength == pytest.approx(70 * 17)


@pytest.mark.parametrize("name", ["davidson", "maddox", "lbf", "line_load"])
@pytest.mark.parametrize("seed", range(4))
def test_the_strength_at_a_life_has_that_life(name, seed):
    rng = np.random.default_rng(seed)
    spot, ratio, life = lap(rng.uniform(3, 8), rng.uniform(0.8, 3), 0.1), rng.uniform(-2, 0.8), 10 ** rng.uniform(4, 8)
    assert run(name, spot, run(name, spot, 1.0, ratio, life).strength, ratio).cycles == pytest.approx(life)


CURVE = SNCurve("", 100.0, 5.0, 0.3, sensitivity=0.3, knee=1e6, exponent_after=9.0)


def test_mean_stress_rules():
    def at(rule, amplitude, mean):
        return equivalent_range(CURVE, np.array([2.0 * amplitude]), np.array([float(mean)]), rule, 400)[0]

    assert at("linear", 50, 80) == pytest.approx(2 * (50 + 0.3 * 80) / 1.3)  # Ohashi's Eq. 3
    assert at("linear", 50, -80) == at("linear", 50, 0)
    assert at("fkm", 50, 100) == pytest.approx(2 * (50 + 0.1 * 100) / 1.1)
    assert at("fkm", 50, 300) == pytest.approx(at("fkm", 50, 150))
    assert at("goodman", 100, 0) == pytest.approx(2 * 80)  # 80/100 + 80/400 = 1
    assert [at(rule, 50, 50) for rule in ("linear", "fkm", "goodman", "none")] == pytest.approx([100] * 4)


def test_miner_variants_and_survival():
    lives = [CURVE.with_miner(rule).cycles(50) for rule in ("elementary", "haibach", "original")]
    assert lives == pytest.approx([1e6 * 2**5, 1e6 * 2**9, math.inf])
    assert CURVE.surviving(0.97725).cycles(200) == pytest.approx(1e6 / 2**5 / 10**0.6, rel=1e-4)


def test_models_need_neither_gmsh_nor_the_other_packages():
    code = "import sys, spotweld.models.registry, spotweld.models.damage; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"gmsh", "skfem", "spotweld.meshes", "spotweld.fem", "spotweld.pipelines"} & set(loaded)
