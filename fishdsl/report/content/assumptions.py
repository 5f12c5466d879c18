"""What was assumed, in plain words."""

from collections.abc import Iterator, Sequence

from fishdsl.phrases import phrase, sentences
from fishdsl.report import digits
from fishdsl.report.content.comparison import Comparison, Option
from fishdsl.report.content.model_words import model_words, start_words
from fishdsl.report.content.policy_words import PolicyWords
from fishdsl.report.document import Block, Definitions
from fishdsl.results.result import Result
from fishdsl.text import listed


def policies_in_words(comparison: Comparison, options: Sequence[Option]) -> Definitions:
    result, described = comparison.result, comparison.scenario.descriptions
    items = []
    for option in options:
        words = PolicyWords(result, option).whole()
        if own := described.get(("policies", option.name)):
            words = phrase("{words} ({description})", words=words, description=own)
        items.append((option.name, words))
    return Definitions(phrase("Policies"), items)


def assumptions(comparison: Comparison, options: Sequence[Option]) -> list[Block]:
    result = comparison.result
    models = [(name, model_words(result, name)) for name in result.dynamics]
    if len(models) == 1:  # its name means nothing to a reader
        models = [(phrase("Recruitment"), models[0][1])]
    facts = [
        (phrase("Interim year"), sentences(*interim_years(comparison))),
        (phrase("Starting stock"), start_words(result)),
        (phrase("Released fish"), result.scenario.release_words),
        *models,
        (phrase("Uncertainty"), sentences(*_uncertainty(result))),
    ]
    return [
        policies_in_words(comparison, options),
        Definitions(phrase("The stock"), [(name, text) for name, text in facts if text]),
    ]


def interim_years(comparison: Comparison) -> Iterator[str]:
    frame, option = comparison.scenario.frame, next(iter(comparison.options.values()), None)
    if not (frame and option):
        return
    if frame.open_year == frame.years.start:
        yield phrase(
            "There is no interim year: the policies apply from {year}.", year=frame.open_year
        )
    own = (comparison.chosen or option).own
    for year in range(frame.years.start, frame.open_year):
        index = comparison.index_of(year)
        yield phrase(
            "The catch of {year} is taken as settled: {catch}, at an F of {f}.",
            year=year,
            catch=digits.sized_to_set(own.catch[index], comparison.result.units.biomass),
            f=digits.rate(own.f[index]),
        )


def _uncertainty(result: Result) -> Iterator[str]:
    scenario = result.scenario
    if not result.is_random:
        yield phrase("Nothing is drawn at random, so each figure is one best guess.")
        return
    yield phrase(
        "Figures are medians of {count:,} simulated futures.", count=scenario.uncertainty.replicates
    )
    if scenario.errors_drawn:
        yield phrase("They allow for error in {errors}.", errors=listed(scenario.errors_drawn))
    if scenario.estimates_drawn:
        yield phrase("They carry the errors of the estimates.")
