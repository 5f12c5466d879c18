"""Steady-state points of one season under one dynamics, each worked out when first asked."""

from collections.abc import Callable

from fishdsl.arrays import FloatArray
from fishdsl.engine import levels
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.levels import FLevel
from fishdsl.engine.per_recruit import PerRecruit, per_recruit, unfished, yield_slope
from fishdsl.engine.renewal import Equilibrium, Renewal
from fishdsl.engine.search import first_root, peak, scan_points
from fishdsl.engine.start import Start, SteadyStart, Today
from fishdsl.engine.stock import Season, Undefined
from fishdsl.lazy import lazy

DIES_OUT = "The stock cannot replace itself even with no fishing."


class NamedPoints:
    """Searches for each name once. A point that does not exist raises Undefined, with why."""

    def __init__(self) -> None:
        self._found: dict[str, float | Undefined] = {}

    def _search(self, name: str) -> float:
        raise NotImplementedError

    def value(self, name: FLevel) -> float:
        """An F or a biomass by its name. A number stands for itself."""
        if not isinstance(name, str):
            return name
        if name not in self._found:
            try:
                self._found[name] = self._search(name)
            except Undefined as reason:
                self._found[name] = reason.with_traceback(None)
        if isinstance(found := self._found[name], Undefined):
            raise Undefined(str(found))
        return found


class PerRecruitPoints(NamedPoints):
    """Those that need no dynamics."""

    def __init__(self, season: Season) -> None:
        super().__init__()
        self.season, self.max_f = season, float(season.stock.max_f)
        self.scan = scan_points(0, self.max_f)

    @lazy
    def unfished(self) -> PerRecruit:
        return unfished(self.season)

    @lazy
    def _on_scan(self) -> PerRecruit:
        return per_recruit(self.season, self.scan)

    def life(self, f: FloatArray | float) -> PerRecruit:
        return self._on_scan if f is self.scan else per_recruit(self.season, f)

    def found_or(self, f: float | None, state: str) -> float:
        if f is None:
            raise Undefined(f"{state} at every F up to max_f ({self.max_f:g}).")
        return f

    def _search(self, name: str) -> float:
        if name == levels.CURRENT:
            if self.season.stock.current_f is None:
                raise Undefined("The stock has no `current_f`.")
            return float(self.season.stock.current_f)
        if name == levels.F01:
            return self._f01()
        if name == levels.FMAX:
            f = peak(lambda f: self.life(f).yield_, self.max_f, highest=False)
            return self.found_or(f, "Yield per recruit has no peak: it is still rising")
        if not levels.is_per_recruit(name):
            raise Undefined("It depends on the dynamics.")
        return self._f_at_spr(float(name[1:-1]) / 100)

    def _f_at_spr(self, share: float) -> float:
        if share == 1:
            return 0.0
        target = share * self._on_scan.ssb[0]
        f = first_root(lambda f: self.life(f).ssb - target, 0, self.max_f)
        return self.found_or(f, f"SSB per recruit stays above {100 * share:g}% of unfished")

    def _f01(self) -> float:
        slopes = yield_slope(self.season, self.scan)

        def excess(f: FloatArray) -> FloatArray:
            own = slopes if f is self.scan else yield_slope(self.season, f)
            return own - 0.1 * float(slopes[0])

        f = first_root(excess, 0, self.max_f)
        return self.found_or(f, "The slope of yield per recruit stays above a tenth of its first")


