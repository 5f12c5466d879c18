"""The programs whose files can be imported, and the steps that every import takes."""

import os
from collections.abc import Callable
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
from fishdsl.problems import Position, Problem, RequestError, fault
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
    folder, name = os.path.split(output)
    draft = Draft(source, stem_of(os.path.splitext(name)[0]), folder)
    with np.errstate(all="ignore"):  # what overflow leaves behind is refused when it is loaded
        kind.write(draft)
    if unused := [key for key in source.fills if key not in draft.asked]:
        choices = suggestion(unused[0], draft.asked) or "This import leaves none."
        raise RequestError(f"--fill names {quoted(unused[0])}, which is not a blank. {choices}")

    heading = " ".join([draft.heading, *draft.notes])
    texts = {output: scenario_text(heading, {"fishdsl": 1} | draft.sections)}
    texts |= {os.path.join(folder, name): text for name, text in draft.table_texts().items()}
    contents = {path: text.encode() for path, text in texts.items()}
    agreements, warnings = proof.prove(draft, output, contents)
    return Imported(contents, draft.notes, draft.blanks, agreements, warnings)


def _kind_of(source: Source) -> Kind:
    for kind in KINDS:
        if kind.recognises(source):
            return kind
    known = listed((kind.description for kind in KINDS), "or")
    raise fault(Position(source.path), f"{source.name} cannot be imported.", f"Name {known}.")
