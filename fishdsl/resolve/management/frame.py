"""Resolve the years of a projection: those that are settled, and those that a policy can change."""

from collections.abc import Callable
from typing import NamedTuple

from fishdsl import limits
from fishdsl.engine.start import Start
from fishdsl.engine.stock import Seasons
from fishdsl.engine.timeline import Timeline
from fishdsl.judging.questions import Counted
from fishdsl.phrases import phrase
from fishdsl.resolve.context import Context
from fishdsl.resolve.years import year_keys
from fishdsl.spec.policies import Options, Schedule
from fishdsl.text import runs

_YEARS = 20
INTERIM = ("projection", "interim")


class Frame(NamedTuple):
    years: range
    interim: range  # empty where there is none
    open_year: int  # the first whose catch a policy can change
    advice_year: int
    seasons: Seasons
    past_ssb: dict[int, float]  # by year
    counted_from: int = 0  # where a study counts from a later year than the open one

    def fishes_before_spawning(self, year: int) -> bool:
        time = self.seasons.central.at(year).spawning_time
        return bool(time and time.fishing)

    @property
    def counted(self) -> Counted:
        catch = range(max(self.open_year, self.counted_from), self.years.stop)
        return Counted(
            catch, catch if self.fishes_before_spawning(catch[0]) else catch[1:], catch[1:]
        )

    @property
    def years_of_unchanged_ssb(self) -> range:
        return range(self.years.start, self.counted.ssb.start)


def projected_years(context: Context, first: int) -> range:
    written = context.written.projection
    count = (written.years or _YEARS) if written.until is None else written.until - first
    if not 1 <= count <= limits.YEARS:
        text = f"must be after the initial year, {first}, by up to the limit of {limits.YEARS:,}."
        raise context.error(("projection", "until"), text)
    how = "default" if written.until is None and written.years is None else "written"
    context.record(("projection", "years"), count, how, f"so as to end in {first + count}")
    return range(first, first + count + 1)


def resolve_frame(context: Context, years: range, seasons: Seasons, start: Start) -> Frame:
    interim = _interim_years(context, years)
    open_year = advice_year = interim.stop
    if not interim:
        open_year = _year_of_parting(context, years, _with_shared_keys)
        advice_year = _year_of_parting(context, years, lambda schedule, entry: entry)
    path, written = ("projection", "advice_year"), context.written.projection.advice_year
    if written is not None and interim and written != advice_year:
        text = f"is {written}, but the advice is for the year after `interim`, {advice_year}."
        raise context.error(path, text, "Leave it out, or settle the years before it.")
    if written is not None and written not in years[:-1] and context.written.policies:
        raise context.error(path, f"is {written}, but must be from {years[0]} to {years[-2]}.")
    if late := [year for year in start.known_recruits if year > years[-1]]:
        text = phrase(
            "{key} has {years}, after the last year, {last}, so that does nothing.",
            years=runs(late),
            last=years[-1],
        )
        context.warn(("projection", "known_recruits"), text)
    return Frame(
        years=years,
        interim=interim,
        open_year=open_year,
        advice_year=advice_year if written is None else written,
        seasons=seasons,
        past_ssb={start.year - ago: ssb for ago, ssb in start.past_ssb.items()},
    )


def _interim_years(context: Context, years: range) -> range:
    keys = year_keys(context, INTERIM, context.written.projection.interim)
    if not keys:
        return years[:0]
    if (first := min(keys)) < years.start:
        text = f"is before the initial year, {years.start}."
        mend = "Remove it: the starting numbers already show that year's fishing."
        raise context.error((*INTERIM, keys[first]), text, mend)
    interim = range(years.start, max(keys) + 1)
    if gaps := [year for year in interim if year not in keys]:
        text = f"has a gap: it must run unbroken from the initial year, {years.start}."
        raise context.error(INTERIM, text, f"Add an entry for {runs(gaps)}.")
    if interim.stop >= years[-1]:
        text = f"ends in {interim[-1]}, so the projection must run to {interim.stop + 1} at least."
        raise context.error(
            INTERIM, text, f"Set `projection.until` to {interim.stop + 1} or later."
        )
    return interim


def _with_shared_keys(schedule: Schedule, entry: Options) -> object:
    """An entry with what its schedule adds to it, and without the words that describe it."""
    shared = {key: getattr(schedule, key) for key in Options.model_fields}
    own = {key: value for key, value in vars(entry).items() if value is not None}
    return type(entry), shared | own | {"description": ""}


def _year_of_parting(
    context: Context, years: range, meaning: Callable[[Schedule, Options], object]
) -> int:
    """That in which two or more schedules first differ; the first year if they never do."""
    policies = list(context.written.policies.values())
    if len(policies) < 2 or not all(isinstance(policy, Schedule) for policy in policies):
        return years[0]
    timelines = []
    for name, policy in context.written.policies.items():
        assert isinstance(policy, Schedule)
        keys = year_keys(context, ("policies", name, "schedule"), policy.schedule)
        entries = {year: meaning(policy, policy.schedule[key]) for year, key in keys.items()}
        timelines.append(Timeline.of(entries))
    for year in years[:-1]:
        if any(timeline.at(year) != timelines[0].at(year) for timeline in timelines):
            return year
    return years[0]
