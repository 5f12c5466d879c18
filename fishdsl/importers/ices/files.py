"""Which of ICES's kinds of file a source is, or holds."""

import os
import re
from enum import Enum
from typing import NamedTuple

from fishdsl.importers.source import Source
from fishdsl.importers.tables.place import folder_of
from fishdsl.problems import Position, ScenarioError, fault
from fishdsl.reading import file_sets
from fishdsl.reading.encodings import decode
from fishdsl.reading.workbook import is_workbook
from fishdsl.text import listed

_USUAL_NAMES = {name for names in file_sets.USUAL_NAMES.values() for name in names}
_ENDINGS = (".csv", ".txt", ".dat", ".idx", ".ind", ".low", "")  # of files to look into
_MOST_LOOKED_INTO = 200
_OPENING = 2000


class Form(Enum):
    FLSTOCK = "the FLStock"
    INDEX = "the Lowestoft index"
    FOLDER = "the SAM or TAF tables in"
    INPUT_TABLE = "the forecast input table"


class FileSet(NamedTuple):
    form: Form
    name: str  # in the source's folder; empty for the folder itself

    def path_from_here(self, source: Source) -> str:
        folder = folder_of(source)
        return os.path.join(folder, self.name) if self.name else folder or "."


def file_set_of(source: Source) -> FileSet | None:
    if not os.path.isdir(source.path):
        if form := _form_of(source, source.path):
            return FileSet(form, source.name)
        return FileSet(Form.FOLDER, "") if source.name.lower() in _USUAL_NAMES else None
    names = source.names_in(folder_of(source))
    usual = [name for name in names if name.lower() in _USUAL_NAMES]
    sets = [FileSet(Form.FOLDER, "")] if len(usual) > 1 else _sets_among(source, names)
    if len(sets) > 1:
        message = f"{source.name} holds several stocks' files: {listed(s.name for s in sets)}."
        raise fault(Position(source.path), message, "Import one of them by its name.")
    return sets[0] if sets else None


def _sets_among(source: Source, names: list[str]) -> list[FileSet]:
    likely = [name for name in names if os.path.splitext(name)[1].lower() in _ENDINGS]
    sets = []
    for name in likely[:_MOST_LOOKED_INTO]:
        try:
            form = _form_of(source, os.path.join(folder_of(source), name))
        except ScenarioError:  # a folder may hold anything
            continue
        # An index is told by so little that a table in CSV could pass for one.
        if form and not (form is Form.INDEX and name.lower().endswith(".csv")):
            sets.append(FileSet(form, name))
    return sets


def _form_of(source: Source, path: str) -> Form | None:
    content = source.read(path)
    if is_workbook(content):
        return None
    opening = decode(content, path).text[:_OPENING]
    words = set(re.findall("[a-z]+", opening.lower()))
    if {"slot", "year", "data"} <= words:
        return Form.FLSTOCK
    if {"age", "mat", "swt", "sel"} <= words:
        return Form.INPUT_TABLE
    return Form.INDEX if file_sets.is_index(content, path) else None
