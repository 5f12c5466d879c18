"""diff, between files and against a real git repository."""

import subprocess

import pytest
from helpers import made_up, run, write
from pytest import approx

GROWTH = {"model": "von_bertalanffy", "linf": 60, "k": 0.3, "t0": -0.5}
CATCHES = "age,count\n3,800\n4,310\n5,170\n6,66\n"


@pytest.fixture
def diff(cli, tmp_path):
    def between(old, new, *options):
        files = (write(tmp_path / name, each) for name, each in (("a.yaml", old), ("b.yaml", new)))
        return cli("diff", *files, *(options or ("--format", "json")))

    return between


def paths(result):
    return [change["path"] for change in result["changes"]]


def first_catch(scenario):
    return run(scenario)["dynamics"]["d"]["policies"]["p"]["catch"][0]


def test_layout_defaults_and_units_are_no_difference(diff):
    old = made_up(
        stock__growth=GROWTH,
        stock__weight={"model": "power", "a": 1e-5, "b": 3},
        stock__selectivity={
            "model": "dome",
            "by": "length",
            "peak": 40,
            "left_sd": 5,
            "right_sd": 20,
        },
        dynamics={
            "d": {"model": "ricker", "a": 3, "b": 0.001},
            "l": {"model": "leslie", "first_year_survival": 2, "alpha": 1e-4},
        },
        adopted={"Blim": 200, "mine": 500, "Fpa": 0.3},
        policies__p={"rule": "ices", "f": "Fpa", "trigger": "mine", "max_catch": 150},
    )
    new = made_up(
        name="Another name",
        units={"length": "mm", "weight": "g", "biomass": "kt", "numbers": "fish"},
        stock__growth=GROWTH | {"linf": 600},
        stock__weight={"model": "power", "a": 1e-5, "b": 3},
        stock__selectivity={
            "model": "dome",
            "by": "length",
            "peak": 400,
            "left_sd": 50,
            "right_sd": 200,
        },
        stock__maturity={1: 0, 2: 0.3, 3: 0.8, 4: 1, 5: 1, 6: 1},
        stock__female_fraction=0.5,
        stock__initial__numbers=[900e3, 500e3, 260e3, 110e3, 50e3, 40e3],
        dynamics={
            "l": {"model": "leslie", "first_year_survival": 0.002, "alpha": 1e-7},
            "d": {"model": "ricker", "a": 3e6, "b": 1},
        },
        adopted={"Blim": 0.2, "mine": 0.5, "Fpa": 0.3},
        policies__p={"rule": "ices", "f": "fpa", "trigger": "MINE", "max_catch": 0.15, "lag": 0},
        projection={"until": 2032},
    )
    assert paths(diff(old, new).json) == []
    assert first_catch(new) == approx(first_catch(old) / 1000)
    assert "No input differs" in diff(old, new, "--format", "table").out


def test_a_curve_written_as_its_numbers_is_no_difference(diff):
    curve = made_up(stock__selectivity={"model": "knife_edge", "age": 3})
    assert paths(diff(curve, made_up(stock__selectivity=[0, 0, 1, 1, 1, 1])).json) == []


def test_the_bridge_applies_changes_one_at_a_time_with_the_same_draws(diff):
    noisy = {"uncertainty": {"replicates": 300, "initial": {"cv": 0.3}}}
    stages = [
        made_up(**noisy),
        made_up(stock__natural_mortality=0.2, **noisy),
        made_up(stock__natural_mortality=0.2, policies__p={"f": 0.3}, **noisy),
    ]
    result = diff(stages[0], stages[-1]).json
    catches = list(map(first_catch, stages))
    assert [step["changes"] for step in result["bridge"]] == [
        ["stock.natural_mortality"],
        ["policies.p.f"],
    ]
    assert [step["moved"]["advice_catch"] for step in result["bridge"]] == approx(
        [catches[1] - catches[0], catches[2] - catches[1]]
    )


