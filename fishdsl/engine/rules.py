"""Harvest rules, with numbers for their names: from the stock as it is seen to an aim."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from fishdsl.arrays import TINY, BoolArray, FloatArray, PerColumn
from fishdsl.engine import step_names
from fishdsl.engine.aims import Aim
from fishdsl.engine.columns import stacked
from fishdsl.engine.search import falling_roots
from fishdsl.engine.seen import Biomass, Seen
from fishdsl.records import record


class Step(NamedTuple):
    name: str
    quantity: str  # "f", "ssb", "biomass", "share", "catch" or "landings"
    values: FloatArray


@dataclass(eq=False, repr=False)
class Working:
    """How a policy came to its aims in one year."""

    steps: list[Step] = field(default_factory=list)
    closed: BoolArray | None = None  # where the rule has shut the fishery
    limit: Aim | None = None  # the rule's target F, before any ramp or buffer

    def note(self, name: str, aim: Aim) -> Aim:
        self.steps.append(Step(name, aim.measure, aim.amount))
        return aim


class Rule(ABC):
    @abstractmethod
    def aim(self, seen: Seen, working: Working) -> Aim: ...


@record
class SteadyF(Rule):
    f: PerColumn
    fleet: int | None = None  # or else the whole fishery
    split: tuple[PerColumn, ...] | None = None  # among the fleets, where it is not today's
    share_of_current: PerColumn = 0.0  # above zero where F follows each replicate's current F

    def aim(self, seen: Seen, working: Working) -> Aim:
        aim, drawn = seen.aim("f", self.f, self.fleet), seen.state.world.current_f
        if self.split is not None:
            aim = aim._replace(split=stacked([np.atleast_1d(share) for share in self.split]))
        if drawn is not None and self.share_of_current:
            f = np.minimum(self.share_of_current * drawn, seen.season.stock.max_f)
            aim = aim._replace(amount=f)
        return working.note(step_names.TARGET, aim)


@record
class Quota(Rule):
    measure: Literal["catch", "landings"]
    amount: PerColumn
    fleet: int | None = None

    def aim(self, seen: Seen, working: Working) -> Aim:
        return working.note(step_names.TARGET, seen.aim(self.measure, self.amount, self.fleet))


@record
class HarvestRate(Rule):
    rate: PerColumn
    of: Biomass

    def aim(self, seen: Seen, working: Working) -> Aim:
        biomass = seen.biomass(self.of)
        working.steps.append(Step(step_names.BIOMASS_READ, "biomass", biomass))
        return working.note(step_names.TARGET, seen.aim("catch", self.rate * biomass))


@record
class Ramp(Rule):
    """Linear from the floor at `lower` to the target at `upper`.

    With `per_ssb` the catch itself is linear in SSB, rather than its share of the catch at the
    target F: that is the 40-10 rule.
    """

    target: SteadyF
    upper: PerColumn
    lower: PerColumn
    floor: PerColumn
    on_catch: bool
    lag: int
    per_ssb: bool
    least_next_ssb: PerColumn | None = None

    def share(self, ssb: FloatArray) -> FloatArray:
        """How far up the ramp each SSB stands, from 0 to 1."""
        on_slope = np.maximum((ssb - self.lower) / (self.upper - self.lower + TINY), 0)
        if self.per_ssb:
            on_slope = on_slope * self.upper / (ssb + TINY)
        return np.where(ssb >= self.upper, 1.0, on_slope)

    def aim(self, seen: Seen, working: Working) -> Aim:
        aim = working.limit = self.target.aim(seen, working)
        if self.on_catch:
            aim = working.note(step_names.CATCH_AT_F, seen.as_catches([aim])[0])
        ssb = seen.ssb(self.lag)
        share = self.share(ssb)
        working.steps += [
            Step(step_names.SSB_READ, "ssb", ssb),
            Step(step_names.ON_THE_RAMP, "share", share),
        ]
        working.closed = (share == 0) & (self.floor == 0)
        aim = aim._replace(amount=self.floor + (aim.amount - self.floor) * share)
        working.note(step_names.AFTER_RAMP, aim)
        if (least := self.least_next_ssb) is None:
            return aim
        f = falling_roots(lambda f: seen.next_ssb(aim.split * f) / least - 1, aim.amount)
        working.closed = working.closed | (f == 0)
        return working.note(step_names.AFTER_CUT, aim._replace(amount=f))


@record
class BufferedLimit(Rule):
    """P*: one catch in its first year, and then a share of the catch that is seen at the limit."""

    limit: SteadyF
    first_year: int
    first_catch: PerColumn
    share: PerColumn

    def aim(self, seen: Seen, working: Working) -> Aim:
        if seen.state.year == self.first_year:
            working.limit = self.limit.aim(seen, Working())
            return working.note(step_names.TARGET, seen.aim("catch", self.first_catch))
        working.limit = self.limit.aim(seen, working)
        at_limit = working.note(step_names.CATCH_AT_F, seen.as_catches([working.limit])[0])
        return working.note(step_names.AFTER_BUFFER, at_limit.times(self.share))
