"""A table as the named columns of numbers that one use of it took."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fishdsl.arrays import BoolArray, FloatArray, IntArray
from fishdsl.problems import ScenarioError
from fishdsl.reading.table import Table


@dataclass
class Columns:
    values: dict[str, FloatArray]
    plus_age: float | None  # the age that was written like "10+"
    table: Table
    rows: IntArray  # the table's row behind each value
    notes: list[str]
    sources: dict[str, int]  # the table's column behind each role that has one to itself
    across: IntArray | None = None  # the table's column behind each value, where they run across
    hidden: BoolArray | None = None  # where hidden cells were kept in case no others serve
    quantities: Mapping[str, str] = field(default_factory=dict)  # what each role is a measure of

    def error(self, index: int, message: str, mend: str = "", role: str = "") -> ScenarioError:
        if role in self.sources or self.across is None:
            column = self.sources.get(role, next(iter(self.table.columns)))
        else:
            column = int(self.across[index])
        return self.table.error(int(self.rows[index]), column, message, mend)
