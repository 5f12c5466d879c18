"""Total mortality from a length composition and a growth curve."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import FloatArray
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, estimator
from fishdsl.estimators.growth import GrowthCurve
from fishdsl.estimators.growth_error import with_growth_error
from fishdsl.estimators.inference import quantity, regress
from fishdsl.estimators.length_classes import length_classes
from fishdsl.estimators.sample import Sample
from fishdsl.estimators.total_mortality import with_fishing, with_survival
from fishdsl.phrases import phrase

_RESAMPLES = 2_000
_MORE_THAN_MEASURED = 100_000
_BELOW_START = phrase("shorter than the first class used")


def _first_class(
    sample: Sample,
    curve: GrowthCurve,
    midpoints: FloatArray,
    counts: FloatArray,
    widths: FloatArray,
    from_length: float | None,
) -> int:
    if from_length is None:
        first = int(np.argmax(counts / widths))
        sample.notes.append(
            phrase("The classes start at the modal one, {length:g}.", length=midpoints[first])
        )
    else:
        first = int(np.searchsorted(midpoints, from_length - 1e-9))
    if np.count_nonzero(counts[first:]) < 2:
        message = "Fewer than two length classes with fish lie above the start."
        raise EstimationError(message, "Lower `from_length`.", key="from_length")
    if (start := midpoints[first]) >= curve.linf:
        message = f"The first class used, {start:g}, is not below linf ({curve.linf:g})."
        raise EstimationError(message, "Check that both are in the same unit.", key="growth")
    if sample["length"].max() < 0.3 * curve.linf:
        sample.warnings.append(
            phrase(
                "The longest fish is under a third of linf ({linf:g}). Are both in one unit?",
                linf=curve.linf,
            )
        )
    return first


def _warn_if_raised(sample: Sample, total: float) -> None:
    if sample.has_counts and total > _MORE_THAN_MEASURED:
        sample.warnings.append(
            phrase(
                "The interval takes all {count:,.0f} fish to have been measured. If the counts "
                "were raised to the catch, it is far too narrow.",
                count=total,
            )
        )


def _z_at_mean_age(mean: FloatArray, a: float, b: float | None) -> FloatArray:
    """Solve Shin's eq. 1 by bisection. Zero where no positive Z gives so high a mean age."""
    high = 1 / np.maximum(mean - a, 1e-12)
    if b is None:
        return high
    low = np.zeros_like(high)
    for _ in range(60):
        z = (low + high) / 2
        too_old = 1 / z - (b - a) / np.expm1(z * (b - a)) > mean - a
        low, high = np.where(too_old, z, low), np.where(too_old, high, z)
    return np.where(mean - a < (b - a) / 2, z, 0.0)


def _smoothed(counts: FloatArray, window: int) -> FloatArray:
    """A centred moving average along the last axis. The end classes drop out."""
    windows = np.lib.stride_tricks.sliding_window_view(counts, window, axis=-1)
    average: FloatArray = windows.mean(-1)
    return average


