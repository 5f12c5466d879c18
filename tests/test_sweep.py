"""sweep and sensitivity."""

import csv
import io
import json
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import made_history
import plain
import pytest
from helpers import COMMAND, CROAKER, made_up, run, write
from pytest import approx
from test_engine import DYNAMICS

from fishdsl.studies import workers

WEIGHTS = "age,weight\n" + "".join(f"{age},{age / 3}\n" for age in range(1, 7))
AS_JSON = ("--format", "json")


@pytest.fixture
def path(tmp_path):
    write(tmp_path / "w.csv", WEIGHTS)
    policies = {"p": {"f": 0.2}, "f.1": {"f": 0.1}}
    noise = {"replicates": 50, "recruitment": {"sigma": 0.4}}
    return write(
        tmp_path / "s.yaml",
        made_up(stock__weight={"file": "w.csv"}, policies=policies, uncertainty=noise),
    )


def mean_catch(cell, name="p"):
    return cell["dynamics"]["d"]["policies"][name]["mean_catch"]


def test_each_cell_is_the_run_of_that_scenario(cli, tmp_path):
    path = write(tmp_path / "s.yaml", made_up())
    cells = cli(
        "sweep",
        path,
        "--vary",
        "stock.natural_mortality=0.2:0.4:3",
        "--vary",
        "policies.p.f=0,F35%",
        *AS_JSON,
    ).json["cells"]
    assert [list(cell["values"].values()) for cell in cells] == [
        [m, f] for m in (0.2, 0.3, 0.4) for f in (0, "F35%")
    ]
    for cell in cells:
        m, f = cell["values"].values()
        alone = run(made_up(stock__natural_mortality=m, policies__p={"f": f}))
        assert mean_catch(cell) == alone["dynamics"]["d"]["policies"]["p"]["metrics"]["mean_catch"]
        assert cell["reference_points"]["F35%"]["f"] == alone["reference_points"]["F35%"]["f"]


@pytest.mark.parametrize("first_age", [0, 1, 3])
def test_cells_that_run_side_by_side_keep_their_own_numbers(cli, tmp_path, first_age):
    def scenario(m=0.3, weight=1):
        ages = {"first": first_age, "last": first_age + 5, "plus_group": True}
        changes = {
            "stock__natural_mortality": m,
            "stock__catch_weight": weight,
            "stock__initial__past_ssb": [900],
        }
        return made_up(stock__ages=ages, dynamics=DYNAMICS, policies__q={"f": "F40%"}, **changes)

    axes = ("--vary", "stock.natural_mortality=0.2:0.4:16", "--vary", "stock.catch_weight=1,2,3")
    cells = cli("sweep", write(tmp_path / "s.yaml", scenario()), *axes, *AS_JSON).json["cells"]
    for cell in cells[::7]:
        for name, dynamics in run(scenario(*cell["values"].values()))["dynamics"].items():
            got, alone = (
                cell["dynamics"][name]["policies"]["q"],
                dynamics["policies"]["q"]["metrics"],
            )
            assert (got["mean_catch"], got["final_ssb"]) == (
                alone["mean_catch"],
                alone["final_ssb"],
            )


def test_quoted_names_single_ages_whole_values_and_files(cli, path):
    write(path.with_name("heavy.csv"), WEIGHTS.replace("2.0", "4.0"))
    for request in (
        'policies."f.1".f=0.1,0.3',
        "stock.maturity.2=0.3,0.9",
        "stock.weight.file=w.csv,heavy.csv",
        "stock.selectivity=[0.1,0.6,1,1,0.9,0.8],{model: knife_edge, age: 3}",
    ):
        same, other = cli("sweep", path, "--vary", request, *AS_JSON).json["cells"]
        assert (
            mean_catch(same, "f.1")
            == run(path)["dynamics"]["d"]["policies"]["f.1"]["metrics"]["mean_catch"]
        )
        assert mean_catch(other, "f.1") != mean_catch(same, "f.1")


