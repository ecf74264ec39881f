import pytest
from spotweld.meshes import InputError, specimen
from spotweld.pipelines import analyse


def hats_inertia(width, flange, t, inset):
    """Of two hats whose weld lines are 100 mm apart. `inset` is how far the mid-planes lie inside the drawn faces."""
    wall = (100 - flange) / 2 - inset
    tip = (100 + flange) / 2
    return 2 * t * (2 * tip**3 / 3 + 2 * width * wall**2)  # webs and flanges make one upright strip


def test_nlc_has_beam_theorys_stress_and_its_welds_carry_nothing():
    result = analyse("nlc", thickness=0.8, width=36, flange=20, load=5000)
    inertia = hats_inertia(18, 20, 0.8, -0.4)
    assert result.stress_mpa == pytest.approx(150 * 5000 * 50 / inertia, rel=1e-3)
    assert result.shear_n == 0
    # A rigid disc in a wide sheet raises the stress by about 1.5.
    assert 1.35 < result.sx_1mm_mpa / result.stress_mpa < 1.55


@pytest.mark.parametrize("form", [{"flange": 22}, {"insert": 220}, {"flange": 22, "insert": 220}])
def test_every_form_of_lcb_passes_its_moment_through_the_welds(form):
    result = analyse("lcb", thickness=0.9, thickness2=1.2, load=4000, **form)
    lap = [weld for weld in result.welds if weld.at_mm[0] > (0 if "insert" in form else -100)]
    assert len(lap) == 12
    into_inner = [next(sheet for sheet in weld.sheets if sheet.name.startswith("inner")) for weld in lap]
    moment = sum(sheet.force_n[0] * weld.at_mm[2] for sheet, weld in zip(into_inner, lap))
    assert abs(moment) == pytest.approx(150 * 4000, rel=0.04)  # the welds' own moments carry the rest


@pytest.mark.parametrize(
    ("dimensions", "cause"),
    [
        ({"insert": 170}, "over twice the overlap"),
        ({"flange": 20, "gauge": 20}, "both given"),
        ({"flange": 100}, "under"),
    ],
)
def test_forms_that_cannot_be_built(dimensions, cause):
    with pytest.raises(InputError, match=cause):
        specimen("lcb", **dimensions)
