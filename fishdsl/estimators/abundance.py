"""The growth of a population, from a series of its abundance (Lee and Zhang 2001)."""

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import FloatArray
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, estimator
from fishdsl.estimators.inference import (
    carried_errors,
    exponential,
    lag_one_correlation,
    quantity,
    regress,
    runs_in_streaks,
)
from fishdsl.estimators.sample import Sample, Selection
from fishdsl.phrases import phrase


def _series(year: ArrayLike, abundance: ArrayLike, years: Selection) -> Sample:
    sample = Sample(year=year, abundance=abundance)
    sample.need("year", "abundance")
    sample.select("year", years, "years")
    sample.need_unrepeated("year")
    return sample


@estimator
def population_growth(
    year: ArrayLike, abundance: ArrayLike, *, years: Selection = None
) -> Estimate:
    """`r` is the slope of ln N on year, and `lambda` = e^r (their eq. 6)."""
    sample = _series(year, abundance, years)
    sample.need_logarithm_of("abundance")
    sample.need_distinct("year", 2, "years" if years else "")
    time, size = sample.in_order("year", "abundance")
    line = regress(np.log(size), time)
    results = quantity("r", line.coefficients[1], line.se(1), line.freedom)
    results |= exponential("lambda", "r", results) | {"r_squared": line.r_squared}
    if runs_in_streaks(lag_one_correlation(time, line.residuals), line.sigma, time.size):
        sample.warnings.append(
            phrase(
                "Abundance runs above or below the trend for years on end, so the growth rate is "
                "not steady and its interval is too narrow. Pick one period with `years`."
            )
        )
    fitted = Fitted("year", "abundance", time, size, time, np.exp(line.predicted))
    return sample.estimate("population_growth", results, fitted)


@estimator
def density_dependence(
    year: ArrayLike, abundance: ArrayLike, *, years: Selection = None
) -> Estimate:
    """`lambda` and `alpha` from N_t / N_t+1 = 1/λ + (α/λ) N_t (their eq. 7)."""
    sample = _series(year, abundance, years)
    sample.leave_out(
        sample["abundance"] == 0, phrase("abundance is zero, which has no ratio"), warn=True
    )
    sample.need_neighbouring_years(warn=True)
    sample.need_distinct("year", 3, "years" if years else "")
    time, size = sample.in_order("year", "abundance")
    paired = np.diff(time) == 1
    now, following = size[:-1][paired], size[1:][paired]
    line = regress(now / following, now)
    if line.coefficients[0] <= 0:
        raise EstimationError("The fit gives a negative lambda, so this model does not suit.")

    def parameters(coefficients: FloatArray) -> FloatArray:
        return np.array([1 / coefficients[0], coefficients[1] / coefficients[0]])

    growth, alpha = parameters(line.coefficients)
    errors = carried_errors(parameters, line.coefficients, line.covariance)
    results = quantity("lambda", growth, errors[0], line.freedom, positive=True)
    results |= quantity("alpha", alpha, errors[1], line.freedom) | {"r_squared": line.r_squared}
    if alpha <= 0:
        sample.warnings.append(phrase("alpha is not above zero: these data show no crowding."))
    elif results["alpha_interval"] and results["alpha_interval"][0] <= 0:
        sample.warnings.append(
            phrase("The interval of alpha includes zero: crowding is not established.")
        )
    grid = np.linspace(0, now.max(), 60)
    grid = grid[alpha * grid > -0.5]
    curve = growth * grid / (1 + alpha * grid)
    fitted = Fitted("abundance", "abundance a year later", now, following, grid, curve)
    return sample.estimate("density_dependence", results, fitted)
