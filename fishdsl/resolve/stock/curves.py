"""The language's curves as the model's, and in words."""

from fishdsl.seasons import curves
from fishdsl.spec.at_age import Dome, KnifeEdge, Logistic, Power

ShapedCurve = Power | Logistic | KnifeEdge | Dome


def is_by_length(curve: ShapedCurve) -> bool:
    if isinstance(curve, Logistic):
        return curve.length50 is not None
    if isinstance(curve, KnifeEdge):
        return curve.length is not None
    return isinstance(curve, Power) or curve.by == "length"


def shape(curve: ShapedCurve) -> curves.Curve:
    if isinstance(curve, Power):
        return curves.Power(curve.a, curve.b)
    if isinstance(curve, Dome):
        return curves.Dome(curve.peak, curve.left_sd, curve.right_sd)
    x = "length" if is_by_length(curve) else "age"
    if isinstance(curve, KnifeEdge):
        return curves.Window(least=getattr(curve, x))
    return curves.Logistic(getattr(curve, f"{x}50"), getattr(curve, f"{x}95"))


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
