"""Leslie dynamics (Lee and Zhang 2001), for any first age, plus group and spawning time.

Where fish recruit two or more years after spawning, the matrix has a row for each year of the
wait. These young are thinned by crowding like all others, but do not add to it.
"""

from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, IntArray, PerColumn
from fishdsl.engine.columns import total
from fishdsl.engine.fishing import Fishing
from fishdsl.engine.per_recruit import PerRecruit
from fishdsl.engine.renewal import Equilibrium, Renewal
from fishdsl.engine.stock import Undefined
from fishdsl.phrases import phrase
from fishdsl.records import record


def survival_for_growth(fishing: Fishing, growth: PerColumn) -> FloatArray:
    """S0 = 1 / Σ f_a L_a λ^−a: the survival from egg to first age that gives growth λ."""
    return np.power(growth, fishing.season.stock.recruit_lag) / PerRecruit(fishing, growth).eggs


def oldest_survival(fishing: Fishing) -> FloatArray:
    """That of the last age of females. With a plus group, the stock cannot decline faster."""
    oldest: FloatArray = fishing.survival[len(fishing.season.stock.ages) - 1]
    return oldest


class MatrixAnalysis(NamedTuple):
    """The matrix of the females of a sparse stock at one F."""

    f: float
    ages: IntArray  # of the matrix's rows
    matrix: FloatArray
    growth: float  # λ
    stable_ages: FloatArray  # over the stock's ages, summing to 1
    reproductive_value: FloatArray  # over the stock's ages, the first being 1
    elasticity: FloatArray
    net_reproductive_rate: float
    generation_time: float


@record
class Leslie(Renewal):
    name = "leslie"
    first_year_survival: PerColumn
    alpha: PerColumn

    @property
    def is_unlimited(self) -> bool:
        return not np.any(self.alpha)

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return self.first_year_survival * spawning

    def replacement(self, life: PerRecruit) -> FloatArray:
        return self.recruits(life.eggs)

    def equilibrium(self, life: PerRecruit) -> Equilibrium:
        """Crowding cancels growth when 1 + α × females = λ."""
        if self.is_unlimited:
            raise Undefined(
                phrase("Without density dependence (`alpha`) the stock has no steady size.")
            )
        growth = self._growth_above_one(life)
        settled = PerRecruit(life.fishing, growth)
        return Equilibrium((growth - 1) / self.alpha / settled.females, settled)

    def _births(self, fishing: Fishing) -> FloatArray:
        """The recruits that a fish of each age of the first block leaves in a year."""
        season = fishing.season
        eggs = season.at_spawning(season.eggs, fishing.effort)
        return self.recruits(eggs[: len(season.stock.ages)])

    def _growth_above_one(self, life: PerRecruit) -> FloatArray:
        """λ, or 1 where the stock declines, by Newton's method on the Euler-Lotka equation.

        Its logarithm is convex in ln λ, so steps from λ = 1 rise to the root without overshoot.
        """
        stock = life.stock
        births = self._births(life.fishing) * life.alive[: len(stock.ages)]
        staying = oldest_survival(life.fishing)
        years_since_birth = stock.recruit_lag + np.arange(len(stock.ages), dtype=float)
        earlier, rate = -years_since_birth[:, None], np.zeros(births.shape[1])
        is_open = np.ones(rate.size, dtype=bool)  # so that no column's digits depend on another
        for _ in range(100):
            terms = births * np.exp(earlier * rate)
            later = 0.0  # what the plus group's older fish add to the mean age
            if stock.plus_group:
                held = staying * np.exp(-rate)
                terms[-1] *= (1 - staying) / (1 - held)
                later = terms[-1] * held / (1 - held)
            offspring = np.maximum(terms.sum(0), 1)
            step = np.log(offspring) * offspring / np.maximum(later - total(earlier, terms), 1)
            rate += step * is_open
            is_open &= step > 1e-7  # the error left is about the square of this
            if not is_open.any():
                break
        return np.exp(rate)

    def matrix(self, fishing: Fishing) -> FloatArray:
        """For females counted at the start of the year."""
        stock = fishing.season.stock
        survival = fishing.survival[: len(stock.ages), 0]
        daughters = self._births(fishing)[:, 0] * stock.sex_shares[0, 0]
        waiting = max(stock.recruit_lag - 1, 0)
        matrix = np.diag(np.append(np.ones(waiting), survival[:-1]), -1)
        if stock.plus_group:
            matrix[-1, -1] = survival[-1]
        # With no lag, next year's recruits are the young of this year's survivors.
        matrix[0, waiting:] = daughters @ matrix if stock.recruit_lag == 0 else daughters
        return matrix

    def analyse(self, fishing: Fishing) -> MatrixAnalysis:
        ages, matrix = fishing.season.stock.ages, self.matrix(fishing)
        growth, stable = _dominant(matrix)
        value = _dominant(matrix.T)[1]
        elasticity = matrix * np.outer(value, stable) / (growth * (value @ stable))
        rate = float(self.replacement(PerRecruit(fishing))[0])
        if abs(np.log(growth)) > 1e-6:
            generation_time = np.log(rate) / np.log(growth)
        else:  # its limit at λ = 1, the mean age of mothers
            generation_time = 1 / elasticity[0].sum()
        recruited = slice(-len(ages), None)
        return MatrixAnalysis(
            f=float(fishing.f.sum()),
            ages=np.arange(ages.stop - len(matrix), ages.stop),
            matrix=matrix,
            growth=growth,
            stable_ages=stable[recruited] / stable[recruited].sum(),
            reproductive_value=value[recruited] / value[recruited][0],
            elasticity=elasticity,
            net_reproductive_rate=rate,
            generation_time=float(generation_time),
        )

    def crowding_excess(
        self, life: PerRecruit, numbers: FloatArray, past_eggs: PerColumn
    ) -> FloatArray:
        """(α·1ᵀ(A − I)⁻¹n − 1)(R0 − 1), which is zero at the F that holds today's stock steady.

        The factor removes the pole at Fcrash. `past_eggs` are those of the young that have yet to
        recruit.
        """
        stock, fishing = life.stock, life.fishing
        lived = numbers + np.zeros_like(life.alive)  # by today's fish, at each age
        by_sex, survival = stock.by_sex(lived), stock.by_sex(fishing.survival)
        for age in range(1, len(stock.ages)):
            by_sex[:, age] += by_sex[:, age - 1] * survival[:, age - 1]
        if stock.plus_group:
            by_sex[:, -1] /= 1 - survival[:, -1]
        eggs = fishing.eggs(lived) + past_eggs
        if stock.recruit_lag == 0:  # this year's spawning is among today's fish already
            eggs -= fishing.eggs(numbers)
        surplus = self.replacement(life) - 1
        crowd = self.recruits(eggs) * life.females - surplus * total(stock.female, lived)
        return self.alpha * crowd - surplus


def _dominant(matrix: FloatArray) -> tuple[float, FloatArray]:
    values, vectors = np.linalg.eig(matrix)
    index = int(np.argmax(values.real))
    return float(values[index].real), np.abs(vectors[:, index])
