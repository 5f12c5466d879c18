"""Search for steady-state points, of one stock or of several side by side."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray
from fishdsl.engine import levels, why_no_point
from fishdsl.engine.columns import repeated, side_by_side
from fishdsl.engine.leslie import Leslie
from fishdsl.engine.per_recruit import PerRecruit, per_recruit, unfished, yield_slope
from fishdsl.engine.renewal import Equilibrium, Renewal
from fishdsl.engine.search import Curve, first_root, peak, scan_points
from fishdsl.engine.start import Today
from fishdsl.engine.stock import Season, Undefined
from fishdsl.lazy import lazy
from fishdsl.phrases import phrase


class Found(NamedTuple):
    """A value for each stock, or else the reason that it has none."""

    values: FloatArray
    reasons: Sequence[str] = ()  # empty where there is a value; none at all if each has one

    def reason(self, index: int) -> str:
        return self.reasons[index] if self.reasons else ""

    @property
    def is_nowhere(self) -> bool:
        return bool(self.reasons) and all(self.reasons)

    def unless(self, is_undefined: BoolArray, reason: str) -> "Found":
        """This reason stands before any other."""
        return self.given(
            Found(self.values, [reason if flag else "" for flag in is_undefined.tolist()])
        )

    def given(self, needed: "Found") -> "Found":
        """A value that rests on another is undefined for the same reason."""
        reasons = [needed.reason(index) or self.reason(index) for index in range(self.values.size)]
        return Found(self.values, reasons)

    def but(self, is_known: BoolArray, value: FloatArray | float) -> "Found":
        reasons = ["" if flag else self.reason(index) for index, flag in enumerate(is_known)]
        return Found(np.where(is_known, value, self.values), reasons)


class PerRecruitSearches:
    """For stocks of one layout and one `max_f`. Each name is searched for once, for them all."""

    def __init__(self, seasons: Sequence[Season]) -> None:
        self.max_f, self._count = float(seasons[0].stock.max_f), len(seasons)
        self._seasons, self._zero = seasons, np.zeros(len(seasons))
        self._scan = scan_points(self._zero, self._zero + self.max_f)
        self._found: dict[str, Found] = {}
        self._widened: dict[tuple[int, int], Any] = {}

    def found(self, name: str) -> Found:
        if name not in self._found:
            try:
                with np.errstate(all="ignore"):  # a stock with no answer is carried along
                    self._found[name] = self._search(name)
            except Undefined as reason:
                self._found[name] = Found(self._zero, [str(reason)] * self._count)
        return self._found[name]

    def _for_each(self, f: FloatArray, parts: Sequence[Any]) -> Any:
        """Each stock's part, with a column for each of its Fs. The parts must be kept."""
        if self._count == 1:
            return parts[0]
        if (id(parts), 1) not in self._widened:
            self._widened[id(parts), 1] = side_by_side(parts)
        if (key := (id(parts), f.shape[1])) not in self._widened:
            self._widened[key] = repeated(self._widened[id(parts), 1], f.shape[1])
        return self._widened[key]

    def _life(self, f: FloatArray) -> PerRecruit:
        return per_recruit(self._for_each(f, self._seasons), f.ravel())

    @lazy
    def _ssb_and_yield_on_scan(self) -> tuple[FloatArray, FloatArray]:
        life = self._life(self._scan)
        return life.ssb.reshape(self._scan.shape), life.yield_.reshape(self._scan.shape)

    def _or_else(self, f: FloatArray, reason: str) -> Found:
        return Found(f).unless(np.isnan(f), reason)

    def _search(self, name: str) -> Found:
        if name == levels.F01:
            return self._f01()
        if name == levels.FMAX:
            return self._fmax()
        if not levels.is_per_recruit(name):
            raise Undefined(phrase("It depends on the recruitment model."))
        return self._f_at_spr(float(name[1:-1]) / 100)

    def _f_at_spr(self, share: float) -> Found:
        if share == 1:
            return Found(self._zero)
        on_scan, _ = self._ssb_and_yield_on_scan
        target = share * on_scan[:, :1]
        f = first_root(
            lambda f: self._life(f).ssb.reshape(f.shape) - target, self._scan, on_scan - target
        )
        return self._or_else(f, why_no_point.spawning_stays_above(share, self.max_f))

    def _fmax(self) -> Found:
        _, on_scan = self._ssb_and_yield_on_scan
        f = peak(
            lambda f: self._life(f).yield_.reshape(f.shape), self._scan, on_scan, highest=False
        )
        return self._or_else(f, why_no_point.yield_still_rises(self.max_f))

    def _f01(self) -> Found:
        def slopes(f: FloatArray) -> FloatArray:
            return yield_slope(self._for_each(f, self._seasons), f.ravel()).reshape(f.shape)

        on_scan = slopes(self._scan)
        tenth = 0.1 * on_scan[:, :1]
        f = first_root(lambda f: slopes(f) - tenth, self._scan, on_scan - tenth)
        return self._or_else(f, why_no_point.slope_stays_steep(self.max_f))


