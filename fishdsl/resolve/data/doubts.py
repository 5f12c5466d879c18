"""Signs that a table holds something other than what it was read as."""

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.column_words import column_word
from fishdsl.phrases import phrase
from fishdsl.reading.across import Across
from fishdsl.reading.grid import cell_text, column_letters
from fishdsl.reading.labels import numbered
from fishdsl.reading.scalars import parse_number
from fishdsl.reading.vocabulary import known_headings, words
from fishdsl.resolve.data.use import Use
from fishdsl.text import listed, quoted

_AMOUNTS = ("count", "numbers", "females", "biomass", "catch", "effort")  # which are added up
_CODES_FOR_MISSING = (99, 999, 9999, 99999)
_MEASURED = ("age", "length", "weight")


def check_columns_beside(use: Use, across: Across) -> None:
    """A column of numbers among the ages or years, or just after them, may be one of them."""
    table, layout = use.table, use.table.layout
    if across.prefix:
        first = table.column_name(min(across.numbers))
        message = phrase(
            "Headings such as {heading} are taken for ages, though they do not say so.",
            heading=first,
        )
        use.warn(
            message,
            phrase("Head the columns with their ages, such as 1, 2 and 3 or age1 and age2."),
        )
    if not across.axis:
        return
    used = {*across.numbers, *layout.ignored, layout.corner}
    used.update(*layout.columns.values(), *layout.picks.values())
    span = range(min(across.numbers), max(across.numbers) + 2)
    known = known_headings() | words("count_or_serial") | words("like_counts")
    strays = [
        index
        for index, heading in enumerate(table.headings)
        if index not in used and not heading.is_among(known)
        if index in span or numbered(heading.label)
        if any(parse_number(cell.replace(",", "")) for cell in layout.cells_under(index))
    ]
    if strays:
        first = quoted(table.headings[strays[0]].text)
        names = listed(map(table.column_name, strays), most=6)
        if across.axis == "age":
            message = phrase(
                "The column {columns} holds numbers beside the ages, but its heading does not run "
                "on from theirs, so it is not used.",
                columns=names,
            )
        else:
            message = phrase(
                "The column {columns} holds numbers beside the years, but its heading does not run "
                "on from theirs, so it is not used.",
                columns=names,
            )
        use.warn(
            message,
            phrase(
                "Mend the heading, or write {setting}.", setting=use.setting(f"ignore: [{first}]")
            ),
        )


def refuse_second_header(use: Use, across: Across, rows: IntArray) -> None:
    """Under ages across, a second table's header would pass for a row of data."""
    table, corner = use.table, use.table.layout.corner
    if corner is None or table.form not in ("text", "workbook"):
        return
    repeats = np.ones(rows.size, dtype=bool)
    for index in across.numbers:
        column, heading = table.columns[index], table.headings[index].text
        repeats &= np.array([cell_text(c) == heading for c in column.cells])[column.codes[rows]]
    for row in rows[repeats].tolist():
        label = table.columns[corner].text(row)
        is_first = row == rows[0] and label != table.headings[corner].text
        if parse_number(label) is None and not is_first:
            message = "The headings come again in this row, so a second table seems to start here."
            mend = "Give each table a file or a sheet of its own."
            raise table.error(row, corner, message, mend)


def ends_with_totals(cells: FloatArray, label: str) -> bool:
    """Whether the last of three rows or more has no number for a label, and sums those above."""
    if len(cells) < 3 or any(map(str.isdigit, label)) or np.count_nonzero(cells[-1] > 0) < 2:
        return False
    return bool(np.allclose(np.nansum(cells[:-1], 0), np.nan_to_num(cells[-1]), rtol=1e-6, atol=0))


def refuse_merged_amounts(use: Use, role: str, columns: list[int], rows: IntArray) -> None:
    """A merged age or weight holds for each of its cells, but a merged count would be repeated."""
    table = use.table
    if role not in _AMOUNTS or not table.sheet:
        return
    numbers = table.rows[rows]
    for merge in table.sheet.merges:
        covered = [index for index in columns if index in merge.columns]
        first, end = np.searchsorted(numbers, [merge.rows.start, merge.rows.stop]).tolist()
        if len(covered) * (end - first) < 2:
            continue
        amount = table.columns[covered[0]].text(rows[first])
        if amount and parse_number(amount) != 0:
            last = f"{column_letters(merge.columns[-1])}{merge.rows[-1]}"
            message = f"This {role} is merged as far as {last}, so it could be of each or of all."
            mend = "Unmerge the cells, and give each its own number."
            raise table.error(int(rows[first]), covered[0], message, mend)


def check_codes_for_missing(use: Use, role: str, numbers: FloatArray) -> None:
    """A 999 far above every other value is a code, not a measurement."""
    if role not in _MEASURED or numbers.size < 3:
        return
    largest = np.max(numbers, initial=0, where=~np.isnan(numbers))
    if (
        largest in _CODES_FOR_MISSING
        and 0 < numbers[numbers < largest].max(initial=0) < largest / 2
    ):
        use.warn(
            phrase(
                "The {quantity} {value:g} is far above all others, as a code for a missing value "
                "is.",
                quantity=column_word(role),
                value=largest,
            ),
            phrase(
                "If it is one, write {setting}.", setting=use.setting(f"missing: [{largest:g}]")
            ),
        )


def check_blanks_for_ditto(use: Use, role: str, numbers: FloatArray) -> None:
    """Merged cells saved as text leave each age once, with blanks under it."""
    written = numbers[~np.isnan(numbers)]
    if role not in ("age", "year") or not 3 <= written.size <= 0.7 * numbers.size:
        return
    if not np.isnan(numbers[0]) and (np.diff(written) > 0).all():
        use.warn(
            phrase(
                "Each {quantity} is written once, with empty cells under it. Those rows have no "
                "{quantity}.",
                quantity=column_word(role),
            ),
            phrase(
                "If an empty cell means the same as above, write the {quantity} in every row.",
                quantity=column_word(role),
            ),
        )