@pytest.mark.parametrize(
    ("files", "named", "varied"),
    [
        (made_history.flstock(), "fl.csv", ".files=a/fl.csv,b/fl.csv"),
        (made_history.indexed(), "index.txt", ".files=a/index.txt,b/index.txt"),
        (made_history.sam(), "", ".files=a/,{file: b}"),
        (made_history.taf(), "", "={method: assessment, files: a},{method: assessment, files: b}"),
    ],
    ids=["one file", "an index", "a folder", "the whole estimate"],
)
def test_an_assessments_files_can_be_varied(cli, tmp_path, files, named, varied):
    for folder in "ab":
        for name, content in files.items():
            write(tmp_path / folder / name, content)
    scenario = made_history.forecast() | made_history.of_files(f"a/{named}")
    path, request = write(tmp_path / "s.yaml", scenario), f"estimates.past{varied}"
    first, copy = cli("sweep", path, "--vary", request, *AS_JSON).json["cells"]
    assert mean_catch(copy) == mean_catch(first) > 0


def test_a_table_of_a_vpa_can_be_varied(cli, tmp_path):
    for name, factor in (("a.csv", 1), ("b.csv", 2)):
        write(tmp_path / name, made_history.years_down(factor * made_history.TRUE["catch_numbers"]))
    past = {
        "method": "vpa",
        "catch": "a.csv",
        "weight": [0.1, 0.4, 0.9, 1.5, 2.2],
        "maturity": [0, 0.3, 0.8, 1, 1],
        "natural_mortality": 0.3,
        "last_f": {"mean_of_years": {"first": 2016, "last": 2018}},
        "peels": 0,
    }
    path = write(tmp_path / "s.yaml", made_history.forecast(estimates={"past": past}))
    cells = cli("sweep", path, "--vary", "estimates.past.catch=a.csv,b.csv", *AS_JSON).json["cells"]
    first, doubled = (cell["dynamics"]["d"]["policies"]["p"]["final_ssb"] for cell in cells)
    assert doubled > first


def test_invalid_and_undefined_cells_are_marked_and_the_rest_go_on(cli, tmp_path):
    path = write(tmp_path / "s.yaml", made_up(policies__p={"f": "Fmax"}))
    request = ("sweep", path, "--vary", "stock.natural_mortality=-1,0.2,2")
    invalid, sound, undefined = cli(*request, *AS_JSON).json["cells"]
    assert "needs a number of at least 0" in invalid["invalid"]
    assert mean_catch(sound) > 0
    assert mean_catch(undefined) is None
    table = cli(*request).out
    assert all(words in table for words in ("invalid", "undefined", "It needs Fmax"))
    rows = list(csv.DictReader(io.StringIO(cli(*request, "--format", "csv").out)))
    assert [row["stock.natural_mortality"] for row in rows] == ["-1.0", "0.2", "2.0"]
    assert [bool(row["reason"]) for row in rows] == [True, False, True]
    assert float(rows[1]["mean_catch"]) == mean_catch(sound)
    assert float(rows[1]["Fmax"]) == sound["reference_points"]["Fmax"]["f"]


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ("stock.natural_mortalty=1,2", 'Did you mean "natural_mortality"?'),
        ("policies.pp.f=1", 'Did you mean "p"?'),
        ("policies.f.1.f=1", "in quotes"),
        ("stock.current_f", "needs the form"),
        ("stock.current_f=0:1:0.1", "COUNT is the number of values"),
        ("stock.current_f=", "cannot read the values"),
        ("stock.current_f=0:1:1e12", "over the limit of 1,000,000"),
    ],
)
def test_a_bad_request_gets_one_line(cli, path, request_, words):
    ran = cli("sweep", path, "--vary", request_)
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert words in ran.err


