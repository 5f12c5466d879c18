"""The tables of an FLStock that R has saved as one long table."""

import numpy as np

from fishdsl.arrays import IntArray
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath, ScenarioError
from fishdsl.reading.cell_values import Kind
from fishdsl.reading.cells import read_columns, rows_holding
from fishdsl.reading.file_sets import no_tables_mend
from fishdsl.reading.grid import cell_text
from fishdsl.reading.request import Wanted
from fishdsl.reading.table import Table
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.account import ROWS_SHOWN, TOTALS, Account, UsedColumn
from fishdsl.resolve.data.by_year_and_age import KINDS
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.data.tables import account_of, open_table
from fishdsl.spec.histories import FileSet
from fishdsl.text import listed, quoted

_SLOTS = {
    "stock.n": "numbers",
    "harvest": "f",
    "m": "natural_mortality",
    "mat": "maturity",
    "stock.wt": "weight",
    "catch.n": "catch_numbers",
    "catch.wt": "catch_weight",
    "landings.n": "landed_numbers",
    "landings.wt": "landed_weight",
    "discards.n": "discarded_numbers",
    "discards.wt": "discard_weight",
    "harvest.spwn": "f_before_spawning",
    "m.spwn": "m_before_spawning",
}
_TOTALS = ("catch", "landings", "discards", "stock")
_NEEDED = ("slot", "age", "year", "data")
_ONE_OF_EACH = ("unit", "season", "area", "iter")


def flstock_tables(
    context: Context, path: KeyPath, source: FileSet
) -> tuple[dict[str, Columns], dict[int, float]]:
    """The tables by quantity, and the total catch that the file gives for each year."""
    wanted = [Wanted(name, (name,), required=name in _NEEDED) for name in _NEEDED + _ONE_OF_EACH]
    table = open_table(context, (*path, "file"), source.file, source, wanted=wanted)
    try:
        at = _columns(table)
        account = account_of(table, source.file)
        tables = _by_quantity(table, at, account)
        context.found.readings[path] = account
        return tables, _total_catch(table, at)
    finally:
        context.found.warnings += table.warnings


def _columns(table: Table) -> dict[str, int]:
    if table.layout.lacking:
        message = (
            "This is neither a Lowestoft index nor an FLStock table, which would have the "
            f"column {listed(map(quoted, table.layout.lacking))}."
        )
        raise ScenarioError([table.header_problem(message, no_tables_mend())])
    for name, indices in table.layout.columns.items():
        if len(indices) > 1:
            message = f"Several columns are headed {quoted(name)}."
            raise ScenarioError([table.header_problem(message, "Keep one.")])
    at = {name: indices[0] for name, indices in table.layout.columns.items()}
    rows = np.flatnonzero(rows_holding(table, at["slot"], list(_SLOTS)))
    if not rows.size:
        message = "No row has a slot by age, such as stock.n or harvest."
        raise ScenarioError([table.header_problem(message, "Save the whole FLStock.")])
    _refuse_cut_off(table, at)
    for name in (name for name in _ONE_OF_EACH if name in at):
        if len(held := _held(table, at[name], rows)) > 1:
            row = int(rows[~rows_holding(table, at[name], held[:1])[rows]][0])
            message = f"The stock has more than one {name}: {listed(map(quoted, held), most=4)}."
            mend = f"A history has one. Join them or pick one in R, and save that {name} alone."
            raise table.error(row, at[name], message, mend)
    return at


def _held(table: Table, index: int, rows: IntArray) -> list[str]:
    column = table.columns[index]
    codes = dict.fromkeys(column.codes[rows].tolist())
    return list(dict.fromkeys(cell_text(column.cells[code]) for code in codes))


def _refuse_cut_off(table: Table, at: dict[str, int]) -> None:
    """A whole file ends with a value, and its last slot has every age in every year."""
    last = np.flatnonzero(~table.summary_rows)[-1:]
    rows = np.flatnonzero(rows_holding(table, at["slot"], _held(table, at["slot"], last)))
    ages, years = (len(_held(table, at[name], rows)) for name in ("age", "year"))
    is_short = _held(table, at["year"], last) == [""] or rows.size < ages * years
    if is_short or any(_held(table, at[name], last) == [""] for name in _ONE_OF_EACH if name in at):
        message = "The last slot lacks rows or cells, so the file seems to be cut off."
        mend = "Save it again, with a row for every age and year. Write NA for what is not known."
        raise table.error(int(last[0]), at["slot"], message, mend)


def _by_quantity(table: Table, at: dict[str, int], account: Account) -> dict[str, Columns]:
    is_used = rows_holding(table, at["slot"], list(_SLOTS))
    is_total = rows_holding(table, at["slot"], _TOTALS) | table.summary_rows
    account.set_aside(TOTALS, table.rows[is_total].tolist())
    if (others := np.flatnonzero(~is_used & ~is_total)).size:
        account.set_aside(phrase("of another slot"), table.rows[others].tolist())
        names = listed(map(quoted, _held(table, at["slot"], others)), most=6)
        table.warn(
            phrase("The slot {names} is not known, so it is not used.", names=names),
            phrase("Use {names}.", names=listed(_SLOTS)),
        )
    rows = np.flatnonzero(is_used)
    kinds: dict[int, Kind] = {at["age"]: "age", at["year"]: "year", at["data"]: "number"}
    read = read_columns(table, kinds, rows)
    age, year, data = (read[index].numbers for index in kinds)
    tables = {}
    for slot, quantity in _SLOTS.items():
        if (in_slot := rows_holding(table, at["slot"], [slot])[rows]).any():
            account.columns[quantity] = UsedColumn(slot)
            tables[quantity] = Columns(
                values={"year": year[in_slot], "age": age[in_slot], quantity: data[in_slot]},
                plus_age=None,
                table=table,
                rows=rows[in_slot],
                notes=[],
                sources={"year": at["year"], "age": at["age"], quantity: at["data"]},
                quantities=KINDS,
            )
    account.rows_read = rows.size
    slots = [table.columns[at["slot"]].text(row) for row in rows[:ROWS_SHOWN]]
    account.show(table.rows[rows], {"slot": slots, "year": year, "age": age, "data": data})
    return tables


def _total_catch(table: Table, at: dict[str, int]) -> dict[int, float]:
    rows = np.flatnonzero(rows_holding(table, at["slot"], ["catch"]))
    if not rows.size:
        return {}
    read = read_columns(table, {at["year"]: "year", at["data"]: "number"}, rows)
    pairs = zip(read[at["year"]].numbers.tolist(), read[at["data"]].numbers.tolist(), strict=True)
    return {int(year): catch for year, catch in pairs if year > 0 and catch > 0}
