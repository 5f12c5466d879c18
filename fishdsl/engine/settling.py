"""Settle a policy under one dynamics: numbers for its names, and its plans solved."""

from collections.abc import Callable
from typing import NamedTuple

from fishdsl.engine.named_rules import NamedPhase, NamedPolicy, Names, PStar, Rebuild, value_of
from fishdsl.engine.outlook import Outlook
from fishdsl.engine.plans import Rebuilding, p_star_rule, rebuilding_f
from fishdsl.engine.policy import Phase, Policy
from fishdsl.engine.rules import Rule, SteadyF
from fishdsl.engine.stock import Seasons
from fishdsl.engine.timeline import Timeline


class Settled(NamedTuple):
    policy: Policy
    plans: tuple[Rebuilding, ...] = ()


def settle(
    named: NamedPolicy, outlook: Outlook, names_under: Callable[[Seasons], Names], last_year: int
) -> Settled:
    """A computed point is that of its phase's own gear. Raises Undefined where one is lacking."""
    phases = tuple(_with_numbers(phase, names_under(phase.seasons)) for phase in named.values)
    policy = Timeline(named.years, phases)
    unsolved = [
        (year, phase)
        for year, phase in named.items()
        if isinstance(phase.rule, Rebuild | PStar) and year <= last_year
    ]
    if not unsolved:
        return Settled(policy)

    projection, plans = outlook.projection(policy), {}
    for year, phase in unsolved:
        projection.advance_to(year)
        if isinstance(plan := phase.rule, PStar):
            rule = p_star_rule(projection, plan, plan.settled(names_under(phase.seasons)))
            projection.policy = _with_rule(projection.policy, [year], rule)
        elif isinstance(plan, Rebuild) and plan not in plans:
            years = [start for start, other in unsolved if other.rule == plan]
            policy_at = _at_any_f(projection.policy, years)
            target = value_of(names_under(phase.seasons), plan.level)
            plans[plan] = rebuilding_f(projection, plan, target, policy_at)
            projection.policy = policy_at(plans[plan].f or 0.0)
    return Settled(projection.policy, tuple(plans.values()))


def _with_numbers(phase: NamedPhase, names: Names) -> Phase:
    return Phase(
        seasons=phase.seasons,
        rule=phase.rule.settled(names),
        buffer=phase.buffer,
        allocation=phase.allocation,
        fleet_rules=tuple(rule.settled(names) for rule in phase.fleet_rules),
        limits=phase.limits,
    )


def _with_rule(policy: Policy, years: list[int], rule: Rule) -> Policy:
    """The policy with this rule in the phases that start in these years."""
    phases = dict(policy.items())
    return Timeline.of(phases | {year: phases[year]._replace(rule=rule) for year in years})


def _at_any_f(policy: Policy, years: list[int]) -> Callable[[float], Policy]:
    return lambda f: _with_rule(policy, years, SteadyF(f))