def test_the_report_has_a_curve_for_one_variable_and_contours_for_two(cli, tmp_path):
    gear = {"f": 0.2, "selectivity": {"model": "knife_edge", "age": 2}}
    path, report = write(tmp_path / "s.yaml", made_up(policies__p=gear)), tmp_path / "r.html"
    one = ("sweep", path, "--vary", "policies.p.f=0.1:0.9:3", "--report", report)
    cli(*one)
    assert "Yield per recruit of p" in report.read_text(encoding="utf-8")
    cells = cli(*one, "--vary", "policies.p.selectivity.age=2,3", *AS_JSON).json["cells"]
    assert ">Age at first capture of p</text>" in report.read_text(encoding="utf-8")
    model = plain.Model(made_up(stock__selectivity=[0, 0, 1, 1, 1, 1])["stock"])
    assert cells[-1]["dynamics"]["d"]["policies"]["p"]["ypr"] == approx(model.ypr(0.9))


def test_a_measure_can_be_asked_for(cli):
    request = ("sweep", CROAKER, "--vary", "stock.natural_mortality=0.458", "--measure", "Fmsy")
    fmsy = run(CROAKER)["dynamics"]["density_dependent"]["reference_points"]["Fmsy"]["f"]
    assert f"{fmsy:.3f}" in cli(*request).out
    assert 'Did you mean "Fmsy"?' in cli(*request[:-1], "Fmys").err


def test_workers_give_the_same_numbers(cli, path):
    request = ("sweep", path, "--vary", "stock.natural_mortality=0.2:0.4:9", *AS_JSON)
    assert cli(*request, "--workers", 2).json == cli(*request, "--workers", 1).json


def test_an_interrupted_sweep_resumes_unless_its_inputs_changed(cli, path, monkeypatch):
    request = (
        "sweep",
        path,
        "--vary",
        "stock.natural_mortality=0.2:0.4:8",
        "--workers",
        1,
        *AS_JSON,
    )
    whole, real, ran = cli(*request).json, workers.run_batch, []

    def interrupted_at_five(job, batch):
        ran.extend(batch)
        if len(ran) == 5:
            raise KeyboardInterrupt
        return real(job, batch)

    monkeypatch.setattr(workers, "run_batch", interrupted_at_five)
    assert cli(*request).status == 130
    resumed = cli(*request)
    assert (resumed.json, ran) == (whole, [0, 1, 2, 3, 4, 4, 5, 6, 7])
    assert "4 of 8 cells were already done" in resumed.err

    ran.clear()
    cli(*request)
    write(path.with_name("w.csv"), WEIGHTS.replace("2.0", "2.5"))
    assert "starts afresh" in cli(*request).err
    assert ran[5:] == list(range(8))


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_stops_the_local_workers_and_keeps_their_cells(path):
    checkpoint = path.with_name("cells.sqlite")
    options = ["--vary", "stock.natural_mortality=0.2:0.4:50000", "--workers", "2"]
    command = [*COMMAND, "sweep", path, *options, "--checkpoint", checkpoint]
    sweep = subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True)
    try:
        while not cells_saved(checkpoint):
            assert sweep.poll() is None
            time.sleep(0.02)
        os.killpg(sweep.pid, signal.SIGINT)  # as a terminal does
        errors = sweep.communicate(timeout=60)[1]
    finally:
        sweep.kill()
    assert (sweep.returncode, b"Traceback" in errors) == (130, False)
    assert 0 < cells_saved(checkpoint) < 50_000


def test_a_checkpoint_never_replaces_another_file(cli, path):
    notes = write(path.with_name("notes.txt"), "my notes")
    assert cli("sweep", path, "--vary", "stock.current_f=0,1", "--checkpoint", notes).status == 2
    assert notes.read_text() == "my notes"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def test_a_scheduler_that_does_not_answer_gets_one_line(cli, path):
    with socket.socket() as silent:  # bound, so nothing else can be there, but not listening
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        ran = cli("sweep", path, "--vary", "stock.current_f=0,1", "--scheduler", address)
    assert (ran.status, ran.err) == (2, f'fishdsl: No Dask scheduler answers at "{address}".\n')


def cells_saved(checkpoint):
    try:
        with closing(sqlite3.connect(f"file:{checkpoint}?mode=ro", uri=True)) as database:
            return database.execute("SELECT count(*) FROM cells").fetchone()[0]
    except sqlite3.Error:
        return 0


