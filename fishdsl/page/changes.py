"""Set a sheet beside that of the saved file: under each result, how it has changed."""

from collections.abc import Sequence
from dataclasses import replace

from fishdsl.phrases import phrase, sentences
from fishdsl.report import digits
from fishdsl.report.document import Beside, Block, Cell, Chance, Column, Section, Table
from fishdsl.results.result import Result
from fishdsl.text import listed, quoted

_IN_POINTS = ("chance", "shaded", "percent", "change")


def beside_saved(sheet: Sequence[Section], saved: Sequence[Section]) -> list[Section]:
    tables = [block for section in saved for block in section.blocks if isinstance(block, Table)]

    def compared(block: Block) -> Block:
        if not isinstance(block, Table):
            return block
        same = (old for old in tables if (old.key, old.context) == (block.key, block.context))
        return _compared(block, next(same, replace(block, rows=[])))

    return [Section(title, list(map(compared, blocks))) for title, blocks in sheet]


def _compared(table: Table, saved: Table) -> Table:
    labels = table.labels
    old_rows = {
        tuple(row[:labels]): dict(zip(saved.columns, row, strict=True)) for row in saved.rows
    }
    rows: list[list[Cell]] = []
    for row in table.rows:
        old = old_rows.get(tuple(row[:labels]))
        if old is None:
            rows.append([Beside(row[0], phrase("new")), *row[1:]])
            continue
        cells = list(row[:labels])
        for column, cell in zip(table.columns[labels:], row[labels:], strict=True):
            note = _note(column, cell, old[column]) if column in old else ""
            cells.append(Beside(cell, note) if note else cell)
        rows.append(cells)
    notes = list(table.notes)
    if any(isinstance(cell, Beside) for row in rows for cell in row):
        notes.append(phrase("Small figures give the change from the saved file."))
    if others := [column.heading for column in table.columns if column not in saved.columns]:
        notes.append(
            phrase("Not compared, since the saved file lacks them: {names}.", names=listed(others))
        )
    return replace(table, rows=rows, notes=notes)


def _note(column: Column, cell: Cell, old: Cell) -> str:
    if column.shown(cell) == column.shown(old):
        return ""
    now, before = _number(cell), _number(old)
    if now is not None and before is not None:
        if column.kind in _IN_POINTS or isinstance(cell, Chance):
            points = 100 * (now - before)
            if abs(points) >= 0.05:
                signed = f"{points:+,.{1 if abs(points) < 9.95 else 0}f}".removesuffix(".0")
                # Translators: percentage points.
                return phrase("{change} points", change=signed)
        elif column.kind != "whole" and before > 0 and abs(now / before - 1) >= 5e-4:
            return digits.change(now / before - 1)
    return phrase("was {value}", value=column.shown(old))


def _number(cell: Cell) -> float | None:
    if isinstance(cell, Chance):
        return cell.value
    return cell if isinstance(cell, int | float) else None


def advice_against_saved(result: Result, saved: Result) -> str:
    now, before = result.advice, saved.advice
    if before is None or before.catch is None:
        has_advice = now is not None and now.catch is not None
        return phrase("The saved file advises no catch.") if has_advice else ""
    if now and (now.policy, now.year, now.catch) == (before.policy, before.year, before.catch):
        return phrase("The saved file gives the same advice.")
    said = phrase(
        "The saved file advises {policy}, with a catch of {catch} in {year}.",
        policy=quoted(before.policy),
        catch=digits.sized_to_set(before.catch, saved.units.biomass),
        year=before.year,
    )
    if now is None or now.catch is None or now.year != before.year or not before.catch:
        return said
    change = digits.change(now.catch / before.catch - 1)
    return sentences(said, phrase("The change in the advised catch is {change}.", change=change))
