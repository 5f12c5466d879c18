"""Let the user say how a data file is read: for the open scenario, or for a new one."""

from pathlib import Path
from typing import Any, Literal

from fishdsl.editing import REMOVED, Edit, edited
from fishdsl.editing.file_paths import path_from
from fishdsl.limits import DATA_BYTES
from fishdsl.page.offers import check_scenario_name, free_name
from fishdsl.page.previews import Reading, choice_at, previews, reading_of, takes_settings
from fishdsl.page.session import Session
from fishdsl.problems import KeyPath, RequestError, dotted
from fishdsl.reading.files import Files
from fishdsl.text import quoted

# What can be estimated from one table alone, those that need the most of it first.
_ESTIMATES = {
    "growth": ("Growth, from ages and lengths", {"method": "von_bertalanffy"}),
    "weight": ("Weight at length", {"method": "length_weight"}),
    "maturity_at_age": ("Maturity at age", {"method": "maturity_ogive", "by": "age"}),
    "maturity_at_length": ("Maturity at length", {"method": "maturity_ogive", "by": "length"}),
    "fecundity": ("Eggs at length", {"method": "fecundity"}),
    "recruitment": (
        "Recruits from spawners (Beverton-Holt)",
        {"method": "stock_recruit", "model": "beverton_holt"},
    ),
    "trend": ("The trend in abundance", {"method": "population_growth"}),
    "catch_and_effort": ("Recruits from catch and effort", {"method": "cpue_recruitment"}),
    "mortality": ("Total mortality, from ages", {"method": "catch_curve"}),
    "ages": ("Age composition, from lengths and some ages", {"method": "age_length_key"}),
}


def tables(session: Session) -> dict[str, Any]:
    return previews(_reading(session))


def set_option(
    session: Session, path: KeyPath, option: Literal["sheet", "header_row"], value: str | None
) -> dict[str, Any]:
    """None leaves it to be worked out."""
    session.change(_setting(session, _reading(session), path, (option,), value))
    return tables(session)


def set_column(session: Session, path: KeyPath, role: str, heading: str | None) -> dict[str, Any]:
    """Other uses of the same sheet that lack this column get it too."""
    reading = _reading(session)
    edits = _column_edits(session, reading, path, role, heading)
    file, request = reading.found.requests[path]
    for other, (other_file, other_request) in reading.found.requests.items():
        is_same_sheet = (other_file, other_request.sheet) == (file, request.sheet)
        if heading and other != path and is_same_sheet and role in _lacking(reading, other):
            edits += _column_edits(session, reading, other, role, heading)
    session.change(edits)
    return tables(session)


def lone_table(
    session: Session, name: str, settings: dict[str, Any], estimate: str | None = None
) -> dict[str, Any]:
    """A file as a new scenario would read it; by default for the first estimate that it suits."""
    folder = session.folder
    folder.read(folder.path(name), DATA_BYTES)  # to say so if it cannot be had
    output = free_name(folder, Path(name).stem)
    files = Files(folder.fetch)

    def reading_for(key: str) -> Reading:
        files.contents[folder.path(output)] = _new_scenario(name, key, settings)
        return reading_of(folder.path(output), files)

    def suits(key: str) -> bool:
        reading = reading_for(key)
        return bool(reading.found.readings)

    estimate = estimate or next(filter(suits, _ESTIMATES), next(iter(_ESTIMATES)))
    return previews(reading_for(estimate)) | {
        "estimate": estimate,
        "estimates": {key: label for key, (label, _) in _ESTIMATES.items()},
        "output": output,
    }


def create_scenario(
    session: Session, name: str, settings: dict[str, Any], estimate: str, output: str
) -> dict[str, str]:
    check_scenario_name(output)
    session.folder.create({session.folder.path(output): _new_scenario(name, estimate, settings)})
    return {"name": output}


def _new_scenario(name: str, estimate: str, settings: dict[str, Any]) -> bytes:
    if estimate not in _ESTIMATES:
        raise RequestError(f"There is no estimate {quoted(estimate)} to start from.")
    given = {key: value for key, value in settings.items() if value}
    entry = {**_ESTIMATES[estimate][1], "data": {"file": name} | given if given else name}
    edits = [Edit(("name",), Path(name).stem), Edit(("estimates", estimate), entry)]
    return edited(b"fishdsl: 1\n", "The new scenario", edits)


def _reading(session: Session) -> Reading:
    if session.file is None or session.draft is None:
        raise RequestError("No scenario is open.")
    return reading_of(session.file, session.draft.files())


def _lacking(reading: Reading, path: KeyPath) -> list[str]:
    choice = choice_at(reading, path) if takes_settings(reading, path) else None
    return choice.layout.lacking if choice and choice.layout else []


def _column_edits(
    session: Session, reading: Reading, path: KeyPath, role: str, heading: str | None
) -> list[Edit]:
    edits = _setting(session, reading, path, ("columns", role), heading)
    # `column` and `add_up` are other ways to name the column of values.
    if role == reading.found.requests[path][1].spread:
        if heading and reading.tree.find((*path, "column")):
            return [Edit((*path, "column"), heading)]
        edits += [Edit((*path, key), REMOVED) for key in ("column", "add_up")]
    columns = reading.tree.find((*path, "columns"))
    if heading is None and columns and list(columns.plain() or ()) == [role]:
        edits.append(Edit((*path, "columns"), REMOVED))
    return edits


def _setting(
    session: Session, reading: Reading, path: KeyPath, key: KeyPath, value: str | None
) -> list[Edit]:
    node = reading.tree.find(path)
    if node is None or path not in reading.found.requests:
        raise RequestError(f"{dotted(path)} does not name a data file.")
    if value is None:
        return [Edit((*path, *key), REMOVED)]
    edits = [Edit((*path, *key), value)]
    if isinstance(node.value, str):  # a bare path has no room for settings
        edits.insert(0, Edit(path, {"file": path_from(session.file or "", node)}))
    return edits
