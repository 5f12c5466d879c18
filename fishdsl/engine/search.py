"""Find roots and peaks of curves over F, by scanning first and then closing in.

A scan cannot mistake a bound for an answer or skip to a later root. Each round evaluates many
points at once, which costs numpy little more than one. scipy's searches would take longer to
import than most runs take in all.

A scan has a row for each of several problems. The answer is NaN for one that has none.
"""

from collections.abc import Callable

import numpy as np

from fishdsl.arrays import FloatArray, IntArray

Curve = Callable[[FloatArray], FloatArray]

# Dense near the start, where the points of long-lived stocks lie. The point just short of the
# end shows a curve that falls only there.
_SCAN = np.insert(np.linspace(0, 1, 101) ** 2, -1, 1 - 1e-4)
_CLOSER = np.linspace(0, 1, 65)
_MOST_ROUNDS = 6  # a smooth curve needs one or two; a kink or a jump needs them all
_SMOOTH = 1e-3  # how little a curve may depart from a parabola for that to stand in for it


def scan_points(start: FloatArray, stop: FloatArray) -> FloatArray:
    return _between(start, stop, _SCAN)


def _between(start: FloatArray, stop: FloatArray, shares: FloatArray) -> FloatArray:
    return start[:, None] + (stop - start)[:, None] * shares


def _at(rows: FloatArray, index: IntArray) -> FloatArray:
    """Each row's value at its own index, which is held within the row."""
    within = np.minimum(np.maximum(index, 0), rows.shape[1] - 1)
    return np.asarray(rows[np.arange(len(rows)), within])


def first_root(curve: Curve, points: FloatArray, values: FloatArray) -> FloatArray:
    """Where a curve that starts above zero first falls to it, given its values on a scan."""
    index = (values <= 0).argmax(1)
    roots, is_open = np.full(len(points), np.nan), index > 0
    for _ in range(_MOST_ROUNDS):
        if not is_open.any():
            break
        points = _between(_at(points, index - 1), _at(points, index), _CLOSER)
        values = curve(points)
        index = (values <= 0).argmax(1)
        near = np.minimum(index - 1, _CLOSER.size - 3)
        (a, b, c), (x, y, z) = ([_at(own, near + i) for i in range(3)] for own in (values, points))
        first, second = (y - x) / (b - a), (z - y) / (c - b)
        on_parabola = x - a * first + a * b * (second - first) / (c - a)  # of F in the value
        is_smooth = np.abs(a - 2 * b + c) < _SMOOTH * np.abs(a - c)
        # Rounding can put the root on an end of the bracket.
        on_end = np.where(values[:, 0] <= 0, points[:, 0], points[:, -1])
        best = np.where(index == 0, on_end, np.where(is_smooth, on_parabola, _at(points, index)))
        roots = np.where(is_open, best, roots)
        is_open &= (index > 0) & ~is_smooth
    return roots


def peak(curve: Curve, points: FloatArray, values: FloatArray, *, highest: bool) -> FloatArray:
    """The first or the highest peak strictly within a scan, given the curve's values on it."""
    steps = np.diff(values)
    # On a curve that levels off, rounding alone must not make a peak.
    moves = np.sign(steps) * (np.abs(steps) > 1e-13 * values.max(1, keepdims=True))
    last_move = np.maximum.accumulate(np.where(moves != 0, np.arange(moves.shape[1]), 0), axis=1)
    turns = (np.take_along_axis(moves, last_move, 1)[:, :-1] > 0) & (moves[:, 1:] < 0)
    index = 1 + (np.where(turns, values[:, 1:-1], -np.inf) if highest else turns).argmax(1)
    peaks, is_open = np.full(len(points), np.nan), turns.any(1)
    for _ in range(_MOST_ROUNDS):
        if not is_open.any():
            break
        points = _between(_at(points, index - 1), _at(points, index + 1), _CLOSER)
        values = curve(points)
        index = values.argmax(1)
        left, top, right, beyond = (_at(values, index + i) for i in range(-1, 3))
        bend, next_bend = left - 2 * top + right, top - 2 * right + beyond
        is_smooth = np.abs(next_bend - bend) < -_SMOOTH * bend
        is_smooth &= (index >= 1) & (index < _CLOSER.size - 2)
        shift = np.where(is_smooth, (left - right) / (2 * bend), 0)
        peaks = np.where(is_open, _at(points, index) + shift * (points[:, 1] - points[:, 0]), peaks)
        is_open &= ~is_smooth
    return peaks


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
