"""Fish at each of several Fs for a long time, on the same draws, and pool the last years."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from enum import IntEnum
from typing import Literal, NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, median
from fishdsl.engine.columns import added
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.levels import BiomassLevel
from fishdsl.engine.noise import NO_DRAWS
from fishdsl.engine.outlook import Outlook
from fishdsl.engine.policy import Phase
from fishdsl.engine.projection import Projection
from fishdsl.engine.rules import Ramp, Rule, SteadyF
from fishdsl.engine.shared_seasons import SharedSeasons
from fishdsl.engine.stock import Seasons
from fishdsl.engine.threads import Threads
from fishdsl.engine.timeline import Timeline
from fishdsl.engine.year import Year

RISK = 0.05  # the share of pooled years that Fp.05 leaves below Blim
_GROUPS = 10  # of replicates, whose spread gives the Monte Carlo error
_COLUMNS_AT_ONCE = 6_000


class LongTerm(NamedTuple):
    years: int  # after the initial one
    last: int
    average: Literal["median", "mean"]
    trigger: BiomassLevel | None


class Pooled(IntEnum):
    """The rows of what one F comes to. Its columns are all replicates, and then each group."""

    SSB = 0
    CATCH = 1
    LANDINGS = 2
    LOW_SSB = 3  # that which a share RISK of the years fall below


class Simulation:
    def __init__(
        self,
        outlook: Outlook,
        seasons: Seasons,
        long_term: LongTerm,
        on_years: Callable[[int], None],
    ) -> None:
        self.outlook, self.seasons, self.long_term = outlook, seasons, long_term
        self._on_years = on_years
        self._shared = SharedSeasons(seasons, by_eggs=isinstance(outlook.dynamics.renewal, Leslie))
        self._trigger: float | None = None
        self._done: dict[float, FloatArray] = {}

    def with_trigger(self, trigger: float) -> "Simulation":
        """One on the same seasons, in which each F is the target of the ICES rule."""
        under_rule = copy(self)
        under_rule._trigger, under_rule._done = trigger, {}
        return under_rule

    def at(self, fs: Sequence[float]) -> FloatArray:
        """Fs × the rows of `Pooled` × all replicates and then each group."""
        new = [f for f in dict.fromkeys(fs) if f not in self._done]
        size = max(1, _COLUMNS_AT_ONCE // self.outlook.replicates)
        count = math.ceil(len(new) / size)
        chunks = [new[first::count] for first in range(count)]  # even, so that no thread waits
        for chunk, pooled in zip(chunks, self._run_all(chunks), strict=True):
            self._done.update(zip(chunk, pooled, strict=True))
        return np.array([self._done[f] for f in fs])

    def _run_all(self, chunks: list[list[float]]) -> list[list[FloatArray]]:
        threads = self.outlook.threads
        if len(self.outlook.setting.blocks()) > 1:  # then the blocks are what is shared out
            return [self._run(fs, threads) for fs in chunks]
        return threads.map(lambda fs: self._run(fs, Threads(1)), chunks) if chunks else []

    def _run(self, fs: list[float], threads: Threads) -> list[FloatArray]:
        outlook, years, last = self.outlook, self.long_term.years, self.long_term.last
        blocks = outlook.setting.blocks() if outlook.is_random else [NO_DRAWS]
        states = [outlook.first_state(replace(block, copies=len(fs), kept={})) for block in blocks]
        f = np.repeat(fs, outlook.replicates) if len(fs) > 1 else fs[0]
        rule: Rule = SteadyF(f)
        if self._trigger is not None:
            rule = Ramp(
                SteadyF(f),
                upper=self._trigger,
                lower=0.0,
                floor=0.0,
                on_catch=False,
                lag=0,
                per_ssb=False,
            )
        projection = Projection(Timeline.always(Phase(self._shared.seasons, rule)), states, threads)

        def read(year: Year) -> tuple[FloatArray, ...]:
            return year.ssb, added(year.catches.catch), added(year.catches.landings)

        pooled = np.empty((len(Pooled) - 1, len(fs), outlook.replicates, last))
        for _ in range(years + 1 - last):  # the years before those that are pooled
            projection.advance_to(projection.year + 1)
            self._on_years(len(fs))
        for index in range(last):
            for row, parts in enumerate(zip(*projection.advance(read), strict=True)):
                pooled[row, ..., index] = projection.joined(list(parts)).reshape(len(fs), -1)
            self._on_years(len(fs))
        return [self._summed(pooled[:, index]) for index in range(len(fs))]

    def _summed(self, pooled: FloatArray) -> FloatArray:
        """From series × replicates × years."""
        groups = self.outlook.sampling.groups(_GROUPS)
        columns = []
        for part in (pooled, *(pooled[:, groups == group] for group in range(groups.max() + 1))):
            values = part.reshape(len(part), -1)
            averages = values.mean(1) if self.long_term.average == "mean" else median(values)
            rank = int(RISK * values.shape[1])
            columns.append([*averages, np.partition(values[Pooled.SSB], rank)[rank]])
        return np.array(columns).T