@estimator
def mean_age(
    length: ArrayLike,
    count: ArrayLike | None = None,
    *,
    linf: float,
    k: float,
    t0: float,
    oldest_age: float | None = None,
    smoothing: int = 1,
    from_length: float | None = None,
    start: Literal["lower_edge", "midpoint"] = "lower_edge",
    interval: tuple[float, float] | None = None,
    bin_width: float | None = None,
    class_width: ArrayLike | None = None,
    natural_mortality: float | None = None,
    growth_covariance: ArrayLike | None = None,
) -> Estimate:
    """Shin's Z from the mean age U of fully recruited fish.

    U = (a − b e^−Z(b−a)) / (1 − e^−Z(b−a)) + 1/Z. `interval` is (length SD, sample size) for the
    published interval; without it the counts are bootstrapped, and `growth_covariance`, over
    linf, k and t0, adds the error of the curve.
    """
    curve = GrowthCurve(linf, k, t0)
    sample = Sample(length=length, count=count, class_width=class_width)
    every_class, every_count, every_width = length_classes(sample, bin_width)
    if smoothing > 1 and not np.allclose(every_width, every_width[0]):
        message = "A moving average needs classes of one width."
        raise EstimationError(message, "Remove `smoothing`, or set `bin_width`.", key="smoothing")
    if smoothing % 2 == 0 or not 0 < smoothing < every_class.size - 1:
        message = f"`smoothing` must be an odd number below {every_class.size - 1}."
        raise EstimationError(message, key="smoothing")
    reach = smoothing // 2
    midpoints = every_class[reach : every_class.size - reach]
    counts, width = _smoothed(every_count, smoothing), every_width[reach : reach + midpoints.size]
    first = _first_class(sample, curve, midpoints, counts, width, from_length)
    first_length = (midpoints - width / 2 if start == "lower_edge" else midpoints)[first]
    a = float(curve.age(first_length))
    if oldest_age is not None and oldest_age <= a:
        message = f"`oldest_age` is not above the age at the first class used, {a:.2f}."
        raise EstimationError(message, key="oldest_age")
    ages = np.minimum(curve.age(midpoints), oldest_age or np.inf)
    used = (np.arange(ages.size) >= first) & np.isfinite(ages)
    sample.leave_out(sample["class"] < every_class[first], _BELOW_START)
    if oldest_age is None:
        reason = phrase("at or above linf, where only `oldest_age` can give an age; Z is too high")
        sample.leave_out((sample["class"] >= linf) & (sample["count"] > 0), reason, warn=True)

    def mean_of(counts: FloatArray) -> FloatArray:
        return np.atleast_1d(counts[..., used] @ ages[used] / counts[..., used].sum(-1))

    def z_under(other: GrowthCurve) -> float:
        its_ages = np.minimum(other.age(midpoints[used]), oldest_age or np.inf)
        its_mean = np.array([np.average(its_ages, weights=counts[used])])
        return float(_z_at_mean_age(its_mean, float(other.age(first_length)), oldest_age)[0])

    mean = float(mean_of(counts)[0])
    z = float(_z_at_mean_age(np.array([mean]), a, oldest_age)[0])
    if interval:
        length_sd, sample_size = interval
        shift = 1.96 * length_sd / np.sqrt(sample_size) * np.array([1.0, -1.0])
        ends = _z_at_mean_age(curve.age(curve.length(mean) + shift), a, oldest_age)
        se = float(ends[1] - ends[0]) / (2 * 1.96)
    else:
        total = every_count.sum()
        _warn_if_raised(sample, total)
        if total < 10:
            raise EstimationError("The counts sum to under 10; the method needs numbers of fish.")
        draws = np.random.default_rng(0).multinomial(
            min(round(total), 2**60), every_count / total, _RESAMPLES
        )
        zs = _z_at_mean_age(mean_of(_smoothed(draws.astype(float), smoothing)), a, oldest_age)
        ends, se = np.nanquantile(zs, [0.025, 0.975]), float(np.nanstd(zs, ddof=1))
    results: dict[str, Any] = {"recruitment_age": a, "mean_age": mean}
    of_z = {"z": z, "z_se": se, "z_interval": tuple(ends)}
    if not interval:
        of_z = with_growth_error(of_z, z_under, curve, growth_covariance)
    results |= with_survival(of_z)
    results["age_range"] = (a, float(ages[used][counts[used] > 0].max()))
    if start == "midpoint":
        sample.warnings.append(
            phrase(
                "`start: midpoint` reproduces the paper but overstates Z, since half of the first "
                "class is younger than its midpoint."
            )
        )
    edges = np.clip(curve.age(np.append(midpoints - width / 2, np.inf)), a, oldest_age or np.inf)
    expected = -np.diff(np.exp(-z * (edges - a)))[used]
    expected *= counts[used].sum() / expected.sum()
    fitted = Fitted("length", "count", every_class, every_count, midpoints[used], expected)
    return with_fishing(sample.estimate("mean_age", results, fitted), natural_mortality)


