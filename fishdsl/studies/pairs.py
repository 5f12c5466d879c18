"""Parameters that are fitted together, and that mislead when one is moved alone."""

from typing import Any, NamedTuple

from fishdsl.problems import KeyPath
from fishdsl.resolve.written.forms import value_at

# By model. The first of each, except in a logistic curve, multiplies the whole curve.
_FITTED_TOGETHER = {
    "power": ("a", "b"),
    "von_bertalanffy": ("linf", "k", "t0"),
    "logistic": ("age50", "age95", "length50", "length95"),
    "beverton_holt": ("a", "b"),
    "ricker": ("a", "b"),
    "shepherd": ("a", "b", "power"),
    "hockey_stick": ("plateau", "breakpoint"),
}


class Pairing(NamedTuple):
    model: str
    partners: tuple[str, ...]
    scales_curve: bool

    @property
    def distorts_curve(self) -> bool:
        return not self.scales_curve


def pairing(form: Any, path: KeyPath) -> Pairing | None:
    """None where the key stands on its own."""
    model = value_at(form, (*path[:-1], "model"))
    keys = _FITTED_TOGETHER.get(model, ()) if isinstance(model, str) else ()
    curve = value_at(form, path[:-1])
    partners = tuple(key for key in keys if key != path[-1] and key in curve)
    if not partners or path[-1] not in keys:
        return None
    return Pairing(model, partners, scales_curve=path[-1] == keys[0] and model != "logistic")
