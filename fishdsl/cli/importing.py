"""The command that starts a scenario from another program's files."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from fishdsl.cli import console
from fishdsl.problems import RequestError
from fishdsl.text import listed, quoted


def import_(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="An AGEPRO .INP file, a Stock Synthesis Report.sso, an FLStock CSV, a Lowestoft "
            "index, or a folder of SAM, TAF or frasyr tables.",
            show_default=False,
        ),
    ],
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="The scenario to write.", show_default=False)
    ],
    bootstrap: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="AGEPRO's starting numbers, if not beside SOURCE."),
    ] = None,
    forecast: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Stock Synthesis's forecast file, if not beside SOURCE."),
    ] = None,
    advice_year: Annotated[
        int | None,
        typer.Option(metavar="YEAR", help="The year to advise on; those before it are settled."),
    ] = None,
    fill: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="Fill a blank, such as stock.spawning_time=0.25."),
    ] = None,
) -> None:
    """Write a scenario from another program's files. Nothing is overwritten."""
    from fishdsl.cli.outputs import check_writable, write_all
    from fishdsl.importers.kinds import convert
    from fishdsl.importers.proof import described
    from fishdsl.importers.source import Source

    _check_new([output])
    if output.parent.exists():
        check_writable(output)
    named = {"bootstrap": bootstrap, "forecast": forecast}
    request = Source(
        path=source,
        companions={flag: path for flag, path in named.items() if path is not None},
        fills=_fills(fill or []),
        advice_year=advice_year,
    )
    imported = convert(request, str(output))
    contents = {Path(path): content for path, content in imported.contents.items()}
    _check_new(contents)
    write_all(contents)

    for path in contents:
        console.tell(f"Wrote {path}")
    if imported.agreements:
        console.tell("Checked against the run's own answers:")
    for agreement in imported.agreements:
        console.tell(f"  {described(agreement)}")
    for note in imported.notes:
        console.tell(f"Note: {note}")
    console.show_warnings(imported.warnings)
    if imported.blanks:
        console.tell(f"Next: fill in {listed(imported.blanks)}, then: fishdsl check {output}")
    else:
        console.tell(f"Next: fishdsl run {output}")


def _check_new(paths: Iterable[Path]) -> None:
    for path in paths:
        if os.path.lexists(path):
            raise RequestError(
                f"{path} already exists, so nothing was written. Give --output another name."
            )


def _fills(written: list[str]) -> dict[str, str]:
    fills = {}
    for text in written:
        key, _, value = (part.strip() for part in text.partition("="))
        if not (key and value):
            raise RequestError(f"--fill needs KEY=VALUE, not {quoted(text)}.")
        if key in fills:
            raise RequestError(f"--fill names {quoted(key)} twice.")
        fills[key] = value
    return fills
