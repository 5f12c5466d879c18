"""The commands that start a project: init and schema."""

import os
from pathlib import Path
from typing import Annotated

import typer

from fishdsl.cli import console
from fishdsl.problems import RequestError

_STARTER = "starter"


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
    from fishdsl.importers.examples import example_named, files_to_copy

    source = example_named(example)
    if os.path.lexists(file):
        raise RequestError(f"{file} already exists, so nothing was written.")
    if file.parent.exists():
        check_writable(file)
    contents = files_to_copy(source, file)
    write_all(contents)
    for path in contents:
        console.tell(f"Wrote {path}")
    console.tell(f"Next: fishdsl run {file}")


def schema() -> None:
    """Print the JSON Schema of the scenario language, for editors."""
    from fishdsl.spec.schema import schema_text

    console.data_stream().write(schema_text())
