"""Where the stock stands against the levels in force, in a few sentences and in a table."""

from collections.abc import Iterator
from typing import NamedTuple

from fishdsl.arrays import median
from fishdsl.engine import levels
from fishdsl.phrases import phrase, sentences
from fishdsl.report import digits
from fishdsl.report.content.shown_levels import shown_levels
from fishdsl.report.document import Cell, Column, Mark, Table, headed
from fishdsl.resolve.management.level_names import compact
from fishdsl.results.result import Result
from fishdsl.text import listed, quoted

_MOST_ROWS = 6


class Against(NamedTuple):
    """Today's SSB, biomass or F beside one level."""

    use: str
    now: float
    name: str
    values: list[float]  # the level under each recruitment model that has it
    unit: str | None

    def shown(self, value: float) -> str:
        return digits.rate(value) if self.use == "f" else digits.level(value, self.unit)

    @property
    def is_above(self) -> bool | None:
        """None where the models disagree. A stock at its level is on the safe side of it."""
        sides = {
            self.now > value if self.use == "f" else self.now >= value for value in self.values
        }
        return sides.pop() if len(sides) == 1 else None

    @property
    def multiple(self) -> str:
        return digits.span((self.now / value for value in self.values), _multiple)


def _multiple(ratio: float) -> str:
    """Rounding never hides which side of the level it is on."""
    if 1e-9 < abs(ratio - 1) < 0.01:
        return "0.99" if ratio < 1 else "1.01"
    return f"{ratio:.{2 if ratio < 1.05 else 1}f}"


def _starting_ssb(result: Result) -> dict[str, float]:
    """The models differ where they give the first year's recruits, or its equilibrium."""
    return {
        name: each.initial_ssb
        for name, each in result.dynamics.items()
        if each.initial_ssb is not None
    }


def _now(result: Result) -> dict[str, float]:
    now, start = {}, result.scenario.start
    first = next((result.dynamics[name] for name in _starting_ssb(result)), None)
    if start and first and first.initial_ssb is not None:
        now["ssb"] = first.initial_ssb
        now["biomass"] = float(median(start.season.biomass[:, 0] @ first.points.today.numbers))
    if (current := result.reference_points.get(levels.CURRENT)) and current.f is not None:
        now["f"] = current.f
    return now


def is_second_opinion(result: Result, name: str) -> bool:
    """`published F35%` stands beside the computed point; only `F35%` itself would replace it."""
    return any(name.endswith(f" {point}") for point in result.reference_points)


def _against_levels(result: Result) -> list[Against]:
    """The adopted levels; F35% where no F is adopted, and the points that were simulated."""
    scenario, found = result.scenario, []
    units = {"ssb": scenario.ssb_unit, "biomass": result.units.biomass, "f": None}
    second_opinions = [name for name in scenario.adopted if is_second_opinion(result, name)]
    for use, now in _now(result).items():
        names = shown_levels(scenario, use, second_opinions)
        marks = {name: _values(result, name, use) for name in names}
        if use == "f" and not marks and (computed := result.reference_points["F35%"].f):
            marks["F35%"] = [computed]
        found += [Against(use, now, name, own, units[use]) for name, own in marks.items() if own]
    return found


def _values(result: Result, name: str, use: str) -> list[float]:
    values = [each.levels.get(name) for each in result.dynamics.values()]
    if not values and use == "f":
        values = [result.adopted[name].f]
    return [value for value in values if value]


def standing(result: Result, *, with_levels: bool = True) -> str:
    against = _against_levels(result) if with_levels else []
    said = [*_size(result), *_sides(against), *_fishing(result, against), *_by_model(result)]
    return sentences(*said)