def test_a_cluster_that_loses_a_worker_loses_no_cell_and_doubles_none(cli, path, tmp_path_factory):
    import distributed

    elsewhere, port, cells = tmp_path_factory.mktemp("workers"), free_port(), 400
    address, checkpoint = f"tcp://127.0.0.1:{port}", elsewhere / "cells.sqlite"
    request = ("sweep", path.name, "--vary", f"stock.natural_mortality=0.2:0.4:{cells}", *AS_JSON)
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    processes = []

    def start(*command, **options):
        processes.append(
            subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL, **options)
        )
        return processes[-1]

    try:
        # The workers start in another folder, where the sweep's relative paths lead nowhere.
        start(
            sys.executable,
            "-m",
            "distributed.cli.dask_scheduler",
            *local,
            "--port",
            port,
            cwd=elsewhere,
        )
        worker = (
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            *local,
            "--no-nanny",
            "--nthreads",
            1,
        )
        doomed, _ = (
            start(*worker, "--local-directory", elsewhere, cwd=elsewhere) for _ in range(2)
        )
        with distributed.Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        sweep = start(
            *COMMAND,
            *request,
            "--scheduler",
            address,
            "--checkpoint",
            checkpoint,
            cwd=path.parent,
            stdout=subprocess.PIPE,
        )
        while not (saved := cells_saved(checkpoint)):
            assert sweep.poll() is None
            time.sleep(0.02)
        doomed.kill()
        assert saved < cells
        out = sweep.communicate(timeout=120)[0]
    finally:
        for process in processes:
            process.kill()
            process.wait()
    assert json.loads(out) == cli("sweep", path, *request[2:], "--workers", 1).json


class TestSensitivity:
    def test_inputs_are_ranked_by_their_effect(self, cli, tmp_path):
        path = write(tmp_path / "s.yaml", made_up())
        study = cli(
            "sensitivity", path, "--share", "20%", "--measure", "advice_catch", *AS_JSON
        ).json
        inputs = {each["path"]: each for each in study["inputs"]}
        effects = [each["effect"] for each in study["inputs"]]
        assert effects == sorted(effects, reverse=True)
        # The first catch at a set F is in proportion to the numbers, and knows nothing of r0.
        numbers = inputs["stock.initial.numbers"]
        assert (numbers["lowered"]["change"], numbers["raised"]["change"]) == approx((-0.2, 0.2))
        assert inputs["dynamics.d.r0"]["effect"] == 0

    def test_it_says_which_would_change_the_recommendation(self, cli, tmp_path):
        scenario = made_up(
            dynamics__d__steepness=0.95, policies={"high": {"f": 0.3}, "low": {"f": 0.1}}
        )
        edge = plain.Model(scenario["stock"], scenario["dynamics"]["d"]).project({"f": 0.3}, 12)[
            "ssb"
        ][-1]
        path = write(
            tmp_path / "s.yaml",
            scenario | {"objectives": {"o": {"ssb_above": 0.97 * edge, "year": 2032}}},
        )
        out = cli("sensitivity", path, "--report", tmp_path / "r.html").out
        assert "Natural mortality, M raised by 10%: the recommendation is low" in out
        assert "Natural mortality, M lowered" not in out
        assert "Steepness raised by 10% is not possible" in out
        assert "Raised 10%</text>" in (tmp_path / "r.html").read_text(encoding="utf-8")

    def test_estimated_inputs_move_too(self, cli, tmp_path):
        estimates = {"m": {"method": "natural_mortality", "formula": "tanaka", "longevity": 10}}
        path = write(
            tmp_path / "s.yaml",
            made_up(estimates=estimates, stock__natural_mortality={"from": "m"}),
        )
        rows = csv.DictReader(io.StringIO(cli("sensitivity", path, "--format", "csv").out))
        (raised,) = (
            row
            for row in rows
            if (row["input"], row["moved"]) == ("stock.natural_mortality", "raised")
        )
        alone = run(made_up(stock__natural_mortality=0.275))["dynamics"]["d"]["policies"]["p"]
        assert float(raised["value"]) == approx(alone["metrics"]["mean_catch"])
