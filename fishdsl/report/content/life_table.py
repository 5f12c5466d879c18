"""One recruit's life at one F, in columns that each follow from those before."""

from collections.abc import Iterator

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.per_recruit import PerRecruit, per_recruit, unfished
from fishdsl.engine.stock import Season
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
    rows.append(["Total", *[""] * (len(labels) - 1), f, *totals])
    return Table(
        "per_recruit_working",
        f"One recruit's life at {name}",
        [*labels, Column("F", "f"), *series],
        rows,
        list(_notes(season, [column.name for column in series])),
        {"Point": name},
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
    gear[Column("Selectivity", "f")] = at_age["selectivity"]
    rates = {
        Column("F at age", "f"): mortality,
        Column("Z", "f"): at_age["natural_mortality"] + mortality,
        Column("Alive", "fine"): alive,
    }
    if "discard_mortality" not in at_age:
        return (
            gear
            | rates
            | {
                Column("Caught", "fine"): killed,
                Column("Catch weight", "fine", unit): at_age["landed_weight"],
                Column("Yield", "fine", unit): killed * at_age["landed_weight"],
            }
        )
    kept = at_age["retention"]
    dying = kept + (1 - kept) * at_age["discard_mortality"]
    landed = killed * np.divide(kept, dying, out=np.zeros_like(kept), where=dying > 0)
    gear |= {Column("Retention", "f"): kept, Column("Dying", "f"): dying}
    return (
        gear
        | rates
        | {
            Column("Killed", "fine"): killed,
            Column("Landed", "fine"): landed,
            Column("Landed weight", "fine", unit): at_age["landed_weight"],
            Column("Landings", "fine", unit): landed * at_age["landed_weight"],
            Column("Discard weight", "fine", unit): at_age["discard_weight"],
            Column("Dead discards", "fine", unit): (killed - landed) * at_age["discard_weight"],
        }
    )


def _spawning(
    result: Result, recipe: Recipe, life: PerRecruit, at_age: dict[str, FloatArray]
) -> dict[Column, FloatArray]:
    spawners, unit = recipe.biology.spawners, result.units.weight
    spawning = life.fishing.season.at_spawning(life.alive, life.fishing.effort)[:, 0]
    factors = {Column("Alive at spawning", "fine"): spawning}
    if spawners != "both":
        factors[Column("Female", "f")] = recipe.stock.female[:, 0]
    factors[Column("Mature", "f")] = at_age["maturity"]
    if spawners == "eggs":
        factors[Column("Eggs", "fine")], unit = at_age["fecundity"], "eggs"
    else:
        factors[Column("Weight", "fine", unit)] = at_age.get("spawning_weight", at_age["weight"])
    return factors | {Column("SSB", "fine", unit): np.prod(list(factors.values()), axis=0)}


def before_spawning(season: Season) -> str:
    """The mortality that comes before spawning, as a formula."""
    fishing, natural = (float(share) for share in season.spawning_time or (0, 0))
    if fishing == natural:
        return f"{fishing:g} × Z"
    return f"({fishing:g} × F at age + {natural:g} × M)"


def share_killed(season: Season) -> str:
    if season.stock.catch_equation == "pope":
        return "(1 − exp(−F at age)) × exp(−M / 2)"
    return "F at age / Z × (1 − exp(−Z))"


def _notes(season: Season, names: list[str]) -> Iterator[str]:
    stock, releases = season.stock, "Dying" in names
    if releases:
        yield "Dying, of the fish caught, is Retention + (1 − Retention) × discard mortality."
    dying = " × Dying" if releases else ""
    first = "1" if stock.sexes == 1 else "the share of that sex"
    oldest = "; in the plus group it is then divided by 1 − exp(−Z)" if stock.plus_group else ""
    yield (
        f"F at age = F × Selectivity{dying}, and Z = M + F at age. Alive starts at {first} and "
        f"falls by exp(−Z) each year{oldest}."
    )
    if releases:
        yield f"Killed = Alive × {share_killed(season)}, and Landed = Killed × Retention / Dying."
        yield (
            "Landings = Landed × Landed weight. Dead discards = (Killed − Landed) × Discard weight."
        )
    else:
        yield f"Caught = Alive × {share_killed(season)}, and Yield = Caught × Catch weight."
    yield f"Alive at spawning = Alive × exp(−{before_spawning(season)})."
    yield f"SSB = {' × '.join(names[names.index('Alive at spawning') : -1])}."
