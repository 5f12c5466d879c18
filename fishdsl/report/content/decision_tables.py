"""Tables that judge policies: their outcomes, and the objectives that they meet."""

from collections.abc import Callable

from fishdsl.engine.levels import ShareOf
from fishdsl.judging.objectives import Objective, Verdict
from fishdsl.report.content.policy_rows import (
    Measure,
    all_projected,
    by_policy,
    series_column,
)
from fishdsl.report.document import Cell, Chance, Column, Table
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult, PolicyResult
from fishdsl.text import amount, listed, percent, quoted, runs

_ALREADY = "already"
_AIMS = {
    "ssb": "SSB at least",
    "biomass": "biomass at least",
    "mean_catch": "mean catch at least",
    "catch_variability": "catch variability at most",
    "fbar": "F at most",
    "spr": "SSB per recruit, against that unfished, at least",
}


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
    unit, recipe = result.units.biomass, result.scenario.recipe
    means: list[Measure] = [
        (Column("Mean catch", "amount", unit), lambda each: each.metrics.mean_catch)
    ]
    if result.scenario.has_discards and recipe and recipe.stock.yield_is == "landings":
        means.append(
            (Column("Mean landings", "amount", unit), lambda each: each.metrics.mean_yield)
        )
    return means


def decision(result: Result, name: str) -> Table:
    unit, every, dynamics = result.scenario.ssb_unit, all_projected(result), result.dynamics[name]
    measures: list[Measure] = [
        *_means(result),
        (Column("Catch variability", "percent"), lambda each: each.metrics.catch_variability),
        (Column("Final SSB", "amount", unit), lambda each: each.metrics.final_ssb),
        (Column("Lowest SSB", "amount", unit), lambda each: each.metrics.lowest_ssb),
    ]
    notes = []
    if any(each.metrics.rebuild_target and _rebuilt(each) != _ALREADY for each in every):
        measures.append((Column("Rebuilt in", "whole"), _rebuilt))
        if target := dynamics.rebuilding_target:
            series = series_column(result, target.series)
            chance = (
                f" with a chance of {percent(target.chance)}" if dynamics.replicates > 1 else ""
            )
            notes.append(
                f"Rebuilt in: from this year, {'SSB' if target.series == 'ssb' else 'biomass'} "
                f"stays at {amount(target.level)} {series.unit} or more{chance}. "
                "A dash means never."
            )
    if any(each.metrics.shortfall_share for each in every):
        measures.append(
            (Column("Catch not taken", "percent"), lambda each: each.metrics.shortfall_share)
        )
        notes.append("Catch not taken: the share of years in which even max_f falls short of it.")
    if any(each.blim is not None for each in result.dynamics.values()):
        kinds = {"mean_yearly": "mean year", "highest_yearly": "worst year", "ever": "ever"}
        measures += [
            (Column(f"Risk, {words}", "chance"), _risk(kind)) for kind, words in kinds.items()
        ]
        notes.append(
            "Blim is undefined here, so there is no risk to show."
            if dynamics.blim is None
            else f"Risk is the chance of SSB below Blim ({amount(dynamics.blim)} {unit}): in the "
            "average year, in the worst year, and in at least one year."
            + (" ± is the Monte Carlo standard error." if dynamics.replicates > 1 else "")
        )
    return by_policy(result, name, "decision", "Outcomes", measures, notes)


def _size(result: Result, objective: Objective) -> str:
    level = objective.level
    if isinstance(level, ShareOf):
        return f"{percent(level.share)} of {level.name}".removeprefix("100% of ")
    if isinstance(level, str):
        return level
    if objective.measure in ("catch_variability", "spr"):
        return percent(level)
    if objective.measure == "fbar":
        return f"{level:.3f}"
    unit = result.scenario.ssb_unit if objective.measure == "ssb" else result.units.biomass
    return f"{amount(level)} {unit}"


def _describe(result: Result, objective: Objective) -> str:
    span = f" of {runs(objective.years)}" if objective.years else ""
    if objective.measure in ("mean_catch", "catch_variability"):
        when = span and f" over the years{span.removeprefix(' of')}"
    elif objective.year is not None:
        when = f" in {objective.year}"
    else:
        when = f" in each single year{span}" if objective.each_year else f" in every year{span}"
    chance = (
        f", with a chance of {percent(objective.probability)} or more" if result.is_random else ""
    )
    aim = f"{_AIMS[objective.measure]} {_size(result, objective)}{when}{chance}."
    return f"{aim} {objective.description}".strip()


def _verdict(verdict: Verdict, random: bool) -> Cell:
    if verdict.probability is None:
        return None
    word = ("yes" if verdict.met else "no") + ("?" if verdict.within_error else "")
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
    notes = [f"{key}: {_describe(result, each)}" for key, each in wanted.items()]
    notes += dict.fromkeys(
        f"{key} is undefined here. {v.reason}" for key, v in verdicts if v.reason
    )
    notes += _missed_by_other_versions(result.dynamics[name])
    if any(verdict.within_error for _, verdict in verdicts):
        notes.append("? marks a verdict that lies within Monte Carlo error.")
    return by_policy(
        result, name, "objectives", "Objectives met", list(map(measure, wanted)), notes
    )


def _missed_by_other_versions(dynamics: DynamicsResult) -> list[str]:
    """Where a policy passes only because it was told which dynamics is true."""
    notes = []
    for policy, versions in dynamics.other_versions.items():
        own = dynamics.projected.get(policy)
        met = [key for key, verdict in own.objectives.items() if verdict.met] if own else []
        for under, version in versions.items():
            if missed := [key for key in met if not version.objectives[key].met]:
                notes.append(f"As settled for {quoted(under)}, {policy} misses {listed(missed)}.")
    return notes


def other_versions(result: Result, name: str) -> Table:
    year, random = str(result.scenario.advice_year), result.is_random
    measures: list[Measure] = [
        (series_column(result, "catch", year), lambda each: each.catch_option.catch),
        *_means(result),
        (series_column(result, "ssb", "at the end"), lambda each: each.metrics.final_ssb),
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
    columns = [Column("Policy"), Column("Settled for"), *(column for column, _ in measures)]
    columns += [Column(key, "chance" if random else "text") for key in keys]
    title = f"If {name} is true, but the policy was settled for another dynamics"
    return Table("other_versions", title, columns, rows, (), {"Dynamics": name}, labels=2)
