"""The commands that make many runs: diff, sweep and sensitivity."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fishdsl.cli import console, options
from fishdsl.cli.options import FigureFormat, Format
from fishdsl.problems import RequestError, ScenarioError
from fishdsl.reading.files import Files
from fishdsl.reading.scalars import parse_number

if TYPE_CHECKING:
    from fishdsl.cli.outputs import Outputs
    from fishdsl.resolve.written.file import ScenarioFile


class DiffFormat(StrEnum):
    TABLE = "table"
    MARKDOWN = "markdown"
    JSON = "json"


def _loaded(file: str, outputs: "Outputs | None" = None) -> "ScenarioFile":
    from fishdsl.cli.outputs import check_not_input
    from fishdsl.resolve.loader import load_from

    loaded = load_from(file, Files())
    console.show_warnings(loaded.scenario.warnings)
    check_not_input(outputs.paths if outputs else [], loaded.scenario.inputs)
    return loaded


def _at_revision(file: str, name: str) -> "ScenarioFile":
    from fishdsl.reading.git import Revision
    from fishdsl.resolve.loader import load_from

    revision = Revision(file, name)
    if former := revision.former_path(file):
        console.tell(f"{file} has been renamed: in revision {name} it is {former}.")
    try:
        loaded = load_from(former or file, revision.files())
    except ScenarioError as error:
        if any(problem.position.text for problem in error.problems):
            console.tell(f"In revision {name}:")
            raise
        raise RequestError(error.problems[0].sentence) from None
    for path in revision.outside:
        console.tell(
            f"warning: {path} is outside the repository, so today's copy serves both sides."
        )
    return loaded


def diff(
    file: options.File,
    other: Annotated[
        str | None,
        typer.Argument(metavar="[OTHER]", help="The later scenario.", show_default=False),
    ] = None,
    rev: Annotated[
        str | None,
        typer.Option("--rev", metavar="REV", help="Compare FILE with itself at a git revision."),
    ] = None,
    format_: Annotated[
        DiffFormat, typer.Option("--format", help="markdown suits a pull request.")
    ] = DiffFormat.TABLE,
    policy: options.Policy = None,
    dynamics: options.Dynamics = None,
) -> None:
    """Show what changed, and what it did to the advice."""
    from fishdsl.report.render.markdown import markdown
    from fishdsl.report.render.terminal import Terminal
    from fishdsl.report.studies.difference import difference_as_plain, difference_document
    from fishdsl.studies.difference import compare
    from fishdsl.studies.outcome import Focus

    if (other is None) == (rev is None):
        raise RequestError("diff needs either two files, or one file and --rev.")
    old = _loaded(file) if rev is None else _at_revision(file, rev)
    new, focus = _loaded(other or file), Focus(policy, dynamics)
    focus.check(old.scenario, new.scenario)
    with console.progress_bar("Comparing") as progress:
        difference = compare(old, new, progress)
    if format_ is DiffFormat.JSON:
        console.print_json(difference_as_plain(difference, focus))
        return
    document = difference_document(
        difference, focus, (file, other) if other else (f"{file} at {rev}", "now")
    )
    if format_ is DiffFormat.MARKDOWN:
        console.data_stream().write(markdown(document))
    else:
        Terminal().show(document)


def sweep(
    file: options.File,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="PATH=VALUES",
            help="PATH=V1,V2,... or PATH=START:STOP:COUNT. Repeat it for a grid.",
        ),
    ],
    format_: options.AsFormat = Format.TABLE,
    report: options.Report = None,
    figures: options.Figures = None,
    figure_format: options.AsFigureFormat = FigureFormat.PNG,
    policy: options.Policy = None,
    dynamics: options.Dynamics = None,
    measure: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A column of the table, such as Fmsy. Repeat it."),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, max=1024, metavar="N", help="By default, one for each core."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the cells on this Dask cluster.")
    ] = None,
    checkpoint: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Keep finished cells here, not in the cache."),
    ] = None,
    export: options.Export = None,
) -> None:
    """Run a scenario over a grid of values. An interrupted sweep resumes."""
    from fishdsl.cli.outputs import Outputs, check_not_input, check_writable
    from fishdsl.report.render.terminal import Terminal
    from fishdsl.report.studies.sweep import SweepReport
    from fishdsl.studies.outcome import Focus
    from fishdsl.studies.sweep import Sweep, plan_sweep

    outputs = Outputs(report, figures, figure_format.value, export)
    loaded, focus = _loaded(file, outputs), Focus(policy, dynamics)
    scenario = loaded.scenario
    focus.check(scenario)
    job = plan_sweep(loaded, vary, measure or ())
    if checkpoint:
        check_writable(checkpoint)
        check_not_input([checkpoint], job.contents)
    with Sweep(scenario, job, checkpoint, console.tell) as cells:
        with console.progress_bar("Sweeping") as progress:
            cells.finish(workers, scheduler, progress)
        described = SweepReport(cells, focus, measure or ())
        pictured = described.with_figures() if outputs.has_pictures else None
        outputs.write(pictured, described.for_export(), job.contents)
        if format_ is Format.JSON:
            described.write_json(console.data_stream())
        elif format_ is Format.CSV:
            described.write_csv(console.data_stream())
        else:
            terminal = Terminal()
            terminal.show(described.document())
            for page in described.pages():
                terminal.table(page, spaced=True)
            terminal.bullets(described.closing_notes().items)
    if export:
        console.tell(f"Wrote {export}")


def sensitivity(
    file: options.File,
    share: Annotated[
        str,
        typer.Option("--share", metavar="SHARE", help="How far to move each input: 0.1 or 10%."),
    ] = "10%",
    measure: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="What to rank by: mean_catch, advice_catch, final_ssb, F35%..."
        ),
    ] = None,
    format_: options.AsFormat = Format.TABLE,
    report: options.Report = None,
    figures: options.Figures = None,
    figure_format: options.AsFigureFormat = FigureFormat.PNG,
    policy: options.Policy = None,
    dynamics: options.Dynamics = None,
    export: options.Export = None,
) -> None:
    """Rank the inputs by their effect on the advice."""
    from fishdsl.cli.outputs import Outputs
    from fishdsl.report.render.terminal import Terminal
    from fishdsl.report.render.tidy import write_csv
    from fishdsl.report.studies import sensitivity as described
    from fishdsl.studies.outcome import Focus
    from fishdsl.studies.sensitivity import analyse

    fraction = (parse_number(share.removesuffix("%")) or 0) / (100 if share.endswith("%") else 1)
    if not 0 < fraction < 1:
        raise RequestError(
            f"--share needs a share between 0 and 1, such as 0.1 or 10%, not {share}."
        )
    outputs = Outputs(report, figures, figure_format.value, export)
    loaded = _loaded(file, outputs)
    with console.progress_bar("Moving each input") as progress:
        study = analyse(loaded, fraction, Focus(policy, dynamics), measure, progress)
    document = described.sensitivity_document(study)
    outputs.write(document, described.sensitivity_for_export(study), loaded.scenario.inputs)
    if format_ is Format.JSON:
        console.print_json(described.sensitivity_as_plain(study))
    elif format_ is Format.CSV:
        write_csv(console.data_stream(), described.sensitivity_rows(study))
    else:
        Terminal().show(document)
    if export:
        console.tell(f"Wrote {export}")
