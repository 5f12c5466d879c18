"""Turn a table of any layout into one value of each role for each row."""

import numpy as np

from fishdsl.arrays import BoolArray, IntArray
from fishdsl.column_words import column_word
from fishdsl.phrases import phrase
from fishdsl.reading.across import Across
from fishdsl.reading.cell_values import Kind, value_of
from fishdsl.reading.cells import Values, read_columns
from fishdsl.reading.headings import heading_of
from fishdsl.reading.table import Table
from fishdsl.reading.vocabulary import unit_named, words
from fishdsl.resolve.data import doubts
from fishdsl.resolve.data.account import ROWS_SHOWN, UsedColumn
from fishdsl.resolve.data.chosen import Chosen, choose_cells, set_aside_totals
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.data.conversions import converted
from fishdsl.resolve.data.counts import check_counts_across, count_column
from fishdsl.resolve.data.stages import check_immature_stages, mature_by_stage
from fishdsl.resolve.data.use import Use
from fishdsl.text import quoted

_KINDS: dict[str, Kind] = {
    "age": "age",
    "year": "year",
    "length": "class",
    "mature": "yes_no",
    "period": "label",
}


def long_form(use: Use) -> Columns:
    table, sources = use.table, _sources(use)
    chosen = choose_cells(use)
    if chosen.across:
        assert table.layout.across
        doubts.check_columns_beside(use, table.layout.across)
        doubts.refuse_second_header(use, chosen.across, chosen.rows)
        chosen = _without_unlabelled_totals(use, chosen, chosen.across, sources)
    rows, across = chosen.rows, chosen.across
    read = read_columns(table, _kinds(use, sources, across), rows)
    data = Columns(
        values={},
        plus_age=None,
        table=table,
        rows=rows,
        notes=use.notes,
        sources=sources,
        quantities=use.needs.quantities,
    )
    open_ages: list[float] = []
    for role, index in sources.items():
        column = _one_column(use, role, index, read[index], rows)
        data.values[role] = column.numbers
        if role == "age":
            open_ages = np.unique(column.numbers[column.open_ended]).tolist()
        if role == "length" and column.widths is not None and "class_width" in use.needs.roles:
            data.values["class_width"] = column.widths
    if use.options.mature is not None and not across:
        check_immature_stages(use, data)
    if across:
        _spread_out(use, data, chosen, across, [read[index] for index in across.numbers])
        open_ages += [age for index, age in across.numbers.items() if index in across.open_ended]
    data.plus_age = _plus_age(use, data, open_ages)
    if use.needs.looked_up and table.sheet and not use.options.hidden:
        data.hidden = _hidden(use, data)
    _account_for(use, data, rows.size)
    return data


def _sources(use: Use) -> dict[str, int]:
    """The one column of each role that has one."""
    layout, sheet, sources = use.table.layout, use.table.sheet, {}
    counts_optional = "count" in use.needs.optional
    for role in use.needs.roles:
        candidates = layout.columns.get(role, [])
        if sheet and use.options.hidden != "read":
            candidates = [i for i in candidates if i not in sheet.hidden_columns] or candidates
        if role in layout.by_other_heading and role in use.needs.optional:
            candidates = [index for index in candidates if _is_readable(use, role, index)]
        if candidates and not (role == "count" and counts_optional):
            sources[role] = use.only_column(role, candidates)
    if counts_optional and layout.across:
        check_counts_across(use, sources, layout.across)
    elif counts_optional and (index := count_column(use, sources)) is not None:
        sources["count"] = index
    return sources


def _is_readable(use: Use, role: str, index: int) -> bool:
    """A column that nobody asked for is not worth a refusal."""
    kind = _KINDS.get(role, "number")
    return kind == "label" or all(
        any(np.isfinite(value_of(cell, kind, mark, frozenset()).number) for mark in ".,")
        for cell in use.table.layout.cells_under(index)[:1]
    )


def _kinds(use: Use, sources: dict[str, int], across: Across | None) -> dict[int, Kind]:
    kinds: dict[int, Kind] = {index: _KINDS.get(role, "number") for role, index in sources.items()}
    if use.options.mature is not None:
        kinds[sources["mature"]] = "label"
    return kinds | dict.fromkeys(across.numbers if across else (), "number")


def _one_column(use: Use, role: str, index: int, read: Values, rows: IntArray) -> Values:
    table, heading = use.table, use.table.headings[index]
    name = _name_of(table, index)
    if table.sheet and index in table.sheet.hidden_columns and use.options.hidden != "read":
        mend = phrase("If that is meant, write {setting}.", setting=use.setting("hidden: read"))
        use.warn(
            phrase(
                "The {quantity} was read from the hidden column {column}.",
                quantity=column_word(role),
                column=quoted(name),
            ),
            mend,
        )
    if role == "mature" and use.options.mature is not None:
        use.account.columns[role] = UsedColumn(name)
        return read._replace(numbers=mature_by_stage(use, index, read.numbers, rows))
    doubts.refuse_merged_amounts(use, role, [index], rows)
    doubts.check_blanks_for_ditto(use, role, read.numbers)
    doubts.check_codes_for_missing(use, role, read.numbers)
    if role == "length" and read.widths is None and heading.is_among(words("lower_edge")):
        read = _as_midpoints(use, name, read)
    # The corner of a table laid out across may give the unit of its cells.
    is_corner = index == table.layout.corner and not heading.is_among(_own_names(use, role))
    return converted(use, role, name, read, "" if is_corner else heading.unit)


def _name_of(table: Table, index: int) -> str:
    return table.headings[index].text or phrase("column {name}", name=table.column_name(index))


