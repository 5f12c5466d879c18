"""Arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


class FigureFormat(StrEnum):
    PNG = "png"
    SVG = "svg"


class LanguageCode(StrEnum):
    EN = "en"
    KO = "ko"
    JA = "ja"


File = Annotated[str, typer.Argument(metavar="FILE", help="A scenario file.", show_default=False)]
AsFormat = Annotated[
    Format, typer.Option("--format", help="Tables for people, or data for programs.")
]
Report = Annotated[Path | None, typer.Option(metavar="X.html", help="Write a report with figures.")]
Export = Annotated[
    Path | None,
    typer.Option(metavar="X.xlsx|FOLDER", help="Write a workbook, or a folder of CSVs."),
]
Figures = Annotated[Path | None, typer.Option(metavar="FOLDER", help="Save each figure as a file.")]
AsFigureFormat = Annotated[FigureFormat, typer.Option("--figure-format", help="For --figures.")]
InLanguage = Annotated[
    LanguageCode | None,
    typer.Option("--language", help="English, Korean or Japanese. By default the file's."),
]
Policy = Annotated[str | None, typer.Option(metavar="NAME", help="The policy to follow.")]
Dynamics = Annotated[str | None, typer.Option(metavar="NAME", help="The dynamics to follow.")]
