"""Values at age, and starting samples, from data files."""

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.problems import KeyPath, dotted, fault
from fishdsl.reading.cells import read_columns
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.data.tables import Needs, load_columns, open_table
from fishdsl.spec.at_age import TableAtAge
from fishdsl.spec.stock import Samples
from fishdsl.spec.values import Range
from fishdsl.text import counted, runs


def values_from_table(
    context: Context,
    path: KeyPath,
    key: str,
    source: TableAtAge,
    ages: IntArray,
    plus_group: bool,
    quantity: str | None,
) -> dict[int, FloatArray]:
    """The values of `key` in each year that is asked for; under 0 where none is."""
    if source.column:
        source = source.model_copy(update={"columns": source.columns | {key: source.column}})
    needs = Needs(("age", key), ("year",), key, {key: quantity} if quantity else {})
    data = load_columns(context, path, source, needs)
    del context.found.tables[path]  # the values stand for the table from here on
    context.found.conventions += [f"{source.file}: {note}" for note in data.notes]
    age, value, file = data.values["age"], data.values[key], data.table.file
    years = _years_wanted(context, path, source, data)
    year = data.values["year"] if years else np.zeros(age.size)
    result = {each_year: np.zeros(ages.size) for each_year in years or [0]}
    for each_year in years or [0]:
        when = f" in {each_year}" if years else ""
        for index, each_age in enumerate(ages.tolist()):
            rows = np.flatnonzero((age == each_age) & (year == each_year))
            if not rows.size:
                raise context.error(path, f"needs age {each_age}{when}, which {file} lacks.")
            if rows.size > 1 and (years or np.ptp(value[rows]) != 0):
                mend = "Choose years with `year` or `mean_of_years`, or pick rows with `where`."
                raise fault(
                    data.position(int(rows[1])), f"Age {each_age}{when} has several values.", mend
                )
            if not value[rows[0]] >= 0:
                message = f"The {key} of age {each_age}{when} is missing or negative."
                raise fault(data.position(int(rows[0])), message, "Fill it in.")
            result[each_year][index] = value[rows[0]]

    older = (age > ages[-1]) & np.isin(year, years or [0]) & ~np.isnan(value)
    if plus_group and older.any() and path[1:2] == ("initial",):
        for each_year, values in result.items():
            values[-1] += value[older & (year == each_year)].sum()
        context.warn(path, f"adds the table's ages above {ages[-1]} to the plus group.")
    elif older.any():
        context.warn(path, f"does not use the ages above {ages[-1]} that {file} holds.")
    if data.plus_age == ages[-1] and not plus_group:
        context.warn(path, f"reads age {ages[-1]}+, but `plus_group` is false.")
    return result


def _years_wanted(context: Context, path: KeyPath, source: TableAtAge, data: Columns) -> list[int]:
    asked = {key: getattr(source, key) for key in ("year", "mean_of_years", "resample_years")}
    key = next((key for key, value in asked.items() if value is not None), None)
    if key is None:
        return []
    at, span, file = (*path, key), asked[key], data.table.file
    if "year" not in data.values:
        raise context.error(at, f"needs years, but {file} has no column `year`.")
    held = [int(year) for year in np.unique(data.values["year"]).tolist() if year % 1 == 0]
    if isinstance(span, Range):
        first, last = span.first, span.last
    elif key == "year":
        first = last = span
    else:
        last = max(held, default=0)
        first = last - span + 1
        context.found.conventions.append(f"{dotted(path)} is the mean of {first}-{last}.")
    wanted = [year for year in held if first <= year <= last]
    if len(wanted) != last - first + 1:
        mend = "For one year, write `year`." if key == "mean_of_years" and span in held else ""
        raise context.error(at, f"asks for years that {file} lacks; it has {runs(held)}.", mend)
    return wanted


def samples_from_file(
    context: Context, path: KeyPath, source: Samples, ages: IntArray
) -> FloatArray:
    """Ages × samples. The file may have a header, and R's row names."""
    table = open_table(context, (*path, "samples"), str(source.samples), source)
    every_row = np.arange(table.rows.size)
    as_read = read_columns(table, dict.fromkeys(table.columns, "label"), every_row)
    cells = np.column_stack([values.numbers for values in as_read.values()])
    first = int(np.argmax(np.isfinite(cells).sum(1) > np.isinf(cells).sum(1)))  # past any words
    opening = cells[first][np.isfinite(cells[first])]
    first += opening.size >= ages.size - 1 and np.array_equal(opening, ages[: opening.size])
    rows = every_row[first:][~table.summary_rows[first:]]
    filled = [index for index in table.columns if np.isfinite(cells[rows, index]).any()]
    if len(filled) == ages.size + 1 and (np.diff(cells[rows, filled[0]]) == 1).all():
        filled = filled[1:]
    if len(filled) != ages.size:
        text = f"The rows of {table.file} hold {counted(len(filled), 'number')}, but the stock has "
        raise context.error((*path, "samples"), f"{text}{ages.size} ages.")
    read = read_columns(table, dict.fromkeys(filled, "number"), rows)
    context.found.warnings += table.notes
    samples = np.array([values.numbers for values in read.values()])
    if not (samples >= 0).all():
        row, column = np.argwhere(~(samples.T >= 0))[0].tolist()
        message = f"This sample's number at age {ages[column]} is missing or negative."
        raise fault(table.position(int(rows[row]), filled[column]), message)
    return samples
