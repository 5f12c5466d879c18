"""A history from catch at age: read what a cohort analysis needs, and run it."""

from dataclasses import replace
from typing import Any

import numpy as np

from fishdsl import estimators
from fishdsl.arrays import FloatArray
from fishdsl.estimators import AgeTable, HistoryEstimate
from fishdsl.estimators.cohorts.last_f import LastF
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.reading.cells import rows_holding
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.by_year_and_age import age_table, load_by_age
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.data.tables import load_columns
from fishdsl.resolve.data.use import Needs
from fishdsl.resolve.stock.at_age import AtAgeReader
from fishdsl.seasons.biology import Sizes
from fishdsl.seasons.values import Fixed
from fishdsl.spec import histories as spec
from fishdsl.spec.at_age import AtAgeValue, TableAtAge
from fishdsl.spec.data import DataFile
from fishdsl.text import listed, quoted, runs

INDEX_COLUMNS = Needs(
    ("year", "index"), spread="index", quantities={}, headed_like={"index": ("abundance", "cpue")}
)


def analysed(context: Context, path: KeyPath, written: spec.Vpa) -> HistoryEstimate:
    data = load_by_age(context, (*path, "catch"), written.catch, "catch")
    if data.plus_age == np.inf:
        text = "is false, but the last age of a VPA is a plus group."
        raise context.error((*path, "catch", "plus_group"), text, "Add older fish to that age.")
    catch = age_table(data, "catch")
    ages = range(int(np.min(catch.ages)), int(np.max(catch.ages)) + 1)
    reader = AtAgeReader(context=context, sizes=Sizes(ages), plus_group=True)
    biology = {
        key: _biology(reader, (*path, key), getattr(written, key))
        for key in ("weight", "catch_weight", "maturity", "natural_mortality")
    }
    estimate = estimators.vpa(
        catch,
        **biology,
        biomass_per_weight=context.units.biomass_per_weight,
        last_f=_last_f(reader, (*path, "last_f"), written.last_f),
        equation=written.equation,
        oldest_f_ratio=written.oldest_f_ratio,
        indices={
            name: _index(reader, (*path, "indices", name), index)
            for name, index in written.indices.items()
        },
        fit=written.fit,
        fbar_ages=spec.ends(written.fbar_ages),
        peels=written.peels,
    )
    tables = (table for at, table in context.found.tables.items() if at[: len(path)] == path)
    notes = dict.fromkeys(note for table in tables for note in table.notes)
    first, last = spec.ends(written.fbar_ages) or (ages[0], ages[-1])
    return replace(
        estimate,
        results={**estimate.results, "fbar_ages": {"first": first, "last": last}},
        notes=(*notes, *estimate.notes),
    )


def _biology(reader: AtAgeReader, path: KeyPath, written: Any) -> Any:
    """A table by year, values at age, or None where it is left out."""
    if written is None:
        return None
    is_file = isinstance(written, str | DataFile) and not isinstance(written, TableAtAge)
    is_inline = isinstance(written, dict) and any(isinstance(v, list) for v in written.values())
    if not (is_file or is_inline):
        return _at_age(reader, path, written)
    key = str(path[-1])
    data = load_by_age(reader.context, path, written, key, needs_years=False)
    table: AgeTable = age_table(data, key)
    if "year" in data.values:
        return table
    if not np.array_equal(table.ages, reader.ages):
        held = runs(np.asarray(table.ages, dtype=int).tolist())
        text = f"has ages {held}, but `catch` has {runs(reader.ages)}."
        raise reader.context.error(path, text, "Give both the same ages.")
    return np.asarray(table.values)[0]


def _at_age(reader: AtAgeReader, path: KeyPath, written: AtAgeValue) -> FloatArray:
    value = reader.read(path, written)
    if not isinstance(value, Fixed):
        mend = "Give one value for each age; weight, maturity and M may be tables by year."
        raise reader.context.error(path, "cannot be drawn, or differ by sex or `by_year`.", mend)
    return value.values[:, 0]


def _last_f(reader: AtAgeReader, path: KeyPath, written: spec.LastF) -> LastF:
    if years := written.mean_of_years:
        return estimators.MeanOfYears(years.first, years.last)
    if (years := written.selectivity_of_years) and written.scale:
        return estimators.SelectivityOfYears(years.first, years.last, written.scale)
    if written.selectivity is not None:
        at = (*path, "selectivity")
        return estimators.FixedSelectivity(_at_age(reader, at, written.selectivity))
    return estimators.Ridge(written.ridge or 0.0)


def _index(reader: AtAgeReader, path: KeyPath, written: spec.Index) -> estimators.Index:
    at, time = (*path, "data"), written.time
    data = load_columns(reader.context, at, written.data, INDEX_COLUMNS)
    _keep_one_row(reader.context, at, data, getattr(written.data, "row", None))
    known = ~np.isnan(data.values["index"])
    if (undated := known & np.isnan(data.values["year"])).any():
        raise data.error(int(undated.argmax()), "This value has no year.", "Fill it in.", "year")
    if not known.any():
        raise reader.context.error(at, "holds no value.", "Check the file, and its `row`.")
    return estimators.Index(
        data.values["year"][known],
        data.values["index"][known],
        of=written.of,
        ages=spec.ends(written.ages),
        time=time if isinstance(time, float) else (time.fishing, time.natural),
        power="estimated" if written.power == "estimated" else 1,
        group=written.group,
        maturity=_biology(reader, (*path, "maturity"), written.maturity),
    )


def _keep_one_row(context: Context, path: KeyPath, data: Columns, label: str | None) -> None:
    """Where years run across, each row is an index."""
    table, corner, rows = data.table, data.table.layout.corner, np.unique(data.rows)
    if label is None and (data.across is None or rows.size == 1):
        return
    if data.across is None or corner is None:
        text = f"needs a label before each row, with years across, and {table.file} has none."
        mend = "Where the years run down, name a column with `columns: {index: HEADING}`."
        raise context.error((*path, "row"), text, mend)
    labels = listed((quoted(table.columns[corner].text(row)) for row in rows), most=12)
    if label is None:
        mend = f"Name one: write {table.request.setting('row: LABEL')}."
        raise context.error(path, f"has several rows: {labels}.", mend)
    kept = rows_holding(table, corner, [label])[data.rows]
    if (count := np.unique(data.rows[kept]).size) != 1:
        text = f"is {quoted(label)}, the label of {count or 'no'} rows of {table.file}."
        raise context.error((*path, "row"), text, f"Its rows are {labels}.")
    other_rows = table.rows[np.unique(data.rows[~kept])]
    data.values = {role: values[kept] for role, values in data.values.items()}
    data.rows, data.across = data.rows[kept], data.across[kept]
    if account := context.found.readings.get(path):
        account.set_aside(phrase("not picked by `row`"), other_rows.tolist())
        account.rows_read = 1
        known = ~np.isnan(data.values["index"])
        shown = {role: values[known] for role, values in data.values.items()}
        account.show(table.rows[data.rows[known]], shown)
