"""Stock-recruit fits against the values that made their data, or a plain calculation."""

import numpy as np
import pytest
from scipy import optimize, stats

from fishdsl.estimators import EstimationError, stock_recruit

CURVES = {
    "beverton_holt": lambda ssb, a, b: a * ssb / (b + ssb),
    "ricker": lambda ssb, a, b: a * ssb * np.exp(-b * ssb),
    "hockey_stick": lambda ssb, a, b: a * np.minimum(1, ssb / b),
}
TRUTH = {"beverton_holt": (900, 40), "ricker": (20, 0.01), "hockey_stick": (700, 60)}


def simulated(model, size=40, sigma=0.3, rho=0.0, seed=1):
    random = np.random.default_rng(seed)
    ssb = random.uniform(10, 200, size)
    deviations = random.normal(0, sigma, size)
    for year in range(1, size):
        deviations[year] = rho * deviations[year - 1] + np.sqrt(1 - rho**2) * deviations[year]
    return ssb, CURVES[model](ssb, *TRUTH[model]) * np.exp(deviations)


@pytest.mark.parametrize("model", ["beverton_holt", "ricker"])
def test_the_covariance_is_that_of_a_fit_on_the_log_scale(model):
    ssb, recruits = simulated(model)
    _, expected = optimize.curve_fit(
        lambda ssb, *logs: np.log(CURVES[model](ssb, *np.exp(logs))),
        ssb,
        np.log(recruits),
        np.log(TRUTH[model]),
    )
    assert stock_recruit(ssb, recruits, model=model).covariance == pytest.approx(expected, rel=1e-3)


def test_a_breakpoints_error_spans_its_profile_interval():
    fit = stock_recruit(*simulated("hockey_stick"), model="hockey_stick")
    low, high = fit.b_interval
    width = 2 * stats.t.ppf(0.975, 38) * np.sqrt(fit.covariance[1, 1])
    assert width == pytest.approx(np.log(high / low))
    at_a_given_b = np.linalg.det(fit.covariance) / fit.covariance[1, 1]
    assert at_a_given_b == pytest.approx(fit.sigma**2 / 40)


def test_residuals_are_in_the_order_of_their_recruits_years():
    ssb, recruits = simulated("ricker")
    year, listed = np.arange(1980, 2020), np.roll(recruits, 2)
    fit = stock_recruit(ssb[::-1], listed[::-1], year[::-1], model="ricker", lag=2)
    expected = np.log(recruits / CURVES["ricker"](ssb, fit.a, fit.b))[:-2]
    assert fit.recruit_years.tolist() == list(range(1982, 2020))
    assert fit.residuals == pytest.approx(expected)
    assert fit.last_residual == pytest.approx(expected[-1])
    assert stock_recruit(ssb, recruits).recruit_years is None


@pytest.mark.parametrize("model", CURVES)
def test_least_absolute_is_not_moved_by_outliers(model):
    ssb, recruits = simulated(model, sigma=0)
    recruits[[3, 17, 25]] *= 20
    fit = stock_recruit(ssb, recruits, model=model, fit="least_absolute")
    assert (fit.a, fit.b) == pytest.approx(TRUTH[model], rel=1e-5)
    assert fit.sigma == pytest.approx(np.log(20) * np.sqrt(3 / 38), rel=1e-5)


@pytest.mark.parametrize("model", CURVES)
def test_no_curve_on_a_grid_beats_least_absolute(model):
    ssb, recruits = simulated(model, sigma=0.5, seed=4)
    fit = stock_recruit(ssb, recruits, model=model, fit="least_absolute")
    a, b = np.multiply.outer(TRUTH[model], np.geomspace(0.3, 3, 200))
    on_grid = CURVES[model](ssb, a[:, None, None], b[None, :, None])
    assert np.abs(fit.residuals).sum() <= np.abs(np.log(recruits / on_grid)).sum(-1).min()


@pytest.mark.parametrize("model", CURVES)
def test_together_maximises_the_normal_likelihood_even_across_gaps(model):
    ssb, recruits = simulated(model, sigma=0.4, rho=0.7)
    year = np.delete(np.arange(40), [7, 8, 21])
    ssb, recruits = ssb[year], recruits[year]

    def deviance(values):
        a, b, sigma, rho = np.exp(values)
        covariance = sigma**2 * min(rho, 0.99) ** np.abs(year[:, None] - year)
        errors = np.log(recruits / CURVES[model](ssb, a, b))
        return np.linalg.slogdet(2 * np.pi * covariance)[1] + errors @ np.linalg.solve(
            covariance, errors
        )

    start = np.log([*TRUTH[model], 0.4, 0.7])
    best = optimize.minimize(deviance, start, method="Nelder-Mead", tol=1e-7)
    fit = stock_recruit(ssb, recruits, year, model=model, autocorrelation="together")
    assert (fit.a, fit.b, fit.sigma, fit.rho) == pytest.approx(np.exp(best.x), rel=1e-4)
    assert fit.aicc[model] == pytest.approx(best.fun + 2 * 4 + 2 * 4 * 5 / (37 - 5))


def test_together_is_least_squares_where_years_alternate():
    ssb, recruits = simulated("ricker", rho=-0.6)
    plain = stock_recruit(ssb, recruits, model="ricker")
    fit = stock_recruit(ssb, recruits, model="ricker", autocorrelation="together")
    assert (fit.rho, fit.b, fit.b_se) == pytest.approx((0, plain.b, plain.b_se))
    assert "bound of zero" in fit.notes[-1]


def test_a_fixed_breakpoint_leaves_only_the_plateau_to_fit():
    ssb, recruits = simulated("hockey_stick")
    fit = stock_recruit(ssb, recruits, model="hockey_stick", breakpoint=80)
    levels = np.log(recruits / np.minimum(1, ssb / 80))
    assert (fit.a, fit.b) == pytest.approx((np.exp(levels.mean()), 80))
    assert fit.covariance == pytest.approx(np.diag([stats.sem(levels) ** 2, 0]))
    assert fit.b_se is None and "given" in fit.reason
    beyond = stock_recruit(ssb, recruits, model="hockey_stick", breakpoint=80_000)
    assert "outside the SSB seen" in beyond.warnings[-1]


@pytest.mark.parametrize(
    ("choices", "said"),
    [
        ({"model": "ricker", "breakpoint": 50}, "Only a hockey stick"),
        ({"model": "hockey_stick", "breakpoint": 0}, "above zero"),
        ({"fit": "least_absolute", "autocorrelation": "together"}, "normal errors"),
        ({"fit": "median"}, "`fit` must be"),
    ],
)
def test_choices_that_cannot_be_met_are_refused(choices, said):
    with pytest.raises(EstimationError, match=said):
        stock_recruit(*simulated("ricker"), **choices)
