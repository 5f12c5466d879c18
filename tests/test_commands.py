"""run, check, explain, init and schema, as a user meets them."""

import csv
import io
import json
import os
import queue
import re
import signal
import subprocess
import threading

import numpy as np
import pytest
from helpers import COMMAND, CROAKER, SHIPPED, STARTER, in_own_process, made_up, run, write
from pytest import approx
from rich.cells import cell_len

import fishdsl

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def test_the_croaker_fits_80_lines_and_ends_with_the_advice_and_its_warning(cli):
    ran = cli("run", CROAKER)
    assert ran.status == 0
    assert len((ran.out + ran.err).splitlines()) <= 80
    assert "In 1995 the stock weighs 3,950 t" in ran.out
    assert re.search(r"\nF35% +0\.322 +0\.252 \(published F35%\)", ran.out)
    assert re.search(r"\nF0\.1 +0\.366 +0\.368 \(published F0\.1\)", ran.out)
    assert re.search(r"\nFequilibrium +0\.732 +0\.712", ran.out)
    # The paper's λ of 0.8672 is a fall of 13% a year; then come the sizes under crowding.
    assert re.search(r"\nstatus_quo +0\.922 +-13% +0\.922 +[\d.]+ +\d+ +[▁-█]{8}", ran.out)
    assert not re.search(r"\d,\d{3},\d{3}", ran.out)
    advice = ran.out.partition("\nAdvice\n")[2]
    assert advice.index("847 t") < advice.index("nothing limits growth")
    assert "warning" in ran.err
    assert "no fish outlives age 6" in cli("run", CROAKER, "--details").out


def test_on_one_screen_a_warning_is_shown_once_and_last():
    done = subprocess.run(
        [*COMMAND, "run", CROAKER],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
    )
    assert done.stdout.count("nothing limits growth") == 1
    assert done.stdout.index("The advised catch") < done.stdout.index("warning: ")


def test_nothing_is_cut_off_at_80_columns(shipped, cli):
    for arguments in (("run", shipped, "--details"), ("explain", shipped)):
        ran = cli(*arguments)
        assert ran.status == 0
        assert max(map(cell_len, ran.out.splitlines())) <= 80
        assert not re.search(r"…|\bnan\b|\bNone\b|<built-in", ran.out)


def test_long_names_and_large_numbers_are_shown_whole(cli, tmp_path):
    name = "a policy with a very long name 아주 긴 이름을 가진 정책 " + "x" * 50
    scenario = made_up(
        policies={name: {"f": 0.2}}, dynamics__d__r0=1.2e9, stock__initial__numbers=[1e9] * 6
    )
    out = cli("run", write(tmp_path / "s.yaml", scenario)).out
    assert max(map(cell_len, out.splitlines())) <= 80
    assert "6,200,000,000" in out
    assert out.count("x") > 3 * 50


@pytest.mark.parametrize("encoding", ["cp1252", "cp949", "ascii"])
def test_a_pipe_on_a_windows_code_page(encoding, tmp_path):
    path = write(tmp_path / "s.yaml", made_up(name="보구치 × é", stock__ages__plus_group=False))
    done = in_own_process(
        "run", path, "--details", env={"PYTHONIOENCODING": encoding, "NO_COLOR": "1"}
    )
    assert done.returncode == 0
    assert b"\x1b" not in done.stdout + done.stderr
    assert "Biomass" in done.stdout.decode(encoding)


def test_a_users_text_cannot_steer_the_terminal(cli, tmp_path):
    name = "[bold red]x[/] :fish: \x1b]0;title\x07"
    path = write(tmp_path / "s.yaml", made_up(name=name, policies={name: {"catch": 1e6}}))
    for command in ("run", "explain"):
        ran = cli(command, path)
        assert "[bold red]x[/] :fish:" in ran.out
        assert not set("\x1b\x07") & set(ran.out + ran.err)


def test_json_and_csv_hold_the_same_numbers(cli):
    result = cli("run", STARTER, "--format", "json").json
    assert result == json.loads(json.dumps(fishdsl.run(fishdsl.load(STARTER)).to_dict()))
    rows = list(csv.DictReader(io.StringIO(cli("run", STARTER, "--format", "csv").out)))
    ssb = {
        int(r["year"]): float(r["value"])
        for r in rows
        if (r["name"], r["quantity"]) == ("f35", "ssb") and r["year"]
    }
    policy = result["dynamics"]["base"]["policies"]["f35"]
    assert ssb == dict(zip(policy["years"], policy["ssb"], strict=True))
    assert [r["age"] for r in rows if (r["section"], r["quantity"]) == ("stock", "weight")] == list(
        "123456"
    )


def test_every_scenario_has_a_tidy_csv(shipped, cli):
    rows = list(csv.reader(io.StringIO(cli("run", shipped, "--format", "csv").out)))
    assert {len(row) for row in rows} == {8}
    assert len({tuple(row[:-1]) for row in rows}) == len(rows)


def test_exit_statuses(cli, tmp_path):
    def status(level, *flags):
        scenario = made_up(objectives={"o": {"ssb_above": level, "year": 2030}} if level else None)
        return cli("run", write(tmp_path / "s.yaml", scenario), *flags).status

    required = "--require-objectives"
    assert [status(1, required), status(1e9, required), status(1e9), status(None, required)] == [
        0,
        1,
        0,
        2,
    ]
    assert cli("run", tmp_path / "absent.yaml").status == cli("run", tmp_path).status == 2


