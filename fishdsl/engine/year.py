"""One year in the life of a block of replicates."""

from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.catch_solver import solve_catch
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.noise import Draws, Lognormal, Source, Uncertainty
from fishdsl.engine.renewal import Renewal, Resample
from fishdsl.engine.rules import CatchLimits, Steps, YearlyRule
from fishdsl.engine.stock import Stock, mortality, total_of

SERIES = ("f", "biomass", "ssb", "catch", "catch_asked", "recruits")
ROWS = (*SERIES, "short")
_SHORT = ROWS.index("short")
_FEW = 512  # columns
_TOO_LARGE_TO_KEEP = 2_000_000  # ages × replicates
_NOTHING = np.empty(0)


class Dynamics(NamedTuple):
    renewal: Renewal
    noise: Lognormal = Lognormal()
    growth: float | None = None  # the observed λ behind a Leslie matrix
    growth_error: Lognormal = Lognormal()


class World(NamedTuple):
    """What holds for a block of replicates in every year."""

    draws: Draws
    dynamics: Dynamics
    uncertainty: Uncertainty
    max_f: float
    m: FloatArray | None  # each replicate's own, where it is drawn
    current_f: FloatArray | None  # likewise
    recruit_scale: FloatArray | None  # each replicate's S0 against the central one


class Fishing(NamedTuple):
    """A gear fished at an F for one year. It is kept, since most policies repeat their F."""

    gear: Stock
    f: FloatArray
    survival: FloatArray
    to_spawning: FloatArray | None
    caught: FloatArray | None = None
    # Biomass, SSB, catch and eggs × ages × columns. Worked out only where the columns are few.
    per_fish: FloatArray | None = None


def fishing_at(gear: Stock, f: FloatArray, m: FloatArray | None) -> Fishing:
    _, survival, caught, to_spawning = mortality(gear, f, m)
    per_fish = None
    if survival.shape[1] <= _FEW:
        values = (gear.biomass_at_age, gear.ssb_at_age, gear.catch_at_age, gear.eggs_at_age)
        per_fish = np.repeat(np.array(values)[:, :, None], survival.shape[1], axis=2)
        per_fish[2] *= caught
        per_fish[1::2] *= 1 if to_spawning is None else to_spawning
    return Fishing(gear, f, survival, to_spawning, caught, per_fish)


class State(NamedTuple):
    """A block at the start of a year. Never changed, so a trial can branch from it."""

    world: World
    step: int
    numbers: FloatArray
    last_fishing: Fishing
    last_catch: FloatArray | None
    # Of 1, 2, ... years before; None where the first year's must stand in.
    past_ssb: tuple[FloatArray | None, ...]
    past_spawning: tuple[FloatArray | None, ...]
    recruit_deviation: FloatArray | None = None
    assessment_deviation: FloatArray | None = None


def _fishing(state: State, gear: Stock, f: FloatArray) -> Fishing:
    last = state.last_fishing
    repeated = last.f is f and last.gear is gear and last.caught is not None
    return last if repeated else fishing_at(gear, f, state.world.m)


class _Seen:
    """The stock as a policy sees it."""

    def __init__(self, state: State, gear: Stock) -> None:
        self.state, self.gear, self.current_f = state, gear, state.world.current_f
        self.deviation: FloatArray | None = None
        self.error: FloatArray | float = 1.0
        if (error := state.world.uncertainty.assessment).sigma:
            normal = state.world.draws.normal(Source.ASSESSMENT, state.step)
            self.deviation = error.next_deviation(state.assessment_deviation, normal)
            self.error = error.multiplier(self.deviation)

    def ssb(self, lag: int) -> FloatArray:
        ssb = self.state.past_ssb[lag - 1] if lag else None
        if ssb is None:
            ssb = total_of(
                self.gear.ssb_at_age, self.state.numbers, self.state.last_fishing.to_spawning
            )
        return ssb * self.error

    def catch_at(self, f: FloatArray) -> FloatArray:
        return true_catch_at(self.state, self.gear, f) * self.error


def true_catch_at(state: State, gear: Stock, f: FloatArray) -> FloatArray:
    return total_of(gear.catch_at_age, state.numbers, _fishing(state, gear, f).caught)


def implementation_error(state: State) -> FloatArray:
    world = state.world
    error = world.uncertainty.implementation
    return world.draws.multiplier(error, Source.IMPLEMENTATION, state.step)


