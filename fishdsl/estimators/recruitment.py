"""Stock-recruit curves with lognormal error."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, estimator
from fishdsl.estimators.inference import (
    lag_one_correlation,
    quantity,
    regress,
    runs_in_streaks,
    scanned_minimum,
    t95,
)
from fishdsl.estimators.sample import Sample, Selection

Model = Literal["beverton_holt", "ricker", "hockey_stick"]

# The logarithm of each curve at a = 1.
_SHAPES: dict[Model, Callable[[FloatArray, float], FloatArray]] = {
    "beverton_holt": lambda ssb, b: np.log(ssb / (b + ssb)),
    "ricker": lambda ssb, b: np.log(ssb) - b * ssb,
    "hockey_stick": lambda ssb, b: np.log(np.minimum(1, ssb / b)),
}


class _Fit(NamedTuple):
    a: float
    b: float
    residuals: FloatArray
    fault: str  # why the data do not determine this curve


@estimator
def stock_recruit(
    ssb: ArrayLike,
    recruits: ArrayLike,
    year: ArrayLike | None = None,
    *,
    model: Model | None = None,
    lag: int = 0,
    years: Selection = None,
) -> Estimate:
    """`a` and `b` of the median curve, `sigma`, `rho`, and each curve's `aicc`.

    For a hockey stick, `a` is the plateau and `b` the breakpoint. `covariance` is that of
    (ln a, ln b). The log `residuals` are in the order of `recruit_years`, which is None where
    no `year` is given, and end with `last_residual`.
    """
    sample = _paired(Sample(ssb=ssb, recruits=recruits, year=year), lag, years)
    time, spawners, young = sample.in_order("year", "ssb", "recruits")
    n = time.size
    fits = {name: _fit(name, spawners, np.log(young)) for name in _SHAPES}
    misfit = {name: max(float(fit.residuals @ fit.residuals), 1e-300) for name, fit in fits.items()}
    aicc = {
        name: n * (np.log(2 * np.pi * misfit[name] / n) + 1) + 6 + 24 / (n - 4) for name in fits
    }
    if model is None:
        model = min(fits, key=lambda name: (bool(fits[name].fault), aicc[name]))
        sample.notes.append(f"{model} has the lowest AICc of the curves that the data determine.")
    a, b, residuals, fault = fits[model]
    if fault:
        mend = "Try another `model`, or use `constant` or `resample` dynamics."
        raise EstimationError(
            f"The data do not determine a {model} curve: {fault}.", mend, key="model"
        )

    sigma, rho = np.sqrt(misfit[model] / (n - 2)), lag_one_correlation(time, residuals)
    shape = _SHAPES[model]
    slope = (shape(spawners, b * 1.000001) - shape(spawners, b * 0.999999)) / (2e-6 * b)
    errors = regress(residuals, slope)
    results: dict[str, Any] = {"model": model}
    results |= quantity("a", a, a * errors.se(0), n - 2, positive=True)
    results |= quantity("b", b, errors.se(1), n - 2, positive=model != "ricker")
    if model == "hockey_stick":  # its kink makes the usual interval too narrow
        results["b_interval"] = _profile_interval(spawners, np.log(young), b, misfit[model])
    results |= {"sigma": sigma, "rho": rho, "centre": "median", "aicc": aicc}
    covariance = errors.covariance / np.outer([1, b], [1, b])
    if model == "hockey_stick":
        log_b_se = _log_error_of(results["b_interval"], b, spawners)
        covariance = _with_log_b_error(covariance, log_b_se)
    if np.isfinite(covariance).all():
        results["covariance"] = covariance
    results |= {
        "residuals": residuals,
        "recruit_years": None if year is None else _whole_if_possible(time + lag),
        "last_residual": residuals[-1],
    }
    if runs_in_streaks(rho, sigma, n):
        sample.warnings.append(
            f"Good and poor years come in runs (rho {rho:.2f}), so the intervals are too narrow."
        )
    if errors.se(1) > b / 2:
        sample.warnings.append(
            "b is poorly determined: the data say little about the curve's bend."
        )
    grid = np.linspace(1e-9, 1.05, 80) * spawners.max()
    fitted = Fitted("ssb", "recruits", spawners, young, grid, a * np.exp(shape(grid, b)))
    return sample.estimate("stock_recruit", results, fitted)


def _paired(sample: Sample, lag: int, years: Selection) -> Sample:
    if "year" not in sample:
        if lag or years is not None:
            key = "lag" if lag else "years"
            raise EstimationError(f"`{key}` needs a `year` column.", key=key)
        sample["year"] = np.arange(sample["ssb"].size, dtype=float)
    sample.need("year")
    sample.need_unrepeated("year")
    by_year = dict(zip(sample["year"].tolist(), sample["recruits"].tolist(), strict=True))
    sample["recruits"] = np.array([by_year.get(year + lag, np.nan) for year in by_year])
    sample.notes.append(
        f"Each SSB is paired with the recruits listed {lag} years later."
        if lag
        else "Each row's SSB and recruits are taken as already paired; `lag` shifts them."
    )
    sample.need("ssb", "recruits")
    sample.select("year", years, "years")
    sample.need_logarithm_of("ssb", "recruits")
    sample.need_distinct("ssb", 5)
    return sample


def _level_and_residuals(
    model: Model, ssb: FloatArray, log_recruits: FloatArray, b: float
) -> tuple[float, FloatArray]:
    levels = log_recruits - _SHAPES[model](ssb, b)
    return float(np.exp(levels.mean())), levels - levels.mean()


def _misfit(model: Model, ssb: FloatArray, log_recruits: FloatArray, b: float) -> float:
    return float((_level_and_residuals(model, ssb, log_recruits, b)[1] ** 2).sum())


def _fit(model: Model, ssb: FloatArray, log_recruits: FloatArray) -> _Fit:
    unbent = "recruits rise in proportion to SSB or faster"
    if model == "ricker":
        b = -float(regress(log_recruits - np.log(ssb), ssb).coefficients[1])
        fault = "" if b > 0 else unbent
    else:
        beyond = 1 if model == "hockey_stick" else 1e4
        grid = np.linspace(np.log(ssb.min() / beyond), np.log(ssb.max() * beyond), 400)
        log_b, inside = scanned_minimum(
            lambda x: _misfit(model, ssb, log_recruits, np.exp(x)), grid
        )
        b = float(np.exp(log_b))
        fault = "" if inside else unbent if log_b == grid[-1] else "recruits do not fall at low SSB"
    a, residuals = _level_and_residuals(model, ssb, log_recruits, b)
    return _Fit(a, b, residuals, fault)


def _profile_interval(
    ssb: FloatArray, log_recruits: FloatArray, best: float, least_misfit: float
) -> tuple[float, float]:
    """The breakpoints that fit nearly as well. Zero stands for any below the lowest SSB."""
    freedom = ssb.size - 2
    allowed = least_misfit * (1 + t95(freedom) ** 2 / freedom)
    grid = np.geomspace(ssb.min(), ssb.max(), 400).tolist()
    near = [best, *(b for b in grid if _misfit("hockey_stick", ssb, log_recruits, b) <= allowed)]
    return 0.0 if min(near) == grid[0] else min(near), max(near)


def _log_error_of(interval: tuple[float, float], b: float, ssb: FloatArray) -> float:
    """The standard error of ln b that gives about this profile interval."""
    low, high = interval
    below, above = np.log(b / max(low, ssb.min())), np.log(high / b)
    # Where the data's range cuts the interval short, only its longer side says how wide it is.
    cut_short = low <= ssb.min() or high >= ssb.max()
    reach = max(below, above) if cut_short else (below + above) / 2
    return float(reach / t95(ssb.size - 2))


def _with_log_b_error(covariance: FloatArray, log_b_se: float) -> FloatArray:
    """Change the error of ln b, and keep what is known of ln a at any given b."""
    along_ridge = covariance[1] / covariance[1, 1]
    change = log_b_se**2 - covariance[1, 1]
    changed: FloatArray = covariance + change * np.outer(along_ridge, along_ridge)
    return changed


def _whole_if_possible(years: FloatArray) -> FloatArray | IntArray:
    whole = years.astype(np.int64)
    return whole if (whole == years).all() else years
