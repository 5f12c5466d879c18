"""The figures of one year of one block, each for every column or one for all."""

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.aims import Aim
from fishdsl.engine.columns import added, total
from fishdsl.engine.fishing import Catches, Fishing
from fishdsl.engine.seen import catch_asked
from fishdsl.engine.year import Year

Figures = dict[str, FloatArray]  # two names may hold one array, which then is summed up once

FLEET_SERIES = ("f", "catch", "landings", "discards")


def of_fleet(fleet: int, series: str) -> str:
    return f"fleet {fleet} {series}"


def figures_of(year: Year) -> Figures:
    catches, fishing, numbers = year.catches, year.catches.fishing, year.catches.numbers
    stock = fishing.season.stock
    figures = _of_fleets(catches)
    figures |= {
        "biomass": total(fishing.season.biomass, numbers),
        "ssb": year.ssb,
        "recruits": added(stock.by_sex(numbers)[:, 0]).copy(),
        "catch_numbers": catches.fish_killed(),
        "catch_asked": figures["catch"],
        "fbar": figures["f"],
        "short": year.short.astype(float),
    }
    if any(aim.measure != "f" for aim in year.aims):
        asked = figures["catch_asked"] = added([catch_asked(aim, catches) for aim in year.aims])
        _as_set_where_met(figures, year.aims, asked)
    if stock.fbar_ages:
        figures["fbar"] = stock.mean_over(stock.fbar_ages, fishing.mortality)
    if limit := year.working.limit:
        at_limit = Catches(Fishing(fishing.season, limit.split * limit.amount), numbers)
        figures["limit_catch"] = added(at_limit.catch)
    return figures


def _of_fleets(catches: Catches) -> Figures:
    by_fleet = {
        "f": list(catches.fishing.f),
        "catch": catches.catch,
        "landings": catches.landings,
        "discards": catches.discards,
    }
    figures = {name: added(values) for name, values in by_fleet.items()}
    for name, values in by_fleet.items():
        figures |= {of_fleet(fleet, name): own for fleet, own in enumerate(values)}
    return figures


def _as_set_where_met(figures: Figures, aims: list[Aim], asked: FloatArray) -> None:
    """A quota of 1,000 that was met reads 1,000, and not what is left of the solver's steps."""
    wanted = [("catch", asked)]
    if all(aim.measure == "landings" for aim in aims):
        wanted = [("landings", added([aim.amount for aim in aims]))]
    for aim in aims:
        if aim.measure != "f" and len(aim.fleets) == 1 < len(aims):
            wanted.append((of_fleet(aim.fleets[0], aim.measure), aim.amount))
    for name, quota in wanted:
        taken = figures[name]
        met = np.abs(taken - quota) <= 1e-9 * quota
        exact = quota if met.all() else np.where(met, quota, taken)
        figures.update({key: exact for key, values in figures.items() if values is taken})
