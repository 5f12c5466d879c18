"""Numbers with no more digits than are meant."""

import math
from collections.abc import Callable, Iterable

from fishdsl.phrases import phrase
from fishdsl.text import amount, with_unit

_WRITTEN_FIGURES = 6


def rounded(value: float) -> str:
    """To three figures."""
    return amount(float(f"{value:.3g}"))


def sized(value: float, unit: str | None) -> str:
    return with_unit(rounded(value), unit)


def _if_written(value: float) -> str | None:
    """A number that someone wrote is whole or has few figures, and is shown with them all."""
    short = float(value if value % 1 == 0 else f"{value:.{_WRITTEN_FIGURES}g}")
    is_written = 1e-3 <= value < 1e10 and math.isclose(short, value, rel_tol=1e-9)
    return f"{short:,.10g}" if is_written else None


def level(value: float, unit: str | None) -> str:
    """A limit, a target or a quota."""
    return with_unit(_if_written(value) or rounded(value), unit)


def to_set(catch: float) -> str:
    """A catch that may become a limit is not rounded past its unit."""
    return _if_written(catch) or amount(catch)


def sized_to_set(catch: float, unit: str | None) -> str:
    return with_unit(to_set(catch), unit)


def rate(f: float) -> str:
    return f"{f:.3f}"


def share(part: float) -> str:
    """Whole per cents, with a decimal for small ones."""
    if 0 < abs(part) < 0.0005:
        return "<0.1%"
    decimals = 1 if abs(part) < 0.0995 else 0
    return f"{100 * part:,.{decimals}f}".removesuffix(".0") + "%"


def chance(probability: float, needed: float | None = None) -> str:
    """Whole per cents: 0% or 100% only when it is so, and never seeming to reach what it misses."""
    if needed is not None and probability < needed - 1e-12 <= round(probability, 2):
        return f"{math.floor(1000 * probability) / 10:.1f}%"
    if 1e-9 < probability < 0.01:
        return "<1%"
    return ">99%" if 0.99 < probability < 1 - 1e-9 else f"{probability:.0%}"


def change(relative: float) -> str:
    """New ÷ old − 1, with its sign."""
    if abs(relative) < 5e-4:
        return "0%"
    if relative >= 99:
        return f"×{rounded(relative + 1)}"
    if -1 < relative < -0.99:
        return f"{max(relative, -0.999):+.1%}"
    return ("+" if relative > 0 else "-") + share(abs(relative))


def span(values: Iterable[float], shown: Callable[[float], str] = rounded) -> str:
    """One number, or the range of several."""
    ordered = sorted(values)
    low, high = shown(ordered[0]), shown(ordered[-1])
    return low if low == high else phrase("{low} to {high}", low=low, high=high)
