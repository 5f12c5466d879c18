"""Fold text to a width. Japanese has no spaces, and may break between almost any two letters."""

import re

from rich.cells import cell_len, chop_cells

_JAPANESE = "\u3001-\u30ff\u4e00-\u9fff\uff01-\uff60"
_CLOSING = "、。）」ー：・ァィゥェォッャュョっゃゅょ"  # a line does not start with these
_WITH_UNIT = r"{letter}+(?:(?<=\d) (?:k?[tg]|[cm]m)\b{letter}*)?"
_SPACED = _WITH_UNIT.format(letter="[^ ]") + " *| +"
_KATAKANA_WORD = "[ァ-ー]{2,6}"
_UNSPACED = "[（「]?(?:{}|[{}]|{})[{}]* *| +".format(
    _KATAKANA_WORD, _JAPANESE, _WITH_UNIT.format(letter=f"[^ {_JAPANESE}]"), _CLOSING
)


def pieces(text: str) -> list[str]:
    """What is kept together on a line, with the spaces after it."""
    # The pattern for Japanese is slow to compile, so other text does without it.
    return re.findall(_UNSPACED if max(text, default="") > "\u3000" else _SPACED, text)


def folded(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    lines = [""]
    for piece in pieces(text):
        if cell_len(lines[-1] + piece.rstrip()) <= width:
            lines[-1] += piece
        else:
            word = piece.rstrip()
            lines += chop_cells(word, width)
            lines[-1] += piece[len(word) :]
    return [line.rstrip() for line in lines if line.strip()]
