"""Name the full-width punctuation that a Korean or Japanese keyboard puts in place of YAML's."""

import re

_NAMES = {
    "：": ("colon", "`:` and a space"),
    "，": ("comma", "`,`"),
    "、": ("comma", "`,`"),
    "｛": ("bracket", "`{` and `}`"),
    "｝": ("bracket", "`{` and `}`"),
    "［": ("bracket", "`[` and `]`"),
    "］": ("bracket", "`[` and `]`"),
}
_COLUMNS_SEARCHED = 500  # the search takes time by the square of this
_ANY = f"[{''.join(_NAMES)}]"
# In free text they are in order, so only these places count: after a key, opening a value, and
# anywhere inside brackets.
_AS_LAYOUT = re.compile(
    rf"""^[^:#"'：]+(：)|^[^#"']*?: +([｛［])|^[^#"']*?[\[{{][^#"']*?({_ANY})"""
)


def wide_mark_as_layout(line: str) -> int | None:
    """Its index in a line that could not be read."""
    found = _AS_LAYOUT.match(line[:_COLUMNS_SEARCHED])
    return found.end() - 1 if found else None


def mend_for_wide_mark(text: str) -> str:
    """Empty if the text holds none."""
    found = re.search(_ANY, text)
    if not found:
        return ""
    name, plain = _NAMES[found[0]]
    return f"The {found[0]} is a full-width {name} (U+{ord(found[0]):04X}). Type {plain} instead."
