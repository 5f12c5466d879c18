"""Tables that judge policies: their outcomes, and the objectives that they meet."""

from collections.abc import Callable

from fishdsl.judging.objectives import Verdict
from fishdsl.phrases import phrase
from fishdsl.report import digits
from fishdsl.report.content.model_words import objective_words
from fishdsl.report.content.policy_rows import (
    Measure,
    all_projected,
    by_policy,
    mean_yield_column,
    series_column,
)
from fishdsl.report.document import Cell, Chance, Column, Table
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult, PolicyResult, RebuildingTarget
from fishdsl.text import listed, percent, quoted

_ALREADY = phrase("already")


def _risk(kind: str) -> Callable[[PolicyResult], Cell]:
    def read(each: PolicyResult) -> Cell:
        risk = each.metrics.risk
        value = getattr(risk, kind)
        return None if value is None else Chance(value, getattr(risk, f"{kind}_se"))

    return read


def _rebuilt(each: PolicyResult) -> Cell:
    year = each.metrics.rebuilt_year
    return _ALREADY if year == each.years[0] else year


def _means(result: Result) -> list[Measure]:
    catch = Column(phrase("Mean catch"), "amount", result.units.biomass)
    means: list[Measure] = [(catch, lambda each: each.metrics.mean_catch)]
    if (column := mean_yield_column(result)) != catch:
        means.append((column, lambda each: each.metrics.mean_yield))
    return means


def decision(result: Result, name: str, *, is_brief: bool = False) -> Table:
    """A brief one leaves out the columns that would say nothing."""
    unit, every, dynamics = result.scenario.ssb_unit, all_projected(result), result.dynamics[name]
    measures: list[Measure] = [
        *_means(result),
        (
            Column(phrase("Catch variability"), "percent"),
            lambda each: each.metrics.catch_variability,
        ),
        (Column(phrase("Final SSB"), "amount", unit), lambda each: each.metrics.final_ssb),
        (Column(phrase("Lowest SSB"), "amount", unit), lambda each: each.metrics.lowest_ssb),
    ]
    notes: list[str] = []
    if not is_brief or any(
        each.metrics.rebuild_target and _rebuilt(each) != _ALREADY for each in every
    ):
        measures.append((Column(phrase("Rebuilt in"), "whole"), _rebuilt))
        if target := dynamics.rebuilding_target:
            notes.append(_meaning_of_rebuilt(result, target))
    if not is_brief or any(each.metrics.shortfall_share for each in every):
        measures.append(
            (
                Column(phrase("Catch not taken"), "percent"),
                lambda each: each.metrics.shortfall_share,
            )
        )
        notes.append(
            phrase(
                "Catch not taken: the share of years in which even the highest F allowed falls "
                "short."
            )
        )
    if any(each.blim is not None for each in result.dynamics.values()):
        kinds = {
            "mean_yearly": phrase("Risk, mean year"),
            "highest_yearly": phrase("Risk, worst year"),
            "ever": phrase("Risk, ever"),
        }
        measures += [(Column(heading, "chance"), _risk(kind)) for kind, heading in kinds.items()]
        notes.append(
            phrase("Blim is undefined here, so there is no risk to show.")
            if dynamics.blim is None
            else phrase(
                "Risk is the chance of SSB below Blim ({blim}): in the "
                "average year, in the worst year, and in at least one year.",
                blim=digits.level(dynamics.blim, unit),
            )
        )
    return by_policy(result, name, "decision", phrase("Outcomes"), measures, notes)


def _meaning_of_rebuilt(result: Result, target: RebuildingTarget) -> str:
    series = series_column(result, target.series)
    values = {"what": series.name, "level": digits.level(target.level, series.unit)}
    if not result.is_random:
        return phrase(
            "Rebuilt in: {what} stays at {level} or more from this year. A dash means never.",
            **values,
        )
    return phrase(
        "Rebuilt in: {what} stays at {level} or more from this year, with a chance of {chance}. "
        "A dash means never.",
        chance=percent(target.chance),
        **values,
    )


def _verdict(verdict: Verdict, random: bool) -> Cell:
    if verdict.probability is None:
        return None
    word = phrase("yes") if verdict.met else phrase("no")
    if verdict.within_error:
        word = phrase("{verdict}?", verdict=word)
    return Chance(verdict.probability, verdict.probability_se or 0.0, word) if random else word


def objectives(result: Result, name: str) -> Table:
    wanted = result.scenario.objectives
    random = result.is_random

    def measure(key: str) -> Measure:
        column = Column(key, "chance" if random else "text")
        return column, lambda each: _verdict(each.objectives[key], random)

    verdicts = [
        item
        for each in result.dynamics[name].projected.values()
        for item in each.objectives.items()
    ]
    notes: list[str] = [
        phrase("{name}: {text}", name=key, text=objective_words(result, key)) for key in wanted
    ]
    notes += dict.fromkeys(
        phrase("{name} is undefined here. {reason}", name=key, reason=v.reason)
        for key, v in verdicts
        if v.reason
    )
    notes += _missed_by_other_versions(result.dynamics[name])
    if any(verdict.within_error for _, verdict in verdicts):
        notes.append(phrase("? marks a close call, which more replicates may turn."))
    return by_policy(
        result, name, "objectives", phrase("Objectives met"), list(map(measure, wanted)), notes
    )


def _missed_by_other_versions(dynamics: DynamicsResult) -> list[str]:
    """Where a policy passes only because it was told which dynamics is true."""
    notes: list[str] = []
    for policy, versions in dynamics.other_versions.items():
        own = dynamics.projected.get(policy)
        met = [key for key, verdict in own.objectives.items() if verdict.met] if own else []
        for under, version in versions.items():
            if missed := [key for key in met if not version.objectives[key].met]:
                notes.append(
                    phrase(
                        "With the levels that {model} gives, {policy} misses {objectives}.",
                        model=quoted(under),
                        policy=policy,
                        objectives=listed(missed),
                    )
                )
    return notes


def other_versions(result: Result, name: str) -> Table:
    year, random = result.scenario.advice_year, result.is_random
    measures: list[Measure] = [
        (series_column(result, "catch", year), lambda each: each.catch_option.catch),
        *_means(result),
        (
            Column(phrase("SSB at the end"), "amount", result.scenario.ssb_unit),
            lambda each: each.metrics.final_ssb,
        ),
    ]
    keys = list(result.scenario.objectives)
    rows = [
        [
            policy,
            under,
            *(read(version) for _, read in measures),
            *(_verdict(version.objectives[key], random) for key in keys),
        ]
        for policy, versions in result.dynamics[name].other_versions.items()
        for under, version in versions.items()
    ]
    columns = [
        Column(phrase("Policy")),
        Column(phrase("Settled for")),
        *(column for column, _ in measures),
    ]
    columns += [Column(key, "chance" if random else "text") for key in keys]
    title = phrase("If {model} is true, but the policy has the levels of another model", model=name)
    return Table("other_versions", title, columns, rows, (), {phrase("Dynamics"): name}, labels=2)
