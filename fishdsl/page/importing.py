"""Import another program's files from the folder, with the import's questions as fields."""

from pathlib import Path
from typing import Any

from fishdsl.importers.kinds import convert, questions_of
from fishdsl.importers.proof import described
from fishdsl.importers.source import Source
from fishdsl.page.offers import check_scenario_name, free_name
from fishdsl.page.session import Session
from fishdsl.problems import RequestError
from fishdsl.reading.files import Files
from fishdsl.text import quoted

# The questions are worded as comments in a scenario, but are answered as `--fill` takes them.
_REWORDED = {"as {first: ..., last: ...}": "as FIRST-LAST", " (keep this line)": ""}


def questions(session: Session, name: str, answers: dict[str, str]) -> dict[str, Any]:
    folder, source = session.folder, _source(session, name, answers, None)
    output = free_name(folder, Path(name).stem or folder.root.name or "imported")
    asked = []
    for key, question in questions_of(source, folder.path(output)).items():
        text = question or ""
        for written, answered in _REWORDED.items():
            text = text.replace(written, answered)
        asked.append({"key": key, "question": text, "needed": question is not None})
    return {"output": output, "questions": asked}


def run_import(
    session: Session,
    name: str,
    output: str,
    answers: dict[str, str],
    advice_year: int | None = None,
) -> dict[str, Any]:
    check_scenario_name(output)
    imported = convert(_source(session, name, answers, advice_year), session.folder.path(output))
    session.folder.create(imported.contents)
    return {
        "name": output,
        "checks": [described(agreement) for agreement in imported.agreements],
        "notes": imported.notes,
        "blanks": imported.blanks,
    }


def _source(
    session: Session, name: str, answers: dict[str, str], advice_year: int | None
) -> Source:
    folder = session.folder
    # An importer lists the names beside its source, which `fetch` alone would not prevent.
    path = Path(folder.path(name))
    if not folder.holds(str(path)) or not (path.is_dir() or folder.holds(str(path.parent))):
        raise RequestError(f"{quoted(name)} is outside the folder. Copy it into the folder.")
    fills = {key: answer.strip() for key, answer in answers.items() if answer.strip()}
    return Source(folder.path(name), Files(folder.fetch), fills=fills, advice_year=advice_year)
