"""The quantiles that are reported of every series."""

from functools import lru_cache

import numpy as np

from fishdsl.arrays import FloatArray, IntArray

QUANTILES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)
MEDIAN, MEAN = QUANTILES.index(0.5), len(QUANTILES)  # their places in a summary
_BINS = 2_048


def summaries_by_sorting(values: FloatArray) -> FloatArray:
    """Along the last axis, which comes first in the answer. It suits many series of few values."""
    ordered = np.sort(values, axis=-1)
    ranks, shares = _places(values.shape[-1])
    low, high = ordered[..., ranks[0]], ordered[..., ranks[1]]
    rows = np.concatenate([low + (high - low) * shares, values.mean(-1, keepdims=True)], axis=-1)
    highest = ordered[..., -1:]
    spread = highest - ordered[..., :1]
    return np.moveaxis(np.where((spread > 0) & (spread < np.inf), rows, highest), -1, 0)


def quantiles_and_mean(values: FloatArray) -> FloatArray:
    """Of one long series: as `np.quantile` gives them, but several times faster."""
    lowest, highest = values.min(), values.max()
    if not 0 < highest - lowest < np.inf:
        return np.full(MEAN + 1, highest)
    ranks, shares = _places(values.size)
    low, high = _at_ranks(values, ranks, lowest, highest)
    return np.append(low + (high - low) * shares, values.mean())


@lru_cache
def _places(size: int) -> tuple[IntArray, FloatArray]:
    """The ranks on each side of each quantile, and how far between them it lies."""
    places = np.array(QUANTILES) * (size - 1)
    below = places.astype(np.int64)
    return np.array([below, below + 1]), places - below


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
