"""Edits change the values that they name, and no other byte."""

import copy
import random
import unicodedata
from pathlib import Path

import pytest

from fishdsl.editing import REMOVED, Edit, difference, edited, variant
from fishdsl.problems import RequestError
from fishdsl.reading.files import Files
from fishdsl.resolve.context import Findings
from fishdsl.resolve.written.extends import read_scenario

SCENARIOS = sorted((Path(__file__).parents[1] / "scenarios").glob("*.yaml"))
DECOMPOSED = unicodedata.normalize("NFD", "보구치")

CASES = [
    ("a:   1   # one\nb: 2\n", "a", 0.25, "a:   0.25   # one\nb: 2\n"),
    ("a: 'x'\n", "a", "it's", "a: 'it''s'\n"),
    ('a: "x"\n', "a", "F35%", 'a: "F35%"\n'),
    ("a: x\n", "a", "10%", "a: 10%\n"),
    ("a: x\n", "a", "a: b #c", 'a: "a: b #c"\n'),
    ("a: x\n", "a", "null", 'a: "null"\n'),
    ("a: x\n", "a", "1\u00a0t\nb", 'a: "1\\u00a0t\\nb"\n'),
    ("a: yes\n", "a", True, "a: yes\n"),
    ("a:  # FILL IN\nb: 2\n", "a", 1, "a: 1  # FILL IN\nb: 2\n"),
    ("a: {b: , c}\n", "a", {"b": 1, "c": 2}, "a: {b: 1 , c: 2}\n"),
    ("a: >\n  long\n  text\n\nb: 2\n", "a", "x", "a: x\n\nb: 2\n"),
    ("a: [0.80,  1.0]\n", "a", [0.8, 2], "a: [0.80,  2]\n"),
    ("a: [1, 2, 3]\n", "a.1", REMOVED, "a: [1, 3]\n"),
    ("a: [1, 2]\n", "a.2", 3, "a: [1, 2, 3]\n"),
    ("a:\n- 1  # x\n- 2  # y\n", "a.0", REMOVED, "a:\n- 2  # y\n"),
    ("a:\n  - 1\nb: 2\n", "a.1", 5, "a:\n  - 1\n  - 5\nb: 2\n"),
    ("a:\n  - b: 1\n    c: 2\n", "a.0.b", REMOVED, "a:\n  - c: 2\n"),
    ("a:  # x\n  b: 1\nc: 2\n", "a", 3, "a: 3  # x\nc: 2\n"),
    ("a:\n  b: 1  # x\nc: 2\n", "a.b", REMOVED, "a: {}\nc: 2\n"),
    ("a: {b: 1, c: 2}  # x\n", "a.c", REMOVED, "a: {b: 1}  # x\n"),
    ("a: {\n  b: 1,  # x\n  c: 2\n}\n", "a.b", REMOVED, "a: {\n  c: 2\n}\n"),
    ("a: {\n  b: 1  # x\n}\n", "a.c", 2, "a: {\n  b: 1,  # x\n  c: 2\n}\n"),
    ("p:\n  a: {f: 1}\n\nq: 1\n", "p.b", {"f": 2}, "p:\n  a: {f: 1}\n  b: {f: 2}\n\nq: 1\n"),
    ("p:\n   a:\n      f: 1\n", "p.b.f", 2, "p:\n   a:\n      f: 1\n   b:\n      f: 2\n"),
    ("a: 1\n", "p.b.f", 2, "a: 1\np:\n  b: {f: 2}\n"),
    ("p: {}  # x\n", "p.b.f", 2, "p:  # x\n  b: {f: 2}\n"),
    ("a: 1\r\nb: 2", "c", 3, "a: 1\r\nb: 2\r\nc: 3"),
    ("a: 1\r\nb: 2\nc: 3", "c", REMOVED, "a: 1\r\nb: 2"),
    ("a: 1\rb: 2\r\n\x1a", "a", REMOVED, "b: 2\r\n\x1a"),
    ("a:\n\u3000b:\u30001\u3000# x\n", "a.b", 2, "a:\n\u3000b:\u30002\u3000# x\n"),
    ("\u200ba:\u00a0[1,\u200b\u20032]\n", "a.1", 3, "\u200ba:\u00a0[1,\u200b\u20033]\n"),
    (f"{DECOMPOSED}: {DECOMPOSED} # 🐟\n", "보구치", 1, f"{DECOMPOSED}: 1 # 🐟\n"),
    ("a: &x {f: 1}\nb: *x\n", "b.f", 2, "a: &x {f: 1}\nb: {f: 2}\n"),
    ("a: &x {f: 1}\nb: *x\n", "a.f", 2, "a: &x {f: 2}\nb: {f: 1}\n"),
    ("a: &x 1\nb: *x\n", "a", REMOVED, "b: 1\n"),
    ("a: &x {f: 1}\nb: {<<: *x}\n", "b.f", 2, "a: &x {f: 1}\nb: {<<: *x, f: 2}\n"),
    ("a: &x {f: 1, g: 2}\nb: {<<: *x}\n", "b.f", REMOVED, "a: &x {f: 1, g: 2}\nb: {g: 2}\n"),
]


def edit(path, value):
    return Edit(tuple(int(key) if key.isdigit() else key for key in path.split(".")), value)


@pytest.mark.parametrize(("before", "path", "value", "after"), CASES)
def test_only_the_value_changes(before, path, value, after):
    assert edited(before.encode(), "s.yaml", [edit(path, value)]).decode() == after


