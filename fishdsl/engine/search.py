"""Find roots and peaks of curves over F, by scanning first and then closing in.

A scan cannot mistake a bound for an answer or skip to a later root. Each round evaluates many
points at once, which costs numpy little more than one.
"""

from collections.abc import Callable

import numpy as np

from fishdsl.arrays import FloatArray

Curve = Callable[[FloatArray], FloatArray]

_SCAN = np.linspace(0, 1, 161) ** 2  # dense near the start, where long-lived stocks' points lie
_CLOSER = np.linspace(0, 1, 49)


def first_root(curve: Curve, start: float, stop: float, rounds: int = 3) -> float | None:
    """Where a curve that is above zero at `start` first falls to zero on the way to `stop`."""
    points = start + (stop - start) * _SCAN
    for closing in range(rounds + 1):
        values = curve(points)
        index = int(np.argmax(values <= 0))
        if index == 0:
            # While closing in, rounding can leave the root on an end of the bracket.
            return float(points[0 if values[0] <= 0 else -1]) if closing else None
        before, after = points[index - 1], points[index]
        points = before + (after - before) * _CLOSER
    drop = values[index - 1] - values[index]
    return float(before + (after - before) * values[index - 1] / drop)


def peak(curve: Curve, stop: float, *, highest: bool) -> float | None:
    """The first or the highest peak strictly between zero and `stop`."""
    points = stop * np.insert(_SCAN, -1, 1 - 1e-4)  # the extra point shows a fall at the very end
    values = curve(points)
    steps = np.diff(values)
    # On a curve that levels off, rounding alone must not make a peak.
    moving = np.flatnonzero(np.abs(steps) > 1e-13 * values.max())
    turns = moving[1:][(steps[moving[:-1]] > 0) & (steps[moving[1:]] < 0)]
    if not turns.size:
        return None
    index = int(turns[np.argmax(values[turns])] if highest else turns[0])
    for _ in range(5):
        before, after = points[max(index - 1, 0)], points[min(index + 1, points.size - 1)]
        points = before + (after - before) * _CLOSER
        index = int(np.argmax(curve(points)))
    return float(points[index])


def highest_feasible(margin: Callable[[float], float], stop: float, precision: float) -> float:
    """The highest F below `stop` whose margin is not negative, for a margin costly to evaluate.

    The margin must be negative at `stop` and not at zero. The answer itself is always feasible.
    """
    high, high_margin = stop, margin(stop)
    for low in [*(stop / 2 ** np.arange(1, 11)).tolist(), 0.0]:
        if (low_margin := margin(low)) >= 0:
            break
        high, high_margin = low, low_margin
    last_side = 0
    for _ in range(60):  # false position with the Illinois correction
        if high - low <= precision * max(high, 1e-3):
            break
        share = min(max(low_margin / (low_margin - high_margin), 0.001), 0.999)
        middle = low + share * (high - low)
        if (value := margin(middle)) >= 0:
            low, low_margin = middle, value
            high_margin /= 2 if last_side > 0 else 1
        else:
            high, high_margin = middle, value
            low_margin /= 2 if last_side < 0 else 1
        last_side = 1 if value >= 0 else -1
    return float(low)
