"""Long-term points from simulated curves over F, with their Monte Carlo error."""

from collections.abc import Callable

import numpy as np

from fishdsl.arrays import TINY, FloatArray
from fishdsl.engine import levels
from fishdsl.engine.simulated_search import MOST_ROUNDS, Crossing, Located, SimulatedPoint, cross
from fishdsl.engine.simulation import Pooled, Simulation
from fishdsl.engine.stock import Undefined
from fishdsl.lazy import lazy
from fishdsl.phrases import phrase

UNFISHED = "unfished"
SHARES_OF_MSY = ("F at 60% MSY", "F at 10% MSY")
USUAL_RUNS = 50  # the Fs that all the points take, for a progress bar

_FIRST_GRID = (0, 0.25, 0.45, 0.65, 0.85, 1.05, 1.3, 1.6, 2, 2.6, 3.4, 4.5)  # times a guess at Fmsy


class SimulatedPoints:
    def __init__(
        self, simulation: Simulation, guess: float, level: Callable[[str], float | None]
    ) -> None:
        """`guess` is near Fmsy. `level` gives "Blim" or "trigger", if the file has it."""
        self._simulation, self._guess, self._level = simulation, guess, level
        stock = simulation.seasons.stock
        self._points: dict[str, SimulatedPoint] = {}
        self._max_f = float(stock.max_f)
        self._yield = Pooled.CATCH if stock.yield_is == "catch" else Pooled.LANDINGS

    def point(self, name: str) -> SimulatedPoint:
        """One that does not exist has only its reason."""
        if name not in self._points:
            try:
                self._points[name] = self._search(name)
            except Undefined as reason:
                self._points[name] = SimulatedPoint(reason=str(reason))
        return self._points[name]

    def defined(self, name: str) -> SimulatedPoint:
        if (point := self.point(name)).reason:
            raise Undefined(point.reason)
        return point

    def _search(self, name: str) -> SimulatedPoint:
        outlook = self._simulation.outlook
        if outlook.dynamics.renewal.is_unlimited:
            raise Undefined(
                phrase("Nothing limits the stock's growth, so it has no long-term size.")
            )
        if name == UNFISHED:
            pooled = self._simulation.at([0.0])[0]
            return Located(np.zeros(pooled.shape[1]), pooled).point()
        self._simulation.seasons.stock.usual_split()  # raises Undefined if no F can be shared
        if name == levels.FMSY:
            return self._peak.point()
        if name in (levels.FP05, levels.FP05_WITH_TRIGGER):
            return self._safe(with_trigger=name != levels.FP05).point()
        shares = self._usual_shares if name in self._usual_shares else self._shares([name])
        if (located := shares[name]) is None:
            raise Undefined(
                phrase(
                    "Yield stays above that share of MSY up to the highest F allowed ({most:g}).",
                    most=self._max_f,
                )
            )
        return located.point()

    def msy(self) -> float:
        self.defined(levels.FMSY)
        return float(self._peak.pooled[self._yield, 0])

    @lazy
    def _grid(self) -> list[float]:
        """From zero until the yield has all but gone, or else to max_f."""
        fs = sorted({min(self._guess * times, self._max_f) for times in _FIRST_GRID})
        while fs[-1] < self._max_f:
            yields = self._simulation.at(fs)[:, self._yield, 0]
            if yields[-1] < 0.01 * yields.max():
                break
            fs += sorted({min(fs[-1] * 1.35**step, self._max_f) for step in range(1, 7)})
        return fs

    @lazy
    def _peak(self) -> Located:
        """A curve of medians is slightly rough, so the peak is that of a cubic through it."""
        fs = self._grid
        for _ in range(MOST_ROUNDS):
            yields = self._simulation.at(fs)[:, self._yield, 0]
            best = int(yields.argmax())
            if best in (0, len(fs) - 1) and fs is self._grid:
                raise Undefined(self._why_no_peak(is_rising=best > 0))
            fs = np.linspace(fs[max(best - 1, 0)], fs[min(best + 1, len(fs) - 1)], 8).tolist()
            located, misfit = self._peak_of_cubic(np.array(fs), self._simulation.at(fs))
            point = located.point()
            error = point.catch_se if self._yield is Pooled.CATCH else point.landings_se
            if misfit <= max(2e-5 * yields.max(), (error or 0) / 2):
                break
        return located

    def _why_no_peak(self, *, is_rising: bool) -> str:
        if is_rising:
            return phrase(
                "The simulated yield has no peak: it is still rising at the highest F "
                "allowed ({most:g}).",
                most=self._max_f,
            )
        return phrase("The simulated yield has no peak: it is nil at every F.")

    def _peak_of_cubic(self, fs: FloatArray, pooled: FloatArray) -> tuple[Located, float]:
        half = (fs[-1] - fs[0]) / 2

        def powers(x: FloatArray | float, derivative: int = 0) -> FloatArray:
            cubics = [np.polynomial.Polynomial.basis(order).deriv(derivative) for order in range(4)]
            return np.array([cubic(x) for cubic in cubics]).T

        design = powers(np.linspace(-1, 1, fs.size))
        cubics = np.tensordot(np.linalg.pinv(design), pooled, 1)
        of_yield, fine = cubics[:, self._yield], np.linspace(-1, 1, 4001)
        x = float(fine[(powers(fine) @ of_yield[:, 0]).argmax()])
        slopes, bend = powers(x, 1) @ of_yield, powers(x, 2) @ of_yield[:, 0]
        shifts = np.clip((slopes[0] - slopes) / (bend - TINY), -20, 20)
        values = np.tensordot(powers(x), cubics, 1) + np.outer(
            powers(x, 1) @ cubics[..., 0], shifts
        )
        misfit = np.abs(design @ of_yield[:, 0] - pooled[:, self._yield, 0]).max()
        return Located(fs[0] + half * (1 + x + shifts), values), float(misfit)

    @lazy
    def _usual_shares(self) -> dict[str, Located | None]:
        return self._shares([levels.FMSY_LOWER, levels.FMSY_UPPER, *SHARES_OF_MSY])

    def _shares(self, names: list[str]) -> dict[str, Located | None]:
        fmsy, msy = float(self._peak.f[0]), self._peak.pooled[self._yield]
        below = [fmsy, *(f for f in reversed(self._grid) if f < fmsy)]
        above = [fmsy, *(f for f in self._grid if f > fmsy)]
        crossings = [
            Crossing(
                row=self._yield,
                level=msy * (levels.share_of_msy(name) or levels.MSY_RANGE_SHARE),
                fs=below if name == levels.FMSY_LOWER else above,
            )
            for name in names
        ]
        return dict(zip(names, cross(self._simulation, crossings), strict=True))

    def _safe(self, *, with_trigger: bool) -> Located:
        simulation, fs = self._simulation, self._grid
        if (blim := self._level("Blim")) is None:
            raise Undefined(phrase("It needs `Blim` under `adopted`."))
        if simulation.at([0.0])[0, Pooled.LOW_SSB, 0] <= blim:
            raise Undefined(phrase("Over 5% of years are below Blim even with no fishing."))
        if with_trigger:
            if (trigger := self._level("trigger")) is None:
                raise Undefined(phrase("It needs `long_term.simulate.trigger`."))
            # The rule only ever lowers F, so its target lies above the last safe F without it.
            is_safe = simulation.at(fs)[:, Pooled.LOW_SSB, 0] > blim
            first = fs[int(is_safe.argmin()) - 1] if not is_safe.all() else fs[-1]
            higher = (max(first, fs[1] / 2) * 1.25**step for step in range(1, 6))
            fs = sorted({first, *(min(f, self._max_f) for f in higher)})
            simulation = simulation.with_trigger(trigger)
            if simulation.at(fs)[-1, Pooled.LOW_SSB, 0] > blim and fs[-1] < self._max_f:
                fs += np.geomspace(fs[-1], self._max_f, 7)[1:].tolist()
        (located,) = cross(simulation, [Crossing(Pooled.LOW_SSB, blim, fs)])
        if located is None:
            raise Undefined(
                phrase(
                    "Under 5% of years are below Blim up to the highest F allowed ({most:g}).",
                    most=self._max_f,
                )
            )
        return located
