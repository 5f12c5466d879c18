"""The risk of the advice, in words."""

from collections.abc import Iterator

from fishdsl.phrases import phrase
from fishdsl.report import digits
from fishdsl.report.content.comparison import Comparison, Option
from fishdsl.text import quoted, runs


def risk_words(comparison: Comparison, chosen: Option) -> Iterator[str]:
    result, frame = comparison.result, comparison.scenario.frame
    assert frame
    limits = [each.blim for each in result.dynamics.values() if each.blim is not None]
    if chosen.risk is None:
        yield _risk_of_other_limit(comparison, chosen) or _risk_without_limit(comparison, chosen)
        return
    blim = digits.span(limits, lambda ssb: digits.level(ssb, comparison.scenario.ssb_unit))
    # Years that no policy can change do not count, and SSB may be below the limit in them.
    years = runs(frame.counted.ssb)
    if not result.is_random:
        if chosen.risk:
            yield phrase(
                "SSB is below the limit, Blim ({blim}), in at least one year of {years}.",
                blim=blim,
                years=years,
            )
        else:
            yield phrase(
                "SSB is above the limit, Blim ({blim}), throughout {years}.", blim=blim, years=years
            )
        yield phrase("Nothing is drawn at random, so that is no measure of risk.")
        return
    first = digits.chance(chosen.highest(lambda each: each.catch_option.risk) or 0.0)
    if first == digits.chance(chosen.risk):
        yield phrase(
            "The chance that SSB is below the limit, Blim ({blim}), is {worst} in the worst year "
            "of {years}.",
            blim=blim,
            worst=first,
            years=years,
        )
        return
    year = comparison.year + (not frame.fishes_before_spawning(comparison.year))
    yield phrase(
        "With this catch, the chance that SSB is below the limit, Blim ({blim}), is {first} in "
        "{year}. Under the policy, it is {worst} in the worst year of {years}.",
        blim=blim,
        first=first,
        year=year,
        worst=digits.chance(chosen.risk),
        years=years,
    )


def _risk_of_other_limit(comparison: Comparison, chosen: Option) -> str:
    """Of a limit that is adopted under another name than Blim, such as Japan's SBlimit."""
    scenario, frame = comparison.scenario, comparison.scenario.frame
    names = (name for name, each in scenario.adopted.items() if each.use == "ssb")
    limit = next((name for name in names if "lim" in name.lower()), None)
    if not (frame and limit and limit in chosen.own.chance_above and comparison.result.is_random):
        return ""
    first = comparison.index_of(frame.counted.ssb.start)
    known = (each.chance_above for each in chosen.under.values() if limit in each.chance_above)
    safest = min(float(chances[limit][first:].min()) for chances in known)
    return phrase(
        "The chance that SSB is below {limit} is {worst} in the worst year of {years}.",
        limit=limit,
        worst=digits.chance(1 - safest),
        years=runs(frame.counted.ssb),
    )


def _risk_without_limit(comparison: Comparison, chosen: Option) -> str:
    chances = {name: chosen.verdict(name).probability for name in comparison.scenario.objectives}
    known = {name: chance for name, chance in chances.items() if chance is not None}
    if not (known and comparison.result.is_random):
        return phrase("Its risk is not measured, since no Blim (a limit to SSB) is adopted.")
    weakest = min(known, key=known.__getitem__)
    return phrase(
        "No limit to SSB (Blim) is in force; its risk of missing {objective} is {risk}.",
        objective=quoted(weakest),
        risk=digits.chance(1 - known[weakest]),
    )
