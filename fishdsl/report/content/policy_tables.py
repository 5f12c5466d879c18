"""Tables that compare policies, one for each dynamics."""

from collections.abc import Callable, Sequence

from fishdsl.engine.levels import ShareOf
from fishdsl.judging.objectives import Objective, Verdict
from fishdsl.report.document import Cell, Chance, Column, Kind, Table, Trend
from fishdsl.results.result import Result
from fishdsl.results.types import SERIES, PolicyResult
from fishdsl.text import amount, percent

SERIES_NAMES = {
    "f": "F",
    "biomass": "Biomass",
    "ssb": "SSB",
    "catch": "Catch",
    "catch_asked": "Catch asked",
    "recruits": "Recruits",
}
_ALREADY = "already"
Measure = tuple[Column, Callable[[PolicyResult], Cell]]


def series_column(result: Result, series: str, suffix: str = "") -> Column:
    kind: Kind = "f" if series == "f" else "amount"
    unit = {"f": None, "recruits": result.units.numbers}.get(series, result.units.biomass)
    return Column(f"{SERIES_NAMES[series]} {suffix}".strip(), kind, unit)


def _by_policy(
    result: Result,
    name: str,
    key: str,
    title: str,
    measures: Sequence[Measure],
    notes: Sequence[str] = (),
) -> Table:
    rows = [
        [policy, *(read(each) if isinstance(each, PolicyResult) else None for _, read in measures)]
        for policy, each in result.dynamics[name].policies.items()
    ]
    columns = [Column("Policy"), *(column for column, _ in measures)]
    return Table(key, f"{title} under {name}", columns, rows, notes, {"Dynamics": name})


def _all_projected(result: Result) -> list[PolicyResult]:
    return [policy for each in result.dynamics.values() for policy in each.projected.values()]


def now_and_later(result: Result, name: str) -> Table:
    years = result.scenario.years or range(1)
    f_moves = any(policy.f[0] != policy.f[-1] for policy in _all_projected(result))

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
    return _by_policy(result, name, "policies", "Policies", measures, notes)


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
    unit, every, dynamics = result.units.biomass, _all_projected(result), result.dynamics[name]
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
    return _by_policy(result, name, "decision", "Outcomes", measures, notes)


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
    return _by_policy(
        result, name, "objectives", "Objectives met", list(map(measure, wanted)), notes
    )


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
    return _by_policy(result, name, "catch_options", f"Catch options for {year}", measures)


def by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    columns = [Column("Year", "whole"), *(series_column(result, series) for series in SERIES)]
    rows = list(
        zip(
            each.years.tolist(), *(getattr(each, series).tolist() for series in SERIES), strict=True
        )
    )
    context = {"Dynamics": name, "Policy": policy}
    return Table("years", f"{policy} under {name}", columns, rows, (), context)


def spread_by_year(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    rows: list[list[Cell]] = []
    for series in SERIES:
        heading = series_column(result, series).heading
        values = [
            each.mean[series].tolist(),
            *(q.tolist() for q in each.quantiles[series].values()),
        ]
        rows += [[heading, *row] for row in zip(each.years.tolist(), *values, strict=True)]
    columns = [Column("Series"), Column("Year", "whole"), Column("Mean", "amount")]
    columns += [Column(f"{percent(float(key))} quantile", "amount") for key in each.quantiles["f"]]
    return Table("quantiles", "", columns, rows, (), {"Dynamics": name, "Policy": policy})


def steps(result: Result, name: str, policy: str, each: PolicyResult) -> Table:
    unit = result.units.biomass
    names = {"f": "F", "share": "share", "ssb": f"SSB ({unit})", "catch": f"catch ({unit})"}
    rows: list[list[Cell]] = [
        [step.year, step.step, names[step.quantity], step.value] for step in each.steps
    ]
    title = f"{policy} under {name}"
    columns = [Column("Year", "whole"), Column("Step"), Column("Quantity"), Column("Value", "fine")]
    return Table("steps_to_catch", title, columns, rows, (), {"Dynamics": name, "Policy": policy})
