"""Tables that compare what policies catch, one for each dynamics."""

from fishdsl.report.content.policy_rows import (
    Measure,
    all_projected,
    by_policy,
    series_column,
)
from fishdsl.report.document import Cell, Column, Table, Trend
from fishdsl.results.result import Result
from fishdsl.results.types import PolicyResult


def now_and_later(result: Result, name: str) -> Table:
    years = result.scenario.years or range(1)
    f_moves = any(policy.f[0] != policy.f[-1] for policy in all_projected(result))

    def at(series: str, index: int) -> Measure:
        suffix = str(years[index]) if f_moves or series != "f" else ""
        return series_column(result, series, suffix), lambda each: float(
            getattr(each, series)[index]
        )

    measures = [at(series, index) for series in ("f", "biomass", "catch") for index in (0, -1)]
    measures = measures[0 if f_moves else 1 :]
    measures.append((Column("Biomass trend", "trend"), lambda each: Trend(each.biomass.tolist())))
    notes = []
    for policy, each in result.dynamics[name].policies.items():
        if not isinstance(each, PolicyResult):
            notes.append(f"{policy} is undefined here. {each.reason}")
        elif (plan := each.rebuild) and plan.f is None:
            notes.append(f"{policy} is shown as a closure. {plan.reason}")
        elif plan:
            notes.append(
                f"{policy}: F = {plan.f:.3f} is the highest that reaches its target in {plan.year}."
            )
    return by_policy(result, name, "policies", "Policies", measures, notes)


def catch_options(result: Result, name: str) -> Table:
    year = result.scenario.advice_year

    def change(each: PolicyResult) -> Cell:
        option = each.catch_option
        return option.next_ssb / option.ssb - 1 if option.ssb else None

    measures: list[Measure] = [
        (series_column(result, "f", str(year)), lambda each: each.catch_option.f),
        (series_column(result, "catch", str(year)), lambda each: each.catch_option.catch),
        (series_column(result, "ssb", str(year + 1)), lambda each: each.catch_option.next_ssb),
        (Column(f"SSB change from {year}", "change"), change),
    ]
    return by_policy(result, name, "catch_options", f"Catch options for {year}", measures)
