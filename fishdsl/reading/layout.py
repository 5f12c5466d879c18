"""One way to read a grid: its header and what its columns hold, with the evidence for it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fishdsl.reading.across import Across
from fishdsl.reading.grid import Cell, Row, text_at
from fishdsl.reading.headings import Heading
from fishdsl.reading.remarks import is_total
from fishdsl.reading.vocabulary import is_missing, unit_named

ROWS_JUDGED = 5
_VALUE = re.compile(r"\D{0,10}\d[\d.,~〜 -]*\D{0,10}")


class Evidence(NamedTuple):
    """Why a row may be the header, with the weightiest first, so that the greater wins."""

    has_all_needed: bool
    rows_fit_under_it: bool
    has_values_under_it: bool
    avoids_spaces: bool  # a title split at its spaces can look like anything
    splits_its_rows: bool  # or "age,%" would be one column of ages in percent
    names_its_columns: bool  # without the help of ages or years across
    columns_found: int


@dataclass
class Layout:
    """One way to read a grid."""

    row: int
    headings: list[Heading]
    below: list[Row]  # the first rows of data
    columns: dict[str, list[int]] = field(default_factory=dict)  # those that could be each role
    by_other_heading: set[str] = field(default_factory=set)  # roles found through the vocabulary
    picks: dict[str, list[int]] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)
    across: Across | None = None
    corner: int | None = None  # the column that labels the rows of a table laid out across
    lacking: list[str] = field(default_factory=list)  # roles that are needed and not there
    units_row: int | None = None

    def rows_without_totals(self) -> list[Sequence[Cell]]:
        return [cells for _, cells in self.below if not is_total(text_at(cells, 0))]

    def cells_under(self, index: int) -> list[str]:
        """The first cells of a column, without those of totals and the missing ones."""
        cells = (text_at(cells, index) for cells in self.rows_without_totals())
        return [cell for cell in cells if not is_missing(cell)]

    def evidence(self, separator: str) -> Evidence:
        used = [index for columns in self.columns.values() for index in columns]
        used += self.across.numbers if self.across else []
        width = sum(bool(heading.text) for heading in self.headings)
        following = [cells for _, cells in self.below[:ROWS_JUDGED]]
        first = [text_at(cells, index) for cells in following[:1] for index in used]
        return Evidence(
            has_all_needed=not self.lacking,
            rows_fit_under_it=bool(used)
            and all(_filled(cells) <= width + 1 for cells in following),
            has_values_under_it=any(map(_VALUE.fullmatch, first)),
            avoids_spaces=separator != " ",
            splits_its_rows=self._splits_its_rows(),
            names_its_columns=not self.across,
            columns_found=len(self.columns) + sum(map(bool, self.picks.values())),
        )

    def _splits_its_rows(self) -> bool:
        """Not so for "length,mm" over "12,5", which is one column with a decimal comma."""
        unit = unit_named(self.headings[1].text) if len(self.headings) == 2 else None
        if unit and unit.kind in ("length", "mass") and "age" not in self.columns:
            return False
        return len(self.headings) > 1 and any(len(cells) > 1 for _, cells in self.below[:1])


def mostly(verdicts: list[bool]) -> bool:
    return 2 * sum(verdicts) > len(verdicts)


def _filled(cells: Sequence[Cell]) -> int:
    return sum(cell != "" for cell in cells)
