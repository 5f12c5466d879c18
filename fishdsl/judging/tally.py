"""Sum up a projection as it runs: across replicates for each year, and along each replicate.

A tally follows one trial, or several that are projected side by side. Its arrays are trials ×
replicates.
"""

from typing import NamedTuple

import numpy as np

from fishdsl.arrays import TINY, BoolArray, FloatArray, PerColumn
from fishdsl.engine.figures import Figures
from fishdsl.engine.replicates import Replicates
from fishdsl.engine.threads import Threads
from fishdsl.judging.quantiles import MEAN, MEDIAN, quantiles_and_mean, summaries_by_sorting

_MOST_TO_SORT = 1_500  # replicates; the quantiles of more are found by a histogram
_FEWEST_TO_SHARE = 20_000  # replicates; to hand fewer to a thread costs more than their summary
_BEYOND_ANY_STOCK = 1e150
_ROUNDING = 1e-9  # a value that was solved to equal a level counts as reaching it


class Bound(NamedTuple):
    """A level that a series is to reach, or to stay within."""

    series: str
    level: PerColumn
    is_ceiling: bool = False

    def holds(self, values: FloatArray) -> BoolArray:
        level: FloatArray = np.reshape(self.level, (-1, 1))
        if self.is_ceiling:
            return values <= level * (1 + _ROUNDING)
        return values >= level * (1 - _ROUNDING)


class Chance:
    """How often a bound holds: by year, and along each replicate in the years that count."""

    def __init__(self, tally: "Tally", bound: Bound, counted: range) -> None:
        self.bound, self.counted, self._replicates = bound, counted, tally.replicates
        self.by_year = np.zeros((len(tally.years), tally.trials))
        self.error_by_year = np.zeros_like(self.by_year)
        self.years_held = np.zeros(tally.shape, dtype=np.int16)

    def add(self, index: int, year: int, values: FloatArray) -> None:
        held = self.bound.holds(values)
        share = self.by_year[index] = np.count_nonzero(held, axis=1) / held.shape[1]
        if held.shape[1] > 1:
            self.error_by_year[index] = self._replicates.share_error(share, held)
        if year in self.counted:
            self.years_held += held


class Sums:
    """One series added up along each replicate."""

    def __init__(self, tally: "Tally", years: range) -> None:
        self._years = years
        self._total, self._change = np.zeros(tally.shape), np.zeros(tally.shape)
        self._last: FloatArray | None = None

    def add(self, values: FloatArray) -> None:
        self._total += values
        if self._last is not None:
            self._change += np.abs(values - self._last)
        self._last = values

    @property
    def mean(self) -> FloatArray:
        return self._total / len(self._years)

    @property
    def variability(self) -> FloatArray:
        """Σ|ΔC| / ΣC; zero where nothing is caught."""
        return self._change / np.maximum(self._total, TINY)


class Worst:
    """The lowest of one series along each replicate, or under a ceiling its highest."""

    def __init__(self, tally: "Tally", *, is_ceiling: bool) -> None:
        self._worse = np.maximum if is_ceiling else np.minimum
        self.values = np.full(tally.shape, 0.0 if is_ceiling else np.inf)

    def add(self, values: FloatArray) -> None:
        self._worse(self.values, values, out=self.values)


class Tally:
    """Ask for its chances, sums and worst values first, and then add each year."""

    def __init__(self, years: range, trials: int, replicates: Replicates, threads: Threads) -> None:
        self.years, self.trials, self.replicates = years, trials, replicates
        self.shape = (trials, replicates.size)
        self._threads = threads if replicates.size >= _FEWEST_TO_SHARE else Threads(1)
        # For each series: the quantiles and then the mean × years × trials. NaN where it is absent.
        self.summaries: dict[str, FloatArray] = {}
        self.overflowed = np.zeros(trials, dtype=bool)
        self._chances: list[Chance] = []
        self._sums: dict[tuple[str, range], Sums] = {}
        self._worst: dict[tuple[str, range], Worst] = {}

    def chance(self, bound: Bound, counted: range = range(0)) -> Chance:
        self._chances.append(Chance(self, bound, counted))
        return self._chances[-1]

    def sums(self, series: str, years: range) -> Sums:
        if (series, years) not in self._sums:
            self._sums[series, years] = Sums(self, years)
        return self._sums[series, years]

    def worst(self, series: str, years: range, *, is_ceiling: bool = False) -> Worst:
        if (series, years) not in self._worst:
            self._worst[series, years] = Worst(self, is_ceiling=is_ceiling)
        return self._worst[series, years]

    def forget_replicates(self) -> None:
        """Keep only what is summed over them, so that memory does not grow with the trials."""
        self._sums.clear()
        self._worst.clear()
        for chance in self._chances:
            del chance.years_held

    def median(self, series: str, year: int) -> FloatArray:
        middle: FloatArray = self.summaries[series][MEDIAN, year - self.years.start]
        return middle

    def add(self, year: int, figures: Figures) -> None:
        index = year - self.years.start

        def by_trial(series: str) -> FloatArray:
            values = figures[series]
            return values.reshape(self.shape if values.size > 1 else (1, 1))

        for chance in self._chances:
            if chance.bound.series in figures:
                chance.add(index, year, by_trial(chance.bound.series))
        for paths in (self._sums, self._worst):
            for (series, years), path in paths.items():
                if year in years:
                    path.add(by_trial(series))

        distinct = {id(values): series for series, values in figures.items()}
        summed = self._summaries([by_trial(series) for series in distinct.values()])
        by_array = dict(zip(distinct, summed, strict=True))
        for series, values in figures.items():
            if series not in self.summaries:
                self.summaries[series] = np.full((MEAN + 1, len(self.years), self.trials), np.nan)
            self.summaries[series][:, index] = by_array[id(values)]
        for series in ("biomass", "ssb", "catch", "recruits"):
            self.overflowed |= ~(self.summaries[series][MEAN, index] < _BEYOND_ANY_STOCK)

    def _summaries(self, series: list[FloatArray]) -> list[FloatArray]:
        if not 1 < self.replicates.size <= _MOST_TO_SORT:
            return self._threads.map(_summary, series)
        varied = [values for values in series if values.size > 1]
        summaries = iter(summaries_by_sorting(np.array(varied)).swapaxes(0, 1) if varied else ())
        return [next(summaries) if values.size > 1 else values for values in series]


def _summary(values: FloatArray) -> FloatArray:
    """The quantiles and then the mean, for each trial."""
    if values.shape[1] == 1:
        return values.T
    return np.array([quantiles_and_mean(of_trial) for of_trial in values]).T
