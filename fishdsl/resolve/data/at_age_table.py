"""Values at age from data files."""

import numpy as np

from fishdsl.arrays import BoolArray, FloatArray, IntArray
from fishdsl.phrases import about, phrase
from fishdsl.problems import KeyPath, dotted
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.account import note_on
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.data.tables import explained, load_columns
from fishdsl.resolve.data.use import Needs
from fishdsl.spec.at_age import TableAtAge
from fishdsl.spec.values import Range
from fishdsl.text import runs

# Where no fish of an age were landed or discarded, a weight of zero is the custom.
_OFTEN_NONE = ("landed_weight", "discard_weight")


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
    needs = Needs(
        required=("age", key),
        optional=("year",),
        spread=key,
        quantities={key: quantity} if quantity else {},
        looked_up=True,
    )
    with explained(context):
        data = load_columns(context, path, source, needs)
        del context.found.tables[path]  # the values stand for the table from here on
        context.found.conventions.append(note_on(dotted(path), context.found.readings[path].line()))
        context.found.conventions += [note_on(source.file, note) for note in data.notes]
        years = _years_wanted(context, path, source, data)
        age = data.values["age"]
        year = data.values["year"] if years else np.zeros(age.size)
        usable = _usable(context, path, data, age, year, np.isin(year, years or [0]))
        result = {
            one_year: _one_year(
                context, path, key, data, ages, usable & (year == one_year), one_year
            )
            for one_year in years or [0]
        }
    value = data.values[key]
    older = (age > ages[-1]) & usable & ~np.isnan(value)
    if plus_group and older.any() and "initial" in path[:-1]:
        for one_year, values in result.items():
            values[-1] += value[older & (year == one_year)].sum()
        context.warn(
            path, phrase("{key} adds the table's ages above {age} to the plus group.", age=ages[-1])
        )
    elif older.any():
        context.warn(
            path,
            phrase(
                "{key} does not use the ages above {age} that {file} holds.",
                age=ages[-1],
                file=data.table.file,
            ),
        )
    if data.plus_age == ages[-1] and not plus_group:
        context.warn(
            path, phrase("{key} reads age {age}+, but `plus_group` is false.", age=ages[-1])
        )
    if quantity in ("weight", "length"):
        _fill_unsampled(context, path, key, ages, result)
    return result


def _usable(
    context: Context,
    path: KeyPath,
    data: Columns,
    age: FloatArray,
    year: FloatArray,
    asked: BoolArray,
) -> BoolArray:
    """Of the cells asked for, the visible ones, and those hidden ones that have no visible twin."""
    if data.hidden is None or not (hidden := data.hidden & asked).any():
        return asked
    places = age + 1j * year  # one number for each pair, which `isin` can compare
    superseded = hidden & np.isin(places, places[asked & ~hidden])
    mend = phrase("Write `hidden: read` or `hidden: skip` beside `file` to say which is meant.")

    def rows_of(cells: BoolArray) -> str:
        return runs(np.unique(data.table.rows[data.rows[cells]]).tolist())

    if superseded.any():
        text = phrase(
            "{key} skips hidden cells in row {rows} of {file}.",
            rows=rows_of(superseded),
            file=data.table.file,
        )
        context.warn(path, text, mend)
    if (used := hidden & ~superseded).any():
        text = phrase(
            "{key} reads hidden cells in row {rows} of {file}.",
            rows=rows_of(used),
            file=data.table.file,
        )
        context.warn(path, text, mend)
    return asked & ~superseded


def _one_year(
    context: Context,
    path: KeyPath,
    key: str,
    data: Columns,
    ages: IntArray,
    usable: BoolArray,
    year: int,
) -> FloatArray:
    value, when, at_age = data.values[key], f" in {year}" if year else "", []
    for age in ages.tolist():
        rows = np.flatnonzero(usable & (data.values["age"] == age)).tolist()
        if not rows:
            raise context.error(path, f"needs age {age}{when}, which {data.table.file} lacks.")
        if len(rows) > 1 and (year or np.ptp(value[rows]) != 0):
            mend = "Choose years with `year` or `mean_of_years`, or pick rows with `where`."
            raise data.error(rows[1], f"Age {age}{when} has several values.", mend, key)
        if not value[rows[0]] >= 0:
            message = f"The {key} of age {age}{when} is missing or negative."
            raise data.error(rows[0], message, "Fill it in.", key)
        at_age.append(value[rows[0]])
    return np.array(at_age)


def _fill_unsampled(
    context: Context, path: KeyPath, key: str, ages: IntArray, by_year: dict[int, FloatArray]
) -> None:
    """No fish weighs nothing: a zero marks a year in which that age was not sampled."""
    table = np.array(list(by_year.values()))
    sampled = (table > 0).sum(0)
    unsampled = (table == 0) & (sampled > 0)
    # The youngest ages may be given no weight on purpose.
    never = (sampled == 0) & (np.cumsum(sampled) > 0)
    if never.any() and key not in _OFTEN_NONE:
        text = phrase(
            "{key} is zero at age {ages}, which may stand for not sampled.",
            ages=runs(ages[never].tolist()),
        )
        context.warn(path, text, phrase("Fill in those cells, or take the mean of more years."))
    if not unsampled.any():
        return
    means = table.sum(0) / np.maximum(sampled, 1)
    for values, zeros in zip(by_year.values(), unsampled, strict=True):
        values[zeros] = means[zeros]
    years = np.array(list(by_year))[unsampled.any(1)].tolist()
    text = phrase(
        "{key} is zero at age {ages} in {years}. Such a zero is taken as not sampled, and the mean "
        "of the other years stands in for it.",
        ages=runs(ages[unsampled.any(0)].tolist()),
        years=runs(years),
    )
    if key in _OFTEN_NONE:
        context.found.conventions.append(about(dotted(path), text))
    else:
        context.warn(path, text, phrase("Fill in those cells, or choose other years."))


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
        context.found.conventions.append(
            phrase("{key} is the mean of {first}-{last}.", key=dotted(path), first=first, last=last)
        )
    wanted = [year for year in held if first <= year <= last]
    if len(wanted) != last - first + 1:
        mend = "For one year, write `year`." if key == "mean_of_years" and span in held else ""
        raise context.error(at, f"asks for years that {file} lacks; it has {runs(held)}.", mend)
    return wanted
