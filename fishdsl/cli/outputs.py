"""Write output files whole or not at all, and never over an input."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from fishdsl.problems import RequestError
from fishdsl.report.document import Document


def _cannot_write(path: Path, reason: object) -> RequestError:
    return RequestError(f"{path} cannot be written: {getattr(reason, 'strerror', reason)}.")


def check_writable(path: Path, *, folder: bool = False) -> None:
    import tempfile

    try:
        real = Path(os.path.realpath(path))
        if real.exists() and not (real.is_dir() if folder else real.is_file()):
            raise _cannot_write(path, "it is not a folder" if folder else "it is not a plain file")
        if not real.parent.is_dir():
            raise _cannot_write(path, f"there is no folder {path.parent}")
        if real.exists() and not os.access(real, os.W_OK):
            raise _cannot_write(path, "it is read-only")
        tempfile.TemporaryFile(dir=real if real.is_dir() else real.parent).close()
    except (OSError, ValueError) as error:
        raise _cannot_write(path, error) from None


def check_not_input(paths: Iterable[Path], inputs: Iterable[str]) -> None:
    existing = [file for file in inputs if os.path.exists(file)]
    for path in paths:
        if path.exists() and any(os.path.samefile(path, file) for file in existing):
            raise RequestError(f"{path} is an input of this scenario, so it is not replaced.")


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its place first, and only then put them all in place."""
    drafts: dict[Path, Path] = {}
    made: list[Path] = []
    path = Path()
    try:
        for path, content in contents.items():
            real = Path(os.path.realpath(path))
            made += reversed([folder for folder in real.parents if not folder.exists()])
            real.parent.mkdir(parents=True, exist_ok=True)
            check_writable(path)
            drafts[real] = real.with_name(f".fishdsl-{os.getpid()}-{len(drafts)}.tmp")
            with open(drafts[real], "xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if real.exists():
                drafts[real].chmod(real.stat().st_mode)
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        raise _cannot_write(path, error) from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
        for folder in reversed(made):
            with suppress(OSError):  # it goes only if nothing was put in it
                folder.rmdir()


@dataclass(frozen=True)
class Outputs:
    """The files that a command was asked for. Making one checks that they can be written."""

    report: Path | None = None
    figures: Path | None = None
    figure_format: str = "png"
    export: Path | None = None

    def __post_init__(self) -> None:
        if self.report:
            if self.report.suffix.lower() not in (".html", ".htm"):
                raise RequestError(f"--report needs a name that ends in .html, not {self.report}.")
            check_writable(self.report)
        if self.figures:
            check_writable(self.figures, folder=True)
        if self.export:
            if self.export.suffix.lower() in (".csv", ".xls", ".ods", ".json", ".html"):
                raise RequestError(
                    "--export needs a name that ends in .xlsx, or a folder for CSVs."
                )
            check_writable(self.export, folder=not self.is_workbook)

    @property
    def is_workbook(self) -> bool:
        return bool(self.export and self.export.suffix.lower() == ".xlsx")

    @property
    def has_pictures(self) -> bool:
        return bool(self.report or self.figures)

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.report, self.figures, self.export) if path]

    def write(
        self, pictured: Document | None, tables: Document | None, inputs: Iterable[str]
    ) -> None:
        contents: dict[Path, bytes] = {}
        if self.report and pictured:
            from fishdsl.report.render.html import html

            contents[self.report] = html(pictured)
        if self.figures and pictured:
            from fishdsl.report.render.drawing import picture

            for number, chart in enumerate(pictured.charts(), 1):
                words = re.sub(r"[\W_]+", "-", chart.title.lower()).strip("-")[:60]
                name = f"{number:02}-{words}.{self.figure_format}"
                contents[self.figures / name] = picture(chart, self.figure_format)
        if self.export and tables:
            from fishdsl.report.render.export import csv_files, workbook

            if self.is_workbook:
                contents[self.export] = workbook(tables)
            else:
                contents |= {self.export / name: text for name, text in csv_files(tables).items()}
        check_not_input(contents, inputs)
        write_all(contents)
