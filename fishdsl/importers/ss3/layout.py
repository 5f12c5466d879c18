"""The years, ages, sexes and fleets of a run, and the kinds of model that are refused."""

import re
from typing import NamedTuple

from fishdsl import limits
from fishdsl.importers.source import Line
from fishdsl.importers.ss3.report import Report, Row, Table
from fishdsl.problems import ScenarioError
from fishdsl.text import printable, quoted

_BYCATCH, _PREDATOR = 2, 4
_IN_NUMBERS = 2
_BEVERTON_HOLT = 3
_CURVE_PARAMETERS = ("sr_ln(r0)", "sr_bh_steep", "sr_sigmar", "sr_regime", "sr_autocorr")
_NO_DEVIATION = 1e-4  # an estimate of zero is seldom exact
_SPAWNING_TIME = re.compile(r"(Spawn_timing_in_season|spawntiming as frac. of year):?\s*(\S+)")


def cannot_say(line: Line, what: str, mend: str = "") -> ScenarioError:
    return line.error(f"This run has {what}, which a scenario cannot say.", mend)


class Fleet(NamedTuple):
    number: int  # among all fleets and surveys, from 1
    name: str
    counts_numbers: bool  # in its catches, and not weight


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
        self._refuse_structure()
        self._refuse_recruitment()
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

    def answer(self, *labels: str) -> tuple[float, Line]:
        """The first of these that DERIVED_QUANTITIES has. Versions differ in their labels."""
        for label in labels:
            if line := self.derived.get(label.casefold()):
                return line.value([*line.text.split(), ""][1], label), line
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

    def _refuse_structure(self) -> None:
        counts = {
            "N_areas": "area",
            "N_seasons": "season",
            "N_bio_patterns": "growth pattern",
            "N_platoons": "platoon",
        }
        for line in self.definitions:
            label, *rest = line.text.split()
            if (what := counts.get(label.rstrip(":"))) and rest and rest[0] != "1":
                raise cannot_say(line, f"more than one {what}")
        columns = {
            "Area": "area",
            "Seas": "season",
            "Bio_Pattern": "growth pattern",
            "Platoon": "platoon",
            "Settlement": "settlement",
        }
        for table in (self.series, self.numbers):
            _refuse_several(
                table, {name: what for name, what in columns.items() if table.has(name)}
            )
        if self.report.has("RECRUITMENT_DIST"):
            settlements = self.report.table("RECRUITMENT_DIST", "Settle_Month")
            if len(settlements.rows) > 1:
                raise cannot_say(settlements.rows[1].line, "more than one settlement")
            for row in settlements.rows:
                if row.number("Age") or row.number("Settle_Month") != 1:
                    raise cannot_say(row.line, "settlement after age 0 or after January")
        if any(column.startswith("hrate:") for column in self.series.columns):
            mend = "A harvest rate is not an F. Run the model with F_Method 2, 3 or 4."
            raise cannot_say(self.series.header, "Pope's harvest rates", mend)
        for label, row in self.parameters.items():
            if label.startswith("herm"):
                raise cannot_say(row.line, "sex change (hermaphroditism)")

    def _refuse_recruitment(self) -> None:
        for line in self.report.section("SPAWN_RECRUIT", until="Yr|year|S/Rcurve")[:3]:
            found = re.search(r"Function:\s*(\S+)|(\S+)\s+#\s*SR_Function", line.text)
            if found and (curve := found[1] or found[2]) != str(_BEVERTON_HOLT):
                what = f"stock-recruit curve {printable(curve)}, and not Beverton-Holt (3)"
                raise line.error(f"This run has {what}, the only one that can be imported.")
        for label, row in self.parameters.items():
            if label.startswith("sr_regime") and (label != "sr_regime" or row.number("Value")):
                raise cannot_say(row.line, "a regime shift in recruitment")
            if label.startswith(_CURVE_PARAMETERS[:2]) and label not in _CURVE_PARAMETERS:
                raise cannot_say(row.line, "a stock-recruit curve that varies in time")
            if label.startswith("forerecr") and abs(row.number("Value")) > _NO_DEVIATION:
                raise cannot_say(row.line, "forecast recruitment deviations")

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

    def _listed_fleets(self) -> list[tuple[float, float, str, Line]]:
        """The type, unit of catch and name of each fleet and survey."""
        fleets, skipped = [], None
        for line in self.definitions:
            words = line.text.split()
            if "fleet_type" in line.text and "timing" in line.text:
                skipped = 1 if words[0] == "Fleet" else 0  # the oldest do not number their rows
            elif skipped is not None and words[0].isdigit():
                kind, _, _, units = line.values(skipped + 4, "The list of fleets")[skipped:]
                fleets.append((kind, units, printable(words[-1]), line))
            elif fleets:
                break
        return fleets


def _refuse_several(table: Table, columns: dict[str, str]) -> None:
    for column, what in columns.items():
        for row in table.rows:
            if row.word(column) != table.rows[0].word(column):
                raise cannot_say(row.line, f"more than one {what}")
