"""The list of commands. Each imports what it needs only when it runs, to keep the start quick."""

from typing import Annotated

import typer

from fishdsl.cli import importing, opening, running, starting, studying
from fishdsl.version import __version__

app = typer.Typer(
    help="Fish stock projections and harvest advice from one YAML file.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"fishdsl {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


for _command in (
    running.run,
    running.check,
    running.explain,
    starting.init,
    starting.schema,
    studying.diff,
    studying.sweep,
    studying.sensitivity,
):
    app.command()(_command)
app.command("import")(importing.import_)
app.command("open")(opening.open_)
