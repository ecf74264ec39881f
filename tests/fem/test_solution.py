from dataclasses import replace

import numpy as np
import pytest
from spotweld.fem.reuse.series import JointSeries
from spotweld.fem.shell import matrices, statics
from spotweld.fem.solution.fields import surface
from spotweld.fem.solution.local_rotation import local_tilts
from spotweld.fem.solution.reactions import reactions
from spotweld.fem.solver import solve
from spotweld.meshes import InputError, Joint, Load, LoadCase, Sheet, Support, Weld, caches, specimen
from spotweld.meshes.geometry.building import build
from spotweld.meshes.meshing import mesher

PAIR = ("a", "b")


def free_ram(*loads):
    joint = specimen("std")
    cases = tuple(LoadCase(str(k), (Load("ram", load[:3], load[3:]),)) for k, load in enumerate(loads))
    return replace(joint, supports=(joint.supports[0], replace(joint.supports[1], fixed=())), cases=cases)


def two_hats():
    """Each sheet is the other's mirror image, and the nuggets straddle the mirror."""
    up, down = (((-30, 0), (-15, 0), (-15, z), (15, z), (15, 0), (30, 0)) for z in (20, -20))
    sheets = Sheet("a", 1, "x", (0, 80), up, "left"), Sheet("b", 1, "x", (0, 80), down, "right")
    welds = tuple(Weld(f"{x} {y}", (x, y, 0), 5, PAIR) for x in (20, 60) for y in (-23, 23))
    supports = Support("root", PAIR, "x", 0), Support("tip", PAIR, "x", 80, ())
    return Joint("hats", sheets, welds, supports, (LoadCase("c", (Load("tip", (0, 0, 1)),)),))


@pytest.mark.parametrize(
    ("joint", "mirrors"),
    [
        (specimen("sst", thickness2=0.7), [(1, 1)]),
        (specimen("cross-tension", thickness2=2), [(0, 1), (1, 1)]),
        (specimen("lcb", welds=1, overlap=30), [(1, 1), (2, -1)]),
        (specimen("hst", welds=2), [(1, 1), (2, 1)]),
        (free_ram((0, 1, 0, 0, 0, 0)), [(1, -1)]),
        (free_ram((1, 1, 0, 0, 0, 0)), []),
        (free_ram((1, 0, 0, 0, 0, 0), (0, 1, 0, 0, 0, 0)), []),
        (two_hats(), [(1, 1), (2, -1)]),
    ],
)
def test_symmetry_is_used_only_where_it_holds_and_changes_nothing(joint, mirrors):
    part, whole = solve(build(joint)), solve(build(joint), symmetry=False)
    assert [(m.axis, m.parity) for m in part.part.mirrors] == mirrors
    for name in ("sx", "force", "moment"):
        ours, theirs = (
            np.array([r.sx[:, [0, r.reading]] if name == "sx" else getattr(r, name) for w in s.welds for r in w.sheets])
            for s in (part, whole)
        )
        assert np.abs(ours - theirs).max() <= 0.01 * np.abs(theirs).max() + 1e-2 * (name == "moment")


def test_where_a_closed_profile_begins_makes_no_difference():
    joint = specimen("lcb", welds=1, overlap=30, gauge=33)

    def stresses(first):
        sheets = tuple(replace(s, profile=s.profile[first:-1] + s.profile[: first + 1]) for s in joint.sheets)
        solution = solve(build(replace(joint, sheets=sheets)), symmetry=False)
        return [np.abs(r.sx[0, r.reading]).max() for weld in solution.welds for r in weld.sheets]

    assert stresses(1) == pytest.approx(stresses(0), rel=0.003)


def test_an_off_centre_weld_breaks_the_mirror():
    joint = specimen("sts")
    assert not solve(build(replace(joint, welds=(replace(joint.welds[0], at=(0, 0.01, 0)),)))).part.mirrors


def test_load_cases_share_one_factorisation_and_obey_statics(monkeypatch):
    calls, eliminate = [], statics.Elimination
    monkeypatch.setattr(statics, "Elimination", lambda *arguments: calls.append(1) or eliminate(*arguments))
    solution = solve(build(free_ram(*map(tuple, np.eye(6)))))
    assert len(calls) == 1
    for case, load in enumerate(np.eye(6)):
        on_lower = [(weld.sheets[0], weld.sheets[0].seat.centre - (50, 0, 0.5)) for weld in solution.welds]
        assert sum(r.force[case] for r, _ in on_lower) == pytest.approx(load[:3], abs=1e-6)
        moment = sum(r.moment[case] + np.cross(arm, r.force[case]) for r, arm in on_lower)
        assert moment == pytest.approx(load[3:], abs=1e-5)


def test_a_sloping_joint_gives_the_results_of_a_level_one():
    def lap(angle):
        joint = free_ram((1, 0, 0, 0, 0, 0))
        profile = tuple((y * np.cos(angle), y * np.sin(angle)) for y in (-20, 20))
        return solve(build(replace(joint, sheets=tuple(replace(s, profile=profile) for s in joint.sheets)))).welds[0]

    level, sloping = lap(0), lap(0.6)
    assert sloping.tilt == pytest.approx(level.tilt, rel=0.005)
    assert sloping.sheets[0].sx[:, 0] == pytest.approx(level.sheets[0].sx[:, 0], abs=0.005 * level.sheets[0].sx.max())


