"""The solid nugget, against closed forms and against itself where the answer may not change."""

import math

import numpy as np
import pytest
from reference.joints import random_joint, redrawn, twisted
from spotweld.fem.nuggets import solid_fields
from spotweld.fem.nuggets.intensity import effective, stress_intensity
from spotweld.fem.nuggets.revolved import Revolved
from spotweld.fem.nuggets.section import Layer, Section
from spotweld.fem.shell.rings import ANGLES
from spotweld.fem.solver import solve
from spotweld.meshes import specimen
from spotweld.meshes.geometry.building import build

STEEL, ALUMINIUM = (210e3, 0.3), (70e3, 0.33)
LIGAMENT, BLOCK = 1.3, 60.0  # mm: the radius of the first, and the size of the two that it joins


def solid(joint, **options):
    return solve(build(joint), nugget="solid", **options)


def figures(solution):
    """(case, figure), largest over the joint."""
    sheets = [sheet for weld in solution.welds for sheet in weld.sheets]
    return np.transpose(
        [
            np.max([sheet.polar[:, 1, ..., 0].max(axis=(1, 2)) for sheet in sheets], axis=0),
            np.max([sheet.tau[:, 0].max(axis=(1, 2)) for sheet in sheets], axis=0),
            np.max([weld.tilt for weld in solution.welds], axis=0),
            np.max([effective(stress_intensity(weld), 0.3).max(axis=(1, 2)) for weld in solution.welds], axis=0),
        ]
    )


def deep_crack(upper_material, motion):
    """Two large blocks on a small ligament. The upper's edge moves, and the lower's is held: (force per radian, K)."""
    layers = Layer(BLOCK, *STEEL), Layer(0.8 * BLOCK, *upper_material)
    revolved = Revolved(Section(layers, LIGAMENT, BLOCK))
    return revolved.stiffness[0][5 + motion, 5 + motion], solid_fields.readings(revolved).intensity[0, 5 + motion, 0]


def test_a_circumferential_crack_in_tension():
    """Tada's external circular crack: K_I = P/(2a·√(πa))."""
    per_radian, (k1, k2, k3) = deep_crack(STEEL, motion=2)
    pull = 2 * math.pi * per_radian
    assert k1 == pytest.approx(pull / (2 * LIGAMENT * math.sqrt(math.pi * LIGAMENT * 1000)), rel=0.01)
    assert abs(k2) + abs(k3) < 0.01 * k1


@pytest.mark.parametrize("upper", [STEEL, ALUMINIUM])
def test_a_circumferential_crack_in_torsion(upper):
    """K_III = 3T/(4a²·√(πa)) in any materials, and each half twists by 3T/(16·G·a³) (Reissner and Sagoci)."""
    per_radian, (k1, k2, k3) = deep_crack(upper, motion=1)
    torque = 2 * math.pi * per_radian * BLOCK
    assert abs(k3) == pytest.approx(3 * torque / (4 * LIGAMENT**2 * math.sqrt(math.pi * LIGAMENT * 1000)), rel=0.01)
    assert abs(k1) + abs(k2) < 1e-9 * abs(k3)
    compliance = sum(3 * 2 * (1 + poisson) / (16 * modulus * LIGAMENT**3) for modulus, poisson in (STEEL, upper))
    assert torque * compliance == pytest.approx(1 / BLOCK, rel=0.01)


@pytest.mark.parametrize("between", [(), (Layer(1.9, *ALUMINIUM),), (Layer(0.2, *STEEL, is_sheet=False),)])
def test_a_mirrored_sheet_is_as_one_that_is_solved(between):
    mirrored, solved = (
        Revolved(Section((Layer(1.3, *STEEL), *between, Layer(top, *STEEL)), 2.7, 5.6)) for top in (1.3, 1.3 + 1e-9)
    )
    points = np.array([1.1, 2.9, 4.8]), np.array([-0.6, 0.17, 0.5])
    strains = [solid.strains(solid.blocks[-1], *points) for solid in (mirrored, solved)]
    for ours, theirs in (strains, (mirrored.stiffness, solved.stiffness)):
        assert np.abs(ours - theirs).max() < 1e-6 * np.abs(theirs).max()


def test_thin_sheets_have_the_intensity_of_beam_theory_in_all_three_modes():
    joint = specimen("sts", diameter=12, thickness=0.5, thickness2=0.6)
    by_beams, by_solid = (stress_intensity(solve(build(joint), nugget=n).welds[0])[0, 0] for n in ("rigid", "solid"))
    for mode in range(3):
        assert np.abs(by_solid - by_beams)[:, mode].max() < 0.15 * np.abs(by_beams[:, mode]).max()


@pytest.mark.parametrize("sheets", [2, 3])
def test_the_welds_carry_the_load_across_a_gap(sheets):
    joint = random_joint(np.random.default_rng(sheets), cases=2, sheets=sheets)
    solution = solid(joint)
    grip = solution.geometry.grips[1]
    total = grip.loads.copy()
    for weld in solution.welds:
        pulled = weld.sheets[1]
        total[:, :3] += pulled.force
        total[:, 3:] += pulled.moment + np.cross(pulled.seat.centre - grip.centre, pulled.force)
    assert np.abs(total[:, :3]).max() < 1e-4 * np.abs(grip.loads[:, :3]).max()
    assert np.abs(total[:, 3:]).max() < 1e-4 * np.abs(grip.loads[:, :3]).max() * 70


