"""The report, the figures and the export."""

import csv
import json
import math
import os
from xml.etree import ElementTree

import openpyxl
import pytest
from helpers import SCENARIOS, STARTER, load, made_up, run, write
from pytest import approx

import fishdsl
from fishdsl.report.content.for_report import for_report
from fishdsl.report.document import Panels
from fishdsl.report.render import drawing

HOSTILE = [
    "</text><script>console.error(1)</script>",
    "$\\frac{$ _x",
    "=1+1",
    "@SUM(A1)",
    "보구치/イワシ:*?\x07",
]


@pytest.fixture
def hostile(tmp_path):
    scenario = made_up(
        name=HOSTILE[0],
        policies={name: {"f": 0.1} for name in HOSTILE},
        dynamics={"../" + HOSTILE[4] * 9: {"model": "constant", "recruits": 900}},
    )
    return write(tmp_path / "s.yaml", scenario)


def visit(browser, path):
    """Open a page, and check that it logs nothing and asks for nothing."""
    browser.get_log("performance")
    browser.get(path.as_uri())
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = {
        e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"
    }
    assert {url for url in asked if not url.startswith("data:")} == {path.as_uri()}
    assert browser.get_log("browser") == []

    def each(selector, expression):
        return browser.execute_script(
            f"return [...document.querySelectorAll('{selector}')].map(e => {expression})"
        )

    return each


