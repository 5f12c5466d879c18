"""Past a limit, the refusal names it."""

import io
import zipfile

import pytest
from helpers import made_up, problems, refusal, write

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
