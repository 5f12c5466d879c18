"""A table as the named columns of numbers that one use of it took."""

from dataclasses import dataclass

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.problems import Position
from fishdsl.reading.table import Table


@dataclass
class Columns:
    values: dict[str, FloatArray]
    plus_age: float | None  # the age that was written like "10+"
    table: Table
    rows: IntArray  # the table's row behind each value
    notes: list[str]

    def position(self, index: int) -> Position:
        return self.table.position(int(self.rows[index]), next(iter(self.table.columns)))
