"""Means over replicates, and their Monte Carlo error. Arrays are trials × replicates.

Replicates that start from one sample are not independent, so the error counts that sample once.
"""

from typing import NamedTuple

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray, IntArray


class Replicates(NamedTuple):
    size: int
    samples: int = 1  # the starting samples that they take in turn

    @property
    def independent(self) -> int:
        """How many of them surely are."""
        return min(self.size, self.samples) if self.samples > 1 else self.size

    def groups(self, most: int) -> IntArray:
        """The group of each replicate, such that the groups are independent of each other."""
        return np.arange(self.size) % self.independent % most

    def error(self, values: FloatArray | BoolArray) -> FloatArray:
        """The standard error of each mean."""
        deviations = values - values.mean(1, keepdims=True)
        if self.independent < self.size:
            groups = self.groups(self.independent)
            deviations = np.array([np.bincount(groups, own) for own in deviations])
        return np.asarray(np.sqrt((deviations**2).sum(1)) / self.size)

    def share_error(self, share: FloatArray, passed: BoolArray) -> FloatArray:
        """The same for the share that passed, which is known already."""
        if self.independent < self.size:
            return self.error(passed)
        return np.sqrt(share * (1 - share) / self.size)
