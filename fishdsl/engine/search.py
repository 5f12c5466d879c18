"""Find roots and peaks of curves over F, by scanning first and then closing in.

A scan cannot mistake a bound for an answer or skip to a later root. Each round evaluates many
points at once, which costs numpy little more than one.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from fishdsl.arrays import FloatArray

Curve = Callable[[FloatArray], FloatArray]

# Dense near the start, where the points of long-lived stocks lie. The point just short of the
# end shows a curve that falls only there.
_SCAN = np.insert(np.linspace(0, 1, 101) ** 2, -1, 1 - 1e-4)
_CLOSER = np.linspace(0, 1, 65)
_MOST_ROUNDS = 6  # a smooth curve needs one; a kink or a jump needs them all


@lru_cache(maxsize=8)
def scan_points(start: float, stop: float) -> FloatArray:
    """The same array for the same ends, so that searches can share what they work out on it."""
    return start + (stop - start) * _SCAN


def first_root(curve: Curve, start: float, stop: float) -> float | None:
    """Where a curve that is above zero at `start` first falls to zero on the way to `stop`."""
    points = scan_points(start, stop)
    index = int((curve(points) <= 0).argmax())
    if index == 0:
        return None
    for _ in range(_MOST_ROUNDS):
        points = points[index - 1] + (points[index] - points[index - 1]) * _CLOSER
        values = curve(points)
        index = int((values <= 0).argmax())
        if index == 0:  # rounding has put the root on an end of the bracket
            return float(points[0 if values[0] <= 0 else -1])
        first = min(max(index - 2, 0), points.size - 4)
        y0, y1, y2, y3 = values[first : first + 4].tolist()
        step, slope = float(points[1] - points[0]), y1 - y0
        second, third = y2 - 2 * y1 + y0, y3 - 3 * y2 + 3 * y1 - y0
        if abs(third) + abs(second) / 100 < 1e-4 * abs(slope):  # smooth enough for a cubic
            t = 1.0
            for _ in range(8):
                t = -(y0 + t * (t - 1) * (second / 2 + (t - 2) * third / 6)) / slope
            return float(points[first]) + t * step
    return float(points[index])


def peak(curve: Curve, stop: float, *, highest: bool) -> float | None:
    """The first or the highest peak strictly between zero and `stop`."""
    points = scan_points(0, stop)
    values = curve(points)
    steps = values[1:] - values[:-1]
    # On a curve that levels off, rounding alone must not make a peak.
    moving = np.flatnonzero(np.abs(steps) > 1e-13 * values.max())
    rising = steps[moving] > 0
    turns = moving[1:][rising[:-1] & ~rising[1:]]
    if not turns.size:
        return None
    index = int(turns[values[turns].argmax()] if highest else turns[0])
    for _ in range(_MOST_ROUNDS):
        before, after = points[max(index - 1, 0)], points[min(index + 1, points.size - 1)]
        points = before + (after - before) * _CLOSER
        values = curve(points)
        index = int(values.argmax())
        if 2 <= index < points.size - 2:
            a, b, c, d, e = values[index - 2 : index + 3].tolist()
            first, second = (a - e + 8 * (d - b)) / 12, b - 2 * c + d
            third, fourth = (e - a) / 2 - (d - b), a + e - 4 * (b + d) + 6 * c
            if abs(fourth) + abs(third) / 100 < -1e-3 * second:  # smooth enough for a quartic
                t = 0.0
                for _ in range(4):
                    t = -(first + t * t * (third / 2 + t * fourth / 6)) / (second - fourth / 12)
                return float(points[index] + t * (points[1] - points[0]))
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
