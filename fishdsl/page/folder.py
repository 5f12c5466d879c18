"""All that the page reads and writes: one folder, and the files that a scenario named."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from fishdsl import limits
from fishdsl.problems import RequestError, ScenarioError
from fishdsl.reading.access import try_replacing
from fishdsl.reading.file_names import as_stored
from fishdsl.reading.files import Files, Unreadable, read_from_disk
from fishdsl.resolve.loader import load_from

_OUTSIDE = "is outside the scenario's folder"


class ChangedOnDisk(RequestError):
    """Another program has changed a file since the page read it."""

    def __init__(self, path: str) -> None:
        super().__init__(f"{path} has changed on disk meanwhile, so nothing was written.")


def _real(path: str) -> Path:
    return Path(os.path.realpath(as_stored(path)))


class Folder:
    """A `name` is relative to the folder. A `path` is as `Files` and messages have it."""

    def __init__(self, root: str) -> None:
        self._as_given, self.root = root, _real(root)
        self._named: set[Path] = set()
        self._written: set[Path] = set()

    def path(self, name: str) -> str:
        return os.path.join(self._as_given, name)

    def holds(self, path: str) -> bool:
        """Whether the path is inside the folder, once links and `..` have been followed."""
        return "\0" not in path and _real(path).is_relative_to(self.root)

    def allows(self, path: str) -> bool:
        return self.holds(path) or ("\0" not in path and _real(path) in self._named)

    def allow(self, path: str) -> None:
        self._named.add(_real(path))

    def allow_files_named_by(self, scenario: str) -> None:
        """What the page wrote itself names nothing new, or it could let itself read any file."""
        trusted = True

        def fetch(path: str, limit: int) -> bytes:
            nonlocal trusted
            if trusted and path != scenario and "\0" not in path:
                self.allow(path)
            content = self.fetch(path, limit)
            trusted = trusted and _real(path) not in self._written
            return content

        with suppress(ScenarioError):  # the page shows the problems
            load_from(scenario, Files(fetch))

    def fetch(self, path: str, limit: int) -> bytes:
        """For `Files`."""
        if not self.allows(path):
            raise Unreadable(
                _OUTSIDE,
                "Copy it into the folder, or name it in the file and start `fishdsl open` again.",
            )
        return read_from_disk(path, limit)

    def read(self, path: str, limit: int = limits.SCENARIO_BYTES) -> bytes:
        try:
            return self.fetch(path, limit)
        except Unreadable as error:
            raise RequestError(f"The file {path} {error.reason}. {error.mend}".strip()) from None

    def create(self, contents: Mapping[str, bytes]) -> None:
        """Write new files by their paths, all or none."""
        for path in contents:
            if not self.holds(path):
                raise RequestError(f"{path} {_OUTSIDE}, so it is not written.")
            if os.path.lexists(path):
                raise RequestError(f"{path} exists, and is not replaced. Choose another name.")
        made: list[Path] = []
        try:
            for path, content in contents.items():
                with _reporting_failure(path):
                    _real(path).parent.mkdir(parents=True, exist_ok=True)
                    _write_new(_real(path), content)
                made.append(_real(path))
        except RequestError:
            for file in made:
                file.unlink()
            raise
        self._written.update(made)

    def still_holds(self, path: str, content: bytes) -> bool:
        try:
            return self.fetch(path, len(content)) == content
        except Unreadable:
            return False

    def replace(self, path: str, content: bytes, *, expected: bytes) -> None:
        """Replace a file whole, unless it no longer holds what is expected."""
        if not self.allows(path):
            raise RequestError(f"{path} {_OUTSIDE}, so it is not written.")
        if not self.still_holds(path, expected):
            raise ChangedOnDisk(path)
        real = _real(path)
        draft = real.with_name(f".fishdsl-{os.urandom(6).hex()}.tmp")
        with _reporting_failure(path):
            try_replacing(real)
            _write_new(draft, content)
            try:
                draft.chmod(real.stat().st_mode)
                if not self.still_holds(path, expected):  # again, since writing takes a while
                    raise ChangedOnDisk(path)
                os.replace(draft, real)
            finally:
                draft.unlink(missing_ok=True)
        self._written.add(real)


def _write_new(file: Path, content: bytes) -> None:
    with open(file, "xb") as stream:
        try:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        except OSError:
            with suppress(OSError):
                stream.close()
            file.unlink()
            raise


@contextmanager
def _reporting_failure(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RequestError(f"{path} cannot be written: {error.strerror}.") from None
