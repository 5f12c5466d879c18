"""Weight and fecundity as power curves of length, fitted on the log scale."""

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.column_words import column_word
from fishdsl.estimators.estimate import Estimate, EstimationError, Fitted, estimator
from fishdsl.estimators.inference import known_covariance, quantity, regress
from fishdsl.estimators.sample import Sample
from fishdsl.phrases import phrase

_OUTLYING = 5  # residual SDs


@estimator
def length_weight(length: ArrayLike, weight: ArrayLike, count: ArrayLike | None = None) -> Estimate:
    """`a` and `b` of the median curve, weight = a × length^b. `covariance` is of ln a and b."""
    sample = Sample(length=length, weight=weight, count=count)
    return _power_curve(sample, "length_weight", "weight", (2.5, 3.5))


@estimator
def fecundity(length: ArrayLike, eggs: ArrayLike, count: ArrayLike | None = None) -> Estimate:
    """`a` and `b` of the median curve, eggs = a × length^b. `covariance` is of ln a and b."""
    return _power_curve(Sample(length=length, eggs=eggs, count=count), "fecundity", "eggs", (1, 7))


def _power_curve(sample: Sample, method: str, y: str, usual: tuple[float, float]) -> Estimate:
    sample.need("length", y)
    sample.need_logarithm_of("length", y)
    sample.need_distinct("length", 3)
    length, count = sample["length"], sample["count"]
    line = regress(np.log(sample[y]), np.log(length), weights=count, observations=count.sum())
    a, b = np.exp(line.coefficients[0]), line.coefficients[1]
    if b <= 0 and y == "weight":
        message = f"Weight does not rise with length in these data: the exponent is {b:.2g}."
        raise EstimationError(message, "Check the columns, and look for a stray value.")
    results = quantity("a", a, a * line.se(0), line.freedom, positive=True)
    results |= quantity("b", b, line.se(1), line.freedom) | {"r_squared": line.r_squared}
    results |= known_covariance(line.covariance, line.freedom)
    if line.freedom > 0:
        results |= {"sigma": line.sigma, "mean_over_median": np.exp(line.sigma**2 / 2)}
    low, high = usual
    if not low <= b <= high:
        sample.warnings.append(
            phrase(
                "The exponent {exponent:.2f} is outside the usual {low} to {high}.",
                exponent=b,
                low=low,
                high=high,
            )
        )
    outlying = np.abs(line.residuals) > max(_OUTLYING * line.sigma, 1e-6)
    if outlying.mean() > 1e-5:
        worst = np.argmax(np.abs(line.residuals))
        sample.warnings.append(
            phrase(
                "{count:,} of the fish lie far from the curve, such as the one of length "
                "{length:g} with {quantity} {value:g}. Look for typing errors.",
                count=outlying.sum(),
                length=length[worst],
                quantity=column_word(y),
                value=sample[y][worst],
            )
        )
    grid = np.linspace(length.min(), length.max(), 60)
    return sample.estimate(
        method, results, Fitted("length", y, length, sample[y], grid, a * grid**b)
    )
