"""What the advised catch is set against."""

from typing import NamedTuple

import numpy as np

from fishdsl.arrays import median
from fishdsl.engine.columns import added
from fishdsl.engine.fishing import Catches
from fishdsl.engine.named_rules import ConstantCatch
from fishdsl.engine.start import fishing_at
from fishdsl.phrases import phrase
from fishdsl.report.content.comparison import Comparison, Option
from fishdsl.resolve.scenario import Scenario


class Baseline(NamedTuple):
    catch: float
    name: str  # as it stands in a sentence
    heading: str  # of a column of changes from it
    of_landings: bool = False  # whether it leaves out the dead discards

    def change(self, option: Option) -> float:
        to_set = option.own.catch_option
        return (to_set.landings if self.of_landings else to_set.catch) / self.catch - 1


def baselines(comparison: Comparison) -> list[Baseline]:
    """Last year's TAC and advice; without them its catch, or else that of today's fishing."""
    terms, year = comparison.scenario.terms, comparison.year - 1
    stated, of_landings = [], _quotas_count_landings(comparison.scenario)
    if terms.last_tac:
        name, heading = phrase("the TAC of {year}", year=year), phrase("Change from TAC")
        stated.append(Baseline(terms.last_tac, name, heading, of_landings))
    if terms.last_advice:
        name, heading = phrase("the advice for {year}", year=year), phrase("Change from advice")
        stated.append(Baseline(terms.last_advice, name, heading, of_landings))
    if stated:
        return stated
    if catch := _catch_of(comparison, year):
        name = phrase("the catch of {year}", year=year)
        return [Baseline(catch, name, phrase("Change from {year}", year=year))]
    if catch := _catch_at_current_f(comparison):
        return [Baseline(catch, phrase("the status quo catch"), phrase("Change from status quo"))]
    return []


def _quotas_count_landings(scenario: Scenario) -> bool:
    """Whether the quotas of the interim, and those that roll the TAC over, are all of landings."""
    assert scenario.frame
    last_years = (scenario.terms.last_tac, scenario.terms.last_advice)
    measures = {
        rule.measure
        for policy in scenario.policies.values()
        for year, phase in policy.items()
        for rule in (phase.rule, *phase.fleet_rules)
        if isinstance(rule, ConstantCatch)
        and (year in scenario.frame.interim or rule.amount in last_years)
    }
    return scenario.has_discards and measures == {"landings"}


def _model(comparison: Comparison) -> str:
    """That of the advised catch, so that a change compares like with like."""
    return comparison.chosen.settled_under if comparison.chosen else comparison.model


def _catch_of(comparison: Comparison, year: int) -> float | None:
    scenario = comparison.scenario
    assert scenario.start
    if year >= scenario.start.year:
        projected = comparison.result.dynamics[_model(comparison)].projected.values()
        catches = [float(each.catch[comparison.index_of(year)]) for each in projected]
        have_parted = not (catches and np.allclose(catches, catches[0], rtol=1e-6, atol=0))
        return None if have_parted else catches[0]
    if scenario.start.last_catch is None and (past := scenario.past):
        known = past.catch[(past.years == year) & np.isfinite(past.catch)]
        return float(known[0]) if known.size else None
    return scenario.start.last_catch


def _catch_at_current_f(comparison: Comparison) -> float | None:
    if today := comparison.status_quo:
        return today.under.get(_model(comparison), today.own).catch_option.catch
    start = comparison.scenario.start
    assert start
    current_f = start.season.stock.current_f
    if not (current_f and comparison.options) or start.year != comparison.year:
        return None
    fishing = fishing_at(start.season, current_f)
    numbers = comparison.result.dynamics[_model(comparison)].points.today.numbers
    return float(median(added(Catches(fishing, numbers).catch)))
