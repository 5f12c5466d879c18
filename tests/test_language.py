"""Reading scenario files: what is accepted, what is refused and where, and what draws a warning."""

import json
import math
import re
from statistics import NormalDist

import jsonschema
import numpy as np
import plain
import pytest
import yaml
from helpers import ROOT, SHIPPED, load, made_up, numbers_of, problems, refusal, run, warned, write
from pytest import approx

from fishdsl.spec.schema import json_schema

VALID = sorted((ROOT / "tests/valid").glob("*.yaml"))
INVALID = sorted((ROOT / "tests/invalid").glob("*.yaml"))
GROWTH = {"model": "von_bertalanffy", "linf": 60, "k": 0.3, "t0": -0.5}
LENGTHS = [60 * (1 - math.exp(-0.3 * (age + 0.5))) for age in range(1, 7)]


@pytest.mark.parametrize("path", VALID, ids=lambda path: path.stem)
def test_valid_files_mean_the_same(path):
    result = run(path)
    assert result["warnings"] == []
    assert numbers_of(result) == numbers_of(run(path.with_name("base.yaml")))


@pytest.mark.parametrize("path", INVALID, ids=lambda path: path.stem)
def test_invalid_files_give_the_message_that_each_faulty_line_states(path, cli):
    lines = enumerate(path.read_text(encoding="utf-8").split("\n"), 1)
    wanted = {number: line.partition("# !! ")[2] for number, line in lines if "# !! " in line}
    found = problems(path)
    assert [problem.position[:2] for problem in found] == [(str(path), number) for number in wanted]
    for problem in found:
        assert wanted[problem.position.line] in problem.sentence
    ran = cli("run", path)
    assert (ran.status, ran.out) == (2, "")
    assert re.match(rf"{re.escape(str(path))}:\d+:\d+: ", ran.err)


def test_a_problem_shows_its_line_with_a_caret_and_the_mend():
    (problem,) = problems(ROOT / "tests/invalid/list_too_short.yaml")
    head, line, caret, mend = str(problem).split("\n")
    assert head.endswith(":3:13: stock.maturity has 3 values, but ages 1 to 4 need 4.")
    assert line[caret.index("^")] == "["
    assert mend.strip().startswith("Add a value for age 4")


@pytest.mark.parametrize(
    ("name", "encoding", "guess"),
    [
        ("보구치 자원", "utf-8", None),
        ("보구치 자원", "utf-8-sig", None),
        ("보구치 자원", "utf-16", None),
        ("보구치 자원", "utf-16-be", "UTF-16"),
        ("보구치 자원", "cp949", "CP949"),
        ("大羽イワシの表", "shift_jis", "Shift-JIS"),
        ("資源評価", "shift_jis", "Shift-JIS"),
        ("Morue de l’Atlantique, été", "cp1252", "Windows-1252"),
        ("Größe über Maß", "cp1252", "Windows-1252"),
    ],
)
def test_encodings(tmp_path, name, encoding, guess):
    clean = write(tmp_path / "clean.yaml", made_up(name=name))
    saved = tmp_path / "saved.yaml"
    saved.write_bytes(clean.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    result = run(saved)
    assert (result["name"], numbers_of(result)) == (name, numbers_of(run(clean)))
    assert warned(result, f"read as {guess}") if guess else not result["warnings"]


def test_names_are_free_text():
    text = (
        yaml.safe_dump(made_up(policies=None))
        + "name: 1.10\npolicies: {no: {f: 0}, 010: {f: 0}, null: {f: 0}}\n"
    )
    result = run(text)
    assert result["name"] == "1.10"
    assert list(result["dynamics"]["d"]["policies"]) == ["no", "010", "null"]


def at_age(key, curve, **growth):
    return run(made_up(stock__growth=GROWTH | growth, **{f"stock__{key}": curve}))["stock"][key]


def test_curves_at_whole_ages_and_mean_lengths():
    assert at_age("weight", {"model": "power", "a": 1e-5, "b": 3.1}) == approx(
        [1e-5 * x**3.1 for x in LENGTHS]
    )
    assert at_age("maturity", {"model": "logistic", "age50": 2, "age95": 4})[1::2] == approx(
        [0.5, 0.95, 361 / 362]
    )
    by_length = {"model": "logistic", "length50": LENGTHS[1], "length95": LENGTHS[2]}
    assert at_age("maturity", by_length)[1:3] == approx([0.5, 0.95])
    assert at_age("selectivity", {"model": "knife_edge", "age": 3}) == [0, 0, 1, 1, 1, 1]
    assert at_age("selectivity", {"model": "knife_edge", "length": 40}) == [0, 0, 0, 1, 1, 1]
    dome = {"model": "dome", "peak": 3, "left_sd": 1, "right_sd": 2, "by": "age"}
    assert at_age("selectivity", dome) == approx(np.exp(-np.square([2, 1, 0, 0.5, 1, 1.5]) / 2))
    lorenzen = at_age("natural_mortality", {"model": "lorenzen", "m": 0.2, "age": 4})
    assert lorenzen == approx([0.2 * LENGTHS[3] / length for length in LENGTHS])


def test_curves_by_length_are_averaged_over_its_spread():
    above = [1 - NormalDist(mean, 0.1 * mean).cdf(40) for mean in LENGTHS]
    assert at_age("selectivity", {"model": "knife_edge", "length": 40}, cv=0.1) == approx(
        above, abs=1e-12
    )
    third_moments = [1e-5 * mean**3 * (1 + 3 * 0.1**2) for mean in LENGTHS]
    assert at_age("weight", {"model": "power", "a": 1e-5, "b": 3}, cv=0.1) == approx(third_moments)


def test_every_form_of_initial():
    def numbers(**initial):
        result = run(made_up(stock__initial={"year": 2020, **initial}, stock__female_fraction=0.4))
        return np.divide(
            result["dynamics"]["d"]["policies"]["p"]["biomass_at_age"][0], result["stock"]["weight"]
        )

    assert numbers(females=[4, 8, 12, 16, 20, 24]) == approx([10, 20, 30, 40, 50, 60])
    assert numbers(biomass=[1, 4, 8, 12, 16, 21]) == approx([10] * 6)
    model = plain.Model(made_up()["stock"])
    assert numbers(equilibrium={"f": "current", "recruits": 1}) == approx(model.one_recruit(0.5))
    assert numbers(equilibrium={"f": "F35%", "recruits": 1}) == approx(
        model.one_recruit(model.f_at_spr(0.35))
    )


def test_pounds_and_millions():
    result = run(made_up(units={"weight": "lb", "biomass": "kt", "numbers": "millions"}))
    assert result["dynamics"]["d"]["policies"]["p"]["biomass"][0] == approx(794 * 0.45359237)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"stock__growth": GROWTH, "stock__weight": [100, 400, 800, 1200, 1600, 2100]},
            "in g and not kg",
        ),
        ({"units__weight": "g"}, "in g and not kg"),
        (
            {
                "stock__growth": GROWTH | {"cv": 0.1},
                "stock__selectivity": {"model": "knife_edge", "length": 65},
            },
            "above linf",
        ),
        ({"stock__ages__plus_group": False}, "of recruits would outlive age 6"),
        ({"stock__natural_mortality": 20}, "Is it a percentage?"),
        ({"dynamics__d__r0": 1.2e6}, "Recruits are in thousands"),
        ({"dynamics__d": {"model": "leslie", "lambda": 13}}, "extreme rate"),
        ({"stock__initial__numbers": 500}, "given to every age"),
    ],
)
def test_the_implausible_warns(changes, words):
    assert warned(run(made_up(**changes)), words)


