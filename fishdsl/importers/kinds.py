"""The programs whose files can be imported, and the steps that every import takes."""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fishdsl.importers import proof
from fishdsl.importers.agepro import scenario as agepro
from fishdsl.importers.draft import Agreement, Draft, stem_of
from fishdsl.importers.frasyr import scenario as frasyr
from fishdsl.importers.ices import scenario as ices
from fishdsl.importers.source import Source
from fishdsl.importers.ss3 import scenario as ss3
from fishdsl.importers.yaml_text import scenario_text
from fishdsl.problems import Position, Problem, RequestError, ScenarioError, fault
from fishdsl.text import listed, quoted, suggestion


class Kind(NamedTuple):
    description: str
    recognises: Callable[[Source], bool]
    write: Callable[[Draft], None]  # fills in the draft, or raises ScenarioError
    companions: tuple[str, ...]  # the flags that may name its other files


KINDS = (
    Kind("an AGEPRO .INP file", agepro.recognises, agepro.write, ("bootstrap",)),
    Kind("a Stock Synthesis Report.sso", ss3.recognises, ss3.write, ("forecast",)),
    Kind("frasyr's caa file", frasyr.recognises, frasyr.write, ()),
    Kind("ICES's files (FLStock CSV, Lowestoft index, SAM, TAF)", ices.recognises, ices.write, ()),
)


class Imported(NamedTuple):
    contents: dict[str, bytes]  # by path, the scenario first
    notes: list[str]
    blanks: list[str]
    agreements: list[Agreement]
    warnings: tuple[Problem, ...]  # that the scenario gives when it is loaded


def convert(source: Source, output: str) -> Imported:
    """The files of a scenario that is to stand at `output`. Nothing is written."""
    kind = _kind_of(source)
    if unused := [flag for flag in source.companions if flag not in kind.companions]:
        raise RequestError(f"--{unused[0]} is not for {kind.description}.")
    draft = _empty_draft(source, output)
    with np.errstate(all="ignore"):  # what overflow leaves behind is refused when it is loaded
        kind.write(draft)
    if unused := [key for key in source.fills if key not in draft.asked]:
        choices = suggestion(unused[0], draft.asked) or "This import leaves none."
        raise RequestError(f"--fill names {quoted(unused[0])}, which is not a blank. {choices}")

    heading = " ".join([draft.heading, *draft.notes])
    texts = {output: scenario_text(heading, {"fishdsl": 1} | draft.sections)}
    texts |= {os.path.join(draft.folder, name): text for name, text in draft.table_texts().items()}
    contents = {path: text.encode() for path, text in texts.items()}
    agreements, warnings = proof.prove(draft, output, contents)
    return Imported(contents, draft.notes, draft.blanks, agreements, warnings)


def questions_of(source: Source, output: str) -> dict[str, str | None]:
    """What `fills` may give, by dotted key; None where an answer is not needed.

    An answer may lead to further questions. A fault ends the list, and `convert` reports it.
    """
    kind, draft = _kind_of(source), _empty_draft(source, output)
    with np.errstate(all="ignore"), suppress(RequestError, ScenarioError):
        kind.write(draft)
    return {key: draft.questions.get(key) for key in draft.asked}


def _empty_draft(source: Source, output: str) -> Draft:
    folder, name = os.path.split(output)
    return Draft(source, stem_of(os.path.splitext(name)[0]), folder)


def _kind_of(source: Source) -> Kind:
    for kind in KINDS:
        if kind.recognises(source):
            return kind
    known = listed((kind.description for kind in KINDS), "or")
    raise fault(Position(source.path), f"{source.name} cannot be imported.", f"Name {known}.")
