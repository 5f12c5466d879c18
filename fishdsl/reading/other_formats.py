"""Recognise a file that is given as a scenario but is of another kind."""

import os

from fishdsl.problems import Position, fault

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_TABLES = (".csv", ".tsv")

_UNDER_DATA = (
    "It goes under a scenario's `data`, as in `data: {file: %s}`. "
    "`fishdsl init FILE` writes a scenario to start from."
)
_AS_PLAIN_TEXT = "Save it as plain text (UTF-8)."


def refuse_by_name(file: str) -> None:
    """For a file that could not be read as a scenario, whose size or syntax would be blamed."""
    name = os.path.basename(file)
    if name.lower().endswith(_WORKBOOKS):
        raise fault(Position(file), "This is a workbook, not a scenario.", _UNDER_DATA % name)
    if name.lower().endswith(_TABLES):
        raise fault(Position(file), "This is a table of data, not a scenario.", _UNDER_DATA % name)


def refuse_by_content(content: bytes, file: str) -> None:
    opening = content[:100].removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    is_office = content.startswith((_ZIP, _OLD_OFFICE))
    if opening.startswith(b"{\\rtf"):
        kind = "rich text (RTF)"
        mend = f"{_AS_PLAIN_TEXT} In TextEdit, choose Format > Make Plain Text first."
    elif is_office and (b"xl/workbook" in content or "Workbook".encode("utf-16-le") in content):
        kind, mend = "a workbook", _UNDER_DATA % os.path.basename(file)
    elif is_office:
        kind, mend = "a word processor's document or an archive", _AS_PLAIN_TEXT
    elif opening.startswith(b"%pdf-"):
        kind, mend = "a PDF", f"Copy its text into an editor. {_AS_PLAIN_TEXT}"
    elif opening.startswith((b"<!doctype html", b"<html")):
        kind, mend = "a web page (HTML)", f"Copy the scenario's own text. {_AS_PLAIN_TEXT}"
    else:
        return
    raise fault(Position(file), f"This is {kind}, but a scenario is plain text.", mend)
