"""Tables of the values at age."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.start import Start, set_recruits
from fishdsl.engine.stock import Stock
from fishdsl.phrases import phrase
from fishdsl.report.document import Cell, Column, Table
from fishdsl.results.result import Result
from fishdsl.seasons.recipe import Recipe
from fishdsl.seasons.stock_at_age import StockAtAge, of_year


def age_labels(stock: Stock | StockAtAge) -> list[Cell]:
    return [
        *map(int, stock.ages[:-1]),
        f"{stock.ages[-1]}+" if stock.plus_group else int(stock.ages[-1]),
    ]


def of_classes(values: Mapping[str, Any], key: str) -> FloatArray | None:
    """A value at age: the females', and then any males'."""
    if values.get(key) is None:
        return None
    males = values.get("males")
    return np.concatenate([values[key], *([] if males is None else [males.get(key, values[key])])])


def class_columns(stock: Stock) -> dict[Column, list[Cell]]:
    ages = {Column(phrase("Age"), "whole"): age_labels(stock) * stock.sexes}
    sexes: list[Cell] = [sex for sex in (phrase("females"), phrase("males")) for _ in stock.ages]
    return {Column(phrase("Sex")): sexes} | ages if stock.sexes > 1 else ages


def _gear_columns(result: Result, releases: bool) -> dict[str, Column]:
    weight = result.units.weight
    of_releases = {
        "retention": Column(phrase("Retention"), "f"),
        "discard_mortality": Column(phrase("Discard mortality"), "f"),
        "landed_weight": Column(phrase("Landed weight"), "fine", weight),
        "discard_weight": Column(phrase("Discard weight"), "fine", weight),
    }
    return {"selectivity": Column(phrase("Selectivity"), "f")} | (of_releases if releases else {})


def _stacked(key: str, title: str, parts: list[dict[Column, list[Cell]]], labels: int) -> Table:
    """One table of these parts, without the columns that are empty in all."""
    columns = [c for c in parts[0] if any(cell is not None for part in parts for cell in part[c])]
    rows = [row for part in parts for row in zip(*(part[c] for c in columns), strict=True)]
    return Table(key, title, columns, rows, labels=labels)


def _starting_numbers(start: Start, samples: FloatArray) -> list[Cell]:
    """Recruits that each dynamics gives for itself have no one number."""
    numbers = samples.mean(1, keepdims=True)
    if start.lacks_recruits or start.year in start.known_recruits:
        set_recruits(start.season, numbers, start.known_recruits.get(start.year, np.nan))
    return [None if np.isnan(number) else number for number in numbers[:, 0].tolist()]


def at_age(result: Result, recipe: Recipe) -> list[Table]:
    """The stock's values, and then any fleets'. Values that change have rows for each change."""
    units, stock, start = result.units, recipe.stock, result.scenario.start
    classes = len(stock.ages) * stock.sexes
    gear = _gear_columns(result, any(each.releases for each in recipe.gears))
    life = {
        "length": Column(phrase("Length"), "fine", units.length),
        "weight": Column(phrase("Weight"), "fine", units.weight),
        "spawning_weight": Column(phrase("Spawning weight"), "fine", units.weight),
        "catch_weight": Column(phrase("Catch weight"), "fine", units.weight),
        "maturity": Column(phrase("Mature"), "f"),
        "fecundity": Column(phrase("Eggs"), "fine"),
        "natural_mortality": Column("M", "f"),
    }

    def cells(values: Mapping[str, Any], shown: Mapping[str, Column]) -> dict[Column, list[Cell]]:
        found = {column: of_classes(values, key) for key, column in shown.items()}
        return {c: [None] * classes if own is None else own.tolist() for c, own in found.items()}

    of_stock, of_fleets = [], []
    for year in recipe.years:
        values = of_year(recipe, result.scenario.fleets, year)
        since: dict[Column, list[Cell]] = {Column(phrase("From"), "whole"): [year] * classes}
        labels = (since if len(recipe.years) > 1 else {}) | class_columns(stock)
        of_stock.append(labels | cells(values, life | gear))
        if start and isinstance(start.numbers, np.ndarray):
            numbers = _starting_numbers(start, start.numbers)
            column = Column(phrase("Numbers {year}", year=start.year), "amount", units.numbers)
            of_stock[-1][column] = numbers if year == recipe.years[0] else [None] * classes
        for fleet, own in (values["fleets"] or {}).items():
            named: dict[Column, list[Cell]] = {Column(phrase("Fleet")): [fleet] * classes}
            weight = {"landed_weight": Column(phrase("Landed weight"), "fine", units.weight)}
            of_fleets.append(named | labels | cells(own, gear | weight))
    tables = [_stacked("at_age", "", of_stock, len(labels))]
    if of_fleets:
        tables.append(_stacked("fleets_at_age", phrase("Each fleet"), of_fleets, len(labels) + 1))
    return tables
