"""An assessment's files and catch at age, read from a scenario."""

import csv
import io
import subprocess

import made_history as made
import numpy as np
import pytest
from helpers import SCENARIOS, load, load_file, refusal, run, warned, write
from made_history import CATCH, SSB, TRUE, YEARS, F, M, N, of_files

from fishdsl import limits
from fishdsl.reading.files import Files
from fishdsl.resolve.loader import load_from
from fishdsl.resolve.written.forms import complete_form

SINGLE = {name: f"{name}.csv" for name in TRUE}
SETS = {
    "FLStock": ("fl.csv", made.flstock()),
    "index": ("index.txt", made.indexed()),
    "SAM": (".", made.sam()),
    "TAF": (".", made.taf()),
    "single": (SINGLE, {file: made.years_across(TRUE[q].T) for q, file in SINGLE.items()}),
}


def changed(files, name, old, new):
    assert old in files[name]
    return files | {name: files[name].replace(old, new, 1)}


@pytest.mark.parametrize("kind", SETS)
def test_each_kind_of_files_gives_the_true_history(kind):
    written, files = SETS[kind]
    file = load_file(of_files(written), files)
    on_worker = load_from(file.scenario.file, Files.holding(file.scenario.inputs)).scenario
    for scenario in (file.scenario, on_worker, load(complete_form(file))):
        history = scenario.estimates["past"].history
        assert history.ssb == pytest.approx(SSB) and history.catch == pytest.approx(CATCH)
        for name, values in TRUE.items():
            assert history.tables[name] == pytest.approx(values), name
        assert not scenario.warnings


def test_a_complete_form_too_large_to_hold_the_tables_names_their_folder(tmp_path, monkeypatch):
    for name, text in made.sam().items():
        write(tmp_path / "sam" / name, text)
    monkeypatch.setattr(limits, "SCENARIO_VALUES", 1000)
    form = complete_form(load_file(write(tmp_path / "s.yaml", of_files("sam"))))
    assert load(form).estimates["past"].history.ssb == pytest.approx(SSB)


def test_a_folder_is_read_as_it_was_in_a_revision(cli, tmp_path):
    scenario = write(tmp_path / "s.yaml", of_files("taf"))
    for name, text in made.taf().items():
        write(tmp_path / "taf" / name, text)
    author = ("-c", "user.name=A", "-c", "user.email=a@example.org")
    for command in (("init",), ("add", "."), (*author, "commit", "-m", "Add the tables")):
        subprocess.run(["git", *command], cwd=tmp_path, check=True, capture_output=True)
    write(tmp_path / "taf" / "natage.csv", made.years_down(1.1 * N))
    changes = cli("diff", scenario, "--rev", "HEAD", "--format", "json").json["changes"]
    assert [change["path"] for change in changes] == ["estimates.past.files.numbers"]


def test_what_was_read_and_what_was_not_is_told():
    past = run(of_files("index.txt"), made.indexed())["estimates"]["past"]
    assert past["read"]["other_tables"]["files.weight"]["file"] == "t4.txt"
    assert any("control.txt" in note for note in past["notes"])


def test_a_path_in_an_index_only_names_a_file_beside_it(tmp_path):
    files = changed(made.indexed(), "index.txt", "t5.txt", "../t5.txt")
    for name, text in files.items():
        write(tmp_path / "set" / name, text)
    write(tmp_path / "t5.txt", made.lowestoft(2 * M, 5))
    scenario = write(tmp_path / "s.yaml", of_files("set/index.txt"))
    assert load(scenario).estimates["past"].history.natural_mortality == pytest.approx(M)
    (tmp_path / "set" / "t5.txt").unlink()
    assert 'lists "t5.txt", but no such file is beside it' in refusal(scenario)


def test_older_ages_are_folded_into_the_last():
    past = run(of_files(".", ages={"first": 1, "last": 4}), made.taf())["estimates"]["past"]
    assert np.array(past["numbers"])[:, -1] == pytest.approx(N[:, 3:].sum(1))
    assert past["catch"] == pytest.approx(CATCH)


FLSTOCK = made.flstock()
FAULTS = {
    "more than one area": (
        "fl.csv",
        changed(FLSTOCK, "fl.csv", "m,2,2006,unique,all,unique", "m,2,2006,unique,all,north"),
    ),
    "cut off": ("fl.csv", {"fl.csv": FLSTOCK["fl.csv"][:-100]}),
    "several values at age 1 in 2006": (
        "fl.csv",
        changed(FLSTOCK, "fl.csv", "\nm,2,2006", "\nm,1,2006"),
    ),
    "neither a Lowestoft index nor": ("natage.csv", made.taf()),
    "none of the tables": (".", {}),
    "does not exist": ("nowhere", {}),
    "cn.dat and catage.csv both hold": (
        ".",
        {"cn.dat": made.sam()["cn.dat"], "catage.csv": made.taf()["catage.csv"]},
    ),
    "header promises": (".", made.sam() | {"sw.dat": made.sam()["sw.dat"][:500]}),
    "`weight` has ages 1-4": (".", made.sam() | {"sw.dat": "T\n1 4\n2005 2020\n1 4\n3\n1\n"}),
    "`maturity` is above 1 at age 2 in 2005": (
        ".",
        changed(made.taf(), "maturity.csv", "0.4", "40"),
    ),
    "`retention` is above 1": (
        ".",
        made.sam() | {"lf.dat": made.lowestoft(np.where(N == 600, 1.1, 1), 2)},
    ),
    "`f` is negative": (".", changed(made.taf(), "fatage.csv", "2005,", "2005,-")),
}


@pytest.mark.parametrize("words", FAULTS)
def test_faulty_files_are_refused_by_name(words):
    written, files = FAULTS[words]
    assert words in refusal(of_files(written), files)


