"""Where the stock stands, in a few plain sentences."""

from fishdsl.arrays import median
from fishdsl.engine import levels
from fishdsl.results.result import Result
from fishdsl.results.types import DynamicsResult
from fishdsl.text import amount, percent, quoted


def standing(result: Result) -> str:
    unit, start, sentences = result.units.biomass, result.scenario.start, []
    first = next(iter(result.dynamics.values()), None)
    if start and first and first.initial_ssb is not None:
        biomass = float(median(start.season.biomass[:, 0] @ first.points.today.numbers))
        sentences.append(
            f"In {start.year} the stock weighs {amount(biomass)} {unit}, and its spawning biomass "
            f"(SSB) is {amount(first.initial_ssb)} {unit}."
        )
        if first.blim and len({each.blim for each in result.dynamics.values()}) == 1:
            side = "below" if first.initial_ssb < first.blim else "above"
            sentences.append(f"That is {side} the limit, Blim, of {amount(first.blim)} {unit}.")
    now, target = (result.reference_points.get(name) for name in (levels.CURRENT, "F35%"))
    if now and now.f is not None and now.spr is not None:
        against = f", {now.f / target.f:.1f} times F35%" if target and target.f else ""
        sentences.append(
            f"Fishing mortality (F) is {now.f:.3f}{against}. At that rate a young fish gives "
            f"{percent(round(now.spr, 3))} of the spawning that it would unfished."
        )
    sentences += [
        text for name, each in result.dynamics.items() if (text := _standing_under(name, each))
    ]
    return " ".join(sentences)


def _standing_under(name: str, dynamics: DynamicsResult) -> str:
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
            f"the stock {moves} {when}" + " before crowding" * bool(dynamics.parameters["alpha"])
        )
    elif dynamics.ssb0 and dynamics.initial_ssb is not None:
        left = percent(round(dynamics.initial_ssb / dynamics.ssb0, 3))
        clauses.append(f"SSB is {left} of its unfished level")
    if (steady := dynamics.reference_points[levels.FEQUILIBRIUM].f) is not None:
        clauses.append(f"an F of {steady:.3f} would hold it steady")
    return f"Under {quoted(name)}, {', and '.join(clauses)}." if clauses else ""
