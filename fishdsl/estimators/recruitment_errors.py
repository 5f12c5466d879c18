"""How well the data determine a fitted stock-recruit curve."""

from typing import Any

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.estimators.inference import quantity, t95
from fishdsl.estimators.recruitment_curves import RHO_GRID, SHAPES, Curve, Model, Pairs
from fishdsl.phrases import phrase

# The variance of a median over that of a mean, for normal errors.
_COST_OF_MEDIAN = np.pi / 2


def with_errors(pairs: Pairs, model: Model, curve: Curve) -> dict[str, Any]:
    """`a` and `b` with their errors and intervals, and the `covariance` of their logarithms."""
    a, b, freedom = curve.a, curve.b, pairs.time.size - 2
    shape = SHAPES[model]
    slope = (shape(pairs.ssb, b * 1.000001) - shape(pairs.ssb, b * 0.999999)) / 2e-6
    covariance = _covariance(pairs, curve, np.vstack([np.ones(slope.size), slope]))
    log_a_se, log_b_se = np.sqrt(np.diag(covariance))
    results = quantity("a", a, a * log_a_se, freedom, positive=True)
    results |= quantity("b", b, b * log_b_se, freedom, positive=model != "ricker")
    if model == "hockey_stick":  # its kink makes the usual interval too narrow
        results["b_interval"] = interval = _profile_interval(pairs, curve)
        covariance = _with_log_b_error(covariance, _log_error_of(interval, b, pairs.ssb))
    if np.isfinite(covariance).all():
        results["covariance"] = covariance
    return results


def with_errors_at_fixed_b(pairs: Pairs, curve: Curve) -> dict[str, Any]:
    variance = float(_covariance(pairs, curve, np.ones((1, pairs.time.size)))[0, 0])
    results = quantity(
        "a", curve.a, curve.a * np.sqrt(variance), pairs.time.size - 1, positive=True
    )
    return results | {
        "b": curve.b,
        "b_se": None,
        "b_interval": None,
        "reason": phrase(
            "The breakpoint is given, so it has no error; that of a takes it as true."
        ),
        "covariance": np.diag([variance, 0.0]),
    }


def _covariance(pairs: Pairs, curve: Curve, slopes: FloatArray) -> FloatArray:
    """By generalised least squares; `slopes` has a row for each parameter that was fitted."""
    errors, design = pairs.whitened(curve.residuals, curve.rho), pairs.whitened(slopes, curve.rho)
    inverse = np.linalg.inv(design @ design.T)
    unexplained = errors - design.T @ inverse @ (design @ errors)
    variance = unexplained @ unexplained / (errors.size - len(slopes))
    if pairs.least_absolute:
        variance *= _COST_OF_MEDIAN
    covariance: FloatArray = variance * inverse
    return covariance


def _profile_interval(pairs: Pairs, curve: Curve) -> tuple[float, float]:
    """The breakpoints that fit nearly as well. Zero stands for any below the lowest SSB."""
    freedom = pairs.time.size - 2
    if pairs.least_absolute:
        scale = float(np.sqrt(_COST_OF_MEDIAN * (curve.residuals @ curve.residuals) / freedom))
        allowed = curve.misfit + scale * t95(freedom) ** 2 / 2
    else:
        allowed = curve.misfit * (1 + t95(freedom) ** 2 / freedom)
    grid = np.geomspace(pairs.ssb.min(), pairs.ssb.max(), 400)
    rhos = [curve.rho, *RHO_GRID] if pairs.autocorrelated else [0.0]
    misfits = np.min([pairs.misfits("hockey_stick", grid, rho) for rho in rhos], axis=0)
    near = [curve.b, *grid[misfits <= allowed].tolist()]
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
