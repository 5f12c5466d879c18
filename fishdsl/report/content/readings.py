"""How each data file was read, with its first rows as they were understood."""

from collections.abc import Iterator

from fishdsl.column_words import column_word
from fishdsl.phrases import phrase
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
    subtitle = "" if sections else phrase("It reads no data file.")
    return Document(file.scenario.name, sections, subtitle)


def _blocks(account: Account) -> Iterator[Block]:
    yield account.line()
    columns = [
        Column(column_word(name), "whole", _unit(account, name)) for name in account.first_rows
    ]
    rows = list(zip(*account.first_rows.values(), strict=True))
    yield Table("first_rows", phrase("The first rows, as understood"), columns, rows)
    unused = [
        phrase("Row {rows}: {reason}.", rows=runs(numbers), reason=why)
        for why, numbers in account.unused_rows.items()
    ]
    for reason in dict.fromkeys(account.unused_columns.values()):
        names = [quoted(name) for name, why in account.unused_columns.items() if why == reason]
        unused.append(phrase("Column {columns}: {reason}.", columns=listed(names), reason=reason))
    unused += [
        phrase("Sheet {sheet}, which {reason}.", sheet=quoted(name), reason=why)
        for name, why in account.unused_sheets.items()
    ]
    if unused:
        yield phrase("Set aside:")
        yield Bullets(unused)


def _unit(account: Account, role: str) -> str | None:
    column = account.columns.get(role)
    return column and (column.converted_to or column.unit)
