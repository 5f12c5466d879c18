"""Regression, standard errors and 95% intervals."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.phrases import phrase

Z95 = 1.959963984540054
NO_ERROR = phrase("The fit uses up all the data, which leaves none to judge its error.")


def t95(freedom: float) -> float:
    from scipy.special import stdtrit

    return Z95 if np.isinf(freedom) else float(stdtrit(freedom, 0.975))


def chi_square_p(statistic: float, freedom: float) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(freedom, statistic))


def t_test_p(statistic: float, freedom: float) -> float:
    from scipy.special import stdtr

    return float(2 * stdtr(freedom, -abs(statistic)))


def quantity(
    name: str, value: float, se: float, freedom: float = np.inf, *, positive: bool = False
) -> dict[str, Any]:
    """A value with its error and interval. A positive one's interval is even on the log scale."""
    if freedom <= 0 or not np.isfinite(se):
        return {name: value, f"{name}_se": None, f"{name}_interval": None, "reason": NO_ERROR}
    reach = t95(freedom) * se * np.array([-1.0, 1.0])
    on_log_scale = positive and value > 0
    interval = value * np.exp(np.clip(reach / value, -50, 50)) if on_log_scale else value + reach
    return {name: value, f"{name}_se": se, f"{name}_interval": tuple(interval)}


def exponential(name: str, of: str, results: dict[str, Any], sign: int = 1) -> dict[str, Any]:
    """exp(±x) of an earlier result, with its error and interval carried over."""
    value, se, interval = np.exp(sign * results[of]), results[f"{of}_se"], results[f"{of}_interval"]
    return {
        name: value,
        f"{name}_se": se and se * value,
        f"{name}_interval": interval and tuple(sorted(np.exp(sign * np.clip(interval, -700, 700)))),
    }


@dataclass(frozen=True)
class Regression:
    coefficients: FloatArray  # the intercept first
    covariance: FloatArray  # NaN where there is no freedom
    freedom: float
    predicted: FloatArray
    residuals: FloatArray
    sigma: float
    r_squared: float

    def se(self, index: int) -> float:
        return float(np.sqrt(self.covariance[index, index]))


def regress(
    y: FloatArray,
    *predictors: FloatArray,
    weights: FloatArray | None = None,
    observations: float | None = None,
) -> Regression:
    """Weighted least squares. Give `observations` where the weights count fish."""
    weights = np.ones(y.size) if weights is None else weights
    # Standardised predictors keep years and numbers in the billions well conditioned.
    x = np.column_stack(predictors)
    centre, scale = x.mean(0), x.std(0)
    if not scale.all():
        raise np.linalg.LinAlgError
    design = np.column_stack([np.ones(y.size), (x - centre) / scale])
    inverse = np.linalg.inv(design.T @ (design * weights[:, None]))
    standard = inverse @ (design.T @ (weights * y))
    predicted = design @ standard
    residuals = y - predicted
    freedom = (y.size if observations is None else observations) - design.shape[1]
    unexplained = float(weights @ residuals**2)
    variance = unexplained / freedom if freedom > 0 else np.nan
    back = np.diag([1.0, *1 / scale])
    back[0, 1:] = -centre / scale
    spread = float(weights @ (y - np.average(y, weights=weights)) ** 2)
    return Regression(
        coefficients=back @ standard,
        covariance=variance * back @ inverse @ back.T,
        freedom=freedom,
        predicted=predicted,
        residuals=residuals,
        sigma=float(np.sqrt(variance)),
        r_squared=1 - unexplained / spread if spread else 1.0,
    )


def jacobian(function: Callable[[FloatArray], FloatArray], at: FloatArray) -> FloatArray:
    """Central differences: a row for each output, a column for each input."""
    steps = np.diag(1e-6 * np.where(at == 0, 1e-3, np.abs(at)))
    columns = [(function(at + step) - function(at - step)) / (2 * step.sum()) for step in steps]
    return np.column_stack(columns)


def carried_covariance(
    function: Callable[[FloatArray], FloatArray], at: FloatArray, covariance: FloatArray
) -> FloatArray:
    """The covariance of a function's outputs by the delta method."""
    slopes = jacobian(function, at)
    return slopes @ covariance @ slopes.T


def known_covariance(covariance: FloatArray, freedom: float = np.inf) -> dict[str, Any]:
    """The `covariance` of a result, or nothing where the data cannot give one."""
    if freedom > 0 and np.isfinite(covariance).all():
        return {"covariance": (covariance + covariance.T) / 2}
    return {}


def carried_errors(
    function: Callable[[FloatArray], FloatArray], at: FloatArray, covariance: FloatArray
) -> FloatArray:
    """Standard errors of a function's outputs by the delta method."""
    slopes = jacobian(function, at)
    errors: FloatArray = np.sqrt(np.abs(np.einsum("ij,jk,ik->i", slopes, covariance, slopes)))
    return errors


def scanned_minimum(loss: Callable[[float], float], grid: FloatArray) -> tuple[float, bool]:
    """The best point near the best of a grid, and whether it lies inside the grid's ends."""
    from scipy.optimize import minimize_scalar

    best = int(np.nanargmin([loss(point) for point in grid]))
    if best in (0, grid.size - 1):
        return float(grid[best]), False
    bounds = (grid[best - 1], grid[best + 1])
    search = minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 1e-11})
    return float(search.x if search.fun <= loss(grid[best]) else grid[best]), True


def lag_one_correlation(time: FloatArray, residuals: FloatArray) -> float:
    """Between residuals one step apart, for ascending times."""
    centred = residuals - residuals.mean()
    neighbours = np.diff(time) == 1
    spread = float(centred @ centred)
    return float(centred[1:][neighbours] @ centred[:-1][neighbours]) / spread if spread else 0.0


def runs_in_streaks(rho: float, fit_sigma: float, size: int) -> bool:
    return fit_sigma > 1e-6 and rho > 1.645 / np.sqrt(size)
