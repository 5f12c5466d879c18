"""One year in the life of a block of columns."""

from typing import NamedTuple

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.engine.ageing import next_year
from fishdsl.engine.aims import Aim
from fishdsl.engine.columns import added
from fishdsl.engine.fishing import Catches, Fishing
from fishdsl.engine.noise import Luck, Source
from fishdsl.engine.policy import Phase, in_catch_terms, set_target
from fishdsl.engine.rules import Working
from fishdsl.engine.seen import Seen
from fishdsl.engine.solver import Solution
from fishdsl.engine.state import State


class Year(NamedTuple):
    """What happened in a year. Its figures are worked out only if they are asked for."""

    aims: list[Aim]  # as they were set
    working: Working
    catches: Catches
    short: BoolArray  # where even max_f could not take a quota
    ssb: FloatArray


def live_year(state: State, phase: Phase) -> tuple[Year, State]:
    """Set the target, find each fleet's F, catch, spawn, age and recruit."""
    errors, luck, working = state.world.uncertainty, state.luck(), Working()

    seen = Seen(state, phase.seasons, luck.multiplier(errors.assessment, Source.ASSESSMENT))
    aims = set_target(phase, seen, working)
    if errors.assessment or (errors.implementation and not errors.implementation_acts_on_f):
        aims = in_catch_terms(seen.as_quotas(aims), aims, working)

    catches, short = _carry_out(aims, seen, luck)
    fishing = catches.fishing
    ssb = fishing.ssb(state.numbers)
    following = next_year(state, phase.seasons, fishing, ssb, luck)

    return Year(aims, working, catches, short, ssb), State(
        world=state.world,
        year=state.year + 1,
        numbers=following.numbers,
        last_effort=fishing.effort,
        last_catch=added(catches.catch),
        past_ssb=(ssb, *state.past_ssb)[:-1],
        past_spawning=following.past_spawning,
        deviations=luck.deviations,
    )


def _carry_out(aims: list[Aim], seen: Seen, luck: Luck) -> Solution:
    """Meet the aims on the true stock, with any error of implementation."""
    errors, season, numbers = seen.state.world.uncertainty, seen.season, seen.state.numbers
    if not errors.implementation:
        return seen.meet(aims)
    error = luck.multiplier(errors.implementation, Source.IMPLEMENTATION)
    if not errors.implementation_acts_on_f:
        return seen.meet([aim.times(error) for aim in aims])
    intended = seen.meet(aims)
    f = np.minimum(intended.fishing.f * error, season.stock.max_f)
    return Solution(Catches(Fishing(season, f), numbers), intended.short)
