"""Random mixes of features: each way to a number must give the same number.

Each test takes a seed, so `FISHDSL_MIXES=300 pytest tests/test_mixes.py` tries many more.
"""

import copy
import json
import os
from functools import cache

import pytest
from helpers import assert_close, load_file, numbers_of, run, write
from mixes import Mix, mix
from plain_fishery import Fishery
from plain_policies import MAX_F, catch_to_set, project
from pytest import approx

import fishdsl
from fishdsl.reading.yaml_file import write_yaml
from fishdsl.report import digits
from fishdsl.report.content import verdict
from fishdsl.report.content.comparison import Comparison
from fishdsl.report.content.for_export import for_export
from fishdsl.report.content.for_report import for_report
from fishdsl.report.content.for_terminal import for_terminal
from fishdsl.report.content.options_table import options_table
from fishdsl.report.render.export import csv_files
from fishdsl.report.render.html import fragment
from fishdsl.resolve.written.forms import complete_form
from fishdsl.studies.difference import compare
from fishdsl.studies.outcome import Focus
from fishdsl.studies.sensitivity import analyse
from fishdsl.translation import ENGLISH


def seeds(count):
    return pytest.mark.parametrize("seed", range(int(os.environ.get("FISHDSL_MIXES", count))))


@cache
def ran(seed):
    """The file of a mix, its result and the JSON of that."""
    file = load_file(mix(seed))
    result = fishdsl.run(file.scenario, threads=1)
    return file, result, json.loads(json.dumps(result.to_dict(), allow_nan=False))


@seeds(12)
def test_the_engine_agrees_with_the_plain_implementation(seed):
    scenario = mix(seed, is_plain=True)
    result = run(scenario, threads=1)
    for name, written in scenario["policies"].items():
        got = result["dynamics"]["d"]["policies"][name]
        wanted = project(Fishery(scenario), written, scenario["dynamics"]["d"])
        assert_close(got, wanted, 1e-6, name)
        if wanted["f"] and max(wanted["f"]) < MAX_F:  # or else a quota may not be taken
            option = catch_to_set(scenario, wanted, result["advice"]["year"])
            assert {key: got["catch_option"][key] for key in option} == approx(option, 1e-6, 1e-6)


@seeds(3)
def test_the_complete_form_runs_to_the_same_result(seed):
    file, _, plain = ran(seed)
    assert numbers_of(run(write_yaml(complete_form(file)), threads=1)) == numbers_of(plain)


@seeds(3)
def test_every_document_can_be_made(seed):
    _, result, _ = ran(seed)
    report, terminal = for_report(result, details=True), for_terminal(result, details=True)
    page = fragment([*report.sheet, *report.sections, *terminal.sections], ENGLISH, figures=False)
    assert not {"nan", "inf", "None"} & set(page.replace("<", " ").replace(">", " ").split())
    assert csv_files(for_export(result))


def versions_of(plain, policy):
    """For each dynamics that settles a policy: its catch, and how it fares under every dynamics."""
    versions = {}
    for settler, dynamics in plain["dynamics"].items():
        if option := dynamics["policies"][policy].get("catch_option"):
            under = [
                each.get("other_versions", {}).get(policy, {}).get(settler)
                or each["policies"][policy]
                for each in plain["dynamics"].values()
            ]
            versions[settler] = option["catch"], under
    return versions


def passes(under):
    verdicts = (each.get("objectives") or {"": {"met": False}} for each in under)
    return all(own["met"] for each in verdicts for own in each.values())


