"""Whether tables are whole, and of one stock and one assessment."""

import os
import re
from collections.abc import Iterable

import numpy as np

from fishdsl.estimators.cohorts.catch_at_age import FEWEST_AGES, FEWEST_YEARS
from fishdsl.importers.draft import Draft
from fishdsl.importers.tables.trial import Table
from fishdsl.problems import Position, fault
from fishdsl.reading.encodings import decode
from fishdsl.reading.workbook import is_workbook
from fishdsl.text import runs

ONE_RUN = "Check that it is whole, and that all the tables are of one assessment."
_SEPARATOR = re.compile("[,;\t]")


def check_ending(draft: Draft, path: str) -> None:
    """Programs end a table with a line break. Without one, a short last row shows a cut."""
    content, name = draft.source.read(path), os.path.basename(path)
    if is_workbook(content):
        return
    lines = decode(content, path).text.split("\n")
    if len(lines) < 2 or not lines[-1].strip("\x1a \t\r"):
        return
    before, last = (len(_SEPARATOR.findall(line.strip(" \t\r"))) for line in lines[-2:])
    if last < before and name.lower().endswith(".csv"):
        position = Position(path, len(lines), 1, lines[-1].expandtabs(1))
        raise fault(position, f"{name} stops in mid-row, so it seems cut off.", "Copy it again.")
    draft.notes.append(f"{name} ends without a line break: check that its last value is whole.")


def need_ages(table: Table, like: Table) -> None:
    if table.ages != like.ages:
        text = f"has ages {runs(table.ages)}, but {like.label} has {runs(like.ages)}."
        raise table.error(text, ONE_RUN)


def need_years(table: Table, years: Iterable[int], like: Table) -> None:
    if lacking := sorted(set(years) - set(table.years)):
        text = f"lacks {runs(lacking)}: it has the years {runs(table.years)}"
        raise table.error(f"{text}, and {like.label} has {runs(like.years)}.", ONE_RUN)


def need_values(table: Table, years: Iterable[int]) -> None:
    unknown = np.isnan(table.values) & np.isin(table.years, list(years))[:, None]
    if unknown.any():
        ages = runs(np.array(table.ages)[unknown.any(axis=0)].tolist())
        when = runs(np.array(table.years)[unknown.any(axis=1)].tolist())
        raise table.error(f"has no value at age {ages} in {when}.", ONE_RUN)


def years_with_fish(table: Table) -> range:
    """From the first year of a table of numbers to the last that has any."""
    years = np.array(table.years)[(table.values > 0).any(axis=1)]
    if not years.size:
        raise table.error("has no value above zero.", ONE_RUN)
    return range(table.years[0], int(years[-1]) + 1)


def check_for_vpa(catch: Table, biology: Iterable[Table]) -> range:
    """The years of the cohort analysis, if these tables allow one."""
    years = years_with_fish(catch)
    if gaps := sorted(set(years) - set(catch.years)):
        raise catch.error(f"lacks {runs(gaps)}, and a VPA needs every year.", ONE_RUN)
    if len(years) < FEWEST_YEARS or len(catch.ages) < FEWEST_AGES:
        raise catch.error("has under three years or ages, too few for a VPA.", ONE_RUN)
    need_values(catch, years)
    for table in biology:
        need_ages(table, catch)
        if "year" not in table.data.values:
            need_values(table, table.years)
            continue
        need_years(table, years, catch)
        need_years(catch, range(years[-1], table.years[-1]), table)  # it may run one year further
        need_values(table, years)
    last = catch.values[catch.years.index(years[-1])]
    if not last.all():
        ages = runs(np.array(catch.ages)[last == 0].tolist())
        text = f"has no catch at age {ages} in {years[-1]}, so a VPA cannot tell their numbers."
        raise catch.error(text, "Add the oldest ages into a plus group, or end a year earlier.")
    return years