def _own_names(use: Use, role: str) -> frozenset[str]:
    wanted = use.table.request.wanted_as(role)
    return wanted.also | {heading_of(name).name for name in wanted.names}


def _as_midpoints(use: Use, name: str, edges: Values) -> Values:
    steps = np.diff(np.unique(edges.numbers[np.isfinite(edges.numbers)]))
    if not steps.size:
        return edges
    width = float(steps.min().round(9))
    use.notes.append(
        phrase(
            "{heading} is read as the lower edges of classes {width:g} wide.",
            heading=quoted(name),
            width=width,
        )
    )
    return edges._replace(
        numbers=edges.numbers + width / 2, widths=np.full(edges.numbers.size, width)
    )


def _without_unlabelled_totals(
    use: Use, chosen: Chosen, across: Across, sources: dict[str, int]
) -> Chosen:
    table, corner = use.table, use.table.layout.corner
    if corner is None or use.needs.looked_up or corner in sources.values():
        return chosen
    read = read_columns(table, _kinds(use, sources, across), chosen.rows)
    cells = np.column_stack([read[index].numbers for index in across.numbers])
    if not doubts.ends_with_totals(cells, table.columns[corner].text(chosen.rows[-1])):
        return chosen
    set_aside_totals(use, chosen.rows[-1:])
    return chosen._replace(rows=chosen.rows[:-1])


def _spread_out(
    use: Use, data: Columns, chosen: Chosen, across: Across, read: list[Values]
) -> None:
    """One row for each cell of the columns that run across."""
    spread, columns = use.needs.spread, list(across.numbers)
    headings = [use.table.headings[index] for index in columns]
    doubts.refuse_merged_amounts(use, spread, columns, chosen.rows)
    name = headings[0].text
    if headings[1:]:
        name = phrase("{low} to {high}", low=name, high=headings[-1].text)
    if not across.axis:
        name = " + ".join(heading.text for heading in headings)
    units = [_unit_of_cells(heading.unit, across) or chosen.unit for heading in headings]
    cells = np.zeros((chosen.rows.size, len(columns)))
    for unit in dict.fromkeys(units):
        places = [place for place, stated in enumerate(units) if stated == unit]
        joined = converted(use, spread, name, _joined([read[place] for place in places]), unit)
        cells[:, places] = joined.numbers.reshape(len(places), -1).T
    data.values = {role: np.repeat(column, len(columns)) for role, column in data.values.items()}
    if across.axis:
        data.values[across.axis] = np.tile(list(across.numbers.values()), chosen.rows.size)
    data.values[spread] = cells.ravel()
    data.rows, data.across = np.repeat(data.rows, len(columns)), np.tile(columns, chosen.rows.size)
    use.account.across = across.axis or None
    if across.axis == "year" and "year" not in use.needs.roles and len(columns) > 1:
        use.notes.append(
            phrase(
                "The columns {columns} are added together; `where` picks some of them.",
                columns=name,
            )
        )


def _unit_of_cells(written: str, across: Across) -> str:
    """In "3 (yr)" the unit is the heading's own."""
    unit = unit_named(written)
    return "" if across.axis and (unit is None or unit.kind == "age") else written


def _joined(parts: list[Values]) -> Values:
    nowhere = np.zeros(parts[0].numbers.size, dtype=bool)
    return Values(
        numbers=np.concatenate([part.numbers for part in parts]),
        open_ended=np.concatenate([part.open_ended for part in parts]),
        widths=None,
        units={
            unit: np.concatenate([part.units.get(unit, nowhere) for part in parts])
            for unit in dict.fromkeys(unit for part in parts for unit in part.units)
        },
        scaled=any(part.scaled for part in parts),
    )


def _plus_age(use: Use, data: Columns, open_ages: list[float]) -> float | None:
    """Infinite where the scenario says that there is no plus group."""
    if "age" not in data.values:
        return None
    ages = np.unique(data.values["age"][np.isfinite(data.values["age"])])
    if use.options.plus_group is False:
        return np.inf
    if len(open_ages) > 1 and len(open_ages) >= ages.size - 1:
        use.notes.append(
            phrase("Ages written 0+, 1+ and so on are read as whole years, not plus groups.")
        )
        open_ages = []
    if use.options.plus_group and not open_ages and ages.size:
        return float(ages[-1])
    return min(open_ages, default=None)


def _hidden(use: Use, data: Columns) -> BoolArray:
    hidden = use.table.hidden_rows[data.rows]
    if data.across is not None and use.table.sheet:
        hidden |= np.isin(data.across, list(use.table.sheet.hidden_columns))
    return hidden


def _account_for(use: Use, data: Columns, rows_read: int) -> None:
    table, account, layout = use.table, use.account, use.table.layout
    account.rows_read = rows_read
    if "count" in use.needs.roles and "share" not in data.values:
        account.rows_are = "counts" if "count" in data.values else "fish"
    used = {*data.sources.values(), *(layout.across.numbers if layout.across else ())}
    used.update(*layout.picks.values(), [] if layout.corner is None else [layout.corner])
    for index, heading in enumerate(table.headings):
        if index not in used and (heading.text or layout.cells_under(index)):
            reason = (
                phrase("listed under `ignore`") if index in layout.ignored else phrase("not needed")
            )
            account.unused_columns[_name_of(table, index)] = reason
    account.show(table.rows[data.rows], data.values)
    for place, age in enumerate(data.values.get("age", ())[:ROWS_SHOWN]):
        if age == data.plus_age:
            account.first_rows["age"][place] += "+"
