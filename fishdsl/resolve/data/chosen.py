"""Which rows and columns of a table are used: `where`, totals, labels and what is hidden."""

import unicodedata
from typing import NamedTuple

import numpy as np

from fishdsl.arrays import BoolArray, IntArray
from fishdsl.phrases import phrase, plural
from fishdsl.problems import fault
from fishdsl.reading.across import Across
from fishdsl.reading.cells import check_formulas, rows_holding
from fishdsl.reading.grid import cell_text
from fishdsl.reading.headings import heading_of, matching
from fishdsl.reading.remarks import is_total
from fishdsl.reading.scalars import folded, parse_number
from fishdsl.reading.vocabulary import known_headings
from fishdsl.resolve.data.account import HIDDEN, NOT_PICKED, TOTALS
from fishdsl.resolve.data.use import Use, as_list
from fishdsl.text import listed, quoted, runs, suggestion


class Chosen(NamedTuple):
    rows: IntArray
    across: Across | None
    unit: str = ""  # that the label of the chosen rows states


def choose_cells(use: Use) -> Chosen:
    table, across = use.table, use.table.layout.across
    keep = np.ones(table.rows.size, dtype=bool)
    for key, value in use.options.where.items():
        wanted = as_list(value)
        if across and folded(key) == across.axis:
            across = _columns_picked(use, across, key, wanted)
        else:
            keep &= _rows_picked(use, keep, key, wanted)
    if not keep.all():
        use.notes.append(
            plural(
                "`where` keeps {kept:,} of {count} row.",
                "`where` keeps {kept:,} of {count} rows.",
                keep.size,
                kept=keep.sum(),
            )
        )
        use.account.set_aside(NOT_PICKED, table.rows[~keep].tolist())
    if (totals := keep & table.summary_rows).any() and totals.sum() < keep.sum():
        set_aside_totals(use, np.flatnonzero(totals))
        keep &= ~totals
    if table.sheet:
        keep = _without_hidden_rows(use, keep)
        across = across and _without_hidden_columns(use, across)
    if not keep.any():
        raise use.error("The table has headings but no rows.")
    if across and across.axis == "age" and "year" not in table.layout.columns:
        return _rows_labelled(use, np.flatnonzero(keep), across)
    return Chosen(np.flatnonzero(keep), across)


def set_aside_totals(use: Use, rows: IntArray) -> None:
    numbers = use.table.rows[rows].tolist()
    use.notes.append(phrase("Row {rows} holds totals and is left out.", rows=runs(numbers)))
    use.account.set_aside(TOTALS, numbers)


def _hidden_mend(use: Use) -> str:
    return phrase(
        "Write {setting} to say which is meant.",
        setting=use.setting("hidden: read", "hidden: skip"),
    )


def _columns_picked(use: Use, across: Across, key: str, wanted: list[str]) -> Across:
    headings = use.table.headings
    picked: set[int] = set()
    for word in wanted:
        by_number = [i for i, number in across.numbers.items() if number == parse_number(word)]
        indices = by_number or [i for i in matching(headings, word) if i in across.numbers]
        if not indices:
            use.context.warn(
                (*use.path, "where", key),
                phrase("{key} is {value}, which no column has.", value=quoted(word)),
            )
        picked.update(indices)
    if not picked:
        raise use.context.error((*use.path, "where", key), "matches no column.")
    for index in across.numbers.keys() - picked:
        use.account.unused_columns[headings[index].text] = NOT_PICKED
    return across.only(sorted(picked))


def _rows_picked(use: Use, keep: BoolArray, key: str, wanted: list[str]) -> BoolArray:
    table, at = use.table, (*use.path, "where", key)
    if not (candidates := table.layout.picks[key]):
        headings = [heading.text for heading in table.headings if heading.text]
        has = listed(map(quoted, headings))
        message = f"{table.file}:{table.header.line}: The table has no column {quoted(key)}"
        raise fault(
            use.context.tree.locate(at), f"{message}; it has {has}.", suggestion(key, headings)
        )
    index = use.only_column(key, candidates)
    if table.sheet:
        check_formulas(table, index)
    blank = keep & rows_holding(table, index, [""]) & ~table.summary_rows
    if blank.any() and "" not in wanted:
        use.context.warn(
            at,
            phrase(
                "{key} skips row {rows}, where it is empty.", rows=runs(table.rows[blank].tolist())
            ),
        )
    for word in wanted:
        if not (keep & rows_holding(table, index, [word])).any():
            cells = dict.fromkeys(map(cell_text, table.columns[index].cells[:1000]))
            text = f"is {quoted(word)}, but no row of {table.file} is left with that."
            raise use.context.error(at, text, suggestion(word, cells))
    picked = rows_holding(table, index, wanted)
    _warn_of_other_spellings(use, index, keep & ~picked, key, wanted)
    return picked


