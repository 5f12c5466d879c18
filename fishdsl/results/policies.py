"""The result of each policy under one dynamics."""

import math
from collections import defaultdict

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine import rules, step_names
from fishdsl.engine.figures import FLEET_SERIES, of_fleet
from fishdsl.judging.quantiles import MEDIAN
from fishdsl.judging.risk import Risk
from fishdsl.phrases import phrase
from fishdsl.results.catch_options import catch_option
from fishdsl.results.evaluation import Evaluation, Projected, Under
from fishdsl.results.points import describe_each, steady_fs
from fishdsl.results.types import (
    MORE_SERIES,
    SERIES,
    Metrics,
    Point,
    PolicyResult,
    Step,
    UndefinedPolicy,
)
from fishdsl.results.watched import Watched, watched_under
from fishdsl.seasons.biology import Biology
from fishdsl.text import amount, percent

_LAST_STEPS = ((phrase("Catch taken"), "catch"), (phrase("F that takes it"), "f"))


def policy_results(under: Under, biology: Biology) -> dict[str, PolicyResult | UndefinedPolicy]:
    if not under.scenario.policies:
        return {}
    constant = {name: (points, f) for name, points, f in steady_fs(under)}
    equilibria, watched = describe_each(constant, biology), watched_under(under)
    return {
        name: _result(under, under.projected[name], watched, equilibria.get(name))
        if name in under.projected
        else UndefinedPolicy(under.undefined[name])
        for name in under.scenario.policies
    }


def other_versions(evaluation: Evaluation, name: str) -> dict[str, dict[str, PolicyResult]]:
    """Under one dynamics, the policies as the others would settle them."""
    under, results = evaluation.under[name], defaultdict[str, dict[str, PolicyResult]](dict)
    for version in evaluation.versions:
        if name in version.under and name not in version.settled_under:
            result = _result(under, version.under[name], watched_under(under), None)
            results[version.name] |= dict.fromkeys(version.settled_under, result)
    return dict(results)


def _result(
    under: Under, projected: Projected, watched: Watched, equilibrium: Point | None
) -> PolicyResult:
    batch, column = projected.answer
    years, stock = batch.questions.years, under.names.stock

    def summary(series: str) -> FloatArray:
        values = batch.tally.summaries[series][..., column].copy()
        values.flags.writeable = False
        return values

    summaries = {series: summary(series) for series in (*SERIES, *MORE_SERIES)}
    stacked = np.array([summaries[series] for series in SERIES])
    stacked.flags.writeable = False
    limits = [math.nan] * len(years)
    if "limit_catch" in batch.tally.summaries:
        limits = summary("limit_catch")[MEDIAN].tolist()
    held = [chance.by_year[:, column] for chance in batch.chances]
    chances = list(zip(watched.levels.items(), held, strict=False))
    of_classes = np.array([values[:, column] for values in batch.biomass_of_classes])
    return PolicyResult(
        years=np.arange(years.start, years.stop),
        **{series: rows[MEDIAN] for series, rows in summaries.items()},
        summary=stacked,
        more_summaries={series: summaries[series] for series in MORE_SERIES},
        limit_catch=tuple(None if math.isnan(limit) else limit for limit in limits),
        fleets={
            name: {series: summary(of_fleet(fleet, series))[MEDIAN] for series in FLEET_SERIES}
            for fleet, name in enumerate(under.scenario.fleets)
        },
        chance_above={name: own for (name, bound), own in chances if not bound.is_ceiling},
        chance_f_above={name: 1 - own for (name, bound), own in chances if bound.is_ceiling},
        biomass_at_age=of_classes.reshape(len(years), stock.sexes, -1).sum(1),
        metrics=_metrics(under, projected, watched),
        objectives=projected.verdicts,
        catch_option=catch_option(under.scenario, projected),
        steps=_steps(projected),
        rebuild=next(iter(projected.settled.plans), None),
        equilibrium=equilibrium,
        settled=projected.settled.policy,
        to_set=projected.answer.to_set,
    )


def _steps(projected: Projected) -> tuple[Step, ...]:
    (batch, column), steps = projected.answer, []
    for year, of_year in batch.steps.items():
        rule = projected.settled.policy.at(year).rule
        for name, quantity, values in of_year:
            if name == step_names.ON_THE_RAMP and isinstance(rule, rules.Ramp):
                name = phrase(
                    "Place on the ramp ({lower} to {upper})",
                    lower=amount(float(rule.lower)),
                    upper=amount(float(rule.upper)),
                )
            steps.append(Step(year, name, quantity, float(values[column])))
        for name, series in _LAST_STEPS:
            steps.append(Step(year, name, series, float(batch.tally.median(series, year)[column])))
    return tuple(steps)


def _metrics(under: Under, projected: Projected, watched: Watched) -> Metrics:
    batch, column = projected.answer
    risk = projected.answer.risk
    if risk is None:
        risk = Risk(reason=phrase("Risk needs a limit: add `Blim` under `adopted`."))
        if under.scenario.adopted_biomass("Blim") is not None:
            risk = Risk(reason=phrase("Blim is undefined under this recruitment model."))
    year, never = (
        None,
        phrase("There is no target to rebuild to: no plan, SSB objective or SSBmsy."),
    )
    if target := watched.target:
        is_met = batch.chances[-1].by_year[:, column] >= target.chance - 1e-12
        stays_met = np.logical_and.accumulate(is_met[::-1]).sum()
        year = batch.questions.years[-stays_met] if stays_met else None
        series = "SSB" if target.series == "ssb" else phrase("Biomass")
        if under.outlook.is_random:
            never = phrase(
                "{series} does not reach {level} with a chance of {chance} and stay there.",
                series=series,
                level=amount(target.level),
                chance=percent(target.chance),
            )
        else:
            never = phrase(
                "{series} does not reach {level} and stay there.",
                series=series,
                level=amount(target.level),
            )
    totals = projected.answer.totals
    return Metrics(
        mean_catch=totals.mean_catch,
        catch_variability=totals.catch_variability,
        final_ssb=totals.final_ssb,
        lowest_ssb=totals.lowest_ssb,
        rebuilt_year=year,
        rebuild_target=target.level if target else None,
        shortfall_share=totals.shortfall_share,
        risk=risk,
        reason=never if year is None else None,
        mean_yield=totals.mean_yield,
    )