def test_fields_match_beam_theory_far_from_the_welds():
    """At x = −300 the inner box carries M = 0.5·F·150, with its lower flange in tension."""
    shape = surface(solve(build(specimen("lcb"))), 0, 1000.0)
    x, _, z = shape.points.T
    chosen = (np.abs(x + 300) < 50) & (np.abs(np.abs(z) - 49.5) < 1e-6) & (shape.normals[:, 2] == 1)
    theory = -500 * (x + 450) * z / (2 * 41 * 49.5**2 + 2 * 99**3 / 12)
    assert len({*np.sign(z[chosen])}) == 2
    assert shape.stress[:, chosen, 0, 0].mean(axis=0) == pytest.approx(theory[chosen], rel=0.03)


def results(solution):
    sheets = [result for weld in solution.welds for result in weld.sheets]
    return np.concatenate(
        [*(r.polar.ravel() for r in sheets), *(r.force.ravel() for r in sheets), solution.points.ravel()]
    )


@pytest.mark.parametrize("name", ["sts", "std", "stm", "sst", "cross-tension"])
def test_a_stack_of_flat_sheets_is_drawn_once_for_all_thicknesses(name, monkeypatch):
    series = JointSeries()
    series.solve(specimen(name, width=96, thickness=0.7), "rigid")
    joint = specimen(name, width=96, thickness=2.3, thickness2=1.4, modulus=190e3)
    afresh = solve(build(joint))
    monkeypatch.setattr("spotweld.fem.reuse.series.build", None)
    moved = series.solve(joint, "rigid")
    assert results(moved) == pytest.approx(results(afresh), rel=1e-7, abs=1e-9)
    assert reactions(moved) == pytest.approx(reactions(afresh), abs=1e-6)


@pytest.mark.parametrize(
    ("upper", "cause"),
    [({"profile": ((-20, -0.2), (20, -0.2))}, "cut through"), ({"profile": ((-20, 0.9), (20, 0.9))}, "0.9 mm apart")],
)
def test_a_series_still_refuses_what_cannot_be_built(upper, cause):
    series, joint = JointSeries(), specimen("sts")
    series.solve(joint, "rigid")
    with pytest.raises(InputError, match=cause):
        series.solve(replace(joint, sheets=(joint.sheets[0], replace(joint.sheets[1], **upper))), "rigid")


@pytest.mark.parametrize("change", [{"diameter": 6}, {"width": 44}, {"poisson": 0.25}, {"overlap": 36}])
def test_a_series_draws_again_when_more_than_a_thickness_changes(change):
    series, joint = JointSeries(), specimen("sts", thickness=1.3, **change)
    series.solve(specimen("sts"), "rigid")
    assert results(series.solve(joint, "rigid")) == pytest.approx(results(solve(build(joint))))


@pytest.mark.parametrize("name", ["lcb", "box", "peel", "hst"])
def test_a_folded_profile_shares_a_stretched_mesh_which_is_as_good_as_its_own(name, monkeypatch):
    thinner, geometry = (build(specimen(name, thickness=t, thickness2=1.3)) for t in (1.1, 1.9))
    stretched = solve(geometry)
    assert stretched.shell.template is solve(thinner).shell.template
    monkeypatch.setattr("spotweld.fem.reuse.drawing.template_layout", lambda *_: None)
    own = solve(geometry)
    ours, theirs = (np.array([r.polar[0, r.reading] for w in s.welds for r in w.sheets]) for s in (stretched, own))
    assert np.abs(ours - theirs).max() < 0.005 * np.abs(theirs).max()


@pytest.mark.parametrize(("nugget", "diameters"), [("rigid", (5.6, 6.4)), ("solid", (4.5, 6.3))])
@pytest.mark.parametrize("name", ["sts", "box"])
def test_nuggets_of_nearly_one_size_share_a_mesh_which_is_as_good_as_their_own(name, nugget, diameters, monkeypatch):
    geometries = [build(specimen(name, diameter=d, thickness=1.3, thickness2=0.9)) for d in diameters]
    shared = [solve(geometry, nugget=nugget) for geometry in geometries]
    assert shared[0].shell.template is shared[1].shell.template
    monkeypatch.setattr("spotweld.fem.reuse.drawing.template_layout", lambda *_: None)
    for template in ("template_diameter", "template_hole"):
        monkeypatch.setattr(f"spotweld.meshes.meshing.layout.{template}", lambda size: size)
    for moved, geometry in zip(shared, geometries):
        own = solve(geometry, nugget=nugget)
        assert own.shell.template is not moved.shell.template
        ours, theirs = (np.array([r.polar[0, r.reading] for w in s.welds for r in w.sheets]) for s in (moved, own))
        assert np.abs(ours - theirs).max() < 0.005 * np.abs(theirs).max()
        assert local_tilts(moved)[0] == pytest.approx(local_tilts(own)[0], rel=0.005, abs=1e-3 * own.welds[0].tilt[0])


def test_a_sheet_that_has_not_changed_keeps_its_mesh_and_its_matrices(monkeypatch):
    first, second = (specimen("sts", thickness=1.3, thickness2=t) for t in (0.8, 1.7))
    longer = replace(second.sheets[1], span=(-23, 50))
    second = replace(second, sheets=(second.sheets[0], longer))
    caches.forget()
    afresh = solve(build(second))
    caches.forget()
    solve(build(first))
    work = []
    for module, name in ((mesher, "gmsh_model"), (matrices, "_plane")):
        sound = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, sound=sound, name=name, **k: work.append(name) or sound(*a, **k))
    assert results(solve(build(second))) == pytest.approx(results(afresh), rel=1e-12)
    assert work == ["gmsh_model", "_plane"]
