"""Fold text to a width. Japanese has no spaces, and may break between almost any two letters."""

import re

from rich.cells import cell_len, chop_cells

_JAPANESE = "\u3001-\u30ff\u4e00-\u9fff\uff01-\uff60"
_CLOSING = "、。）」ー：・ァィゥェォッャュョっゃゅょ"  # a line does not start with these
_WORD = rf"[^ {_JAPANESE}]+(?:(?<=\d) (?:k?[tg]|[cm]m)\b[^ {_JAPANESE}]*)?"  # with its unit
_PIECE = re.compile(f"[（「]?(?:[{_JAPANESE}]|{_WORD})[{_CLOSING}]* *| +")


def pieces(text: str) -> list[str]:
    """What is kept together on a line, with the spaces after it."""
    return _PIECE.findall(text)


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
