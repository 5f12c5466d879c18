"""Leslie dynamics (Lee and Zhang 2001), for any first age, plus group and spawning time.

Where fish recruit at age 2 or more, the matrix has a row for each earlier age from 1 on. These
waiting young are thinned by crowding like all others, but do not add to it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.engine.per_recruit import PerRecruit, per_recruit
from fishdsl.engine.renewal import Equilibrium, Renewal
from fishdsl.engine.stock import Stock, Undefined, mortality, total_of


def survival_for_growth(each: PerRecruit, growth: FloatArray | float) -> FloatArray:
    """S0 = 1 / Σ f_a L_a λ^−a: the survival from egg to first age that gives growth λ."""
    return np.power(growth, each.stock.first_age) / each.thinned(growth).eggs


class MatrixAnalysis(NamedTuple):
    """The matrix of a sparse stock at one F."""

    f: float
    ages: IntArray  # of the matrix's rows
    matrix: FloatArray
    growth: float  # λ
    stable_ages: FloatArray  # over the stock's ages, summing to 1
    reproductive_value: FloatArray  # over the stock's ages, the first being 1
    elasticity: FloatArray
    net_reproductive_rate: float
    generation_time: float


@dataclass(frozen=True)
class Leslie(Renewal):
    name = "leslie"
    first_year_survival: float
    alpha: float

    @cached_property
    def is_crowded(self) -> bool:
        return bool(np.count_nonzero(self.alpha))

    def recruits(self, spawning: FloatArray) -> FloatArray:
        return self.first_year_survival * spawning

    def replacement(self, each: PerRecruit) -> FloatArray:
        return self.recruits(each.eggs)

    def equilibrium(self, each: PerRecruit) -> Equilibrium:
        """Crowding cancels growth when 1 + α × females = λ."""
        if not self.alpha:
            raise Undefined("Without density dependence (`alpha`) the stock has no steady size.")
        growth = self._growth_above_one(each)
        settled = each.thinned(growth)
        females = (growth - 1) / self.alpha
        return Equilibrium(females / each.stock.female_fraction / settled.alive.sum(0), settled)

    def _growth_above_one(self, each: PerRecruit) -> FloatArray:
        """λ, or 1 where the stock declines, by Newton's method on the Euler-Lotka equation.

        Its logarithm is convex in ln λ, so steps from λ = 1 rise to the root without overshoot.
        """
        stock, rates = each.stock, each.rates
        births = self.first_year_survival * stock.eggs_at_age[:, None] * each.alive
        births *= 1 if rates.to_spawning is None else rates.to_spawning
        staying = rates.survival[-1]
        ages = stock.ages.astype(float)
        earlier, rate = -ages[:, None], np.zeros(births.shape[1])
        for _ in range(100):
            terms = births * np.exp(earlier * rate)
            later = 0.0  # what the plus group's older fish add to the mean age
            if stock.plus_group:
                held = staying * np.exp(-rate)
                terms[-1] *= (1 - staying) / (1 - held)
                later = terms[-1] * held / (1 - held)
            total = np.maximum(terms.sum(0), 1)
            step = np.log(total) * total / np.maximum(total_of(ages, terms, None) + later, 1)
            rate += step
            if step.max() < 1e-6:  # the error left is about the square of this
                break
        return np.exp(rate)

    def matrix(self, stock: Stock, f: float) -> FloatArray:
        """For females counted at the start of the year."""
        rates = mortality(stock, np.array([f]))
        births = self.recruits(stock.eggs_at_age)
        births *= 1 if rates.to_spawning is None else rates.to_spawning[:, 0]
        waiting = max(stock.first_age - 1, 0)
        matrix = np.diag(np.append(np.ones(waiting), rates.survival[:-1]), -1)
        matrix[-1, -1] = rates.survival[-1, 0] * stock.plus_group
        # At a first age of 0, next year's recruits are the young of this year's survivors.
        matrix[0, waiting:] = births @ matrix if stock.first_age == 0 else births
        return matrix

    def analyse(self, stock: Stock, f: float) -> MatrixAnalysis:
        matrix = self.matrix(stock, f)
        growth, stable = _dominant(matrix)
        value = _dominant(matrix.T)[1]
        elasticity = matrix * np.outer(value, stable) / (growth * (value @ stable))
        rate = float(self.replacement(per_recruit(stock, f))[0])
        if abs(np.log(growth)) > 1e-6:
            generation_time = np.log(rate) / np.log(growth)
        else:  # its limit at λ = 1, the mean age of mothers
            generation_time = 1 / elasticity[0].sum()
        own = slice(-stock.ages.size, None)
        return MatrixAnalysis(
            f,
            np.arange(stock.ages[-1] + 1 - len(matrix), stock.ages[-1] + 1),
            matrix,
            growth,
            stable[own] / stable[own].sum(),
            value[own] / value[own][0],
            elasticity,
            rate,
            float(generation_time),
        )

    def crowding_excess(
        self, each: PerRecruit, numbers: FloatArray, past_eggs: FloatArray
    ) -> FloatArray:
        """(α·1ᵀ(A − I)⁻¹n − 1)(R0 − 1), which is zero at the F that holds today's stock steady.

        The factor removes the pole at Fcrash. `past_eggs` were spawned 1, 2, ... years ago, and
        NaN stands for as many as in the first year.
        """
        stock, rates = each.stock, each.rates
        today = np.repeat(numbers[:, None], each.alive.shape[1], axis=1)
        lived = today.copy()  # the years that today's fish will spend at each age
        for age in range(1, numbers.size):
            lived[age] += lived[age - 1] * rates.survival[age - 1]
        if stock.plus_group:
            lived[-1] /= 1 - rates.survival[-1]
        eggs = total_of(stock.eggs_at_age, lived, rates.to_spawning) + np.nansum(past_eggs)
        # At a first age of 0, this year's spawning is among today's fish already.
        repeats = np.isnan(past_eggs).sum() - (stock.first_age == 0)
        if repeats:
            eggs += repeats * total_of(stock.eggs_at_age, today, rates.to_spawning)
        surplus = self.replacement(each) - 1
        crowd = self.recruits(eggs) * each.alive.sum(0) - surplus * lived.sum(0)
        excess: FloatArray = self.alpha * stock.female_fraction * crowd - surplus
        return excess


def _dominant(matrix: FloatArray) -> tuple[float, FloatArray]:
    values, vectors = np.linalg.eig(matrix)
    index = int(np.argmax(values.real))
    return float(values[index].real), np.abs(vectors[:, index])
