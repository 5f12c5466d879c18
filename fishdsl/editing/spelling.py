"""Spell new values in YAML, in the manner of the file that they go into."""

import re
from typing import Any, NamedTuple

from fishdsl.reading.yaml_file import tidied

_WIDTH = 100
_PLAIN = re.compile(r"(?:-?[\w.]|[+/(])[\w.%*/+()× -]*(?<! )")


class Style(NamedTuple):
    indent: int = 2
    brackets: bool = True  # whether an inner mapping is written as {key: value}


def inline(value: Any, quote: str = "") -> str:
    """A value on one line. Text is quoted as asked, and also wherever it needs to be."""
    if isinstance(value, dict):
        pairs = (f"{inline(key)}: {inline(child)}" for key, child in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    if value is None:
        return "null"
    survives = value.isprintable() and tidied(value) == value
    if survives and quote == "'":
        return "'" + str(value).replace("'", "''") + "'"
    if survives and quote != '"' and _PLAIN.fullmatch(value) and value.lower() != "null":
        return str(value)
    text = value.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{text}"' if survives else f'"{_escaped(text)}"'


def _escaped(text: str) -> str:
    """With escapes for the characters that reading would change or refuse."""
    written = ""
    for letter in text:
        pair = written[-1:] + letter
        if letter.isprintable() and tidied(f"x{pair}x") == f"x{pair}x":
            written += letter
        elif letter == "\n":
            written += "\\n"
        else:
            written += f"\\u{ord(letter):04x}" if ord(letter) <= 0xFFFF else f"\\U{ord(letter):08x}"
    return written


def block_lines(key: str, value: Any, style: Style, *, as_block: bool = False) -> list[str]:
    """The lines of one entry of a mapping, without the mapping's indentation."""
    line = f"{inline(key)}: {inline(value)}"
    if not isinstance(value, dict) or not value:
        return [line]
    if style.brackets and not as_block and len(line) <= _WIDTH and not _holds_mappings(value):
        return [line]
    inner = (line for name, child in value.items() for line in block_lines(name, child, style))
    return [f"{inline(key)}:", *(" " * style.indent + line for line in inner)]


def _holds_mappings(value: dict[str, Any]) -> bool:
    return any(isinstance(child, dict) for child in value.values())
