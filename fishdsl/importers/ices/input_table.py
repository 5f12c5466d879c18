"""The table of a forecast's inputs that ICES reports print, with a block for each year."""

import csv
import os
from typing import Any, NamedTuple

import numpy as np

from fishdsl import limits
from fishdsl.arrays import FloatArray
from fishdsl.importers.draft import Draft, advice_year_of, by_year
from fishdsl.importers.ices import forecast
from fishdsl.importers.source import Line
from fishdsl.importers.tables.checks import check_ending
from fishdsl.importers.tables.place import folder_of
from fishdsl.importers.tables.questions import span
from fishdsl.importers.yaml_text import Noted
from fishdsl.text import listed, runs

_HEADINGS = ("Age", "N", "M", "Mat", "PF", "PM", "SWt", "Sel", "CWt")
_AT_AGE = {
    "natural_mortality": "M",
    "maturity": "Mat",
    "weight": "SWt",
    "catch_weight": "CWt",
    "selectivity": "Sel",
}
_YEARS = 3  # the interim year, the advice year, and the one after for its SSB
_MEND = f"Each year has a line of its own, then the headings {listed(_HEADINGS)}, then its ages."


class _Block(NamedTuple):
    opening: Line
    year: int
    rows: list[list[float]]  # one for each age, under the headings

    @property
    def ages(self) -> list[int]:
        return [int(age) for age, *_ in self.rows]


def input_sections(draft: Draft, name: str) -> tuple[int, dict[str, Any]]:
    """The advice year, and the sections from the stock on."""
    path = os.path.join(folder_of(draft.source), name)
    lines = draft.source.text(path).lines
    check_ending(draft, path)
    years, ages, columns = _read(lines)
    year = advice_year_of(draft.source, years[1:2], years[1])
    is_mature = columns["Mat"] > 0
    shares = [np.unique(columns[heading][is_mature]) for heading in ("PF", "PM")]
    if any(values.size != 1 for values in shares):
        raise lines[0].error("PF and PM must each be the same at all mature ages, in all years.")
    spawning = forecast.Spawning(*(float(values[0]) for values in shares))
    plus_group, fbar_ages = forecast.plus_group(draft, ages[-1]), forecast.fbar_ages(draft)
    current_f = None
    if isinstance(fbar_ages, dict) and set(fbar_ages.values()) <= set(ages):
        counted = slice(ages.index(fbar_ages["first"]), ages.index(fbar_ages["last"]) + 1)
        current_f = float(columns["Sel"][0, counted].mean())
    stock = {
        "ages": span(ages[0], ages[-1]) | {"plus_group": plus_group},
        "fbar_ages": fbar_ages,
        **{
            key: draft.at_age_by_year(key, ages, years, columns[heading])
            for key, heading in _AT_AGE.items()
        },
        "spawning_time": spawning._asdict(),
        "current_f": current_f,
        "initial": Noted(
            {"year": years[0], "numbers": columns["N"][0].tolist()},
            f"The selectivity is F at age. For `f: current`, `current_f` is its mean over "
            f"`fbar_ages` in {years[0]}.",
        ),
    }
    recruits = by_year(years, columns["N"][:, 0].tolist())
    projection = {"interim": forecast.interim_entry(draft, years[0])}
    return year, {
        "stock": stock,
        "dynamics": {"assumed": {"model": "constant", "recruits": recruits}},
        **forecast.advice_sections(draft, year, spawning, projection=projection),
    }


def _read(lines: list[Line]) -> tuple[range, range, dict[str, FloatArray]]:
    """The years, the ages, and each column as years × ages."""
    blocks: list[_Block] = []
    for line in lines:
        cells = _cells(line)
        if len(cells) == 1:
            year = line.whole(line.value(cells[0], "The year"), "The year", 0, 9999)
            blocks.append(_Block(line, year, []))
        elif not cells or [cell.lower() for cell in cells] == [h.lower() for h in _HEADINGS]:
            continue
        elif not blocks or len(cells) != len(_HEADINGS):
            raise line.error("This line is no part of a forecast input table.", _MEND)
        else:
            rows = blocks[-1].rows
            are_survivors = len(blocks) > 1 and bool(rows)  # which the forecast works out itself
            rows.append(
                [
                    np.nan if are_survivors and heading == "N" else line.value(cell, heading)
                    for heading, cell in zip(_HEADINGS, cells, strict=True)
                ]
            )
            line.whole(rows[-1][0], "The age", 0, limits.OLDEST_AGE)
    if len(blocks) != _YEARS or not blocks[0].rows:
        message = f"The table needs {_YEARS} years: the interim one, the advice's and the next."
        raise lines[-1].error(message, f"Was it cut off? {_MEND}")
    first = blocks[0]
    years = range(first.year, first.year + _YEARS)
    ages = range(first.ages[0], first.ages[0] + len(first.ages))
    for block, year in zip(blocks, years, strict=True):
        if block.year != year or block.ages != list(ages):
            message = f"This block should be of {year}, with ages {runs(ages)}."
            raise block.opening.error(message, f"Was it cut off? {_MEND}")
    values = np.array([block.rows for block in blocks])
    return years, ages, {heading: values[:, :, i] for i, heading in enumerate(_HEADINGS)}


def _cells(line: Line) -> list[str]:
    try:
        cells = [cell.strip() for cell in next(csv.reader([line.text.strip()]))]
    except csv.Error:
        raise line.error("This line is not CSV.", _MEND) from None
    while cells and not cells[-1]:
        cells.pop()
    return cells
