"""Tables that set the first and the last year of each policy side by side."""

from collections.abc import Iterator

from fishdsl.phrases import phrase
from fishdsl.report.content.policy_rows import (
    all_projected,
    by_policy,
    first_and_last,
    in_year,
    more_series,
    series_column,
    under_model,
)
from fishdsl.report.document import Cell, Column, Table, Trend
from fishdsl.results.result import Result
from fishdsl.results.types import PolicyResult
from fishdsl.text import quoted


def descriptions(result: Result) -> list[str]:
    return [f"{name}: {text}" for (_, name), text in result.scenario.descriptions.items()]


def now_and_later(result: Result, name: str) -> Table:
    now, later = first_and_last(result)
    measures = [
        in_year(result, series, index)
        for series in ("f", "biomass", "catch")
        for index in (now, later)
    ]
    if all(policy.f[now] == policy.f[later] for policy in all_projected(result)):
        measures[:2] = [(series_column(result, "f"), measures[0][1])]
    measures.append(
        (Column(phrase("Biomass trend"), "trend"), lambda each: Trend(each.biomass.tolist()))
    )
    notes = list(plan_notes(result, name, with_solved=True))
    return by_policy(result, name, "policies", phrase("Policies"), measures, notes)


def plan_notes(result: Result, model: str, *, with_solved: bool) -> Iterator[str]:
    """On the policies that are undefined, and on rebuilding plans."""
    now, _ = first_and_last(result)
    for name, each in result.dynamics[model].policies.items():
        policy = under_model(result, quoted(name), model)
        if not isinstance(each, PolicyResult):
            yield phrase("{policy} is undefined. {reason}", policy=policy, reason=each.reason)
        elif (plan := each.rebuild) and plan.f is None:
            if each.f[max(plan.year - 1 - each.years[0], now)]:
                yield phrase(
                    "{policy} misses its target. {reason}", policy=policy, reason=plan.reason
                )
            else:
                yield phrase(
                    "{policy} is shown as a closure. {reason}", policy=policy, reason=plan.reason
                )
        elif plan and with_solved:
            yield phrase(
                "{policy}: F = {f:.3f} is the highest that reaches its target in {year}.",
                policy=policy,
                f=plan.f,
                year=plan.year,
            )


def what_is_killed(result: Result, name: str) -> Table:
    shown = more_series(result)
    now, later = first_and_last(result)
    measures = [
        in_year(result, series, index)
        for series in shown
        for index in ((later,) if series == "fbar" else (now, later))
    ]
    notes = (
        [
            phrase(
                "F measures effort, as under the stock's own gear. F inflicted is the mortality "
                "that the policy's gear or size limit really causes."
            )
        ]
        if "fbar" in shown
        else []
    )
    return by_policy(result, name, "killed", phrase("What fishing kills"), measures, notes)


def fleets(result: Result, name: str) -> Table:
    years, (now, later) = result.scenario.years or range(1), first_and_last(result)
    weighed = ("landings", "discards") if result.scenario.has_discards else ("catch",)
    shown = [(series, index) for series in ("f", *weighed) for index in (now, later)]
    columns = [series_column(result, series, years[index]) for series, index in shown]
    rows: list[list[Cell]] = [
        [policy, fleet, *(float(own[series][index]) for series, index in shown)]
        for policy, each in result.dynamics[name].projected.items()
        for fleet, own in each.fleets.items()
    ]
    notes = [phrase("Each figure is a median, so the fleets need not add up to the whole.")]
    return Table(
        "fleets",
        under_model(result, phrase("Fleets"), name),
        [Column(phrase("Policy")), Column(phrase("Fleet")), *columns],
        rows,
        notes if result.is_random else [],
        {phrase("Dynamics"): name},
        labels=2,
    )
