import csv
from importlib import resources
from pathlib import Path

import pytest
from spotweld.meshes import InputError
from spotweld.pipelines import analyse, fit, life, load_curve, size, study

BEAMS = resources.files("spotweld.models") / "lindgren_beam_tests.csv"
STORED = Path(__file__).parents[2] / "stored"
EXACT = "stress,cycles\n40,31250\n20,1000000\n10,32000000\n"  # N = 1e6·(20/S)⁵


def test_lindgrens_carbon_steel_beams(as_json):
    where = "beam=LCB", "loading=ca", "grade=MS (A)|MS (B)|DP 600|HSLA 350"
    data = as_json("fit", BEAMS, *(word for condition in where for word in ("--where", condition)))
    assert [data[key] for key in ("n", "slope", "strength_1e6_mpa", "std_log_n")] == pytest.approx(
        [42, -4.701, 79, 0.23], rel=0.015
    )
    assert data["design_2e6_mpa"] == pytest.approx(79 * (2 * 10**0.46) ** (-1 / 4.7), rel=0.01)


def test_the_diameter_correction(tmp_path):
    rows = [f"{s * (d / 5) ** 0.8},{1e6 * (20 / s) ** 5},{d}" for s, d in ((40, 4), (20, 6), (10, 3), (30, 5))]
    (tmp_path / "t.csv").write_text("Stress (MPa),N,d [mm]\n" + "\n".join(rows))
    result = fit(tmp_path / "t.csv", reference_diameter=5)
    assert (result.slope, result.strength_1e6_mpa, result.std_log_n) == pytest.approx((-5, 20, 0), abs=1e-9)
    larger = analyse("sts", diameter=7, ratio=-1, curve=result.curves["all"])
    assert larger.strength_mpa == pytest.approx(20 * 1.4**0.8)


@pytest.mark.parametrize(
    ("column", "marks"),
    [
        ("Run-out", "0 0 0 1"),
        ("runout", "FALSE FALSE FALSE TRUE"),
        ("failed", "yes yes yes no"),
        ("status", "broken broken failed runout"),
    ],
)
def test_run_outs_by_their_usual_marks(tmp_path, column, marks):
    rows = map(",".join, zip(["40,3e4", "30,2e5", "20,9e5", "15,1e7"], marks.split()))
    (tmp_path / "t.csv").write_text(f"stress,cycles,{column}\n" + "\n".join(rows))
    assert fit(tmp_path / "t.csv").runouts == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("stress,cycles\n80,1e5\n80,2e5\n80,3e5\n", "one stress level"),
        ("stress,cycles,runout\n80,1e7,1\n70,1e7,1\n", "every test is a run-out"),
        ("stress,cycles,runout\n80,1e5,maybe\n", "line 2, column 3"),
        ("stress\tcycles\n80\t125.000\n", "could be 125 or 125000"),
        ("id,stress,cycles\na,80,1e5\nb,70,2e5\nTotal,150,3e5\n", "sums up the others"),
        ("stress,cycles\n-80,1e5\n", "out of range"),
    ],
)
def test_refusals(tmp_path, refused, text, cause):
    (tmp_path / "t.csv").write_text(text)
    assert cause in refused("fit", tmp_path / "t.csv")


def test_a_saved_curve_serves_every_command(tmp_path, command, refused):
    tests, curve = tmp_path / "t.csv", tmp_path / "curve.json"
    tests.write_text(EXACT)
    assert "one of the inputs" in refused("fit", tests, "--save", tests)
    assert command("fit", tests, "--ratio", 0, "--save", curve)[0] == 0
    assert analyse("sts", stress=40, curve=curve).cycles == pytest.approx(31250)
    assert [row["user_cycles"] for row in study("sts", stress=[10, 20], curve=curve, jobs=1)] == pytest.approx(
        [32e6, 1e6]
    )
    assert life("sts", history=[0, 1600, 0], curve=curve).damage == pytest.approx(1e-6)
    assert size("sts", vary="thickness", load=1490, curve=curve).size_mm == 1.87


def test_version_1_opens():
    """It is the LBF steel sheet curve, 290 MPa at 1e6 cycles, as a user's own."""
    result = analyse("sts", stress=40, curve=load_curve(STORED / "curve-1.json"))
    assert result.predictions["user"]["cycles"] == pytest.approx(result.predictions["lbf"]["cycles"])


def test_version_2_opens():
    """It is the solid nugget's curve for the 1 mm stress, as a user's own."""
    result = analyse("sts", stress=40, curve=STORED / "curve-2.json", nugget="solid")
    assert result.predictions["user"]["cycles"] == pytest.approx(result.predictions["stress_1mm"]["cycles"], rel=0.01)


