"""A study has one advice year, since catches of different years must never be compared."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fishdsl.problems import KeyPath
from fishdsl.resolve.scenario import Scenario

_SET_THE_YEAR = (("stock", "initial", "year"), ("projection", "advice_year"))


class StudyYears(NamedTuple):
    advice_year: int
    counted_from: int

    def applied_to(self, scenario: Scenario) -> Scenario:
        """Where its projection does not hold the advice year, it keeps its own."""
        frame = scenario.frame
        if frame is None or self.advice_year not in frame.years[len(frame.interim) : -1]:
            return scenario
        frame = frame._replace(advice_year=self.advice_year)
        has_own_years = frame.interim or any(aim.years for aim in scenario.objectives.values())
        if not has_own_years and self.counted_from in frame.years[:-1]:
            frame = frame._replace(counted_from=self.counted_from)
        return replace(scenario, frame=frame)


def study_years(scenarios: Sequence[Scenario], varied: Sequence[KeyPath] = ()) -> StudyYears | None:
    """The latest of these scenarios'. None where the year itself is what a sweep varies."""
    frames = [scenario.frame for scenario in scenarios if scenario.frame and scenario.policies]
    if not frames or any(key[: len(path)] == path for key in _SET_THE_YEAR for path in varied):
        return None
    counted_from = max(frame.open_year for frame in frames)
    if len({frame.years.start for frame in frames}) > 1:  # their means cover other years anyway
        counted_from = 0
    return StudyYears(max(frame.advice_year for frame in frames), counted_from)
