import numpy as np
import pytest
from scipy import optimize, stats
from spotweld.models import DataError, beam_tests, fit_curve


def sample(seed, n=40):
    rng = np.random.default_rng(seed)
    stress = rng.uniform(60, 140, n)
    return stress, 1e6 * (stress / 80) ** -5 * 10 ** rng.normal(0, 0.25, n)


def test_least_squares_matches_scipy():
    stress, cycles = sample(0)
    ours, theirs = fit_curve(stress, cycles), stats.linregress(np.log10(stress), np.log10(cycles))
    assert ours.strength_1e6 == pytest.approx(10 ** ((6 - theirs.intercept) / theirs.slope))
    assert ours.slope_bounds() == pytest.approx(stats.t.interval(0.95, 38, theirs.slope, theirs.stderr))


@pytest.mark.parametrize("seed", range(3))
def test_censored_fit_maximises_the_plain_likelihood(seed):
    stress, cycles = sample(seed)
    runout, cycles = cycles > 1e6, np.minimum(cycles, 1e6)

    def cost(p):
        law = stats.norm(6 + p[0] * np.log10(stress / p[1]), p[2])
        return -np.where(runout, law.logsf(np.log10(cycles)), law.logpdf(np.log10(cycles))).sum()

    best = optimize.minimize(cost, [-5, 80, 0.25], method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-10}).x
    ours = fit_curve(stress, cycles, runout)
    assert [ours.slope, ours.strength_1e6, ours.std_log_n] == pytest.approx(best, rel=1e-4)


@pytest.mark.parametrize("stop", [np.inf, 1e6])
def test_the_bounds_cover_the_truth_as_often_as_they_say(stop):
    covered = 0
    for seed in range(300):
        stress, cycles = sample(seed)
        low, high = fit_curve(stress, np.minimum(cycles, stop), cycles > stop).strength_bounds(1e5)
        covered += low < 80 * 10**0.2 < high
    assert 0.91 < covered / 300 < 0.985


@pytest.mark.parametrize(
    ("stress", "cycles", "runout", "why"),
    [
        ([80] * 4, [1e5, 2e5, 3e5, 4e5], None, "one stress level"),
        ([80, 70, 60], [1e7] * 3, [True] * 3, "every test is a run-out"),
        ([80, 70], [1e5, 1e6], None, "3 or more"),
        ([80, 70, 60], [3e5, 2e5, 1e5], None, "does not fall"),
        ([80, 70, np.nan], [1e5, 2e5, 3e5], None, "above zero"),
        ([80, 70, 0], [1e5, 2e5, 3e5], None, "above zero"),
        ([80, 70, 60], [1e5, 2e5, 0], None, "above zero"),
        ([80, 70, 60], [1e5, 2e5], None, "one length"),
        ([80, 70, 60], [1e5, 2e5, 3e5], [False], "one length"),
        ([80, 70, 60], [1e5, 1.01e5, 1.02e5], None, "does not fall"),
    ],
)
def test_data_without_a_fit_says_why(stress, cycles, runout, why):
    with pytest.raises(DataError, match=why):
        fit_curve(stress, cycles, runout)


def test_the_beam_tests_are_whole_and_follow_the_papers_formula():
    tests = beam_tests()
    assert len(tests) == 132
    for test in tests:
        size = (5 / float(test["diameter_mm"])) ** 0.8 if test["beam"] == "LCB" else 1
        stress = 150e3 * float(test["load_kN"]) / float(test["section_modulus_mm3"]) * size
        assert float(test["stress_MPa"]) == pytest.approx(stress, rel=0.004)


def test_scatter_counts_and_the_design_line():
    stress, cycles = sample(1, n=9)
    x, y = np.log10(stress), np.log10(cycles)
    ours, line = fit_curve(stress, cycles), stats.linregress(x, y)
    scatter = np.std(y - line.intercept - line.slope * x, ddof=2)
    assert (ours.n, ours.runouts, ours.method) == (9, 0, "least squares")
    assert (ours.std_log_n, ours.fewest_cycles, ours.most_cycles) == pytest.approx((scatter, min(cycles), max(cycles)))
    for strength, below in ((ours.strength(2e5), 0), (ours.strength(2e5, deviations=2), 2 * scatter)):
        assert line.intercept + line.slope * np.log10(strength) - below == pytest.approx(np.log10(2e5))


@pytest.mark.parametrize("life", [3e4, 5e6])
def test_the_strengths_bounds_are_where_the_confidence_band_crosses_the_life(life):
    stress, cycles = sample(1, n=9)
    x = np.log10(stress)
    line, at = stats.linregress(x, np.log10(cycles)), np.log10(fit_curve(stress, cycles).strength_bounds(life, 0.9))
    band = stats.t.ppf(0.95, 7) * line.stderr * np.sqrt(x.var() + (at - x.mean()) ** 2)
    assert line.intercept + line.slope * at + band * (-1, 1) == pytest.approx([np.log10(life)] * 2)


def test_a_slope_that_may_be_zero_gives_no_bounds_on_the_strength():
    stress, cycles = [60, 70, 80, 90], [9e5, 2e5, 8e5, 3e5]
    line = stats.linregress(np.log10(stress), np.log10(cycles))
    ours, just_significant = fit_curve(stress, cycles), 1 - line.pvalue
    assert ours.strength_bounds(5e5, just_significant + 0.01) is None
    assert ours.strength_bounds(5e5, just_significant - 1e-6) is None  # it would span hundreds of decades
    assert ours.strength_bounds(5e5, just_significant - 0.05) is not None


def test_a_censored_fits_covariance_is_the_inverse_curvature_of_the_likelihood():
    stress, cycles = sample(4)
    runout, cycles = cycles > 4e5, np.minimum(cycles, 4e5)
    ours = fit_curve(stress, cycles, runout)

    def cost(p):
        law = stats.norm(p[0] + p[1] * np.log10(stress / ours.strength_1e6), p[2])
        return -np.where(runout, law.logsf(np.log10(cycles)), law.logpdf(np.log10(cycles))).sum()

    best = np.array([6, ours.slope, ours.std_log_n])
    covariance = np.linalg.inv(optimize.approx_fprime(best, lambda p: optimize.approx_fprime(p, cost, 1e-5), 1e-5))
    assert ours.covariance == pytest.approx(covariance[[0, 0, 1], [0, 1, 1]], rel=2e-3)
    interval = stats.t.interval(0.95, (~runout).sum() - 2, ours.slope, ours.covariance[2] ** 0.5)
    assert ours.slope_bounds() == pytest.approx(interval)
    assert (ours.runouts, ours.method) == (runout.sum(), "censored maximum likelihood")


def test_failures_on_one_line_have_no_scatter_unless_a_run_out_contradicts_them():
    """The line gives 1.6e7 cycles at the run-out's stress."""
    stress, failures, runout = [0.8, 0.4, 0.2, 0.1], [1e6 / 256, 1e6 / 16, 1e6], [False, False, False, True]
    exact = fit_curve(stress, [*failures, 1e7], runout)
    assert (exact.slope, exact.strength_1e6, exact.std_log_n, *exact.covariance) == pytest.approx((-4, 0.2, 0, 0, 0, 0))
    assert fit_curve(stress, [*failures, 5e7], runout).std_log_n > 0.05


def test_a_shallow_curve_is_still_a_curve():
    assert fit_curve([1, 4, 16], [4e6, 2e6, 1e6]).slope == pytest.approx(-0.5)
