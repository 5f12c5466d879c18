"""Evaluate the language's curves at whole ages and mean lengths."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.spec.at_age import Dome, KnifeEdge, Logistic, Power

ShapedCurve = Power | Logistic | KnifeEdge | Dome


def is_by_length(curve: ShapedCurve) -> bool:
    if isinstance(curve, Logistic):
        return curve.length50 is not None
    if isinstance(curve, KnifeEdge):
        return curve.length is not None
    return isinstance(curve, Power) or curve.by == "length"


def evaluate(curve: ShapedCurve, x: FloatArray, cv: float = 0.0) -> FloatArray:
    """The curve at each age or length, averaged over a normal spread of lengths if cv is given."""
    shape = _shape(curve)
    if not cv:
        return shape(x)
    if isinstance(curve, KnifeEdge):  # a step has an exact answer, and would defeat a grid
        deviations = ((curve.length or 0.0) - x) / np.maximum(cv * x, 1e-300) / math.sqrt(2)
        return np.array([math.erfc(deviation) / 2 for deviation in deviations])
    deviations, weights = _normal_grid()
    return shape(np.maximum(np.outer(x, 1 + cv * deviations), 0)) @ weights


@cache
def _normal_grid() -> tuple[FloatArray, FloatArray]:
    deviations = np.linspace(-7, 7, 1401)
    weights = np.exp(-(deviations**2) / 2)
    return deviations, weights / weights.sum()


def _shape(curve: ShapedCurve) -> Callable[[FloatArray], FloatArray]:
    if isinstance(curve, Power):
        return lambda length: curve.a * length**curve.b
    if isinstance(curve, Dome):
        return lambda x: np.exp(
            -(((x - curve.peak) / np.where(x < curve.peak, curve.left_sd, curve.right_sd)) ** 2) / 2
        )
    if isinstance(curve, KnifeEdge):
        edge = curve.length or curve.age or 0.0
        return lambda x: (x >= edge * (1 - 1e-12)).astype(float)
    half, most = curve.length50 or curve.age50 or 0.0, curve.length95 or curve.age95 or 0.0
    return lambda x: 1 / (1 + np.exp(math.log(19) * (half - x) / (most - half)))


def equation(curve: ShapedCurve) -> str:
    """The curve with its own numbers in it."""
    x = "length" if is_by_length(curve) else "age"
    if isinstance(curve, Power):
        return f"{curve.a:g} × length^{curve.b:g}"
    if isinstance(curve, Dome):
        return (
            f"exp(−(({x} − {curve.peak:g}) / sd)² / 2), with sd {curve.left_sd:g} below the peak "
            f"and {curve.right_sd:g} above"
        )
    if isinstance(curve, KnifeEdge):
        return f"1 from {x} {getattr(curve, x):g} on, and 0 below"
    half, most = getattr(curve, f"{x}50"), getattr(curve, f"{x}95")
    return f"1 / (1 + 19^(({half:g} − {x}) / {most - half:g}))"
