"""Gears and size limits in words. The engine keeps only their effect."""

from fishdsl.phrases import phrase, sentences
from fishdsl.spec import at_age
from fishdsl.spec.fleets import SizeLimit
from fishdsl.spec.scenario import Written
from fishdsl.text import listed, percent, with_unit


def _length(value: float, unit: str | None) -> str:
    return with_unit(f"{value:g}", unit)


def size_limit_words(limit: SizeLimit, unit: str | None) -> str:
    released = []
    if limit.min:
        released.append(phrase("under {length}", length=_length(limit.min, unit)))
    if gap := limit.protect:
        first, last = _length(gap.first, unit), _length(gap.last, unit)
        released.append(phrase("from {first} to {last}", first=first, last=last))
    if limit.max:
        released.append(phrase("over {length}", length=_length(limit.max, unit)))
    if not released:
        return phrase("There is no size limit.")
    lengths = listed(released, "or")
    rule = phrase("Fish {lengths} are released.", lengths=lengths)
    if limit.fleets is not None:
        fleets = listed([limit.fleets] if isinstance(limit.fleets, str) else limit.fleets)
        rule = phrase("Fish {lengths} are released by {fleets}.", lengths=lengths, fleets=fleets)
    if not isinstance(limit.discard_mortality, float):
        return rule
    return sentences(rule, phrase("Of those, {share} die.", share=percent(limit.discard_mortality)))


def release_words(written: Written, unit: str | None) -> str:
    """Today's size limit, and the shares of released fish that are written to die."""
    if (stock := written.stock) is None:
        return ""
    said = []
    if stock.size_limit:
        said.append(phrase("Today: {limit}", limit=size_limit_words(stock.size_limit, unit)))
    if isinstance(dying := stock.discard_mortality, float):
        said.append(phrase("Of released fish, {share} die.", share=percent(dying)))
    for name, fleet in written.fleets.items():
        if isinstance(dying := fleet.discard_mortality, float):
            said.append(
                phrase(
                    "Of those that {fleet} releases, {share} die.", fleet=name, share=percent(dying)
                )
            )
    return sentences(*said)


def selectivity_words(written: at_age.AtAgeValue, fleet: str | None, unit: str | None) -> str:
    whose = phrase("The gear changes.")
    if fleet is not None:
        whose = phrase("The gear of {fleet} changes.", fleet=fleet)
    return sentences(whose, _shape(written, unit))


def _shape(written: at_age.AtAgeValue, unit: str | None) -> str:
    def size(age: float | None, length: float | None) -> str:
        return phrase("age {age:g}", age=age) if length is None else _length(length, unit)

    if isinstance(written, at_age.KnifeEdge):
        return phrase("It catches fish from {size}.", size=size(written.age, written.length))
    if isinstance(written, at_age.Logistic):
        half = size(written.age50, written.length50)
        return phrase("It reaches half of its full effect at {size}.", size=half)
    if isinstance(written, at_age.Dome):
        peak = size(written.peak, written.peak if written.by == "length" else None)
        return phrase("It catches fish best at {size}.", size=peak)
    if isinstance(written, list):
        values = listed((f"{value:g}" for value in written), most=12)
        return phrase("Its selectivity by age is {values}.", values=values)
    return ""
