"""Means over replicates, and their Monte Carlo error. Arrays are trials × replicates."""

from typing import NamedTuple

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray


class Replicates(NamedTuple):
    size: int
    samples: int = 1  # the starting samples that they take in turn

    def error(self, values: FloatArray) -> FloatArray:
        """The standard error of each mean."""
        deviations = values - values.mean(1, keepdims=True)
        return np.asarray(np.sqrt((deviations**2).sum(1)) / self.size)

    def share_error(self, share: FloatArray, passed: BoolArray) -> FloatArray:
        """The same for the share that passed, which is known already."""
        return np.sqrt(share * (1 - share) / self.size)
