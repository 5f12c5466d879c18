"""The biology and the gear of each forecast year, and those of the benchmarks."""

import re
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.importers.ss3.layout import Fleet, Layout
from fishdsl.importers.ss3.refusals import cannot_say
from fishdsl.importers.ss3.report import Row, Table
from fishdsl.lazy import lazy

_SIX_DIGITS = 2e-5  # by which two printed values of one number may differ


def alike(one: FloatArray, other: FloatArray) -> bool:
    return bool(np.allclose(one, other, rtol=_SIX_DIGITS, atol=1e-9 * np.abs(other).max()))


class Gear(NamedTuple):
    """What one unit of a fleet's F does, each as sexes × ages."""

    caught: FloatArray
    killed: FloatArray
    landed: FloatArray
    killed_weight: FloatArray
    landed_weight: FloatArray


class Season(NamedTuple):
    natural_mortality: FloatArray  # sexes × ages
    spawning_output: FloatArray  # of one female at each age, maturity included
    killed: FloatArray  # fleets × sexes × ages
    killed_weight: FloatArray


class Seasons:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.report, self.ages = layout, layout.report, layout.ages
        self.biology = self.report.table("Biology_at_age", "Wt_Beg", r"Biology_at_age\S*")

    def numbers(self, **when: object) -> FloatArray:
        """Sexes × ages, at the start of a year or an era."""
        table, wanted = self.layout.numbers, when | {"Beg/Mid": "B"}
        return self._by_sex([table.row(sex=sex, **wanted) for sex in self.layout.sexes])

    def of_last_year(self, column: str) -> FloatArray:
        by_sex = [self.biology.where(sex=sex) for sex in self.layout.sexes]
        if any(len(rows) != len(self.ages) for rows in by_sex):
            message = "Biology_at_age and NUMBERS_AT_AGE disagree about the ages."
            raise self.biology.header.error(message, "Is the file cut off?")
        return np.array([[row.number(column) for row in rows] for rows in by_sex])

    def weight(self, year: int) -> FloatArray:
        """At the start of the year. The last data year's stands in where none is printed."""
        if table := self._weights:
            rows = [row for sex in self.layout.sexes for row in table.where(morph=sex, yr=year)]
            if len(rows) == len(self.layout.sexes) and (weights := self._by_sex(rows)).any():
                return weights
        return self.of_last_year("Wt_Beg")

    def spawning_output(self, year: int) -> FloatArray:
        return _holding(self.layout.selectivity, year, factor="Fecund", sex=1).at_age(self.ages)

    def natural_mortality(self, year: int) -> FloatArray:
        table, sexes = self._mortality, self.layout.sexes
        if table.has("Yr"):
            return self._by_sex([table.row(yr=year, sex=sex) for sex in sexes])
        ending = "Bmark" if year == self.layout.benchmark_year else "endyr"
        table = self.report.table(f"Natural_Mortality_{ending}", "Bio_Pattern")
        return self._by_sex([table.row(sex=sex) for sex in sexes])

    def gear(self, fleet: Fleet, year: int) -> Gear:
        """Of a forecast year. The combined factors are printed for one year only."""
        printed_year, printed = self._printed(fleet)
        if self._is_unchanged(fleet, year, printed_year):
            return printed
        if not (alike(printed.landed, printed.caught) and self._keeps_all(fleet, year, "Keep")):
            what = (
                "selectivity or growth that varies between forecast years in a fleet that discards"
            )
            raise cannot_say(self.layout.selectivity.header, what)
        caught, weight = self._factor("Asel2", fleet, year), self._factor("bodywt", fleet, year)
        return Gear(
            caught=caught,
            killed=caught,
            landed=caught,
            killed_weight=caught * weight,
            landed_weight=caught * weight,
        )

    def season(self, year: int) -> Season:
        if year == self.layout.benchmark_year:
            kills = [self._benchmark_kill(fleet) for fleet in self.layout.fleets]
        else:
            gears = (self.gear(fleet, year) for fleet in self.layout.fleets)
            kills = [(gear.killed, gear.killed_weight) for gear in gears]
        return Season(
            natural_mortality=self.natural_mortality(year),
            spawning_output=self.spawning_output(year),
            killed=np.array([killed for killed, _ in kills]),
            killed_weight=np.array([weight for _, weight in kills]),
        )

    @lazy
    def by_length(self) -> Table:
        return self.report.table("BIOLOGY", "Bin")

    @lazy
    def _mortality(self) -> Table:
        return self.report.table("Natural_Mortality", "Bio_Pattern")

    @lazy
    def _weights(self) -> Table | None:
        title = r"MEAN_BODY_WT\(begin\)"
        return self.report.table("MEAN_BODY_WT", "Morph", title) if self.report.has(title) else None

    @lazy
    def _length_selectivity(self) -> Table:
        return self.report.table("LEN_SELEX", "Factor")

    def _by_sex(self, rows: list[Row]) -> FloatArray:
        return np.array([row.at_age(self.ages) for row in rows])

    def _factor(self, factor: str, fleet: Fleet, year: int) -> FloatArray:
        table, sexes = self.layout.selectivity, self.layout.sexes
        return self._by_sex(
            [_holding(table, year, factor=factor, fleet=fleet.number, sex=sex) for sex in sexes]
        )

    def _printed(self, fleet: Fleet) -> tuple[int, Gear]:
        row = self.layout.selectivity.row(factor="dead_nums", fleet=fleet.number)
        year = int(row.number("Yr"))
        factors = ("sel_nums", "dead_nums", "sel*ret_nums", "dead*wt", "sel*ret*wt")
        return year, Gear(*(self._factor(factor, fleet, year) for factor in factors))

    def _at_length(self, factor: str, fleet: Fleet, year: int) -> FloatArray:
        """Sexes × lengths."""
        table, sexes = self._length_selectivity, self.layout.sexes
        rows = [_holding(table, year, factor=factor, fleet=fleet.number, sex=sex) for sex in sexes]
        return np.array([row.amounts_from(table.index("Label") + 1) for row in rows])

    def _keeps_all(self, fleet: Fleet, year: int, factor: str) -> bool:
        return alike(self._at_length(factor, fleet, year), self._at_length("Lsel", fleet, year))

    def _is_unchanged(self, fleet: Fleet, year: int, other_year: int) -> bool:
        reads = [
            (self._factor, "Asel2"),
            (self._factor, "bodywt"),
            (self._at_length, "Dead"),
            (self._at_length, "Keep"),
        ]
        return all(
            alike(read(factor, fleet, year), read(factor, fleet, other_year))
            for read, factor in reads
        )

    def _benchmark_kill(self, fleet: Fleet) -> tuple[FloatArray, FloatArray]:
        """The share killed and its weight, which are not printed for the benchmarks' gear."""
        year, (printed_year, printed) = self.layout.benchmark_year, self._printed(fleet)
        if self._is_unchanged(fleet, year, printed_year):
            return printed.killed, printed.killed_weight
        if self._keeps_all(fleet, year, "Dead"):
            caught = self._factor("Asel2", fleet, year)
            return caught, caught * self._factor("bodywt", fleet, year)
        dead, by_age = self._at_length("Dead", fleet, year), self._factor("Asel", fleet, year)
        keys = [self._key(sex, dead.shape[1]) for sex in self.layout.sexes]
        weights = [
            [row.number(column) for row in self.by_length.rows]
            for column in ("Wt_F", "Wt_M")[: len(keys)]
        ]
        if np.shape(weights) != dead.shape:
            raise self.by_length.header.error("BIOLOGY and LEN_SELEX disagree about the lengths.")
        killed, killed_weight = (
            by_age * np.einsum("sl,sla->sa", rate, keys) for rate in (dead, dead * weights)
        )
        return killed, killed_weight

    def _key(self, sex: int, lengths: int) -> FloatArray:
        """Lengths × ages in the middle of the year, shortest first."""
        lines = self.report.section("AGE_LENGTH_KEY", until="AGE_AGE_KEY")
        for index, line in enumerate(lines):
            if re.search(rf"Sub_Seas:\s*2\s+Morph:\s*{sex}\b", line.text):
                rows = lines[index + 2 : index + 2 + lengths]
                if len(rows) == lengths:
                    values = [row.values(len(self.ages) + 1, "AGE_LENGTH_KEY") for row in rows]
                    return np.array(values)[::-1, 1:]
        raise lines[0].error("AGE_LENGTH_KEY has no whole key for mid-year.", "Is it cut off?")


def _holding(table: Table, year: int, **wanted: object) -> Row:
    """Some rows are printed only for the years in which they change."""
    if rows := table.where(yr=year, **wanted):
        return rows[0]
    earlier = [row for row in table.where(**wanted) if row.number("Yr") < year]
    return earlier[-1] if earlier else table.row(yr=year, **wanted)
