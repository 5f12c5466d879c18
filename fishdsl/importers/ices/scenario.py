"""An ICES file set as a scenario with the usual catch options."""

from fishdsl.importers.draft import Draft
from fishdsl.importers.ices.files import Form, file_set_of
from fishdsl.importers.ices.input_table import input_sections
from fishdsl.importers.ices.past import PastWriter
from fishdsl.importers.source import Source
from fishdsl.importers.tables.place import title_of
from fishdsl.importers.tables.questions import units


def recognises(source: Source) -> bool:
    return file_set_of(source) is not None


def write(draft: Draft) -> None:
    files, title, own_units = file_set_of(draft.source), title_of(draft.source), units(draft)
    assert files  # it was recognised
    origin = f"{files.form.value} {files.name or title}"
    draft.heading = f"Imported from {origin}."
    if files.form is Form.INPUT_TABLE:
        year, sections = input_sections(draft, files.name)
    else:
        past = PastWriter(draft, files)
        year, sections = past.year, past.sections()
        draft.notes.append(_about_years(past))
    draft.sections = {
        "name": draft.optional("name", f"{title}, catch options for {year}"),
        "source": origin[0].upper() + origin[1:],
        "units": own_units,
        **sections,
    }


def _about_years(past: PastWriter) -> str:
    note = f"The catch ends in {past.last}, and the advice is for {past.year}."
    if past.tables.has_results and not past.is_assessed:
        note += (
            f" If {past.last} is itself the interim year, with a preliminary catch, import with "
            f"--advice-year {past.year - 1}."
        )
    return f"{note} Means are of {past.count} years: check that against the stock's own forecast."
