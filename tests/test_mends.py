"""A mend never leads to another key, another number or another file."""

import io
import os
import unicodedata
import zipfile

import openpyxl
import pytest
from helpers import ROOT, SCENARIOS, in_own_process, load, made_up, problems, refusal, run, write

from fishdsl.spec.places import all_keys
from fishdsl.spec.scenario import Written
from fishdsl.spec.unknown_keys import usual_words
from fishdsl.text import nearest

BASE = {"base.yaml": (ROOT / "tests/valid/base.yaml").read_bytes()}
WEIGHTS = "age,weight\n" + "".join(f"{age},{age / 2}\n" for age in range(1, 7))


def problem_of(text):
    (problem,) = problems(f"extends: base.yaml\n{text}\n", BASE)
    return problem


@pytest.mark.parametrize(
    ("text", "mend"),
    [
        ("stock: {M: 0.3}", 'Did you mean "natural_mortality"?'),
        ("stock: {release_mortality: 0.1}", 'Did you mean "discard_mortality"?'),
        ("stock: {growth: {L_inf: 50}}", 'Did you mean "linf"?'),
        ("stock: {spr_above: 0.3}", "It belongs under `objectives.NAME`."),
        ("stock: {age: 3}", 'Did you mean "ages"?'),
        ("policies: {a: {TAC: 500}}", 'Did you mean "catch"?'),
        ("policies: {a: {min_length: 24}}", "Write `size_limit: {min: ...}`."),
        ("policies: {a: {f: 0.2, min_length: 24}}", "Write `size_limit: {min: ...}`."),
        ("policies: {a: {f: 0.2, max_f: 1}}", "It belongs under `projection`."),
        ("policies: {a: {rule: ramp, f: 1, upper: 3, trigger: 3}}", "It goes with `rule: ices`."),
        ("dynamics: {d: {model: ricker, h: 0.7, r0: 5}}", 'Did you mean "steepness"?'),
        ("weight: 3", "It belongs under `units` or `stock`: move or indent it there."),
        (
            "policies: {a: {f: 0.2, release_mortality: 0.1}}",
            "Write `discard_mortality`. It belongs under `policies.NAME.size_limit`.",
        ),
        (
            "stock: {Linf: 50}",
            "`linf` belongs under `stock.growth` with `model: von_bertalanffy`.",
        ),
        (
            "stock: {h: 0.7}",
            "Write `steepness`. It belongs under `dynamics.NAME` with `model: beverton_holt` or "
            "`model: ricker`.",
        ),
    ],
)
def test_an_unknown_key_is_led_to_its_name_or_its_place(text, mend):
    assert problem_of(text).mend == mend


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("stock: {tac: 500}", "A quota is a policy"),
        ("Blim: 500", "goes under `adopted`"),
        ("policies: {a: {f: 0.2, bag_limit: 2}}", "cannot be written"),
        ("policies: {a: {f: 0.2, min_catch_change: 0.1}}", "Choose from"),
        ("objectives: {o: {f_above: 0.2, year: 2030}}", "Choose from"),
        ("objectives: {o: {ssb_above: 5, year: 2030, risk: 5%}}", "`probability: 95%`"),
        ("projection: {year: 2030}", "`until` for the last year"),
    ],
)
def test_no_key_of_another_meaning_is_offered(text, words):
    mend = problem_of(text).mend
    assert words in mend
    assert "Did you mean" not in mend


def test_a_key_written_in_another_way_is_not_also_reported_as_missing():
    assert "unknown key" in refusal(made_up(stock__natural_mortality=None, stock__M=0.3))


def test_the_usual_words_lead_to_real_keys_and_sections():
    for word in usual_words():
        assert word.key in all_keys() if word.key else word.say
        assert word.under in ("", *Written.model_fields, "equilibrium")


