"""Biology that is valid, but probably not what was meant."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.per_recruit import unfished
from fishdsl.engine.reference_points import PerRecruitPoints
from fishdsl.engine.stock import Fleet, Season, Undefined
from fishdsl.phrases import phrase
from fishdsl.problems import Problem
from fishdsl.resolve.cautions.places import models_in
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.seasons.recipe import Recipe
from fishdsl.spec.dynamics import EstimatedDynamics
from fishdsl.text import percent, quoted

_MORE_AGES = 70
_MUCH_MORE_SSB = 1.1


def cautions(file: ScenarioFile) -> Iterator[Problem]:
    if recipe := file.scenario.recipe:
        yield from _growing_plus_group(file, recipe)
        yield from _recruits_of_another_age(file, recipe)
        yield from _other_catch_equation(file)


def _other_catch_equation(file: ScenarioFile) -> Iterator[Problem]:
    stock = file.written.stock
    if file.scenario.past is None or stock is None or "catch_equation" in stock.model_fields_set:
        return
    name = getattr(stock.initial and stock.initial.numbers, "from_", None) or stock.from_ or ""
    if getattr(file.written.estimates.get(name), "equation", None) == "pope":
        yield file.scenario.problem(
            ("stock",),
            phrase(
                "{key} starts from {name}, a VPA by Pope's equation, but is fished by "
                "Baranov's. The same F then gives a catch that differs by a few per cent.",
                name=quoted(name),
            ),
            phrase("Add `catch_equation: pope` to match it, or `baranov` if that is meant."),
        )


def _growing_plus_group(file: ScenarioFile, recipe: Recipe) -> Iterator[Problem]:
    """Weights that are listed may be the plus group's own means. A curve's never are."""
    stock, sizes = recipe.stock, recipe.biology.sizes
    sources = [
        own.how for path, own in file.found.resolved.items() if path[:2] == ("stock", "weight")
    ]
    if not (stock.plus_group and sizes.growth and {"curve", "estimate"} & set(sources)):
        return
    season, last = recipe.seasons.central.last, stock.ages[-1]
    older = np.arange(last, last + _MORE_AGES + 1.0)
    lengths = np.array([growth.length(older) for growth in sizes.growth])
    before = np.array([growth.length(last - 1) for growth in sizes.growth])
    weights = stock.by_sex(season.biomass)[:, -2:, 0]
    powers = np.log(weights[:, 1] / weights[:, 0]) / np.log(lengths[:, 0] / before)
    longer = _with_older_ages(season, (lengths / lengths[:, :1])[:, 1:] ** powers[:, None])
    gain = float(unfished(longer).ssb[0] / unfished(season).ssb[0])
    if not gain > _MUCH_MORE_SSB:
        return
    more = percent(round(gain - 1, 2))
    try:
        now, then = (PerRecruitPoints(own).value("F40%") for own in (season, longer))
        effect = phrase(
            "With older ages, unfished SSB per recruit would be {more} higher, and F40% "
            "about {then:.3f} in place of {now:.3f}.",
            more=more,
            then=then,
            now=now,
        )
    except Undefined:
        effect = phrase(
            "With older ages, unfished SSB per recruit would be {more} higher.", more=more
        )
    grown = percent(round(float(lengths[0, 0] / sizes.growth[0].linf), 2))
    yield file.scenario.problem(
        ("stock", "ages", "last"),
        phrase(
            "{key} is {age}, when fish have {share} of linf, and the plus group never "
            "grows past that. {effect}",
            age=last,
            share=grown,
            effect=effect,
        ),
        phrase("Raise it until few fish are left or growth has ended."),
    )


def _with_older_ages(season: Season, gains: FloatArray) -> Season:
    """`gains` is how much heavier each further age is than the last: sexes × ages."""
    stock = season.stock

    def extended(values: FloatArray, factors: FloatArray) -> FloatArray:
        by_sex = stock.by_sex(values)[..., 0]
        return np.hstack([by_sex, by_sex[:, -1:] * factors]).reshape(-1, 1)

    same = np.ones_like(gains)
    fleets = tuple(
        Fleet(
            selectivity=extended(fleet.selectivity, same),
            killed=extended(fleet.killed, same),
            landed=extended(fleet.landed, same),
            landed_weight=extended(fleet.landed_weight, gains),
            discarded_weight=None,
        )
        for fleet in season.fleets
    )
    return replace(
        season,
        stock=replace(stock, ages=range(stock.ages.start, stock.ages.stop + _MORE_AGES)),
        natural_mortality=extended(season.natural_mortality, same),
        ssb=extended(season.ssb, gains),
        fleets=fleets,
    )


def _recruits_of_another_age(file: ScenarioFile, recipe: Recipe) -> Iterator[Problem]:
    stock, scenario = recipe.stock, file.scenario
    for path, entry in models_in(file.written.dynamics, ("dynamics",)):
        if not isinstance(entry, EstimatedDynamics):
            continue
        lag = getattr(file.written.estimates[entry.from_], "lag", 0)  # 0 may mean paired already
        if lag and lag not in (stock.recruit_lag, stock.ages[0]):
            years = stock.recruit_lag - lag
            m = float(recipe.seasons.central.last.natural_mortality[0, 0])
            factor = math.exp(min(m * years, 50))
            yield scenario.problem(
                path,
                phrase(
                    "{key} is fitted with a lag of {lag}, so to recruits of that age, but the "
                    "stock's first age is {age}. At its M, they are taken to be {factor:.2g} "
                    "times as many as they would be by then.",
                    lag=lag,
                    age=stock.ages[0],
                    factor=factor,
                ),
                phrase(
                    "Give {name} recruits of age {age}, or change `ages.first`.",
                    name=quoted(entry.from_),
                    age=stock.ages[0],
                ),
            )
