"""Array types and a helper shared by every layer that computes."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
PerColumn = float | FloatArray  # one value for all columns, or one for each

TINY = 1e-300  # added to a divisor that may be zero


def median(values: FloatArray) -> FloatArray:
    """Along the last axis. numpy's own is slow on small arrays, and slow to import."""
    size = values.shape[-1]
    if size == 1:
        return values[..., 0]
    parted = np.partition(values, size // 2, axis=-1)
    middle: FloatArray = (parted[..., : (size + 1) // 2].max(-1) + parted[..., size // 2]) / 2
    return middle
