"""Age composition from aged fish, and how many to age (Yamanaka, sections 3 and 4)."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishdsl import limits
from fishdsl.arrays import FloatArray
from fishdsl.estimators.age_checks import Gaps, in_completed_years
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, estimator
from fishdsl.estimators.inference import Z95
from fishdsl.estimators.key_bins import key_bins
from fishdsl.estimators.sample import Sample
from fishdsl.phrases import phrase
from fishdsl.text import listed

_IMPRECISE_CV = 0.3
_MAIN_AGE_SHARE = 0.05
_NEARLY_ALL = 0.95  # what rounded shares may sum to


def composition(
    sample: Sample, ages: FloatArray, shares: FloatArray, errors: FloatArray, n: float
) -> dict[str, Any]:
    """Shares with Wilson intervals at their effective sample size. Poor ones draw a warning."""
    inner = (shares > 0) & (shares < 1) & (errors > 0)
    is_none_or_all = shares % 1 == 0
    size = np.where(inner, shares * (1 - shares) / errors**2, np.where(is_none_or_all, n, np.inf))
    pull = Z95**2 / size
    middle = (shares + pull / 2) / (1 + pull)
    reach = np.sqrt(pull * shares * (1 - shares) + pull**2 / 4) / (1 + pull)
    low = middle - reach
    high = np.maximum(middle + reach, np.where(inner, 0, shares + Z95 * errors))
    poor = (shares >= _MAIN_AGE_SHARE) & (errors > _IMPRECISE_CV * shares)
    if poor.any():
        sample.warnings.append(
            phrase(
                "The share of age {ages} is uncertain by over 30% of itself, which is too "
                "imprecise to rely on. Age more fish directly.",
                ages=listed((f"{age:g}" for age in ages[poor]), most=8),
            )
        )
    return {
        "ages": ages,
        "proportions": shares,
        "proportions_se": errors,
        "proportions_interval": np.clip(np.column_stack([low, high]), 0, 1),
        "n": n,
    }


@estimator
def direct_ages(
    age: ArrayLike,
    count: ArrayLike | None = None,
    *,
    population_size: float | None = None,
    design_effect: float = 1.0,
) -> Estimate:
    """Shares p with CV² = (N − n) / (n (N − 1)) × (1 − p) / p, times the design effect."""
    sample = Sample(age=age, count=count)
    gaps = Gaps(sample)
    sample.need("age")
    in_completed_years(sample)
    ages, counts = sample.totals("age")
    gaps.warn_if_uneven(sample, ages)
    n = float(counts.sum())
    if population_size is not None and population_size < max(n, 2):
        message = f"`population_size` is below the {n:g} fish of the sample."
        raise EstimationError(message, key="population_size")
    finite = (population_size - n) / (population_size - 1) if population_size else 1.0
    shares = counts / n
    errors = np.sqrt(design_effect * finite * shares * (1 - shares) / n)
    results = composition(sample, ages, shares, errors, n)
    if shares.all():
        results["proportions_cv"] = errors / shares
    return sample.estimate(
        "direct_ages", results, Fitted("age", "share", ages, shares, ages, shares)
    )


@estimator
def age_length_key(
    length: ArrayLike,
    age: ArrayLike | None = None,
    count: ArrayLike | None = None,
    *,
    bin_width: float | None = None,
    key_length: ArrayLike | None = None,
    key_age: ArrayLike | None = None,
    key_count: ArrayLike | None = None,
    key_share: ArrayLike | None = None,
    class_width: ArrayLike | None = None,
    key_class_width: ArrayLike | None = None,
) -> Estimate:
    """A_t = Σ F(x) f_x(t), with the two-stage error of Quinn and Deriso (1999).

    Give `age` with NaN for fish that were only measured, or a separate key whose rows are aged
    fish, counts of them, or each age's share of its length. The widths are those of classes whose
    midpoints the lengths are.
    """
    sample = Sample(length=length, age=age, count=count, class_width=class_width)
    sample.need("length")
    sample.need_measured("length")
    if key_length is not None:
        key = Sample(
            length=key_length,
            age=key_age,
            count=key_share if key_count is None else key_count,
            class_width=key_class_width,
        )
    else:
        key = Sample(length=sample["length"], age=sample["age"], count=sample["count"])
    key.need("length", "age")
    in_completed_years(key)
    sample.warnings += key.warnings
    in_shares = key_share is not None and key_count is None
    if key_length is not None and key.left_out:
        lost = sum(group.rows.size for group in key.left_out)
        sample.notes.append(
            phrase("{count:,} rows of the key lack a value and are not used.", count=lost)
        )
    starts, key_starts, width = key_bins(sample, key, bin_width, separate=key_length is not None)
    bins = np.union1d(starts, key_starts)
    ages, column = np.unique(key["age"], return_inverse=True)
    if bins.size > limits.LENGTH_CLASSES or ages.size > limits.OLDEST_AGE + 1:
        message = (
            f"The key passes the limit of {limits.LENGTH_CLASSES:,} bins or "
            f"{limits.OLDEST_AGE + 1} ages."
        )
        raise EstimationError(message, "Widen `bin_width`, and give ages in whole years.")
    row = np.searchsorted(bins, starts)
    measured = np.bincount(row, sample["count"], bins.size).astype(float)
    table = np.zeros((bins.size, ages.size))
    np.add.at(table, (np.searchsorted(bins, key_starts), column), key["count"])

    # In a key of only some ages, a row of zeros says that its fish are of the others.
    is_partial = in_shares and (ages.size == 1 or not _is_whole_key(table))
    covered = np.isin(bins, key_starts) if is_partial else table.sum(1) > 0
    unassigned = float(measured[~covered].sum())
    if unassigned == measured.sum():
        raise EstimationError("No measured fish is in a bin of the key.", "Are both in one unit?")
    if unassigned:
        empty = (f"{start:g}" for start in bins[~covered & (measured > 0)])
        sample.warnings.append(
            phrase(
                "{count:,.0f} fish ({share:.1%}) are in bins with no aged fish (from {lengths}). "
                "The shares are of the rest, so ages of those lengths are understated. Widen "
                "`bin_width`, or age some of them.",
                count=unassigned,
                share=unassigned / measured.sum(),
                lengths=listed(empty, most=6),
            )
        )
        sample.leave_out(~covered[row], phrase("no aged fish in its length bin"))
    table, measured = table[covered], measured[covered]
    n = float(measured.sum())
    aged = measured if in_shares else table.sum(1)
    within = table if in_shares else table / aged[:, None]
    weights = measured / n
    if in_shares:
        _check_shares(sample, within, weights)
    shares = weights @ within
    second_stage = np.where(aged > 1, weights**2 / np.maximum(aged - 1, 1), 0)
    variance = second_stage @ (within * (1 - within)) + weights @ (within - shares) ** 2 / n
    results = composition(sample, ages, shares, np.sqrt(variance), n)
    results |= {"bin_width": width, "unassigned": unassigned, "bins": bins[covered], "key": within}
    fitted = Fitted("age", "share", ages, aged @ within / aged.sum(), ages, shares)
    return sample.estimate("age_length_key", results, fitted)


def _is_whole_key(shares: FloatArray) -> bool:
    """Whether every bin that has any share has them all, as a key of only some ages has not."""
    sums = shares.sum(1)
    return bool((sums[sums > 0] >= _NEARLY_ALL).all())


def _check_shares(sample: Sample, within: FloatArray, weights: FloatArray) -> None:
    if within.sum(1).max() > 1.02:
        message = "The key's shares of one length bin sum to more than 1."
        raise EstimationError(message, "Write shares, such as 0.8, one bin to a row.", key="key")
    sample.notes.append(
        phrase("The key gives shares, so the errors take every fish to have been aged.")
    )
    if within.shape[1] > 1 and not _is_whole_key(within):
        sample.warnings.append(
            phrase(
                "The key's shares sum to less than 1 in some bins, so it loses {share:.1%} of the "
                "fish. Add the ages that it lacks.",
                share=1 - weights @ within.sum(1),
            )
        )
    elif within.sum(1).min() < 0.98:
        sample.notes.append(
            phrase("The key holds only some ages, so the shares sum to less than 1.")
        )


@estimator
def sample_size(proportion: ArrayLike, cv: ArrayLike, *, design_effect: float = 1.0) -> Estimate:
    """n = (1 − p) / (p cv²), rounded up. With lists, `n` has a row for each p, a column each cv."""
    shares, cvs = np.asarray(proportion, dtype=float), np.asarray(cv, dtype=float)
    if not (shares.size and cvs.size and 0 < shares.min() <= shares.max() < 1 and cvs.min() > 0):
        raise EstimationError("Each proportion must lie between 0 and 1, and each cv above 0.")
    if shares.size * cvs.size > 10_000:
        raise EstimationError("The table passes the limit of 10,000 sample sizes.")
    table = [
        # Rounding first keeps 400.00000000000006 from becoming 401.
        {"proportion": p, "cv": c, "n": math.ceil(round(design_effect * (1 - p) / (p * c**2), 7))}
        for p in shares.ravel().tolist()
        for c in cvs.ravel().tolist()
    ]
    n = np.array([row["n"] for row in table], dtype=object).reshape(shares.shape + cvs.shape)
    return Estimate("sample_size", {"n": n.tolist(), "table": table})