def _warn_of_other_spellings(
    use: Use, index: int, skipped: BoolArray, key: str, wanted: list[str]
) -> None:
    """Such as "Cedar Bluff" beside "Cedar.Bluff". Signs and points do tell numbers apart."""

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", folded(text))))

    asked = {letters(word) for word in wanted if not any(map(str.isdigit, word))} - {""}
    column = use.table.columns[index]
    others = (cell_text(column.cells[code]) for code in np.unique(column.codes[skipped]).tolist())
    if asked and (alike := [quoted(text) for text in others if letters(text) in asked]):
        text = phrase(
            "{key} skips the rows with {values}, which may be another spelling.",
            values=listed(alike, most=4),
        )
        use.context.warn((*use.path, "where", key), text, phrase("If so, list each spelling here."))


def _without_hidden_rows(use: Use, keep: BoolArray) -> BoolArray:
    hidden, setting = keep & use.table.hidden_rows, use.options.hidden
    numbers = use.table.rows[hidden].tolist()
    if not numbers or setting == "read" or (use.needs.looked_up and not setting):
        return keep
    if not setting and np.array_equal(hidden, keep):
        use.warn(
            phrase("Only hidden rows are left, and they were read: {rows}.", rows=runs(numbers)),
            _hidden_mend(use),
        )
        return keep
    if not setting:
        use.warn(
            phrase("Row {rows} is hidden or filtered out, and is not used.", rows=runs(numbers)),
            _hidden_mend(use),
        )
    use.account.set_aside(HIDDEN, numbers)
    return keep & ~hidden


def _without_hidden_columns(use: Use, across: Across) -> Across:
    sheet, setting = use.table.sheet, use.options.hidden
    hidden = [index for index in across.numbers if sheet and index in sheet.hidden_columns]
    if not hidden or setting == "read" or (use.needs.looked_up and not setting):
        return across
    names = listed(map(use.table.column_name, hidden), most=6)
    if len(hidden) == len(across.numbers):
        use.warn(
            phrase("Only hidden columns are left, and they were read: {columns}.", columns=names),
            _hidden_mend(use),
        )
        return across
    if not setting:
        use.warn(
            phrase("The column {columns} is hidden, and is not used.", columns=names),
            _hidden_mend(use),
        )
    use.account.unused_columns |= {use.table.headings[index].text: HIDDEN for index in hidden}
    return across.only([index for index in across.numbers if index not in hidden])


def _rows_labelled(use: Use, rows: IntArray, across: Across) -> Chosen:
    """With ages across and a row for each quantity, the rows whose first cell names this one."""
    table, spread = use.table, use.needs.spread
    if table.layout.corner is None:
        return Chosen(rows, across)
    column = table.columns[table.layout.corner]
    wanted = table.request.wanted_as(spread)
    codes = np.unique(column.codes[rows]).tolist()
    labels = [heading_of(column.cells[code]) for code in codes]
    places = matching(labels, wanted.names[0])
    places = places or [place for place, label in enumerate(labels) if label.is_among(wanted.also)]
    mend = phrase(
        "Name the row that is meant: write {setting}.",
        setting=use.setting(f"columns: {{{spread}: LABEL}}"),
    )
    if not places:
        is_named = spread in use.options.columns and not labels[0].text[:1].isdigit()
        if labels[0].text and (is_named or any(_is_quantity(label.name) for label in labels)):
            use.warn(
                phrase(
                    "No row is labelled {name}, so {labels} was read as that.",
                    name=quoted(wanted.names[0]),
                    labels=listed((quoted(label.text) for label in labels), most=6),
                ),
                mend,
            )
        return Chosen(rows, across)
    if len({labels[place].whole for place in places}) > 1:
        rivals = listed(quoted(labels[place].text) for place in places)
        raise use.error(f"The rows {rivals} could each be {quoted(spread)}.", mend)
    labelled = np.isin(column.codes[rows], [codes[place] for place in places])
    use.account.set_aside(phrase("of another quantity"), table.rows[rows[~labelled]].tolist())
    return Chosen(rows[labelled], across, labels[places[0]].unit)


def _is_quantity(name: str) -> bool:
    """Single letters are left out, since M and F label the sexes too."""
    return len(name.encode()) > 1 and name in known_headings() and not is_total(name)
