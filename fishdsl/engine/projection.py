"""The one projection: a policy, year by year, over all replicates.

All replicates go through a year together. So memory does not grow with the years, and a policy
that depends on the spread of outcomes (rebuild, P*) can be solved when its year comes.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from fishdsl.arrays import FloatArray, median
from fishdsl.engine.first_year import BLOCK, first_state, is_random
from fishdsl.engine.noise import Uncertainty
from fishdsl.engine.reference_points import ReferencePoints
from fishdsl.engine.rules import (
    ConstantCatch,
    Phase,
    Policy,
    PStar,
    Rebuild,
    SettledRamp,
    SteadyF,
    Step,
    Steps,
    YearlyRule,
)
from fishdsl.engine.search import highest_feasible
from fishdsl.engine.start import Start
from fishdsl.engine.stock import Undefined
from fishdsl.engine.threads import Threads
from fishdsl.engine.year import (
    ROWS,
    Dynamics,
    State,
    implementation_error,
    live_year,
    true_catch_at,
)
from fishdsl.text import amount, percent

_VALUES_AT_ONCE = 200_000  # of each series, handed on together


@dataclass(frozen=True)
class Outlook:
    """All that the projections under one dynamics share."""

    points: ReferencePoints
    start: Start
    dynamics: Dynamics
    uncertainty: Uncertainty
    last_year: int
    advice_year: int
    threads: Threads
    on_year: Callable[[], None]

    @cached_property
    def is_random(self) -> bool:
        return is_random(self.dynamics, self.uncertainty, self.start)

    @property
    def replicates(self) -> int:
        return self.uncertainty.replicates if self.is_random else 1

    @cached_property
    def years(self) -> range:
        return range(self.start.year, self.last_year + 1)


class Rebuilding(NamedTuple):
    """What the search for a rebuilding F found. Without an F, the fishery is closed."""

    ssb: float
    year: int
    probability: float
    f: float | None
    reason: str | None = None


@dataclass
class Projection:
    """One settled policy over some columns: replicates, or constant Fs side by side."""

    outlook: Outlook
    policy: Policy
    policies: int = 1  # more where constant Fs stand side by side
    rebuilding: list[Rebuilding] = field(default_factory=list)
    steps: dict[int, Steps] = field(default_factory=dict)  # medians, in each phase's first year
    numbers: list[FloatArray] = field(default_factory=list)  # mean, by year: ages × policies
    finished: FloatArray | None = None  # all its years, if it was run in lockstep with others

    @cached_property
    def columns(self) -> int:
        return self.policies * self.outlook.replicates

    @property
    def steady_fs(self) -> FloatArray:
        """Of a projection made by `side_by_side`."""
        return cast(SteadyF, self.policy[0].rule).f

    def spans(self) -> Iterable[FloatArray]:
        """Rows × years × columns, for a few years at a time."""
        return self.run(self.first_states()) if self.finished is None else [self.finished]

    def first_states(self) -> list[State]:
        outlook = self.outlook
        ramps = [phase.rule for phase in self.policy if isinstance(phase.rule, SettledRamp)]
        lag = max((ramp.lag for ramp in ramps), default=0)
        setting = (outlook.points, outlook.start, outlook.dynamics, outlook.uncertainty)
        blocks = [range(i, min(i + BLOCK, self.columns)) for i in range(0, self.columns, BLOCK)]
        return outlook.threads.map(lambda block: first_state(*setting, block, lag), blocks)

    def run(self, states: list[State]) -> Iterator[FloatArray]:
        outlook = self.outlook
        length = max(1, _VALUES_AT_ONCE // self.columns)
        for first in range(0, len(outlook.years), length):
            years = outlook.years[first : first + length]
            span = np.empty((len(ROWS), len(years), self.columns))
            for index, year in enumerate(years):
                phase = _phase_in(year, self.policy)
                if type(phase.rule) is Rebuild:
                    self.policy = self._with_rebuilding_f(states, year, phase, phase.rule)
                    phase = _phase_in(year, self.policy)
                self.numbers.append(self._mean_numbers(states))
                steps = self._live(states, phase, span[:, index])
                if year in (phase.year, outlook.start.year, outlook.advice_year):
                    self.steps[year] = list(map(self._median_step, zip(*steps, strict=True)))
                outlook.on_year()
            yield span

    def _median_step(self, blocks: tuple[Step, ...]) -> Step:
        name, quantity, _ = blocks[0]
        values = np.concatenate([values for _, _, values in blocks])
        return name, quantity, median(values.reshape(self.policies, -1))

    def _mean_numbers(self, states: list[State]) -> FloatArray:
        if self.columns == self.policies:
            return states[0].numbers
        sums = self.outlook.threads.map(lambda state: np.einsum("ar->a", state.numbers), states)
        mean: FloatArray = np.sum(sums, 0)[:, None] / self.columns
        return mean

    def _live(self, states: list[State], phase: Phase, rows: FloatArray) -> list[Steps]:
        """Move every block on by a year, in place in the list."""
        gear = self.outlook.points.with_gear(phase.selectivity).stock
        rule = (
            self._p_star_catch(states, phase, phase.rule)
            if type(phase.rule) is PStar
            else phase.rule
        )
        yearly = cast(YearlyRule, rule)

        if len(states) == 1:
            states[0], steps = live_year(states[0], gear, yearly, phase.limits, rows)
            return [steps]

        def live(index: int) -> Steps:
            own = rows[:, index * BLOCK : (index + 1) * BLOCK]
            states[index], steps = live_year(states[index], gear, yearly, phase.limits, own)
            return steps

        return self.outlook.threads.map(live, range(len(states)))

    def _p_star_catch(self, states: list[State], phase: Phase, rule: PStar) -> ConstantCatch:
        points = self.outlook.points.with_gear(phase.selectivity)
        f = np.array([points.f(rule.f_limit)])
        bearable = self.outlook.threads.map(
            lambda state: true_catch_at(state, points.stock, f) / implementation_error(state),
            states,
        )
        return ConstantCatch(float(np.quantile(np.concatenate(bearable), rule.probability)))

    def _with_rebuilding_f(
        self, states: list[State], year: int, phase: Phase, rule: Rebuild
    ) -> Policy:
        target, max_f = self.outlook.points.biomass(rule.ssb), self.outlook.points.max_f
        may_miss = self.columns - math.ceil(rule.probability * self.columns - 1e-9)
        rows = np.empty((len(ROWS), self.columns))
        ssb = rows[ROWS.index("ssb")]
        margins: dict[float, float] = {}

        def policy_at(f: float) -> Policy:
            trial = phase._replace(rule=SteadyF(np.array([f])))
            return tuple(trial if each is phase else each for each in self.policy)

        def margin(f: float) -> float:
            if f not in margins:
                trial_states, policy = list(states), policy_at(f)
                for trial_year in range(year, rule.year + 1):
                    self._live(trial_states, _phase_in(trial_year, policy), rows)
                margins[f] = float(np.partition(ssb, may_miss)[may_miss]) - target
            return margins[f]

        found = Rebuilding(target, rule.year, rule.probability, None)
        goal = f"an SSB of {amount(target)} in {rule.year}"
        if not margin(0.0) >= 0:
            chance = f" a chance of only {percent(float((ssb >= target).mean()))} of"
            reason = (
                f"Even closure from {year} gives{chance} {goal}."
                if self.columns > 1
                else f"Even closure from {year} misses {goal}: it reaches {amount(ssb[0])}."
            )
            self.rebuilding.append(found._replace(reason=reason))
            return policy_at(0.0)
        if margin(max_f) >= 0:
            raise Undefined(f"Even max_f ({max_f:g}) gives {goal}, so the target sets no F.")
        f = highest_feasible(margin, max_f, 1e-10 if self.columns == 1 else 1e-6)
        self.rebuilding.append(found._replace(f=f))
        return policy_at(f)


def _phase_in(year: int, policy: Policy) -> Phase:
    return policy[0] if len(policy) == 1 else next(p for p in reversed(policy) if p.year <= year)


def settled(policy: Policy, points: ReferencePoints) -> Policy:
    """The policy with numbers for its named points, each under its phase's own gear."""
    return tuple(
        phase._replace(rule=phase.rule.settled(points.with_gear(phase.selectivity)))
        for phase in policy
    )


def steady_f_of(policy: Policy) -> float | None:
    """The F of a settled policy that is one constant F without limits."""
    rule = policy[0].rule
    plain = len(policy) == 1 and not policy[0].limits
    return float(rule.f[0]) if plain and isinstance(rule, SteadyF) else None


def side_by_side(outlook: Outlook, fs: list[float]) -> Projection:
    """Constant Fs with nothing random, as the columns of one projection.

    The spare column keeps numpy from summing a lone policy in another order than it sums several.
    """
    rule = SteadyF(np.array([*fs, 0.0]))
    return Projection(outlook, (Phase(outlook.start.year, rule),), len(fs) + 1)
