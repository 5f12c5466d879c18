"""Write output files whole or not at all, and never over an input."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from fishdsl.problems import RequestError
from fishdsl.reading.access import try_new_file, try_replacing
from fishdsl.reading.file_names import as_stored
from fishdsl.records import identity_record
from fishdsl.report.document import Document
from fishdsl.translation import ENGLISH, Language

if TYPE_CHECKING:
    from fishdsl.report.render.listings import Listings

Content = bytes | Callable[[BinaryIO], None]  # what is too large to hold writes itself

_HELD = "it is open in another program, such as Excel, or protected. Close it and try again"


def _cannot_write(path: Path, reason: object) -> RequestError:
    return RequestError(f"{path} cannot be written: {getattr(reason, 'strerror', reason)}.")


def check_writable(path: Path, *, folder: bool = False) -> None:
    try:
        real = Path(os.path.realpath(path))
        if real.exists() and not (real.is_dir() if folder else real.is_file()):
            raise _cannot_write(path, "it is not a folder" if folder else "it is not a plain file")
        if not real.parent.is_dir():
            raise _cannot_write(path, f"there is no folder {path.parent}")
        if real.exists() and not os.access(real, os.W_OK):
            raise _cannot_write(path, "it is read-only")
        try_new_file(real if real.is_dir() else real.parent)
        if real.is_file():
            _check_not_held(path, real)
    except (OSError, ValueError) as error:
        raise _cannot_write(path, error) from None


def _check_not_held(path: Path, real: Path) -> None:
    try:
        try_replacing(real)
    except PermissionError:
        raise _cannot_write(path, _HELD) from None


def check_not_input(paths: Iterable[Path], inputs: Iterable[str]) -> None:
    existing = [file for file in map(as_stored, inputs) if os.path.exists(file)]
    for path in paths:
        if path.exists() and any(os.path.samefile(path, file) for file in existing):
            raise RequestError(f"{path} is an input of this scenario, so it is not replaced.")


def write_all(contents: Mapping[Path, Content]) -> None:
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
                if isinstance(content, bytes):
                    file.write(content)
                else:
                    content(file)
                file.flush()
                os.fsync(file.fileno())
            if real.exists():
                drafts[real].chmod(real.stat().st_mode)
        for path in filter(Path.exists, drafts):  # one may have been opened in the meantime
            _check_not_held(path, path)
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        raise _cannot_write(path, error) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
        for folder in reversed(made):
            with suppress(OSError):  # it goes only if nothing was put in it
                folder.rmdir()


@identity_record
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
        self,
        pictured: Document | None,
        tables: "Document | Listings | None",
        inputs: Iterable[str],
        language: Language = ENGLISH,
    ) -> None:
        contents: dict[Path, Content] = {}
        if self.report and pictured:
            from fishdsl.report.render.html import html

            contents[self.report] = html(pictured, language)
        if self.figures and pictured:
            from fishdsl.report.render.drawing import lacks_font, picture

            if self.figure_format == "png" and lacks_font(language):
                raise RequestError(
                    "PNG figures in this language need a font such as Noto Sans CJK, and none was "
                    "found. Install one, or add --figure-format svg."
                )

            for number, chart in enumerate(pictured.charts(), 1):
                words = re.sub(r"[\W_]+", "-", chart.title.lower()).strip("-")[:60]
                name = f"{number:02}-{words}.{self.figure_format}"
                contents[self.figures / name] = picture(chart, self.figure_format, language)
        if self.export and tables:
            contents |= self._exported(self.export, tables, language)
        check_not_input(contents, inputs)
        write_all(contents)

    def _exported(
        self, export: Path, tables: "Document | Listings", language: Language
    ) -> Mapping[Path, Content]:
        from fishdsl.report.render.export import csv_files, workbook
        from fishdsl.report.render.listings import write_listing_as_csv, write_listings_as_workbook

        if isinstance(tables, Document):
            if self.is_workbook:
                return {export: workbook(tables, language)}
            return {export / name: text for name, text in csv_files(tables).items()}
        if self.is_workbook:
            return {export: partial(write_listings_as_workbook, tables, language=language)}
        return {
            export / f"{name}.csv": partial(write_listing_as_csv, rows)
            for name, rows in tables.items()
        }
