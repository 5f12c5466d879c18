"""What an importer makes: a scenario's sections, the tables beside it, and what to tell."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np

from fishdsl.arrays import FloatArray
from fishdsl.importers.source import Source
from fishdsl.importers.yaml_text import Blank, number_text
from fishdsl.problems import Position, RequestError

T = TypeVar("T")

UNITS = {"weight": "kg", "biomass": "t", "numbers": "thousands"}
_MOST_AGES_IN_PLACE = 12  # a longer list is easier to edit in a table


class Agreement(NamedTuple):
    """One of the source's own answers, beside ours."""

    label: str
    theirs: float
    ours: float
    position: Position  # of theirs
    tolerance: float | None  # past which the import is refused; None where it is only told

    @property
    def difference(self) -> float:
        if self.ours == self.theirs:
            return 0.0
        return abs(self.ours - self.theirs) / (abs(self.theirs) or abs(self.ours))


@dataclass
class Draft:
    source: Source
    stem: str  # that the names of the files beside the scenario begin with
    folder: str = ""  # that the scenario is to stand in
    heading: str = ""
    sections: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # where the scenario departs from the source
    asked: list[str] = field(default_factory=list)  # the dotted keys that --fill may give
    blanks: list[str] = field(default_factory=list)  # those of them that are still empty
    questions: dict[str, str] = field(default_factory=dict)  # for those that need an answer
    agreements: list[Agreement] = field(default_factory=list)
    # More of those, from the JSON result of the scenario. With none, the scenario is not run.
    compare: Callable[[dict[str, Any]], list[Agreement]] | None = None
    # Files that the scenario reads where they lie, by the path that it will ask for.
    in_place: dict[str, bytes] = field(default_factory=dict)
    _tables: dict[str, dict[str, Sequence[float]]] = field(default_factory=dict)

    def ask(self, key: str, question: str) -> str | Blank:
        """The value for a dotted key that the source does not give: from --fill, or a blank."""
        self.asked.append(key)
        self.questions[key] = question
        if key in self.source.fills:
            return self.source.fills[key]
        self.blanks.append(key)
        return Blank(question)

    def optional(self, key: str, usual: Any = None) -> Any:
        """What --fill may give for a dotted key, but need not."""
        self.asked.append(key)
        return self.source.fills.get(key, usual)

    def table(self, ending: str, columns: Mapping[str, Sequence[float]]) -> str:
        """Add columns to a CSV beside the scenario, and give its name."""
        name = f"{self.stem}_{ending}.csv"
        self._tables.setdefault(name, {}).update(columns)
        return name

    def at_age(self, column: str, ages: range, values: FloatArray) -> Any:
        """One number, a short list, or a column of the table beside the scenario."""
        if (values == values[0]).all():
            return float(values[0])
        if len(ages) <= _MOST_AGES_IN_PLACE:
            return values.tolist()
        file = self.table("at_age", {"age": ages, column: values.tolist()})
        return {"file": file, "column": column}

    def at_age_by_year(self, column: str, ages: range, years: range, rows: FloatArray) -> Any:
        """The same for years × ages, where one row may serve all years."""
        changing = changes(years[: len(rows)], rows.tolist())
        if len(changing) == 1:
            return self.at_age(column, ages, rows[0])
        if len(ages) <= _MOST_AGES_IN_PLACE or (rows == rows[:, :1]).all():
            row_of_year = {year: rows[years.index(year)] for year in changing}
            return {
                "by_year": {
                    year: self.at_age(column, ages, row) for year, row in row_of_year.items()
                }
            }
        places = {"year": np.repeat(years, len(ages)).tolist(), "age": list(ages) * len(years)}
        file = self.table("by_year", places | {column: rows.ravel().tolist()})
        return {"by_year": {y: {"file": file, "column": column, "year": y} for y in changing}}

    def table_texts(self) -> dict[str, str]:
        texts = {}
        for name, columns in self._tables.items():
            rows = (",".join(map(number_text, row)) for row in zip(*columns.values(), strict=True))
            texts[name] = "\n".join([",".join(columns), *rows, ""])
        return texts


def stem_of(name: str) -> str:
    """A file's name as one that is safe to build others on."""
    return re.sub(r"[^\w.-]+", "_", name)[:100]


def changes(years: Iterable[int], values: Iterable[T]) -> dict[int, T]:
    """The first year's value, and each that differs from the one before."""
    kept: dict[int, T] = {}
    for year, value in zip(years, values, strict=True):
        if not kept or value != next(reversed(kept.values())):
            kept[year] = value
    return kept


def by_year(years: Iterable[int], values: Iterable[Any]) -> Any:
    """A value that may change, in its shortest form."""
    changing = changes(years, values)
    return next(iter(changing.values())) if len(changing) == 1 else {"by_year": changing}


def scheduled(entries: Mapping[int, Any], first_year: int) -> Any:
    """A policy from its entry for each year, leaving out those before `first_year`."""
    years = [year for year in entries if year >= first_year]
    changing = changes(years, (entries[year] for year in years))
    return entries[years[0]] if len(changing) == 1 else {"schedule": changing}


def advice_year_of(source: Source, years: range, usual: int) -> int:
    """That of --advice-year, if it was given."""
    if source.advice_year is None:
        return usual
    if source.advice_year not in years:
        span = f"from {years[0]} to {years[-1]}"
        raise RequestError(f"--advice-year is {source.advice_year}, but must be {span}.")
    return source.advice_year


def projection_of(entries: Mapping[int, Any], advice_year: int) -> dict[str, Any]:
    """The `projection` section for a policy with this entry in each year of the source's run."""
    interim = {year: entry for year, entry in entries.items() if year < advice_year}
    return {
        "interim": interim or None,
        "advice_year": None if interim else advice_year,
        # The advice shows the SSB that it leaves, so it needs a year after its own.
        "until": max(*entries, advice_year + 1),
    }
