"""Where the stock stands, in a few plain sentences."""

from collections.abc import Iterator, Mapping

from fishdsl.arrays import median
from fishdsl.engine import levels
from fishdsl.resolve.management.level_names import compact
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult
from fishdsl.text import amount, listed, percent, quoted


def standing(result: Result) -> str:
    sentences = [*_size(result), *_fishing(result)]
    sentences += [
        text
        for name, each in result.dynamics.items()
        if (text := _standing_under(result, name, each))
    ]
    return " ".join(sentences)


def _adopted(result: Result, use: str) -> list[str]:
    return [name for name, each in result.scenario.adopted.items() if each.use == use]


def _agreed(result: Result, use: str) -> dict[str, float]:
    """The adopted levels that are the same under every dynamics."""
    agreed = {}
    for name in _adopted(result, use):
        values = {each.levels.get(name) for each in result.dynamics.values()}
        if not values and use == "f":
            values = {result.adopted[name].f}
        if len(values) == 1 and (value := values.pop()):
            agreed[name] = value
    return agreed


def _against(size: float, marks: Mapping[str, float], unit: str) -> str:
    sides = []
    for name, mark in marks.items():
        level = f"{name} ({amount(mark)} {unit})"
        if compact(name) == "blim":
            level = f"the limit, Blim, of {amount(mark)} {unit}"
        if compact(name) != compact(levels.SSB0):
            sides.append(f"{'below' if size < mark else 'above'} {level}")
    return ", and ".join(sides)


def _size(result: Result) -> Iterator[str]:
    start, first = result.scenario.start, next(iter(result.dynamics.values()), None)
    if not (start and first and first.initial_ssb is not None):
        return
    unit, ssb_unit = result.units.biomass, result.scenario.ssb_unit
    biomass = float(median(start.season.biomass[:, 0] @ first.points.today.numbers))
    spawning = "spawning biomass" if ssb_unit == unit else "spawning"
    yield (
        f"In {start.year} the stock weighs {amount(biomass)} {unit}, and its {spawning} (SSB) is "
        f"{amount(first.initial_ssb)} {ssb_unit}."
    )
    if sides := _against(first.initial_ssb, _agreed(result, "ssb"), ssb_unit):
        yield f"That is {sides}."
    if sides := _against(biomass, _agreed(result, "biomass"), unit):
        yield f"Its weight is {sides}."


def _multiples(f: float, marks: Mapping[str, float]) -> str:
    """Rounding never hides which side of a level the F is on."""
    return listed(
        f"{f / mark:.{2 if 0.95 < f / mark < 1.05 else 1}f} times {name}"
        for name, mark in marks.items()
    )


def _is_second_opinion(result: Result, name: str) -> bool:
    """`published F35%` stands beside the computed point; only `F35%` itself would replace it."""
    return any(name.endswith(f" {point}") for point in result.reference_points)


def _fishing(result: Result) -> Iterator[str]:
    now = result.reference_points.get(levels.CURRENT)
    if now is None or now.f is None or now.spr is None:
        return
    in_force = [name for name in _adopted(result, "f") if not _is_second_opinion(result, name)]
    marks = {f"the adopted {n}": f for n, f in _agreed(result, "f").items() if n in in_force}
    computed = result.reference_points.get("F35%")
    if computed and computed.f and not in_force:
        marks["F35%"] = computed.f
    against = f", {_multiples(now.f, marks)}" if marks else ""
    yield (
        f"Fishing mortality (F) is {now.f:.3f}{against}. "
        f"At that rate a young fish gives {percent(round(now.spr, 3))} of the spawning that it "
        "would unfished."
    )


def _against_own_levels(result: Result, dynamics: DynamicsResult) -> Iterator[str]:
    """The levels in force that differ from one dynamics to another."""

    def own(names: list[str], use: str) -> dict[str, float]:
        agreed = _agreed(result, use)
        return {n: v for n in names if n not in agreed and (v := dynamics.levels.get(n))}

    if dynamics.initial_ssb is not None:
        marks = own(_adopted(result, "ssb"), "ssb")
        if sides := _against(dynamics.initial_ssb, marks, result.scenario.ssb_unit):
            yield f"SSB is {sides}"
    now = result.reference_points.get(levels.CURRENT)
    marks = own(_adopted(result, "f") + ([levels.FMSY] if dynamics.simulated_points else []), "f")
    if now and now.f is not None and marks:
        yield f"F is {_multiples(now.f, marks)}"


def _standing_under(result: Result, name: str, dynamics: DynamicsResult) -> str:
    clauses = []
    if dynamics.leslie:
        change = dynamics.leslie.growth - 1
        moves = (
            "holds steady"
            if abs(change) < 5e-4
            else f"{'grows' if change > 0 else 'shrinks'} {abs(change):.1%} a year"
        )
        when = "at today's F" if dynamics.leslie.f else "unfished"
        clauses.append(
            f"the stock {moves} {when}"
            + (" before crowding" if dynamics.parameters["alpha"] else "")
        )
    elif (ssb0 := dynamics.level(levels.SSB0)) and dynamics.initial_ssb is not None:
        left = percent(round(dynamics.initial_ssb / ssb0, 3))
        clauses.append(f"SSB is {left} of its unfished level")
    clauses += _against_own_levels(result, dynamics)
    if (steady := dynamics.reference_points[levels.FEQUILIBRIUM].f) is not None:
        clauses.append(f"an F of {steady:.3f} would hold it steady")
    if len(clauses) > 1:
        clauses[-1] = f"and {clauses[-1]}"
    return f"Under {quoted(name)}, {', '.join(clauses)}." if clauses else ""