@pytest.mark.parametrize(
    "joint",
    [
        specimen("std", thickness=1.4, thickness2=0.8),
        specimen("sst", welds=1, thickness=1.6, thickness2=0.8),
        specimen("cross-tension", thickness=1.2, thickness2=0.9),
        specimen("box", thickness=1.2),
        specimen("nlc", thickness=1.2),
        specimen("hst", welds=2, thickness=1.4, thickness2=0.8),  # a mirror turns its stacks upside down
        twisted(),
    ],
    ids=lambda joint: joint.name,
)
def test_symmetry_changes_nothing_at_any_weld(joint):
    part, whole = solid(joint), solid(joint, symmetry=False)
    assert part.part.mirrors
    scale = max(np.abs(sheet.polar).max() for weld in whole.welds for sheet in weld.sheets)
    noise = 1e-4 * np.abs(whole.displacements.nodes[..., 3:]).max()  # by which an uneven mesh turns a nugget
    for mirrored, direct in zip(part.welds, whole.welds):
        assert stress_intensity(mirrored) == pytest.approx(stress_intensity(direct), abs=1e-4 * scale)
        assert mirrored.rotation == pytest.approx(direct.rotation, abs=0.01 * np.abs(direct.rotation).max() + noise)
        for first, second in zip(mirrored.sheets, direct.sheets):
            assert [*first.force[0], *first.moment[0]] == pytest.approx(
                [*second.force[0], *second.moment[0]], rel=0.01, abs=1e-3
            )
            assert first.polar == pytest.approx(second.polar, abs=0.005 * scale)


@pytest.mark.parametrize("nugget", ["rigid", "solid"])
@pytest.mark.parametrize(
    ("order", "signs", "axis"), [((0, 1, 2), (1, 1, 1), (0, 1, 0)), ((1, 0, 2), (1, -1, 1), (-1, 0, 0))]
)
def test_a_lap_joint_turns_its_nugget_towards_the_pull_as_a_beam_does(nugget, order, signs, axis):
    """The upper sheet is pulled, so the nugget turns about z × the pull, by M·L/16EI with M = F·t."""
    joint = redrawn(specimen("sts", thickness=1.2), order, signs)
    by_beam_theory = 1.2 * 100 / (16 * 210e3 * 40 * 1.2**3 / 12)
    (weld,) = solve(build(joint), nugget=nugget).welds
    assert weld.rotation[0] / by_beam_theory == pytest.approx(axis, abs=0.06)


def test_a_twisted_nugget_spins_with_its_torque_as_the_rigid_one_does():
    spins = [solve(build(twisted()), nugget=nugget).welds[0].rotation[0, 2] for nugget in ("rigid", "solid")]
    assert 0 < spins[0] == pytest.approx(spins[1], rel=0.5)  # the solid's is read further out, and it twists too


def test_the_way_that_a_joint_is_drawn_changes_nothing():
    joint = random_joint(np.random.default_rng(7), cases=2)
    assert figures(solid(redrawn(joint, (2, 0, 1), (1, -1, -1)))) == pytest.approx(figures(solid(joint)), rel=0.005)


@pytest.mark.parametrize("joint", [specimen("sts", diameter=7, thickness=2.6, thickness2=1.5), twisted()])
def test_the_coupling_radius_changes_nothing(joint, monkeypatch):
    near = solid(joint)
    monkeypatch.setattr("spotweld.fem.nuggets.solid.WANTED_REACH", 3.0)
    far = solid(joint)
    assert far.welds[0].hole > near.welds[0].hole + 2
    assert figures(near) == pytest.approx(figures(far), rel=0.005, abs=1e-12)


def test_equal_welds_share_one_solid():
    assert len({id(weld.solid.solid) for weld in solid(specimen("stm", welds=5)).welds}) == 1


@pytest.fixture(scope="module")
def unequal_weld():
    return solid(specimen("sts", diameter=5.6, thickness=0.7, thickness2=1.3)).welds[0]


@pytest.mark.parametrize(("circle", "tolerance"), [(0, 0.01), (1, 0.05)])
def test_the_stresses_round_each_circle_add_up_to_the_welds_force(unequal_weld, circle, tolerance):
    """At 1 mm they are the faces' alone, and the stress between them is not quite straight."""
    angles = np.radians(ANGLES)
    for sheet in unequal_weld.sheets:
        radial, _, shear = sheet.membrane[0, circle].T
        along_x = np.mean(radial * np.cos(angles) - shear * np.sin(angles)) * 2 * math.pi * (2.8 + circle)
        assert along_x == pytest.approx(-sheet.force[0, 0], rel=tolerance)


def test_the_faces_stresses_at_1mm_are_those_of_hookes_law_in_3d(unequal_weld):
    revolved, state = unequal_weld.solid.solid, unequal_weld.solid.state[0]
    for sheet, block in zip(unequal_weld.sheets, revolved.sheets):
        heights = np.array([-0.5, 0.5]) * sheet.sheet.thickness
        faces = np.array([solid_fields.plane_stress_at(revolved, block, state, 3.8, z, ANGLES) for z in heights])
        reported = sheet.polar[0, sheet.reading]
        assert reported == pytest.approx(faces, abs=0.015 * np.abs(faces).max())
        in_section = solid_fields.radial_stress(revolved, block, state, np.array([3.8]), heights, ANGLES)
        assert pytest.approx(faces[..., 0]) == in_section[:, 0].T
