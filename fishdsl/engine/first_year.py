"""Set up a block of replicates in the first year, with all that is drawn once for each."""

from dataclasses import replace

import numpy as np

from fishdsl.arrays import TINY, FloatArray
from fishdsl.engine.columns import total
from fishdsl.engine.leslie import Leslie, oldest_survival, survival_for_growth
from fishdsl.engine.noise import Draws, Luck, Source, Uncertainty
from fishdsl.engine.renewal import Dynamics
from fishdsl.engine.start import Today, fishing_at, set_recruits
from fishdsl.engine.state import State, World
from fishdsl.engine.stock import Seasons

# Large enough that threads seldom wait for the interpreter, and small enough for the cache.
# Each block has its own random streams, so this number is part of what a seed means.
BLOCK = 12_500
# A year's recruits are drawn in the year before. For the first, that needs a step of its own.
_BEFORE_THE_START = 2**31


def first_state(
    today: Today,
    seasons: Seasons,
    dynamics: Dynamics,
    uncertainty: Uncertainty,
    draws: Draws,
    rule_lag: int,
) -> State:
    """`seasons` are under the stock's own gear. The state remembers `rule_lag` years of SSB."""
    start, world = today.start, _world(today, seasons, dynamics, uncertainty, draws)
    season = world.season(seasons, start.year)
    replicates = draws.block * BLOCK + np.arange(draws.size)
    numbers = draws.copied(today.numbers.take(replicates % start.samples, axis=1))
    if uncertainty.initial:
        numbers *= draws.multiplier(uncertainty.initial, Source.INITIAL)
    if start.is_biomass and seasons.draw:
        numbers *= (today.season.biomass + TINY) / (season.biomass + TINY)
    if start.year in start.known_recruits:
        set_recruits(season, numbers, start.known_recruits[start.year])

    last_f = today.last_f if world.current_f is None else world.current_f
    last_effort, luck = start.last_effort(season, last_f), Luck(draws, _BEFORE_THE_START, {})
    if start.lacks_recruits:
        parents = today.parents(dynamics.renewal, season, numbers, last_f)
        set_recruits(season, numbers, world.dynamics.recruits_in(start.year, parents, luck))

    def past(years: int, per_fish: FloatArray, per_ssb: float) -> tuple[FloatArray, ...]:
        """Where it is not known, the first year's under last year's F stands in."""
        if years < 1:
            return ()
        first = total(season.at_spawning(per_fish, last_effort), numbers)
        known = (start.past_ssb.get(ago) for ago in range(1, years + 1))
        return tuple(first if ssb is None else np.array([ssb * per_ssb]) for ssb in known)

    waiting = season.stock.recruit_lag - 1
    if isinstance(dynamics.renewal, Leslie):
        past_spawning = past(waiting, season.eggs, today.eggs_per_ssb if start.past_ssb else 1.0)
    else:
        past_spawning = past(waiting, season.ssb, 1.0)
    return State(
        world=world,
        year=start.year,
        numbers=numbers,
        last_effort=last_effort,
        last_catch=None if start.last_catch is None else np.array([start.last_catch]),
        past_ssb=past(rule_lag, season.ssb, 1.0),
        past_spawning=past_spawning,
        deviations=luck.deviations,
    )


def _world(
    today: Today, seasons: Seasons, dynamics: Dynamics, uncertainty: Uncertainty, draws: Draws
) -> World:
    m_multiplier = current_f = None
    if uncertainty.natural_mortality or uncertainty.estimated_m:
        m_multiplier = draws.multiplier(
            uncertainty.natural_mortality, Source.NATURAL_MORTALITY
        ) * draws.multiplier(uncertainty.estimated_m, Source.ESTIMATED_M)
    if z := uncertainty.estimated_z:
        own_m = np.ones(1) if m_multiplier is None else m_multiplier
        current_f = z.current_f(draws.normal(Source.ESTIMATED_Z), own_m)
    world = World(
        first_year=today.start.year,
        first_drawn_year=today.start.first_drawn_year,
        draws=draws,
        dynamics=dynamics.with_drawn_curve(draws),
        uncertainty=uncertainty,
        known_recruits=dict(today.start.known_recruits),
        m_multiplier=m_multiplier,
        current_f=current_f,
    )
    is_drawn = m_multiplier is not None or z or seasons.draw or dynamics.growth_error
    if not (isinstance(dynamics.renewal, Leslie) and dynamics.growth is not None and is_drawn):
        return world

    # λ was observed, so a replicate with its own biology, F or λ has its own first-year survival.
    season = world.season(seasons, today.start.year, foreseen=True)
    f = np.zeros(draws.size * draws.copies) + (today.last_f if current_f is None else current_f)
    fishing = fishing_at(season, f)
    growth = dynamics.growth * draws.multiplier(dynamics.growth_error, Source.ESTIMATED_GROWTH)
    if season.stock.plus_group:
        growth = np.maximum(growth, oldest_survival(fishing) * (1 + 1e-6))
    renewal = replace(dynamics.renewal, first_year_survival=survival_for_growth(fishing, growth))
    return replace(world, dynamics=dynamics._replace(renewal=renewal))
