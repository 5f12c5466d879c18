"""Trying and saving changes, through the calls that the page makes."""

import io
import re

import openpyxl
import pytest
from helpers import SCENARIOS, SHIPPED
from serving import served, served_example

import fishdsl
from fishdsl.editing import Edit
from fishdsl.engine.threads import Threads
from fishdsl.page.changes import beside_saved
from fishdsl.page.controls.building import controls
from fishdsl.page.draft import Saved
from fishdsl.page.folder import Folder
from fishdsl.page.reruns import Reruns
from fishdsl.problems import ScenarioError
from fishdsl.report.document import Beside, Column, Mark, Section, Table
from fishdsl.resolve.loader import load_from


@pytest.fixture
def croaker(tmp_path):
    with served_example(tmp_path, "white_croaker") as page:
        page.file = tmp_path / "white_croaker.yaml"
        page.settled()
        yield page


def by_path(groups):
    found = {}
    for control in groups:
        found[".".join(map(str, control["path"]))] = control
        found |= by_path(control.get("children", ()))
    return found


def draft_of(path):
    return Saved(Folder(str(path.parent)), str(path)).unchanged


def controls_of(name):
    draft = draft_of(next(path for path in SHIPPED if path.stem == name))
    return by_path(controls(draft, load_from(draft.file, draft.files())))


def test_a_control_has_the_unit_the_bounds_and_the_names_of_its_key():
    shown = controls_of("size_limit")
    assert shown["policies.protected_slot.size_limit.protect.first"]["unit"] == "cm"
    assert shown["dynamics.base.steepness"]["bounds"]["most"] == 1
    assert {"current", "F35%"} < set(shown["policies.status_quo.f"]["names"])
    assert "Blim" in shown["objectives.recovered.ssb_above"]["names"]
    assert "Blim" not in shown["policies.status_quo.f"]["names"]
    assert shown["stock.weight.b"]["unit"] == ""


def test_a_value_says_where_it_comes_from():
    assert "From an estimate" in controls_of("catch_at_age")["stock.weight"]["source"]
    variant = controls_of("white_croaker_plus_group")
    assert "white_croaker.yaml" in variant["stock.natural_mortality"]["source"]
    assert variant["stock.ages.plus_group"]["source"] == ""


def test_a_value_from_a_table_says_so(croaker, tmp_path):
    (tmp_path / "w.csv").write_text(
        "age,weight\n" + "".join(f"{a},{50 * a}\n" for a in range(1, 7))
    )
    state = croaker.tried({"stock.weight": {"file": "w.csv"}})
    assert re.match("From a table.*w.csv", by_path(state["controls"])["stock.weight"]["source"])


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_every_written_value_has_a_control(path):
    def leaves(value, at):
        if not isinstance(value, dict):
            return [at]
        return [leaf for key, each in value.items() for leaf in leaves(each, f"{at}.{key}")]

    draft = draft_of(path)
    shown = by_path(controls(draft, None))
    sections = {key: each for key, each in draft.values.items() if isinstance(each, dict)}
    written = [
        leaf for key, each in sections.items() if key != "units" for leaf in leaves(each, key)
    ]
    tags = (".model", ".rule", ".method")
    assert [leaf for leaf in written if leaf not in shown and not leaf.endswith(tags)] == []


@pytest.mark.parametrize("section", ["policies", "objectives"])
def test_whatever_is_added_needs_only_its_blanks_filled(section):
    draft = draft_of(next(path for path in SHIPPED if path.stem == "fleets"))
    for addition in by_path(controls(draft, None))[section]["additions"]:
        added = draft.with_edits([Edit((section, "added"), addition["value"])])
        assert f"{section}.added" in by_path(controls(added, None))
        try:
            load_from(added.file, added.files())
        except ScenarioError as error:
            for problem in error.problems:
                assert re.search("has no value|needs at least one", problem.message), addition


def test_a_mistake_is_told_at_its_control_and_the_last_result_stays(croaker):
    good = croaker.tried({"policies.half_effort.multiplier": "0.4"})
    state = croaker.tried({"policies.half_effort.multiplier": "0,3"})
    ((problem),) = state["problems"]
    assert problem["path"] == ["policies", "half_effort", "multiplier"]
    assert "decimal point" in problem["text"]
    assert state["sheet"]["version"] == good["version"] != state["version"]
    for version in (good["version"], state["version"]):
        assert croaker.ask("save", version=version, write=True)[0] == 400
        assert croaker.ask("workbook", version=version, language="en")[0] == 400


def test_a_value_that_is_put_back_is_no_change(croaker):
    assert croaker.tried({"stock.current_f": "0.8", "policies.f01": None})["is_edited"]
    assert not croaker.tried({"stock.current_f": "0.9220", "policies.f01.f": "F0.1"})["is_edited"]


def test_a_long_run_gives_way_to_a_newer_change(croaker):
    endless = {"uncertainty": {"replicates": 100_000, "initial": {"cv": 0.1}}}
    croaker.change(endless | {"projection.years": 1500})
    while not (state := croaker.call("wait"))["progress"]:
        assert state["is_running"], state["problems"]
    state = croaker.tried({"uncertainty": None, "projection.years": 12})
    assert "2007" in state["sheet"]["html"]


