"""Steady-state points of one season under one dynamics, each worked out when first asked."""

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from operator import attrgetter
from typing import TypeVar

from fishdsl.arrays import FloatArray
from fishdsl.engine import levels
from fishdsl.engine.columns import Layouts
from fishdsl.engine.levels import FLevel
from fishdsl.engine.per_recruit import PerRecruit, per_recruit, unfished
from fishdsl.engine.point_searches import PerRecruitSearches, SteadySearches
from fishdsl.engine.renewal import Equilibrium, Renewal
from fishdsl.engine.start import Start, SteadyStart, Today
from fishdsl.engine.stock import Season, Undefined
from fishdsl.lazy import lazy
from fishdsl.phrases import phrase

_CLASSES_TOGETHER = 300  # of all the stocks in one search; more would not fit a processor's cache

Points = TypeVar("Points", bound="NamedPoints")


class NamedPoints:
    """A point that does not exist raises Undefined, with why."""

    season: Season
    _place: tuple[PerRecruitSearches, int] | None = None  # among the stocks that search together

    @classmethod
    def _searches(cls: type[Points], members: Sequence[Points]) -> PerRecruitSearches:
        raise NotImplementedError

    @classmethod
    def join(cls: type[Points], members: Sequence[Points]) -> None:
        searches = cls._searches(members)
        for index, member in enumerate(members):
            member._place = searches, index

    def _searched(self, name: str) -> float:
        if self._place is None:
            self.join([self])
        assert self._place is not None
        searches, index = self._place
        found = searches.found(name)
        if reason := found.reason(index):
            raise Undefined(reason)
        return found.values.item(index)


class PerRecruitPoints(NamedPoints):
    """Those that need no dynamics."""

    def __init__(self, season: Season) -> None:
        self.season = season

    @classmethod
    def _searches(cls, members: Sequence["PerRecruitPoints"]) -> PerRecruitSearches:
        return PerRecruitSearches([member.season for member in members])

    @lazy
    def unfished(self) -> PerRecruit:
        return unfished(self.season)

    def life(self, f: FloatArray | float) -> PerRecruit:
        return per_recruit(self.season, f)

    def value(self, name: FLevel) -> float:
        """An F by its name. A number stands for itself."""
        if not isinstance(name, str):
            return name
        if name != levels.CURRENT:
            return self._searched(name)
        if self.season.stock.current_f is None:
            raise Undefined(phrase("The stock has no `current_f`."))
        return float(self.season.stock.current_f)


class SteadyPoints(NamedPoints):
    def __init__(
        self,
        per_recruit: PerRecruitPoints,
        renewal: Renewal,
        start: Start | None,
        usual_gear: "SteadyPoints | None" = None,
    ) -> None:
        """`usual_gear` is given for a policy's own gear, since the start owes nothing to that."""
        self.per_recruit, self.renewal, self.start = per_recruit, renewal, start
        self.season, self._usual_gear = per_recruit.season, usual_gear

    @classmethod
    def _searches(cls, members: Sequence["SteadyPoints"]) -> SteadySearches:
        return SteadySearches(
            seasons=[member.season for member in members],
            renewals=[member.renewal for member in members],
            todays=[partial(attrgetter("today"), member) for member in members],
        )

    @lazy
    def today(self) -> Today:
        if self._usual_gear:
            return self._usual_gear.today
        if self.start is None:
            raise Undefined(phrase("The stock has no `initial` numbers."))
        steady = self.start.numbers
        steady_f = self.value(steady.f) if isinstance(steady, SteadyStart) else 0.0
        return Today(self.start, steady_f, self.renewal)

    def equilibrium(self, f: FloatArray | float) -> Equilibrium:
        return self.renewal.equilibrium(self.per_recruit.life(f))

    def value(self, name: FLevel) -> float:
        """An F or a biomass by its name. A number stands for itself."""
        if not isinstance(name, str) or levels.is_per_recruit(name):
            return self.per_recruit.value(name)
        return self._searched(name)


def search_together(every: Sequence[SteadyPoints], layouts: Layouts) -> None:
    """Let stocks that differ only in their numbers share their searches. No answer changes."""
    alone: dict[Hashable, dict[PerRecruitPoints, None]] = {}
    renewed: dict[Hashable, list[SteadyPoints]] = {}
    for points in every:
        kind = (layouts.of(points.season), float(points.season.stock.max_f))
        alone.setdefault(kind, {})[points.per_recruit] = None
        if not points.renewal.is_random:  # the lists that it draws from are no columns
            of_renewal = (layouts.of(points.renewal), points.renewal.is_unlimited)
            renewed.setdefault((kind, of_renewal), []).append(points)
    for group in alone.values():
        for members in _in_parts(list(group)):
            PerRecruitPoints.join(members)
    for steady_group in renewed.values():
        for steady_members in _in_parts(steady_group):
            SteadyPoints.join(steady_members)


def _in_parts(group: list[Points]) -> Iterator[list[Points]]:
    size = max(1, _CLASSES_TOGETHER // len(group[0].season.biomass))
    return (group[first : first + size] for first in range(0, len(group), size))