@pytest.mark.parametrize(
    ("codec", "mark", "name"),
    [
        ("utf-8", "\ufeff", "보구치"),
        ("utf-16-le", "\ufeff", "𩸽"),
        ("utf-16-be", "\ufeff", "보구치"),
        ("utf-16-le", "", "보구치"),
        ("utf-32-le", "\ufeff", "보구치"),
        ("cp949", "", "보구치 자원"),
        ("cp932", "", "まあじの資源"),
    ],
)
def test_the_encoding_is_kept(codec, mark, name):
    before = f"{mark}name: {name}\r\nf: 1  # {name}\r\n"
    after = f"{mark}name: {name}\r\nf: 2  # {name}\r\nsource: {name}\r\n"
    edits = [edit("f", 2), edit("source", name)]
    assert edited(before.encode(codec), "s.yaml", edits) == after.encode(codec)


def test_a_letter_with_two_codes_keeps_its_own():
    opening = "# まあじの資源".encode("cp932") + b"\xfa\x5c\xed\x40\n"
    assert edited(opening + b"f: 1\n", "s.yaml", [edit("f", 2)]) == opening + b"f: 2\n"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (edit("name", "보구치"), "cannot hold"),
        (edit("f", float("nan")), "cannot be set"),
        (edit("f.3", 1), "not a list with an item 4"),
        (edit("<<", "x"), "would not read back"),
    ],
)
def test_what_cannot_be_written_is_refused(change, message):
    with pytest.raises(RequestError, match=message):
        edited("name: まあじの資源\nf: [1]\n".encode("cp932"), "s.yaml", [change])


BASE = """fishdsl: 1
stock: {ages: {first: 1, last: 3}, weight: [1, 2, 3], current_f: 0.2}
policies: {a: {f: current, multiplier: 0.5}, b: {f: 0.1}}
"""
HEADING = "fishdsl: 1\nextends: base.yaml\n"


@pytest.mark.parametrize(
    ("change", "added"),
    [
        (edit("stock.ages.last", 4), "stock:\n  ages: {last: 4}\n"),
        (edit("stock.weight.1", 5), "stock:\n  weight: [1, 5, 3]\n"),
        (edit("policies.a.multiplier", 0.9), "policies:\n  a: {f: current, multiplier: 0.9}\n"),
        (edit("policies.a.multiplier", REMOVED), "policies:\n  a: {f: current}\n"),
        (edit("policies.b", REMOVED), "policies:\n  b: null\n"),
    ],
)
def test_an_inherited_value_is_overridden(tmp_path, change, added):
    (tmp_path / "base.yaml").write_text(BASE)
    file = str(tmp_path / "variant.yaml")
    assert variant("base.yaml", [change], file=file).decode() == f"{HEADING}\n{added}"
    assert edited(HEADING.encode(), file, [change]).decode() == HEADING + added


@pytest.mark.parametrize(
    ("data", "copied"),
    [("d/a.csv", "../d/a.csv"), ("{file: a.csv, sheet: b}", "{file: ../a.csv, sheet: b}")],
)
def test_a_path_copied_from_another_folder_names_the_same_file(tmp_path, data, copied):
    (tmp_path / "base.yaml").write_text(f"estimates: {{z: {{method: cohort, data: {data}}}}}")
    (tmp_path / "new").mkdir()
    change, file = edit("estimates.z.year_class", 2001), str(tmp_path / "new" / "v.yaml")
    assert f"data: {copied}" in variant("../base.yaml", [change], file=file).decode()


def test_the_difference_numbers_its_lines():
    assert difference(b"a: 1\r\nb: 2\r\nc: 3", b"b: 5\r\nc: 3\r\nd: 4") == [
        ("-", 1, "a: 1"),
        ("-", 2, "b: 2"),
        ("+", 1, "b: 5"),
        ("+", 3, "d: 4"),
    ]


def meaning_of(file):
    values = read_scenario(str(file), Files(), Findings()).plain()
    values.pop("extends", None)
    return values


def places(values, path=()):
    for key, child in values.items() if isinstance(values, dict) else enumerate(values):
        if key != "fishdsl":
            yield (*path, key), values
            if isinstance(child, dict | list):
                yield from places(child, (*path, key))


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda path: path.stem)
def test_random_edits_mean_what_they_say(tmp_path, scenario):
    for file in SCENARIOS:
        (tmp_path / file.name).write_bytes(file.read_bytes())
    chance = random.Random(scenario.name)
    values = ["0.5", "a: b #c", "null", "", ["1", "2"], {"f": "F35%"}, {"x": {"y": "한"}}, REMOVED]
    result = tmp_path / "result.yaml"
    for _ in range(20):
        expected, edits = meaning_of(scenario), []
        for _ in range(3):
            path, parent = chance.choice(list(places(expected)))
            value = chance.choice(values)
            if value is REMOVED:
                del parent[path[-1]]
            else:
                if isinstance(parent, dict) and chance.random() < 0.3:
                    path = (*path[:-1], "new, key")
                parent[path[-1]] = copy.deepcopy(value)
            edits.append(Edit(path, value))
        result.write_bytes(edited(scenario.read_bytes(), str(result), edits))
        assert meaning_of(result) == expected
        result.write_bytes(variant(scenario.name, edits, file=str(result)))
        assert meaning_of(result) == expected
