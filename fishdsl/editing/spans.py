"""Where each value of a text starts and ends, by the parser's own marks."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, Literal

import yaml

from fishdsl.reading.yaml_file import is_null, parser_events


@dataclass(eq=False)
class Span:
    kind: Literal["scalar", "list", "mapping", "alias"]
    start: int
    end: int
    text: str | None = None
    quote: str = ""  # ' or ", or | or > for a block of text
    is_block: bool = False  # a list or a mapping without brackets
    key: "Span | None" = None
    target: "Span | None" = None  # of an alias
    children: list["Span"] = field(default_factory=list)

    @property
    def opening(self) -> int:
        """Where it starts, with its key."""
        return self.key.start if self.key else self.start

    def child(self, key: str | int) -> "Span | None":
        if self.kind == "list" and isinstance(key, int):
            return self.children[key] if key < len(self.children) else None
        return next((child for child in self.children if child.name() == key), None)

    def name(self) -> Any:
        return self.key and (self.key.target or self.key).text

    def walk(self) -> Iterator["Span"]:
        if self.key:
            yield self.key
        yield self
        for child in self.children:
            yield from child.walk()

    def values(self) -> Any:
        if self.target:
            return self.target.values()
        if self.kind == "mapping":
            return {child.name(): child.values() for child in self.children}
        if self.kind == "list":
            return [child.values() for child in self.children]
        return self.text


def spans_of(text: str) -> Span:
    events = parser_events(text)
    line_starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
    anchors: dict[str, Span] = {}

    def index(mark: Any) -> int:
        return min(len(text), int(line_starts[mark.line] + mark.column))

    def span(event: Any, *, is_key: bool = False) -> Span:
        start, end = index(event.start_mark), index(event.end_mark)
        if isinstance(event, yaml.AliasEvent):
            return Span("alias", start, end, target=anchors[str(event.anchor)])
        if isinstance(event, yaml.ScalarEvent):
            end = start + len(text[start:end].rstrip("\n "))  # a block takes the blank lines below
            value = None if is_null(event) and not is_key else event.value
            made = Span("scalar", start, end, text=value, quote=event.style or "")
        else:
            made = collection(event, start)
        if event.anchor:
            anchors[event.anchor] = made
        return made

    def collection(opening: Any, start: int) -> Span:
        is_mapping = isinstance(opening, yaml.MappingStartEvent)
        made = Span("mapping" if is_mapping else "list", start, start)
        while not isinstance(event := next(events), yaml.CollectionEndEvent):
            key = span(event, is_key=True) if is_mapping else None
            child = span(next(events) if key else event)
            child.key = key
            if key and child.start == child.end:  # an empty value stands just after its colon
                between = text[key.end : child.start].partition("#")[0]
                child.start = child.end = key.end + between.find(":") + 1
            made.children.append(child)
        made.is_block = not opening.flow_style
        made.end = made.children[-1].end if made.is_block else index(event.end_mark)
        return made

    next(events)  # the starts of the stream and of the document
    next(events)
    return span(next(events))
