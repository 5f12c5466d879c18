"""The maturity ogive."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.arrays import FloatArray
from fishdsl.column_words import column_word
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, estimator
from fishdsl.estimators.inference import Z95, carried_covariance, known_covariance, quantity
from fishdsl.estimators.sample import Sample, bin_starts, round_width
from fishdsl.phrases import phrase, sentences

_PERCENT = phrase('For percentages, write `units: {{mature: "%"}}` beside `file`.')


@estimator
def maturity_ogive(
    size: ArrayLike,
    mature: ArrayLike,
    count: ArrayLike | None = None,
    *,
    by: Literal["age", "length"],
) -> Estimate:
    """Logistic regression on `size`, which holds ages or lengths: `age50` and `age95`, or the same
    for length, with their `covariance`.

    `mature` is 0 or 1. With `count` it may also be the share that is mature or, if any value is
    above 1, the number.
    """
    sample = Sample(**{by: size}, mature=mature, count=count)
    sample.need(by, "mature")
    if by == "length":
        sample.need_measured(by)
    if not sample.has_counts:
        mend = (
            "Write 0 or 1 for each fish, list the stages that are mature under `mature` beside "
            "`file`, or add a `count` column of the fish examined."
        )
        sample.refuse(~np.isin(sample["mature"], (0, 1)), "mature", "is not 0 or 1", mend)
    if sample["mature"].max() > 1:
        sample.refuse(
            sample["mature"] > sample["count"], "mature", "is above the row's count", _PERCENT
        )
        _warn_if_percent(sample, by)
        sample.notes.append(phrase("`mature` is read as the number of mature fish out of `count`."))
        ripe = sample["mature"]
    else:
        ripe = sample["mature"] * sample["count"]
    x, group = np.unique(sample[by], return_inverse=True)
    n, ripe = (np.bincount(group, part).astype(float) for part in (sample["count"], ripe))
    if not 0 < ripe.sum() < n.sum():
        raise EstimationError("The fish are all mature or all immature, so there is no curve.")
    youngest_mature, oldest_immature = x[ripe > 0].min(), x[ripe < n].max()
    if youngest_mature >= oldest_immature:
        raise EstimationError(
            f"Mature and immature fish do not overlap in {by}, so the slope is infinite.",
            f"Write the curve as {{model: knife_edge, {by}: {youngest_mature:g}}}.",
        )
    coefficients, covariance = _logistic_regression((x - x.mean()) / x.std(), ripe, n)

    def landmarks(b: FloatArray) -> FloatArray:
        values: FloatArray = x.mean() + x.std() * (np.log([1.0, 19.0]) - b[0]) / b[1]
        return values

    half, most = landmarks(coefficients)
    of_landmarks = carried_covariance(landmarks, coefficients, covariance)
    errors = np.sqrt(np.abs(np.diag(of_landmarks)))
    results: dict[str, Any] = {"by": by} | quantity(f"{by}50", half, errors[0])
    results |= quantity(f"{by}95", most, errors[1]) | known_covariance(of_landmarks)
    is_sampled = x[0] <= half <= x[-1]
    _check_that_it_rises(sample, by, half, is_sampled, coefficients[1] / np.sqrt(covariance[1, 1]))
    if not is_sampled:
        sample.warnings.append(
            phrase("age50 lies outside the sampled ages, so it is a guess.")
            if by == "age"
            else phrase("length50 lies outside the sampled lengths, so it is a guess.")
        )
    if min(ripe.sum(), (n - ripe).sum()) < 10:
        sample.warnings.append(
            phrase("Under 10 fish are mature or immature, so the errors are rough.")
        )
    grid = np.linspace(x[0], x[-1], 80)
    curve = 1 / (1 + 19 ** ((half - grid) / (most - half)))
    fitted = Fitted(by, "share mature", *_shares(x, ripe, n), grid, curve)
    return sample.estimate("maturity_ogive", results, fitted)


def _warn_if_percent(sample: Sample, by: str) -> None:
    """The largest fish are nearly all mature: as percentages these would be, as numbers not."""
    _, mature, count = sample.in_order(by, "mature", "count")
    if 90 <= mature[-1] < 0.9 * count[-1] and mature.max() <= 100:
        message = phrase("`mature` is read as numbers of fish, but could be percentages.")
        sample.warnings.append(sentences(message, _PERCENT))


def _check_that_it_rises(
    sample: Sample, by: str, half: float, is_sampled: bool, slope_in_errors: float
) -> None:
    mend = "Check how it is coded, and that the sample has both young and old fish."
    if slope_in_errors < Z95:
        if not is_sampled:
            message = (
                f"Maturity does not clearly rise with {by}: its slope cannot be told from zero, "
                f"so there is no {by}50."
            )
            raise EstimationError(message, mend)
        sample.warnings.append(
            phrase(
                "Maturity does not clearly rise with {size}: its slope cannot be told from zero, "
                "so the curve is doubtful.",
                size=column_word(by),
            )
        )
    if by == "length" and half <= 0:
        raise EstimationError("The fit is impossible: it puts length50 below zero.", mend)


def _logistic_regression(
    x: FloatArray, ripe: FloatArray, n: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Newton's method from a flat curve, halving any step that lowers the likelihood."""
    design = np.column_stack([np.ones(x.size), x])

    def likelihood(b: FloatArray) -> float:
        return float(ripe @ (design @ b) - n @ np.logaddexp(0, design @ b))

    b = np.zeros(2)
    for _ in range(200):
        p = 1 / (1 + np.exp(-design @ b))
        covariance = np.linalg.inv(design.T @ (design * (n * p * (1 - p))[:, None]))
        step = covariance @ (design.T @ (ripe - n * p))
        if np.abs(step).max() < 1e-9:
            break
        while likelihood(b + step) < likelihood(b) and np.abs(step).max() > 1e-6:
            step /= 2
        b = b + step
        if abs(b[1]) > 1e6:
            break
    if b[1] <= 0:
        raise EstimationError("Maturity does not rise in these data.", "Check how it is coded.")
    return b, covariance


def _shares(x: FloatArray, ripe: FloatArray, n: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The share mature at each value, in classes where the values are many."""
    group = np.arange(x.size)
    if x.size > 30:
        group = np.unique(bin_starts(x, round_width(x, 25)), return_inverse=True)[1]
    fish = np.bincount(group, n)
    seen = fish > 0
    return (np.bincount(group, n * x) / fish)[seen], (np.bincount(group, ripe) / fish)[seen]
