"""Set up blocks of replicates in the first year, with all that is drawn once for each."""

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.engine.leslie import Leslie, survival_for_growth
from fishdsl.engine.noise import Draws, Source, Uncertainty
from fishdsl.engine.per_recruit import per_recruit
from fishdsl.engine.reference_points import ReferencePoints
from fishdsl.engine.renewal import Resample
from fishdsl.engine.start import Start
from fishdsl.engine.stock import Stock
from fishdsl.engine.year import Dynamics, State, World, fishing_at

# Large enough that threads seldom wait for the interpreter, and small enough for the cache.
# Each block has its own random streams, so this number is part of what a seed means.
BLOCK = 12_500


def is_random(dynamics: Dynamics, uncertainty: Uncertainty, start: Start) -> bool:
    samples = isinstance(start.numbers, np.ndarray) and start.numbers.shape[1] > 1
    own = isinstance(dynamics.renewal, Resample) or dynamics.noise or dynamics.growth_error
    return bool(samples or own or uncertainty)


def first_state(
    points: ReferencePoints,
    start: Start,
    dynamics: Dynamics,
    uncertainty: Uncertainty,
    columns: range,
    lag: int,
) -> State:
    """The block that holds these replicates, remembering `lag` years of SSB."""
    stock = points.stock
    draws = Draws(uncertainty.seed, columns.start // BLOCK, len(columns))
    m_multiplier = draws.multiplier(
        uncertainty.natural_mortality, Source.NATURAL_MORTALITY
    ) * draws.multiplier(uncertainty.estimated_m, Source.ESTIMATED_M)
    m_is_drawn = uncertainty.natural_mortality or uncertainty.estimated_m
    m = stock.m_column * m_multiplier if m_is_drawn else None
    z = uncertainty.estimated_z
    drawn_f = z.current_f(draws.normal(Source.ESTIMATED_Z), m_multiplier) if z else None
    current_f = np.array([stock.current_f or 0.0]) if drawn_f is None else drawn_f
    scale = None
    if m_is_drawn or z or dynamics.growth_error:
        scale = _recruit_scale(stock, dynamics, draws, m, current_f)
    world = World(draws, dynamics, uncertainty, points.max_f, m, drawn_f, scale)

    samples = points.starting_numbers()
    size_error = draws.multiplier(uncertainty.initial, Source.INITIAL)
    numbers = np.take(samples, np.array(columns) % samples.shape[1], axis=1) * size_error

    def past(years: int, factor: float) -> tuple[FloatArray | None, ...]:
        known = (start.past_ssb.get(ago) for ago in range(1, years + 1))
        return tuple(None if ssb is None else np.full(len(columns), ssb * factor) for ssb in known)

    in_eggs = isinstance(dynamics.renewal, Leslie) and start.past_ssb
    return State(
        world,
        0,
        numbers,
        fishing_at(stock, current_f, m),
        None if start.last_catch is None else np.array([start.last_catch]),
        past(lag, 1.0),
        past(stock.first_age, points.eggs_per_ssb() if in_eggs else 1.0),
    )


def _recruit_scale(
    stock: Stock, dynamics: Dynamics, draws: Draws, m: FloatArray | None, current_f: FloatArray
) -> FloatArray | None:
    """λ was observed, so a replicate with its own M, F or λ needs its own first-year survival."""
    renewal = dynamics.renewal
    if not isinstance(renewal, Leslie) or dynamics.growth is None:
        return None
    growth = dynamics.growth * draws.multiplier(dynamics.growth_error, Source.ESTIMATED_GROWTH)
    each = per_recruit(stock, np.broadcast_to(current_f, draws.size), m)
    if stock.plus_group:  # a stock cannot decline faster than its oldest fish die
        growth = np.maximum(growth, each.rates.survival[-1] * (1 + 1e-6))
    return survival_for_growth(each, growth) / renewal.first_year_survival
