"""What is shown of an estimate: its digits, and its notes and warnings in other languages."""

import re

import pytest
from helpers import load, write

from fishdsl.report.content.estimate_tables import estimate_tables
from fishdsl.report.content.uncertain import UncertainColumn, to_error
from fishdsl.translation import TRANSLATED, Language


@pytest.mark.parametrize(
    ("value", "se", "shown"),
    [
        (0.81094, 0.0531, "0.811"),
        (366.42, 16.8, "366"),
        (-1.7312, 1.04, "-1.7"),
        (123_456.0, 23_400.0, "123,000"),
        (1.6812e-5, 2.7e-6, "1.68e-05"),
        (0.9996, 0.12, "1.00"),
        (0.0031, 5.0, "0.003"),
        (0.512345, 1e-12, "0.5123"),
        (0.512345, None, "0.5123"),
        (0.0, 0.1, "0"),
    ],
)
def test_an_estimate_ends_at_the_second_figure_of_its_error(value, se, shown):
    (cell,) = to_error(se, value)
    assert UncertainColumn("Estimate", "fine").shown(cell) == shown
    assert cell == value


@pytest.mark.parametrize("code", TRANSLATED)
def test_a_doubtful_table_is_told_of_without_english(tmp_path, code):
    rows = 'age,count,x\n1,50,a\n2,"1,200",a\n3,400,a\n4,0,a\n5,50,a\n6,,a\n7+,40,a\nTotal,1740,\n'
    write(tmp_path / "d.csv", rows)
    text = "fishdsl: 1\nestimates: {z: {method: catch_curve, data: d.csv}}\n"
    scenario = load(write(tmp_path / "s.yaml", text))
    (table,) = estimate_tables("z", scenario.estimates["z"], scenario.units, details=True)
    texts = [*table.notes, *(warning.sentence for warning in scenario.warnings)]
    for english in ("thousands separator", "no logarithm", "plus group", "holds totals", "Read d"):
        assert any(english in text for text in texts)
    for text in texts:
        said = re.sub(r"`[^`]*`|d\.csv", "", Language(code).say(text))
        assert not re.search(r"[A-Za-z]{2}|[{}]", said)