class SteadySearches(PerRecruitSearches):
    """The renewals must be of one layout too, and all limited or all unlimited."""

    def __init__(
        self,
        seasons: Sequence[Season],
        renewals: Sequence[Renewal],
        todays: Sequence[Callable[[], Today]],
    ) -> None:
        super().__init__(seasons)
        self._renewals, self._todays = renewals, todays

    def _search(self, name: str) -> Found:
        if share := levels.share_of_msy(name):
            return self._ssb_yielding(share) if name.startswith("SSB") else self._f_yielding(share)
        searches: dict[str, Callable[[], Found]] = {
            levels.FMSY: self._fmsy,
            levels.FMSY_LOWER: lambda: self._f_yielding(levels.MSY_RANGE_SHARE, stop=0.0),
            levels.FMSY_UPPER: lambda: self._f_yielding(levels.MSY_RANGE_SHARE),
            levels.FCRASH: self._fcrash,
            levels.FEQUILIBRIUM: self._fequilibrium,
            levels.SSB0: self._ssb0,
            levels.SSBMSY: lambda: self._at_msy("ssb"),
            levels.MSY: lambda: self._at_msy("yield_"),
        }
        if name not in searches:
            raise Undefined(phrase("It is not a steady-state point."))
        return searches[name]()

    def _root(self, curve: Curve, reason: str, scan: FloatArray | None = None) -> Found:
        scan = self._scan if scan is None else scan
        return self._or_else(first_root(curve, scan, curve(scan)), reason)

    def _steady(self, f: FloatArray) -> Equilibrium:
        renewal: Renewal = self._for_each(f, self._renewals)
        return renewal.equilibrium(self._life(f))

    def _yields(self, f: FloatArray) -> FloatArray:
        return self._steady(f).yield_.reshape(f.shape)

    def _surplus(self, f: FloatArray) -> FloatArray:
        renewal: Renewal = self._for_each(f, self._renewals)
        return renewal.replacement(self._life(f)).reshape(f.shape) - 1

    @lazy
    def _surplus_on_scan(self) -> FloatArray:
        return self._surplus(self._scan)

    def _ssb0(self) -> Found:
        one = self._zero[:, None]
        life = unfished(self._for_each(one, self._seasons))
        steady = self._for_each(one, self._renewals).equilibrium(life)
        return Found(steady.ssb + self._zero).unless(
            steady.recruits + self._zero == 0, why_no_point.DIES_OUT
        )

    def _at_msy(self, quantity: str) -> Found:
        if (fmsy := self.found(levels.FMSY)).is_nowhere:
            return fmsy
        steady = self._steady(fmsy.values[:, None])
        return (
            Found(getattr(steady, quantity))
            .unless(steady.recruits == 0, why_no_point.DIES_OUT)
            .given(fmsy)
        )

    def _fcrash(self) -> Found:
        f = first_root(self._surplus, self._scan, self._surplus_on_scan)
        found = self._or_else(f, why_no_point.stock_persists(self.max_f))
        return found.unless(self._surplus_on_scan[:, 0] <= 0, why_no_point.DIES_OUT)

    @lazy
    def _ceiling(self) -> Found:
        """The highest F at which the stock persists, within max_f."""
        persists = self._surplus_on_scan[:, -1] > 0
        return self.found(levels.FCRASH).but(persists, self.max_f)

    def _fmsy(self) -> Found:
        scan, ceiling = self._scan, Found(self._zero)
        # A hockey stick can peak at Fcrash, so the scan goes a little past it.
        if self._renewals[0].dies_out_at_fcrash:
            ceiling = self._ceiling
            scan = scan_points(self._zero, np.fmin(self.max_f, 1.05 * ceiling.values))
        try:
            f = peak(self._yields, scan, self._yields(scan), highest=True)
        except Undefined as reason:
            return Found(self._zero, [str(reason)] * self._count).given(ceiling)
        return self._or_else(f, why_no_point.catch_still_rises(self.max_f)).given(ceiling)

    def _today(self) -> tuple[list[Today], Found]:
        """Each stock's, and its SSB. Another's stands in where it is undefined."""
        todays: list[Today | None] = []
        reasons = []
        for today in self._todays:
            try:
                todays.append(today())
                reasons.append("")
            except Undefined as reason:
                todays.append(None)
                reasons.append(str(reason))
        if (spare := next(filter(None, todays), None)) is None:
            return [], Found(self._zero, reasons)
        whole = [today or spare for today in todays]
        return whole, Found(np.array([today.ssb for today in whole]), reasons)

    def _fequilibrium(self) -> Found:
        if self._renewals[0].is_unlimited:
            return self.found(levels.FCRASH)
        todays, ssb = self._today()
        if not todays:
            return ssb
        reason = why_no_point.never_steady(self.max_f)
        unfished_ssb = self._steady(self._zero[:, None]).ssb
        if isinstance(self._renewals[0], Leslie):
            found = self._root(
                self._crowding_excess(todays), reason, scan_points(self._ceiling.values, self._zero)
            )
        else:
            target = ssb.values[:, None]
            found = self._root(lambda f: self._steady(f).ssb.reshape(f.shape) - target, reason)
            # Under a hockey stick, every SSB on its slope is steady at Fcrash.
            at_the_brink = self._surplus(found.values[:, None])[:, 0] < 1e-6
            found = found.but(at_the_brink & ~np.isnan(found.values), self._ceiling.values)
            # The margin keeps F = 0 as the answer for a stock that is exactly unfished.
            found = found.but(np.abs(unfished_ssb - ssb.values) <= 1e-12 * ssb.values, 0.0)
        falls = np.isnan(found.values) & (unfished_ssb < ssb.values)
        found = found.unless(
            falls, phrase("The stock falls from today's size even with no fishing.")
        )
        return found.given(self._ceiling).given(ssb)

    def _crowding_excess(self, todays: list[Today]) -> Curve:
        numbers = np.column_stack([today.numbers.mean(1) for today in todays])
        past = np.array([today.eggs_yet_to_recruit for today in todays])

        def excess(f: FloatArray) -> FloatArray:
            leslie: Leslie = self._for_each(f, self._renewals)
            own = repeated((numbers, past), f.shape[1])
            return leslie.crowding_excess(self._life(f), *own).reshape(f.shape)

        return excess

    def _f_yielding(self, share: float, stop: float | None = None) -> Found:
        """On the way from Fmsy to `stop`, which is max_f unless given."""
        if (msy := self.found(levels.MSY)).is_nowhere:
            return msy
        end = self._zero + (self.max_f if stop is None else stop)
        found = self._root(
            lambda f: self._yields(f) - share * msy.values[:, None],
            why_no_point.catch_stays_above(share, self.max_f),
            scan_points(self.found(levels.FMSY).values, end),
        )
        return found.given(msy)

    def _ssb_yielding(self, share: float) -> Found:
        if (f := self._f_yielding(share)).is_nowhere:
            return f
        life = self._steady(f.values[:, None]).per_recruit
        # Going by the ratio of SSB to yield also serves a hockey stick, whose yield jumps to zero.
        return Found(share * self.found(levels.MSY).values * life.ssb / life.yield_, f.reasons)
