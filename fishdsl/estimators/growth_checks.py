"""Shin's checks of a growth fit: is each age normal, and does its mean lie on the curve?"""

from collections.abc import Callable
from typing import Any

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.estimators.inference import chi_square_p, t_test_p
from fishdsl.estimators.sample import Sample, step_of
from fishdsl.phrases import phrase
from fishdsl.text import listed

_SIGNIFICANT = 0.01  # the level that Shin uses
_MOST_AGES = 320
_LEAST_EXPECTED = 1.5  # fish in a class of the χ² test


def check_ages(sample: Sample, curve: Callable[[FloatArray], FloatArray]) -> dict[str, Any]:
    """`by_age` and `variance_age_correlation`. Failed tests are added to the warnings."""
    labels = sample["age"]
    if np.unique(labels).size > _MOST_AGES:  # ages in days or fractions are checked by whole year
        labels = np.floor(labels)
    order = np.argsort(labels, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)[:_MOST_AGES]
    rows = [
        _one_age(
            float(labels[group[0]]),
            sample["length"][group],
            sample["count"][group],
            curve(sample["age"][group]),
        )
        for group in groups
    ]
    if ages := _ages_that_fail(rows, "normality_p"):
        sample.warnings.append(
            phrase("Lengths are not normally spread at age {ages} (p < 0.01).", ages=ages)
        )
    if ages := _ages_that_fail(rows, "curve_p"):
        sample.warnings.append(
            phrase("The mean length departs from the curve at age {ages} (p < 0.01).", ages=ages)
        )
    spread = np.array([(row["age"], row["variance"]) for row in rows if row["variance"]])
    results: dict[str, Any] = {"by_age": rows}
    if len(spread) >= 3 and np.ptp(spread[:, 1]) > 0:
        r, freedom = float(np.corrcoef(spread.T)[0, 1]), len(spread) - 2
        p = t_test_p(r * np.sqrt(freedom / max(1 - r**2, 1e-300)), freedom)
        results |= {"variance_age_correlation": r, "variance_age_p": p}
    return results


def _ages_that_fail(rows: list[dict[str, Any]], test: str) -> str:
    failed = (row for row in rows if row[test] is not None and row[test] < _SIGNIFICANT)
    return listed((f"{row['age']:g}" for row in failed), most=8)


def _one_age(
    age: float, length: FloatArray, count: FloatArray, curve: FloatArray
) -> dict[str, Any]:
    n = float(count.sum())
    mean, expected = float(count @ length) / n, float(count @ curve) / n
    row: dict[str, Any] = {"age": age, "n": n, "mean": mean, "curve": expected}
    row |= dict.fromkeys(("variance", "curve_t", "curve_p"))
    row |= dict.fromkeys(("chi_square", "chi_square_freedom", "normality_p"))
    if n >= 2 and np.ptp(length) > 0:
        variance = float(count @ (length - mean) ** 2) / n  # over n, as in Shin's tables
        t = abs(mean - expected) / np.sqrt(variance / n)
        p = t_test_p(t * np.sqrt((n - 1) / n), n - 1)
        row |= {"variance": variance, "curve_t": t, "curve_p": p}
        row |= _normality(length, count, mean, float(np.sqrt(variance)))
    if row["normality_p"] is None:
        row["reason"] = phrase("Too few fish or lengths for the test.")
    return row


def _normality(length: FloatArray, count: FloatArray, mean: float, sd: float) -> dict[str, float]:
    from scipy.special import ndtr

    n, step = float(count.sum()), max(step_of(length), 1e-9)
    # Classes are whole multiples of the precision of measuring, or their counts would alternate.
    width = step * np.ceil((np.ptp(length) + step) / step / max(12, 2 * n**0.4) - 1e-9)
    lowest = length.min() - step / 2
    observed = np.bincount(((length - lowest) / width).astype(int), count)
    edges = lowest + width * np.arange(1, observed.size)
    below = n * ndtr((edges - mean) / sd)
    kept = (below >= _LEAST_EXPECTED) & (n - below >= _LEAST_EXPECTED)
    expected = np.diff([0, *below[kept], n])
    observed = np.diff([0, *np.cumsum(observed)[:-1][kept], n])
    freedom = expected.size - 3
    if freedom < 1 or n < 20:
        return {}
    statistic = float(((observed - expected) ** 2 / expected).sum())
    return {
        "chi_square": statistic,
        "chi_square_freedom": freedom,
        "normality_p": chi_square_p(statistic, freedom),
    }
