"""A run worked out again from its tables: its curve, its target F, its first OFL."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.importers.ss3.forecast_file import Forecast, Target
from fishdsl.importers.ss3.layout import Layout
from fishdsl.importers.ss3.seasons import Season, Seasons, alike
from fishdsl.lazy import lazy

_HIGHEST_F = 50.0
_SMALL_F = 1e-6


class PerRecruit(NamedTuple):
    spawning_output: float
    dead_catch: float


class _Steady(NamedTuple):
    """Both are negative where the stock cannot last."""

    spawning_output: float
    dead_catch: float


class Run:
    def __init__(self, seasons: Seasons, forecast: Forecast, spawning_time: float) -> None:
        self.layout: Layout = seasons.layout
        self.seasons, self.forecast, self.spawning_time = seasons, forecast, spawning_time
        self.first_year = self.layout.past.stop
        self.years = self.layout.forecast or range(self.first_year, self.first_year + 1)
        self.numbers = seasons.numbers(yr=self.first_year)
        self.benchmark = seasons.season(self.layout.benchmark_year)
        recruits = seasons.numbers(era="VIRG")[:, 0]
        if not recruits[0]:
            raise self.layout.numbers.header.error("NUMBERS_AT_AGE has no unfished recruits.")
        self.r0, self.sex_shares = float(recruits.sum()), recruits / recruits.sum()
        self.steepness = self.layout.parameter("SR_BH_steep").number("Value")
        if not 0.2 < self.steepness <= 1:
            line = self.layout.parameter("SR_BH_steep").line
            raise line.error(f"The steepness is {self.steepness:g}, not above 0.2 and up to 1.")
        self.virgin_ssb = self.layout.answer("SSB_Virgin", "SPB_Virgin").value
        self.unfished_ssb, line = self.layout.answer("SSB_unfished", "SSB_Virgin", "SPB_Virgin")
        self.unfished_recruits = self.layout.answer("Recr_unfished", "Recr_Virgin").value
        if not min(self.virgin_ssb, self.unfished_ssb, self.unfished_recruits) > 0:
            raise line.error("The run's unfished SSB and recruits must be above 0.")

    @lazy
    def spawning_share(self) -> float:
        """A one-sex model may count only the female share as spawners, and does not say so."""
        if len(self.layout.sexes) == 2:
            return 1.0
        rows = self.layout.parameters.items()
        stated = [row.number("Value") for label, row in rows if label.startswith("fracfemale")]
        whole = self._per_recruit(np.zeros(len(self.layout.fleets))).spawning_output
        needed = self.unfished_ssb / self.unfished_recruits
        return min([1.0, *(stated or [0.5])], key=lambda share: abs(share * whole - needed))

    @lazy
    def current_fs(self) -> FloatArray:
        """Of each fleet, in the ratio that the forecast keeps."""
        listed = self.forecast.relative_f
        if listed is None:
            return self._mean_fs(self.forecast.f_years)
        fs = np.array([listed.get(fleet.number, 0.0) for fleet in self.layout.fleets])
        if self.forecast.target is Target.RECENT_F:
            return fs
        return self._shares(fs) * (self.last_f or 1.0)

    @property
    def last_f(self) -> float:
        return float(self._mean_fs(self.layout.past[-1:]).sum())

    @lazy
    def shares(self) -> FloatArray:
        return self._shares(self.current_fs)

    @lazy
    def benchmark_shares(self) -> FloatArray:
        years = self.forecast.benchmark_f_years
        return self.shares if years is None else self._shares(self._mean_fs(years))

    @lazy
    def curve_ssb0(self) -> float:
        """Virgin or benchmark, as the version has it: that which gives the run's own recruits."""
        if not self.layout.forecast:
            return self.virgin_ssb
        row = self.layout.series.row(yr=self.first_year)
        ssb, recruits = row.number("SpawnBio"), row.number("Recruit_0")

        def miss(ssb0: float) -> float:
            a, b = self.curve(ssb0)
            return abs(self.forecast.recruit_multiplier * a * ssb - recruits * (b + ssb))

        return min((self.virgin_ssb, self.unfished_ssb), key=miss)

    def curve(self, ssb0: float) -> tuple[float, float]:
        """a and b, for recruits = a × SSB / (b + SSB)."""
        h = self.steepness
        return 4 * h * self.r0 / (5 * h - 1), ssb0 * (1 - h) / (5 * h - 1)

    @lazy
    def has_benchmark_biology(self) -> bool:
        """Whether the scenario's own unfished SSB is the run's."""
        last = self.seasons.season(self.years[-1])
        return (
            alike(last.natural_mortality, self.benchmark.natural_mortality)
            and alike(last.spawning_output, self.benchmark.spawning_output)
            and alike(np.array(self.curve_ssb0), np.array(self.unfished_ssb))
            and self.forecast.recruit_multiplier == 1
        )

    @lazy
    def has_benchmark_fishery(self) -> bool:
        """Whether the scenario's own reference Fs are the run's too."""
        last = self.seasons.season(self.years[-1])
        return (
            self.has_benchmark_biology
            and alike(last.killed, self.benchmark.killed)
            and alike(last.killed_weight, self.benchmark.killed_weight)
            and alike(self.shares, self.benchmark_shares)
        )

    @lazy
    def target_f(self) -> float:
        """The sum over fleets, before any ramp or buffer."""
        forecast = self.forecast
        match forecast.target:
            case Target.SPR:
                return self.f_at_spr(forecast.spr)
            case Target.MSY:
                return self._fmsy()
            case Target.BIOMASS if forecast.uses_f01:
                return self._root(lambda f: self._slope(f) - 0.1 * self._slope(0), "F0.1")
            case Target.BIOMASS:
                ssb = forecast.biomass_share * self.unfished_ssb
                return self._root(
                    lambda f: self._steady(f).spawning_output - ssb, "the biomass target"
                )
            case Target.RECENT_F:
                return float(self.current_fs.sum())
            case Target.GIVEN_F:
                return forecast.given_f
        return self.last_f

    def per_recruit(self, f: float) -> PerRecruit:
        """With the benchmarks' biology, gear and ratio of the fleets."""
        whole = self._per_recruit(f * self.benchmark_shares)
        return whole._replace(spawning_output=whole.spawning_output * self.spawning_share)

    def f_at_spr(self, spr: float) -> float:
        wanted = spr * self.per_recruit(0).spawning_output
        return self._root(lambda f: self.per_recruit(f).spawning_output - wanted, "the SPR target")

    def steady_catch(self, f: float) -> float:
        return self._steady(f).dead_catch

    def first_ofl(self, f: float) -> float:
        season = self.seasons.season(self.first_year)
        return _dead_catch(season, f * self.shares, self.numbers)

    def _per_recruit(self, fs: FloatArray) -> PerRecruit:
        season = self.benchmark
        z = _total_mortality(season, fs)
        alive = self.sex_shares[:, None] * np.exp(z - z.cumsum(1))
        alive[:, -1] /= -np.expm1(-z[:, -1])
        spawning = alive[0] * np.exp(-self.spawning_time * z[0]) @ season.spawning_output
        return PerRecruit(float(spawning), _dead_catch(season, fs, alive))

    def _steady(self, f: float) -> _Steady:
        life, (a, b) = self.per_recruit(f), self.curve(self.curve_ssb0)
        ssb = a * life.spawning_output - b
        return _Steady(ssb, life.dead_catch * ssb / (life.spawning_output or 1.0))

    def _slope(self, f: float) -> float:
        return (
            self.per_recruit(f + _SMALL_F).dead_catch - self.per_recruit(f).dead_catch
        ) / _SMALL_F

    def _fmsy(self) -> float:
        return self._root(lambda f: self.steady_catch(f + _SMALL_F) - self.steady_catch(f), "MSY")

    def _root(self, falling: Callable[[float], float], what: str) -> float:
        """The lowest F at which a function has fallen to zero."""
        from scipy.optimize import brentq

        low = 0.0
        for high in np.geomspace(1e-3, _HIGHEST_F, 40).tolist():
            at_low, at_high = falling(low), falling(high)
            if np.isfinite([at_low, at_high]).all() and at_low >= 0 >= at_high:
                return float(brentq(falling, low, high, disp=False))
            low = high
        raise self.forecast.opening.error(f"No F up to {_HIGHEST_F:g} gives {what} in this run.")

    def _mean_fs(self, years: range) -> FloatArray:
        rows = [self.layout.series.row(yr=year) for year in years]
        fs = [[row.number(f"F:_{fleet.number}") for row in rows] for fleet in self.layout.fleets]
        return np.asarray(np.mean(fs, axis=1))

    def _shares(self, fs: FloatArray) -> FloatArray:
        if fs.size == 1:
            return np.ones(1)
        if not fs.sum() > 0:
            raise self.forecast.opening.error("No fleet fishes in the years that give relative F.")
        return fs / float(fs.sum())


def _total_mortality(season: Season, fs: FloatArray) -> FloatArray:
    return np.asarray(season.natural_mortality + np.tensordot(fs, season.killed, 1))


def _dead_catch(season: Season, fs: FloatArray, numbers: FloatArray) -> float:
    z = _total_mortality(season, fs)
    return float((np.tensordot(fs, season.killed_weight, 1) * numbers * -np.expm1(-z) / z).sum())
