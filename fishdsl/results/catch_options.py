"""The catch to set, beside what it changes."""

from fishdsl.resolve.scenario import Scenario
from fishdsl.results.evaluation import Projected
from fishdsl.results.types import CatchOption


def _change(new: float, old: float | None) -> float | None:
    return new / old - 1 if old else None


def catch_option(scenario: Scenario, projected: Projected) -> CatchOption:
    (batch, column), to_set, terms = projected.answer, projected.answer.to_set, scenario.terms
    year, affected = batch.questions.advice_year, batch.questions.first_ssb_year
    assert scenario.frame and scenario.recipe  # a projection needs both
    past_ssb = scenario.frame.past_ssb

    def ssb(year: int) -> float:
        return float(batch.tally.median("ssb", year)[column])

    before = (
        ssb(affected - 1) if affected - 1 in batch.questions.years else past_ssb.get(affected - 1)
    )
    weight = to_set.mean_weight / scenario.recipe.biology.biomass_per_weight
    misses_plan = any(plan.f is None for plan in projected.settled.plans)
    option = CatchOption(
        year=year,
        f=to_set.f,
        catch=to_set.catch,
        ssb=ssb(year),
        next_ssb=ssb(year + 1),
        landings=to_set.landings,
        discards=to_set.discards,
        f_landings=to_set.f_landings,
        f_discards=to_set.f_discards,
        ssb_change=_change(ssb(affected), before),
        tac_change=_change(to_set.catch, terms.last_tac),
        advice_change=_change(to_set.catch, terms.last_advice),
        risk=to_set.risk,
        mean_weight=weight or None,
        reachable=to_set.short <= 0.5 and not misses_plan,
    )
    needs = {
        "ssb_change": f"an SSB for {affected - 1}",
        "tac_change": "`advice.last_tac`",
        "advice_change": "`advice.last_advice`",
        "risk": "Blim",
        "mean_weight": "landings",
    }
    lacking = [f"{key} needs {what}" for key, what in needs.items() if getattr(option, key) is None]
    return option._replace(reason="; ".join(lacking) + "." if lacking else None)
