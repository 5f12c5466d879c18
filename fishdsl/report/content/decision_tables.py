"""Tables that judge policies: their outcomes, and the objectives that they meet."""

from collections.abc import Callable

from fishdsl.engine.levels import ShareOf
from fishdsl.judging.objectives import Objective, Verdict
from fishdsl.report.content.policy_rows import (
    Measure,
    all_projected,
    by_policy,
)
from fishdsl.report.document import Cell, Chance, Column, Table
from fishdsl.results.result import Result
from fishdsl.results.types import PolicyResult
from fishdsl.text import amount, percent

_ALREADY = "already"


def _risk(kind: str) -> Callable[[PolicyResult], Cell]:
    def read(each: PolicyResult) -> Cell:
        risk = each.metrics.risk
        value = getattr(risk, kind)
        return None if value is None else Chance(value, getattr(risk, f"{kind}_se"))

    return read


def _rebuilt(each: PolicyResult) -> Cell:
    year = each.metrics.rebuilt_year
    return _ALREADY if year == each.years[0] else year


def decision(result: Result, name: str) -> Table:
    unit, every, dynamics = result.units.biomass, all_projected(result), result.dynamics[name]
    measures: list[Measure] = [
        (Column("Mean catch", "amount", unit), lambda each: each.metrics.mean_catch),
        (Column("Catch variability", "percent"), lambda each: each.metrics.catch_variability),
        (Column("Final SSB", "amount", unit), lambda each: each.metrics.final_ssb),
        (Column("Lowest SSB", "amount", unit), lambda each: each.metrics.lowest_ssb),
    ]
    notes = []
    if any(each.metrics.rebuild_target and _rebuilt(each) != _ALREADY for each in every):
        measures.append((Column("Rebuilt in", "whole"), _rebuilt))
        targets = sorted(
            {each.metrics.rebuild_target or 0 for each in dynamics.projected.values()} - {0}
        )
        if targets:
            levels = " or ".join(map(amount, targets))
            chance = " with the chance required" * (dynamics.replicates > 1)
            notes.append(
                f"Rebuilt in: the first year that SSB reaches {levels} {unit}{chance}. "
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
            + " ± is the Monte Carlo standard error."
            * (dynamics.replicates > 1)
        )
    return by_policy(result, name, "decision", "Outcomes", measures, notes)


def _describe(objective: Objective, unit: str, random: bool) -> str:
    level = objective.level
    if objective.measure == "catch_variability" and isinstance(level, float):
        aim = f"catch variability at most {percent(level)}"
    else:
        size = f"{amount(level)} {unit}" if isinstance(level, float) else ""
        if isinstance(level, ShareOf):
            size = f"{percent(level.share)} of {level.name}".removeprefix("100% of ")
        when = f" in {objective.year}" if objective.year is not None else " in every year"
        measure = {"ssb": "SSB", "mean_catch": "mean catch"}.get(objective.measure, "biomass")
        aim = f"{measure} at least {size}{when * (objective.measure != 'mean_catch')}"
    return aim + f", with a chance of {percent(objective.probability)} or more" * random


def _verdict(verdict: Verdict, random: bool) -> Cell:
    if verdict.probability is None:
        return None
    word = ("yes" if verdict.met else "no") + "?" * bool(verdict.within_error)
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
    notes = [
        f"{key}: {_describe(each, result.units.biomass, random)}." for key, each in wanted.items()
    ]
    notes += dict.fromkeys(
        f"{key} is undefined here. {v.reason}" for key, v in verdicts if v.reason
    )
    if any(verdict.within_error for _, verdict in verdicts):
        notes.append("? marks a verdict that lies within Monte Carlo error.")
    return by_policy(
        result, name, "objectives", "Objectives met", list(map(measure, wanted)), notes
    )
