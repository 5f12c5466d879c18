"""Work out how a text file was saved."""

import codecs
import re
from collections.abc import Sequence
from typing import NamedTuple

from fishdsl.problems import Position, fault
from fishdsl.text import quoted

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {"cp949": "CP949", "cp932": "Shift-JIS", "euc_jp": "EUC-JP", "cp1252": "Windows-1252"}
# Windows saves its own supersets under these names.
_WINDOWS_FORMS = {"shift_jis": "cp932", "euc_kr": "cp949", "utf-8": "utf-8-sig"}
_NON_ASCII_RUN = re.compile(r"[^\x00-\x7f]+")
_RUNS_JUDGED = 2_000
_OPENING = 20_000  # characters in which headings are looked for
_WESTERN_SIGNS = "°±µ×–—‘’“”€…·²³½©®§\u00a0"


class Decoded(NamedTuple):
    text: str
    guess: str = ""  # the name of the encoding, when nothing in the file declared it
    confirmed: bool = False  # whether the guess yields words that were expected


def decode(
    content: bytes,
    file: str,
    encoding: str | None = None,
    expected_words: Sequence[str] = (),
    usual_words: Sequence[str] = (),
) -> Decoded:
    """The text of a file, with "\\n" for every line end.

    Where several code pages would do, one that yields the expected words wins, then one that
    opens with the usual words, and then the one whose letters are the most ordinary.
    """
    decoded = _declared(content, file, encoding)
    decoded = decoded or _guess_code_page(content, expected_words, usual_words)
    text = decoded.text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    return decoded._replace(text=text)


def codec_of(content: bytes, file: str) -> str:
    """The codec that `decode` chooses, in a form that leaves a byte-order mark in the text."""
    for codec in ("utf-8", "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if content.startswith("\ufeff".encode(codec)):
            return codec
    pages = {name: page for page, name in _CODE_PAGES.items()}
    return _unmarked_utf16(content) or pages.get(decode(content, file).guess, "utf-8")


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:400]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > max(1, len(head) // 5):
            return name
    return None


def _declared(content: bytes, file: str, encoding: str | None) -> Decoded | None:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), encoding)
    if encoding:
        return Decoded(_decode_as(content, file, encoding))
    if name := _unmarked_utf16(content):
        return Decoded(_decode_as(content, file, name), "UTF-16")
    try:
        return Decoded(content.decode("utf-8"))
    except UnicodeDecodeError:
        return None


def _decode_as(content: bytes, file: str, encoding: str) -> str:
    mend = "Save it again as UTF-8, or name its encoding, such as cp949, shift_jis or cp1252."
    try:
        name = codecs.lookup(encoding).name
        return content.decode(_WINDOWS_FORMS.get(name, name))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise fault(Position(file, line), f"This line is not {encoding} text.", mend) from None
    except (LookupError, ValueError):
        raise fault(Position(file), f"{quoted(encoding)} is not an encoding.", mend) from None


def _guess_code_page(content: bytes, expected: Sequence[str], usual: Sequence[str]) -> Decoded:
    best_score, best = (-1, 0, 0.0), None
    for page, name in _CODE_PAGES.items():
        try:
            text = content.decode(page)
        except UnicodeDecodeError:
            continue
        asked = sum(word in text for word in expected if not word.isascii())
        known = sum(map(text[:_OPENING].__contains__, usual))
        score = (asked, known, _ordinariness(text, page))
        if score > best_score:
            best_score, best = score, Decoded(text, name, confirmed=asked + known > 0)
    return best or Decoded(content.decode("cp1252", errors="replace"), _CODE_PAGES["cp1252"])


def _ordinariness(text: str, page: str) -> float:
    """The share of the letters outside ASCII that writers in this code page commonly use."""
    ordinary = total = 0.0
    for _, run in zip(range(_RUNS_JUDGED), _NON_ASCII_RUN.finditer(text), strict=False):
        letters = run[0][:100]
        total += len(letters)
        if page == "cp1252":
            # Accents come singly; a long run is an Asian word read wrongly.
            common = sum(letter.islower() or letter in _WESTERN_SIGNS for letter in letters)
            ordinary += 0.9 * (common if len(letters) <= 2 else 0)
        else:
            before, after = text[run.start() - 1 : run.start()], text[run.end() : run.end() + 1]
            in_latin_word = len(letters) == 1 and (before.isalpha() or after.isalpha())
            common = sum(_is_common(letter.encode(page, "replace"), page) for letter in letters)
            ordinary += common * (0.5 if in_latin_word else 1)
    return ordinary / max(total, 1)


def _is_common(code: bytes, page: str) -> bool:
    if len(code) != 2:
        return False
    if page == "cp932":
        return code[0] <= 0x98  # signs, kana and the first level of kanji
    if page == "euc_jp":
        return 0xA1 <= code[0] <= 0xCF  # the same
    # KS X 1001, without the rare syllables that Windows added, or the rows that EUC-JP has kana in.
    return min(code) >= 0xA1 and code[0] not in (0xA4, 0xA5)
