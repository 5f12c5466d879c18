"""The quantiles that are reported of every series."""

import numpy as np

from fishdsl.arrays import FloatArray

QUANTILES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)
MEDIAN, MEAN = QUANTILES.index(0.5), len(QUANTILES)  # their places in a summary
_BINS = 2_048


def quantiles_and_mean(values: FloatArray) -> FloatArray:
    """As `np.quantile` gives them, but several times faster.

    A histogram shows which few values lie near each quantile, and only those are sorted.
    """
    lowest, highest = values.min(), values.max()
    if not 0 < highest - lowest < np.inf:
        return np.full(MEAN + 1, highest)
    places = np.array(QUANTILES) * (values.size - 1)
    ranks = places.astype(int) + np.array([[0], [1]])  # of the values on each side of a quantile

    bins = ((values - lowest) / (highest - lowest) * _BINS).astype(np.intp)
    counts = np.bincount(bins)
    bin_of_rank = np.searchsorted(counts.cumsum(), ranks, side="right")
    is_near = np.zeros(counts.size, dtype=bool)
    is_near[bin_of_rank] = True
    passed_over = np.where(is_near, 0, counts).cumsum()
    low, high = np.sort(values[is_near[bins]])[ranks - passed_over[bin_of_rank]]
    return np.append(low + (high - low) * (places - ranks[0]), values.mean())