class SteadyPoints(NamedPoints):
    def __init__(
        self,
        per_recruit: PerRecruitPoints,
        renewal: Renewal,
        start: Start | None,
        usual_gear: "SteadyPoints | None" = None,
    ) -> None:
        """`usual_gear` is given for a policy's own gear, since the start owes nothing to that."""
        super().__init__()
        self.per_recruit, self.renewal, self.start = per_recruit, renewal, start
        self.max_f, self._usual_gear = per_recruit.max_f, usual_gear

    @lazy
    def today(self) -> Today:
        if self._usual_gear:
            return self._usual_gear.today
        if self.start is None:
            raise Undefined("The stock has no `initial` numbers.")
        steady = self.start.numbers
        return Today(self.start, self.value(steady.f) if isinstance(steady, SteadyStart) else 0.0)

    def equilibrium(self, f: FloatArray | float) -> Equilibrium:
        return self.renewal.equilibrium(self.per_recruit.life(f))

    def _search(self, name: str) -> float:
        if levels.is_per_recruit(name):
            return self.per_recruit.value(name)
        if share := levels.share_of_msy(name):
            return self._ssb_yielding(share) if name.startswith("SSB") else self._f_yielding(share)
        searches: dict[str, Callable[[], float]] = {
            levels.FMSY: self._fmsy,
            levels.FMSY_LOWER: lambda: self._f_yielding(levels.MSY_RANGE_SHARE, stop=0.0),
            levels.FMSY_UPPER: lambda: self._f_yielding(levels.MSY_RANGE_SHARE),
            levels.FCRASH: self._fcrash,
            levels.FEQUILIBRIUM: self._fequilibrium,
            levels.SSB0: lambda: float(self._persisting(self.per_recruit.unfished).ssb[0]),
            levels.SSBMSY: lambda: float(self._at_msy.ssb[0]),
            levels.MSY: lambda: float(self._at_msy.yield_[0]),
        }
        if name not in searches:
            raise Undefined("It is not a steady-state point.")
        return searches[name]()

    def _persisting(self, life: PerRecruit) -> Equilibrium:
        steady = self.renewal.equilibrium(life)
        if not steady.recruits[0]:
            raise Undefined(DIES_OUT)
        return steady

    @lazy
    def _at_msy(self) -> Equilibrium:
        return self._persisting(self.per_recruit.life(self.value(levels.FMSY)))

    def _surplus(self, f: FloatArray) -> FloatArray:
        return self.renewal.replacement(self.per_recruit.life(f)) - 1

    def _fcrash(self) -> float:
        if self._surplus(self.per_recruit.scan)[0] <= 0:
            raise Undefined(DIES_OUT)
        f = first_root(self._surplus, 0, self.max_f)
        return self.per_recruit.found_or(f, "The stock can replace itself")

    def _ceiling(self) -> float:
        """The highest F at which the stock persists, within max_f."""
        persists = self._surplus(self.per_recruit.scan)[-1] > 0
        return self.max_f if persists else self.value(levels.FCRASH)

    def _fmsy(self) -> float:
        stop = self.max_f
        if self.renewal.dies_out_at_fcrash:  # a hockey stick can peak there, so scan a little past
            stop = min(stop, 1.05 * self._ceiling())
        f = peak(lambda f: self.equilibrium(f).yield_, stop, highest=True)
        return self.per_recruit.found_or(f, "Equilibrium catch has no peak: it is still rising")

    def _fequilibrium(self) -> float:
        renewal = self.renewal
        if renewal.is_unlimited:
            return self.value(levels.FCRASH)
        today, ceiling = self.today, self._ceiling()
        if isinstance(renewal, Leslie):
            f = self._f_holding_crowd(renewal, ceiling)
        else:
            # The margin keeps F = 0 as the answer for a stock that is exactly unfished.
            if abs(self.equilibrium(0.0).ssb[0] - today.ssb) <= 1e-12 * today.ssb:
                return 0.0
            f = first_root(lambda f: self.equilibrium(f).ssb - today.ssb, 0, self.max_f)
            if f is not None and self.renewal.replacement(self.per_recruit.life(f))[0] < 1 + 1e-6:
                return ceiling  # under a hockey stick, every SSB on its slope is steady there
        if f is None and self.equilibrium(0.0).ssb[0] < today.ssb:
            raise Undefined("The stock falls from today's size even with no fishing.")
        return self.per_recruit.found_or(f, "The stock does not hold steady at today's size")

    def _f_holding_crowd(self, leslie: Leslie, ceiling: float) -> float | None:
        today = self.today
        known, lag = today.start.past_ssb, today.season.stock.recruit_lag
        past = sum(
            known[ago] * today.eggs_per_ssb if ago in known else today.mean_eggs
            for ago in range(1, lag)
        )
        numbers = today.numbers.mean(1, keepdims=True)
        return first_root(
            lambda f: leslie.crowding_excess(self.per_recruit.life(f), numbers, past), ceiling, 0
        )

    def _f_yielding(self, share: float, stop: float | None = None) -> float:
        """On the way from Fmsy to `stop`, which is max_f unless given."""
        fmsy, target = self.value(levels.FMSY), share * self.value(levels.MSY)
        stop = self.max_f if stop is None else stop
        f = first_root(lambda f: self.equilibrium(f).yield_ - target, fmsy, stop)
        state = f"Beyond Fmsy, equilibrium catch stays above {100 * share:g}% of MSY"
        return self.per_recruit.found_or(f, state)

    def _ssb_yielding(self, share: float) -> float:
        life = self.equilibrium(self._f_yielding(share)).per_recruit
        # Going by the ratio of SSB to yield also serves a hockey stick, whose yield jumps to zero.
        return float(share * self.value(levels.MSY) * life.ssb[0] / life.yield_[0])
