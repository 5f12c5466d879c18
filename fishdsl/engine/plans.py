"""Rules that depend on the spread of outcomes, and so are solved across all replicates."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray, median
from fishdsl.engine.columns import total
from fishdsl.engine.named_rules import PStar, Rebuild
from fishdsl.engine.noise import Source
from fishdsl.engine.policy import CatchLimits, Phase, Policy, split_for_shares
from fishdsl.engine.projection import Projection
from fishdsl.engine.rules import BufferedLimit, SteadyF, Working
from fishdsl.engine.search import highest_feasible
from fishdsl.engine.seen import Seen
from fishdsl.engine.state import State
from fishdsl.engine.stock import Undefined
from fishdsl.engine.timeline import Timeline
from fishdsl.engine.year import Year
from fishdsl.phrases import phrase, sentences
from fishdsl.text import amount, listed, percent


class Rebuilding(NamedTuple):
    """What the search for a rebuilding F found. Without an F, the rule asks for a closure."""

    ssb: float | None
    year: int
    probability: float
    f: float | None
    reason: str | None = None
    biomass: float | None = None  # the target, where it is not an SSB

    def aims_at(self, measure: str, level: float | None, year: int | None, chance: float) -> bool:
        target = {"ssb": self.ssb, "biomass": self.biomass}.get(measure)
        is_solved = self.f is not None and target is not None
        return is_solved and (target, self.year, self.probability) == (level, year, chance)


def rebuilding_f(
    projection: Projection, plan: Rebuild, target: float, policy_at: Callable[[float], Policy]
) -> Rebuilding:
    """The highest F that reaches the target. `projection` stands at the plan's first year."""

    def measure(year: Year) -> FloatArray:
        season, numbers = year.catches.fishing.season, year.catches.numbers
        return year.ssb if plan.of == "ssb" else total(season.biomass, numbers)

    def reached(policy: Policy) -> FloatArray:
        trial = projection.branch(policy)
        trial.advance_to(plan.year)
        return trial.joined(trial.advance(measure))

    def margin(values: FloatArray) -> float:
        may_miss = values.size - math.ceil(plan.probability * values.size - 1e-9)
        return float(np.partition(values, may_miss)[may_miss]) - target

    unsolved = Rebuilding(
        ssb=target if plan.of == "ssb" else None,
        year=plan.year,
        probability=plan.probability,
        f=None,
        biomass=target if plan.of == "biomass" else None,
    )
    if plan.of == "ssb":
        goal = phrase("an SSB of {size} in {year}", size=amount(target), year=plan.year)
    else:
        goal = phrase("a biomass of {size} in {year}", size=amount(target), year=plan.year)

    closed = reached(policy_at(0.0))
    if not margin(closed) >= 0:
        unhindered, hindrances = _without_hindrances(policy_at(0.0), projection.year, plan.year)
        really_closed = reached(unhindered) if hindrances else closed
        if margin(really_closed) >= 0:
            reason = _why_fishing_misses(projection.year, hindrances, goal, closed, target)
        else:
            reason = _why_closure_misses(projection.year, goal, really_closed, target)
            if hindrances:
                caveat = phrase(
                    "What is shown is not a closure, since {keys} keeps the fishery open.",
                    keys=hindrances,
                )
                reason = sentences(reason, caveat)
        return unsolved._replace(reason=reason)

    stock = projection.policy.last.seasons.stock
    highest = float(stock.max_f / stock.usual_split().max())
    precision = 1e-10 if closed.size == 1 else 1e-6
    f = highest_feasible(lambda f: margin(reached(policy_at(f))), highest, precision)
    if f is None:
        raise Undefined(
            phrase(
                "Even the highest F allowed ({most:g}) gives {goal}, so the target sets no F.",
                most=stock.max_f,
                goal=goal,
            )
        )
    return unsolved._replace(f=f)


def _why_closure_misses(year: int, goal: str, reached: FloatArray, target: float) -> str:
    if reached.size > 1:
        return phrase(
            "Even closure from {year} gives a chance of only {chance} of {goal}.",
            year=year,
            chance=percent(float((reached >= target).mean())),
            goal=goal,
        )
    return phrase(
        "Even closure from {year} misses {goal}: it reaches {size}.",
        year=year,
        goal=goal,
        size=amount(reached[0]),
    )


def _why_fishing_misses(
    year: int, hindrances: str, goal: str, reached: FloatArray, target: float
) -> str:
    if reached.size > 1:
        return phrase(
            "A closure from {year} would reach it, but {keys} keeps the fishery open, "
            "and that gives a chance of only {chance} of {goal}.",
            year=year,
            keys=hindrances,
            chance=percent(float((reached >= target).mean())),
            goal=goal,
        )
    return phrase(
        "A closure from {year} would reach it, but {keys} keeps the fishery open, "
        "and that misses {goal}: it reaches {size}.",
        year=year,
        keys=hindrances,
        goal=goal,
        size=amount(reached[0]),
    )


def _without_hindrances(policy: Policy, first: int, last: int) -> tuple[Policy, str]:
    """A real closure in these years, and the keys that stood in its way."""
    keys, phases = [], dict(policy.items())
    for year, phase in policy.items():
        if first <= year <= last and phase.rule == SteadyF(0.0):
            limits = phase.limits or CatchLimits()
            given = {
                "`max_catch_change`": limits.max_change is not None,
                "`min_catch`": bool(limits.least),
                "`fleets`": bool(phase.fleet_rules),
            }
            keys += [key for key, is_given in given.items() if is_given]
            phases[year] = Phase(phase.seasons, phase.rule)
    return Timeline.of(phases), listed(dict.fromkeys(keys), "or")


def p_star_rule(projection: Projection, plan: PStar, limit: SteadyF) -> BufferedLimit:
    """`projection` stands at the rule's first year, whose catch has the chance that is asked."""

    def catches(state: State, phase: Phase) -> tuple[FloatArray, FloatArray]:
        """That at the limit, and the highest that could be set without passing it."""
        seen, errors, luck = Seen(state, phase.seasons), state.world.uncertainty, state.luck()
        aim = limit.aim(seen, Working())
        at_limit = bearable = seen.as_catches([aim])[0].amount
        if phase.allocation:  # it changes the F that a catch needs
            aim = split_for_shares(aim, phase.allocation, seen)
            bearable = seen.as_catches([aim])[0].amount
        overshoot = luck.multiplier(errors.implementation, Source.IMPLEMENTATION)
        bearable = bearable / overshoot
        if errors.implementation_acts_on_f:
            bearable = seen.as_catches([aim.times(1 / overshoot)])[0].amount
        doubt = luck.multiplier(errors.assessment._replace(mean_of_one=False), Source.ASSESSMENT)
        return at_limit, bearable * doubt

    at_limit, bearable = (
        projection.joined(list(blocks)) for blocks in zip(*projection.ask(catches), strict=True)
    )
    catch, usual = float(np.quantile(bearable, plan.probability)), float(median(at_limit))
    return BufferedLimit(limit, projection.year, catch, share=catch / usual if usual else 1.0)
