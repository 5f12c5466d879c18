"""The table of catches to set in the advice year."""

from operator import attrgetter

from fishdsl.phrases import phrase
from fishdsl.report import digits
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
from fishdsl.text import listed


def _option(column: Column, key: str) -> Measure:
    return column, attrgetter(f"catch_option.{key}")


def catch_options(result: Result, name: str) -> Table:
    scenario, year = result.scenario, result.scenario.advice_year
    taken = ["f", "catch", *(["landings", "discards"] if scenario.has_discards else [])]
    measures = [_option(series_column(result, series, year), series) for series in taken]
    if "catch_numbers" in more_series(result):
        column = Column(phrase("Mean weight landed"), "amount", result.units.weight)
        measures.append(_option(column, "mean_weight"))
    is_same_year = scenario.frame is not None and scenario.frame.fishes_before_spawning(year)
    measures += _ssb(result, is_same_year)
    if scenario.terms.last_tac:
        measures.append(_option(Column(phrase("TAC change"), "change"), "tac_change"))
    if scenario.terms.last_advice:
        measures.append(_option(Column(phrase("Advice change"), "change"), "advice_change"))
    if result.is_random and any(each.blim is not None for each in result.dynamics.values()):
        affected = year if is_same_year else year + 1
        measures.append(
            _option(Column(phrase("Chance below Blim in {year}", year=affected), "chance"), "risk")
        )
    title = phrase("Catch options for {year}", year=year)
    return by_policy(result, name, "catch_options", title, measures, _notes(result, name))


def _ssb_change(year: int) -> Column:
    return Column(phrase("SSB change from {year}", year=year), "change")


def _ssb(result: Result, is_same_year: bool) -> list[Measure]:
    """The first SSB that the catch affects, and its change."""
    year = result.scenario.advice_year
    next_ssb = _option(series_column(result, "ssb", year + 1), "next_ssb")
    if not is_same_year:
        return [next_ssb, _option(_ssb_change(year), "ssb_change")]

    def to_next(each: PolicyResult) -> Cell:
        option = each.catch_option
        return option.next_ssb / option.ssb - 1 if option.ssb else None

    measures = [_option(series_column(result, "ssb", year), "ssb")]
    if any(each.catch_option.ssb_change is not None for each in all_projected(result)):
        measures.append(_option(_ssb_change(year - 1), "ssb_change"))
    return [*measures, next_ssb, (_ssb_change(year), to_next)]


def _notes(result: Result, name: str) -> list[str]:
    frame, projected = result.scenario.frame, result.dynamics[name].projected
    notes: list[str] = []
    if result.is_random:
        averages = {"median": phrase("median"), "mean": phrase("mean")}
        notes.append(
            phrase(
                "Each catch is the one to set: the {average} of what the policy "
                "asks for, before any error. Other tables give the median of what is taken.",
                average=averages[result.scenario.terms.average],
            )
        )
    if frame and (any_policy := next(iter(projected.values()), None)):
        notes += [
            phrase(
                "The catch of {year} is taken as settled: {catch}, at an F of {f}.",
                year=year,
                catch=digits.sized(any_policy.catch[index], result.units.biomass),
                f=digits.rate(any_policy.f[index]),
            )
            for index, year in enumerate(frame.interim)
        ]
    if beyond := [policy for policy, each in projected.items() if not each.catch_option.reachable]:
        notes.append(
            phrase(
                "The catch or target of {names} is out of reach, so it is not as asked.",
                names=listed(beyond),
            )
        )
    return notes
