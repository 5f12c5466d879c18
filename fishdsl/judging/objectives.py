"""Judge a projection against what managers want of it."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, PerColumn, median
from fishdsl.engine.columns import one_for_each_column
from fishdsl.engine.levels import BiomassLevel, FLevel
from fishdsl.judging.quantiles import MEDIAN
from fishdsl.judging.tally import Bound, Sums, Tally, Worst

Measure = Literal["ssb", "biomass", "fbar", "spr", "mean_catch", "catch_variability"]

Z95 = 1.96


class Objective(NamedTuple):
    """As it is written."""

    measure: Measure
    level: BiomassLevel | FLevel
    probability: float
    year: int | None = None
    each_year: bool = False  # the chance is that of each year, and not of all years together
    years: range | None = None  # the only ones that count
    description: str = ""

    def counted_years(self, open_years: range) -> range:
        """Those that it is judged in, given those that a policy can change."""
        if self.year is not None:
            return range(self.year, self.year + 1)
        named = self.years or open_years
        return range(max(named.start, open_years.start), min(named.stop, open_years.stop))


class Test(NamedTuple):
    """An objective under one dynamics. Its level is NaN where that is undefined."""

    measure: Measure
    level: PerColumn
    probability: PerColumn
    years: range
    each_year: bool


class Verdict(NamedTuple):
    """One objective under one policy and dynamics. All is None where its level is undefined."""

    required: float
    probability: float | None = None
    probability_se: float | None = None
    met: bool | None = None
    within_error: bool | None = None  # whether Monte Carlo error could turn the verdict
    level: float | None = None
    median: float | None = None  # of what is held against the level
    reason: str | None = None


def shortfall(missed: Iterable[Verdict]) -> tuple[float, float]:
    """First the probability that is lacking; where that ties, how far the levels are missed."""
    lacking = gaps = 0.0
    for verdict in missed:
        got, level = verdict.median or 0, verdict.level or 0
        lacking += verdict.required - (verdict.probability or 0)
        gaps += abs(got - level) / max(got, level, 1e-300)
    return round(lacking, 9), gaps


def follow(test: Test, tally: Tally) -> Callable[[], list[Verdict]]:
    """Set the tally to follow a test. Once it is full, the answer gives each trial's verdict."""
    is_ceiling = test.measure in ("fbar", "catch_variability")
    bound = Bound(test.measure, test.level, is_ceiling)
    if test.each_year:
        chance = tally.chance(bound)

        def of_worst_year() -> list[Verdict]:
            first = test.years.start - tally.years.start
            rows = slice(first, first + len(test.years))
            shares, middles = chance.by_year[rows], tally.summaries[test.measure][MEDIAN, rows]
            # Where years tie, the worst is that whose median stands worst.
            worst = np.lexsort((-middles if bound.is_ceiling else middles, shares), axis=0)[0]
            at = (worst, np.arange(tally.trials))
            return _verdicts(test, tally, shares[at], chance.error_by_year[rows][at], middles[at])

        return of_worst_year

    path: Sums | Worst
    if test.measure in ("mean_catch", "catch_variability"):
        path = tally.sums("catch", test.years)
    else:
        path = tally.worst(test.measure, test.years, is_ceiling=bound.is_ceiling)

    def of_each_replicate() -> list[Verdict]:
        if isinstance(path, Worst):
            values = path.values
        else:
            values = path.mean if test.measure == "mean_catch" else path.variability
        held = bound.holds(values)
        share = held.mean(1)
        error = tally.replicates.share_error(share, held)
        return _verdicts(test, tally, share, error, median(values))

    return of_each_replicate


def _verdicts(
    test: Test, tally: Tally, share: FloatArray, error: FloatArray, middle: FloatArray
) -> list[Verdict]:
    required = test.probability
    doubtful = np.zeros(1, dtype=bool)
    if tally.replicates.size > 1:
        # The error that a chance on the very border would have, with as many independent draws.
        draws = np.where(error > 0, share * (1 - share) / error**2, tally.replicates.independent)
        error_if_borderline = np.sqrt(required * (1 - required) / draws)
        doubtful = np.abs(share - required) < Z95 * np.maximum(error, error_if_borderline)
    return one_for_each_column(
        Verdict,
        required=required,
        probability=share,
        probability_se=error,
        met=share >= required - 1e-12,
        within_error=doubtful,
        level=test.level,
        median=middle,
    )
