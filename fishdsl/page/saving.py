"""The calls that write what the page shows to a file. Without `write`, each only tells what."""

import os
import re
from typing import Any

from fishdsl.editing import difference, variant
from fishdsl.page.draft import Saved
from fishdsl.page.session import Session
from fishdsl.problems import RequestError

_NOT_IN_A_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]|^[.\s]')


def save(session: Session, version: int, write: bool = False) -> dict[str, Any]:
    with session.lock:
        draft, good = session.shown(version)
        before = draft.saved.unchanged.content
        draft.saved.check_unchanged()
        if write:
            session.folder.replace(draft.file, draft.content, expected=before)
            saved = Saved(session.folder, draft.file, dict(good.result.scenario.inputs))
            session.runner.keep_as_saved(saved.unchanged, good)
        return _told(draft.file, before, draft.content)


def save_variant(session: Session, version: int, name: str, write: bool = False) -> dict[str, Any]:
    """It stands beside its base, so that the paths in it mean the same. The page goes on in it."""
    name = name.strip()
    if not name or _NOT_IN_A_NAME.search(name):
        raise RequestError("Give the variant a plain file name, such as lower_tac.yaml.")
    if not name.lower().endswith((".yaml", ".yml")):
        name += ".yaml"
    with session.lock:
        draft, _ = session.shown(version)
        draft.saved.check_unchanged()
        folder, base_name = os.path.split(draft.file)
        file = os.path.join(folder, name)
        content = variant(base_name, draft.edits, file=file, files=draft.saved.unchanged.files())
        if write:
            session.folder.create({file: content})
            session.open(file)
        return _told(file, b"", content)


def _told(file: str, before: bytes, after: bytes) -> dict[str, Any]:
    return {"file": file, "lines": [list(line) for line in difference(before, after)]}
