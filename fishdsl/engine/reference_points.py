"""Reference points of one stock and gear under one dynamics, each worked out when first asked."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np

from fishdsl.arrays import FloatArray, median
from fishdsl.engine import levels
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.levels import BiomassLevel, FLevel, ShareOf
from fishdsl.engine.per_recruit import PerRecruit, per_recruit, yield_slope
from fishdsl.engine.renewal import Equilibrium, Renewal
from fishdsl.engine.search import first_root, peak, scan_points
from fishdsl.engine.start import Start, SteadyStart
from fishdsl.engine.stock import Stock, Undefined, mortality, total_of


class ReferencePoints:
    """Every method raises Undefined, with the reason, for a point that does not exist."""

    def __init__(self, stock: Stock, max_f: float, start: Start | None = None) -> None:
        self.stock, self.max_f, self.start = stock, max_f, start
        self.renewal: Renewal | None = None
        self._usual_gear = self
        self._without_dynamics = self
        self._found: dict[str, float | Undefined] = {}
        self._gears: dict[bytes, ReferencePoints] = {}

    def under(self, renewal: Renewal) -> "ReferencePoints":
        points = ReferencePoints(self.stock, self.max_f, self.start)
        points.renewal, points._without_dynamics = renewal, self
        return points

    def with_gear(self, selectivity: FloatArray | None) -> "ReferencePoints":
        """The same points, worked out anew for another selectivity."""
        if selectivity is None:
            return self
        key = selectivity.tobytes()
        if key not in self._gears:
            stock = replace(self.stock, selectivity=selectivity)
            points = self._gears[key] = ReferencePoints(stock, self.max_f, self.start)
            points.renewal, points._usual_gear = self.renewal, self
        return self._gears[key]

    def f(self, level: FLevel) -> float:
        if not isinstance(level, str):
            return level
        if level not in levels.OF_DYNAMICS and self._without_dynamics is not self:
            return self._without_dynamics.f(level)
        if level not in self._found:
            try:
                self._found[level] = self._search(level)()
            except Undefined as reason:
                self._found[level] = reason
        if isinstance(found := self._found[level], Undefined):
            raise Undefined(str(found))
        return found

    def biomass(self, level: BiomassLevel) -> float:
        if isinstance(level, float | int):
            return level
        if not isinstance(level, ShareOf):
            return self._ssb_yielding(level.share)
        if level.name not in self._found:
            steady = self.equilibrium(0.0 if level.name == levels.SSB0 else self.f(levels.FMSY))
            if not steady.recruits[0]:
                raise Undefined(_DIES_OUT)
            size = steady.catch if level.name == levels.MSY else steady.ssb
            self._found[level.name] = float(size[0])
        return level.share * cast(float, self._found[level.name])

    def equilibrium(self, f: FloatArray | float) -> Equilibrium:
        return self._renewal().equilibrium(self._each(f))

    def starting_numbers(self) -> FloatArray:
        """Ages × samples."""
        if self.start is None:
            raise Undefined("The stock has no `initial` numbers.")
        if isinstance(steady := self.start.numbers, SteadyStart):
            usual = self._usual_gear
            return steady.recruits * per_recruit(usual.stock, usual.f(steady.f)).alive
        return steady

    def spawning_today(self, per_fish: FloatArray) -> FloatArray:
        """SSB or eggs of each sample in the first year, under current F."""
        usual = self._usual_gear.stock
        rates = mortality(usual, np.array([usual.current_f or 0.0]))
        return total_of(per_fish, self.starting_numbers(), rates.to_spawning)

    def ssb_today(self) -> float:
        return float(median(self.spawning_today(self.stock.ssb_at_age)))

    def eggs_per_ssb(self) -> float:
        """Turns past SSB into the eggs that Leslie dynamics needs, by the first year's ratio."""
        ssb = self.spawning_today(self.stock.ssb_at_age).sum()
        if ssb > 0:
            return float(self.spawning_today(self.stock.eggs_at_age).sum() / ssb)
        unfished = per_recruit(self.stock, 0.0)
        return float(unfished.eggs[0] / unfished.ssb[0])

    @cached_property
    def _scan(self) -> PerRecruit:
        return per_recruit(self.stock, scan_points(0, self.max_f))

    def _each(self, f: FloatArray | float) -> PerRecruit:
        is_scan = f is scan_points(0, self.max_f)
        return self._without_dynamics._scan if is_scan else per_recruit(self.stock, f)

    def _renewal(self) -> Renewal:
        if self.renewal is None:
            raise Undefined("It depends on the dynamics.")
        return self.renewal

    def _search(self, name: str) -> Callable[[], float]:
        searches = {
            levels.CURRENT: self._current,
            levels.F01: self._f01,
            levels.FMAX: self._fmax,
            levels.FMSY: self._fmsy,
            levels.FCRASH: self._fcrash,
            levels.FEQUILIBRIUM: self._fequilibrium,
        }
        return searches.get(name) or (lambda: self._f_at_spr(float(name[1:-1]) / 100))

    def _found_or(self, f: float | None, state: str) -> float:
        if f is None:
            raise Undefined(f"{state} at every F up to max_f ({self.max_f:g}).")
        return f

    def _current(self) -> float:
        if self.stock.current_f is None:
            raise Undefined("The stock has no `current_f`.")
        return self.stock.current_f

    def _f_at_spr(self, share: float) -> float:
        target = share * self._scan.ssb[0]
        if share == 1:
            return 0.0
        f = first_root(lambda f: self._each(f).ssb - target, 0, self.max_f)
        return self._found_or(f, f"SSB per recruit stays above {100 * share:g}% of unfished")

    def _f01(self) -> float:
        scan = scan_points(0, self.max_f)
        slopes = yield_slope(self.stock, scan)

        def excess(f: FloatArray) -> FloatArray:
            return (slopes if f is scan else yield_slope(self.stock, f)) - 0.1 * float(slopes[0])

        f = first_root(excess, 0, self.max_f)
        return self._found_or(f, "The slope of yield per recruit stays above a tenth of its first")

    def _fmax(self) -> float:
        f = peak(lambda f: self._each(f).catch, self.max_f, highest=False)
        return self._found_or(f, "Yield per recruit has no peak: it is still rising")

    def _surplus(self, f: FloatArray) -> FloatArray:
        return self._renewal().replacement(self._each(f)) - 1

    def _fcrash(self) -> float:
        if self._surplus(scan_points(0, self.max_f))[0] <= 0:
            raise Undefined(_DIES_OUT)
        f = first_root(self._surplus, 0, self.max_f)
        return self._found_or(f, "The stock can replace itself")

    def _ceiling(self) -> float:
        """The highest F at which the stock persists, within max_f."""
        persists = self._surplus(scan_points(0, self.max_f))[-1] > 0
        return self.max_f if persists else self.f(levels.FCRASH)

    def _fmsy(self) -> float:
        # A hockey stick can peak at Fcrash itself, so the scan runs a little past it.
        stop = min(self.max_f, 1.05 * self._ceiling())
        f = peak(lambda f: self.equilibrium(f).catch, stop, highest=True)
        return self._found_or(f, "Equilibrium catch has no peak: it is still rising")

    def _fequilibrium(self) -> float:
        renewal = self._renewal()
        if isinstance(renewal, Leslie) and not renewal.alpha:
            return self.f(levels.FCRASH)
        numbers, ceiling = self.starting_numbers(), self._ceiling()
        if isinstance(renewal, Leslie):
            known = self.start.past_ssb if self.start else {}
            past = np.array([known.get(ago, np.nan) for ago in range(1, self.stock.first_age)])
            past *= self.eggs_per_ssb() if known else 1
            mean = numbers.mean(1)
            f = first_root(lambda f: renewal.crowding_excess(self._each(f), mean, past), ceiling, 0)
        else:
            today = self.ssb_today()
            # The margin keeps F = 0 as the answer for a stock that is exactly unfished.
            unfished = self.equilibrium(0.0).ssb[0]
            if abs(unfished - today) <= 1e-12 * today:
                return 0.0
            f = first_root(lambda f: self.equilibrium(f).ssb - today, 0, self.max_f)
            if f is not None and abs(self.equilibrium(f).ssb[0] - today) > 1e-4 * today:
                return ceiling  # under a hockey stick, every SSB on its slope is steady there
        if f is None and self.equilibrium(0.0).ssb[0] < self.ssb_today():
            raise Undefined("The stock falls from today's size even with no fishing.")
        return self._found_or(f, "The stock does not hold steady at today's size")

    def _ssb_yielding(self, share: float) -> float:
        fmsy = self.f(levels.FMSY)
        target = share * self.equilibrium(fmsy).catch[0]
        f = first_root(lambda f: self.equilibrium(f).catch - target, fmsy, self.max_f)
        state = f"Beyond Fmsy, equilibrium catch stays above {100 * share:g}% of MSY"
        each = self.equilibrium(self._found_or(f, state)).each
        # Going by the ratio of SSB to catch also serves a hockey stick, whose catch jumps to zero.
        return float(target * each.ssb[0] / each.catch[0])


_DIES_OUT = "The stock cannot replace itself even with no fishing."