def test_separators_in_a_list_of_free_length_draw_a_warning():
    text = (
        yaml.safe_dump(made_up(dynamics=None))
        + "dynamics: {d: {model: resample, recruits: [1,250, 980]}}"
    )
    assert warned(run(text), "this list has 3")


def test_a_file_runs_whatever_it_holds():
    stock_alone = run(made_up(dynamics=None, policies=None, stock__initial=None))
    assert set(stock_alone["reference_points"]) == {"current", "F35%", "F40%", "F0.1", "Fmax"}
    assert "need at least one entry under `dynamics`" in refusal(made_up(dynamics=None))
    assert "nothing to run" in refusal("fishdsl: 1")
    assert "is empty" in refusal("# nothing\n")


class TestExtends:
    def test_what_merges_and_what_is_replaced_whole(self, tmp_path):
        by_age = dict.fromkeys(range(1, 7), 0.3)
        base = made_up(
            stock__growth=GROWTH,
            stock__natural_mortality=by_age,
            policies={"p": {"f": 0.2, "max_catch": 5}, "q": {"f": 1}},
        )
        write(tmp_path / "stock/base.yaml", base)
        variant = {
            "extends": "../stock/base.yaml",
            "stock": {
                "growth": {"k": 0.4},
                "natural_mortality": {"model": "lorenzen", "m": 0.3, "age": 6},
            },
            "policies": {"p": {"catch": 50}, "q": None},
        }
        flat = made_up(
            stock__growth=GROWTH | {"k": 0.4},
            stock__natural_mortality=variant["stock"]["natural_mortality"],
            policies__p={"catch": 50},
        )
        result = run(write(tmp_path / "variants/v.yaml", variant))
        assert numbers_of(result) == numbers_of(run(flat))
        assert list(result["provenance"]["sha256"]) == ["v.yaml", "../stock/base.yaml"]

    def test_paths_and_problems_belong_to_the_file_that_holds_them(self, tmp_path):
        write(
            tmp_path / "stock/w.csv",
            "age,weight\n" + "".join(f"{age},{age / 2}\n" for age in range(1, 7)),
        )
        base = write(tmp_path / "stock/base.yaml", made_up(stock__weight={"file": "w.csv"}))
        variant = write(tmp_path / "v.yaml", "extends: stock/base.yaml\n")
        assert load(variant).stock.weight[-1] == 3
        write(base, made_up(stock__current_f=-1))
        (problem,) = problems(variant)
        assert (problem.position.file, problem.position.text) == (str(base), "  current_f: -1")

    def test_changed_units_and_a_null_that_removes_nothing_draw_warnings(self, tmp_path):
        write(tmp_path / "base.yaml", made_up())
        result = run(
            write(
                tmp_path / "v.yaml",
                "extends: base.yaml\nunits: {biomass: kg}\npolicies: {pp: null}",
            )
        )
        assert warned(result, "are not converted")
        assert warned(result, 'Did you mean "p"?')


@pytest.fixture(scope="module")
def validator():
    schema = json_schema()
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_shipped_scenarios_point_to_the_schema_and_satisfy_it(path, validator):
    text = path.read_text(encoding="utf-8")
    assert (path.parent / text.split("\n")[0].partition("$schema=")[2]).is_file()
    validator.validate(json.loads(json.dumps(yaml.safe_load(text))))


def test_the_schema_refuses_mistakes(validator):
    assert validator.is_valid(made_up())
    for changes in (
        {"stock__wieght": 1},
        {"dynamics__d__steepness": 2},
        {"policies__p": {"rule": "icez"}},
    ):
        assert not validator.is_valid(made_up(**changes))
