"""Past a limit, the refusal names it."""

import io
import zipfile

import pytest
from helpers import assert_close, changed, made_up, problems, refusal, run, warned, write

from fishdsl import limits

ALIASES = "a0: &a0 [x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 8)}]\n" for i in range(1, 25)
)
ALIASES_DEEP = "a0: &a0 x\n" + "".join(f"a{i}: &a{i} [*a{i - 1}]\n" for i in range(1, 99))
NOISE = {"recruitment": {"sigma": 0.5}}
OLD = {
    "ages": {"first": 1, "last": 300, "plus_group": True},
    "weight": 1,
    "maturity": 1,
    "natural_mortality": 0.1,
    "selectivity": 1,
    "initial": {"year": 1, "equilibrium": {"f": 0, "recruits": 1}},
}


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (made_up(stock__ages__last=10**9), "at most 300"),
        (made_up(projection__years=10**9), "at most 5,000"),
        (made_up(projection={"until": 99_999}), "limit of 5,000"),
        (made_up(uncertainty={"replicates": 10**9}), "at most 2,000,000"),
        (made_up(stock=OLD, uncertainty=NOISE | {"replicates": 10**6}), "limit of 40,000,000"),
        (
            made_up(
                uncertainty=NOISE | {"replicates": 2 * 10**6},
                projection__years=5000,
                policies__q={"f": 0},
            ),
            "limit of 100,000,000,000",
        ),
        (
            made_up(policies={f"p{i}": {"f": 0} for i in range(50)}, projection__years=5000),
            "limit of 200,000",
        ),
        (made_up(policies={f"p{i}": {"f": 0} for i in range(501)}), "limit of 500 entries"),
        (made_up(stock__current_f=1e300), "beyond the limits"),
        ("name: " + "[" * 100_000, "limit of 30 levels"),
        (ALIASES_DEEP, "limit of 30 levels"),
        (ALIASES, "limit of 100,000 values"),
        ("#" * 5_000_001, "limit of 5 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_scenarios(scenario, words):
    assert words in refusal(scenario)


def fleets(count, selectivity=1):
    each = {"selectivity": selectivity, "current_f": 0.01}
    named = {f"fleet {number}": dict(each) for number in range(count)}
    return {"fleets": named, "stock__selectivity": None, "stock__current_f": None}


def curves(count):
    return {
        f"d{number}": {"model": "beverton_holt", "steepness": 0.6 + number / 2000, "r0": 1200}
        for number in range(count)
    }


def by_year(count, value):
    return dict.fromkeys(range(2020, 2020 + count), value)


def vpa(years=6, ages=3, indices=0):
    cells = [(1500 + year, age) for year in range(years) for age in range(ages)]
    year, age = map(list, zip(*cells, strict=True))
    index = {"data": {"year": [1500, 1501, 1502], "index": [1, 2, 3]}, "of": "ssb"}
    past = {
        "method": "vpa",
        "catch": {"year": year, "age": age, "catch": [100] * len(cells)},
        **{"weight": 1, "maturity": 1, "natural_mortality": 0.2},
        "last_f": {"ridge": 0.1},
        "indices": {f"i{number}": index for number in range(indices or 1)},
    }
    return {"fishdsl": 1, "units": {"weight": "kg"}, "estimates": {"past": past}}


SHARES = [number / 1000 for number in range(1, 502)]
DRAWN = {"mean": 1, "cv": 0.1, "drawn": "once"}
SAFE = {"safe": {"ssb_above": 100, "always": True}}
PAST_A_LIMIT = {
    "fleets": (lambda: made_up(**fleets(41)), "fleets passes the limit of 40"),
    "series of fleets": (
        lambda: made_up(**fleets(40), projection__years=5000),
        "years × fleets come to 200,040",
    ),
    "drawn fleets": (
        lambda: made_up(**fleets(7, DRAWN), uncertainty={"replicates": 10**6}),
        "Ages × replicates × fleets come to 42,000,000",
    ),
    "a list": (lambda: made_up(policies__p={"f": SHARES}), "limit of 500 policies"),
    "copies of a schedule": (
        lambda: made_up(
            policies__p={"schedule": by_year(200, {"f": 0}) | {2020: {"f": SHARES[:400]}}}
        ),
        "limit of 100,000 values",
    ),
    "versions of an agreed rule": (
        lambda: made_up(
            dynamics=curves(100), objectives=SAFE, advice={"policy": "p"}, projection__years=100
        ),
        "dynamics × dynamics × years come to 1,010,000",
    ),
    "by_year": (
        lambda: made_up(stock__weight={"by_year": by_year(5002, 1)}),
        "stock.weight.by_year passes the limit of 5,001",
    ),
    "parts": (
        lambda: made_up(
            dynamics__d={"model": "mixture", "parts": curves(501), "probabilities": {"d0": 1}}
        ),
        "dynamics.d.parts passes the limit of 500",
    ),
    "objectives": (
        lambda: made_up(objectives={f"o{number}": SAFE["safe"] for number in range(501)}),
        "objectives passes the limit of 500",
    ),
    "simulated years": (lambda: made_up(long_term={"simulate": {"years": 5001}}), "most 5,000"),
    "years of a VPA": (lambda: vpa(years=501), "501 years, over the limit of 500"),
    "ages of a VPA": (lambda: vpa(ages=101), "101 ages, over the limit of 100"),
    "indices": (lambda: vpa(indices=101), "101 entries, over the limit of 100"),
    "peels": (lambda: changed(vpa(), {"estimates__past__peels": 6}), "at most 5"),
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_the_sizes_of_fisheries_and_histories(name):
    make, words = PAST_A_LIMIT[name]
    (problem,) = problems(make())
    assert words in problem.sentence
    assert problem.position.line > 1


def test_with_too_many_versions_each_policy_runs_but_none_is_recommended(
    monkeypatch, cli, tmp_path
):
    scenario = made_up(dynamics=curves(3), policies__p={"f": "Fmsy"}, objectives=SAFE)
    monkeypatch.setattr(limits, "VERSIONS_TIMES_YEARS", 3 * 3 * 13)
    within = run(scenario)
    assert within["recommendation"]["policy"] == "p"

    monkeypatch.setattr(limits, "VERSIONS_TIMES_YEARS", 3 * 3 * 13 - 1)
    past = run(scenario)
    assert past["recommendation"]["policy"] is None
    assert warned(past, "limit of 116 projected years")
    for name, dynamics in past["dynamics"].items():
        assert "other_versions" not in dynamics
        assert_close(dynamics["policies"], within["dynamics"][name]["policies"])
    assert cli("run", write(tmp_path / "s.yaml", scenario), "--details").status == 0


def test_only_the_first_of_very_many_problems_are_put_into_words():
    assert len(problems(made_up(stock__weight=["x"] * 1000))) == 200


def test_the_depth_of_extends(tmp_path):
    for depth in range(30):
        write(tmp_path / f"{depth}.yaml", f"extends: {depth + 1}.yaml")
    assert "limit of 20 files deep" in problems(tmp_path / "0.yaml")[0].message


def test_data_files(monkeypatch):
    scenario = {"fishdsl": 1, "estimates": {"e": {"method": "direct_ages", "data": "d"}}}
    assert "limit of 5,000,000 rows" in refusal(scenario, {"d": "age\n" + "1\n" * 5_000_001})
    assert "limit of 2,000 columns" in refusal(scenario, {"d": "age" + ",x" * 3000 + "\n1\n"})
    assert "limit of 1 MB" in refusal(scenario, {"d": "age" + ",x" * 10**6})
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2_000_000)
    monkeypatch.setattr(limits, "UNPACKED_WORKBOOK_BYTES", 1_000_000)
    assert "Unpacked, this workbook passes the limit of 1 MB" in refusal(
        scenario, {"d": packed.getvalue()}
    )
    monkeypatch.setattr(limits, "DATA_BYTES", 1_000_000)
    assert "over the limit of 1 MB" in refusal(scenario, {"d": "1" * 1_500_000})
