"""The one reader of tables: find the header, and keep the columns that are wanted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np

from fishdsl import limits
from fishdsl.arrays import BoolArray, IntArray
from fishdsl.phrases import phrase
from fishdsl.problems import Position, Problem, ScenarioError, fault
from fishdsl.reading.choice import Choice, choose
from fishdsl.reading.columns import Collector, Column, encode
from fishdsl.reading.grid import HEAD_ROWS, Cell, Row, Sheet, cell_text, chunks_of, column_letters
from fishdsl.reading.header import layout_under
from fishdsl.reading.headings import Heading, heading_of
from fishdsl.reading.layout import Layout
from fishdsl.reading.request import TableRequest
from fishdsl.reading.scalars import parse_number
from fishdsl.text import quoted, runs


@dataclass
class Table:
    file: str
    request: TableRequest
    layout: Layout
    header: Position
    rows: IntArray  # line numbers, or row numbers of a sheet
    columns: dict[int, Column]
    summary_rows: BoolArray  # totals and means
    form: str = "text"  # or "workbook", "Lowestoft" or "inline"
    separator: str = ""
    encoding: str = ""
    sheet: Sheet | None = None
    other_sheets: dict[str, str] = field(default_factory=dict)
    titles: list[Row] = field(default_factory=list)  # the rows above the header
    set_aside: dict[str, list[int]] = field(default_factory=dict)  # rows of no data, by reason
    short_rows: list[int] = field(default_factory=list)  # where spaces cannot show which cell lacks
    warnings: list[Problem] = field(default_factory=list)
    cell_positions: Mapping[int, Sequence[Position]] = field(default_factory=dict)
    parsed: dict[object, Any] = field(default_factory=dict)  # kept for a second estimate

    @property
    def headings(self) -> list[Heading]:
        return self.layout.headings

    @property
    def hidden_rows(self) -> BoolArray:
        return np.isin(self.rows, list(self.sheet.hidden_rows) if self.sheet else [])

    def column_name(self, index: int) -> str:
        if text := self.headings[index].text:
            return quoted(text)
        return column_letters(index) if self.sheet else str(index + 1)

    def position(self, row: int, column: int) -> Position:
        if column in self.cell_positions:
            return self.cell_positions[column][row]
        if self.sheet:
            return Position(self.file, int(self.rows[row]), column + 1)
        cells = [kept.text(row) for kept in self.columns.values()]
        offset = sum(len(cell) + 2 for cell in cells[: list(self.columns).index(column)])
        return Position(self.file, int(self.rows[row]), offset + 1, ", ".join(cells))

    def problem(self, row: int, column: int, message: str, mend: str = "") -> Problem:
        """About one cell, which in a workbook is named as its owner would find it."""
        if self.sheet:
            cell = f"{column_letters(column)}{self.rows[row]}"
            message = phrase(
                "Sheet {sheet}, cell {cell}: {message}",
                sheet=quoted(self.sheet.name),
                cell=cell,
                message=message,
            )
        return Problem(self.position(row, column), message, mend)

    def error(self, row: int, column: int, message: str, mend: str = "") -> ScenarioError:
        return ScenarioError([self.problem(row, column, message, mend)])

    def header_problem(self, message: str, mend: str = "") -> Problem:
        if self.sheet:
            message = phrase(
                "Sheet {sheet}: {message}", sheet=quoted(self.sheet.name), message=message
            )
        return Problem(self.header, message, mend)

    def warn(self, message: str, mend: str = "") -> None:
        self.warnings.append(self.header_problem(message, mend))


def read_table(
    content: bytes, file: str, request: TableRequest, earlier: dict[str, Table] | None = None
) -> Table:
    """A text table, a workbook's sheet or a Lowestoft file.

    `earlier` keeps the rows that were gathered, since several estimates often share a large file.
    """
    choice = choose(content, file, request)
    grid, layout = choice.grid, _layout_of(choice, request, file)
    shown = (grid.separator or ", ").join(heading.text for heading in layout.headings)
    header = Position(file, max(layout.row, 1), 1, shown if request.wanted else "")
    if len(layout.headings) > limits.DATA_COLUMNS:
        raise fault(header, f"The table passes the limit of {limits.DATA_COLUMNS:,} columns.")
    kept = _kept_columns(layout, request)
    place = (choice.sheet_name, grid.separator, grid.lowestoft, layout.row, layout.lacking, kept)
    key = repr((file, request.encoding, choice.encoding, request.missing, place))
    earlier = {} if earlier is None else earlier
    if key not in earlier:
        earlier[key] = _gathered(choice, layout, request, header, kept)
    table = replace(
        earlier[key],
        request=request,
        layout=layout,
        other_sheets=choice.other_sheets,
        warnings=[*choice.warnings, *grid.warnings],
    )
    if request.wanted and not layout.lacking:
        _warn_of_doubtful_rows(table)
    return table


def inline_table(
    columns: Mapping[str, Sequence[Cell]],
    request: TableRequest,
    header: Position,
    positions: Sequence[Sequence[Position]],
) -> Table:
    """A table whose equally long columns were written in the scenario itself."""
    kept = {}
    for index, cells in enumerate(columns.values()):
        codes: dict[Cell, int] = {}
        coded = encode(cells, codes)
        kept[index] = Column(list(codes), coded)
    size = len(next(iter(columns.values()), ()))
    opening = zip(*(cells[:HEAD_ROWS] for cells in columns.values()), strict=True)
    return Table(
        file=header.file,
        request=request,
        layout=layout_under(
            0, list(map(heading_of, columns)), list(enumerate(opening, 1)), request
        ),
        header=header,
        rows=np.arange(1, size + 1),
        columns=kept,
        summary_rows=np.zeros(size, dtype=bool),
        form="inline",
        cell_positions=dict(enumerate(positions)),
    )


def _layout_of(choice: Choice, request: TableRequest, file: str) -> Layout:
    if choice.layout:
        return choice.layout
    rows = [row for row in choice.grid.head if any(map(cell_text, row[1]))]
    if not rows:
        others = " ".join(
            f"The sheet {quoted(name)} {why}." for name, why in choice.other_sheets.items()
        )
        raise fault(Position(file), "The file holds no table.", others or "Was it saved empty?")
    if request.wanted:
        message = f"`header_row` is {request.header_row}, but that row holds no headings."
        raise fault(Position(file), message, f"Count rows from 1, within the first {HEAD_ROWS}.")
    start = request.header_row or 0
    width = max(len(cells) for _, cells in rows)
    return Layout(start, [heading_of("")] * width, [row for row in rows if row[0] > start])


def _kept_columns(layout: Layout, request: TableRequest) -> list[int]:
    if not request.wanted:
        return list(range(len(layout.headings)))
    kept = set(chain(*layout.columns.values(), *layout.picks.values()))
    if layout.across:
        kept.update(layout.across.numbers, [layout.corner or 0])
    return sorted(kept)


def _gathered(
    choice: Choice, layout: Layout, request: TableRequest, header: Position, kept: list[int]
) -> Table:
    grid = choice.grid
    collector = Collector(header.file, len(layout.headings), kept, grid.separator)
    body = [row for row in grid.head if row[0] > layout.row and row[0] != layout.units_row]
    if not layout.lacking:  # otherwise what is wrong with the rows would hide the missing column
        collector.add_all(chain(chunks_of(iter(body)), grid.rest))
    rows, columns, summary_rows = collector.finish()
    titles = [row for row in grid.head if row[0] < layout.row and any(map(cell_text, row[1]))]
    set_aside = {
        phrase("above the header"): [number for number, _ in titles],
        phrase("units"): [layout.units_row] if layout.units_row else [],
        phrase("comments"): collector.comments,
        phrase("footnotes"): collector.footnotes,
    }
    return Table(
        file=header.file,
        request=request,
        layout=layout,
        header=header,
        rows=rows,
        columns=columns,
        summary_rows=summary_rows,
        form="workbook" if grid.sheet else "Lowestoft" if grid.lowestoft else "text",
        separator=grid.separator,
        encoding=choice.encoding,
        sheet=grid.sheet,
        titles=titles,
        set_aside={reason: numbers for reason, numbers in set_aside.items() if numbers},
        short_rows=collector.short_rows,
    )


def _warn_of_doubtful_rows(table: Table) -> None:
    def is_numbers(cells: Sequence[Cell]) -> bool:
        return sum(parse_number(cell_text(cell)) is not None for cell in cells) >= 2

    skipped = [number for number, cells in table.titles if is_numbers(cells)]
    if len(skipped) > 1 and table.request.header_row is None and table.form != "Lowestoft":
        table.warn(
            phrase(
                "Rows {rows} hold numbers but lie above the header, so they are not used.",
                rows=runs(skipped),
            ),
            phrase(
                "Write {setting} if that is right.",
                setting=table.request.setting(f"header_row: {table.layout.row}"),
            ),
        )
    if table.short_rows and len(table.headings) > 1:
        table.warn(
            phrase(
                "Row {rows} has fewer cells than the header's {count:,} headings. Spaces cannot "
                "show which is missing, so the cells were given to the first columns.",
                rows=runs(table.short_rows),
                count=len(table.headings),
            ),
            phrase("Write NA for an empty cell, and put a heading of several words in quotes."),
        )
