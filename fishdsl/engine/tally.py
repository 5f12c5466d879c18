"""Sum up a projection as it runs: across replicates for each year, and along each replicate."""

from dataclasses import dataclass

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.stock import Undefined
from fishdsl.engine.threads import Threads
from fishdsl.engine.year import ROWS, SERIES

QUANTILES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)
_BEYOND_ANY_STOCK = 1e150
_ROUNDING = 1e-9  # a value that was solved to equal a level counts as reaching it
_CATCH, _ASKED, _SHORT = (ROWS.index(name) for name in ("catch", "catch_asked", "short"))


def median(values: FloatArray) -> float:
    if values.size == 1:
        return float(values[0])
    middle = np.partition(values, [(values.size - 1) // 2, values.size // 2])
    return float(middle[(values.size - 1) // 2] + middle[values.size // 2]) / 2


def reaches(values: FloatArray, level: float) -> FloatArray:
    return (values >= level * (1 - _ROUNDING)).astype(float)


@dataclass
class Watch:
    """How often one series stands at or above a level."""

    series: str
    level: float
    yearly_share: FloatArray  # of replicates, in each year
    years_above: FloatArray  # in each replicate


class Tally:
    def __init__(self, years: int, replicates: int, threads: Threads) -> None:
        self.years, self.replicates, self.threads = years, replicates, threads
        self.summary = np.empty((len(SERIES), len(QUANTILES) + 1, years))  # the mean comes last
        self.total_catch = np.zeros(replicates)
        self.total_change = np.zeros(replicates)
        self.lowest = {name: np.full(replicates, np.inf) for name in ("ssb", "biomass")}
        self.shortfalls = 0.0
        self._watches: list[Watch] = []
        self._last_catch: FloatArray | None = None
        self._done = 0

    def watch(self, series: str, level: float) -> Watch:
        watch = Watch(series, level, np.empty(self.years), np.zeros(self.replicates))
        self._watches.append(watch)
        return watch

    def add(self, span: FloatArray) -> None:
        """Take rows × years × replicates, which may be reordered."""
        years = slice(self._done, self._done + span.shape[1])
        self._done = years.stop
        catch = span[_CATCH]
        self.total_catch += catch.sum(0)
        self.total_change += np.abs(catch[1:] - catch[:-1]).sum(0)
        if self._last_catch is not None:
            self.total_change += np.abs(catch[0] - self._last_catch)
        self._last_catch = catch[-1].copy()
        self.shortfalls += float(span[_SHORT].sum())
        for name, lowest in self.lowest.items():
            np.minimum(lowest, span[ROWS.index(name)].min(0), out=lowest)
        for watch in self._watches:
            above = reaches(span[ROWS.index(watch.series)], watch.level)
            watch.yearly_share[years] = above.sum(1) / self.replicates
            watch.years_above += above.sum(0)
        self._summarise(span, years)
        if not self.summary[:, -1, years].max() < _BEYOND_ANY_STOCK:
            raise Undefined(
                "The stock grows without bound, past any number that can be computed. "
                "Shorten the projection, or give the dynamics density dependence."
            )

    def _summarise(self, span: FloatArray, years: slice) -> None:
        if self.replicates == 1:
            self.summary[:, :, years] = span[: len(SERIES), None, :, 0]
            return
        all_taken = np.array_equal(span[_CATCH], span[_ASKED])
        rows = [row for row in range(len(SERIES)) if row != _ASKED or not all_taken]
        summaries = self.threads.map(lambda row: _quantiles_and_mean(span[row]), rows)
        self.summary[rows, :, years] = summaries
        if all_taken:
            self.summary[_ASKED, :, years] = self.summary[_CATCH, :, years]

    @property
    def mean_catch(self) -> FloatArray:
        return self.total_catch / self.years

    @property
    def catch_variability(self) -> FloatArray:
        """Σ|ΔC| / ΣC in each replicate; zero where nothing is caught."""
        return self.total_change / np.maximum(self.total_catch, 1e-300)


def _quantiles_and_mean(values: FloatArray) -> FloatArray:
    """Quantiles interpolated linearly, then the mean, for each year. Sorts in place."""
    if (values == values[:, :1]).all():
        return np.tile(values[:, 0], (len(QUANTILES) + 1, 1))
    mean = values.mean(1)
    values.sort(axis=1)  # faster than selecting fourteen order statistics
    places = np.array(QUANTILES) * (values.shape[1] - 1)
    below = places.astype(int)
    low, high = values[:, below], values[:, below + 1]
    return np.vstack([(low + (high - low) * (places - below)).T, mean])
