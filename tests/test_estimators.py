"""Each estimator against values that made its data, a closed form or another program."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from fishdsl import estimators
from fishdsl.estimators import EstimationError

GROWTH = {"linf": 40, "k": 0.3, "t0": -0.5}


@pytest.fixture
def random():
    return np.random.default_rng(5)


def curve(age, linf, k, t0):
    return linf * (1 - np.exp(-k * (age - t0)))


def test_population_growth_against_scipy(random):
    years = np.arange(1984, 1996)
    abundance = 1e9 * 0.87 ** (years - 1984) * random.lognormal(0, 0.2, 12)
    fit = estimators.population_growth([1983, *years], [5, *abundance], years=(1984, 1995))
    line = stats.linregress(years, np.log(abundance))
    assert (fit.r, fit.r_se, fit.r_squared) == approx((line.slope, line.stderr, line.rvalue**2))
    assert fit.lambda_interval == approx(
        np.exp(stats.t.interval(0.95, 10, line.slope, line.stderr))
    )
    assert (fit["lambda"], fit.rows_used) == (fit.lambda_, 12)


def test_density_dependence_recovers_its_values_across_a_gap():
    abundance = [2e7]
    for _ in range(11):
        abundance.append(1.6 * abundance[-1] / (1 + 4e-9 * abundance[-1]))
    abundance[5] = math.nan
    fit = estimators.density_dependence(range(12), abundance)
    assert (fit.lambda_, fit.alpha * 1e9) == approx((1.6, 4))


def test_least_squares_growth_against_scipy(random):
    age = random.integers(1, 11, 300)
    length = (curve(age, **GROWTH) + random.normal(0, 2, 300)).round()
    best, covariance = optimize.curve_fit(curve, age, length, [40, 0.3, 0], xtol=1e-12)
    pairs, count = np.unique(np.column_stack([age, length]), axis=0, return_counts=True)
    for fit in (
        estimators.von_bertalanffy(age, length),
        estimators.von_bertalanffy(*pairs.T, count),
    ):
        assert [fit.linf, fit.k, fit.t0] == approx(best, rel=1e-5)
        assert [fit.linf_se, fit.k_se, fit.t0_se] == approx(np.sqrt(np.diag(covariance)), rel=1e-4)


def test_walford_recovers_an_exact_curve_at_any_even_step():
    age = np.arange(1, 12, 2)
    fit = estimators.von_bertalanffy(age, curve(age, **GROWTH), fit="walford")
    assert {key: fit[key] for key in GROWTH} == approx(GROWTH)
    with pytest.raises(EstimationError, match="evenly spaced"):
        estimators.von_bertalanffy([1, 2, 4, 5], [10, 20, 30, 32], fit="walford")


def steady_lengths(z, oldest=np.inf):
    """The exact length classes of a stock that the gear takes from 20 cm on."""
    edges = np.arange(20, 40.1, 0.5)
    with np.errstate(divide="ignore"):
        ages = np.minimum(-0.5 - np.log(1 - edges / 40) / 0.3, oldest)
    return edges[:-1] + 0.25, -1e4 * np.diff(np.exp(-z * (ages - ages[0])))


def test_length_methods_recover_z_and_the_papers_start_overstates_it():
    lengths = steady_lengths(0.8, oldest=9)
    fit = estimators.mean_age(*lengths, **GROWTH, oldest_age=9, natural_mortality=0.3)
    assert fit.z == approx(0.8, rel=0.01)
    assert (fit.survival, fit.f, fit.exploitation_rate) == approx(
        (math.exp(-fit.z), fit.z - 0.3, 1 - 0.3 / fit.z)
    )
    assert estimators.mean_age(*lengths, **GROWTH, oldest_age=9, start="midpoint").z > 1.03 * 0.8
    unbounded = estimators.mean_age(*steady_lengths(0.8), **GROWTH)
    assert unbounded.z == approx(1 / (unbounded.mean_age - unbounded.recruitment_age))
    for method in (estimators.length_converted_catch_curve, estimators.beverton_holt_z):
        assert method(*steady_lengths(0.8), **GROWTH).z == approx(0.8, rel=0.005)


def test_single_fish_are_grouped_into_classes(random):
    length = curve(-0.5 + math.log(2) / 0.3 + random.exponential(1 / 0.8, 50_000), **GROWTH)
    for method in (estimators.mean_age, estimators.beverton_holt_z):
        assert method(length, **GROWTH, bin_width=1).z == approx(0.8, rel=0.02)
        assert method(length, **GROWTH, from_length=22).z == approx(0.8, rel=0.02)


def test_every_formula_for_m():
    found = estimators.natural_mortality(longevity=12, k=0.3, linf=50, temperature=15)
    pauly = 10 ** (
        -0.0066 - 0.279 * math.log10(50) + 0.6543 * math.log10(0.3) + 0.4634 * math.log10(15)
    )
    wanted = {
        "tanaka": 0.20833,
        "akamine": 0.24964,
        "hoenig": 0.35002,
        "then": 0.50301,
        "hamel_cope": 0.45,
        "jensen": 0.45,
        "pauly": pauly,
    }
    assert {name: each["m"] for name, each in found.formulas.items()} == approx(wanted, rel=1e-4)
    assert found.m is None
    with pytest.raises(EstimationError, match="needs `temperature`"):
        estimators.natural_mortality(formula="pauly", k=0.3, linf=50)


def test_default_ages_start_at_the_peak_or_one_after():
    age, count = range(1, 9), [10, 400, 210, 95, 52, 20, 11, 3]
    assert estimators.catch_curve(age, count).ages[0] == 2
    assert estimators.chapman_robson(age, count).ages[0] == 3


def test_a_weighted_catch_curve_against_numpy():
    age, logs = np.arange(2, 8), np.log([104, 52, 33, 13, 4, 2])
    weights = np.polyval(np.polyfit(age, logs, 1), age)
    (slope, _), covariance = np.polyfit(age, logs, 1, w=np.sqrt(weights), cov=True)
    fit = estimators.catch_curve(age, np.exp(logs), weighted=True)
    assert (fit.z, fit.z_se) == approx((-slope, math.sqrt(covariance[0, 0])))


def test_chapman_robson_takes_a_plus_group_as_fish_that_reached_its_age():
    count = [40_000, 20_000, 10_000, 10_000]
    assert estimators.chapman_robson(
        [1, 2, 3, 4], count, ages=(1, 4), plus_age=4
    ).survival == approx(0.5, rel=1e-4)
    assert (
        "not whole"
        in estimators.chapman_robson([1, 2, 3], [9.5, 4.2, 1.1], ages=(1, 3)).warnings[0]
    )


def test_a_cohort_is_followed_along_the_diagonal():
    year, age = (each.ravel() for each in np.meshgrid(range(2000, 2008), range(1, 5)))
    count = (1 + (year - age) % 3) * 1000 * np.where(year - age == 2001, 0.4, 0.6) ** age
    assert estimators.cohort(age, count, year, year_class=2001).survival == approx(0.4)
    pooled = estimators.cohort(age, count, year)
    assert sorted(set(pooled.year_class_survival.round(9))) == [0.4, 0.6]
    assert estimators.cohort([2, 3, 4], [90, 50, 20]).survival == approx(70 / 140)


def test_a_mixture_recovers_its_shares_and_names_both_errors():
    edges, means, sds = np.arange(8, 33), [14, 19, 22.5], [1.2, 1.4, 1.5]
    counts = 1e4 * np.diff(stats.norm.cdf(edges[:, None], means, sds), axis=0) @ [0.5, 0.35, 0.15]
    fit = estimators.length_mixture(
        edges[:-1] + 0.5, counts, ages=[1, 2, 3], mean=means, sd=sds, n=[50] * 3
    )
    assert fit.proportions == approx([0.5, 0.35, 0.15], abs=1e-5)
    assert fit.proportions_se == approx(np.hypot(fit.sampling_se, fit.parameter_se))
    assert fit.sampling_se[0] == approx(math.sqrt(0.25 / 1e4), rel=0.15)
    assert not fit.warnings


def test_an_age_length_key_by_hand():
    nan = math.nan
    length = [10, 12, 14, 11, 15, 19, 31]
    age, count = [1, 2, nan, 1, 2, nan, nan], [2, 1, 6, 1, 1, 9, 5]
    fit = estimators.age_length_key(length, age, count, bin_width=5)
    # Two bins of ten fish: one with 3 of 4 aged fish at age 1, one with a single fish of age 2.
    assert fit.proportions == approx([0.375, 0.625])
    variance = 0.25 * 0.75 * 0.25 / 3 + (0.5 * 0.375**2 + 0.5 * 0.375**2) / 20
    assert fit.proportions_se == approx([math.sqrt(variance)] * 2)
    assert fit.unassigned == 5
    assert "no aged fish" in fit.warnings[0]
    keyed = estimators.age_length_key(
        [12, 17],
        count=[10, 10],
        bin_width=5,
        key_length=[10, 10, 15],
        key_age=[1, 2, 2],
        key_count=[3, 1, 1],
    )
    assert keyed.proportions_se == approx(fit.proportions_se)


def test_direct_ages_by_yamanakas_equation_24():
    fit = estimators.direct_ages([2, 3], [80, 20], population_size=1000, design_effect=2)
    assert fit.proportions_cv[1] ** 2 == approx(2 * 900 / (100 * 999) * 0.8 / 0.2)
    wilson = stats.binomtest(20, 100).proportion_ci(method="wilson")
    assert estimators.direct_ages([2, 3], [80, 20]).proportions_interval[1] == approx(tuple(wilson))


def fished(recruits, effort, m=0.35, q=0.01):
    numbers, catches = 2e6, []
    for x, coming in zip(effort, recruits, strict=True):
        z = m + q * x
        catches.append(numbers * q * x / z * (1 - math.exp(-z)))
        numbers = numbers * math.exp(-z) + coming
    return catches


class TestKim:
    EFFORT = (10, 16, 22, 30, 41, 52, 60, 55, 44, 35, 26, 20)

    def test_the_exact_fit_recovers_its_values_from_years_of_equal_recruitment(self):
        recruits = [1e6, 1e6, 3e6, 1e6, 1e6, 4e5, 1e6, 1e6, 1e6, 2e6, 1e6, 0]
        catch = fished(recruits, self.EFFORT)
        years = [year + 1 for year in range(11) if recruits[year] == 1e6]
        fit = estimators.cpue_recruitment(
            range(12), catch, cpue=np.divide(catch, self.EFFORT), years=years
        )
        assert (fit.m, fit.catchability) == approx((0.35, 0.01))
        assert fit.recruits == approx(recruits[:-1])

    def test_the_regression_follows_the_paper_and_warns_of_its_bias(self):
        catch = np.array(fished([1e6] * 12, self.EFFORT))
        cpue = catch / self.EFFORT
        _, b1, b2 = np.linalg.lstsq(
            np.column_stack([np.ones(11), cpue[:-1], catch[:-1]]), cpue[1:], rcond=None
        )[0]
        z = -math.log(b1 + b2 * np.mean(self.EFFORT[:-1]))
        g = (1 - math.exp(-z)) / z
        fit = estimators.cpue_recruitment(range(12), catch, self.EFFORT, fit="regression")
        assert (fit.m, fit.catchability) == approx(((1 - b1) / g, -b2 / g))
        assert "badly biased" in fit.warnings[0]

    def test_an_impossible_fit_is_named(self):
        fit = estimators.cpue_recruitment(
            range(12), fished([1e6] * 12, self.EFFORT, m=-0.05), self.EFFORT
        )
        assert not fit.possible
        assert "impossible: M is not above zero" in fit.warnings[0]


@pytest.mark.parametrize("method", [estimators.length_weight, estimators.fecundity])
def test_power_curves_against_scipy(method, random):
    length = random.uniform(20, 60, 80)
    y = 0.01 * length**3 * random.lognormal(0, 0.1, 80)
    fit, line = method([*length, 30], [*y, 0]), stats.linregress(np.log(length), np.log(y))
    assert (fit.a, fit.b, fit.b_se) == approx((math.exp(line.intercept), line.slope, line.stderr))
    assert fit.left_out[0].rows.tolist() == [80]


def test_a_maturity_ogive_against_a_direct_likelihood(random):
    length = random.uniform(20, 60, 400)
    mature = random.random(400) < 1 / (1 + 19 ** ((38 - length) / 8))

    def misfit(p):
        return -stats.bernoulli.logpmf(
            mature, 1 / (1 + 19 ** ((p[0] - length) / (p[1] - p[0])))
        ).sum()

    best = optimize.minimize(
        misfit, [38, 46], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-12}
    ).x
    fit = estimators.maturity_ogive(length, mature, by="length")
    assert [fit.length50, fit.length95] == approx(best)
    with pytest.raises(EstimationError, match="knife_edge"):
        estimators.maturity_ogive([1, 2, 3, 4], [0, 0, 1, 1], by="age")


@pytest.mark.parametrize(
    ("model", "b", "shape"),
    [
        ("beverton_holt", 300, lambda s, a, b: a * s / (b + s)),
        ("ricker", 0.002, lambda s, a, b: a * s * np.exp(-b * s)),
        ("hockey_stick", 400, lambda s, a, b: a * np.minimum(1, s / b)),
    ],
)
def test_stock_recruit_curves_against_scipy(model, b, shape, random):
    ssb = random.uniform(50, 1500, 60)
    recruits = shape(ssb, 20, b) * random.lognormal(0, 0.05, 60)
    best, covariance = optimize.curve_fit(
        lambda s, a, b: np.log(shape(s, a, b)), ssb, np.log(recruits), [20, b]
    )
    fit = estimators.stock_recruit(
        [*ssb, math.nan, math.nan], [math.nan, math.nan, *recruits], range(62), lag=2
    )
    assert fit.model == model
    assert [fit.a, fit.b] == approx(best, rel=1e-4)
    assert [fit.a_se, fit.b_se] == approx(np.sqrt(np.diag(covariance)), rel=1e-3)
    residuals = np.log(recruits / shape(ssb, *best))
    likelihood = stats.norm.logpdf(residuals, 0, residuals.std()).sum()
    assert fit.aicc[model] == approx(-2 * likelihood + 2 * 3 + 2 * 3 * 4 / (60 - 4))
    assert fit.sigma == approx(residuals.std(ddof=2))


def test_results_are_frozen_and_can_be_pickled():
    fit = estimators.direct_ages([1, 2], [5, 5])
    with pytest.raises((AttributeError, TypeError)):
        fit.results["n"] = 1
    with pytest.raises(ValueError, match="read-only"):
        fit.proportions[0] = 1
    assert pickle.loads(pickle.dumps(fit)).n == 10


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (
            lambda: estimators.catch_curve([1, 2, 3], [5, 9, 20], ages=(1, 3)),
            "do not fall with age",
        ),
        (lambda: estimators.catch_curve([1, 2], [5]), "lists of one length"),
        (lambda: estimators.population_growth([1, 1, 2], [5, 6, 7]), "more than one row"),
        (lambda: estimators.mean_age([200, 210, 220], [90, 50, 20], **GROWTH), "same unit"),
        (
            lambda: estimators.stock_recruit(range(1, 9), np.arange(1, 9) ** 2, model="ricker"),
            "do not determine",
        ),
    ],
)
def test_data_that_cannot_serve_are_refused(call, words):
    with pytest.raises(EstimationError, match=words):
        call()
