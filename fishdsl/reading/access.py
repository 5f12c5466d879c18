"""Find out whether a place can be written to by trying it, which alone is reliable on Windows."""

import os
from pathlib import Path


def try_new_file(folder: Path) -> None:
    """Raises OSError if none can be made.

    `tempfile` will not do: on Windows it retries a denied folder without end (CPython issue 66305).
    """
    probe = folder / f".fishdsl-{os.urandom(6).hex()}.tmp"
    with open(probe, "xb"):
        pass
    probe.unlink()


def try_replacing(file: Path) -> None:
    """Raises PermissionError if another program holds the file, as Excel does on Windows."""
    with open(file, "ab"):
        pass
    os.replace(file, file)  # changes nothing, but needs the same right as replacing it