def test_a_file_that_changed_on_disk_is_not_overwritten(croaker):
    version = croaker.tried({"stock.current_f": "0.8"})["version"]
    theirs = croaker.file.read_bytes().replace(b"years: 30", b"years: 25")
    croaker.file.write_bytes(theirs)
    assert croaker.ask("save", version=version, write=True)[0] == 409
    assert croaker.ask("save_variant", version=version, name="b", write=True)[0] == 409
    assert croaker.file.read_bytes() == theirs
    croaker.call("reload", file=str(croaker.file))
    croaker.call("save", version=croaker.settled()["version"], write=True)
    assert croaker.file.read_bytes() == theirs.replace(b"current_f: 0.922", b"current_f: 0.8")


def test_saving_keeps_the_encoding_and_the_line_ends(croaker, tmp_path):
    text = croaker.file.read_text(encoding="utf-8").replace("\n", "\r\n")
    croaker.file.write_bytes(text.encode("utf-16"))
    with served(tmp_path, croaker.file.name) as page:
        for value in ("0.8", "0.7"):
            page.call("save", version=page.tried({"stock.current_f": value})["version"], write=True)
    assert croaker.file.read_bytes() == text.replace("f: 0.922", "f: 0.7").encode("utf-16")


def test_a_variant_holds_the_changes_and_becomes_the_open_file(croaker, tmp_path):
    version = croaker.tried({"stock.current_f": "0.8"})["version"]
    croaker.call("save_variant", version=version, name="less", write=True)
    written = (tmp_path / "less.yaml").read_text().split()
    assert " ".join(written) == "fishdsl: 1 extends: white_croaker.yaml stock: current_f: 0.8"
    state = croaker.settled()
    assert (state["file"], state["is_edited"]) == (str(tmp_path / "less.yaml"), False)


def test_the_workbook_and_the_report_hold_the_changes_in_the_language_asked_for(croaker):
    version = croaker.tried({"policies.tried": {"f": "0.123"}})["version"]
    book = openpyxl.load_workbook(
        io.BytesIO(croaker.post("workbook", version=version, language="en").body)
    )
    assert any("tried" in row for sheet in book for row in sheet.values)
    report = croaker.post("report", version=version, language="ko").body.decode()
    assert '<html lang="ko">' in report and "tried" in report and "<svg" in report


def test_a_policy_without_a_result_is_listed_with_the_reason(croaker):
    html = croaker.tried({"policies.tried": {"f": "Fmsy"}, "dynamics.density_dependent": None})
    assert re.search(r"no result</h3>\s*<dl>\s*<div><dt>tried</dt><dd>\w", html["sheet"]["html"])


STEPS = {
    "harvest_rules": [
        {
            "uncertainty.replicates": 20,
            "projection.years": 6,
            "long_term": {"simulate": {"years": 8}},
        },
        {"policies.quota.multiplier": "0.9"},
        {
            "adopted.Fmsy": None,
            "policies.gear": {"f": "Fmsy", "selectivity": [0, 0, 1, 1, 1, 1, 1]},
        },
        {"policies.gear.selectivity": [0, 1, 1, 1, 1, 1, 1], "policies.ices.lag": 1},
        {"objectives.safe.probability": "0.5", "policies.constant_fmsy": None},
        {"dynamics.ricker.steepness": "0.9"},
    ],
    "samples_to_advice": [
        {"uncertainty.replicates": 20},
        {"policies.tried": {"f": "0.1"}},
        {"stock.spawning_time": "0.2"},
    ],
}


@pytest.mark.parametrize("name", STEPS)
def test_what_is_kept_between_changes_alters_no_number(name, tmp_path):
    with served_example(tmp_path, name) as page:
        for changes in STEPS[name]:
            page.change(changes)
            while (state := page.call("wait"))["is_running"]:
                pass
            assert state["problems"] == []
            shown = page.session.status.good.result.to_dict()
            page.call("save", version=state["version"], write=True)
            assert shown == fishdsl.run(fishdsl.load(page.session.file)).to_dict()


def test_each_kind_of_result_shows_its_change():
    columns = [Column("Policy"), Column("Catch", "catch"), Column("Risk", "chance"), Column("Safe")]

    def sheet(*rows):
        return [Section("", [Table("options", "", columns, rows)])]

    saved = sheet(["a", 200.0, 0.10, Mark(False)], ["b", 0.0, 0.5, Mark(True)])
    now = sheet(["b", 5.0, 0.5, Mark(True)], ["a", 180.0, 0.04, Mark(True)], ["c", 1.0, 0.0, None])
    ((_, (table,)),) = beside_saved(now, saved)
    assert [[cell.note for cell in row if isinstance(cell, Beside)] for row in table.rows] == [
        ["was 0"],
        ["-10%", "-6 points", "was ✗"],
        ["new"],
    ]


def test_a_change_of_one_policy_projects_only_that_policy():
    saved = Saved(Folder(str(SCENARIOS)), str(SCENARIOS / "harvest_rules.yaml"))
    few = [
        Edit(("uncertainty", "replicates"), 20),
        Edit(("long_term",), {"simulate": {"years": 8}}),
    ]
    reruns = Reruns(Threads(1))

    def years_projected(catch):
        draft = saved.unchanged.with_edits([*few, Edit(("policies", "quota", "catch"), catch)])
        reports = []
        reruns.run(reruns.load(draft), lambda done, total: reports.append(done))
        return reports[-1]

    assert (
        years_projected(70) > years_projected(60) == 2 * 26
    )  # two recruitment models, from 2026 to 2051
