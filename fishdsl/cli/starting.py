"""The commands that start a project: init and schema."""

import os
from pathlib import Path
from typing import Annotated

import typer

from fishdsl.cli import console
from fishdsl.problems import RequestError
from fishdsl.text import quoted, suggestion

_STARTER = "starter"


def _examples_folder() -> Path:
    """Inside an installed package, or beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "examples" if (package / "examples").is_dir() else package.parent / "scenarios"


def init(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="The scenario to write.", show_default=False)
    ],
    example: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="A shipped scenario to copy with its data, such as white_croaker."
        ),
    ] = _STARTER,
) -> None:
    """Write a commented scenario to start from. Nothing is overwritten."""
    from fishdsl.cli.outputs import check_writable, write_all
    from fishdsl.resolve.loader import load
    from fishdsl.spec.schema import SCHEMA_FILE, schema_text

    folder = _examples_folder()
    shipped = {path.stem: path for path in sorted(folder.glob("*.yaml"))}
    if (source := shipped.get(example.removesuffix(".yaml"))) is None:
        nearest = suggestion(example, shipped)
        every = f" {suggestion('', shipped)}" * nearest.startswith("Did")
        raise RequestError(f"There is no example {quoted(example)}. {nearest}{every}")
    if os.path.lexists(file):
        raise RequestError(f"{file} already exists, so nothing was written.")
    if file.parent.exists():
        check_writable(file)
    contents = {}
    for name, content in load(source).inputs.items():
        target = file if Path(name) == source else file.parent / Path(name).relative_to(folder)
        if target in contents or target.name == SCHEMA_FILE:
            raise RequestError(f"This example needs the name {target.name} for another file.")
        contents[target] = content.replace(b"$schema=../schemas/", b"$schema=")
    for path in [path for path in contents if os.path.lexists(path)]:
        if not path.is_file() or path.read_bytes() != contents.pop(path):
            raise RequestError(f"{path} already exists and differs, so nothing was written.")
    if not os.path.lexists(file.parent / SCHEMA_FILE):
        contents[file.parent / SCHEMA_FILE] = schema_text().encode()
    write_all(contents)
    for path in contents:
        console.tell(f"Wrote {path}")
    console.tell(f"Next: fishdsl run {file}")


def schema() -> None:
    """Print the JSON Schema of the scenario language, for editors."""
    from fishdsl.spec.schema import schema_text

    console.data_stream().write(schema_text())