def test_a_table_over_the_size_limit_is_not_passed_over(monkeypatch):
    monkeypatch.setattr(limits, "DATA_BYTES", 1000)
    assert "over the limit" in refusal(of_files("."), made.taf())


def test_tables_that_disagree_with_one_another_warn():
    in_grams = of_files("fl.csv") | {"units": made.UNITS | {"weight": "g"}}
    assert warned(run(in_grams, FLSTOCK), "0.00100 times the total catch")
    assert warned(run(of_files("fl.csv"), made.flstock(numbers=N / 1000)), "1,000 times those")
    assert warned(run(of_files("fl.csv"), made.flstock(f=1 - np.exp(-F))), "harvest rates")


SURVEY = 0.002 * (N * np.exp(-0.5 * (F + M)) * TRUE["weight"])[:, 1:].sum(1)
CATCH_AT_AGE = {
    "caa.csv": made.years_across(TRUE["catch_numbers"].T),
    "waa.csv": made.years_across(TRUE["weight"].T),
    "cpue.csv": made.years_across([np.ones(YEARS.size), SURVEY], ["flat", "survey"]),
}


def tuned(data=None, **keys):
    survey = {"of": "biomass", "ages": {"first": 2, "last": 5}, "time": 0.5}
    past = {
        "method": "vpa",
        "catch": "caa.csv",
        "weight": "waa.csv",
        "maturity": [0, 0.4, 0.9, 1, 1],
        "natural_mortality": {1: 0.4, 2: 0.3, 3: 0.2, 4: 0.2, 5: 0.2},
        "equation": "baranov",
        "last_f": {"selectivity": [0.2, 0.6, 1, 1, 1]},
        "indices": {"a/b": {"data": data or {"file": "cpue.csv", "row": "survey"}, **survey}},
        "peels": 1,
    }
    return {"fishdsl": 1, "units": made.UNITS, "estimates": {"past": past | keys}}


def test_a_tuned_vpa_finds_the_truth_and_so_does_its_complete_form():
    file = load_file(tuned(), CATCH_AT_AGE)
    for past in (file.scenario.estimates["past"], load(complete_form(file)).estimates["past"]):
        assert past.history.numbers == pytest.approx(N, rel=1e-4)
        assert past.indices["a/b"]["q"] == pytest.approx(0.002, rel=1e-4)


def test_a_vpa_waits_for_the_history_that_gives_its_selectivity():
    scenario = tuned(last_f={"selectivity": {"from": "other", "year": 2010}}, peels=0)
    scenario["estimates"]["other"] = {"method": "assessment", "files": "fl.csv"}
    past = load(scenario, CATCH_AT_AGE | FLSTOCK).estimates["past"]
    assert past.history.f == pytest.approx(F, rel=1e-4)


def test_a_ridge_says_which_fish_no_index_follows():
    result = run(tuned(last_f={"ridge": 0.1}, peels=0), CATCH_AT_AGE)
    assert warned(result, "no index follows the fish at age 1 of")


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (tuned("cpue.csv"), 'several rows: "flat" and "survey"'),
        (tuned({"file": "cpue.csv", "row": "trawl"}), "the label of no rows"),
        (tuned(last_f={"selectivity_of_years": {"first": 2015, "last": 2018}}), "needs `scale`"),
        (tuned(maturity=[0, 1]), "has 2 values, but ages 1 to 5 need 5"),
        (tuned(weight={"by_year": {2005: 1}}), "cannot be drawn, or differ"),
        (tuned() | {"units": {}}, "needs `units.weight`"),
    ],
)
def test_a_faulty_vpa_is_refused(scenario, words):
    assert words in refusal(scenario, CATCH_AT_AGE)


def test_csv_and_exports_label_years_and_ages(cli, tmp_path):
    for name, text in CATCH_AT_AGE.items():
        write(tmp_path / name, text)
    ran = cli(
        "run", write(tmp_path / "s.yaml", tuned()), "--format", "csv", "--export", tmp_path / "out"
    )
    rows = csv.DictReader(io.StringIO(ran.out))
    values = {(row["quantity"], row["year"], row["age"]): row["value"] for row in rows}
    assert float(values["numbers", "2010", "3"]) == pytest.approx(N[5, 2], rel=1e-4)
    assert float(values["indices/a/b/observed", "2007", ""]) == pytest.approx(SURVEY[2])
    assert float(values["retrospective/2019/recruits", "2019", ""]) == pytest.approx(N[-2, 0], 1e-3)
    assert values["ages", "", "5"] == "5"
    with open(tmp_path / "out" / "history_at_age.csv", encoding="utf-8-sig") as file:
        row = next(r for r in csv.DictReader(file) if (r["Year"], r["Age"]) == ("2010", "3"))
    assert float(row["F"]) == pytest.approx(F[5, 2], rel=1e-4)


def test_the_shipped_scenario_finds_the_values_behind_its_data():
    result = run(SCENARIOS / "catch_at_age.yaml")
    past, curve = result["estimates"]["past"], result["estimates"]["curve"]
    assert not result["warnings"]
    assert past["f"][-1][-1] == pytest.approx(0.55, rel=2 * past["last_f_cv"])
    assert past["indices"]["juveniles"]["q"] == pytest.approx(0.01, rel=0.1)
    assert curve["a_interval"][0] < 800 < curve["a_interval"][1]
    assert curve["b_interval"][0] < 85_000 < curve["b_interval"][1]
    fmsy = result["dynamics"]["fitted"]["simulated_points"]["Fmsy"]["f"]
    assert result["advice"]["year"] == 2027 and result["advice"]["f"] == pytest.approx(0.8 * fmsy)
