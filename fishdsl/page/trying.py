"""The calls by which the page tries changes. Each answers with all that the page shows."""

from typing import Any, Literal

from pydantic import BaseModel, JsonValue

from fishdsl.editing import REMOVED, Edit
from fishdsl.page.controls.building import controls
from fishdsl.page.controls.remarks import located
from fishdsl.page.runner import Good, Status
from fishdsl.page.session import Session
from fishdsl.page.sheet import page_sheet
from fishdsl.problems import RequestError
from fishdsl.report.render.html import fragment
from fishdsl.translation import Language

LanguageCode = Literal["en", "ko", "ja"]

_SECONDS_BETWEEN_REPORTS = 0.4


class Change(BaseModel):
    path: list[int | str]
    value: JsonValue  # null removes the key


def state(
    session: Session, language: LanguageCode | None = None, sheet_shown: str = ""
) -> dict[str, Any]:
    """`sheet_shown` is the name of the sheet that the page has, which is not sent again."""
    status = session.runner.status
    if status is None:
        return {"file": None}
    draft, good = status.draft, status.good
    spoken = Language(language or (good.result.scenario.language if good else "en"))
    is_current = good is not None and good.version == status.version
    warnings = good.result.warnings if good and is_current else ()
    return {
        "file": draft.file,
        "version": status.version,
        "language": spoken.code,
        "is_edited": bool(draft.edits),
        "is_running": status.is_running,
        "is_busy": status.is_busy,
        "progress": status.progress,
        "controls": controls(draft, good.loaded if good else None),
        "problems": located(status.problems, draft.tree, spoken),
        "warnings": located(warnings, draft.tree, spoken),
        "sheet": _sheet(status, good, spoken, sheet_shown) if good else None,
    }


def _sheet(status: Status, good: Good, language: Language, shown: str) -> dict[str, Any]:
    saved = status.draft.saved
    is_as_saved = good.result.scenario.inputs[saved.file] == saved.unchanged.content
    baseline = None if is_as_saved else status.baseline
    name = f"{good.version} {language.code} {baseline is not None}"
    sheet = {
        "name": name,
        "version": good.version,
        "title": good.result.name,
        "is_compared": is_as_saved or baseline is not None,
    }
    if name != shown:
        sheet["html"] = fragment(page_sheet(good.result, baseline), language, figures=False)
    return sheet


def wait(
    session: Session, language: LanguageCode | None = None, sheet_shown: str = ""
) -> dict[str, Any]:
    session.runner.wait(_SECONDS_BETWEEN_REPORTS)
    return state(session, language, sheet_shown)


def change(session: Session, file: str, changes: list[Change]) -> None:
    with session.lock:
        _check_is_open(session, file)
        session.change(
            Edit(tuple(each.path), REMOVED if each.value is None else each.value)
            for each in changes
        )


def open_file(session: Session, name: str) -> dict[str, Any]:
    session.open(session.folder.path(name))
    return state(session)


def discard(session: Session, file: str) -> None:
    with session.lock:
        _check_is_open(session, file)
        session.runner.start(session.status.draft.saved.unchanged)


def reload(session: Session, file: str) -> None:
    """Read the files again, and make the same changes to them."""
    with session.lock:
        _check_is_open(session, file)
        session.open(file, session.status.draft.edits)


def changed_on_disk(session: Session) -> list[str]:
    return session.draft.saved.changed_on_disk() if session.draft else []


def _check_is_open(session: Session, file: str) -> None:
    if file != session.file:
        raise RequestError("Another tab has opened another scenario, so nothing was changed.")
