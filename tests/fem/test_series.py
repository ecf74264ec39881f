"""An interpolated solution is held against the one that is solved at that very size."""

from dataclasses import replace

import numpy as np
import pytest
from spotweld.fem.reuse.drawing import Drawing
from spotweld.fem.reuse.series import Sweep
from spotweld.fem.solution.reactions import reactions
from spotweld.fem.solver import solve
from spotweld.meshes import InputError, Load, LoadCase, specimen
from spotweld.meshes.geometry.building import build
from spotweld.meshes.meshing.templates import template_diameter, template_thickness

THICKNESSES = np.linspace(0.6, 3, 40).tolist()


@pytest.fixture
def solved(monkeypatch):
    """The drawings that have been solved for a sweep."""
    drawings, sound = [], Drawing.solve
    monkeypatch.setattr(
        Drawing, "solve", lambda drawing, *stage: (stage or drawings.append(drawing), sound(drawing))[1]
    )
    return drawings


def sweep(joint_at, thicknesses=THICKNESSES):
    return Sweep(joint_at, thicknesses, template_thickness, lambda: None)


def assert_same(found, joint, within=1e-4):
    exact = solve(build(joint))
    assert found.geometry.joint == joint
    assert found.points == pytest.approx(exact.points)
    for case in range(len(joint.cases)):
        for ours, theirs in zip(quantities(found, case), quantities(exact, case), strict=True):
            assert np.abs(ours - theirs).max() <= within * np.abs(theirs).max() + 1e-12


def quantities(solution, case):
    sheets = [sheet for weld in solution.welds for sheet in weld.sheets]
    yield solution.displacements.nodes[case]
    yield reactions(solution)[case]
    yield solution.grip_motions[case]
    yield np.array([weld.rotation[case] for weld in solution.welds])
    for name in ("force", "moment", "polar"):
        yield np.concatenate([getattr(sheet, name)[case].ravel() for sheet in sheets])


def three_cases(thickness):
    """Their results differ by many orders of size."""
    joint = specimen("std", thickness=1.4, thickness2=thickness)
    loads = Load("ram", (900, 0, 0)), Load("ram", (0, 3, 8)), Load("ram", moment=(40, 0, 70))
    cases = tuple(LoadCase(str(k), (load,)) for k, load in enumerate(loads))
    return replace(joint, supports=(joint.supports[0], replace(joint.supports[1], fixed=())), cases=cases)


JOINTS = {
    "both sheets": lambda t: specimen("sts", thickness=t, diameter=4.3),
    "one sheet": lambda t: specimen("sts", thickness=t, thickness2=1.7, material="aluminium"),
    "three sheets": lambda t: specimen("sst", thickness=1.2, thickness2=t),
    "pulled apart": lambda t: specimen("cross-tension", thickness=t, thickness2=0.8),
    "three load cases": three_cases,
}


@pytest.mark.parametrize("name", JOINTS)
def test_flat_sheets_are_solved_at_a_few_thicknesses_only(name, solved):
    swept = sweep(JOINTS[name])
    solutions = [swept.solve(thickness) for thickness in THICKNESSES]
    assert len(solved) <= 18
    for k in (0, 1, 9, 22, 37):
        assert_same(solutions[k], JOINTS[name](THICKNESSES[k]))


def test_a_folded_profile_is_interpolated_within_each_template(solved):
    def box(thickness):
        return specimen("box", thickness=thickness, thickness2=1.3)

    thicknesses = np.linspace(0.8, 1.3, 26).tolist()
    swept = sweep(box, thicknesses)
    solutions = [swept.solve(thickness) for thickness in thicknesses]
    assert len(solved) <= 14
    for k in (3, 8, 11, 21):
        assert_same(solutions[k], box(thicknesses[k]))


def one_of_two_welds(diameter):
    """The other has the size that this one starts at."""
    joint = specimen("std", diameter=4.5, thickness=1.3, thickness2=0.8)
    return replace(joint, welds=(joint.welds[0], replace(joint.welds[1], diameter=diameter)))


