"""Stock-recruit fits against the values that made their data, or a plain calculation."""

import numpy as np
import pytest
from scipy import optimize, stats

from fishdsl.estimators import stock_recruit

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
