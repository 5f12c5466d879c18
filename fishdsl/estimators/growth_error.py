"""Carry the error of a fitted growth curve into a Z that rests on it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishdsl.estimators.estimate import EstimationError
from fishdsl.estimators.growth import GrowthCurve
from fishdsl.estimators.inference import Z95, carried_errors


def with_growth_error(
    results: dict[str, Any],
    z_under: Callable[[GrowthCurve], float],
    curve: GrowthCurve,
    covariance: ArrayLike | None,
) -> dict[str, Any]:
    """Widen `z_se` and `z_interval`, taking the aged fish and the lengths as separate samples.

    The curve's part comes by the delta method. Each side of the interval joins the two parts in
    quadrature, which keeps its skew.
    """
    z, sampling_se = results["z"], results["z_se"]
    if covariance is None or sampling_se is None or not z > 0:
        return results
    matrix = np.asarray(covariance, dtype=float)
    if matrix.shape != (3, 3):
        raise EstimationError("`growth_covariance` must be 3 × 3, over linf, k and t0.")
    (growth_se,) = carried_errors(
        lambda parameters: np.array([z_under(GrowthCurve(*parameters))]), np.array(curve), matrix
    )
    sides = np.array([-1.0, 1.0])
    from_growth = z * np.expm1(sides * min(Z95 * growth_se / z, 50))
    ends = z + sides * np.hypot(np.array(results["z_interval"]) - z, from_growth)
    if results["z_interval"][0] >= 0:
        ends = np.maximum(ends, 0)
    return results | {
        "z_se": np.hypot(sampling_se, growth_se),
        "z_interval": tuple(ends),
        "z_sampling_se": sampling_se,
        "z_growth_se": growth_se,
    }
