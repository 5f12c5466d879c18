"""Render a document as Markdown, for a pull request."""

import re

from fishdsl.report.document import Block, Bullets, Cautions, Document, Finding, Table
from fishdsl.text import printable
from fishdsl.translation import ENGLISH, Language

# Markup, and what would mention a person or link to an issue. An underscore within a word is safe.
_SPECIAL = re.compile(r"[\\`*\[\]|~$#!]|(?<![^\W_])_|_(?![^\W_])|(?<=\w):(?=//)|(?<=www)\.")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "@": "@&#8203;"}


def _escaped(text: str, language: Language) -> str:
    plain = _SPECIAL.sub(r"\\\g<0>", printable(language.say(text)))
    return re.sub("[&<>@]", lambda found: _ENTITIES[found[0]], plain)


def markdown(document: Document, language: Language = ENGLISH) -> str:
    parts = [f"## {_escaped(document.title, language)}", _escaped(document.subtitle, language)]
    for section in document.sections:
        parts.append(f"### {_escaped(section.title, language)}")
        parts += [_block(block, language) for block in section.blocks]
    return _paragraphs(*parts) + "\n"


def _paragraphs(*parts: str) -> str:
    return "\n\n".join(filter(None, parts))


def _block(block: Block, language: Language) -> str:
    if isinstance(block, str):
        return _escaped(block, language)
    if isinstance(block, Finding):
        bold = f"**{_escaped(block.text, language)}**"
        return _paragraphs(bold, _escaped(block.detail, language))
    if isinstance(block, Bullets | Cautions):
        return "\n".join(f"- {_escaped(item, language)}" for item in block.items)
    return _table(block, language) if isinstance(block, Table) else ""


def _table(table: Table, language: Language) -> str:
    columns = table.columns
    rows = [
        [_escaped(column.heading, language) for column in columns],
        ["---" if column.kind == "text" else "---:" for column in columns],
        *(
            [_escaped(c.shown(cell), language) for c, cell in zip(columns, row, strict=True)]
            for row in table.rows
        ),
    ]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    title = table.title and _block(Finding(table.title), language)
    return _paragraphs(title, grid, _block(Bullets(table.notes), language))
