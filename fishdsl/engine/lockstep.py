"""Project many small, similar problems as the columns of one.

A year of a few constant Fs costs numpy hardly less than a year of hundreds, so a sweep gains much
by putting its cells side by side. Each column goes through the same arithmetic as it would alone.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from fishdsl.engine.first_year import BLOCK
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.projection import Projection, side_by_side
from fishdsl.engine.reference_points import ReferencePoints
from fishdsl.engine.year import Fishing, State, fishing_at


def run_in_lockstep(projections: Iterable[Projection]) -> None:
    """Run those of these `side_by_side` projections that can be joined. The rest are untouched."""
    alike: dict[Hashable, list[Projection]] = {}
    for projection in projections:
        alike.setdefault(_likeness(projection), []).append(projection)
    for group in alike.values():
        # Recruits of age 0 need the biology itself each year, which the columns do not share.
        joinable = len(group) > 1 and group[0].outlook.points.stock.first_age > 0
        if joinable and sum(each.columns for each in group) <= BLOCK:
            _run_joined(group)


def _likeness(projection: Projection) -> Hashable:
    """All that a year takes from the stock and the dynamics, other than by column."""
    outlook = projection.outlook
    stock, renewal = outlook.points.stock, outlook.dynamics.renewal
    shape = (stock.ages.tobytes(), stock.plus_group, stock.female_fraction, outlook.years)
    crowded = isinstance(renewal, Leslie) and renewal.is_crowded
    return shape, type(renewal), crowded, frozenset(outlook.start.past_ssb)


def _run_joined(group: Sequence[Projection]) -> None:
    states = [each.first_states()[0] for each in group]
    fishings = [
        fishing_at(each.outlook.points.stock, each.steady_fs, state.world.m)
        for each, state in zip(group, states, strict=True)
    ]
    if any(fishing.per_fish is None for fishing in fishings):
        return
    widths = [each.columns for each in group]
    # No one stock's biology holds for all the columns, so any use of it must show as NaN.
    outlook = group[0].outlook
    unknown = np.full(outlook.points.stock.ages.size, np.nan)
    shell = replace(outlook.points.stock, weight=unknown, maturity=unknown, selectivity=unknown)
    outlook = replace(outlook, points=ReferencePoints(shell, outlook.points.max_f))
    whole = side_by_side(outlook, _joined(each.f for each in fishings)[:-1].tolist())

    renewals: list[Any] = [state.world.dynamics.renewal for state in states]
    by_column = {
        field.name: np.repeat([getattr(renewal, field.name) for renewal in renewals], widths)
        for field in fields(renewals[0])
    }
    first = states[0]
    dynamics = first.world.dynamics._replace(renewal=replace(renewals[0], **by_column))
    survival, caught, per_fish = (
        _joined(getattr(each, name) for each in fishings)
        for name in ("survival", "caught", "per_fish")
    )
    joined = State(
        first.world._replace(dynamics=dynamics),
        0,
        _joined(state.numbers for state in states),
        # As last year's fishing it is repeated as it stands, each column with its own biology.
        Fishing(shell, whole.steady_fs, survival, None, caught, per_fish),
        None,
        (),
        tuple(map(_joined, zip(*(state.past_spawning for state in states), strict=True))),
    )
    span, numbers = np.concatenate(list(whole.run([joined])), axis=1), np.array(whole.numbers)
    for each, stop in zip(group, np.cumsum(widths).tolist(), strict=True):
        own = slice(stop - each.columns, stop)
        each.finished, each.numbers = span[..., own].copy(), list(numbers[..., own])


def _joined(parts: Iterable[Any]) -> Any:
    """Along the columns. Parts that are absent are absent in all alike."""
    arrays = list(parts)
    return None if arrays[0] is None else np.concatenate(arrays, axis=-1)
