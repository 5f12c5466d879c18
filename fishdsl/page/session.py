"""What one `fishdsl open` holds: its folder, the open scenario and the changes not yet saved."""

from collections.abc import Iterable
from typing import Any

from fishdsl.page.folder import Folder


class Session:
    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.file: str | None = None
        self.content = b""

    def open(self, file: str) -> None:
        self.content = self.folder.read(file)
        self.folder.allow_files_named_by(file)
        self.file = file

    def change(self, edits: Iterable[Any]) -> None:
        raise NotImplementedError

    def close(self) -> None:
        pass
