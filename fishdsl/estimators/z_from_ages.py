"""Total mortality from numbers at age."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishdsl import limits
from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.estimators.age_checks import Gaps, in_completed_years, warn_of_unmarked_plus_group
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, estimator
from fishdsl.estimators.inference import quantity, regress, t_test_p
from fishdsl.estimators.sample import Sample, Selection, members
from fishdsl.estimators.total_mortality import with_fishing, with_survival
from fishdsl.phrases import phrase


def _by_age(sample: Sample, plus_age: float | None) -> tuple[FloatArray, FloatArray]:
    sample.need("age")
    sample.refuse(sample["age"] > limits.OLDEST_AGE, "age", f"is above {limits.OLDEST_AGE}")
    in_completed_years(sample)
    if plus_age is not None:
        sample["age"] = np.minimum(sample["age"], plus_age)
    return sample.totals("age")


def _from_peak(
    sample: Sample, ages: Selection, plus_age: float | None, *, after: int = 0
) -> tuple[FloatArray, FloatArray]:
    """Keep the ages asked for, or else those from the peak on. Returns all ages and counts."""
    every_age, counts = _by_age(sample, plus_age)
    if ages is None:
        peak = every_age[np.argmax(np.where(every_age == plus_age, 0, counts))]
        sample.leave_out(sample["age"] < peak + after, phrase("younger than the first age used"))
        sample.notes.append(
            phrase("The ages start one after the peak, {age:g}.", age=peak)
            if after
            else phrase("The ages start at the peak, {age:g}.", age=peak)
        )
    sample.select("age", ages, "ages")
    if plus_age is None and every_age[-1] in sample["age"]:
        _check_oldest_age(sample, every_age, counts)
    return every_age, counts


def _check_oldest_age(sample: Sample, every_age: FloatArray, counts: FloatArray) -> None:
    used = np.isin(every_age, sample["age"])
    if used.sum() <= 2 and counts.size > 1:  # the oldest age may have been taken for the peak
        used = every_age >= every_age[np.argmax(counts[:-1])]
    warn_of_unmarked_plus_group(sample, every_age[used], counts[used])


def _drop_plus_group(sample: Sample, plus_age: float | None) -> None:
    if plus_age is not None:
        reason = phrase("a plus group holds many ages")
        sample.leave_out(sample["age"] == plus_age, reason, warn=True)


@estimator
def catch_curve(
    age: ArrayLike,
    count: ArrayLike | None = None,
    *,
    ages: Selection = None,
    weighted: bool = False,
    plus_age: float | None = None,
    natural_mortality: float | None = None,
) -> Estimate:
    """Z is minus the slope of ln count on age. `weighted` weights by the fitted ln count."""
    sample = Sample(age=age, count=count)
    gaps = Gaps(sample)
    every_age, every_count = _from_peak(sample, ages, plus_age)
    _drop_plus_group(sample, plus_age)
    empty = np.isin(sample["age"], every_age[every_count == 0])
    sample.leave_out(empty, phrase("count is zero, which has no logarithm"), warn=True)
    sample.need_distinct("age", 2, "ages")
    used, counts = sample.totals("age")
    gaps.warn_if_uneven(sample, used)
    line = regress(np.log(counts), used)
    if weighted:
        if (line.predicted > 0).sum() < 2:
            raise EstimationError("Weighting needs counts of fish above 1.", key="weighted")
        if (line.predicted <= 0).any():
            sample.warnings.append(phrase("Ages with a fitted count below 1 get no weight."))
        weights = np.maximum(line.predicted, 0)
        line = regress(np.log(counts), used, weights=weights, observations=(weights > 0).sum())
    results = with_survival(quantity("z", -line.coefficients[1], line.se(1), line.freedom))
    results |= {"ages": used, "r_squared": line.r_squared}
    if used.size >= 5 and line.sigma > 1e-6:
        bent = regress(np.log(counts), used, (used - used.mean()) ** 2)
        if t_test_p(bent.coefficients[2] / bent.se(2), bent.freedom) < 0.01:
            sample.warnings.append(
                phrase(
                    "The catch curve is bent (p < 0.01): mortality, selectivity or recruitment is "
                    "not the same over these ages."
                )
            )
    fitted = Fitted("age", "count", every_age, every_count, used, np.exp(line.predicted))
    return with_fishing(sample.estimate("catch_curve", results, fitted), natural_mortality)


def _whole_steps(sample: Sample, ages: Selection) -> tuple[FloatArray, FloatArray]:
    """Years since the first age, and the count at each; an age with no row has none."""
    sample.need_distinct("age", 2, "ages")
    first = sample["age"].min()
    since = sample["age"] - first
    sample.refuse(
        np.abs(since - since.round()) > 1e-6, "age", f"is not whole years after {first:g}"
    )
    counts = np.bincount(since.round().astype(int), sample["count"]).astype(float)
    every_age = first + np.arange(counts.size, dtype=float)
    if not members(every_age, ages).all():
        message = "This method needs an unbroken run of ages."
        raise EstimationError(message, "Write them as {first: ..., last: ...}.", key="ages")
    return every_age, counts


@estimator
def chapman_robson(
    age: ArrayLike,
    count: ArrayLike | None = None,
    *,
    ages: Selection = None,
    plus_age: float | None = None,
    natural_mortality: float | None = None,
) -> Estimate:
    """S = T / (n + T − 1), and Z with its bias corrected and its variance inflated.

    As Smith et al. (2012). Fish in a plus group are known only to have reached its age, so they
    add to T and not to n.
    """
    sample = Sample(age=age, count=count)
    gaps = Gaps(sample)
    every_age, every_count = _from_peak(sample, ages, plus_age, after=1)
    used, counts = _whole_steps(sample, ages)
    gaps.warn_if_uneven(sample, used)
    if np.abs(counts - counts.round()).max() > 1e-6:
        sample.warnings.append(
            phrase(
                "The counts are not whole. This method needs numbers of aged fish, not CPUE or "
                "raised catches, so its correction and interval do not hold."
            )
        )
    since, pooled = used - used[0], used[-1] == plus_age
    n, total = counts.sum(), since @ counts
    if pooled:
        n -= counts[-1]
    if n <= 1:
        raise EstimationError("Chapman-Robson needs counts of fish, not shares or CPUE.")
    survival = total / (n + total - 1)
    z = -np.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    expected = (counts[0] or counts.sum() * (1 - survival)) * survival**since
    if pooled:
        expected[-1] /= 1 - survival
    inflation = ((counts - expected) ** 2 / expected).sum() / (used.size - 1)
    z_se = (1 - np.exp(-z)) * np.sqrt(inflation / (n * np.exp(-z)))
    results = with_survival(quantity("z", z, z_se, used.size - 1))
    results |= {"survival": survival, "ages": used, "variance_inflation": inflation}
    if not pooled and survival**used.size > 0.05:
        sample.warnings.append(
            phrase(
                "At this survival {share:.0%} of the fish would be older than {age:g}. The method "
                "takes none to be missing, so Z is too high.",
                share=survival**used.size,
                age=used[-1],
            )
        )
    curve = counts.sum() * (1 - survival) * survival**since
    fitted = Fitted("age", "count", every_age, every_count, used, curve)
    return with_fishing(sample.estimate("chapman_robson", results, fitted), natural_mortality)


@estimator
def cohort(
    age: ArrayLike,
    count: ArrayLike | None = None,
    year: ArrayLike | None = None,
    *,
    year_class: int | None = None,
    ages: Selection = None,
    plus_age: float | None = None,
    natural_mortality: float | None = None,
) -> Estimate:
    """S = (C_1 + … + C_t) / (C_0 + … + C_t−1) along one year class, or all of them pooled."""
    sample = Sample(age=age, count=count, year=year)
    if year is None and year_class is not None:
        raise EstimationError("`year_class` needs a `year` column.", key="year_class")
    if year is None:
        sample.need("age")
        sample["born"] = np.zeros_like(sample["age"])
    else:
        sample.need("age", "year")
        sample["born"] = np.ceil(sample["year"] - sample["age"])
    if year_class is not None:
        sample.leave_out(sample["born"] != year_class, phrase("of another year class"))
        sample.need_distinct("age", 2, "year_class")
    every_age, every_count = _from_peak(sample, ages, plus_age)
    _drop_plus_group(sample, plus_age)
    used, counts = _whole_steps(sample, ages)
    classes, row = np.unique(sample["born"], return_inverse=True)
    cells = (row, (sample["age"] - used[0]).round().astype(int))
    table = np.zeros((classes.size, used.size))
    np.add.at(table, cells, sample["count"])
    known = np.full(table.shape, not sample.has_counts and classes.size == 1)
    known[cells] = True  # in a table of counts, an absent row is unknown and not zero
    pairs = known[:, :-1] & known[:, 1:]
    before, after = (table[:, :-1] * pairs).sum(1), (table[:, 1:] * pairs).sum(1)
    if not (before.sum() and after.sum()):
        raise EstimationError("No year class has a catch at two ages in a row.", key="ages")
    survival = after.sum() / before.sum()
    results: dict[str, Any] = {"ages": used}
    if (followed := before > 0).sum() > 1:
        size = int(followed.sum())
        scatter = ((after - survival * before) ** 2).sum() * size / (size - 1)
        se, freedom = np.sqrt(scatter) / before.sum(), size - 1
        results["year_classes"] = classes[followed]
        results["year_class_survival"] = after[followed] / before[followed]
        sample.notes.append(
            phrase("{count} year classes are pooled; `year_class` picks one.", count=size)
        )
    else:
        one = int(np.argmax(before))
        se, freedom = _error_along_one_class(table[one], known[one], pairs[one], survival)
    results = with_survival(quantity("z", -np.log(survival), se / survival, freedom)) | results
    curve = survival ** (used - used[0])
    fitted = Fitted(
        "age", "count", every_age, every_count, used, curve * counts.sum() / curve.sum()
    )
    return with_fishing(sample.estimate("cohort", results, fitted), natural_mortality)


def _error_along_one_class(
    counts: FloatArray, known: BoolArray, pairs: BoolArray, survival: float
) -> tuple[float, int]:
    """The delta method, with counts that scatter about the decline in proportion to their mean."""
    expected = known * survival ** np.arange(counts.size)
    expected *= counts.sum() / expected.sum()
    freedom = int(known.sum()) - 2
    dispersion = ((counts - expected)[known] ** 2 / expected[known]).sum() / max(freedom, 1)
    slopes = (np.r_[0, pairs] - survival * np.r_[pairs, 0]) / (counts[:-1] @ pairs)
    return float(np.sqrt(dispersion * slopes**2 @ expected)), freedom
