"""From one year's fish to the next year's: survive, age and recruit."""

from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.columns import total
from fishdsl.engine.fishing import Fishing
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.noise import Luck
from fishdsl.engine.start import set_recruits
from fishdsl.engine.state import State
from fishdsl.engine.stock import Seasons, Stock


class NextYear(NamedTuple):
    numbers: FloatArray
    past_spawning: tuple[FloatArray, ...]


def survivors(stock: Stock, numbers: FloatArray, survival: FloatArray) -> FloatArray:
    """Each class a year older, with no recruits yet."""
    older = np.empty((len(numbers), max(numbers.shape[1], survival.shape[1])))
    before, after, survival = stock.by_sex(numbers), stock.by_sex(older), stock.by_sex(survival)
    after[:, 0] = 0
    np.multiply(before[:, :-1], survival[:, :-1], out=after[:, 1:])
    if stock.plus_group:
        after[:, -1] += before[:, -1] * survival[:, -1]
    return older


def next_year(
    state: State, seasons: Seasons, fishing: Fishing, ssb: FloatArray, luck: Luck | None
) -> NextYear:
    """Without luck, it is the year that a manager would expect."""
    world, year, season = state.world, state.year + 1, fishing.season
    stock, renewal = season.stock, world.dynamics.renewal
    numbers = survivors(stock, state.numbers, fishing.survival)

    by_eggs = isinstance(renewal, Leslie)
    spawning = (fishing.eggs(state.numbers) if by_eggs else ssb, *state.past_spawning)
    if isinstance(renewal, Leslie) and np.any(renewal.alpha):
        crowding = 1 + renewal.alpha * total(stock.female, state.numbers)
        numbers /= crowding
        spawning = tuple(spawned / crowding for spawned in spawning)

    if stock.recruit_lag:
        parents = spawning[-1]
    else:  # they come from next year's own spawning, as it would be under this year's F
        coming = world.season(seasons, year, foreseen=luck is None)
        per_fish = coming.eggs if by_eggs else coming.ssb
        parents = total(coming.at_spawning(per_fish, fishing.effort), numbers)

    # A series of errors starts with the first year that is drawn, and then runs through any gap.
    if year < world.first_drawn_year:
        luck = None
    recruits = world.dynamics.recruits_in(year, parents, luck)
    set_recruits(season, numbers, world.known_recruits.get(year, recruits))
    return NextYear(numbers, spawning[:-1])
