"""The conventions that a run followed, and what in its results calls for a warning."""

from collections.abc import Iterator, Mapping

from fishdsl.engine.leslie import Leslie
from fishdsl.engine.levels import FCRASH, FMSY
from fishdsl.engine.named_rules import PStar
from fishdsl.problems import Problem
from fishdsl.resolve.scenario import Scenario
from fishdsl.results.types import DynamicsResult, PolicyResult
from fishdsl.seasons.recipe import Recipe
from fishdsl.text import amount, listed, percent, quoted

_BRINK = 0.95  # of Fcrash
_UNREAL_GROWTH = 100  # times the starting biomass


def conventions(scenario: Scenario) -> tuple[str, ...]:
    lines = list(scenario.conventions)
    if scenario.estimates:
        lines.append("Intervals of estimates are 95%.")
    if scenario.recipe:
        lines = [*_of_stock(scenario, scenario.recipe), *_of_projection(scenario), *lines]
    return tuple(dict.fromkeys(lines))


def _of_stock(scenario: Scenario, recipe: Recipe) -> Iterator[str]:
    stock, spawning_time = recipe.stock, float(recipe.biology.spawning_time.last.fishing)
    yield scenario.meaning_of_f + f" It is never above {scenario.max_f:g} (max_f)."
    last = stock.ages[-1]
    yield (
        f"Age {last} is a plus group: it holds all older fish too."
        if stock.plus_group
        else f"There is no plus group: no fish outlives age {last}."
    )
    when = f"{percent(spawning_time)} of the way through" if spawning_time else "at the start of"
    yield f"SSB is the mature biomass of both sexes {when} the year; F35% and the like go by SSB."
    if any(isinstance(each.renewal, Leslie) for each in scenario.dynamics.values()):
        eggs = "eggs" if recipe.biology.fecundity else "mature weight, standing in for eggs"
        female = percent(float(stock.female_fraction))
        yield (
            f"Leslie recruits follow {eggs}, with {female} of fish female. "
            "First-year survival stays fixed as F varies."
        )


def _of_projection(scenario: Scenario) -> Iterator[str]:
    start, recipe = scenario.start, scenario.recipe
    if not (scenario.policies and start and recipe):
        return
    yield (
        f"Policies apply from {start.year}. Biomass is counted at the start of each year. "
        "Catch follows Baranov and is all fish killed by fishing."
    )
    rules = [phase.rule for policy in scenario.policies.values() for phase in policy.values]
    lags = [rule.lag for rule in rules if hasattr(rule, "lag")]
    if 0 in lags:
        yield "A rule reads this year's SSB as it would be under last year's F."
    needed = range(1, max([recipe.stock.recruit_lag - 1, *lags]) + 1)
    if lacking := sorted(start.year - ago for ago in needed if ago not in start.past_ssb):
        years = listed(lacking, most=5)
        yield (
            f"The SSB of {start.year}, under last year's F, stands in for that of {years}; "
            "`past_ssb` can give it."
        )
    if any(
        phase.seasons is not recipe.seasons
        for policy in scenario.policies.values()
        for phase in policy.values
    ):
        yield "Under a policy's own selectivity, the same F means the same fishing effort."
    uncertainty = scenario.uncertainty
    if scenario.is_random:
        yield (
            f"Series are medians of {uncertainty.replicates:,} replicates "
            f"(seed {uncertainty.seed}). All policies face the same draws. "
            "Reference points are those of the central values."
        )
        yield from _of_noise(scenario)
    else:
        yield "Nothing is drawn at random, so each chance is 0% or 100%."


def _of_noise(scenario: Scenario) -> Iterator[str]:
    for name, each in scenario.dynamics.items():
        if noise := each.noise:
            yield (
                f"Under {name}, recruits vary (sigma {noise.sigma:.3g}, rho {noise.rho:.2g}); "
                f"the curve is their {'mean' if noise.mean_of_one else 'median'}."
            )
        elif not each.varies_by_year:
            yield f"Under {name}, recruits do not vary about the curve."
    if scenario.errors_drawn:
        yield f"Lognormal errors: {listed(scenario.errors_drawn)}."
    if scenario.estimates_drawn:
        yield f"Drawn from the errors of their estimates: {listed(scenario.estimates_drawn)}."


def result_warnings(
    scenario: Scenario, dynamics: Mapping[str, DynamicsResult]
) -> Iterator[Problem]:
    problem = scenario.problem
    for under, each in dynamics.items():
        fmsy, crash = (each.reference_points[name].f for name in (FMSY, FCRASH))
        if fmsy and crash and fmsy > _BRINK * crash:
            text = f"Under {quoted(under)}, Fmsy ({fmsy:.3f}) lies at the brink of Fcrash."
            yield problem(
                ("dynamics", under),
                text,
                "Fished there, the stock cannot recover from a poor year.",
            )
        soaring = []
        for name, result in each.policies.items():
            path, subject = ("policies", name), f"Policy {quoted(name)} under {quoted(under)}"
            if not isinstance(result, PolicyResult):
                yield problem(path, f"{subject} is undefined. {result.reason}")
                continue
            if result.rebuild and result.rebuild.reason:
                yield problem(path, f"{subject} is shown as a closure. {result.rebuild.reason}")
            if share := result.metrics.shortfall_share:
                yield problem(
                    path, f"{subject} cannot take its catch in {percent(share)} of years."
                )
            if each.replicates == 1 and any(
                isinstance(p.rule, PStar) for p in scenario.policies[name].values
            ):
                yield problem(
                    path, f"{subject} has no uncertainty, so it takes the catch at f_limit."
                )
            if (
                each.points.renewal.is_unlimited
                and result.biomass[-1] > _UNREAL_GROWTH * result.biomass[0]
            ):
                soaring.append(float(result.biomass[-1] / result.biomass[0]))
        if soaring:
            yield problem(
                ("dynamics", under),
                f"Under {quoted(under)} nothing limits growth: biomass rises up to "
                f"{amount(max(soaring))}-fold.",
                "Trust the direction and the first years, not the later sizes.",
            )