def test_the_report_in_a_browser(browser, cli, tmp_path):
    report = tmp_path / "advice.html"
    assert cli("run", SCENARIOS / "samples_to_advice.yaml", "--report", report).status == 0
    each = visit(browser, report)
    assert each(".sheet h2", "e.textContent") == [
        "Advice",
        "Where the stock stands",
        "Options for 2026",
        "What was assumed",
    ]
    led_to = each("nav a", "document.querySelector(e.hash).textContent")
    assert led_to == each("nav a", "e.textContent") == each("body > h2", "e.textContent")
    assert {"Chances by policy and year", "Trade-offs", "Estimates", "Provenance"} < set(led_to)
    titles = " | ".join(each("figure", "e.textContent"))
    for title in (
        "The stock under the advice",
        "SSB under each policy",
        "Catch under each policy",
        "Yield per recruit",
        "Spawners per recruit",
        "Equilibrium yield",
        "Harvest rules",
        "Kobe plot",
        "Catch against risk",
        "Weight (kg)",
        "growth: the fit",
        "recruitment: the fit",
    ):
        assert title in titles
    assert min(each("figure svg", "e.getBoundingClientRect().height")) > 100
    assert min(each("figure svg", "e.querySelectorAll('text').length")) > 3
    metrics = {"width": 375, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    widths = each("html", "e.scrollWidth")
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert widths == [375]


def test_a_users_text_stays_text_in_the_page(browser, cli, hostile, tmp_path):
    cli("run", hostile, "--report", tmp_path / "r.html")
    each = visit(browser, tmp_path / "r.html")
    assert each("script", "1") == []
    assert each("h1", "e.textContent") == [HOSTILE[0]]
    assert {*HOSTILE[:4], "보구치/イワシ:*?\ufffd"} <= set(each("svg text", "e.textContent"))


def charts_of(result, **options):
    figures = for_report(result, **options).charts()
    return [
        chart for own in figures for chart in (own.charts if isinstance(own, Panels) else [own])
    ]


def test_every_fit_has_a_figure_and_a_policy_keeps_its_look(shipped):
    result = fishdsl.run(load(shipped))
    charts = charts_of(result)
    for name, estimate in result.estimates.items():
        assert not estimate.fitted or any(chart.title.startswith(f"{name}: ") for chart in charts)
    looks = {
        (s.label, s.look)
        for chart in charts
        for s in chart.series
        if s.label in result.scenario.policies
    }
    assert len(looks) == len(result.scenario.policies)


def test_the_sizes_of_a_stock_without_limit_are_only_among_the_details_on_a_log_axis():
    result = fishdsl.run(load(SCENARIOS / "white_croaker.yaml"))
    assert not any("density_independent" in own.title for own in for_report(result).charts())
    logs = {
        own.title: own.charts[0].log_y
        for own in for_report(result, details=True).charts()
        if isinstance(own, Panels)
    }
    assert logs["Biomass under each policy (density_independent)"]
    assert not logs["Biomass under each policy (density_dependent)"]
    assert "Biomass by age under density_dependent" in logs


def test_results_that_are_undefined_or_zero_can_be_drawn():
    policies = {"closed": {"f": 0}, "gone": {"catch": 1e9}, "none": {"f": "Fmsy"}}
    scenario = made_up(
        dynamics__d={"model": "leslie", "lambda": 0.55}, policies=policies, projection__years=300
    )
    for chart in for_report(fishdsl.run(load(scenario)), details=True).charts()[:9]:
        assert ElementTree.fromstring(drawing.picture(chart, "svg")).tag.endswith("svg")


@pytest.mark.parametrize(("kind", "opening"), [("png", b"\x89PNG"), ("svg", b"<?xml")])
def test_figures_as_files(cli, tmp_path, kind, opening):
    constant = {"model": "constant", "recruits": 900}
    scenario = made_up(policies=None, dynamics={"../a/b": constant, "other": constant})
    cli(
        "run",
        write(tmp_path / "s.yaml", scenario),
        "--figures",
        tmp_path / "figures",
        "--figure-format",
        kind,
    )
    files = sorted((tmp_path / "figures").iterdir())
    assert [file.name for file in files[:3]] == [
        f"{name}.{kind}"
        for name in (
            "01-yield-per-recruit",
            "02-spawners-per-recruit",
            "03-equilibrium-yield-under-a-b",
        )
    ]
    assert all(file.read_bytes().startswith(opening) for file in files)


def records(sheet):
    headings, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_the_workbook_holds_numbers_and_working_that_can_be_checked_by_hand(cli, tmp_path):
    cli("run", STARTER, "--export", tmp_path / "a.xlsx")
    book, result = openpyxl.load_workbook(tmp_path / "a.xlsx"), run(STARTER)
    ssb = [row["SSB (t)"] for row in records(book["Years"]) if row["Policy"] == "f35"]
    assert ssb == approx(result["dynamics"]["base"]["policies"]["f35"]["ssb"])
    *ages, total = [row for row in records(book["Per recruit working"]) if row["Point"] == "F35%"]
    for row in ages:
        assert row["Caught"] == approx(
            row["Alive"] * row["F at age"] / row["Z"] * (1 - math.exp(-row["Z"]))
        )
    assert total["Yield (kg)"] == approx(
        sum(row["Caught"] * row["Catch weight (kg)"] for row in ages)
    )
    assert total["Yield (kg)"] == approx(result["reference_points"]["F35%"]["ypr"])


def test_exported_csvs_are_rectangular(shipped, cli, tmp_path):
    assert cli("run", shipped, "--export", tmp_path / "out").status == 0
    for file in (tmp_path / "out").iterdir():
        headings, *rows = csv.reader(file.read_text(encoding="utf-8-sig").splitlines())
        assert len(set(headings)) == len(headings)
        assert {len(row) for row in rows} <= {len(headings)}


def test_a_users_text_stays_text_in_spreadsheets(cli, hostile, tmp_path):
    cli("run", hostile, "--export", tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}
    assert "=1+1" in [row["Policy"] for row in records(book["Decision"])]
    printed = cli("run", hostile, "--export", tmp_path / "out", "--format", "csv").out
    for text in (printed, (tmp_path / "out/decision.csv").read_text(encoding="utf-8-sig")):
        cells = {cell for row in csv.reader(text.splitlines()) for cell in row}
        assert {"'=1+1", "'@SUM(A1)"} <= cells
        assert not any(cell.startswith(("=", "@", "+")) for cell in cells)


def test_an_unwritable_path_is_reported_before_the_work(cli, tmp_path):
    ran = cli("run", tmp_path / "absent.yaml", "--report", tmp_path / "no/r.html")
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert "cannot be written" in ran.err
    assert "ends in .html" in cli("run", STARTER, "--report", tmp_path / "other.yaml").err


def test_no_output_replaces_an_input(cli, tmp_path):
    table = "age,weight\n" + "".join(f"{age},1\n" for age in range(1, 7))
    data = write(tmp_path / "at_age.csv", table)
    path = write(tmp_path / "s.yaml", made_up(stock__weight={"file": "at_age.csv"}))
    (tmp_path / "link.html").symlink_to(path)
    for output in (("--export", tmp_path), ("--report", tmp_path / "link.html")):
        assert "is an input" in cli("run", path, *output).err
    assert data.read_text() == table
    assert {file.name for file in tmp_path.iterdir()} == {"at_age.csv", "s.yaml", "link.html"}


def test_a_failure_leaves_old_files_as_they_were(cli, tmp_path, monkeypatch):
    old = write(tmp_path / "out/summary.csv", "old")
    bad = write(tmp_path / "bad.yaml", "fishdsl: one")
    assert cli("run", bad, "--export", old.parent).status == 2
    written = []

    def disk_fills(descriptor):
        written.append(descriptor)
        if len(written) == 3:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_fills)
    assert "No space left" in cli("run", STARTER, "--export", old.parent).err
    assert (list(old.parent.iterdir()), old.read_text()) == ([old], "old")
