"""Bring the Korean and Japanese catalogues into step with the phrases in the code.

New phrases get an empty translation to fill in, and those that are gone are dropped.
"""

import io
from functools import cache
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from fishdsl.translation import TRANSLATED, catalogue_path

PACKAGE = Path(__file__).parent.parent / "fishdsl"
KEYWORDS = {"phrase": (1,), "plural": (1, 2), "joined": (1,)}


@cache
def phrases():
    """Every phrase of the code, as a catalogue with no translations."""
    template = Catalog()
    found = extract_from_dir(
        PACKAGE, keywords=KEYWORDS, comment_tags=["Translators:"], strip_comment_tags=True
    )
    for file, _, message, comments, _ in found:
        template.add(message, locations=[(Path(file).as_posix(), None)], auto_comments=comments)
    return template


def read(code):
    with catalogue_path(code).open("rb") as file:
        return read_po(file)


def in_step(catalogue):
    catalogue.update(phrases(), no_fuzzy_matching=True, update_creation_date=False)
    for message in catalogue:
        message.flags -= {"python-format", "python-brace-format"}  # the tests check placeholders
    return catalogue


def write(code, catalogue):
    text = io.BytesIO()
    write_po(text, catalogue, width=0, ignore_obsolete=True, include_lineno=False)
    catalogue_path(code).write_bytes(text.getvalue().rstrip() + b"\n")


if __name__ == "__main__":
    for code in TRANSLATED:
        write(code, in_step(read(code)))
