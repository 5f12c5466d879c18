"""A history from the files of an assessment."""

import os
import posixpath
from dataclasses import dataclass, field, replace

import numpy as np

from fishdsl import limits
from fishdsl.column_words import column_word
from fishdsl.estimators import EstimationError, History, HistoryEstimate, assessment
from fishdsl.estimators.history_checks import doubts_of_tables
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.reading import file_sets
from fishdsl.reading.files import beside
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.account import note_on
from fishdsl.resolve.data.by_year_and_age import age_table, load_by_age
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.data.flstock import flstock_tables
from fishdsl.spec.data import DataFile
from fishdsl.spec.histories import Assessment, FileSet, SingleFiles, ends
from fishdsl.text import listed, quoted


@dataclass
class _Tables:
    by_quantity: dict[str, Columns]
    notes: list[str] = field(default_factory=list)
    total_catch: dict[int, float] = field(default_factory=dict)


def assessed(context: Context, path: KeyPath, written: Assessment) -> HistoryEstimate:
    at, files = (*path, "files"), written.files
    if isinstance(files, SingleFiles):
        read = _Tables({})
        for quantity, source in files:
            if source is not None:
                read.by_quantity[quantity] = load_by_age(context, (*at, quantity), source, quantity)
    else:
        read = _file_set(context, at, FileSet(file=files) if isinstance(files, str) else files)
    tables = {}
    for quantity, data in read.by_quantity.items():
        context.found.tables[(*at, quantity)] = data  # so that it can be written out without files
        tables[quantity] = age_table(data, quantity)
        read.notes += [note_on(column_word(quantity), note) for note in data.notes]
    try:
        history = History.from_tables(
            tables,
            biomass_per_weight=context.units.biomass_per_weight,
            ages=ends(written.ages),
        )
    except EstimationError as error:
        if error.key not in tables:
            raise
        text = f"In {read.by_quantity[error.key].table.file}, {error.message}"
        raise context.error((*at, error.key), text, error.mend) from None
    estimate = assessment(history)
    return replace(
        estimate,
        notes=(*read.notes, *estimate.notes),
        warnings=tuple(doubts_of_tables(history, read.total_catch)),
    )


def _file_set(context: Context, path: KeyPath, source: FileSet) -> _Tables:
    files, position = context.files, context.tree.locate((*path, "file"))
    place, written = beside(position.file, source.file), source.file.replace("\\", "/")
    content = files.read_if_there(place, limits.DATA_BYTES, position)
    if content is None:
        listing, folder = file_sets.tables_in_folder(files, place, position), written
        if not listing.names and not os.path.isdir(place):
            files.read(place, limits.DATA_BYTES, position)  # which says why it is not there
    elif file_sets.is_index(content, place, source.encoding):
        listing = file_sets.tables_in_index(files, place, position, source.encoding)
        folder = posixpath.dirname(written)
    else:
        tables, total_catch = flstock_tables(context, path, source)
        return _Tables(tables, total_catch=total_catch)
    if not listing.names:
        text = f"names {quoted(source.file)}, which has none of the tables of an assessment."
        raise context.error(path, text, file_sets.no_tables_mend())

    read = _Tables({})
    for quantity, name in listing.names.items():
        file = DataFile(**source.model_dump(exclude={"file"}), file=posixpath.join(folder, name))
        data = load_by_age(context, (*path, quantity), file, quantity)
        if name.lower() == "lf.dat" and quantity == "retention" and _holds_numbers(data):
            del context.found.tables[(*path, quantity)], context.found.readings[(*path, quantity)]
            quantity = _as_landed_numbers(context, path, listing, read)
            data = load_by_age(context, (*path, quantity), file, quantity)
        read.by_quantity[quantity] = data
    for reason in dict.fromkeys(listing.unused.values()):
        names = [name for name, why in listing.unused.items() if why == reason]
        read.notes.append(
            phrase("Not used, as it {reason}: {names}.", reason=reason, names=listed(names, most=8))
        )
    return read


def _as_landed_numbers(
    context: Context, path: KeyPath, listing: file_sets.FoundTables, read: _Tables
) -> str:
    name = listing.names["retention"]
    if "landed_numbers" in listing.names:
        text = f"has landed numbers in both {name} and {listing.names['landed_numbers']}."
        raise context.error(path, text, "Name single files by quantity.")
    read.notes.append(
        phrase("{file} has values above 1, so it is read as landed numbers, not shares.", file=name)
    )
    return "landed_numbers"


def _holds_numbers(retention: Columns) -> bool:
    """A stray value above 1 is a mistyped share, and is refused as one."""
    values = retention.values["retention"]
    return bool(np.count_nonzero(values > 1 + 1e-9) > np.count_nonzero(values > 0) / 4)
