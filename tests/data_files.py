"""Make data files as people and programs save them, and read them through a scenario."""

import io
import re
import zipfile
from typing import NamedTuple

import numpy as np
import openpyxl
from helpers import load, load_file, made_up, problems, run

AGES, COUNTS = [2, 3, 4, 5, 6, 7, 8], [131, 77, 42, 26, 13, 8, 5]
TALLY = [["age", "count"], *map(list, zip(AGES, COUNTS, strict=True))]


def z_of(ages, counts):
    return -np.polyfit(ages, np.log(counts), 1)[0]


Z = z_of(AGES, COUNTS)


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


class Styled(NamedTuple):
    value: object
    code: str


def book(*sheets, change=None):
    """An xlsx file with sheets S1, S2 and so on. `change` is given the workbook before saving."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for number, rows in enumerate(sheets, 1):
        sheet = workbook.create_sheet(f"S{number}")
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells, 1):
                if isinstance(cell, Styled):
                    sheet.cell(row, column, cell.value).number_format = cell.code
                elif cell is not None:
                    sheet.cell(row, column, cell)
    if change:
        change(workbook)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def rewritten(content, *changes):
    """A workbook with patterns replaced in its XML, for what openpyxl does not write."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
        parts = {name: old.read(name).decode() for name in old.namelist()}
        for pattern, replacement in changes:
            assert any(re.search(pattern, part) for part in parts.values()), pattern
            parts = {name: re.sub(pattern, replacement, part) for name, part in parts.items()}
        for name, part in parts.items():
            new.writestr(name, part)
    return packed.getvalue()


def estimating(method="catch_curve", options=None, **data):
    estimate = {"method": method, "data": {"file": "d", **data}, **(options or {})}
    return {"fishdsl": 1, "units": {"length": "cm", "weight": "g"}, "estimates": {"e": estimate}}


def fit(content, method="catch_curve", options=None, files=None, **data):
    """The estimate, with every warning of the run as one text under `said`."""
    result = run(estimating(method, options, **data), {"d": content, **(files or {})})
    said = " ".join(warning["message"] for warning in result["warnings"])
    return result["estimates"]["e"] | {"said": said}


def refused(content, method="catch_curve", options=None, **data):
    """All that a refusal prints."""
    return "\n".join(map(str, problems(estimating(method, options, **data), {"d": content})))


def values(content, method="catch_curve", options=None, **data):
    found = load_file(estimating(method, options, **data), {"d": content}).found
    read = found.tables["estimates", "e", "data"].values
    return {name: column.tolist() for name, column in read.items()}


def at_age(content, key, units=None, **options):
    """A stock's values of ages 1 to 6, and the warnings. Its units are kg, t and thousands."""
    starting = key in ("numbers", "biomass")
    changes = {f"stock__{key}": {"file": "d", **options}}
    if starting:
        changes = {"stock__initial": {"year": 2020, key: {"file": "d", **options}}}
    changes |= {f"units__{name}": unit for name, unit in (units or {}).items()}
    scenario = load(made_up(**changes), {"d": content})
    said = " ".join(each.message for each in scenario.warnings if "dynamics." not in each.message)
    found = scenario.start.numbers.ravel() if starting else getattr(scenario.stock, key)
    return np.asarray(found).tolist(), said