@seeds(12)
def test_the_advice_sheet_agrees_with_the_json(seed):
    _, result, plain = ran(seed)
    comparison, advice, recommended = Comparison(result), plain["advice"], plain["recommendation"]
    table = options_table(comparison, [*comparison.options.values()], long_term=True)
    rows = {row[0]: row for row in table.rows}
    finding, reasons = verdict.finding(comparison), verdict.reasons(comparison)
    if advice["catch"] is None:
        assert (table.chosen, finding.text[:9]) == (None, "No policy")
        assert advice["policy"] not in rows
    else:
        assert table.rows[table.chosen][:3] == [advice["policy"], advice["f"], advice["catch"]]
        assert f"for {advice['year']} is {digits.to_set(advice['catch'])} t" in finding.text
        if (change := advice["tac_change"]) is not None:
            assert table.rows[table.chosen][3] == change
            assert (
                f"{'below' if change < 0 else 'above'} the TAC" in finding.text
                or abs(change) < 5e-4
            )
        if not result.is_random:
            assert sum(comparison.chosen.own.to_set.fleets) == approx(advice["catch"])
    if not (count := len(result.scenario.objectives)):
        return
    all_met = {name for name, row in rows.items() if all(mark.is_good for mark in row[-count:])}
    passing = set()
    for name in result.scenario.policies:
        versions = versions_of(plain, name)
        if name == result.scenario.terms.policy:
            versions = {key: own for key, own in versions.items() if key == advice["dynamics"]}
        if catches := [catch for catch, under in versions.values() if passes(under)]:
            passing.add(name)
            assert rows[name][2] in catches
    assert all_met == passing
    if recommended["policy"] not in (None, result.scenario.terms.policy):
        assert rows[recommended["policy"]][1:3] == [recommended["f"], recommended["catch"]]
        assert f'"{recommended["policy"]}"' in finding.detail + reasons
    assert ("the only policy" in reasons) == (len(passing) == 1 and not comparison.is_agreed)
    if "gives the highest" in reasons:
        most = max(comparison.options[name].mean_yield for name in passing)
        assert comparison.chosen.mean_yield == approx(most)


def assert_same_as_run(outcome, plain):
    assert_close(plain["recommendation"]["policy"], outcome["recommendation"]["policy"])
    assert_close(plain["reference_points"], outcome["reference_points"], 1e-6)
    if plain["advice"]["catch"] is not None:
        assert Focus().value(outcome, "advice_catch") == approx(plain["advice"]["catch"])
    for model, dynamics in outcome["dynamics"].items():
        whole = plain["dynamics"][model]
        assert_close(whole["reference_points"], dynamics["reference_points"], 1e-5, model)
        for name, got in dynamics["policies"].items():
            policy = whole["policies"][name]
            assert (got["mean_catch"] is None) == (policy["f"] is None)
            if policy["f"]:
                option, metrics = policy["catch_option"], policy["metrics"]
                wanted = {key: metrics[key] for key in got.keys() & metrics.keys()}
                wanted |= {"advice_f": option["f"], "advice_catch": option["catch"]}
                wanted["risk"] = metrics["risk"]["highest_yearly"]
                assert_close({"risk": None} | got, wanted, 1e-6, name)


@seeds(1)
def test_both_ends_of_a_diff_are_the_runs(seed):
    file, _, plain = ran(seed)
    scenario, maker = mix(seed), Mix(seed, is_plain=False)
    assert compare(file, load_file(scenario)).changes == ()
    scenario["stock"]["natural_mortality"] = maker.at_age(0.2, 0.6)
    scenario["policies"]["p0"] = maker.phase()
    scenario["dynamics"]["d"] = maker.dynamics()
    difference = compare(file, load_file(scenario))
    assert_same_as_run(difference.before, plain)
    assert_same_as_run(difference.after, run(scenario, threads=1))


@seeds(1)
def test_each_cell_of_a_sweep_is_the_run_of_its_file(seed, cli, tmp_path):
    scenario = mix(seed)
    scenario["adopted"] = {"Blim": 500}
    varied = ("--vary", "stock.natural_mortality=0.25,0.5", "--vary", "adopted.Blim=400,900")
    path = write(tmp_path / "s.yaml", scenario)
    cells = cli("sweep", path, *varied, "--workers", 1, "--format", "json").json["cells"]
    assert len(cells) == 4
    for cell in cells:
        changed = copy.deepcopy(scenario)
        changed["stock"]["natural_mortality"] = cell["values"]["stock.natural_mortality"]
        changed["adopted"]["Blim"] = cell["values"]["adopted.Blim"]
        assert_same_as_run(cell, run(changed, threads=1))


@seeds(1)
def test_a_sensitivity_moves_from_the_run_to_the_run_of_the_moved_file(seed):
    file, _, plain = ran(seed)
    study = analyse(file, 0.1, Focus(), "current_ypr", lambda done, total: None)
    assert_same_as_run(study.base, plain)
    moved = {own.path: own for own in study.inputs}
    scenario = mix(seed)
    initial = scenario["stock"]["initial"]
    initial["numbers"] = [1.1 * number for number in initial["numbers"]]
    assert_same_as_run(moved["stock", "initial", "numbers"].raised, run(scenario, threads=1))