def _size(result: Result) -> Iterator[str]:
    now, start = _now(result), result.scenario.start
    if not (start and "ssb" in now):
        return
    unit, ssb_unit = result.units.biomass, result.scenario.ssb_unit
    values = {
        "year": start.year,
        "biomass": digits.sized(now["biomass"], unit),
        "ssb": digits.sized(now["ssb"], ssb_unit),
    }
    if ssb_unit == unit:
        yield phrase(
            "In {year} the stock weighs {biomass}, and its spawning biomass (SSB) is {ssb}.",
            **values,
        )
    else:
        yield phrase(
            "In {year} the stock weighs {biomass}, and its spawning (SSB) is {ssb}.", **values
        )
    starting = _starting_ssb(result)
    if len({digits.rounded(ssb) for ssb in starting.values()}) > 1:
        yield phrase("Sizes are those of {model}.", model=quoted(next(iter(starting))))
    unfished = {name: result.dynamics[name].level(levels.SSB0) for name in starting}
    if shares := [starting[name] / ssb0 for name, ssb0 in unfished.items() if ssb0]:
        yield phrase(
            "That SSB is {share} of its unfished level.", share=digits.span(shares, digits.share)
        )


def _sides(against: list[Against]) -> Iterator[str]:
    by_side: dict[tuple[str, bool | None], list[str]] = {}
    for each in against:
        if each.use != "f":
            name = phrase("the limit, Blim") if compact(each.name) == "blim" else each.name
            level = headed(name, digits.span(each.values, each.shown))
            by_side.setdefault((each.use, each.is_above), []).append(level)
    for (use, is_above), named in by_side.items():
        values = {"what": "SSB" if use == "ssb" else phrase("Biomass"), "levels": listed(named)}
        if is_above is None:
            yield phrase("{what} may be above or below {levels}.", **values)
        elif is_above:
            yield phrase("{what} is above {levels}.", **values)
        else:
            yield phrase("{what} is below {levels}.", **values)


def _fishing(result: Result, against: list[Against]) -> Iterator[str]:
    now = result.reference_points.get(levels.CURRENT)
    if now is None or now.f is None or now.spr is None:
        return
    multiples = [
        phrase("{multiple} times {level}", multiple=each.multiple, level=_f_name(result, each.name))
        for each in against
        if each.use == "f"
    ]
    if multiples:
        yield phrase(
            "Fishing mortality (F) is {f}, {multiples}.",
            f=digits.rate(now.f),
            multiples=listed(multiples),
        )
    else:
        yield phrase("Fishing mortality (F) is {f}.", f=digits.rate(now.f))
    yield phrase(
        "At that rate a young fish gives {share} of the spawning that it would unfished.",
        share=digits.share(now.spr),
    )


def _f_name(result: Result, name: str) -> str:
    return phrase("the adopted {name}", name=name) if name in result.scenario.adopted else name


def _by_model(result: Result) -> Iterator[str]:
    models = result.dynamics.values()
    if growths := [each.leslie.growth - 1 for each in models if each.leslie and each.leslie.f]:
        share = digits.span(map(abs, growths), digits.share)
        if max(growths) < 0:
            yield phrase("The stock then shrinks {share} a year.", share=share)
        elif min(growths) > 0:
            yield phrase("The stock then grows {share} a year, before any crowding.", share=share)
    steady = [each.reference_points[levels.FEQUILIBRIUM].f for each in models]
    if known := [f for f in steady if f is not None]:
        yield phrase("An F of {f} would hold it steady.", f=digits.span(known, digits.rate))


def status_table(result: Result) -> Table:
    names = {"ssb": "SSB", "biomass": phrase("Biomass"), "f": "F"}
    against = _against_levels(result)
    rows: list[list[Cell]] = [
        [
            phrase("{what} against {level}", what=names[each.use], level=each.name),
            digits.rate(each.now) if each.use == "f" else digits.sized(each.now, each.unit),
            digits.span(each.values, each.shown),
            each.multiple,
            _side(each),
        ]
        for each in against[:_MOST_ROWS]
    ]
    headings = (phrase("Now"), phrase("Level"), phrase("Now ÷ level"))
    columns = [Column(""), *(Column(name, "amount") for name in headings), Column(phrase("Status"))]
    notes = []
    if left_out := [each.name for each in against[_MOST_ROWS:]]:
        notes.append(phrase("{names} stand under the reference points.", names=listed(left_out)))
    return Table("status", "", columns, rows, notes)


def _side(against: Against) -> Mark:
    if against.is_above is None:
        return Mark(None, phrase("the models differ"))
    is_good = against.is_above != (against.use == "f")
    return Mark(is_good, phrase("above") if against.is_above else phrase("below"))
