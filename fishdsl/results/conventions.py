"""The conventions that a run followed."""

from collections.abc import Iterator

from fishdsl.engine.leslie import Leslie
from fishdsl.engine.named_rules import Ramp
from fishdsl.phrases import phrase, sentences
from fishdsl.resolve.scenario import Scenario
from fishdsl.seasons.recipe import Recipe
from fishdsl.text import listed, percent, runs

_SPAWNERS = {
    "both": phrase("the mature biomass of both sexes"),
    "females": phrase("the mature biomass of females"),
    "eggs": phrase("the eggs of the mature females"),
}
_AVERAGES = {"mean": phrase("mean"), "median": phrase("median")}


def conventions(scenario: Scenario) -> tuple[str, ...]:
    lines = list(scenario.conventions)
    if scenario.estimates:
        lines.append(phrase("Intervals of estimates are 95%."))
    if scenario.recipe:
        lines = [*_of_stock(scenario, scenario.recipe), *_of_projection(scenario), *lines]
    return tuple(dict.fromkeys(lines))


def _of_stock(scenario: Scenario, recipe: Recipe) -> Iterator[str]:
    stock, biology = recipe.stock, recipe.biology
    if len(scenario.fleets) > 1:
        bound = phrase("The highest F allowed for a fleet is {most:g}.", most=scenario.max_f)
        yield sentences(scenario.meaning_of_f, bound)
        yield phrase("The stock's F is the sum of the fleets', in the ratio of their `current_f`.")
    else:
        bound = phrase("The highest F allowed is {most:g}.", most=scenario.max_f)
        yield sentences(scenario.meaning_of_f, bound)
    last = stock.ages[-1]
    yield (
        phrase("Age {age} is a plus group: it holds all older fish too.", age=last)
        if stock.plus_group
        else phrase("There is no plus group: no fish outlives age {age}.", age=last)
    )
    yield _meaning_of_ssb(recipe)
    female = percent(float(stock.female_fraction))
    if stock.sexes > 1:
        yield phrase("There are two sexes, and {share} of recruits are female.", share=female)
    if len(recipe.years) > 1:
        yield phrase(
            "Values change by year. Reference points use those from {year} on.",
            year=recipe.years[-1],
        )
    if scenario.yield_is_landings:
        yield phrase("Yield, and so MSY and the ranking, goes by the landings.")
    elif scenario.has_discards:
        yield phrase("Yield, and so MSY and the ranking, goes by the catch.")
    if any(isinstance(model.renewal, Leslie) for model in scenario.dynamics.values()):
        if biology.fecundity:
            basis = phrase(
                "Leslie recruits follow eggs, with {share} of fish female.", share=female
            )
        else:
            basis = phrase(
                "Leslie recruits follow mature weight, standing in for eggs, with {share} "
                "of fish female.",
                share=female,
            )
        yield sentences(basis, phrase("First-year survival stays fixed as F varies."))
    if long_term := scenario.long_term:
        yield phrase(
            "Policies and levels use simulated points: the {average} of the last {last} "
            "of {years} years at each F.",
            average=_AVERAGES[long_term.average],
            last=long_term.last,
            years=long_term.years,
        )


def _meaning_of_ssb(recipe: Recipe) -> str:
    spawners = _SPAWNERS[recipe.biology.spawners]
    time = recipe.biology.spawning_time.last
    fishing, natural = percent(float(time.fishing)), percent(float(time.natural))
    if fishing != natural:
        return phrase(
            "SSB is {spawners} after {fishing} of the year's F and {natural} of its M; "
            "F35% and the like go by SSB.",
            spawners=spawners,
            fishing=fishing,
            natural=natural,
        )
    if not time.fishing:
        return phrase(
            "SSB is {spawners} at the start of the year; F35% and the like go by SSB.",
            spawners=spawners,
        )
    return phrase(
        "SSB is {spawners} {share} of the way through the year; F35% and the like go by SSB.",
        spawners=spawners,
        share=fishing,
    )


def _of_projection(scenario: Scenario) -> Iterator[str]:
    start, recipe, frame = scenario.start, scenario.recipe, scenario.frame
    if not (scenario.policies and start and recipe and frame):
        return
    if frame.interim:
        opening = phrase(
            "Policies apply from {year}, after the settled catch of {years}.",
            year=frame.interim.stop,
            years=runs(frame.interim),
        )
    else:
        opening = phrase("Policies apply from {year}.", year=frame.interim.stop)
    counting = phrase(
        "Biomass is counted at the start of each year. Catch follows {equation} and "
        "is all fish killed by fishing.",
        equation=recipe.stock.catch_equation.capitalize(),
    )
    yield sentences(opening, counting)
    if frame.open_year > start.year:
        counted = frame.counted
        yield phrase(
            "Risks and means count catch from {catch_year}, and SSB from {ssb_year}.",
            catch_year=counted.catch[0],
            ssb_year=counted.ssb[0],
        )

    lags = [phase.rule.lag for phase in scenario.phases if isinstance(phase.rule, Ramp)]
    if 0 in lags:
        yield phrase("A rule reads this year's SSB as it would be under last year's F.")
    wait = recipe.stock.recruit_lag
    needed = {ago for ago in range(1, wait) if start.year - ago + wait not in start.known_recruits}
    needed.update(range(1, max(lags, default=0) - len(frame.interim) + 1))
    if lacking := sorted(start.year - ago for ago in needed if ago not in start.past_ssb):
        yield phrase(
            "The SSB of {year}, under last year's F, stands in for that of {years}; "
            "`past_ssb` can give it.",
            year=start.year,
            years=listed(lacking, most=5),
        )
    if any(phase.seasons is not recipe.seasons for phase in scenario.phases):
        yield phrase(
            "Under a policy's own gear or size limit, the same F means the same fishing effort."
        )
    uncertainty = scenario.uncertainty
    if scenario.is_random:
        yield phrase(
            "Series are medians of {count:,} replicates (seed {seed}). All policies "
            "face the same draws. Steady-state points are those of the central values.",
            count=uncertainty.replicates,
            seed=uncertainty.seed,
        )
        yield from _of_noise(scenario)
        if recipe.seasons.draw:
            yield phrase("Some values at age are drawn; steady-state points use their means.")
    else:
        yield phrase("Nothing is drawn at random, so each chance is 0% or 100%.")


def _of_noise(scenario: Scenario) -> Iterator[str]:
    is_alone = len(scenario.dynamics) == 1
    for name, dynamics in scenario.dynamics.items():
        if noise := dynamics.noise:
            values = {
                "sigma": noise.sigma,
                "rho": noise.rho,
                "average": _AVERAGES["mean" if noise.mean_of_one else "median"],
            }
            if is_alone:
                yield phrase(
                    "Recruits vary (sigma {sigma:.3g}, rho {rho:.2g}); the curve is their "
                    "{average}.",
                    **values,
                )
            else:
                yield phrase(
                    "Under {model}, recruits vary (sigma {sigma:.3g}, rho {rho:.2g}); the curve "
                    "is their {average}.",
                    model=name,
                    **values,
                )
        elif not dynamics.varies_by_year:
            if is_alone:
                yield phrase("Recruits do not vary about the curve.")
            else:
                yield phrase("Under {model}, recruits do not vary about the curve.", model=name)
    if scenario.errors_drawn:
        yield phrase("Lognormal errors: {errors}.", errors=listed(scenario.errors_drawn))
    if scenario.estimates_drawn:
        yield phrase(
            "Drawn from the errors of their estimates: {values}.",
            values=listed(scenario.estimates_drawn),
        )
