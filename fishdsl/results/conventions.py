"""The conventions that a run followed."""

from collections.abc import Iterator

from fishdsl.engine.leslie import Leslie
from fishdsl.engine.named_rules import Ramp
from fishdsl.resolve.scenario import Scenario
from fishdsl.seasons.recipe import Recipe
from fishdsl.text import listed, percent, runs

_SPAWNERS = {
    "both": "the mature biomass of both sexes",
    "females": "the mature biomass of females",
    "eggs": "the eggs of the mature females",
}


def conventions(scenario: Scenario) -> tuple[str, ...]:
    lines = list(scenario.conventions)
    if scenario.estimates:
        lines.append("Intervals of estimates are 95%.")
    if scenario.recipe:
        lines = [*_of_stock(scenario, scenario.recipe), *_of_projection(scenario), *lines]
    return tuple(dict.fromkeys(lines))


def _of_stock(scenario: Scenario, recipe: Recipe) -> Iterator[str]:
    stock, biology = recipe.stock, recipe.biology
    bounded = "No fleet's is" if len(scenario.fleets) > 1 else "It is never"
    yield f"{scenario.meaning_of_f} {bounded} above {scenario.max_f:g} (max_f)."
    if len(scenario.fleets) > 1:
        yield "The stock's F is the sum of the fleets', in the ratio of their `current_f`."
    last = stock.ages[-1]
    yield (
        f"Age {last} is a plus group: it holds all older fish too."
        if stock.plus_group
        else f"There is no plus group: no fish outlives age {last}."
    )
    yield f"SSB is {_SPAWNERS[biology.spawners]} {_spawning(recipe)}; F35% and the like go by SSB."
    female = percent(float(stock.female_fraction))
    if stock.sexes > 1:
        yield f"There are two sexes, and {female} of recruits are female."
    if len(recipe.years) > 1:
        yield f"Values change by year. Reference points use those from {recipe.years[-1]} on."
    if scenario.has_discards:
        yield f"Yield, and so MSY and the ranking, goes by the {stock.yield_is}."
    if any(isinstance(each.renewal, Leslie) for each in scenario.dynamics.values()):
        eggs = "eggs" if biology.fecundity else "mature weight, standing in for eggs"
        yield (
            f"Leslie recruits follow {eggs}, with {female} of fish female. "
            "First-year survival stays fixed as F varies."
        )
    if long_term := scenario.long_term:
        yield (
            f"Policies and levels use simulated points: the {long_term.average} of the last "
            f"{long_term.last} of {long_term.years} years at each F."
        )


def _spawning(recipe: Recipe) -> str:
    fishing, natural = (percent(float(share)) for share in recipe.biology.spawning_time.last)
    if fishing != natural:
        return f"after {fishing} of the year's F and {natural} of its M"
    return (
        "at the start of the year" if fishing == "0%" else f"{fishing} of the way through the year"
    )


def _of_projection(scenario: Scenario) -> Iterator[str]:
    start, recipe, frame = scenario.start, scenario.recipe, scenario.frame
    if not (scenario.policies and start and recipe and frame):
        return
    equation = recipe.stock.catch_equation.capitalize()
    settled = f", after the settled catch of {runs(frame.interim)}" if frame.interim else ""
    yield (
        f"Policies apply from {frame.interim.stop}{settled}. Biomass is counted at the start of "
        f"each year. Catch follows {equation} and is all fish killed by fishing."
    )
    if frame.open_year > start.year:
        counted = frame.counted
        yield f"Risks and means count catch from {counted.catch[0]}, and SSB from {counted.ssb[0]}."
    phases = [phase for policy in scenario.policies.values() for phase in policy.values]
    lags = [phase.rule.lag for phase in phases if isinstance(phase.rule, Ramp)]
    if 0 in lags:
        yield "A rule reads this year's SSB as it would be under last year's F."
    wait = recipe.stock.recruit_lag
    needed = {ago for ago in range(1, wait) if start.year - ago + wait not in start.known_recruits}
    needed.update(range(1, max(lags, default=0) - len(frame.interim) + 1))
    if lacking := sorted(start.year - ago for ago in needed if ago not in start.past_ssb):
        yield (
            f"The SSB of {start.year}, under last year's F, stands in for that of "
            f"{listed(lacking, most=5)}; `past_ssb` can give it."
        )
    if any(phase.seasons is not recipe.seasons for phase in phases):
        yield "Under a policy's own gear or size limit, the same F means the same fishing effort."
    uncertainty = scenario.uncertainty
    if scenario.is_random:
        yield (
            f"Series are medians of {uncertainty.replicates:,} replicates "
            f"(seed {uncertainty.seed}). All policies face the same draws. "
            "Steady-state points are those of the central values."
        )
        yield from _of_noise(scenario)
        if recipe.seasons.draw:
            yield "Some values at age are drawn; steady-state points use their means."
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
