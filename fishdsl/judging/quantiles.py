"""The quantiles that are reported of every series."""

import numpy as np

from fishdsl.arrays import FloatArray, IntArray

QUANTILES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)
MEDIAN, MEAN = QUANTILES.index(0.5), len(QUANTILES)  # their places in a summary
_QUANTILES, _EACH_SIDE = np.array(QUANTILES), np.array([[0], [1]])
_BINS = 2_048
_FEWEST_TO_BIN = 1_500


def quantiles_and_mean(values: FloatArray) -> FloatArray:
    """As `np.quantile` gives them, but several times faster."""
    lowest, highest = values.min(), values.max()
    if not 0 < highest - lowest < np.inf:
        return np.full(MEAN + 1, highest)
    places = _QUANTILES * (values.size - 1)
    ranks = places.astype(int) + _EACH_SIDE
    if values.size < _FEWEST_TO_BIN:
        low, high = np.sort(values)[ranks]
    else:
        low, high = _at_ranks(values, ranks, lowest, highest)
    summary = np.empty(MEAN + 1)
    summary[:MEAN], summary[MEAN] = low + (high - low) * (places - ranks[0]), values.mean()
    return summary


def _at_ranks(values: FloatArray, ranks: IntArray, lowest: float, highest: float) -> FloatArray:
    """A histogram shows which few values lie near each rank, and only those are sorted."""
    bins = ((values - lowest) / (highest - lowest) * _BINS).astype(np.intp)
    counts = np.bincount(bins)
    bin_of_rank = np.searchsorted(counts.cumsum(), ranks, side="right")
    is_near = np.zeros(counts.size, dtype=bool)
    is_near[bin_of_rank] = True
    passed_over = np.where(is_near, 0, counts).cumsum()
    near = np.sort(values[is_near[bins]])
    return np.asarray(near[ranks - passed_over[bin_of_rank]])
