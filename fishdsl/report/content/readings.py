"""How each data file was read, with its first rows as they were understood."""

from collections.abc import Iterator

from fishdsl.problems import dotted
from fishdsl.report.document import Block, Bullets, Column, Document, Section, Table
from fishdsl.resolve.data.account import Account
from fishdsl.resolve.written.file import ScenarioFile
from fishdsl.text import listed, quoted, runs


def how_tables_were_read(file: ScenarioFile) -> Document:
    sections = [
        Section(dotted(path), list(_blocks(account)))
        for path, account in file.found.readings.items()
    ]
    return Document(file.scenario.name, sections, "" if sections else "It reads no data file.")


def _blocks(account: Account) -> Iterator[Block]:
    yield account.line()
    columns = [Column(name, "whole", _unit(account, name)) for name in account.first_rows]
    rows = list(zip(*account.first_rows.values(), strict=True))
    yield Table("first_rows", "The first rows, as understood", columns, rows)
    unused = [f"Row {runs(numbers)}: {why}." for why, numbers in account.unused_rows.items()]
    for reason in dict.fromkeys(account.unused_columns.values()):
        names = [quoted(name) for name, why in account.unused_columns.items() if why == reason]
        unused.append(f"Column {listed(names)}: {reason}.")
    unused += [f"Sheet {quoted(name)}, which {why}." for name, why in account.unused_sheets.items()]
    if unused:
        yield "Set aside:"
        yield Bullets(unused)


def _unit(account: Account, role: str) -> str | None:
    column = account.columns.get(role)
    return column and (column.converted_to or column.unit)
