"""The commands that make many runs: diff, sweep and sensitivity."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fishdsl.cli import console, options
from fishdsl.cli.options import FigureFormat, Format, LanguageCode
from fishdsl.phrases import phrase
from fishdsl.problems import RequestError, ScenarioError
from fishdsl.reading.files import Files
from fishdsl.reading.scalars import parse_number
from fishdsl.translation import Language

if TYPE_CHECKING:
    from fishdsl.cli.outputs import Outputs
    from fishdsl.resolve.written.file import ScenarioFile


class DiffFormat(StrEnum):
    TABLE = "table"
    MARKDOWN = "markdown"
    JSON = "json"


def _loaded(
    file: str, outputs: "Outputs", language: LanguageCode | None
) -> tuple["ScenarioFile", Language]:
    """The scenario, and the language to speak of it in."""
    from fishdsl.cli.outputs import check_not_input
    from fishdsl.resolve.loader import load_from

    loaded = load_from(file, Files())
    spoken = Language(language or loaded.scenario.language)
    console.show_warnings(loaded.scenario.warnings, spoken)
    check_not_input(outputs.paths, loaded.scenario.inputs)
    return loaded, spoken


def _tell_written(outputs: "Outputs") -> None:
    for path in outputs.paths:
        console.tell(f"Wrote {path}")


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
    report: options.Report = None,
    figures: options.Figures = None,
    figure_format: options.AsFigureFormat = FigureFormat.PNG,
    language: options.InLanguage = None,
) -> None:
    """Show what changed, and what it did to the advice."""
    from fishdsl.cli.outputs import Outputs
    from fishdsl.report.render.markdown import markdown
    from fishdsl.report.render.terminal import Terminal
    from fishdsl.report.studies.difference import difference_as_plain, difference_document
    from fishdsl.studies.difference import compare
    from fishdsl.studies.outcome import Focus

    if (other is None) == (rev is None):
        raise RequestError("diff needs either two files, or one file and --rev.")
    outputs, focus = Outputs(report, figures, figure_format.value), Focus(policy, dynamics)
    old = _loaded(file, outputs, language)[0] if rev is None else _at_revision(file, rev)
    new, spoken = _loaded(other or file, outputs, language)
    focus.check(old.scenario, new.scenario)
    with console.progress_bar("Comparing") as progress:
        difference = compare(old, new, progress)
    earlier = file if other else phrase("{file} at {revision}", file=file, revision=rev)
    document = difference_document(difference, focus, (earlier, other or phrase("now")))
    outputs.write(document, None, [*old.scenario.inputs, *new.scenario.inputs], spoken)
    if format_ is DiffFormat.JSON:
        console.print_json(difference_as_plain(difference, focus))
    elif format_ is DiffFormat.MARKDOWN:
        console.data_stream().write(markdown(document, spoken))
    else:
        Terminal(spoken).show(document)
    _tell_written(outputs)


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
    language: options.InLanguage = None,
) -> None:
    """Run a scenario over a grid of values. An interrupted sweep resumes."""
    from fishdsl.cli.outputs import Outputs, check_not_input, check_writable
    from fishdsl.report.render.terminal import Terminal
    from fishdsl.report.studies.sweep import SweepReport
    from fishdsl.report.studies.sweep_data import (
        sweep_for_export,
        write_sweep_csv,
        write_sweep_json,
    )
    from fishdsl.resolve.written.forms import plain_form
    from fishdsl.studies.outcome import Focus
    from fishdsl.studies.sweep import Sweep, plan_sweep

    outputs = Outputs(report, figures, figure_format.value, export)
    loaded, spoken = _loaded(file, outputs, language)
    scenario, focus = loaded.scenario, Focus(policy, dynamics)
    focus.check(scenario)
    job = plan_sweep(loaded, vary, measure or ())
    if checkpoint:
        check_writable(checkpoint)
        check_not_input([checkpoint], job.contents)
    with Sweep(scenario, job, checkpoint, console.tell) as cells:
        with console.progress_bar("Sweeping") as progress:
            cells.finish(workers, scheduler, progress)
        # Describing a sweep reads every cell once more, which JSON and CSV alone do not need.
        is_described = format_ is Format.TABLE or outputs.has_pictures
        form = plain_form(loaded) if is_described or export else None
        described = SweepReport(cells, form, focus, measure or ()) if is_described else None
        pictured = described.with_figures() if described and outputs.has_pictures else None
        listings = sweep_for_export(cells, form) if export else None
        outputs.write(pictured, listings, job.contents, spoken)
        if format_ is Format.JSON:
            write_sweep_json(cells, console.data_stream())
        elif format_ is Format.CSV:
            write_sweep_csv(cells, console.data_stream())
        elif described:
            terminal = Terminal(spoken)
            terminal.show(described.document())
            for page in described.pages():
                terminal.table(page, spaced=True)
            terminal.bullets(described.closing_notes().items)
    _tell_written(outputs)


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
    language: options.InLanguage = None,
) -> None:
    """Rank the inputs by their effect on the advice."""
    from fishdsl.cli.outputs import Outputs
    from fishdsl.report.render.terminal import Terminal
    from fishdsl.report.render.tidy import write_csv
    from fishdsl.report.studies import sensitivity_data as data
    from fishdsl.report.studies.sensitivity import SensitivityReport
    from fishdsl.studies.outcome import Focus
    from fishdsl.studies.sensitivity import analyse

    fraction = (parse_number(share.removesuffix("%")) or 0) / (100 if share.endswith("%") else 1)
    if not 0 < fraction < 1:
        raise RequestError(
            f"--share needs a share between 0 and 1, such as 0.1 or 10%, not {share}."
        )
    outputs = Outputs(report, figures, figure_format.value, export)
    loaded, spoken = _loaded(file, outputs, language)
    with console.progress_bar("Moving each input") as progress:
        study = analyse(loaded, fraction, Focus(policy, dynamics), measure, progress)
    described = SensitivityReport(study)
    pictured = described.document(pictured=True) if outputs.has_pictures else None
    outputs.write(pictured, data.sensitivity_for_export(study), loaded.scenario.inputs, spoken)
    if format_ is Format.JSON:
        console.print_json(data.sensitivity_as_plain(study))
    elif format_ is Format.CSV:
        write_csv(console.data_stream(), data.sensitivity_rows(study))
    else:
        Terminal(spoken).show(described.document(pictured=False))
    _tell_written(outputs)
