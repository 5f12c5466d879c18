"""The von Bertalanffy growth curve."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import FloatArray
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, estimator
from fishdsl.estimators.growth_checks import check_ages
from fishdsl.estimators.inference import (
    carried_covariance,
    known_covariance,
    quantity,
    regress,
    scanned_minimum,
)
from fishdsl.estimators.sample import Sample, Selection
from fishdsl.phrases import phrase


class GrowthCurve(NamedTuple):
    linf: float
    k: float
    t0: float

    def length(self, age: FloatArray | float) -> FloatArray:
        return np.asarray(-self.linf * np.expm1(-self.k * (age - self.t0)))

    def age(self, length: FloatArray | float) -> FloatArray:
        """Infinite for lengths of linf and above."""
        return np.asarray(self.t0 - np.log(np.maximum(1 - length / self.linf, 0)) / self.k)


class _Means(NamedTuple):
    ages: FloatArray
    n: FloatArray
    mean: FloatArray
    within: FloatArray  # the sum of squares about each mean


class _Line(NamedTuple):
    intercept: float
    slope: float
    misfit: float


def _no_asymptote() -> EstimationError:
    return EstimationError(
        "Growth does not slow with age in these data, so the curve has no asymptote.",
        "Leave out doubtful ages with `ages`, such as `ages: {first: 1, last: 4}`.",
        key="ages",
    )


@estimator
def von_bertalanffy(
    age: ArrayLike,
    length: ArrayLike,
    count: ArrayLike | None = None,
    *,
    fit: Literal["least_squares", "walford"] = "least_squares",
    ages: Selection = None,
) -> Estimate:
    """`linf`, `k`, `t0` and their `covariance`, with Shin's checks of each age under `by_age`."""
    sample = Sample(age=age, length=length, count=count)
    sample.need("age", "length")
    sample.need_measured("length")
    sample.select("age", ages, "ages")
    sample.leave_out(sample["count"] == 0, phrase("no fish"))
    sample.need_distinct("age", 3, "ages" if ages else "")
    distinct, group = np.unique(sample["age"], return_inverse=True)
    n = np.bincount(group, sample["count"]).astype(float)
    mean = np.bincount(group, sample["count"] * sample["length"]) / n
    within = np.bincount(group, sample["count"] * (sample["length"] - mean[group]) ** 2)
    means = _Means(distinct, n, mean, within.astype(float))
    if sample.has_counts and group.size == distinct.size:
        sample.warnings.append(
            phrase(
                "There is one length for each age. If these are means, the spread of the fish is "
                "missing, and the intervals are too narrow."
            )
        )
    curve, covariance, freedom = _walford(means) if fit == "walford" else _least_squares(means)
    errors = np.sqrt(np.diag(covariance))

    results = {"fit": fit} | quantity("linf", curve.linf, errors[0], freedom, positive=True)
    results |= quantity("k", curve.k, errors[1], freedom, positive=True)
    results |= quantity("t0", curve.t0, errors[2], freedom)
    results |= known_covariance(covariance, freedom)
    results |= check_ages(sample, curve.length)
    if curve.linf > 1.5 * sample["length"].max():
        sample.warnings.append(
            phrase(
                "linf ({linf:.4g}) is far beyond the longest fish, so it is a guess from young "
                "fish. The curve serves within the sampled ages only.",
                linf=curve.linf,
            )
        )
    grid = np.linspace(distinct[0], distinct[-1], 60)
    fitted = Fitted("age", "length", sample["age"], sample["length"], grid, curve.length(grid))
    return sample.estimate("von_bertalanffy", results, fitted)


def _least_squares(means: _Means) -> tuple[GrowthCurve, FloatArray, float]:
    """For a given k the curve is a straight line in exp(−k × age), so only k is searched."""
    ages, n, mean, within = means
    since_first = ages - ages[0]
    centred = mean - np.average(mean, weights=n)

    def line(log_k: float) -> _Line:
        x = np.exp(-np.exp(log_k) * since_first)
        x_mean = float(n @ x / n.sum())
        slope = float((n * (x - x_mean)) @ centred / (n @ (x - x_mean) ** 2))
        misfit = float(n @ (centred - slope * (x - x_mean)) ** 2)
        return _Line(float(np.average(mean, weights=n)) - slope * x_mean, slope, misfit)

    grid = np.log(np.geomspace(0.01, 200, 40) / since_first[-1])
    log_k, inside = scanned_minimum(lambda log_k: line(log_k).misfit, grid)
    linf, slope, misfit = line(log_k)
    if slope >= 0 or linf <= 0 or (not inside and log_k == grid[-1]):
        raise EstimationError("Length does not rise with age in these data.", "Check the columns.")
    if not inside:
        raise _no_asymptote()
    k = float(np.exp(log_k))
    curve = GrowthCurve(linf, k, float(ages[0] + np.log(-slope / linf) / k))
    decay = np.exp(-k * (ages - curve.t0))
    slopes = np.column_stack([1 - decay, linf * decay * (ages - curve.t0), -linf * decay * k])
    freedom = float(n.sum()) - 3
    variance = (misfit + within.sum()) / freedom if freedom > 0 else np.nan
    covariance = variance * np.linalg.inv(slopes.T @ (slopes * n[:, None]))
    return curve, covariance, freedom


def _walford(means: _Means) -> tuple[GrowthCurve, FloatArray, float]:
    """Each age's mean length on the one before, as Shin does."""
    ages, n, mean, within = means
    steps = np.diff(ages)
    if not np.allclose(steps, steps[0]):
        raise EstimationError(
            "A Walford plot needs evenly spaced ages with none missing.",
            "Pick such a run with `ages`, or use `fit: least_squares`.",
            key="fit",
        )

    def parameters(lengths: FloatArray) -> FloatArray:
        intercept, slope = regress(lengths[1:], lengths[:-1]).coefficients
        linf, k = intercept / (1 - slope), -np.log(slope) / steps[0]
        if not 0 < slope < 1:
            raise _no_asymptote()
        if linf <= lengths.max():
            raise EstimationError(
                f"The Walford linf, {linf:.4g}, is below a mean length, so t0 is undefined.",
                "Leave out the oldest ages with `ages`, or use `fit: least_squares`.",
                key="ages",
            )
        c = regress(np.log(linf - lengths), ages).coefficients[0]
        return np.array([linf, k, (c - np.log(linf)) / k])

    curve = GrowthCurve(*parameters(mean).tolist())
    if within.any():
        freedom = float(np.maximum(n - 1, 0).sum())
        pooled = within.sum() / max(freedom, 1)
        variances = np.where(n >= 5, within / np.maximum(n - 1, 1), pooled) / n
    else:  # only means were given, so their scatter about the curve is all there is
        freedom = ages.size - 3
        variances = np.full(ages.size, ((mean - curve.length(ages)) ** 2).sum() / max(freedom, 1))
    return curve, carried_covariance(parameters, mean, np.diag(variances)), freedom
