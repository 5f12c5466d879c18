"""Tables with a row for each age."""

import numpy as np

from fishdsl.engine.per_recruit import per_recruit
from fishdsl.engine.stock import Stock
from fishdsl.report.document import Cell, Column, Table
from fishdsl.results.result import Result
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.stock_at_age import StockAtAge, stock_at_age


def age_labels(stock: Stock | StockAtAge) -> list[Cell]:
    return [
        *map(int, stock.ages[:-1]),
        f"{stock.ages[-1]}+" if stock.plus_group else int(stock.ages[-1]),
    ]


def at_age(result: Result, stock: StockAtAge) -> Table:
    units = result.units
    series = [
        (Column("Length", "fine", units.length), stock.length),
        (Column("Weight", "fine", units.weight), stock.weight),
        (Column("Catch weight", "fine", units.weight), stock.catch_weight),
        (Column("Mature", "f"), stock.maturity),
        (Column("Eggs", "fine"), stock.fecundity),
        (Column("M", "f"), stock.natural_mortality),
        (Column("Selectivity", "f"), stock.selectivity),
    ]
    start = result.scenario.start
    if start and isinstance(start.numbers, np.ndarray):
        series.append(
            (Column(f"Numbers {start.year}", "amount", units.numbers), start.numbers.mean(1))
        )
    kept = [(column, values.tolist()) for column, values in series if values is not None]
    rows = list(zip(age_labels(stock), *(values for _, values in kept), strict=True))
    return Table("at_age", "", [Column("Age", "whole"), *(column for column, _ in kept)], rows)


def per_recruit_working(result: Result, recipe: Recipe, name: str, f: float) -> Table:
    """One recruit's life at one F, in columns that each follow from those before."""
    season, stock, unit = recipe.seasons.central.last, stock_at_age(recipe), result.units.weight
    life = per_recruit(season, f)
    alive, fishing = life.alive[:, 0], life.fishing
    spawning = season.at_spawning(life.alive, fishing.effort)[:, 0]
    caught = alive * (fishing.mortality * fishing.exposure)[:, 0]
    catch = caught * stock.catch_weight
    ssb = spawning * stock.maturity * stock.weight
    series = {
        Column("M", "f"): stock.natural_mortality,
        Column("Selectivity", "f"): stock.selectivity,
        Column("F at age", "f"): f * stock.selectivity,
        Column("Z", "f"): stock.natural_mortality + f * stock.selectivity,
        Column("Alive", "fine"): alive,
        Column("Caught", "fine"): caught,
        Column("Catch weight", "fine", unit): stock.catch_weight,
        Column("Yield", "fine", unit): catch,
        Column("Alive at spawning", "fine"): spawning,
        Column("Mature", "f"): stock.maturity,
        Column("Weight", "fine", unit): stock.weight,
        Column("SSB", "fine", unit): ssb,
    }
    rows: list[list[Cell]] = [
        [age, f, *row]
        for age, row in zip(
            age_labels(stock), np.column_stack(list(series.values())).tolist(), strict=True
        )
    ]
    rows.append(
        ["Total", f, *(float(v.sum()) if v is catch or v is ssb else None for v in series.values())]
    )
    notes = [
        "F at age = F × Selectivity, and Z = M + F at age. Alive starts at 1 and falls by exp(−Z) "
        "each year"
        + "; in the plus group it is then divided by 1 − exp(−Z)" * stock.plus_group
        + ".",
        "Caught = Alive × F at age / Z × (1 − exp(−Z)), and Yield = Caught × Catch weight.",
        f"Alive at spawning = Alive × exp(−{stock.spawning_time:g} × Z).",
        "SSB = Alive at spawning × Mature × Weight.",
    ]
    columns = [Column("Age", "whole"), Column("F", "f"), *series]
    return Table(
        "per_recruit_working",
        f"One recruit's life at {name}",
        columns,
        rows,
        notes,
        {"Point": name},
    )
