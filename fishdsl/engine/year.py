"""One year in the life of a block of replicates."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.catch_solver import solve_catch
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.noise import Draws, Lognormal, Source, Uncertainty
from fishdsl.engine.renewal import Renewal, Resample
from fishdsl.engine.rules import CatchLimits, Steps, YearlyRule
from fishdsl.engine.stock import Mortality, Stock, mortality, total_of

SERIES = ("f", "biomass", "ssb", "catch", "catch_asked", "recruits")
ROWS = (*SERIES, "short")


@dataclass(frozen=True)
class Dynamics:
    renewal: Renewal
    noise: Lognormal = Lognormal()
    growth: float | None = None  # the observed λ behind a Leslie matrix
    growth_error: Lognormal = Lognormal()


@dataclass(frozen=True)
class World:
    """What holds for a block of replicates in every year. One value serves the whole block."""

    draws: Draws
    dynamics: Dynamics
    uncertainty: Uncertainty
    max_f: float
    m: FloatArray
    current_f: FloatArray
    recruit_scale: FloatArray | None  # each replicate's S0 against the central one


class Fishing(NamedTuple):
    """A gear fished at an F. Its rates are kept while small, since most policies repeat them."""

    gear: Stock
    f: FloatArray
    rates: Mortality | None = None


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


def rates_of(state: State, gear: Stock, f: FloatArray) -> Mortality:
    last = state.last_fishing
    if last.rates is not None and last.f is f and last.gear is gear:
        return last.rates
    return mortality(gear, f, state.world.m)


def _surviving_to_spawn(state: State) -> FloatArray | None:
    gear, f, _ = state.last_fishing
    return rates_of(state, gear, f).to_spawning if gear.spawning_time else None


class _Seen:
    """The stock as a policy sees it."""

    def __init__(self, state: State, gear: Stock) -> None:
        self.state, self.gear, self.current_f = state, gear, state.world.current_f
        self.deviation: FloatArray | None = None
        self.error: FloatArray | float = 1.0
        if error := state.world.uncertainty.assessment:
            normal = state.world.draws.normal(Source.ASSESSMENT, state.step)
            self.deviation = error.next_deviation(state.assessment_deviation, normal)
            self.error = error.multiplier(self.deviation)

    def ssb(self, lag: int) -> FloatArray:
        ssb = self.state.past_ssb[lag - 1] if lag else None
        if ssb is None:
            ssb = total_of(
                self.gear.ssb_at_age, self.state.numbers, _surviving_to_spawn(self.state)
            )
        return ssb * self.error

    def catch_at(self, f: FloatArray) -> FloatArray:
        return true_catch_at(self.state, self.gear, f) * self.error


def true_catch_at(state: State, gear: Stock, f: FloatArray) -> FloatArray:
    return total_of(gear.catch_at_age, state.numbers, rates_of(state, gear, f).caught)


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
    if aim.is_catch or limits or errors.assessment or errors.implementation:
        asked = aim.value
        if not aim.is_catch:
            asked = seen.catch_at(aim.value)
            aim.steps.append(("Catch at that F", "catch", asked))
        asked = limits.apply(aim, asked, state.last_catch)
        tried = np.broadcast_to(asked * implementation_error(state), numbers.shape[1])
        f, rates, catch, short = solve_catch(gear, numbers, world.m, tried, world.max_f)
        rows[6] = short
    else:
        f = aim.value if world.current_f.size == 1 else np.minimum(aim.value, world.max_f)
        rates = rates_of(state, gear, f)
        asked = catch = total_of(gear.catch_at_age, numbers, rates.caught)
        rows[6] = 0
    ssb = total_of(gear.ssb_at_age, numbers, rates.to_spawning)
    biomass = total_of(gear.biomass_at_age, numbers, None)
    rows[0], rows[1], rows[2], rows[3], rows[4], rows[5] = f, biomass, ssb, catch, asked, numbers[0]

    following = np.empty_like(numbers)
    np.multiply(numbers[:-1], rates.survival[:-1], out=following[1:])
    if gear.plus_group:
        following[-1] += numbers[-1] * rates.survival[-1]
    spawning, deviation = _recruit(state, gear, rates, ssb, following)
    fishing = Fishing(gear, f, rates if rates.total.shape[1] <= 64 else None)
    past_ssb = _remember(ssb, state.past_ssb)
    return State(
        world,
        state.step + 1,
        following,
        fishing,
        catch,
        past_ssb,
        spawning,
        deviation,
        seen.deviation,
    ), aim.steps


def _remember(newest: FloatArray, past: tuple[FloatArray | None, ...]) -> tuple[FloatArray, ...]:
    if not past:
        return ()
    return (newest, *(newest if older is None else older for older in past[:-1]))


def _recruit(
    state: State, stock: Stock, rates: Mortality, ssb: FloatArray, following: FloatArray
) -> tuple[tuple[FloatArray, ...], FloatArray | None]:
    """Fill in next year's recruits, and thin its numbers if the stock is crowded."""
    world = state.world
    renewal, noise = world.dynamics.renewal, world.dynamics.noise
    per_fish, spawned = stock.ssb_at_age, ssb
    if isinstance(renewal, Leslie):
        per_fish = stock.eggs_at_age
        spawned = total_of(per_fish, state.numbers, rates.to_spawning)
    spawning = _remember(spawned, state.past_spawning)
    following[0] = 0
    if isinstance(renewal, Leslie) and renewal.alpha:
        crowding = 1 + renewal.alpha * stock.female_fraction * state.numbers.sum(0)
        following /= crowding
        spawning = tuple(eggs / crowding for eggs in spawning)
    parents = spawning[-1] if spawning else total_of(per_fish, following, rates.to_spawning)

    deviation = None
    if isinstance(renewal, Resample):
        recruits = renewal.draw(world.draws.uniform(Source.RECRUITMENT, state.step))
    else:
        recruits = renewal.recruits(parents)
    if world.recruit_scale is not None:
        recruits *= world.recruit_scale
    if noise:
        normal = world.draws.normal(Source.RECRUITMENT, state.step)
        deviation = noise.next_deviation(state.recruit_deviation, normal)
        recruits *= noise.multiplier(deviation)
    following[0] = recruits
    return spawning, deviation
