"""The values of named levels under one dynamics."""

from typing import NamedTuple

from fishdsl.arrays import median
from fishdsl.engine import levels
from fishdsl.engine.levels import FLevel
from fishdsl.engine.named_rules import NamedPolicy, Names
from fishdsl.engine.outlook import Outlook
from fishdsl.engine.settling import settle
from fishdsl.engine.stock import Seasons, Undefined


class Opening(NamedTuple):
    """The years that are the same under every policy."""

    policy: NamedPolicy  # any of them, cut short after those years
    open_year: int  # the first whose catch a policy can change


class _Medians(NamedTuple):
    ssb: dict[int, float]
    last_fs: tuple[float, ...]  # of each fleet, in the last year of the opening


class Naming:
    def __init__(self, outlook: Outlook, opening: Opening | None) -> None:
        self.outlook, self._opening = outlook, opening
        self._medians: _Medians | None = None
        self._names: dict[Seasons, Names] = {}

    def under(self, seasons: Seasons) -> Names:
        """A computed point is worked out anew for each gear."""
        if seasons not in self._names:
            self._names[seasons] = _NamesUnderGear(self, seasons)
        return self._names[seasons]

    def medians(self) -> _Medians:
        if self._medians is None:
            if self._opening is None:
                raise Undefined("It is not known before the policies part.")
            self._medians = self._project(self._opening)
        return self._medians

    def _project(self, opening: Opening) -> _Medians:
        earlier = Naming(self.outlook, None)  # the opening cannot lean on its own outcome
        policy = settle(opening.policy, self.outlook, earlier.under, opening.open_year).policy
        projection, ssb, last_fs = self.outlook.projection(policy), {}, ()
        while (year := projection.year) <= opening.open_year:
            blocks = projection.advance(lambda year: (year.ssb, year.catches.fishing.f))
            ssbs, fs = (projection.joined(list(values)) for values in zip(*blocks, strict=True))
            ssb[year] = float(median(ssbs))
            if year < opening.open_year:
                last_fs = tuple(median(fs).tolist())
        return _Medians(ssb, last_fs)


class _NamesUnderGear:
    def __init__(self, naming: Naming, seasons: Seasons) -> None:
        self._naming, self._steady = naming, naming.outlook.steady_under(seasons)
        self.stock = seasons.central.last.stock

    def value(self, name: FLevel) -> float:
        if not isinstance(name, str):
            return name
        if name == levels.INTERIM:
            return sum(self.interim_fs())
        if name.startswith("SSB ") and (year := levels.year_of_ssb(name)) is not None:
            return self._naming.medians().ssb[year]
        return self._steady.value(name)

    def interim_fs(self) -> tuple[float, ...]:
        return self._naming.medians().last_fs
