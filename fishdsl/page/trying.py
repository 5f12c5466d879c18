"""The calls by which the page tries changes."""

from typing import Any

from fishdsl.page.session import Session


def state(session: Session) -> dict[str, Any]:
    return {"file": session.file}


def open_file(session: Session, name: str) -> dict[str, Any]:
    session.open(session.folder.path(name))
    return state(session)