@pytest.mark.parametrize(
    ("written", "known", "is_slip"),
    [
        ("selectivty", "selectivity", True),
        ("natrual_mortalty", "natural_mortality", True),
        ("Beverton-Holt", "beverton_holt", True),
        ("sbb_above", "ssb_above", True),
        ("eight", "weight", True),
        ("spr_above", "ssb_above", False),
        ("min_catch", "max_catch", False),
        ("release_mortality", "natural_mortality", False),
        ("height", "weight", False),
        ("Flim", "Blim", False),
        ("length25", "length95", False),
        ("catch2024.csv", "catch2023.csv", False),
        ("males", "females", False),
        ("h", "a", False),
    ],
)
def test_only_a_slip_of_typing_is_near(written, known, is_slip):
    assert nearest(written, [known]) == (known if is_slip else None)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("20% B0", "20% SSB0"),
        ("0.2 B0", "20% SSB0"),
        ("25% of SSB0", "25% SSB0"),
        ("B20%", "20% SSB0"),
        ("Bmsy / 2", "50% SSBmsy"),
        ("SB_0", "SSB0"),
    ],
)
def test_a_biomass_keeps_its_number(written, meant):
    assert f'Did you mean "{meant}"?' in refusal(made_up(adopted={"Blim": written}))
    assert load(made_up(adopted={"Blim": meant})).adopted_biomass("Blim")


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("0.8 Fmsy", "{f: Fmsy, multiplier: 0.8}"),
        ("Fmsy * 0.8", "{f: Fmsy, multiplier: 0.8}"),
        ("75% of F40%SPR", "{f: F40%, multiplier: 0.75}"),
        ("F40%SPR", 'Did you mean "F40%"?'),
        ("F01", 'Did you mean "F0.1"?'),
        ("Fsq", 'Did you mean "current"?'),
        ("30%", "instantaneous rates"),
        ("F0.2", "Choose from"),
        ("Bmsy", "Choose from"),
    ],
)
def test_an_f_keeps_its_number_and_meaning(written, words):
    assert words in refusal(made_up(policies__p={"f": written}))


def test_an_adopted_level_is_not_offered_as_its_own_mend():
    assert "cannot name another" in refusal(made_up(adopted={"Blim": 200, "Bpa": "140% Blim"}))


def test_a_probability_may_be_a_percentage():
    objective = {"ssb_above": 100, "year": 2030, "probability": "90%"}
    assert load(made_up(objectives={"o": objective})).objectives["o"].probability == 0.9


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("stock:\n  maturity: 0\t0.5\t1\t1", "[0, 0.5, 1, 1]"),
        ("stock:\n  maturity: [0 0.5 1 1]", "[0, 0.5, 1, 1]"),
        ("stock:\n  maturity: 0, 0.5, 1, 1", "[0, 0.5, 1, 1]"),
        ("stock:\n  maturity: c(0, 0.5, 1, 1)", "[0, 0.5, 1, 1]"),
        ("stock:\n  maturity:\n    0\n    0.5\n    1\n    1", "[0, 0.5, 1, 1]"),
        ("stock:\n  maturity: 0\t0,5\t1\t1", "with decimal points"),
        ("stock:\n  natural_mortality: 0,3", "with a decimal point"),
        ("stock:\n  current_f: 0.3 0.4", "Write one number"),
        ("policies:\n  a:\n    f: 0.1 0.2", "[0.1, 0.2]"),
        ("stock: {fbar_ages: 2-4}", "{first: 2, last: 4}"),
        ("stock: {fbar_ages: 2～4}", "{first: 2, last: 4}"),
        ("stock: {fbar_ages: [2-4]}", "{first: 2, last: 4}"),
        ("stock: {fbar_ages: [2, 3, 4]}", "{first: 2, last: 4}"),
        ("stock: {ages: 1-4+}", "{first: 1, last: 4, plus_group: true}"),
    ],
)
def test_rows_and_ranges_are_shown_as_they_are_written_here(text, words):
    assert words in problem_of(text).mend


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("stock:\n  current_f：0.4", "colon"),
        ("stock:\n  current_f：0.4\n  natural_mortality: 0.3", "colon"),
        ("stock:\n  current_f：0.4\n\n  # M\n  natural_mortality: 0.3", "colon"),
        ("stock:\n  natural_mortality: 0.3\n  current_f：0.4", "colon"),
        ("stock:\n  ages: {first：1, last: 4}", "colon"),
        ("policies:\n  a：{f: 0.2}", "colon"),
        ("stock:\n  ages: {first: 1，last: 4}", "comma"),
        ("stock:\n  maturity: [0，0.5，1，1]", "comma"),
        ("stock:\n  ages: ｛first: 1, last: 4｝", "bracket"),
    ],
)
def test_full_width_punctuation_is_named_on_its_own_line(text, name):
    problem = problem_of(text)
    assert f"full-width {name}" in problem.mend
    assert not problem.position.text.isascii()