@estimator
def length_converted_catch_curve(
    length: ArrayLike,
    count: ArrayLike | None = None,
    *,
    linf: float,
    k: float,
    t0: float = 0.0,
    from_length: float | None = None,
    to_length: float | None = None,
    bin_width: float | None = None,
    class_width: ArrayLike | None = None,
    natural_mortality: float | None = None,
    growth_covariance: ArrayLike | None = None,
) -> Estimate:
    """Pauly's Z: minus the slope of ln(count / time spent in the class) on age."""
    curve = GrowthCurve(linf, k, t0)
    sample = Sample(length=length, count=count, class_width=class_width)
    midpoints, counts, width = length_classes(sample, bin_width)
    first = _first_class(sample, curve, midpoints, counts, width, from_length)
    ages = curve.age(midpoints)
    per_year = counts / (curve.age(midpoints + width / 2) - curve.age(midpoints - width / 2))
    # Close to linf a small error in length is a large one in age.
    limit = np.minimum(to_length or 0.95 * linf - width / 2, linf - width / 2 - 1e-9)
    last = midpoints[midpoints <= limit].max(initial=0)
    sample.leave_out(sample["class"] < midpoints[first], _BELOW_START)
    sample.leave_out(sample["class"] > last, phrase("longer than the last class used"))
    empty = np.isin(sample["class"], midpoints[counts == 0])
    sample.leave_out(empty, phrase("count is zero, which has no logarithm"), warn=True)
    sample.need_distinct("class", 2, "from_length")
    used = np.isin(midpoints, sample["class"])
    line = regress(np.log(per_year[used]), ages[used])
    # Thin classes scatter more than full ones, which the regression's own error overlooks.
    expected = np.exp(line.predicted) * (counts / per_year)[used]
    dispersion = expected @ line.residuals**2 / max(line.freedom, 1)
    centred = ages[used] - ages[used].mean()
    by_counts = np.sqrt(dispersion * centred**2 @ (1 / expected)) / (centred @ centred)
    se = float(np.maximum(line.se(1), by_counts))

    def z_under(other: GrowthCurve) -> float:
        years = other.age(midpoints + width / 2) - other.age(midpoints - width / 2)
        log_rate = np.log(counts[used] / years[used])
        return -float(regress(log_rate, other.age(midpoints[used])).coefficients[1])

    of_z = quantity("z", -line.coefficients[1], se, line.freedom)
    results = with_survival(with_growth_error(of_z, z_under, curve, growth_covariance))
    results |= {"age_range": (ages[used][0], ages[used][-1]), "r_squared": line.r_squared}
    if line.r_squared < 0.8:
        sample.warnings.append(
            phrase("The points do not lie on a line (R² below 0.8), so Z is doubtful.")
        )
    shown = midpoints + width / 2 < linf
    fitted = Fitted(
        "age", "count per year", ages[shown], per_year[shown], ages[used], np.exp(line.predicted)
    )
    estimate = sample.estimate("length_converted_catch_curve", results, fitted)
    return with_fishing(estimate, natural_mortality)


@estimator
def beverton_holt_z(
    length: ArrayLike,
    count: ArrayLike | None = None,
    *,
    linf: float,
    k: float,
    t0: float = 0.0,
    from_length: float | None = None,
    bin_width: float | None = None,
    class_width: ArrayLike | None = None,
    natural_mortality: float | None = None,
    growth_covariance: ArrayLike | None = None,
) -> Estimate:
    """Z = K (L∞ − mean) / (mean − L'), where L' is the lower edge of the first class."""
    curve = GrowthCurve(linf, k, t0)
    sample = Sample(length=length, count=count, class_width=class_width)
    classes = length_classes(sample, bin_width)
    midpoints, counts, width = classes
    first = _first_class(sample, curve, midpoints, counts, width, from_length)
    sample.leave_out(sample["class"] < midpoints[first], _BELOW_START)
    edge, n = classes.edges[first], sample["count"].sum()
    mean = float(sample["count"] @ sample["length"] / n)
    _warn_if_raised(sample, n)
    mean_se = np.sqrt(sample["count"] @ (sample["length"] - mean) ** 2 / (n * (n - 1)))

    def z_under(other: GrowthCurve) -> float:
        return float(other.k * (other.linf - mean) / (mean - edge))

    z = z_under(curve)
    results: dict[str, Any] = {"first_length": edge, "mean_length": mean}
    z_se = k * (linf - edge) / (mean - edge) ** 2 * mean_se
    of_z = quantity("z", z, z_se, n - 1, positive=True)
    results |= with_survival(with_growth_error(of_z, z_under, curve, growth_covariance))
    a = float(curve.age(edge))
    results["age_range"] = (a, a + 3 / z)  # by then 95% have died
    edges = curve.age(classes.edges[first:])
    expected = -n * np.diff(np.exp(-z * (edges - a)))
    fitted = Fitted("length", "count", midpoints, counts, midpoints[first:], expected)
    return with_fishing(sample.estimate("beverton_holt_z", results, fitted), natural_mortality)