def live_year(
    state: State, gear: Stock, rule: YearlyRule, limits: CatchLimits, rows: FloatArray
) -> tuple[State, Steps]:
    """Fish, spawn and age the block. Its figures for the year are written into `rows`."""
    world, numbers = state.world, state.numbers
    seen = _Seen(state, gear)
    aim = rule.aim(seen)
    errors = world.uncertainty
    if aim.is_catch or limits or errors.assessment.sigma or errors.implementation.sigma:
        asked = aim.value
        if not aim.is_catch:
            asked = seen.catch_at(aim.value)
            aim.steps.append(("Catch at that F", "catch", asked))
        asked = limits.apply(aim, asked, state.last_catch)
        tried = np.broadcast_to(asked * implementation_error(state), numbers.shape[1])
        solved = solve_catch(gear, numbers, world.m, tried, world.max_f)
        fishing, catch = Fishing(gear, solved.f, solved.survival, solved.to_spawning), solved.taken
        biomass, ssb, _, eggs = _totals(state, fishing)
        rows[_SHORT] = solved.short
    else:
        f = aim.value
        fishing = _fishing(state, gear, f)
        biomass, ssb, catch, eggs = _totals(state, fishing)
        asked, rows[_SHORT] = catch, 0
    rows[0], rows[1], rows[2] = fishing.f, biomass, ssb
    rows[3], rows[4], rows[5] = catch, asked, numbers[0]

    following = np.empty_like(numbers)
    np.multiply(numbers[:-1], fishing.survival[:-1], out=following[1:])
    if gear.plus_group:
        following[-1] += numbers[-1] * fishing.survival[-1]
    spawned = eggs if type(world.dynamics.renewal) is Leslie else ssb
    spawning, deviation = _recruit(state, fishing, spawned, following)
    if fishing.per_fish is None and errors.replicates * gear.ages.size > _TOO_LARGE_TO_KEEP:
        fishing = Fishing(gear, fishing.f, _NOTHING, fishing.to_spawning)
    past_ssb = _remember(ssb, state.past_ssb)
    after = (following, fishing, catch, past_ssb, spawning, deviation, seen.deviation)
    return State(world, state.step + 1, *after), aim.steps


def _totals(state: State, fishing: Fishing) -> Sequence[FloatArray]:
    """Biomass, SSB, catch and eggs. Where each costs a pass of its own, only those needed."""
    gear, numbers = fishing.gear, state.numbers
    if fishing.per_fish is not None and fishing.per_fish.shape[2] > 1:
        totals = np.einsum("kar,ar->kr", fishing.per_fish, numbers)
        return totals[0], totals[1], totals[2], totals[3]
    by_eggs = type(state.world.dynamics.renewal) is Leslie
    return (
        total_of(gear.biomass_at_age, numbers, None),
        total_of(gear.ssb_at_age, numbers, fishing.to_spawning),
        _NOTHING
        if fishing.caught is None
        else total_of(gear.catch_at_age, numbers, fishing.caught),
        total_of(gear.eggs_at_age, numbers, fishing.to_spawning) if by_eggs else _NOTHING,
    )


def _remember(newest: FloatArray, past: tuple[FloatArray | None, ...]) -> tuple[FloatArray, ...]:
    if len(past) < 2:
        return (newest,) * len(past)
    return (newest, *(newest if older is None else older for older in past[:-1]))


def _recruit(
    state: State, fishing: Fishing, spawned: FloatArray, following: FloatArray
) -> tuple[tuple[FloatArray, ...], FloatArray | None]:
    """Fill in next year's recruits, and thin its numbers if the stock is crowded."""
    world, stock = state.world, fishing.gear
    renewal, noise = world.dynamics.renewal, world.dynamics.noise
    spawning = _remember(spawned, state.past_spawning)
    following[0] = 0
    if type(renewal) is Leslie and renewal.is_crowded:
        crowding = 1 + renewal.alpha * stock.female_fraction * np.add.reduce(state.numbers)
        following /= crowding
        spawning = tuple(map(np.divide, spawning, repeat(crowding)))
    if spawning:
        parents = spawning[-1]
    else:  # fish of age 0 come from next year's own spawning
        per_fish = stock.eggs_at_age if type(renewal) is Leslie else stock.ssb_at_age
        parents = total_of(per_fish, following, fishing.to_spawning)

    deviation = None
    if type(renewal) is Resample:
        recruits = renewal.draw(world.draws.uniform(Source.RECRUITMENT, state.step))
    else:
        recruits = renewal.recruits(parents)
    if world.recruit_scale is not None:
        recruits *= world.recruit_scale
    if noise.sigma:
        normal = world.draws.normal(Source.RECRUITMENT, state.step)
        deviation = noise.next_deviation(state.recruit_deviation, normal)
        recruits *= noise.multiplier(deviation)
    following[0] = recruits
    return spawning, deviation
