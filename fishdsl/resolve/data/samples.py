"""Starting numbers as draws, one on each line of a data file."""

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath, dotted
from fishdsl.reading.cells import read_columns
from fishdsl.reading.table import Table
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.account import HIDDEN, TOTALS, Account, UsedColumn, note_on
from fishdsl.resolve.data.tables import account_of, explained, open_table
from fishdsl.spec.stock import Samples
from fishdsl.text import counted, runs


def samples_from_file(
    context: Context, path: KeyPath, source: Samples, ages: IntArray
) -> FloatArray:
    """Ages × samples. The file may have a header, and R's row names."""
    table = open_table(context, (*path, "samples"), str(source.samples), source)
    account = account_of(table, str(source.samples))
    with explained(context):
        try:
            samples = _samples(context, path, table, account, ages)
        finally:
            context.found.warnings += table.warnings
    context.found.readings[path] = account
    context.found.conventions.append(note_on(dotted(path), account.line()))
    return samples


def _samples(
    context: Context, path: KeyPath, table: Table, account: Account, ages: IntArray
) -> FloatArray:
    every_row = np.arange(table.rows.size)
    if not every_row.size:
        raise context.error((*path, "samples"), f"names {table.file}, which holds no samples.")
    as_read = read_columns(table, dict.fromkeys(table.columns, "label"), every_row)
    cells = np.column_stack([values.numbers for values in as_read.values()])
    first = int(np.argmax(np.isfinite(cells).sum(1) > np.isinf(cells).sum(1)))  # past any words
    opening = cells[first][np.isfinite(cells[first])]
    if opening.size >= ages.size - 1 and np.array_equal(opening, ages[: opening.size]):
        first += 1
    account.set_aside(phrase("headings"), table.rows[:first].tolist())
    account.set_aside(TOTALS, table.rows[first:][table.summary_rows[first:]].tolist())
    rows = _visible(table, account, every_row[first:][~table.summary_rows[first:]])
    filled = [index for index in table.columns if np.isfinite(cells[rows, index]).any()]
    has_spare_column = len(filled) == ages.size + 1
    if has_spare_column and (np.diff(cells[first:, filled[0]]) == 1)[: rows.size - 1].all():
        numbering = phrase("column {name}", name=table.column_name(filled.pop(0)))
        account.unused_columns[numbering] = phrase("numbers the rows")
    if len(filled) != ages.size:
        text = f"The rows of {table.file} hold {counted(len(filled), 'number')}, but the stock has "
        raise context.error((*path, "samples"), f"{text}{ages.size} ages.")
    read = read_columns(table, dict.fromkeys(filled, "number"), rows)
    if any(values.scaled or values.units for values in read.values()):
        table.warn(
            phrase("Some cells show a unit or a scale; their numbers are read as they show."),
            phrase("Write plain numbers, in the scenario's unit."),
        )
    samples = np.array([values.numbers for values in read.values()])
    if not (samples >= 0).all():
        row, column = np.argwhere(~(samples.T >= 0))[0].tolist()
        message = f"This sample's number at age {ages[column]} is missing or negative."
        raise table.error(int(rows[row]), filled[column], message)
    span = phrase(
        "columns {first} to {last}",
        first=table.column_name(filled[0]),
        last=table.column_name(filled[-1]),
    )
    account.columns["numbers"] = UsedColumn(span)
    account.across, account.rows_are, account.rows_read = "age", "samples", rows.size
    names = [phrase("age {age}", age=age) for age in ages.tolist()]
    account.show(table.rows[rows], dict(zip(names, samples, strict=True)), digits=6)
    return samples


def _visible(table: Table, account: Account, rows: IntArray) -> IntArray:
    hidden = table.hidden_rows[rows]
    if not hidden.any() or table.request.hidden == "read":
        return rows
    numbers = table.rows[rows[hidden]].tolist()
    account.set_aside(HIDDEN, numbers)
    if not table.request.hidden:
        mend = phrase(
            "Write `hidden: read` or `hidden: skip` beside `samples` to say which is meant."
        )
        table.warn(
            phrase("Row {rows} is hidden or filtered out, and is not used.", rows=runs(numbers)),
            mend,
        )
    return rows[~hidden]
