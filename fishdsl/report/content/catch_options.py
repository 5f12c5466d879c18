"""The table of catches to set in the advice year."""

from operator import attrgetter

from fishdsl.report.content.policy_rows import (
    Measure,
    all_projected,
    by_policy,
    more_series,
    series_column,
)
from fishdsl.report.document import Cell, Column, Table
from fishdsl.results.result import Result
from fishdsl.results.types import PolicyResult
from fishdsl.text import amount, listed


def _option(column: Column, key: str) -> Measure:
    return column, attrgetter(f"catch_option.{key}")


def catch_options(result: Result, name: str) -> Table:
    scenario, year = result.scenario, result.scenario.advice_year
    taken = ["f", "catch", *(["landings", "discards"] if scenario.has_discards else [])]
    measures = [_option(series_column(result, series, str(year)), series) for series in taken]
    if "catch_numbers" in more_series(result):
        column = Column("Mean weight landed", "amount", result.units.weight)
        measures.append(_option(column, "mean_weight"))
    is_same_year = scenario.frame is not None and scenario.frame.fishes_before_spawning(year)
    measures += _ssb(result, is_same_year)
    if scenario.terms.last_tac:
        measures.append(_option(Column("TAC change", "change"), "tac_change"))
    if scenario.terms.last_advice:
        measures.append(_option(Column("Advice change", "change"), "advice_change"))
    if result.is_random and any(each.blim is not None for each in result.dynamics.values()):
        affected = year if is_same_year else year + 1
        measures.append(_option(Column(f"Chance below Blim in {affected}", "chance"), "risk"))
    title = f"Catch options for {year}"
    return by_policy(result, name, "catch_options", title, measures, _notes(result, name))


def _ssb(result: Result, is_same_year: bool) -> list[Measure]:
    """The first SSB that the catch affects, and its change."""
    year = result.scenario.advice_year
    next_ssb = _option(series_column(result, "ssb", str(year + 1)), "next_ssb")
    if not is_same_year:
        return [next_ssb, _option(Column(f"SSB change from {year}", "change"), "ssb_change")]
    ssb = _option(series_column(result, "ssb", str(year)), "ssb")
    if any(each.catch_option.ssb_change is not None for each in all_projected(result)):
        change = _option(Column(f"SSB change from {year - 1}", "change"), "ssb_change")
        return [ssb, change, next_ssb]

    def to_next(each: PolicyResult) -> Cell:
        option = each.catch_option
        return option.next_ssb / option.ssb - 1 if option.ssb else None

    return [ssb, next_ssb, (Column(f"SSB change from {year}", "change"), to_next)]


def _notes(result: Result, name: str) -> list[str]:
    frame, projected = result.scenario.frame, result.dynamics[name].projected
    notes = []
    if result.is_random:
        notes.append(
            f"Each catch is the one to set: the {result.scenario.terms.average} of what the policy "
            "asks for, before any error. Other tables give the median of what is taken."
        )
    if frame and (any_policy := next(iter(projected.values()), None)):
        notes += [
            f"Taken as settled for {year}: a catch of {amount(any_policy.catch[index])} "
            f"{result.units.biomass}, at an F of {any_policy.f[index]:.3f}."
            for index, year in enumerate(frame.interim)
        ]
    if beyond := [policy for policy, each in projected.items() if not each.catch_option.reachable]:
        notes.append(f"Out of reach, so not as asked: the catch or target of {listed(beyond)}.")
    return notes
