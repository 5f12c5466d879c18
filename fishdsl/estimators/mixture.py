"""Age composition as a mixture of known length distributions (Yamanaka, section 2)."""

import numpy as np
from numpy.typing import ArrayLike

from fishdsl import limits
from fishdsl.arrays import FloatArray
from fishdsl.estimators.age_composition import composition
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, estimator
from fishdsl.estimators.inference import carried_errors, chi_square_p
from fishdsl.estimators.length_classes import length_classes
from fishdsl.estimators.sample import Sample
from fishdsl.phrases import joined, phrase
from fishdsl.text import listed

_LEAST_SEPARATION = 2  # below two SDs apart, two normal curves merge into one hump


@estimator
def length_mixture(
    length: ArrayLike,
    count: ArrayLike | None = None,
    *,
    ages: ArrayLike,
    mean: ArrayLike,
    sd: ArrayLike,
    n: ArrayLike | None = None,
    bin_width: float | None = None,
    class_width: ArrayLike | None = None,
) -> Estimate:
    """Least squares on class probabilities, for shares that are not negative and sum to 1.

    `proportions_se` joins two errors: `sampling_se` from the lengths measured, and, given the `n`
    behind each age's mean and SD, `parameter_se`.
    """
    from scipy.optimize import nnls
    from scipy.special import ndtr

    sample = Sample(length=length, count=count, class_width=class_width)
    classes = length_classes(sample, bin_width)
    midpoints, counts = classes.midpoints, classes.counts
    every_age, means, sds, sizes = _known_ages(ages, mean, sd, n)
    total = float(counts.sum())
    observed = counts / total
    edges = classes.edges[:, None]

    def probabilities(means: FloatArray, sds: FloatArray) -> FloatArray:
        return np.diff(ndtr((edges - means) / sds), axis=0)

    chances = probabilities(means, sds)
    if chances.sum(0).max() < 0.1 or midpoints.size <= means.size:
        message = "The length classes are too few, or lie outside the lengths of these ages."
        raise EstimationError(message, "Are both in one unit?", key="length_at_age")
    # A heavily weighted row holds the sum at 1.
    shares = nnls(np.vstack([chances, np.full(means.size, 1e4)]), np.append(observed, 1e4))[0]
    shares /= shares.sum()
    expected = chances @ shares

    # Errors follow the fit with only the sum held, so an age forced to zero still has one.
    free = np.linalg.pinv(chances[:, :-1] - chances[:, -1:])
    response = np.vstack([free, -free.sum(0)])
    sampling = np.sqrt(np.abs(response**2 @ observed - (response @ observed) ** 2) / total)
    errors = {"sampling_se": sampling}
    if sizes is None:
        sample.notes.append(
            phrase("Without `n` at each age, the means and SDs are taken as exact.")
        )
    else:
        errors["parameter_se"] = carried_errors(
            lambda known: response @ probabilities(*np.split(known, 2)) @ shares,
            np.concatenate([means, sds]),
            np.diag(np.concatenate([sds**2 / sizes, sds**2 / (2 * (sizes - 1))])),
        )
    in_all = np.sqrt(sum(error**2 for error in errors.values()))
    results = composition(sample, every_age, shares, in_all, total) | errors

    close = np.diff(means) < _LEAST_SEPARATION * (sds[1:] + sds[:-1]) / 2
    if close.any():
        pairs = (
            listed([f"{every_age[i]:g}", f"{every_age[i + 1]:g}"])
            for i in np.flatnonzero(close)[:6]
        )
        overlapping = joined("{first}; {second}", pairs)
        sample.warnings.append(
            phrase(
                "Ages {pairs} overlap too much in length to be told apart (their means are under "
                "two SDs apart).",
                pairs=overlapping,
            )
        )
    if (forced := (shares == 0) & (response @ (observed - expected) < -1e-6)).any():
        sample.warnings.append(
            phrase(
                "Age {ages} would be negative and is held at zero: the means and SDs do not match "
                "this sample.",
                ages=listed(f"{age:g}" for age in every_age[forced]),
            )
        )
    full = expected * total >= 5
    misfit = total * ((observed - expected)[full] ** 2 / expected[full]).sum()
    if full.sum() > means.size and chi_square_p(misfit, full.sum() - means.size) < 0.001:
        sample.warnings.append(phrase("The mixture does not fit the lengths (χ² test, p < 0.001)."))
    fitted = Fitted("length", "count", midpoints, counts, midpoints, expected * total)
    return sample.estimate("length_mixture", results, fitted)


def _known_ages(
    ages: ArrayLike, mean: ArrayLike, sd: ArrayLike, n: ArrayLike | None
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray | None]:
    try:
        known = Sample(age=ages, mean=mean, sd=sd, count=n)
        known.need("age", "mean", "sd")
        known.need_unrepeated("age")
        known.need_distinct("age", 2)
        known.refuse(known["sd"] == 0, "sd", "must be above zero")
        known.refuse((known["count"] < 2) & known.has_counts, "count", "is too few for an SD")
    except EstimationError as error:
        raise EstimationError(error.message, error.mend, key="length_at_age") from None
    if known.left_out or known["age"].size > limits.OLDEST_AGE:
        message = f"Every age, up to the limit of {limits.OLDEST_AGE}, needs all its values."
        raise EstimationError(message, key="length_at_age")
    age, means, sds, sizes = known.in_order("age", "mean", "sd", "count")
    return age, means, sds, sizes if known.has_counts else None
