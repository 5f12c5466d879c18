"""What was released keeps working. The files in `frozen` are never edited, only added to.

A frozen number changes only through `corrected.json`, under the name of a correction that the
Upgrading page lists. Each correction has tests of its own, with answers from elsewhere.
"""

import copy
import csv
import hashlib
import json
import pickle
import shutil
import sqlite3
from contextlib import closing
from functools import cache

import openpyxl
import pytest
from helpers import ROOT, assert_close, load, made_up, run, write
from public_names import FROZEN, promised_keys, promised_names, public_names, scenario_keys

import fishdsl

SCENARIOS = sorted(FROZEN.glob("*.yaml"))


def corrections():
    return json.loads((FROZEN / "corrected.json").read_text())


def frozen_result(path):
    result = json.loads(path.with_suffix(".json").read_text())
    for cases in corrections().values():
        for place, value in cases.get(path.stem, {}).items():
            *outer, last = place.split("/")
            holder = result
            for key in outer:
                holder = holder[int(key) if isinstance(holder, list) else key]
            holder[last] = value
    return result


def test_every_correction_is_on_the_upgrading_page():
    page = (ROOT / "docs" / "upgrading.md").read_text(encoding="utf-8")
    assert [name for name in corrections() if f"| {name} |" not in page] == []


@cache
def result_today(path):
    return run(path)


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_a_frozen_scenario_gives_its_frozen_result(path):
    assert_close(result_today(path), frozen_result(path), rel=1e-5)


def test_every_public_name_is_still_there():
    assert promised_names() - public_names(map(result_today, SCENARIOS)) == set()


def test_every_key_of_a_scenario_is_still_accepted():
    promised = promised_keys()
    assert ("file.stock", "size_limit") in promised
    assert promised - scenario_keys() == set()


def test_a_policy_result_is_made_from_the_arguments_of_release_1_0():
    result = fishdsl.run(load(made_up()))
    policy = result.dynamics["d"].policies["p"]
    arguments = (
        *("years", "f", "biomass", "ssb", "catch", "catch_asked", "recruits", "biomass_at_age"),
        *("metrics", "objectives", "catch_option", "steps", "rebuild", "equilibrium", "settled"),
        "summary",
    )
    made = fishdsl.PolicyResult(*(getattr(policy, name) for name in arguments))
    assert made.summary.shape == (6, 8, 13)  # series, quantiles and the mean, years
    assert made.mean["ssb"].tolist() == policy.mean["ssb"].tolist()


def test_a_result_pickles_and_copies():
    result = fishdsl.run(fishdsl.load(FROZEN / "drawn.yaml"))
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert twin.to_dict() == result.to_dict()


def start_checkpoint_of_release_1_0(path):
    """Its tables and settings, with one cell. The caller closes it."""
    database = sqlite3.connect(path)
    database.executescript(f"""
        PRAGMA application_id = {int.from_bytes(b"fish")};
        PRAGMA journal_mode = WAL;
        CREATE TABLE inputs (fingerprint TEXT);
        CREATE TABLE cells (number INTEGER PRIMARY KEY, outcome TEXT);
        INSERT INTO inputs VALUES ('{"a" * 64}');
        INSERT INTO cells VALUES (1, '{{"invalid": "old"}}');
    """)
    return database


@pytest.mark.parametrize("was_killed", [False, True])
@pytest.mark.parametrize("is_in_cache", [False, True])
def test_a_checkpoint_of_release_1_0_is_kept_and_not_mixed_in(
    cli, tmp_path, is_in_cache, was_killed
):
    path = write(tmp_path / "s.yaml", made_up())
    request = ["sweep", path, "--vary", "stock.current_f=0.25,0.5", "--format", "json"]
    afresh = cli(*request).json
    if is_in_cache:
        name = f"{path.resolve()}[(('stock', 'current_f'), (0.25, 0.5))]"
        digest = hashlib.sha256(name.encode()).hexdigest()[:24]
        checkpoint = tmp_path / "cache" / "fishdsl" / f"sweep-{digest}.sqlite"
    else:
        checkpoint = tmp_path / "cells.sqlite"
        request += ["--checkpoint", checkpoint]
    with closing(start_checkpoint_of_release_1_0(tmp_path / "live")) as database:
        if was_killed:  # its cells are then still in the log
            shutil.copy(tmp_path / "live-wal", f"{checkpoint}-wal")
        else:
            database.execute("PRAGMA wal_checkpoint")
        shutil.copy(tmp_path / "live", checkpoint)
    earlier_copy = write(checkpoint.with_suffix(".old1.sqlite"), "not to be replaced")

    ran = cli(*request)

    kept = checkpoint.with_suffix(".old2.sqlite")
    assert ran.json == afresh
    assert kept.name in ran.err
    assert earlier_copy.read_text() == "not to be replaced"
    with closing(sqlite3.connect(kept)) as database:
        assert database.execute("SELECT * FROM inputs").fetchall() == [("a" * 64,)]
        assert database.execute("SELECT * FROM cells").fetchall() == [(1, '{"invalid": "old"}')]


@pytest.mark.parametrize("name", ["policies", "uncertainty", "estimates"])
def test_an_export_keeps_its_sheets_files_and_columns(name, cli, tmp_path):
    promised = json.loads((FROZEN / "exports.json").read_text(encoding="utf-8"))[name]
    path = FROZEN / f"{name}.yaml"
    if name == "uncertainty":
        few = {"fishdsl": 1, "extends": str(path), "uncertainty": {"replicates": 40}}
        path = write(tmp_path / "few.yaml", few)
    for target in ("book.xlsx", "folder"):
        assert cli("run", path, "--export", tmp_path / target).status == 0
    found = exported_headings(tmp_path)
    for table, headings in promised.items():
        assert set(headings) <= set(found[table]), table


def exported_headings(folder):
    book = openpyxl.load_workbook(folder / "book.xlsx", read_only=True)
    found = {sheet.title: next(sheet.values) for sheet in book}
    for file in (folder / "folder").iterdir():
        found[file.name] = next(csv.reader(file.read_text(encoding="utf-8-sig").splitlines()))
    return found