def test_full_width_punctuation_in_free_text_is_not_blamed():
    assert "full-width" not in problem_of("name: 案：一\n  stock: 1").sentence
    assert "full-width" not in problem_of("policies: {案：一: {f: -1}}").sentence


class TestAnotherKindOfFile:
    def test_an_added_ending_is_named(self, cli, tmp_path):
        for name in ("p.yaml.txt", "spr.yaml"):
            write(tmp_path / name, made_up())
        said = cli("run", tmp_path / "p.yaml").err
        assert '"p.yaml.txt", with the added ending .txt' in said
        assert "spr.yaml" not in said
        assert 'Did you mean "spr.yaml"?' in cli("run", tmp_path / "spr").err
        assert "Did you mean" not in cli("run", tmp_path / "ssb.yaml").err

    def test_rich_text(self):
        said = refusal("{\\rtf1\\ansi{\\fonttbl\\f0 Helvetica;}\n\\f0 fishdsl: 1\\\n}")
        assert "rich text" in said
        assert "Save it as plain text" in said

    @pytest.mark.parametrize("name", ["book.xlsx", "book.yaml"])
    def test_a_workbook(self, cli, tmp_path, name):
        openpyxl.Workbook().save(tmp_path / name)
        ran = cli("run", tmp_path / name)
        assert (ran.status, ran.err.count("\n")) == (2, 2)
        assert "a workbook" in ran.err
        assert "under a scenario's `data`" in ran.err

    def test_a_table_and_a_word_document(self, cli, tmp_path):
        assert "a table of data" in cli("run", write(tmp_path / "w.csv", WEIGHTS)).err
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as document:
            document.writestr("word/document.xml", "<w/>")
        (tmp_path / "s.docx").write_bytes(content.getvalue())
        assert "word processor" in cli("run", tmp_path / "s.docx").err

    @pytest.mark.parametrize(
        ("arguments", "meant"),
        [(["perch.yaml"], "run perch.yaml"), (["my perch.yaml", "check"], 'check "my perch.yaml"')],
    )
    def test_a_file_in_place_of_the_command(self, arguments, meant):
        done = in_own_process(*arguments)
        assert done.returncode == 2
        assert f"`fishdsl {meant}`" in done.stderr.decode()


class TestDecomposedNames:
    @pytest.fixture
    def path(self, tmp_path):
        write(tmp_path / unicodedata.normalize("NFD", "자료/マダイ.csv"), WEIGHTS)
        scenario = made_up(stock__weight={"file": "자료/マダイ.csv"})
        write(tmp_path / unicodedata.normalize("NFD", "보구치.yaml"), scenario)
        return tmp_path / "보구치.yaml"

    def test_the_file_whose_name_is_canonically_equal_is_read(self, path):
        assert run(path)["stock"]["weight"] == [age / 2 for age in range(1, 7)]

    def test_it_is_still_known_as_an_input(self, cli, tmp_path):
        folder = tmp_path / unicodedata.normalize("NFD", "자료")
        data = write(folder / "at_age.csv", WEIGHTS)
        path = write(tmp_path / "s.yaml", made_up(stock__weight={"file": "자료/at_age.csv"}))
        assert "is an input" in cli("run", path, "--export", folder).err
        assert (os.listdir(folder), data.read_text()) == (["at_age.csv"], WEIGHTS)


@pytest.mark.parametrize(
    ("old", "new", "mend"),
    [
        ("{2026: {f: current}}", "{2026: {trawl: {catch: 9}}}", "write `fleets: {trawl: {...}}`"),
        ("{2026: {f: current}}", "{2026: {catch: {trawl: 9}}}", "`fleets: {NAME: {catch: ...}}`"),
        ("last_tac: 8000", "last_tac: {trawl: 9}", "one figure for all fleets"),
    ],
)
def test_a_value_for_each_fleet_in_the_wrong_place(old, new, mend, cli, tmp_path):
    text = (SCENARIOS / "fleets.yaml").read_text(encoding="utf-8").replace(old, new)
    assert mend in cli("check", write(tmp_path / "s.yaml", text)).err


def test_a_scenario_is_offered_before_its_report(cli, tmp_path):
    for name in ("b.html", "b.yaml"):
        write(tmp_path / name, "")
    assert 'Did you mean "b.yaml"?' in cli("run", tmp_path / "b.yml").err
