"""The commands on one scenario: run, check and explain."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from fishdsl.cli import console, options
from fishdsl.cli.options import FigureFormat, Format
from fishdsl.problems import RequestError, ScenarioError
from fishdsl.reading.files import Files
from fishdsl.translation import Language

if TYPE_CHECKING:
    from fishdsl.cli.outputs import Outputs
    from fishdsl.resolve.scenario import Scenario
    from fishdsl.results.result import Result


class ExplainFormat(StrEnum):
    TABLE = "table"
    YAML = "yaml"
    JSON = "json"


def run(
    file: options.File,
    format_: options.AsFormat = Format.TABLE,
    details: Annotated[
        bool, typer.Option("--details", help="Show every table, and draw every figure.")
    ] = False,
    report: options.Report = None,
    export: options.Export = None,
    figures: options.Figures = None,
    figure_format: options.AsFigureFormat = FigureFormat.PNG,
    require_objectives: Annotated[
        bool, typer.Option("--require-objectives", help="Exit with 1 if no policy meets them.")
    ] = False,
    watch: Annotated[
        bool, typer.Option("--watch", help="Run again whenever an input is saved.")
    ] = False,
    threads: Annotated[
        int | None,
        typer.Option(min=1, max=1024, metavar="N", help="By default, one for each core."),
    ] = None,
    language: options.InLanguage = None,
) -> None:
    """Run a scenario and compare its policies."""
    from fishdsl.cli.outputs import Outputs, check_not_input
    from fishdsl.resolve.loader import load_from

    outputs = Outputs(report, figures, figure_format.value, export)

    def once(files: Files) -> "Result":
        scenario = load_from(file, files).scenario
        check_not_input(outputs.paths, files.contents)
        if require_objectives and not (scenario.objectives and scenario.policies):
            raise RequestError(
                "--require-objectives needs a file with `policies` and `objectives`."
            )
        spoken = Language(language or scenario.language)
        result = _result_of(scenario, threads)
        try:
            _write(result, outputs, details, spoken)
            _print(result, format_, details, spoken)
        finally:  # last, so that they are what stays on the screen
            console.show_warnings(result.warnings, spoken)
        for path in outputs.paths:
            console.tell(f"Wrote {path}")
        return result

    if watch:
        from fishdsl.cli.watch import keep_running

        keep_running(once)
    advised = once(Files()).recommendation
    if require_objectives and advised and advised.policy is None:
        console.tell(advised.reason)
        raise typer.Exit(console.OBJECTIVES_MISSED)


def _result_of(scenario: "Scenario", threads: int | None = None) -> "Result":
    from fishdsl.results.run import run as run_scenario

    with console.progress_bar("Projecting") as progress:
        return run_scenario(scenario, threads=threads, progress=progress)


def _write(result: "Result", outputs: "Outputs", details: bool, language: Language) -> None:
    pictured = tables = None
    if outputs.has_pictures:
        from fishdsl.report.content.for_report import for_report

        pictured = for_report(result, details=details)
    if outputs.export:
        from fishdsl.report.content.for_export import for_export

        tables = for_export(result)
    outputs.write(pictured, tables, result.scenario.inputs, language)


def _print(result: "Result", format_: Format, details: bool, language: Language) -> None:
    if format_ is Format.JSON:
        console.print_json(result.to_dict())
    elif format_ is Format.CSV:
        from fishdsl.report.render.tidy import HEADINGS, tidy_rows, write_csv

        write_csv(console.data_stream(), [HEADINGS, *tidy_rows(result.to_dict())])
    else:
        from fishdsl.report.content.for_terminal import for_terminal
        from fishdsl.report.render.terminal import Terminal

        # Output that is saved to a file would otherwise lose its warnings.
        is_apart = not console.has_one_destination()
        Terminal(language).show(for_terminal(result, details=details, with_warnings=is_apart))


def check(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Scenario files.", show_default=False)
    ],
    details: Annotated[
        bool, typer.Option("--details", help="Show how each data file was read.")
    ] = False,
) -> None:
    """Check scenarios and their data, without projecting."""
    from fishdsl.report.render.terminal import Terminal
    from fishdsl.resolve.loader import load_from

    faulty = False
    for file in files:
        try:
            loaded = load_from(file, Files())
            console.show_warnings(loaded.scenario.warnings, Language(loaded.scenario.language))
            if details:
                from fishdsl.report.content.readings import how_tables_were_read

                Terminal().show(how_tables_were_read(loaded))
            Terminal().line(f"{file}: ok")
        except ScenarioError as error:
            console.show_error(error)
            faulty = True
    if faulty:
        raise typer.Exit(console.BAD_INPUT)


def explain(
    file: options.File,
    format_: Annotated[
        ExplainFormat,
        typer.Option("--format", help="yaml prints the complete form, itself a scenario."),
    ] = ExplainFormat.TABLE,
) -> None:
    """Show where each value came from, and the working."""
    from fishdsl.reading.yaml_file import write_yaml
    from fishdsl.report.content.explanation import explanation, origins_as_plain
    from fishdsl.report.render.terminal import Terminal
    from fishdsl.resolve.loader import load_from
    from fishdsl.resolve.written.forms import complete_form

    loaded = load_from(file, Files())
    scenario = loaded.scenario
    if format_ is ExplainFormat.TABLE:
        result = _result_of(scenario)
        console.show_warnings(result.warnings)
        Terminal().show(explanation(loaded, result))
        return
    console.show_warnings(scenario.warnings)
    if format_ is ExplainFormat.YAML:
        console.data_stream().write(write_yaml(complete_form(loaded)))
    else:
        console.print_json({"name": scenario.name, "values": origins_as_plain(loaded)})
