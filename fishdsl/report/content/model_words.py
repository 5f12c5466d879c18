"""What is assumed of recruitment, and what is asked of a policy, in plain words."""

from collections.abc import Iterator, Mapping

from fishdsl.arrays import PerColumn
from fishdsl.engine import curves, levels
from fishdsl.engine.composite import BySsb, Mixture
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.levels import ShareOf
from fishdsl.engine.renewal import Dynamics, Renewal
from fishdsl.engine.start import SteadyStart
from fishdsl.judging.objectives import Objective
from fishdsl.phrases import phrase, sentences
from fishdsl.report import digits
from fishdsl.report.content.policy_words import adopted_name, level_name
from fishdsl.report.document import headed
from fishdsl.results.result import Result
from fishdsl.text import percent, runs


def model_words(result: Result, name: str) -> str:
    dynamics, found = result.scenario.dynamics[name], result.dynamics[name]
    said = [result.scenario.descriptions.get(("dynamics", name), "")]
    said += _of_dynamics(result, dynamics, found.parameters)
    if dynamics.growth and isinstance(dynamics.renewal, Leslie):
        change = digits.change(dynamics.growth - 1)
        said.append(phrase("It is set to the observed trend, {change} a year.", change=change))
    if found.ssb0:
        ssb = digits.sized(found.ssb0, result.scenario.ssb_unit)
        said.append(phrase("Unfished, SSB would settle at {ssb}.", ssb=ssb))
    return sentences(*said)


def start_words(result: Result) -> str:
    """Only a steady start is an assumption; other starting numbers are data."""
    start = result.scenario.start
    if not (start and isinstance(start.numbers, SteadyStart)):
        return ""
    f = start.numbers.f
    if f == levels.CURRENT:
        f = float(start.season.stock.current_f or 0)
    return phrase(
        "It is assumed to have settled at an F of {f}, with {recruits} recruited a "
        "year. Its size rests on that number.",
        f=f if isinstance(f, str) else digits.rate(f),
        recruits=_fish(result, start.numbers.recruits),
    )


def _fish(result: Result, count: float) -> str:
    number = digits.rounded(count)
    return {
        "fish": phrase("{number} fish", number=number),
        "thousands": phrase("{number} thousand fish", number=number),
        "millions": phrase("{number} million fish", number=number),
    }[result.units.numbers]


def _of_dynamics(result: Result, dynamics: Dynamics, known: Mapping[str, float]) -> Iterator[str]:
    yield from _of_renewal(result, dynamics.renewal, known)
    if dynamics.multipliers is not None:
        yield phrase("They vary from year to year as they did in the past.")
    elif (noise := dynamics.noise) and noise.rho:
        yield phrase(
            "They vary from year to year (sigma {sigma:.2g}, rho {rho:.2g}).",
            sigma=noise.sigma,
            rho=noise.rho,
        )
    elif noise:
        yield phrase("They vary from year to year (sigma {sigma:.2g}).", sigma=noise.sigma)


