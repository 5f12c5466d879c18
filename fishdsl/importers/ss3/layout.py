"""The years, ages, sexes and fleets of a run, and the tables that give them."""

import re
from typing import NamedTuple

from fishdsl import limits
from fishdsl.importers.source import Line
from fishdsl.importers.ss3.refusals import (
    cannot_say,
    refuse_recruitment,
    refuse_sex_change,
    refuse_structure,
)
from fishdsl.importers.ss3.report import Report, Row
from fishdsl.text import printable, quoted

_BYCATCH, _PREDATOR = 2, 4
_IN_NUMBERS = 2
_SPAWNING_TIME = re.compile(r"(Spawn_timing_in_season|spawntiming as frac. of year):?\s*(\S+)")


class Fleet(NamedTuple):
    number: int  # among all fleets and surveys, from 1
    name: str
    counts_numbers: bool  # in its catches, and not weight


class Answer(NamedTuple):
    value: float
    line: Line


class _Listed(NamedTuple):
    """A fleet or a survey, as DEFINITIONS lists it."""

    kind: float
    units: float  # of its catch
    name: str
    line: Line


class Layout:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.definitions = report.section("DEFINITIONS", until="LIKELIHOOD")
        self.series = report.table("TIME_SERIES", "Era")
        self.numbers = report.table("NUMBERS_AT_AGE", "Era")
        self.selectivity = report.table("AGE_SELEX", "Factor")
        self.parameters = {
            row.word("Label").casefold(): row for row in report.table("PARAMETERS", "Label").rows
        }
        self.derived = report.labelled("DERIVED_QUANTITIES", until="MGparm_By_Year|TIME_SERIES")
        refuse_structure(report, self.definitions, self.series, self.numbers)
        refuse_sex_change(self.parameters)
        refuse_recruitment(report, self.parameters)
        self.past, self.forecast = self._years("TIME"), self._years("FORE")
        if not self.past or (self.forecast and self.forecast.start != self.past.stop):
            raise self.series.header.error(
                "TIME_SERIES has a gap between its data and its forecast."
            )
        self.benchmark_year = self.past.start - 3  # a dummy that holds the benchmarks' averages
        oldest = len(self.numbers.columns) - self.numbers.index("0") - 1
        self.ages = range(
            self.numbers.header.whole(oldest, "The oldest age", 1, limits.OLDEST_AGE) + 1
        )
        self.sexes = (1, 2) if self.numbers.where(sex=2) else (1,)
        self.fleets = self._fleets()

    def parameter(self, label: str) -> Row:
        if label.casefold() not in self.parameters:
            raise self.report.file.last_line.error(f"The report's PARAMETERS has no {label}.")
        return self.parameters[label.casefold()]

    def answer(self, *labels: str) -> Answer:
        """The first of these that DERIVED_QUANTITIES has. Versions differ in their labels."""
        for label in labels:
            if line := self.derived.get(label.casefold()):
                words = line.text.split()
                return Answer(line.value(words[1] if words[1:] else "", label), line)
        title = self.derived["derived_quantities"]
        raise title.error(f"DERIVED_QUANTITIES has no {labels[0]}, to check the import against.")

    @property
    def spawning_time(self) -> float | None:
        """The oldest versions do not print it."""
        for line in self.definitions:
            if found := _SPAWNING_TIME.search(line.text):
                return line.value(found[2], "The time of spawning")
        return None

    def _years(self, era: str) -> range:
        rows = self.series.where(era=era)
        years = [row.line.whole(row.number("Yr"), "The year", 0, 99_999) for row in rows]
        if not years:
            return range(0)
        if years != list(range(years[0], years[0] + len(years))):
            raise rows[0].line.error(f"The years of era {era} in TIME_SERIES do not run in order.")
        return range(years[0], years[-1] + 1)

    def _fleets(self) -> list[Fleet]:
        """Those with a column of F, in its order."""
        listed = self._listed_fleets()
        for kind, _, name, line in listed:
            if kind == _PREDATOR:
                raise cannot_say(line, f"a predator fleet, {quoted(name)}")
        numbers = [int(c[3:]) for c in self.series.columns if re.fullmatch(r"f:_[0-9]{1,4}", c)]
        header = self.series.header
        header.whole(len(numbers), "The number of fishing fleets", 1, limits.FLEETS)
        fleets: list[Fleet] = []
        for number in numbers:
            if not 1 <= number <= len(listed):
                raise header.error(f"TIME_SERIES has a fleet {number} that DEFINITIONS lacks.")
            kind, units, name, line = listed[number - 1]
            if kind == _BYCATCH:
                why = "The report does not show whether its F scales with the others."
                raise cannot_say(line, f"a bycatch fleet, {quoted(name)}", why)
            while any(name == other.name for other in fleets):
                name = f"{name}_{number}"
            fleets.append(Fleet(number, name, counts_numbers=units == _IN_NUMBERS))
        return fleets

    def _listed_fleets(self) -> list[_Listed]:
        fleets, skipped = [], None
        for line in self.definitions:
            words = line.text.split()
            if "fleet_type" in line.text and "timing" in line.text:
                skipped = 1 if words[0] == "Fleet" else 0  # the oldest do not number their rows
            elif skipped is not None and words[0].isdigit():
                kind, _, _, units = line.values(skipped + 4, "The list of fleets")[skipped:]
                fleets.append(_Listed(kind, units, printable(words[-1]), line))
            elif fleets:
                break
        return fleets
