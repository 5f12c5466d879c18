"""Shares of a whole."""

from collections.abc import Sequence

from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context

_ROUNDING = 0.0015  # lets three thirds be written as 33.3%


def check_shares(context: Context, path: KeyPath, shares: Sequence[float], when: str = "") -> None:
    if abs((whole := sum(shares)) - 1) > _ROUNDING:
        mend = f"{'Add' if whole < 1 else 'Take away'} {100 * abs(1 - whole):.4g}%."
        raise context.error(path, f"adds up to {100 * whole:.4g}%{when}, not 100%.", mend)
