"""Write a scenario as a person would: short entries on one line, with comments."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from fishdsl.text import printable

BLANK_MARK = "FILL IN"
_WIDTH = 100
_PLAIN_TEXT = re.compile(r"[A-Za-z0-9][\w.%*/+-]*( [\w.%*/+-]+)*", re.ASCII)


@dataclass(frozen=True)
class Noted:
    """A value with a comment above its key."""

    value: Any
    comment: str


@dataclass(frozen=True)
class Blank:
    """What the source does not say. It is left empty, so that `fishdsl check` points to it."""

    question: str


@dataclass(frozen=True)
class Offered:
    """An entry that is written as a comment, for the user to take up."""

    value: Any = ""


def number_text(value: float) -> str:
    return f"{value:.10g}"


def scenario_text(heading: str, sections: Mapping[str, Any]) -> str:
    """Keys whose value is None are left out."""
    lines = _comment(heading, "")
    for key, value in _entries(sections):
        is_section = isinstance(value.value if isinstance(value, Noted) else value, Mapping)
        if is_section and key != "units":
            lines.append("")
        lines += _entry(key, value, "", may_flow=key == "units")
    return "\n".join(lines) + "\n"


def _entries(mapping: Mapping[Any, Any]) -> Iterator[tuple[Any, Any]]:
    for key, value in mapping.items():
        if (value.value if isinstance(value, Noted) else value) is not None:
            yield key, value


def _comment(text: str, indent: str) -> list[str]:
    opening = f"{indent}# "
    return textwrap.wrap(printable(text), _WIDTH, initial_indent=opening, subsequent_indent=opening)


def _entry(key: Any, value: Any, indent: str, *, may_flow: bool = True) -> list[str]:
    if isinstance(value, Noted):
        return _comment(value.comment, indent) + _entry(key, value.value, indent, may_flow=may_flow)
    opening, deeper = f"{indent}{_flow(key)}:", indent + "  "
    if isinstance(value, Blank):
        return [f"{opening}  # {BLANK_MARK}: {printable(value.question)}"]
    if isinstance(value, Offered):
        return [f"{indent}# {_flow(key)}: {_flow(value.value) if value.value else ''}".rstrip()]
    if not isinstance(value, Mapping | list):
        return [f"{opening} {_flow(value)}"]
    if may_flow and not _has_comments(value) and len(line := f"{opening} {_flow(value)}") <= _WIDTH:
        return [line]
    if isinstance(value, list):
        numbers = ", ".join(map(number_text, value))
        rows = textwrap.wrap(numbers, _WIDTH - len(deeper), break_on_hyphens=False)
        return [f"{opening} [", *(deeper + row for row in rows), f"{deeper}]"]
    return [opening, *(line for pair in _entries(value) for line in _entry(*pair, deeper))]


def _has_comments(value: Any) -> bool:
    if isinstance(value, Mapping):
        return any(_has_comments(inner) for _, inner in _entries(value))
    return isinstance(value, Noted | Blank | Offered)


def _flow(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_flow(k)}: {_flow(v)}" for k, v in _entries(value)) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float):
        return number_text(value)
    if _PLAIN_TEXT.fullmatch(value) and value.lower() != "null":
        return str(value)
    return json.dumps(printable(value), ensure_ascii=False)
