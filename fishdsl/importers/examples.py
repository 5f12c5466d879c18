"""The shipped scenarios, and the files that copying one of them needs."""

import os
from collections.abc import Callable
from pathlib import Path

from fishdsl.problems import RequestError
from fishdsl.resolve.loader import load
from fishdsl.spec.schema import SCHEMA_FILE, schema_text
from fishdsl.text import quoted, suggestion


def shipped_examples() -> dict[str, Path]:
    """By name. They are inside an installed package, or beside it in a checkout."""
    package = Path(__file__).parent.parent
    installed = package / "examples"
    folder = installed if installed.is_dir() else package.parent / "scenarios"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def example_named(name: str) -> Path:
    shipped = shipped_examples()
    if (source := shipped.get(name.removesuffix(".yaml"))) is None:
        mend = suggestion(name, shipped)
        if mend.startswith("Did"):
            mend += f" {suggestion('', shipped)}"
        raise RequestError(f"There is no example {quoted(name)}. {mend}")
    return source


def files_to_copy(
    source: Path, file: Path, read: Callable[[Path], bytes] = Path.read_bytes
) -> dict[Path, bytes]:
    """The new files for a copy of the example at `file`. Data that are there already are shared."""
    contents = {}
    for name, content in load(source).inputs.items():
        target = file.parent / Path(name).relative_to(source.parent)
        if Path(name) == source:
            target = file
        if target in contents or target.name == SCHEMA_FILE:
            raise RequestError(f"This example needs the name {target.name} for another file.")
        contents[target] = content.replace(b"$schema=../schemas/", b"$schema=")
    for path in [path for path in contents if os.path.lexists(path)]:
        if not path.is_file() or read(path) != contents.pop(path):
            raise RequestError(f"{path} already exists and differs, so nothing was written.")
    if not os.path.lexists(file.parent / SCHEMA_FILE):
        contents[file.parent / SCHEMA_FILE] = schema_text().encode()
    return contents
