"""Rows that speak about a table's data and are none: totals and footnotes."""

import re
from collections.abc import Sequence

from fishdsl.reading.grid import Cell, cell_text
from fishdsl.reading.labels import YEARS
from fishdsl.reading.scalars import folded, parse_number
from fishdsl.reading.vocabulary import spellings


def _any_of(group: str) -> str:
    """A pattern for these words, which may be spaced out as in 합 계."""
    return "|".join(
        "[ -]?".join(map(re.escape, word.replace(" ", ""))) for word in spellings(group)
    )


_TOTAL = re.compile(rf"\s*({_any_of('totals')})\s*([:.：]|[(（].*|\s(all|of|for)\b.*)?\s*", re.I)
# A mark or a word that opens notes, or else a sentence.
_FOOTNOTE = re.compile(rf"[(\[]?({_any_of('footnotes')})(?!(?<=\w)[^\W\d])|(\S+ ){{3}}")


def is_total(text: str) -> bool:
    """Whether a label, such as "Total" or "Mean of years", marks a summary."""
    return _TOTAL.fullmatch(text) is not None


def may_be_footnote(cells: Sequence[Cell]) -> bool:
    """Blank, or a remark such as "Source: survey, 2020" with no values beside it."""
    texts = [text for text in map(cell_text, cells) if text]
    if not texts:
        return True
    values = [text for text in texts[1:] if any(map(str.isdigit, text))]
    has_values = len(values) > 1 or any(parse_number(text) not in YEARS for text in values)
    if has_values or texts[0][0].isdigit() or is_total(texts[0]):
        return False
    return _FOOTNOTE.match(folded(texts[0])) is not None
