"""The result of each policy under one dynamics."""

import numpy as np

from fishdsl.engine import levels, rules
from fishdsl.judging.quantiles import MEDIAN
from fishdsl.judging.risk import Risk
from fishdsl.judging.tally import Bound
from fishdsl.results.evaluation import Projected, Under
from fishdsl.results.points import where_steady_fs_lead
from fishdsl.results.types import (
    SERIES,
    CatchOption,
    Metrics,
    Point,
    PolicyResult,
    Step,
    UndefinedPolicy,
)
from fishdsl.seasons.biology import Biology
from fishdsl.text import amount, percent


def bounds_under(under: Under) -> list[Bound]:
    targets = (_rebuild_target(under, name)[0] for name in under.settled)
    return [Bound("ssb", target) for target in dict.fromkeys(targets) if target is not None]


def _rebuild_target(under: Under, name: str) -> tuple[float | None, float]:
    """The plan's own target, or else the highest SSB objective for a year, or else SSBmsy."""
    scenario = under.scenario
    msy = scenario.adopted_biomass(levels.SSBMSY) or levels.ShareOf(levels.SSBMSY)
    objectives = [each for each in scenario.objectives.values() if each.measure == "ssb"]
    for choices in (
        [(plan.ssb, plan.probability) for plan in under.settled[name].plans[:1]],
        [(each.level, each.probability) for each in objectives if each.year is not None],
        [(msy, 0.5)],
    ):
        found = [(under.level(level), chance) for level, chance in choices]
        if defined := [(ssb, chance) for ssb, chance in found if ssb is not None]:
            return max(defined)
    return None, 0.5


def policy_results(under: Under, biology: Biology) -> dict[str, PolicyResult | UndefinedPolicy]:
    equilibria = where_steady_fs_lead(under, biology, steady=True)
    return {
        name: _result(under, name, under.projected[name], equilibria.get(name))
        if name in under.projected
        else UndefinedPolicy(under.undefined[name])
        for name in under.scenario.policies
    }


def _result(
    under: Under, name: str, projected: Projected, equilibrium: Point | None
) -> PolicyResult:
    batch, column = projected.answer
    years, stock = batch.questions.years, under.names.stock
    summary = np.array([batch.tally.summaries[series][..., column] for series in SERIES])
    summary.flags.writeable = False
    medians = dict(zip(SERIES, summary[:, MEDIAN], strict=True))
    index = years.index(batch.questions.advice_year)
    f, catch, ssb = (float(medians[series][index]) for series in ("f", "catch", "ssb"))
    of_classes = np.array([values[:, column] for values in batch.biomass_of_classes])
    return PolicyResult(
        years=np.arange(years.start, years.stop),
        **medians,
        summary=summary,
        biomass_at_age=of_classes.reshape(len(years), stock.sexes, -1).sum(1),
        metrics=_metrics(under, name, projected),
        objectives=projected.verdicts,
        catch_option=CatchOption(years[index], f, catch, ssb, float(medians["ssb"][index + 1])),
        steps=_steps(projected),
        rebuild=next(iter(projected.settled.plans), None),
        equilibrium=equilibrium,
        settled=projected.settled.policy,
    )


def _steps(projected: Projected) -> tuple[Step, ...]:
    (batch, column), steps = projected.answer, []
    for year, of_year in batch.steps.items():
        rule = projected.settled.policy.at(year).rule
        for name, quantity, values in of_year:
            if name == rules.ON_THE_RAMP and isinstance(rule, rules.Ramp):
                name += f" ({amount(float(rule.lower))} to {amount(float(rule.upper))})"
            steps.append(Step(year, name, quantity, float(values[column])))
        for name, series in (("Catch taken", "catch"), ("F that takes it", "f")):
            steps.append(Step(year, name, series, float(batch.tally.median(series, year)[column])))
    return tuple(steps)


def _metrics(under: Under, name: str, projected: Projected) -> Metrics:
    batch, column = projected.answer
    risk = projected.answer.risk
    if risk is None:
        risk = Risk(reason="Risk needs a limit: add `Blim` under `adopted`.")
        if under.scenario.adopted_biomass("Blim") is not None:
            risk = Risk(reason="Blim is undefined under these dynamics.")
    target, chance = _rebuild_target(under, name)
    year, never = None, "There is no target to rebuild to: no plan, SSB objective or SSBmsy."
    if target is not None:
        shares = batch.chances[bounds_under(under).index(Bound("ssb", target))].by_year[:, column]
        reached = np.flatnonzero(shares >= chance - 1e-12)
        year = batch.questions.years[reached[0]] if reached.size else None
        surely = f" with a chance of {percent(chance)}" if under.outlook.replicates > 1 else ""
        never = f"SSB does not reach {amount(target)}{surely} in any year."
    return Metrics(
        **projected.answer.totals._asdict(),
        rebuilt_year=year,
        rebuild_target=target,
        risk=risk,
        reason=never if year is None else None,
    )