def test_changes_that_are_only_valid_together_are_one_step(diff):
    new = made_up(stock__ages__last=5, stock__current_f=0.4, stock__spawning_time=0)
    stock = new["stock"]
    for holder, key in (
        *((stock, key) for key in ("weight", "maturity", "natural_mortality", "selectivity")),
        (stock["initial"], "numbers"),
    ):
        holder[key] = holder[key][:5]
    result = diff(made_up(), new).json
    assert sorted(len(step["changes"]) for step in result["bridge"]) == [1, 1, 6]
    assert result["after"]["advice"]["advice_catch"] == approx(first_catch(new))


def test_markdown_keeps_names_as_text_and_names_the_new_recommendation(diff):
    name = "a|b <img src=x> [link](x) @someone"
    policies = {name: {"f": 0.05}, "p": {"f": 0.3}}
    old, new = (
        made_up(policies=policies, objectives={"o": {"ssb_above": level, "year": 2030}})
        for level in (100, 1500)
    )
    out = diff(old, new, "--format", "markdown").out
    assert "| objectives.o.ssb_above | 100 | 1500 |" in out
    assert r"changes from p to a\|b &lt;img src=x&gt; \[link\](x) @&#8203;someone" in out


@pytest.fixture
def repository(tmp_path):
    def git(*arguments):
        identity = (
            "-c",
            "user.name=Test",
            "-c",
            "user.email=test@example.invalid",
            "-c",
            "commit.gpgsign=false",
        )
        subprocess.run(
            ["git", *identity, *arguments], cwd=tmp_path, check=True, capture_output=True
        )

    estimates = {"z": {"method": "catch_curve", "data": "../data/catch.csv"}}
    write(
        tmp_path / "stock/base.yaml",
        made_up(
            estimates=estimates, stock__current_f={"z": {"from": "z"}}, policies__p={"f": "current"}
        ),
    )
    write(tmp_path / "data/catch.csv", CATCHES)
    write(tmp_path / "변형 1.yaml", "extends: stock/base.yaml\n")
    git("init")
    git("add", ".")
    git("commit", "-m", "First")
    return tmp_path


def test_data_and_extended_files_come_from_the_revision(cli, repository):
    variant, base = repository / "변형 1.yaml", repository / "stock/base.yaml"
    before = first_catch(variant)
    write(repository / "data/catch.csv", "Count;Age\n66;6\n170;5\n310;4\n800;3\n")
    assert paths(cli("diff", variant, "--rev", "HEAD", "--format", "json").json) == []
    write(repository / "data/catch.csv", CATCHES.replace("66", "40"))
    write(base, base.read_text().replace("steepness: 0.7", "steepness: 0.8"))
    result = cli("diff", variant, "--rev", "HEAD", "--format", "json").json
    assert paths(result) == ["estimates.z.data", "dynamics.d.steepness"]
    assert result["before"]["advice"]["advice_catch"] == approx(before)
    assert result["after"]["advice"]["advice_catch"] == approx(first_catch(variant))
    assert "4 rows, of which 1 are new" in " ".join(
        cli("diff", variant, "--rev", "HEAD", "--format", "markdown").out.split()
    )


@pytest.mark.parametrize("revision", ["v9", "--output=made", "$(touch made)", "HEAD\nHEAD", ""])
def test_a_revision_that_does_not_exist_gets_one_line_and_runs_nothing(cli, repository, revision):
    ran = cli("diff", repository / "변형 1.yaml", f"--rev={revision}")
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert "has no revision" in ran.err
    assert not (repository / "made").exists()


def test_a_file_that_git_does_not_have(cli, repository, tmp_path_factory):
    assert (
        "is not in revision HEAD"
        in cli("diff", write(repository / "new.yaml", made_up()), "--rev", "HEAD").err
    )
    outside = write(tmp_path_factory.mktemp("outside") / "s.yaml", made_up())
    ran = cli("diff", outside, "--rev", "HEAD")
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert "not in a git repository" in ran.err
