"""The files that sweep and sensitivity write: exports and checkpoints."""

import codecs
import csv
import io
import sqlite3
import tracemalloc
from contextlib import closing

import openpyxl
import pytest
from helpers import made_up, write
from pytest import approx

from fishdsl.problems import RequestError
from fishdsl.report.render import listings
from fishdsl.studies.store import CellStore

VARY = ("--vary", "stock.natural_mortality=-1,0.2,0.3")
STUDIES = [("sweep", *VARY), ("sensitivity",)]


@pytest.fixture
def path(tmp_path):
    policies = {"현상유지": {"f": 0.2}, "=1+1": {"f": 0.1}}
    objectives = {"o": {"ssb_above": 1, "year": 2030}}
    return write(tmp_path / "s.yaml", made_up(policies=policies, objectives=objectives))


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study[0])
def test_exported_csvs_are_the_printed_rows_with_the_mark(cli, path, tmp_path, study):
    ran = cli(*study, path, "--export", tmp_path / "out", "--format", "csv")
    assert "현상유지" in ran.out
    assert (tmp_path / f"out/{study[0]}.csv").read_bytes() == codecs.BOM_UTF8 + ran.out.encode()
    notes = (tmp_path / f"out/{study[0]}_notes.csv").read_bytes()
    assert notes.startswith(codecs.BOM_UTF8)
    assert b"units.biomass,t" in notes or b"Mean catch (t)" in notes


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study[0])
def test_the_workbook_holds_numbers_as_numbers_and_text_as_text(cli, path, tmp_path, study):
    ran = cli(*study, path, "--export", tmp_path / "a.xlsx", "--format", "csv")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets[0]
    assert "f" not in {cell.data_type for row in sheet for cell in row}
    for row, printed in zip(sheet.values, csv.reader(io.StringIO(ran.out)), strict=True):
        for value, text in zip(row, printed, strict=True):
            try:
                assert value == approx(float(text))
            except ValueError:
                assert str("" if value is None else value).lower() == text.lstrip("'").lower()


def test_rows_beyond_a_sheets_limit_go_on_in_the_next(monkeypatch):
    monkeypatch.setattr(listings, "_SHEET_ROWS", 3)
    file = io.BytesIO()
    listings.write_listings_as_workbook({"sweep": [["n"], *([n] for n in range(5))]}, file)
    assert {
        sheet.title: [n for (n,) in sheet.values] for sheet in openpyxl.load_workbook(file)
    } == {
        "Sweep": ["n", 0, 1],
        "Sweep 2": ["n", 2, 3],
        "Sweep 3": ["n", 4],
    }


@pytest.mark.parametrize("as_workbook", [True, False])
def test_an_export_does_not_hold_its_rows(tmp_path, monkeypatch, as_workbook):
    monkeypatch.setattr(listings, "_PAGE_ROWS", 5)
    count, length = 400, 10_000
    rows = ([f"{n:0{length}}"] for n in range(count))
    tracemalloc.start()
    with open(tmp_path / "out", "wb") as file:
        if as_workbook:
            listings.write_listings_as_workbook({"sweep": rows}, file)
        else:
            listings.write_listing_as_csv(rows, file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < count * length / 2


def test_a_checkpoint_of_release_1_0_is_set_aside_with_a_word(cli, path, tmp_path):
    checkpoint = tmp_path / "cells.sqlite"
    with closing(sqlite3.connect(checkpoint)) as database, database:
        database.executescript(f"""
            PRAGMA application_id = {int.from_bytes(b"fish")};
            CREATE TABLE inputs (fingerprint TEXT);
            CREATE TABLE cells (number INTEGER PRIMARY KEY, outcome TEXT);
            INSERT INTO inputs VALUES ('{"a" * 64}');
            INSERT INTO cells VALUES (1, '{{"invalid": "of the old release"}}');
        """)
    request = ("sweep", path, *VARY, "--format", "json")
    ran = cli(*request, "--checkpoint", checkpoint)
    assert "another version of fishdsl" in ran.err
    assert ran.json == cli(*request).json


def test_two_sweeps_never_mix_their_cells_in_one_checkpoint(tmp_path):
    first, second = (CellStore(tmp_path / "cells.sqlite", inputs) for inputs in ("a", "b"))
    with pytest.raises(RequestError, match="Another sweep has taken over"):
        first.save([(0, "{}")])
    assert list(second.cells()) == []
    for store in (first, second):
        store.close(discard=False)
