"""Sum up a projection as it runs: across replicates for each year, and along each replicate.

A tally follows one policy, or several that were projected side by side.
"""

from typing import NamedTuple

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.engine.threads import Threads
from fishdsl.engine.year import ROWS, SERIES

QUANTILES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)
MEDIAN = QUANTILES.index(0.5)
_BEYOND_ANY_STOCK = 1e150
_ROUNDING = 1e-9  # a value that was solved to equal a level counts as reaching it
_CATCH, _ASKED, _SHORT = (ROWS.index(name) for name in ("catch", "catch_asked", "short"))


def reaches(values: FloatArray, level: float) -> BoolArray:
    return values >= level * (1 - _ROUNDING)


class Watch(NamedTuple):
    """How often one series stands at or above a level."""

    series: str
    level: float
    yearly_share: FloatArray  # years × policies, as a share of the replicates
    years_above: FloatArray  # policies × replicates


class Tally:
    def __init__(self, years: int, policies: int, replicates: int, threads: Threads) -> None:
        self.years, self.replicates, self.threads = years, replicates, threads
        self.shape = shape = (policies, replicates)
        # Series × the quantiles and then the mean × years × policies.
        self.summary = np.zeros((len(SERIES), len(QUANTILES) + 1, years, policies))
        self.total_catch, self.total_change = np.zeros(shape), np.zeros(shape)
        self.lowest = {name: np.full(shape, np.inf) for name in ("ssb", "biomass")}
        self.shortfalls = np.zeros(policies)
        self.overflowed = np.zeros(policies, dtype=bool)
        self._watches: list[Watch] = []
        self._last_catch: FloatArray | None = None
        self._done = 0

    def watch(self, series: str, level: float) -> Watch:
        watch = Watch(series, level, np.zeros((self.years, self.shape[0])), np.zeros(self.shape))
        self._watches.append(watch)
        return watch

    def add(self, span: FloatArray) -> None:
        """Take rows × years × columns, whose replicates may be reordered."""
        span = span.reshape(*span.shape[:2], *self.shape)
        years = slice(self._done, self._done + span.shape[1])
        self._done = years.stop
        catch = span[_CATCH]
        self.total_catch += catch.sum(0)
        self.total_change += np.abs(catch[1:] - catch[:-1]).sum(0)
        if self._last_catch is not None:
            self.total_change += np.abs(catch[0] - self._last_catch)
        self._last_catch = catch[-1].copy()
        self.shortfalls += span[_SHORT].sum((0, 2))
        for name, lowest in self.lowest.items():
            np.minimum(lowest, span[ROWS.index(name)].min(0), out=lowest)
        for series, level, yearly_share, years_above in self._watches:
            above = reaches(span[ROWS.index(series)], level)
            yearly_share[years] = above.sum(-1) / self.replicates
            years_above += above.sum(0)
        self._summarise(span, years)
        self.overflowed |= ~(self.summary[:, -1, years].max((0, 1)) < _BEYOND_ANY_STOCK)

    def _summarise(self, span: FloatArray, years: slice) -> None:
        if self.replicates == 1:
            self.summary[:, :, years] = span[: len(SERIES), None, :, :, 0]
            return
        all_taken = np.array_equal(span[_CATCH], span[_ASKED])
        rows = [row for row in range(len(SERIES)) if row != _ASKED or not all_taken]
        self.summary[rows, :, years] = self.threads.map(lambda row: _summary(span[row]), rows)
        if all_taken:
            self.summary[_ASKED, :, years] = self.summary[_CATCH, :, years]

    @property
    def mean_catch(self) -> FloatArray:
        return self.total_catch / self.years

    @property
    def catch_variability(self) -> FloatArray:
        """Σ|ΔC| / ΣC in each replicate; zero where nothing is caught."""
        return self.total_change / np.maximum(self.total_catch, 1e-300)


def _summary(values: FloatArray) -> FloatArray:
    """Quantiles interpolated linearly, then the mean, along the last axis."""
    if (values == values[..., :1]).all():
        return np.stack([values[..., 0]] * (len(QUANTILES) + 1))
    mean, size = values.mean(-1), values.shape[-1]
    places = [share * (size - 1) for share in QUANTILES]
    ranks = sorted({int(place) for place in places})
    _select(values, ranks, 0, size)
    following = dict(zip(ranks, [*ranks[1:], size], strict=True))
    quantiles = []
    for place in places:
        rank = int(place)
        low, high = values[..., rank], values[..., rank + 1 : following[rank] + 1].min(-1)
        quantiles.append(low + (high - low) * (place - rank))
    return np.stack([*quantiles, mean])


def _select(values: FloatArray, ranks: list[int], start: int, stop: int) -> None:
    """Put these ranks in their sorted places, halving the work each time: faster than a sort."""
    if ranks:
        middle = len(ranks) // 2
        values[..., start:stop].partition(ranks[middle] - start, axis=-1)
        _select(values, ranks[:middle], start, ranks[middle])
        _select(values, ranks[middle + 1 :], ranks[middle] + 1, stop)