def test_labels_stay_text(tmp_path):
    (tmp_path / "t.csv").write_text("grade," + EXACT.replace("\n", "\n=1+1$,", 3))
    fit(tmp_path / "t.csv", group="grade").write(tmp_path / "out")
    with (tmp_path / "out" / "fits.csv").open() as file:
        (row,) = csv.DictReader(file)
    assert (row["group"], float(row["slope"])) == ("'=1+1$", pytest.approx(-5))


SCATTERED = {"stress": [140, 140, 120, 120, 100, 100], "cycles": [52e3, 81e3, 140e3, 205e3, 420e3, 690e3]}


def with_more(stress, cycles, **columns):
    return {"stress": SCATTERED["stress"] + stress, "cycles": SCATTERED["cycles"] + cycles} | columns


def test_a_row_that_says_runout_is_no_header(tmp_path):
    rows = "60,5000000,runout\n60,3100000,failure\n70,5000000,runout\n80,640000,failure\n120,90000,failure\n"
    (tmp_path / "t.csv").write_text("Stress Sa [MPa],Cycles Nf,Remark\n" + rows)
    by_number = fit(tmp_path / "t.csv", stress_column="1", cycles_column=2, runout_column="3")
    assert (by_number.n, by_number.runouts) == (5, 2)
    assert fit(tmp_path / "t.csv").slope == by_number.slope


def test_two_series_under_one_header_are_both_read(tmp_path):
    (tmp_path / "t.csv").write_text("id,stress,cycles\nA,120,6e4\nB,80,4e5\n\nid,stress,cycles\nC,120,2e5\nD,70,24e5\n")
    result = fit(tmp_path / "t.csv")
    assert result.n == 4
    assert "line 5: the header is repeated" in result.warnings[0]


@pytest.mark.parametrize(("ratio", "sign"), [(0.1, 1), (-3, 1), (10, -1), (10, 1)])
def test_a_maximum_is_fitted_as_its_amplitude(ratio, sign):
    maxima = [sign * 2 * stress / abs(1 - ratio) for stress in SCATTERED["stress"]]
    result = fit({"stress_max": maxima, "cycles": SCATTERED["cycles"], "R": [ratio] * 6})
    assert (result.measure, result.ratio) == ("amplitude", ratio)
    assert result.strength_1e6_mpa == pytest.approx(fit(SCATTERED).strength_1e6_mpa)


def test_a_maximum_needs_its_ratio():
    with pytest.raises(InputError, match="is a maximum, so it needs"):
        fit({"Smax": SCATTERED["stress"], "N": SCATTERED["cycles"]})


@pytest.mark.parametrize("ratio", [10, -4, 0.5])
def test_a_curve_gives_its_own_tests_back_at_any_ratio(tmp_path, ratio):
    (tmp_path / "t.csv").write_text(EXACT)
    fit(tmp_path / "t.csv", ratio=ratio).save(tmp_path / "c.json")
    assert analyse("sts", stress=20, ratio=ratio, curve=tmp_path / "c.json", predictor="user").cycles == pytest.approx(
        1e6
    )


@pytest.mark.parametrize(
    ("table", "options", "warning"),
    [
        (with_more([85, 70, 55], [2e6] * 3), {}, "may be run-outs"),
        (with_more([70], [1e7]), {}, "may be run-outs"),
        (with_more([85, 85, 80], [9e6, 1e7, 1e7], runout=[0] * 7 + [1, 1]), {}, "fractures at run-out levels"),
        (
            with_more([85, 80, 90, 80], [2e6, 5e6, 2e6, 5e6], censor=[1] * 6 + [0] * 4),
            {"runout_column": "censor"},
            "seems inverted. Read the other way (--failed-column censor)",
        ),
        ({"stress": [200, 100, 50], "cycles": [1e4, 32e4, 1024e4]}, {}, "no scatter"),
    ],
)
def test_doubtful_fits_are_named(table, options, warning):
    try:
        said = " ".join(fit(table, **options).warnings)
    except InputError as error:
        said = str(error)
    assert warning in said


def test_a_sound_fit_has_no_warning(examples):
    assert fit(SCATTERED).warnings == fit(examples / "tests.csv").warnings == []


def test_a_column_whose_ones_are_failures():
    table = with_more([85, 80], [2e6, 5e6], censor=[1] * 6 + [0] * 2)
    assert fit(table, failed_column="censor").runouts == 2


def test_survival_on_a_curve_without_scatter_is_warned_of(tmp_path):
    (tmp_path / "t.csv").write_text(EXACT)
    options = {"curve": fit(tmp_path / "t.csv").curves["all"], "survival": 0.99}
    for result in (analyse(stress=20, **options), life(spectrum=[[900, 900, 1]], **options)):
        assert any("no scatter" in warning for warning in result.warnings)


def test_a_curve_without_a_name_takes_its_files(tmp_path):
    path = tmp_path / "rig 2.json"
    path.write_text((STORED / "curve-2.json").read_text().replace('"stored"', "null"))
    assert load_curve(path).name == "rig 2"
