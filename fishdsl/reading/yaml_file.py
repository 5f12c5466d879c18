"""Read YAML into a tree of text values with positions, and write plain values back."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import yaml
from yaml.representer import Representer, SafeRepresenter

from fishdsl import limits
from fishdsl.phrases import Phrase, phrase
from fishdsl.problems import Position, Problem, ScenarioError, fault
from fishdsl.reading.encodings import decode
from fishdsl.reading.tree import Node
from fishdsl.reading.yaml_syntax import TOO_DEEP, position_in, syntax_problem
from fishdsl.text import quoted

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_ODD_SPACE = re.compile("[\u00a0\u0085\u2000-\u200a\u2028\u2029\u202f]")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_WIDE_SPACE_AS_LAYOUT = re.compile(r"^[ \u3000]+|(?<=[:,])\u3000+|\u3000+(?=#|$)", re.MULTILINE)
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_NULLS = {"null", "Null", "NULL", "~"}


def read_yaml(content: bytes, file: str, errors: list[Problem], warnings: list[Problem]) -> Node:
    """The tree of one file. Faults that leave the rest readable are added to `errors`."""
    text, guess, _ = decode(content, file)
    if guess:
        message = phrase("The file is not UTF-8; it was read as {encoding}.", encoding=guess)
        warnings.append(Problem(Position(file), message, phrase("Save it as UTF-8 to be sure.")))
    return _Composer(tidied(text), file, errors, warnings).document()


def tidied(text: str) -> str:
    """The text as the parser gets it: the same lines, without odd spaces and invisible marks."""
    text = _INVISIBLE.sub("", _ODD_SPACE.sub(" ", unicodedata.normalize("NFC", text)))
    return _WIDE_SPACE_AS_LAYOUT.sub(lambda found: found[0].replace("\u3000", "  "), text)


def parser_events(text: str) -> Iterator[Any]:
    return yaml.parse(text, _LOADER)


def is_null(scalar_event: Any) -> bool:
    return not scalar_event.style and scalar_event.value in _NULLS


def _as_plain_text(representer: SafeRepresenter, text: Phrase) -> yaml.Node:
    return representer.represent_str(str.__str__(text))


# For every dumper, since a caller's own program may save a message or a unit as YAML.
SafeRepresenter.add_multi_representer(Phrase, _as_plain_text)
Representer.add_multi_representer(Phrase, _as_plain_text)


def write_yaml(value: Any) -> str:
    return yaml.safe_dump(
        value, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100
    )


class _Composer:
    """Builds nodes from the parser's events, counting them so that aliases cannot explode."""

    def __init__(self, text: str, file: str, errors: list[Problem], warnings: list[Problem]):
        self.text, self.file = text, file
        self.errors, self.warnings = errors, warnings
        self.lines = text.split("\n")
        self.events = parser_events(text)
        self.anchors: dict[str, tuple[Node, int, int]] = {}  # with its size and its depth
        self.values = 0
        self.deepest = 0

    def document(self) -> Node:
        if control := _CONTROL.search(self.text):
            line = self.text.count("\n", 0, control.start())
            column = control.start() - self.text.rfind("\n", 0, control.start()) - 1
            message = f"This line holds a control character (U+{ord(control[0]):04X})."
            raise fault(self.at(line, column), message, "A scenario is plain text. Retype it.")
        try:
            next(self.events)
            if isinstance(next(self.events), yaml.StreamEndEvent):
                mend = "`fishdsl init FILE` writes one to start from."
                raise fault(Position(self.file), "The file is empty.", mend)
            root = self.node(next(self.events), 0)
            next(self.events)
            following = next(self.events)
        except yaml.MarkedYAMLError as error:
            raise ScenarioError([syntax_problem(error, self.file, self.lines)]) from None
        except (yaml.YAMLError, ValueError):
            raise fault(Position(self.file), "The file is not readable YAML.") from None
        if not isinstance(following, yaml.StreamEndEvent):
            message = "A second document starts here; a file holds one scenario."
            raise fault(self.start_of(following), message, "Remove the --- line.")
        return root

    def at(self, line: int, column: int) -> Position:
        return position_in(self.file, self.lines, line, column)

    def start_of(self, event: Any) -> Position:
        return self.at(event.start_mark.line, event.start_mark.column)

    def count(self, values: int, depth: int, position: Position) -> None:
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > limits.NESTING:
            raise fault(position, TOO_DEEP)
        if self.values > limits.SCENARIO_VALUES:
            message = (
                "With its aliases expanded, the file passes the limit of "
                f"{limits.SCENARIO_VALUES:,} values here."
            )
            raise fault(position, message, "Keep long tables in data files.")

    def node(self, event: Any, depth: int) -> Node:
        position = self.start_of(event)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                mend = f"Mark an earlier value with &{event.anchor}, or put this text in quotes."
                raise fault(position, f"*{event.anchor} refers to nothing above it.", mend)
            node, size, height = self.anchors[event.anchor]
            self.count(size, depth + height, position)
            return node
        if event.tag:
            message = f"Tags such as {quoted(event.tag)} are not allowed."
            self.errors.append(Problem(position, message, "Remove it, or put the text in quotes."))
        before, deepest_before, self.deepest = self.values, self.deepest, depth
        self.count(1, depth, position)
        if isinstance(event, yaml.ScalarEvent):
            node = Node(None if is_null(event) else event.value, position)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = self.sequence(position, depth)
        else:
            node = self.mapping(position, depth)
        if event.anchor:
            self.anchors[event.anchor] = (node, self.values - before, self.deepest - depth)
        self.deepest = max(self.deepest, deepest_before)
        return node

    def sequence(self, position: Position, depth: int) -> Node:
        items = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self.node(event, depth + 1))
        tight = [_comma_between_digits(item.position) for item in items[1:]]
        on_one_line = [a.position.line == b.position.line for a, b in pairwise(items)]
        if any(tight) and any(same and not t for same, t in zip(on_one_line, tight, strict=True)):
            self.warnings.append(
                Problem(
                    items[tight.index(True) + 1].position,
                    phrase(
                        "Every comma separates two values, so this list has {count}.",
                        count=len(items),
                    ),
                    phrase("Write numbers with a decimal point and without thousands separators."),
                )
            )
        return Node(items, position, tight_commas=any(tight))

    def mapping(self, position: Position, depth: int) -> Node:
        entries: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key_node = self.node(event, depth + 1)
            value, where = self.node(next(self.events), depth + 1), key_node.position
            key = event.value if isinstance(event, yaml.ScalarEvent) else key_node.value
            if not isinstance(key, str):
                message = "A name must stand before the colon, not a list or a mapping."
                self.errors.append(Problem(where, message, "Check the brackets."))
            elif key == "<<":
                merged = self.merge_sources(value) | merged
            elif value.value == "" and _comma_between_digits(where):
                message = "A comma inside { } ends the value, so this number is cut in two."
                mend = "Write it with a decimal point and without thousands separators."
                self.errors.append(Problem(where, message, mend))
            elif key in entries:
                first = entries[key].locate((), key=True).line
                message = f"{quoted(key)} is written twice; the first is on line {first}."
                self.errors.append(Problem(where, message, "Keep one, or rename the other."))
            else:
                entries[key] = Node(value.value, value.position, where, value.tight_commas)
        return Node(merged | entries, position)

    def merge_sources(self, value: Node) -> dict[str, Node]:
        merged: dict[str, Node] = {}
        for source in value.value if isinstance(value.value, list) else [value]:
            if isinstance(source.value, dict):
                merged = source.value | merged
            else:
                self.errors.append(Problem(source.position, "<< can merge only mappings."))
        return merged


def _comma_between_digits(position: Position) -> bool:
    around = position.text[max(0, position.column - 3) : position.column]
    return len(around) == 3 and around[1] == "," and around[::2].isdigit()