@pytest.mark.parametrize(
    "joint_at",
    [
        lambda d: specimen("sts", diameter=d, thickness=1.4, thickness2=0.9),
        lambda d: specimen("box", diameter=d, thickness=1.4, thickness2=0.9),
        one_of_two_welds,
    ],
)
def test_diameters_are_interpolated_within_each_template(joint_at, solved):
    diameters = np.linspace(4.5, 6.4, 39).tolist()
    swept = Sweep(joint_at, diameters, template_diameter, lambda: None)
    solutions = [swept.solve(diameter) for diameter in diameters]
    assert len(solved) <= 12
    for k in (3, 18, 21, 33):
        assert_same(solutions[k], joint_at(diameters[k]))
        for weld in solutions[k].welds:
            for sheet in weld.sheets:
                radius = weld.weld.diameter / 2
                assert (sheet.radii[0], sheet.radii[sheet.reading]) == pytest.approx((radius, radius + 1))


def test_the_order_of_the_questions_changes_no_answer():
    first, second = sweep(JOINTS["one sheet"]), sweep(JOINTS["one sheet"], THICKNESSES[::-1])
    for thickness in THICKNESSES[:17]:
        late = first.solve(thickness)
    assert second.solve(THICKNESSES[16]).welds[0].rotation == pytest.approx(late.welds[0].rotation, rel=1e-9)


@pytest.mark.parametrize("step", np.random.default_rng(5).uniform(0.7, 2.9, 4).round(2).tolist())
def test_a_jump_in_the_results_is_not_smoothed_over(step):
    def stepped(thickness):
        return specimen("sts", thickness=thickness, modulus=210e3 if thickness < step else 208e3)

    swept = sweep(stepped)
    for thickness in sorted(THICKNESSES, key=lambda each: abs(each - step))[:3]:
        assert_same(swept.solve(thickness), stepped(thickness))


def test_a_rotation_that_passes_through_zero_keeps_its_digits():
    """The moment cancels that of the sheets' offset, (t₁ + t₂)/2, at t₁ = 1.1. The clamped sheet then does not bend."""
    thicknesses = [*THICKNESSES, 1.09999, 1.10001]

    def pulled(thickness):
        joint = specimen("sts", thickness=thickness, thickness2=1.7)
        ram = replace(joint.supports[1], fixed=())
        pull = LoadCase("pull", (Load("ram", (1, 0, 0), (0, -1.4, 0)),))
        return replace(joint, supports=(joint.supports[0], ram), cases=(pull,))

    swept = sweep(pulled, thicknesses)
    for thickness in thicknesses[-2:]:
        tilt = swept.solve(thickness).welds[0].tilt
        assert tilt < 1e-3 * swept.solve(0.6).welds[0].tilt
        assert tilt == pytest.approx(solve(build(pulled(thickness))).welds[0].tilt, rel=2e-5, abs=0)


def test_joints_that_share_no_mesh_are_each_solved_once(solved):
    thicknesses = THICKNESSES[::4]
    swept = sweep(lambda t: specimen("sts", thickness=t, diameter=5 * t**0.5), thicknesses)
    for thickness in thicknesses:
        swept.solve(thickness)
    assert len(solved) == len(thicknesses)


def test_a_thickness_that_cannot_be_built_spoils_no_other():
    def joint_at(thickness):
        if thickness in (THICKNESSES[-1], THICKNESSES[13]):
            raise InputError("not this one")
        return JOINTS["both sheets"](thickness)

    swept = sweep(joint_at)
    for k in (2, 12, 30):
        assert_same(swept.solve(THICKNESSES[k]), joint_at(THICKNESSES[k]))
    for k in (13, -1):
        with pytest.raises(InputError, match="not this one"):
            swept.solve(THICKNESSES[k])
