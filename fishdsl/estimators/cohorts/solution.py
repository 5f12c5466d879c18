"""One cohort analysis, from its checked inputs to numbers and F in every year."""

from dataclasses import dataclass

import numpy as np

from fishdsl.estimators.cohorts.backwards import Cohorts, backwards
from fishdsl.estimators.cohorts.catch_at_age import CatchAtAge
from fishdsl.estimators.cohorts.indices import Fit, Series, need_enough_values
from fishdsl.estimators.cohorts.last_f import (
    LastF,
    MeanOfYears,
    check_last_f,
    free_fs,
    untuned_f,
)
from fishdsl.estimators.cohorts.tuning import Minimum, Tuning, minima
from fishdsl.estimators.estimate import EstimationError
from fishdsl.estimators.history import History
from fishdsl.phrases import phrase


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    data: CatchAtAge
    cohorts: Cohorts  # of one candidate
    minima: tuple[Minimum, ...]  # none if untuned

    @property
    def history(self) -> History:
        data = self.data
        return History(
            years=data.years,
            ages=data.ages,
            biomass_per_weight=data.biomass_per_weight,
            numbers=self.cohorts.numbers[0],
            f=self.cohorts.f[0],
            natural_mortality=data.natural_mortality[:-1],
            maturity=data.maturity[:-1],
            weight=data.weight[:-1],
            catch_numbers=data.catch,
        )


def solve(data: CatchAtAge, way: LastF, indices: tuple[Series, ...], fit: Fit) -> Solution:
    check_last_f(way, data)
    ends: list[Minimum] = []
    if isinstance(way, MeanOfYears):
        last_f = untuned_f(way, data)[None]
    else:
        need_enough_values(indices, free_fs(way, data))
        tuning = Tuning(data, way, indices, fit)
        ends = minima(tuning)
        last_f = tuning.f_at_age(ends[0].log_free[None])
    cohorts = backwards(data, last_f, int(data.years[0]))
    if not (np.isfinite(cohorts.numbers).all() and np.isfinite(cohorts.f).all()):
        message = phrase("These catches do not give a finite stock.")
        raise EstimationError(message, "Check their units, and that M is a yearly rate.")
    return Solution(data=data, cohorts=cohorts, minima=tuple(ends))
