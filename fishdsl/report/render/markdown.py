"""Render a document as Markdown, for a pull request."""

import re

from fishdsl.report.document import Block, Bullets, Document, Finding, Table
from fishdsl.text import printable

# Markup, and what would mention a person or link to an issue. An underscore within a word is safe.
_SPECIAL = re.compile(r"[\\`*\[\]|~$#!]|(?<![^\W_])_|_(?![^\W_])|(?<=\w):(?=//)|(?<=www)\.")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "@": "@&#8203;"}


def _escaped(text: str) -> str:
    plain = _SPECIAL.sub(r"\\\g<0>", printable(text))
    return re.sub("[&<>@]", lambda found: _ENTITIES[found[0]], plain)


def markdown(document: Document) -> str:
    parts = [f"## {_escaped(document.title)}", _escaped(document.subtitle)]
    for section in document.sections:
        parts += [f"### {_escaped(section.title)}", *map(_block, section.blocks)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _block(block: Block) -> str:
    if isinstance(block, str):
        return _escaped(block)
    if isinstance(block, Finding):
        return f"**{_escaped(block.text)}**"
    if isinstance(block, Bullets):
        return "\n".join(f"- {_escaped(item)}" for item in block.items)
    if not isinstance(block, Table):
        return ""
    columns = block.columns
    rows = [
        [_escaped(column.heading) for column in columns],
        ["---" if column.kind == "text" else "---:" for column in columns],
        *(
            [_escaped(c.shown(cell)) for c, cell in zip(columns, row, strict=True)]
            for row in block.rows
        ),
    ]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    title = block.title and _block(Finding(block.title))
    return "\n\n".join(filter(None, [title, grid, _block(Bullets(block.notes))]))
