"""Find roots and peaks of curves over F, by scanning first and then closing in.

A scan cannot mistake a bound for an answer or skip to a later root. Each round evaluates many
points at once, which costs numpy little more than one. scipy's searches would take longer to
import than most runs take in all.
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
_MOST_ROUNDS = 6  # a smooth curve needs one or two; a kink or a jump needs them all
_SMOOTH = 1e-3  # how little a curve may depart from a parabola for that to stand in for it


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
        near = slice(min(index - 1, values.size - 3), None)
        (a, b, c), (x, y, z) = values[near][:3].tolist(), points[near][:3].tolist()
        if abs(a - 2 * b + c) < _SMOOTH * abs(a - c):  # a parabola of F in the value, at zero
            first, second = (y - x) / (b - a), (z - y) / (c - b)
            return float(x - a * first + a * b * (second - first) / (c - a))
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
        if 1 <= index < points.size - 2:
            left, top, right, beyond = values[index - 1 : index + 3].tolist()
            bend, next_bend = left - 2 * top + right, top - 2 * right + beyond
            if abs(next_bend - bend) < -_SMOOTH * bend:
                return float(points[index] + (left - right) / (2 * bend) * (points[1] - points[0]))
    return float(points[index])


def highest_feasible(
    margin: Callable[[float], float], stop: float, precision: float
) -> float | None:
    """The highest F below `stop` whose margin is not negative, for a margin costly to evaluate.

    The margin must not be negative at zero. The answer itself is always feasible; it is None
    where even `stop` is.
    """
    high, high_margin = stop, margin(stop)
    if high_margin >= 0:
        return None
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


def falling_roots(curve: Curve, stop: FloatArray) -> FloatArray:
    """For each column, where a falling curve reaches zero, held within zero to `stop`."""
    high_value = curve(stop)
    if (high_value >= 0).all():
        return stop
    low_value = curve(np.zeros(1))
    inside = (low_value > 0) & (high_value < 0)
    root = np.where(high_value >= 0, stop, 0.0)
    far, far_value, near, near_value = np.zeros_like(root), low_value, stop, high_value
    for _ in range(100):  # false position with the Illinois correction
        if not inside.any():
            break
        root = np.where(inside, near - near_value * (near - far) / (near_value - far_value), root)
        value = curve(root)
        crossed = value * near_value < 0
        far, far_value = np.where(crossed, near, far), np.where(crossed, near_value, far_value / 2)
        near, near_value = root, value
        inside &= np.abs(value) > 1e-11
    return root
