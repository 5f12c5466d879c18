"""What one `fishdsl open` holds: its folder, the open scenario and the changes not yet saved."""

from collections.abc import Iterable
from threading import RLock

from fishdsl.editing import Edit
from fishdsl.page.draft import Draft, Saved
from fishdsl.page.easel import Easel
from fishdsl.page.folder import Folder
from fishdsl.page.runner import Good, Runner, Status
from fishdsl.problems import RequestError


class Session:
    def __init__(self, folder: Folder) -> None:
        self.folder, self.runner, self.easel = folder, Runner(), Easel()
        self.lock = RLock()  # held while the draft is replaced or written

    @property
    def draft(self) -> Draft | None:
        status = self.runner.status
        return status.draft if status else None

    @property
    def file(self) -> str | None:
        return self.draft.file if self.draft else None

    @property
    def status(self) -> Status:
        if self.runner.status is None:
            raise RequestError("No scenario is open.")
        return self.runner.status

    def open(self, file: str, edits: Iterable[Edit] = ()) -> None:
        with self.lock:
            saved = Saved(self.folder, file)
            self.folder.allow_files_named_by(file)
            self.runner.start(saved.unchanged.with_edits(edits))

    def change(self, edits: Iterable[Edit]) -> None:
        """Paths are those of the scenario as it is laid over the files that it extends."""
        with self.lock:
            self.runner.start(self.status.draft.with_edits(edits))

    def shown(self, version: int) -> tuple[Draft, Good]:
        """What the page shows, for saving or downloading it. It must be the newest, and sound."""
        status = self.status
        if status.version != version:
            raise RequestError("The scenario has been changed since. Look at it, and try again.")
        if status.problems:
            raise RequestError("Mend the problems first.")
        if status.is_running or status.good is None:
            raise RequestError("Wait for the results first.")
        return status.draft, status.good

    def close(self) -> None:
        self.runner.close()
        self.easel.close()
