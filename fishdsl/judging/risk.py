"""The chance of SSB below Blim."""

from typing import NamedTuple

import numpy as np

from fishdsl.engine.columns import one_for_each_column
from fishdsl.judging.tally import Chance, Tally


class Risk(NamedTuple):
    """Three chances of SSB below Blim, each with its Monte Carlo standard error."""

    mean_yearly: float | None = None
    mean_yearly_se: float | None = None
    ever: float | None = None
    ever_se: float | None = None
    highest_yearly: float | None = None
    highest_yearly_se: float | None = None
    reason: str | None = None


def risks(above_blim: Chance, tally: Tally) -> list[Risk]:
    """One for each trial."""
    counted, replicates = above_blim.counted, tally.replicates
    years_below = 1 - above_blim.years_held / len(counted)
    ever_below = years_below > 0
    ever = ever_below.mean(1)
    first = counted.start - tally.years.start
    worst = (first + above_blim.by_year[first:].argmin(0), np.arange(tally.trials))
    return one_for_each_column(
        Risk,
        mean_yearly=years_below.mean(1),
        mean_yearly_se=replicates.error(years_below),
        ever=ever,
        ever_se=replicates.share_error(ever, ever_below),
        highest_yearly=1 - above_blim.by_year[worst],
        highest_yearly_se=above_blim.error_by_year[worst],
    )
