"""The one piece of advice that leads the results."""

import math

from fishdsl.problems import ScenarioError
from fishdsl.results.catch_options import catch_option
from fishdsl.results.evaluation import Evaluation
from fishdsl.results.types import Headline, Recommendation
from fishdsl.text import amount, listed, quoted


def headline(evaluation: Evaluation, recommendation: Recommendation) -> Headline:
    scenario = evaluation.scenario
    policy, year = scenario.terms.policy or recommendation.policy, scenario.advice_year
    if policy is None:
        return Headline(year, reason=recommendation.reason)
    name = (
        dynamics_of_agreed_rule(evaluation, policy)
        if scenario.terms.policy
        else recommendation.settled_under or ""
    )
    under = evaluation.under[name]
    if policy not in under.projected:
        return Headline(year, policy, dynamics=name, reason=under.undefined[policy])
    option = catch_option(scenario, under.projected[policy])
    reason = None
    if None in (option.tac_change, option.advice_change):
        reason = "A change needs `last_tac` or `last_advice` under `advice`."
    return Headline(
        year=year,
        policy=policy,
        catch=option.catch,
        landings=option.landings,
        f=option.f,
        tac_change=option.tac_change,
        advice_change=option.advice_change,
        dynamics=name,
        reason=reason,
    )


def dynamics_of_agreed_rule(evaluation: Evaluation, policy: str) -> str:
    """The one that the file names. It must name one where they would give different catches."""
    scenario = evaluation.scenario
    if scenario.terms.dynamics:
        return scenario.terms.dynamics
    catches = {
        name: under.projected[policy].answer.to_set.catch if policy in under.projected else None
        for name, under in evaluation.under.items()
    }
    known = [catch for catch in catches.values() if catch is not None]
    if not known or (
        len(known) == len(catches) and math.isclose(min(known), max(known), rel_tol=1e-6)
    ):
        return next(iter(catches))
    sizes = []
    for name, catch in catches.items():
        size = "none" if catch is None else f"{amount(catch, 4)} {scenario.units.biomass}"
        sizes.append(f"{size} under {quoted(name)}")
    text = f"gives no one catch for {scenario.advice_year}: {listed(sizes, most=4)}."
    mend = "Add `dynamics` to `advice`, with the one under which the rule is settled."
    raise ScenarioError([scenario.problem(("advice", "policy"), text, mend)])