def _of_renewal(result: Result, renewal: Renewal, known: Mapping[str, float]) -> Iterator[str]:
    def ssb(value: PerColumn) -> str:
        return digits.level(float(value), result.scenario.ssb_unit)

    match renewal:
        case Leslie() if renewal.is_unlimited:
            yield phrase(
                "Recruits are in proportion to spawning, with no limit to growth (a Leslie matrix)."
            )
        case Leslie():
            yield phrase(
                "Recruits are in proportion to spawning, but crowding limits growth (a Leslie "
                "matrix, alpha {alpha:.3g}).",
                alpha=renewal.alpha,
            )
        case curves.HockeyStick():
            yield phrase(
                "Recruits are {recruits} a year above an SSB of {ssb}, and fall in proportion "
                "below it.",
                recruits=_fish(result, float(renewal.plateau)),
                ssb=ssb(renewal.breakpoint),
            )
        case curves.Constant():
            recruits = digits.span(map(float, renewal.by_year.values), lambda n: _fish(result, n))
            yield phrase("Recruits are {recruits} a year, whatever the SSB.", recruits=recruits)
        case curves.Proportional():
            recruits = _fish(result, renewal.recruits_per_ssb)
            yield phrase(
                "Recruits are {recruits} for each {ssb} of SSB, with no limit.",
                recruits=recruits,
                ssb=ssb(1),
            )
        case curves.Resample():
            yield from _of_renewal(result, renewal.mean_curve, {})
            yield phrase(
                "That is their mean: each year's are drawn from {count} past values.",
                count=renewal.past.size,
            )
        case BySsb():
            below, above = (sentences(*_of_dynamics(result, part, {})) for part in renewal.parts)
            yield phrase(
                "Up to an SSB of {ssb}: {below} Above it: {above}",
                ssb=ssb(renewal.breakpoint),
                below=below,
                above=above,
            )
        case Mixture():
            for chance, part in zip(renewal.chances.last, renewal.parts, strict=True):
                model = sentences(*_of_dynamics(result, part, {}))
                yield phrase("In {share} of years: {model}", share=percent(chance), model=model)
        case _:
            yield _of_curve(result, renewal, known)


def _of_curve(result: Result, curve: Renewal, known: Mapping[str, float]) -> str:
    names = {
        "beverton_holt": phrase("Beverton-Holt"),
        "ricker": phrase("Ricker"),
        "shepherd": phrase("Shepherd"),
    }
    if "steepness" in known:
        return phrase(
            "Recruits follow a {curve} curve with a steepness of {steepness:.2g}, and are "
            "{recruits} a year when unfished.",
            curve=names[curve.name],
            steepness=known["steepness"],
            recruits=_fish(result, known["r0"]),
        )
    values = ", ".join(f"{key} {digits.rounded(value)}" for key, value in vars(curve).items())
    return phrase(
        "Recruits follow a {curve} curve ({values}).", curve=names[curve.name], values=values
    )


def objective_words(result: Result, name: str) -> str:
    objective = result.scenario.objectives[name]
    level = _level(result, name, objective)
    aim = {
        "ssb": phrase("SSB at least {level}", level=level),
        "biomass": phrase("Biomass at least {level}", level=level),
        "mean_catch": phrase("Mean catch at least {level}", level=level),
        "catch_variability": phrase("Catch variability at most {level}", level=level),
        "fbar": phrase("F at most {level}", level=level),
        "spr": phrase("SSB per recruit at least {level} of unfished", level=level),
    }[objective.measure]
    aim = _timed(aim, objective)
    if result.is_random:
        said = phrase(
            "{aim}, with a chance of {chance} or more.",
            aim=aim,
            chance=percent(objective.probability),
        )
    else:
        said = phrase("{aim}.", aim=aim)
    return sentences(said, objective.description)


def _timed(aim: str, objective: Objective) -> str:
    if objective.year is not None:
        return phrase("{aim} in {year}", aim=aim, year=objective.year)
    if objective.years:
        aim = phrase("{aim} over {years}", aim=aim, years=runs(objective.years))
    if objective.measure in ("mean_catch", "catch_variability"):
        return aim
    if objective.each_year:
        return phrase("{aim} in each single year", aim=aim)
    return phrase("{aim} throughout", aim=aim)


def _level(result: Result, name: str, objective: Objective) -> str:
    def shown(value: float) -> str:
        if objective.measure in ("catch_variability", "spr"):
            return percent(value)
        if objective.measure == "fbar":
            return digits.rate(value)
        unit = result.scenario.ssb_unit if objective.measure == "ssb" else result.units.biomass
        return digits.level(value, unit)

    level = objective.level
    if not isinstance(level, ShareOf | str):
        use = {"fbar": "f", "mean_catch": "catch"}.get(objective.measure, objective.measure)
        return headed(shown(level), adopted_name(result, level, use))
    named = level if isinstance(level, str) else level_name(level)
    policies = (each for own in result.dynamics.values() for each in own.projected.values())
    values = [value for each in policies if (value := each.objectives[name].level) is not None]
    return headed(digits.span(values, shown), named) if values else named
