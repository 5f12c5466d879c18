"""Describe how each data file of a scenario is read, also where the reading fails."""

import os
from contextlib import suppress
from typing import Any, NamedTuple

from fishdsl import limits
from fishdsl.problems import KeyPath, Position, Problem, ScenarioError, dotted
from fishdsl.reading.choice import Choice, choose
from fishdsl.reading.files import Files
from fishdsl.reading.grid import cell_text, text_at
from fishdsl.reading.request import Wanted
from fishdsl.reading.tree import Node
from fishdsl.reading.workbook import is_workbook, workbook_sheets
from fishdsl.resolve.context import Findings
from fishdsl.resolve.loader import Builder
from fishdsl.resolve.written.extends import read_scenario

_ROWS_SHOWN = 6
_COLUMNS_SHOWN = 60


class Reading(NamedTuple):
    """A scenario, loaded as far as it goes."""

    tree: Node
    found: Findings
    files: Files


def reading_of(file: str, files: Files) -> Reading:
    found = Findings()
    tree = read_scenario(file, files, found)
    with suppress(ScenarioError):  # its problems are among the findings
        Builder(file, files).build(tree, found)
    return Reading(tree, found, files)


def previews(reading: Reading) -> dict[str, Any]:
    tables = [_preview(reading, path) for path in reading.found.requests]
    # Where a menu asks for a column, the message that says how to write it is left out.
    asking = tuple(
        f"{table['file']}:" for table in tables if any(role["lacking"] for role in table["roles"])
    )
    errors = (each for each in reading.found.errors if not each.message.startswith(asking))
    data_files = {table["file"] for table in tables}
    texts = (
        _with_row(each) if each.position.file in data_files else each.sentence for each in errors
    )
    return {"tables": tables, "errors": list(dict.fromkeys(texts))}


def _with_row(problem: Problem) -> str:
    file, row, _, _ = problem.position
    return f"{os.path.basename(file)}, row {row}: {problem.sentence}"


def choice_at(reading: Reading, path: KeyPath) -> Choice | None:
    """None where not even the sheet or the separator can be settled."""
    file, request = reading.found.requests[path]
    try:
        return choose(reading.files.contents[file], file, request)
    except ScenarioError:
        return None


def takes_settings(reading: Reading, path: KeyPath) -> bool:
    """Not so the files of an assessment that the scenario names only as a set."""
    return reading.tree.find(path) is not None


def takes_columns(reading: Reading, path: KeyPath) -> bool:
    """An FLStock's headings are fixed."""
    return takes_settings(reading, path) and path[2:] != ("files",)


def _preview(reading: Reading, path: KeyPath) -> dict[str, Any]:
    file, request = reading.found.requests[path]
    choice, account = choice_at(reading, path), reading.found.readings.get(path)
    layout = choice.layout if choice else None
    units = {role: used for role, used in account.columns.items() if used.unit} if account else {}
    return {
        "path": path,
        "key": dotted(path),
        "file": file,
        "name": os.path.basename(file),
        "takes_settings": takes_settings(reading, path),
        "sheets": _sheet_names(reading.files, file),
        "sheet": request.sheet,
        "sheet_found": choice.sheet_name if choice else "",
        "header_row": request.header_row,
        "header_row_found": layout.row if layout else None,
        "headings": [each.text for each in layout.headings if each.text] if layout else [],
        "roles": [_role(wanted, choice) for wanted in request.wanted]
        if takes_columns(reading, path)
        else [],
        "rows": _opening_rows(choice) if choice else [],
        "summary": account.line() if account else "",
        "understood": list(account.first_rows.items()) if account else [],
        "units": {role: used.converted_to or used.unit for role, used in units.items()},
        "warnings": _warnings(reading.found.warnings, file),
    }


def _role(wanted: Wanted, choice: Choice | None) -> dict[str, Any]:
    layout = choice.layout if choice else None
    columns = layout.columns.get(wanted.role, []) if layout else []
    return {
        "role": wanted.role,
        "required": wanted.required,
        "lacking": not layout or wanted.role in layout.lacking,
        "named": " + ".join(wanted.names) if wanted.names != (wanted.role,) else None,
        "found": [layout.headings[index].text for index in columns] if layout else [],
    }


def _opening_rows(choice: Choice) -> list[tuple[int, list[str]]]:
    header = choice.layout.row if choice.layout else 0
    filled = [row for row in choice.grid.head if any(map(cell_text, row[1]))]
    above = [row for row in filled if row[0] <= header][-_ROWS_SHOWN:]
    rows = above + [row for row in filled if row[0] > header][:_ROWS_SHOWN]
    width = min(max((len(cells) for _, cells in rows), default=0), _COLUMNS_SHOWN)
    return [(number, [text_at(cells, n) for n in range(width)]) for number, cells in rows]


def _sheet_names(files: Files, file: str) -> list[str]:
    content = files.read(file, limits.DATA_BYTES, Position(file))
    with suppress(ScenarioError):
        if is_workbook(content):
            return [sheet.name for sheet, _ in workbook_sheets(content, file)]
    return []


def _warnings(warnings: list[Problem], file: str) -> list[str]:
    return list(dict.fromkeys(_with_row(each) for each in warnings if each.position.file == file))
