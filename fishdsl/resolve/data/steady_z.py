"""What an estimate of Z would come to, if its data were the stock's own steady catch.

Where selectivity still rises, or falls again, that is not the mean of M + F × selectivity.
"""

from dataclasses import replace

import numpy as np

from fishdsl import estimators
from fishdsl.arrays import FloatArray
from fishdsl.engine.per_recruit import per_recruit
from fishdsl.engine.search import first_root, scan_points
from fishdsl.engine.stock import Season
from fishdsl.estimators import Estimate, EstimationError
from fishdsl.records import record

_BY_MEAN = ("mean_age", "beverton_holt_z")
_ANY_SAMPLE = 1e6


@record
class SteadyZ:
    season: Season
    estimate: Estimate
    ages: FloatArray  # whole ones, which may run on within the plus group
    weighted: bool
    pools_last_age: bool

    def at(self, f: float, m_multiplier: float = 1.0) -> float:
        counts, method = self._catch(max(f, 1e-9), m_multiplier), self.estimate.method
        counts *= self._sample_size() / counts.sum()
        span = (self.ages[0], self.ages[-1])
        try:
            if method in _BY_MEAN:
                return self._z_with_mean_age_of(counts)
            if method == "chapman_robson":
                plus_age = span[1] if self.pools_last_age else None
                return float(
                    estimators.chapman_robson(self.ages, counts, ages=span, plus_age=plus_age).z
                )
            if method == "cohort":
                return float(estimators.cohort(self.ages, counts, ages=span).z)
            return float(
                estimators.catch_curve(self.ages, counts, ages=span, weighted=self.weighted).z
            )
        except EstimationError:  # the catch does not fall with age
            return 0.0

    def _catch(self, f: float, m_multiplier: float) -> FloatArray:
        """In numbers, of both sexes, at each of the ages."""
        season = replace(
            self.season, natural_mortality=self.season.natural_mortality * m_multiplier
        )
        stock, life = season.stock, per_recruit(season, f)
        caught = stock.by_sex(life.alive * life.fishing.mortality * life.fishing.exposure)[..., 0]
        ages = np.arange(stock.ages[0], max(stock.ages[-1], self.ages[-1] + 1))
        if stock.plus_group:  # it is laid out age by age, with the rest in a last one
            staying = stock.by_sex(life.fishing.survival)[:, -1]
            shares = staying ** np.arange(ages.size - len(stock.ages) + 2)
            shares[:, :-1] *= 1 - staying
            caught = np.hstack([caught[:, :-1], caught[:, -1:] * shares])
        caught = caught.sum(0)
        places = (self.ages - stock.ages[0]).astype(int)
        counts: FloatArray = caught[places]
        if self.pools_last_age:
            counts[-1] = caught[places[-1] :].sum()
        return counts

    def _sample_size(self) -> float:
        """Chapman and Robson's correction, and a weighted curve, depend on it."""
        fitted = self.estimate.fitted
        if fitted is None or "ages" not in self.estimate.results:
            return _ANY_SAMPLE
        return float(fitted.observed[np.isin(np.floor(fitted.x), self.ages)].sum()) or _ANY_SAMPLE

    def _z_with_mean_age_of(self, counts: FloatArray) -> float:
        """The one Z under which fish of these ages would have the same mean age."""
        since = self.ages - self.ages[0]
        wanted = counts @ since / counts.sum()

        def excess(z: FloatArray) -> FloatArray:
            shares = np.exp(-z[..., None] * since)
            return np.asarray(shares @ since / shares.sum(-1) - wanted)

        scan = scan_points(np.zeros(1), np.full(1, 20.0))
        return float(np.nan_to_num(first_root(excess, scan, excess(scan))[0]))
