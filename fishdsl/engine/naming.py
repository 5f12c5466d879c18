"""The values of named levels under one dynamics."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from fishdsl.arrays import median
from fishdsl.engine import levels
from fishdsl.engine.levels import BiomassLevel, FLevel
from fishdsl.engine.named_rules import NamedPolicy, value_of
from fishdsl.engine.outlook import Outlook
from fishdsl.engine.settling import settle
from fishdsl.engine.simulated_points import UNFISHED, SimulatedPoints
from fishdsl.engine.simulation import LongTerm, Simulation
from fishdsl.engine.stock import Seasons, Undefined
from fishdsl.lazy import lazy
from fishdsl.phrases import phrase

_POINT_OF_SSB = {levels.SSB0: UNFISHED, levels.SSBMSY: levels.FMSY}
_SIMULATED_FS = (levels.FMSY, levels.FMSY_LOWER, levels.FMSY_UPPER, *levels.ONLY_SIMULATED)


class Opening(NamedTuple):
    """The years that are the same under every policy."""

    policy: NamedPolicy  # any of them, cut short after those years
    open_year: int  # the first whose catch a policy can change


class _Medians(NamedTuple):
    ssb: dict[int, float]
    last_fs: tuple[float, ...]  # of each fleet, in the last year of the opening


class Naming:
    def __init__(
        self,
        outlook: Outlook,
        opening: Opening | None,
        long_term: LongTerm | None,
        blim: BiomassLevel | None,
        on_years: Callable[[int], None],
    ) -> None:
        """With `long_term`, simulated points stand in the place of the steady-state ones."""
        self.outlook, self.long_term, self.blim = outlook, long_term, blim
        self.on_years, self._opening = on_years, opening
        self._medians: _Medians | None = None
        self._names: dict[Seasons, NamesUnderGear] = {}

    def under(self, seasons: Seasons) -> "NamesUnderGear":
        """A computed point is worked out anew for each gear."""
        if seasons not in self._names:
            self._names[seasons] = NamesUnderGear(self, seasons)
        return self._names[seasons]

    def medians(self) -> _Medians:
        if self._medians is None:
            if self._opening is None:
                raise Undefined(phrase("It is not known before the policies part."))
            # While it is projected, the opening cannot lean on its own outcome.
            opening, self._opening = self._opening, None
            try:
                self._medians = self._project(opening)
            finally:
                self._opening = opening
        return self._medians

    def _project(self, opening: Opening) -> _Medians:
        policy = settle(opening.policy, self.outlook, self.under, opening.open_year).policy
        projection, ssb, last_fs = self.outlook.projection(policy), {}, ()
        while (year := projection.year) <= opening.open_year:
            blocks = projection.advance(lambda year: (year.ssb, year.catches.fishing.f))
            ssbs, fs = (projection.joined(list(values)) for values in zip(*blocks, strict=True))
            ssb[year] = float(median(ssbs))
            if year < opening.open_year:
                last_fs = tuple(median(fs).tolist())
        return _Medians(ssb, last_fs)


class NamesUnderGear:
    def __init__(self, naming: Naming, seasons: Seasons) -> None:
        self._naming, self._steady = naming, naming.outlook.steady_under(seasons)
        self._seasons = seasons
        self.stock = seasons.stock

    def value(self, name: FLevel) -> float:
        if not isinstance(name, str):
            return name
        if name == levels.INTERIM:
            return sum(self.interim_fs())
        if name.startswith("SSB ") and (year := levels.year_of_ssb(name)) is not None:
            return self._naming.medians().ssb[year]
        if self.simulated is None:
            return self._steady.value(name)
        if name == levels.MSY:
            return self.simulated.msy()
        if name in _POINT_OF_SSB:
            return self.simulated.defined(_POINT_OF_SSB[name]).ssb or 0.0
        if name.startswith("SSB at"):  # that of the F at the same share of MSY
            return self.simulated.defined(name.replace("SSB", "F")).ssb or 0.0
        if name in _SIMULATED_FS or levels.share_of_msy(name):
            return self.simulated.defined(name).f or 0.0
        return self._steady.value(name)

    @lazy
    def simulated(self) -> SimulatedPoints | None:
        naming = self._naming
        if (long_term := naming.long_term) is None:
            return None

        def level(name: str) -> float | None:
            """These are the stock's own, whatever the gear."""
            named = naming.blim if name == "Blim" else long_term.trigger
            usual = naming.under(naming.outlook.setting.seasons)
            return None if named is None else value_of(usual, named)

        simulation = Simulation(naming.outlook, self._seasons, long_term, naming.on_years)
        return SimulatedPoints(simulation, self._guess_at_fmsy(), level)

    def _guess_at_fmsy(self) -> float:
        for name in (levels.FMSY, "F35%"):
            with suppress(Undefined):
                return self._steady.value(name)
        return float(self.stock.max_f) / 4

    def interim_fs(self) -> tuple[float, ...]:
        return self._naming.medians().last_fs
