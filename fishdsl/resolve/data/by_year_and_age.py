"""One quantity by year and age, from any table that the reader takes."""

import numpy as np

from fishdsl import limits
from fishdsl.arrays import FloatArray
from fishdsl.estimators import AgeTable
from fishdsl.problems import KeyPath
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.data.tables import load_columns
from fishdsl.resolve.data.use import Needs
from fishdsl.spec.data import Source

KINDS = {
    **dict.fromkeys(
        ("numbers", "catch", "catch_numbers", "landed_numbers", "discarded_numbers"), "numbers"
    ),
    **dict.fromkeys(("weight", "catch_weight", "landed_weight", "discard_weight"), "weight"),
    **dict.fromkeys(("maturity", "retention", "f_before_spawning", "m_before_spawning"), "share"),
}
_HEADED_LIKE = {
    "catch": ("count",),
    "catch_numbers": ("count", "catch"),
    "catch_weight": ("weight",),
}
_HIGHEST = {"age": limits.OLDEST_AGE, "year": 99_999}


def load_by_age(
    context: Context, path: KeyPath, source: Source, quantity: str, *, needs_years: bool = True
) -> Columns:
    needs = Needs(
        required=("year", "age", quantity) if needs_years else ("age", quantity),
        optional=() if needs_years else ("year",),
        spread=quantity,
        quantities=KINDS,
        headed_like=_HEADED_LIKE,
    )
    return load_columns(context, path, source, needs)


def age_table(data: Columns, quantity: str) -> AgeTable:
    """Faults are placed at their cells. A table with no years has the one year 0."""
    values = data.values[quantity]
    labels = {"year": data.values.get("year", np.zeros(values.size)), "age": data.values["age"]}
    is_blank = np.isnan(values) & np.isnan(labels["year"] + labels["age"])
    for role, column in labels.items():
        is_whole = (column % 1 == 0) & (column >= 0) & (column <= _HIGHEST[role])
        if (wrong := ~is_whole & ~is_blank).any():
            message = f"The {role} here must be a whole number, from 0 to {_HIGHEST[role]:,}."
            raise data.error(int(wrong.argmax()), message, "Write it in every row.", role)
    kept = np.flatnonzero(~is_blank)
    if not kept.size:
        raise data.error(0, f"The table holds no `{quantity}`.")
    years, rows = np.unique(labels["year"][kept], return_inverse=True)
    ages, columns = np.unique(labels["age"][kept], return_inverse=True)
    if years[-1] - years[0] >= limits.YEARS:
        message = f"The years run from {years[0]:g} to {years[-1]:g}, past the limit."
        raise data.error(int(kept[rows.argmax()]), message, "Look for a mistyped year.", "year")
    is_repeat = np.ones(values.size, dtype=bool)
    is_repeat[kept[np.unique(rows * ages.size + columns, return_index=True)[1]]] = False
    faults = [
        (is_repeat & ~is_blank, "has several values", "Keep one, or pick rows with `where`."),
        (values < 0, "is negative", "Mend it. If it is a code, name it under `missing`."),
    ]
    if KINDS.get(quantity) == "share":
        faults.append((values > 1 + 1e-9, "is above 1", "Write shares, such as 0.35 or 35%."))
    for wrong, fault, mend in faults:
        if wrong.any():
            row = int(wrong.argmax())
            when = f" in {labels['year'][row]:g}" if "year" in data.values else ""
            message = f"`{quantity}` {fault} at age {labels['age'][row]:g}{when}."
            raise data.error(row, message, mend, quantity)
    if data.plus_age is not None and data.plus_age < ages[-1]:
        message = f"Age {data.plus_age:g}+ is a plus group, but the ages go on to {ages[-1]:g}."
        row = int((labels["age"] == ages[-1]).argmax())
        raise data.error(row, message, "Give every year the same plus group.", "age")
    cells: FloatArray = np.full((years.size, ages.size), np.nan)
    cells[rows, columns] = values[kept]
    return AgeTable(years, ages, cells)
