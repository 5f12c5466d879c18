"""The cuts in a text that replace, add or remove one value."""

import re
from typing import Any

from fishdsl.editing.source import Source, Splice
from fishdsl.editing.spans import Span
from fishdsl.editing.spelling import Style, block_lines, inline

_COMMA = re.compile(r"(?:\s|#.*\n)*(,) *")
_ONLY_A_COMMENT = re.compile(r"\s*(#.*)?")
_DASH = re.compile(r"^[ -]*(-)(?=\s)", re.MULTILINE)


class Splicer:
    def __init__(self, source: Source, root: Span) -> None:
        self.source, self.text, self.root = source, source.text, root

    def replacing(self, parent: Span, span: Span, value: Any) -> list[Splice]:
        written = inline(value, span.quote)
        if span.key and span.is_block:
            colon = self.text.index(":", span.key.end) + 1
            anchor = re.match(r"\s*&\S+", self.source.after(colon))
            return [
                Splice(colon, colon + (anchor.end() if anchor else 0), f" {written}"),
                self._lines_cut(self._opening(span, span.children[0]), span.end),
            ]
        if span.key and parent.is_block and isinstance(value, dict):
            _, *lines = self._entry_lines(parent, span.name(), value)
            if lines:
                colon = self.text.index(":", span.key.end) + 1
                return [Splice(colon, span.end), self._lines_added(parent, span, lines)]
        if span.start == span.end:
            has_no_colon = span.key and span.key.end == span.start
            written = f": {written}" if has_no_colon else f" {written}"
        return [Splice(span.start, span.end, written)]

    def adding(self, parent: Span, key: str | int, value: Any) -> list[Splice]:
        last = parent.children[-1]
        if parent.is_block and parent.kind == "list":
            return [self._lines_added(parent, last, [f"- {inline(value)}"])]
        if parent.is_block:
            lines = self._entry_lines(parent, str(key), value)
            if parent is self.root and isinstance(value, dict) and "\n\n" in self.text:
                lines.insert(0, "")
            return [self._lines_added(parent, last, lines)]
        entry = inline(value) if parent.kind == "list" else f"{inline(key)}: {inline(value)}"
        if not self._has_own_lines(last):
            return [Splice(last.end, last.end, f", {entry}")]
        if _COMMA.match(self.text, last.end):
            return [self._lines_added(parent, last, [f"{entry},"])]
        return [Splice(last.end, last.end, ","), self._lines_added(parent, last, [entry])]

    def removing(self, parent: Span, span: Span) -> list[Splice]:
        """The parent has other children, which stay."""
        index = parent.children.index(span)
        if parent.is_block:
            opening = self._opening(parent, span)
            if self.source.before(opening).strip():  # it shares its line with a list's dash
                return [Splice(opening, self._opening(parent, parent.children[index + 1]))]
            return [self._lines_cut(opening, span.end)]
        comma = _COMMA.match(self.text, span.end)
        if self._has_own_lines(span):
            return [self._lines_cut(span.opening, comma.end(1) if comma else span.end)]
        if comma and span is not parent.children[-1]:
            if _ONLY_A_COMMENT.fullmatch(self.source.after(comma.end())):
                kept = self.text[: span.opening].rstrip(" ")
                return [Splice(len(kept), comma.end(1))]
            return [Splice(span.opening, comma.end())]
        previous = parent.children[index - 1]
        if "#" in self.text[previous.end : span.opening]:
            return [Splice(span.opening, comma.end(1) if comma else span.end)]
        return [Splice(previous.end, span.end)]

    def _opening(self, parent: Span, span: Span) -> int:
        """Where an entry starts: at its key, or at its dash."""
        if parent.kind == "mapping" or not parent.is_block:
            return span.opening
        dashes = _DASH.finditer(self.text[: span.start] + " ", self.source.line_start(parent.start))
        return [dash.start(1) for dash in dashes][-1]

    def _has_own_lines(self, span: Span) -> bool:
        rest = self.source.after(span.end).lstrip().removeprefix(",")
        is_first = not self.source.before(span.opening).strip()
        return is_first and bool(_ONLY_A_COMMENT.fullmatch(rest))

    def _column(self, parent: Span, span: Span) -> int:
        return len(self.source.before(self._opening(parent, span)))

    def _lines_cut(self, start: int, end: int) -> Splice:
        start, end = self.source.line_start(start), self.source.line_end(end)
        return Splice(start, end + 1) if end < len(self.text) else Splice(max(start - 1, 0), end)

    def _lines_added(self, parent: Span, above: Span, lines: list[str]) -> Splice:
        indent, end = " " * self._column(parent, above), self.source.line_end(above.end)
        return Splice(end, end, "".join(f"\n{indent}{line}" if line else "\n" for line in lines))

    def _entry_lines(self, parent: Span, key: str, value: Any) -> list[str]:
        """An entry in the style of the last mapping beside it, or else of the file's."""
        sections = _mappings_in(self.root)
        inner = [mapping for section in sections for mapping in _mappings_in(section)]
        blocks = [section for section in sections if section.is_block]
        indent = Style().indent
        if blocks:
            indent = self._column(blocks[0], blocks[0].children[0]) - self._column(
                self.root, blocks[0]
            )
        neighbours = _mappings_in(parent)
        brackets = not inner or not all(mapping.is_block for mapping in inner)
        if neighbours and not neighbours[-1].is_block:
            brackets = True
        as_block = neighbours[-1].is_block if neighbours else parent is self.root
        return block_lines(key, value, Style(indent, brackets), as_block=as_block)


def _mappings_in(parent: Span) -> list[Span]:
    return [child for child in parent.children if child.kind == "mapping"]
