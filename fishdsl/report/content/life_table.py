"""One recruit's life at one F, in columns that each follow from those before."""

from collections.abc import Iterator

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.per_recruit import PerRecruit, per_recruit, unfished
from fishdsl.engine.stock import Season
from fishdsl.phrases import joined, phrase
from fishdsl.report.content.age_tables import class_columns, of_classes
from fishdsl.report.document import Cell, Column, Table
from fishdsl.results.result import Result
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.stock_at_age import of_year

_SUMMED = ("Yield", "Landings", "Dead discards", "SSB")


def per_recruit_working(result: Result, recipe: Recipe, name: str, f: float) -> Table:
    season = recipe.seasons.central.last
    life = per_recruit(season, f) if f else unfished(season)
    values = of_year(recipe, (), recipe.years[-1])
    at_age = {key: own for key in values if (own := _if_at_age(values, key)) is not None}
    series = _deaths(life, at_age, result.units.weight) | _spawning(result, recipe, life, at_age)

    labels = class_columns(recipe.stock)
    columns = [*labels.values(), [f] * len(life.alive), *(own.tolist() for own in series.values())]
    rows: list[list[Cell]] = [list(row) for row in zip(*columns, strict=True)]
    totals = [float(own.sum()) if c.name in _SUMMED else None for c, own in series.items()]
    rows.append([phrase("Total"), *[""] * (len(labels) - 1), f, *totals])
    return Table(
        "per_recruit_working",
        phrase("One recruit's life at {point}", point=name),
        [*labels, Column("F", "f"), *series],
        rows,
        list(_notes(season, [column.name for column in series])),
        {phrase("Point"): name},
        labels=len(labels),
    )


def _if_at_age(values: dict[str, object], key: str) -> FloatArray | None:
    return of_classes(values, key) if isinstance(values[key], np.ndarray) else None


def _deaths(
    life: PerRecruit, at_age: dict[str, FloatArray], unit: str | None
) -> dict[Column, FloatArray]:
    alive, mortality = life.alive[:, 0], life.fishing.mortality[:, 0]
    killed = alive * mortality * life.fishing.exposure[:, 0]
    gear = {Column("M", "f"): at_age["natural_mortality"]}
    gear[Column(phrase("Selectivity"), "f")] = at_age["selectivity"]
    rates = {
        Column(phrase("F at age"), "f"): mortality,
        Column("Z", "f"): at_age["natural_mortality"] + mortality,
        Column(phrase("Alive"), "fine"): alive,
    }
    if "discard_mortality" not in at_age:
        return (
            gear
            | rates
            | {
                Column(phrase("Caught"), "fine"): killed,
                Column(phrase("Catch weight"), "fine", unit): at_age["landed_weight"],
                Column(phrase("Yield"), "fine", unit): killed * at_age["landed_weight"],
            }
        )
    kept = at_age["retention"]
    dying = kept + (1 - kept) * at_age["discard_mortality"]
    landed = killed * np.divide(kept, dying, out=np.zeros_like(kept), where=dying > 0)
    gear |= {Column(phrase("Retention"), "f"): kept, Column(phrase("Dying"), "f"): dying}
    return (
        gear
        | rates
        | {
            Column(phrase("Killed"), "fine"): killed,
            Column(phrase("Landed"), "fine"): landed,
            Column(phrase("Landed weight"), "fine", unit): at_age["landed_weight"],
            Column(phrase("Landings"), "fine", unit): landed * at_age["landed_weight"],
            Column(phrase("Discard weight"), "fine", unit): at_age["discard_weight"],
            Column(phrase("Dead discards"), "fine", unit): (killed - landed)
            * at_age["discard_weight"],
        }
    )


def _spawning(
    result: Result, recipe: Recipe, life: PerRecruit, at_age: dict[str, FloatArray]
) -> dict[Column, FloatArray]:
    spawners, unit = recipe.biology.spawners, result.units.weight
    spawning = life.fishing.season.at_spawning(life.alive, life.fishing.effort)[:, 0]
    factors = {Column(phrase("Alive at spawning"), "fine"): spawning}
    if spawners != "both":
        factors[Column(phrase("Female"), "f")] = recipe.stock.female[:, 0]
    factors[Column(phrase("Mature"), "f")] = at_age["maturity"]
    if spawners == "eggs":
        factors[Column(phrase("Eggs"), "fine")], unit = at_age["fecundity"], phrase("eggs")
    else:
        factors[Column(phrase("Weight"), "fine", unit)] = at_age.get(
            "spawning_weight", at_age["weight"]
        )
    return factors | {Column("SSB", "fine", unit): np.prod(list(factors.values()), axis=0)}


def before_spawning(season: Season) -> str:
    """The mortality that comes before spawning, as a formula."""
    fishing, natural = (float(share) for share in season.spawning_time or (0, 0))
    if fishing == natural:
        return f"{fishing:g} × Z"
    return phrase("({fishing:g} × F at age + {natural:g} × M)", fishing=fishing, natural=natural)


def share_killed(season: Season) -> str:
    if season.stock.catch_equation == "pope":
        return phrase("(1 − exp(−F at age)) × exp(−M / 2)")
    return phrase("F at age / Z × (1 − exp(−Z))")


def _notes(season: Season, names: list[str]) -> Iterator[str]:
    stock, releases = season.stock, "Dying" in names
    if releases:
        yield phrase(
            "Dying, of the fish caught, is Retention + (1 − Retention) × discard mortality."
        )
    factors = ["F", phrase("Selectivity"), *([phrase("Dying")] if releases else [])]
    first = "1" if stock.sexes == 1 else phrase("the share of that sex")
    yield phrase(
        "F at age = {product}, and Z = M + F at age. Alive starts at {first} and "
        "falls by exp(−Z) each year.",
        product=_product(factors),
        first=first,
    )
    if stock.plus_group:
        yield phrase("In the plus group it is then divided by 1 − exp(−Z).")
    if releases:
        yield phrase(
            "Killed = Alive × {share}, and Landed = Killed × Retention / Dying.",
            share=share_killed(season),
        )
        yield phrase(
            "Landings = Landed × Landed weight. Dead discards = (Killed − Landed) × Discard weight."
        )
    else:
        yield phrase(
            "Caught = Alive × {share}, and Yield = Caught × Catch weight.",
            share=share_killed(season),
        )
    yield phrase(
        "Alive at spawning = Alive × exp(−{mortality}).", mortality=before_spawning(season)
    )
    yield phrase("SSB = {product}.", product=_product(names[names.index("Alive at spawning") : -1]))


def _product(factors: list[str]) -> str:
    return joined("{first} × {second}", factors)