@posix_only
@pytest.mark.parametrize("format_", ["table", "json"])
def test_a_pipe_that_closes_is_not_taken_for_missed_objectives(format_):
    reading, writing = os.pipe()
    os.close(reading)
    command = [*COMMAND, "run", STARTER, "--format", format_]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_check_reports_every_file(cli, tmp_path):
    bad = write(tmp_path / "bad.yaml", made_up(stock__current_f="high"))
    ran = cli("check", bad, STARTER)
    assert ran.status == 2
    assert f"{bad}:" in ran.err
    assert ran.out == f"{STARTER}: ok\n"


def test_version_and_schema(cli):
    assert cli("--version").out == f"fishdsl {fishdsl.__version__}\n"
    assert "stock" in cli("schema").json["properties"]


def test_the_provenance_has_numpys_version():
    assert run(made_up())["provenance"]["numpy"] == np.__version__


def test_the_catch_stands_beside_its_own_policy_and_not_an_undefined_one():
    scenario = made_up(
        dynamics__d={"model": "constant", "recruits": 1000},
        policies__x={"f": "Fcrash"},
        objectives={"o": {"ssb_above": 1, "year": 2030}},
    )
    reason = run(scenario)["recommendation"]["reason"]
    assert reason.index('"p"') < reason.index("Its catch") < reason.index('undefined: "x"')


def test_a_plain_run_loads_no_heavy_library():
    done = in_own_process("run", CROAKER, env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = set(re.findall(r"\| +(\w+)", done.stderr.decode()))
    assert "numpy" in loaded
    assert not loaded & {"scipy", "matplotlib", "openpyxl", "jinja2", "distributed", "sqlite3"}


def test_explain_says_where_each_value_came_from(cli, tmp_path):
    write(tmp_path / "m.csv", "age,maturity\n" + "".join(f"{age},1\n" for age in range(1, 7)))
    base = made_up(
        estimates={"m": {"method": "natural_mortality", "formula": "tanaka", "longevity": 10}},
        stock__natural_mortality={"from": "m"},
        stock__maturity={"file": "m.csv"},
        stock__selectivity={"model": "knife_edge", "age": 2},
    )
    write(tmp_path / "base.yaml", base)
    variant = write(tmp_path / "v.yaml", "extends: base.yaml\nstock:\n  current_f: 0.3\n")
    values = {
        each["key"]: each for each in cli("explain", variant, "--format", "json").json["values"]
    }
    origins = {
        "weight": "written",
        "female_fraction": "default",
        "selectivity": "curve",
        "maturity": "file",
        "natural_mortality": "estimate",
    }
    assert {key: values[f"stock.{key}"]["origin"] for key in origins} == origins
    assert values["stock.natural_mortality"]["value"] == [0.25] * 6
    assert values["stock.weight"]["file"] == "base.yaml"
    assert "stock.current_f = 0.3 (written, v.yaml:3)" in cli("explain", variant).out
    complete = cli("explain", variant, "--format", "yaml").out
    assert run(complete)["dynamics"]["d"]["policies"]["p"]["ssb"] == approx(
        run(variant)["dynamics"]["d"]["policies"]["p"]["ssb"]
    )


class TestInit:
    @pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
    def test_each_example_comes_with_all_that_it_needs(self, path, cli, tmp_path):
        target = tmp_path / "new" / "mine.yaml"
        assert cli("init", target, "--example", path.stem).status == 0
        assert cli("check", target).status == 0
        schema = target.read_text(encoding="utf-8").split("\n")[0].partition("$schema=")[2]
        assert (target.parent / schema).is_file()

    def test_it_never_overwrites(self, cli, tmp_path):
        mine = write(tmp_path / "mine.yaml", "mine")
        assert (cli("init", mine).status, mine.read_text()) == (2, "mine")
        data = write(tmp_path / "data/sardine_lengths.csv", "mine")
        assert cli("init", tmp_path / "s.yaml", "--example", "sardine").status == 2
        assert (data.read_text(), (tmp_path / "s.yaml").exists()) == ("mine", False)

    def test_an_unknown_example_gets_the_nearest(self, cli, tmp_path):
        assert (
            'Did you mean "sardine"?' in cli("init", tmp_path / "s.yaml", "--example", "sardin").err
        )


def started(*arguments):
    """A running command, and a function that waits for words in its output."""
    process = subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    lines = queue.Queue()
    threading.Thread(
        target=lambda: [*map(lines.put, process.stdout), lines.put(None)], daemon=True
    ).start()

    def until(words):
        seen = ""
        while (line := lines.get(timeout=60)) is not None:
            seen += line
            if words and words in line:
                break
        return seen

    return process, until


@posix_only
def test_watch_follows_the_scenario_and_its_data_through_a_mistake(tmp_path):
    def weights(factor):
        write(
            tmp_path / "w.csv", "age,weight\n" + "".join(f"{age},{factor}\n" for age in range(1, 7))
        )

    weights(1)
    path = write(tmp_path / "s.yaml", made_up(stock__weight={"file": "w.csv"}))
    process, until = started("run", path, "--watch")
    try:
        assert "weighs 1,860 t" in until("Watching")
        weights("heavy")
        assert "w.csv:2:" in until("Watching")
        weights(2)
        assert "weighs 3,720 t" in until("Watching")
        write(path, made_up())
        assert "weighs 794 t" in until("Watching")
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in until(None)
    finally:
        process.kill()
        process.wait()


@posix_only
def test_a_long_run_shows_progress_and_stops_cleanly(tmp_path):
    uncertainty = {"replicates": 500_000, "recruitment": {"sigma": 0.5}}
    path = write(tmp_path / "s.yaml", made_up(uncertainty=uncertainty, projection__years=4000))
    process, until = started("run", path, "--report", tmp_path / "r.html")
    try:
        assert "Projecting [" in until("Projecting")
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in until(None)
        assert process.wait(timeout=30) == 130
        assert not (tmp_path / "r.html").exists()
    finally:
        process.kill()
        process.wait()
