"""From a scenario's `data` to named columns of numbers in the scenario's units."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from fishdsl import limits
from fishdsl.problems import KeyPath, Problem, ScenarioError, fault
from fishdsl.reading.request import TableRequest, Wanted
from fishdsl.reading.table import Table, inline_table, read_table
from fishdsl.reading.vocabulary import headings_for, words
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.account import Account
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.data.long_form import long_form
from fishdsl.resolve.data.use import Needs, Use, as_list
from fishdsl.spec.data import DataFile, FileOptions, InlineTable, Source
from fishdsl.text import counted, listed, nearest, quoted, suggestion


def open_table(
    context: Context, path: KeyPath, written: str, options: FileOptions, **wanted: Any
) -> Table:
    content, file = context.read_file(path, written, limits.DATA_BYTES)
    settled = {name: getattr(options, name) for name in FileOptions.model_fields}
    settled["missing"] = as_list(options.missing)
    request = TableRequest(**wanted, **settled)
    context.found.requests[path[:-1]] = (file, request)
    return read_table(content, file, request, context.tables_read)


def load_columns(context: Context, path: KeyPath, source: Source, needs: Needs) -> Columns:
    options = source if isinstance(source, DataFile) else DataFile(file="")
    _check_options(context, path, options, needs)
    wanted: dict[str, Any] = {
        "wanted": [_wanted(role, options, needs) for role in needs.roles],
        "spread": needs.spread,
        "picks": list(options.where),
        "ignore": as_list(options.ignore),
    }
    if isinstance(source, dict):
        table, written = _inline(context, path, source, TableRequest(**wanted, decimal=".")), ""
    else:
        written = source if isinstance(source, str) else source.file
        expected = [word for picked in options.where.values() for word in as_list(picked)]
        wanted["words"] = [*expected, *as_list(options.mature)]
        wanted["bare_path"] = source if isinstance(source, str) else ""
        table = open_table(context, (*path, "file"), written, options, **wanted)
    use = Use(context, path, table, options, needs, account_of(table, written))
    try:
        if table.layout.lacking:
            raise _no_column(use, table.layout.lacking[0])
        columns = long_form(use)
    finally:
        context.found.warnings += table.warnings
    context.found.tables[path] = columns
    if table.form != "inline":
        context.found.readings[path] = use.account
    return columns


def account_of(table: Table, written: str) -> Account:
    """What is known before any column is put to use."""
    return Account(
        file=written,
        form=table.form,
        sheet=table.sheet.name if table.sheet else None,
        header_row=table.layout.row or None,
        encoding=table.encoding or None,
        unused_rows=dict(table.set_aside),
        unused_sheets=dict(table.other_sheets),
    )


@contextmanager
def explained(context: Context) -> Iterator[None]:
    """An error ends the run and its warnings with it, so it takes along those of its own step."""
    before = len(context.found.warnings)
    try:
        yield
    except ScenarioError as error:
        *others, last = error.problems
        warnings = tuple(dict.fromkeys(context.found.warnings[before:]))
        raise ScenarioError([*others, replace(last, warnings=warnings)]) from None


def _check_options(context: Context, path: KeyPath, options: DataFile, needs: Needs) -> None:
    for key, given in (("columns", options.columns), ("units", options.units)):
        for role in given.keys() - set(needs.roles):
            text = f"is not a column that is used here; those are {listed(needs.roles)}."
            mend = "Write the name that is needed, then the file's heading: {count: catch}."
            raise context.error((*path, key, role), text, mend if key == "columns" else "")
    if options.mature is not None and "mature" not in needs.roles:
        raise context.error((*path, "mature"), "is only for the data of a maturity ogive.")
    if options.add_up is not None and (needs.spread != "count" or "count" in options.columns):
        text = "is only for counts by age or length, and takes the place of `columns.count`."
        raise context.error((*path, "add_up"), text)


def _wanted(role: str, options: DataFile, needs: Needs) -> Wanted:
    if role == "count" and options.add_up:
        return Wanted(role, tuple(as_list(options.add_up)), required=True)
    if role in options.columns:
        return Wanted(role, (options.columns[role],), required=True)
    also = headings_for(role)
    for other in needs.headed_like.get(role, ()):
        also |= headings_for(other) | {other}
    if role == "count":
        also |= words("count_or_serial")
    return Wanted(role, (role,), also, required=role in needs.required)


def _no_column(use: Use, role: str) -> ScenarioError:
    table = use.table
    names = table.request.wanted_as(role).names
    headings = [heading.text for heading in table.headings if heading.text]
    name = next((name for name in names if name not in headings), names[0])
    has = listed(map(quoted, headings))
    subject = f"The sheet {quoted(table.sheet.name)}" if table.sheet else "The table"
    message = f"{subject} has no column {quoted(name)}; it has {has}."
    if not table.request.sheet:
        message += "".join(f" {quoted(sheet)} {why}." for sheet, why in table.other_sheets.items())
    mends = [suggestion(name, headings)] if nearest(name, headings) else []
    position = use.context.tree.locate((*use.path, "columns", role))
    if table.form == "inline":
        return fault(position, message, " ".join(mends))
    if any(heading.startswith("=") for heading in headings):
        mends.append("Some headings are formulas that were never calculated.")
    mends.append(f"Name its heading: write {use.setting(f'columns: {{{role}: HEADING}}')}.")
    mends.append("If the headings are in another row, set `header_row`.")
    where = f"{table.file}:{table.header.line}: "
    return ScenarioError([Problem(position, where + message, " ".join(mends))])


def _inline(context: Context, path: KeyPath, columns: InlineTable, request: TableRequest) -> Table:
    first, size = next((name, len(cells)) for name, cells in columns.items())
    positions = []
    for name, cells in columns.items():
        if len(cells) != size:
            longer = (*path, name if len(cells) > size else first)
            mend = context.length_mend(longer, True, "Write NA for a value that is missing.")
            text = f"has {counted(len(cells), 'value')}, but `{first}` has {size}."
            raise context.error((*path, name), text, mend)
        if any(isinstance(cell, list | dict) for cell in cells):
            raise context.error((*path, name), "must be a plain list of values.")
        node = context.tree.nearest((*path, name))
        is_listed = isinstance(node.value, list)
        positions.append(
            [item.position for item in node.value] if is_listed else [node.position] * size
        )
    cells_of = {name: ["" if c is None else c for c in cells] for name, cells in columns.items()}
    return inline_table(cells_of, request, context.tree.locate(path), positions)
