"""What a policy asks for in one year, free of errors of assessment and implementation."""

from typing import NamedTuple

import numpy as np

from fishdsl.arrays import TINY, FloatArray
from fishdsl.engine.ageing import next_year
from fishdsl.engine.aims import Aim
from fishdsl.engine.columns import added
from fishdsl.engine.figures import Figures
from fishdsl.engine.fishing import Catches, Fishing
from fishdsl.engine.policy import Phase, set_target
from fishdsl.engine.rules import Working
from fishdsl.engine.seen import Seen, catch_asked
from fishdsl.engine.state import State


class Option(NamedTuple):
    figures: Figures
    aims: list[Aim]  # as catches
    fleets: list[FloatArray]  # the catch of each


def catch_to_set(state: State, phase: Phase) -> Option:
    seen = Seen(state, phase.seasons)
    aims = set_target(phase, seen, Working())
    catches, short = seen.meet(aims)
    asked = [aim._replace(measure="catch", amount=catch_asked(aim, catches)) for aim in aims]
    catch = added([aim.amount for aim in asked])
    taken, landed = added(catches.catch), added(catches.landings)
    discards = np.where(taken > 0, added(catches.discards) * (catch / taken), 0.0)
    landings = catch - discards
    if all(aim.measure == "landings" for aim in aims):
        landings = added([aim.amount for aim in aims])
    figures = {
        "f": added(catches.fishing.f),
        "catch": catch,
        "landings": landings,
        "discards": discards,
        "mean_weight": landed / (catches.fish_landed() + TINY),
        "short": short.astype(float),
    }
    figures |= _f_of_landings_and_discards(catches.fishing)
    return Option(figures, asked, _by_fleet(asked, catches))


def _by_fleet(asked: list[Aim], catches: Catches) -> list[FloatArray]:
    """What each aim asks for, split as its fleets take it."""
    parts: dict[int, FloatArray] = {}
    for aim in asked:
        taken = added([catches.catch[fleet] for fleet in aim.fleets]) + TINY
        parts |= {fleet: aim.amount * (catches.catch[fleet] / taken) for fleet in aim.fleets}
    return [parts[fleet] for fleet in sorted(parts)]


def ssb_after(state: State, phase: Phase, aims: list[Aim], year: int) -> FloatArray:
    """The SSB of this year or the next, if these aims are met without error."""
    seen = Seen(state, phase.seasons)
    fishing = seen.meet(aims).fishing
    ssb = fishing.ssb(state.numbers)
    if year == state.year:
        return ssb
    numbers = next_year(state, phase.seasons, fishing, ssb, state.luck()).numbers
    return Fishing(state.world.season(phase.seasons, year), fishing.f).ssb(numbers)


def _f_of_landings_and_discards(fishing: Fishing) -> Figures:
    """Means over their ages. Where none are named, F is split as the mortality of all ages is."""
    stock, by_fleet = fishing.season.stock, zip(fishing.season.fleets, fishing.f, strict=True)
    landed = added([fleet.landed * f for fleet, f in by_fleet])

    def mean(mortality: FloatArray, ages: range | None) -> FloatArray:
        if ages:
            return stock.mean_over(ages, mortality)
        whole = stock.mean_over(stock.ages, fishing.mortality)
        return added(fishing.f) * (stock.mean_over(stock.ages, mortality) / (whole + TINY))

    discarded = np.maximum(fishing.mortality - landed, 0)
    return {
        "f_landings": mean(landed, stock.fbar_ages),
        "f_discards": mean(discarded, stock.discard_fbar_ages or stock.fbar_ages),
    }
