"""The one projection: a policy, year by year, over all replicates.

All replicates go through a year together. So memory does not grow with the years, and a policy
that depends on the spread of outcomes (rebuild, P*) can be solved when its year comes.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fishdsl.arrays import FloatArray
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
    Steps,
    YearlyRule,
)
from fishdsl.engine.search import highest_feasible
from fishdsl.engine.start import Start
from fishdsl.engine.stock import Undefined
from fishdsl.engine.tally import median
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

    @property
    def years(self) -> range:
        return range(self.start.year, self.last_year + 1)


@dataclass(frozen=True)
class Rebuilding:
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
    columns: int
    rebuilding: list[Rebuilding] = field(default_factory=list)
    advice_steps: Steps = field(default_factory=list)
    numbers: list[FloatArray] = field(default_factory=list)  # by year: ages × columns, or the mean
    side_by_side: bool = False

    def spans(self) -> Iterator[FloatArray]:
        """Rows × years × columns, for a few years at a time."""
        outlook = self.outlook
        ramps = [phase.rule for phase in self.policy if isinstance(phase.rule, SettledRamp)]
        lag = max((ramp.lag for ramp in ramps), default=0)
        setting = (outlook.points, outlook.start, outlook.dynamics, outlook.uncertainty)
        blocks = [range(i, min(i + BLOCK, self.columns)) for i in range(0, self.columns, BLOCK)]
        states = outlook.threads.map(lambda block: first_state(*setting, block, lag), blocks)
        length = max(1, _VALUES_AT_ONCE // self.columns)
        for first in range(0, len(outlook.years), length):
            years = outlook.years[first : first + length]
            span = np.empty((len(ROWS), len(years), self.columns))
            for index, year in enumerate(years):
                phase = self._phase_in(year, self.policy)
                if isinstance(phase.rule, Rebuild):
                    self.policy = self._with_rebuilding_f(states, year, phase, phase.rule)
                self._live(states, year, self.policy, span[:, index], keep=True)
                outlook.on_year()
            yield span

    @staticmethod
    def _phase_in(year: int, policy: Policy) -> Phase:
        return next(phase for phase in reversed(policy) if phase.year <= year)

    def _live(
        self, states: list[State], year: int, policy: Policy, rows: FloatArray, *, keep: bool
    ) -> None:
        """Move every block on by a year, in place in the list."""
        phase = self._phase_in(year, policy)
        gear = self.outlook.points.with_gear(phase.selectivity).stock
        rule = phase.rule
        if isinstance(rule, PStar):
            rule = self._p_star_catch(states, phase, rule)
        assert isinstance(rule, YearlyRule)
        advising = keep and year == self.outlook.advice_year

        def live(index: int) -> tuple[FloatArray, Steps]:
            numbers = states[index].numbers
            own = rows[:, index * BLOCK : (index + 1) * BLOCK]
            states[index], steps = live_year(states[index], gear, rule, phase.limits, own)
            kept = numbers if self.side_by_side else np.einsum("ar->a", numbers)[:, None]
            return kept, steps if advising else []

        numbers, steps = zip(*self.outlook.threads.map(live, range(len(states))), strict=True)
        if keep:
            self.numbers.append(numbers[0] if self.side_by_side else sum(numbers) / self.columns)
        if advising:
            self.advice_steps = [
                (*same[0][:2], np.concatenate([values for _, _, values in same]))
                for same in zip(*steps, strict=True)
            ]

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
            trial = replace(phase, rule=SteadyF(np.array([f])))
            return tuple(trial if each is phase else each for each in self.policy)

        def margin(f: float) -> float:
            if f not in margins:
                trial_states, policy = list(states), policy_at(f)
                for trial_year in range(year, rule.year + 1):
                    self._live(trial_states, trial_year, policy, rows, keep=False)
                margins[f] = float(np.partition(ssb, may_miss)[may_miss]) - target
            return margins[f]

        found = Rebuilding(target, rule.year, rule.probability, None)
        goal = f"an SSB of {amount(target)} in {rule.year}"
        if not margin(0.0) >= 0:
            chance = f" a chance of only {percent(float((ssb >= target).mean()))} of"
            reason = (
                f"Even closure from {year} gives{chance} {goal}."
                if self.columns > 1
                else f"Even closure from {year} misses {goal}: it reaches {amount(median(ssb))}."
            )
            self.rebuilding.append(replace(found, reason=reason))
            return policy_at(0.0)
        if margin(max_f) >= 0:
            raise Undefined(f"Even max_f ({max_f:g}) gives {goal}, so the target sets no F.")
        f = highest_feasible(margin, max_f, 1e-10 if self.columns == 1 else 1e-6)
        self.rebuilding.append(replace(found, f=f))
        return policy_at(f)


def settled(policy: Policy, points: ReferencePoints) -> Policy:
    """The policy with numbers for its named points, each under its phase's own gear."""
    return tuple(
        replace(phase, rule=phase.rule.settled(points.with_gear(phase.selectivity)))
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
    return Projection(outlook, (Phase(outlook.start.year, rule),), len(fs) + 1, side_by_side=True)
