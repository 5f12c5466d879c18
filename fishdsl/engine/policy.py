"""A policy with numbers for its names, and how it sets a year's target."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import TINY, FloatArray, PerColumn
from fishdsl.engine import step_names
from fishdsl.engine.aims import Aim
from fishdsl.engine.columns import added, stacked
from fishdsl.engine.rules import Quota, Rule, SteadyF, Step, Working
from fishdsl.engine.seen import Seen
from fishdsl.engine.stock import Seasons
from fishdsl.engine.timeline import Timeline

_MOST_SPLITS = 50


class CatchLimits(NamedTuple):
    max_change: PerColumn | None = None
    least: PerColumn | None = None
    most: PerColumn | None = None
    last_tac: tuple[int, PerColumn] | None = None  # the year in which it stands for the last catch

    def apply(self, catch: FloatArray, seen: Seen, working: Working) -> FloatArray:
        """The change limit, then the least and the most. A rule's closure overrides them."""
        unlimited = catch  # in a closure, only that of the fleets with a rule of their own

        def limited(name: str, value: FloatArray) -> FloatArray:
            value = value if working.closed is None else np.where(working.closed, unlimited, value)
            working.steps.append(Step(name, "catch", value))
            return value

        last: PerColumn | None = seen.state.last_catch
        if self.last_tac is not None and self.last_tac[0] == seen.state.year:
            last = self.last_tac[1]
        if self.max_change is not None and last is not None:
            held = np.clip(catch, last * (1 - self.max_change), last * (1 + self.max_change))
            catch = limited(step_names.AFTER_CHANGE_LIMIT, np.where(last > 0, held, catch))
        if self.least is not None:
            catch = limited(step_names.AFTER_LEAST, np.maximum(catch, self.least))
        if self.most is not None:
            catch = limited(step_names.AFTER_CAP, np.minimum(catch, self.most))
        return catch


class Buffer(NamedTuple):
    share: Timeline[PerColumn]
    on_catch: bool  # or else on F


class Phase(NamedTuple):
    """A policy from one year until its next phase. Its parts act in the order of its fields."""

    seasons: Seasons  # under its own gear
    rule: Rule
    buffer: Buffer | None = None
    allocation: tuple[PerColumn, ...] | None = None  # each fleet's share
    fleet_rules: tuple[SteadyF | Quota, ...] = ()
    limits: CatchLimits | None = None

    @property
    def steady_f(self) -> PerColumn | None:
        """Its F, if it is nothing but a constant F in today's ratio of the fleets."""
        rule = self.rule
        if self.buffer or self.allocation or self.fleet_rules or self.limits:
            return None
        return rule.f if isinstance(rule, SteadyF) and rule.split is None else None


Policy = Timeline[Phase]


def set_target(phase: Phase, seen: Seen, working: Working) -> list[Aim]:
    aim = phase.rule.aim(seen, working)
    if phase.buffer:
        if working.limit is None and aim.measure == "f":
            working.limit = aim
        aim = seen.as_quotas([aim])[0] if phase.buffer.on_catch else seen.as_f(aim)
        aim = working.note(
            step_names.AFTER_BUFFER, aim.times(phase.buffer.share.at(seen.state.year))
        )
    aims = [aim]
    if phase.allocation:
        (whole,) = in_catch_terms(seen.as_quotas(aims), aims, working)
        aims = [
            seen.aim(whole.measure, whole.amount * share, fleet)
            for fleet, share in enumerate(phase.allocation)
        ]
    named = [rule.aim(seen, Working()) for rule in phase.fleet_rules]
    if named:
        aims = [*named, *_left_to_the_rule(aims, named, phase, seen)]
    if phase.limits:
        aims = in_catch_terms(seen.as_catches(aims), aims, working)
        limit = phase.limits.apply(added([aim.amount for aim in aims]), seen, working)
        aims = _within(limit, aims[: len(named)], aims[len(named) :], phase)
    return aims


def split_for_shares(aim: Aim, shares: Sequence[PerColumn], seen: Seen) -> Aim:
    """The same F of the whole stock, split so that the fleets take these shares of the catch."""
    wanted = split = stacked([np.atleast_1d(share) for share in shares])
    for _ in range(_MOST_SPLITS):
        catches = seen.expected([aim._replace(split=split)])
        rates = stacked([catches.per_effort(fleet.killed_weight) for fleet in catches.fleets])
        needed = wanted / (rates + 1e-100)
        split, before = needed / added(needed), split
        if np.abs(split - before).max() < 1e-10:
            break
    return aim._replace(split=split)


def in_catch_terms(quotas: list[Aim], aims: Sequence[Aim], working: Working) -> list[Aim]:
    """The quotas that stand for some aims, with that step noted where any was an F."""
    if any(aim.measure == "f" for aim in aims):
        catch = added([quota.amount for quota in quotas])
        working.steps.append(Step(step_names.CATCH_AT_F, "catch", catch))
    return quotas


def _left_to_the_rule(aims: list[Aim], named: list[Aim], phase: Phase, seen: Seen) -> list[Aim]:
    """The fleets that are not named keep the F that these aims would have given them."""
    taken = [aim.fleets[0] for aim in named]
    others = tuple(fleet for fleet in range(len(seen.season.fleets)) if fleet not in taken)
    if not others:
        return []
    is_left = np.isin(np.arange(len(seen.season.fleets)), others)[:, None]
    ratio = f = seen.expected(aims).fishing.f * is_left
    whole = added(f)
    if phase.limits and not whole.all():  # a limit may yet give them a catch to share
        idle = aims[0]
        if phase.allocation:
            idle = split_for_shares(seen.aim("f", 0.0), phase.allocation, seen)
        ratio = np.where(whole > 0, f, idle.split * is_left)
    return [Aim("f", whole, ratio / (added(ratio) + TINY), others)]


def _within(limit: FloatArray, named: list[Aim], others: list[Aim], phase: Phase) -> list[Aim]:
    """Named fleets give way only where the others cannot."""
    if named and others:
        kept = np.minimum(added([aim.amount for aim in named]), limit)
        return [*_adding_up_to(kept, named), *_adding_up_to(limit - kept, others)]
    return _adding_up_to(limit, named) if named else _adding_up_to(limit, others, phase.allocation)


def _adding_up_to(
    limit: FloatArray, aims: list[Aim], shares: Sequence[PerColumn] | None = None
) -> list[Aim]:
    """Catches scaled to a total. Where all are zero, it goes by `shares`, or else equally."""
    whole = added([aim.amount for aim in aims])
    return [
        aim._replace(amount=limit * np.where(whole > 0, aim.amount / whole, share))
        for aim, share in zip(aims, shares or [1 / len(aims)] * len(aims), strict=True)
    ]
