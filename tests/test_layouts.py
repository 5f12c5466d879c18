"""Text tables of many layouts and languages give the right value, or say what is in doubt."""

import math
from itertools import pairwise

import numpy as np
import pytest
from data_files import AGES, COUNTS, TALLY, Z, at_age, estimating, fit, refused, text, values, z_of
from helpers import load_file, made_up, problems, run, write
from pytest import approx
from scipy import optimize

from fishdsl.reading.yaml_file import write_yaml
from fishdsl.resolve.written.forms import complete_form

BODY = text(TALLY[1:])
ACROSS = ",".join(map(str, COUNTS))
WEIGHTS = [0.11, 0.32, 0.61, 0.94, 1.22, 1.58]
MATURITY = [0, 0.25, 0.75, 1, 1, 1]
NUMBERS = [7400, 5100, 2900, 1300, 560, 310]
GROWTH = {"growth": {"model": "von_bertalanffy", "linf": 80, "k": 0.2, "t0": 0}}


def by_age(heading, column, first="age"):
    return text([[first, heading], *zip(range(1, 7), column, strict=True)])


PLAIN_TO_A_BIOLOGIST = {
    "japanese": "年齢,尾数\n" + BODY,
    "korean": "연령(세),마리수\n" + BODY,
    "euc-jp": ("年齢,尾数\n" + BODY).encode("euc_jp"),
    "shift-jis": ("年令,個体数\n" + BODY).encode("cp932"),
    "cp949": ("연령,개체수\n" + BODY).encode("cp949"),
    "camel case": "AgeClass,Frequency\n" + BODY,
    "a space in a heading": "Age group,N\n" + BODY,
    "a unit after a space": "age (years) count\n" + BODY.replace(",", " "),
    "age labels": "age,count\n" + BODY.replace(",", "歳魚,"),
    "every age with a plus": "age,count\n" + BODY.replace(",", "+,"),
    "counters": "age,count\n" + BODY.replace("\n", "尾\n"),
    "months": text([["Age (mo)", "count"], *([12 * age, n] for age, n in TALLY[1:])]),
    "a note of two lines": "age,count,note\n" + BODY.replace("131", '131,"fouled\ntows 6, 7, 8"'),
    "a title that is a heading": "Age\nage,sex,count\n" + BODY.replace(",", ",f,"),
    "facts above": "Species,cod\nYear,2020\nAge,otolith\n\nage,count\n" + BODY,
    "footnotes": "age,count\n" + BODY + "\nSource: survey, 2020\n※ 잠정치\n",
    "two rows of headings": f"Year,Age,,,,,,\n,2,3,4,5,6,7,8\n2020,{ACROSS}\n",
    "on its side": f"age,2,3,4,5,6,7,8\ncount,{ACROSS}\n",
    "beside another quantity": f"年齢,2,3,4,5,6,7,8\n体重,1,2,3,4,5,6,9\n尾数,{ACROSS}\n",
    "years under Age": f"Age,2,3,4,5,6,7,8\n2020,{ACROSS}\n",
    "as R names columns": f"year,X2,X3,X4,X5,X6,X7,X8\n2020,{ACROSS}\n",
    "ages under Year": text([["Year", 2019, 2020], *([a, n, 2 * n] for a, n in TALLY[1:])]),
    "ages under nothing": text([["", 1990, 2000], *([a, n, 2 * n] for a, n in TALLY[1:])]),
    "r write.table": text([[2019, 2020], *([a, n, 2 * n] for a, n in TALLY[1:])], " "),
    "fishing years": text([["age", "2019/20", "2020/21"], *([a, n, n] for a, n in TALLY[1:])]),
    "one year": "age,2019\n" + BODY,
    "the quantity in the corner": f"尾数,2,3,4,5,6,7,8\n2020,{ACROSS}\n",
    "era years": text([["年齢", "平成30年", "令和元年"], *([a, n, n] for a, n in TALLY[1:])]),
}


@pytest.mark.parametrize("form", PLAIN_TO_A_BIOLOGIST)
def test_what_is_plain_gives_the_right_value_and_no_warning(form):
    found = fit(PLAIN_TO_A_BIOLOGIST[form])
    assert (found["z"], found["said"]) == (approx(Z), "")


@pytest.mark.parametrize(
    "label", ["7歳以上", "7세 이상", "7歳+", "+gp", "7 and over", "≥7", ">6", "age7plus", "X7."]
)
def test_the_plus_group_in_any_words(label):
    counts = [118, 69, 37, 24, 12, 27]
    across = text([["year", "2歳", "3歳", "4歳", "5歳", "6歳", label], [2025, *counts]])
    down = text([["age", "count"], *zip([2, 3, 4, 5, 6, label], counts, strict=True)])
    total = np.arange(5) @ counts[1:]
    for content in (across, down):
        survival = fit(content, "chapman_robson")["survival"]
        assert survival == approx(total / (sum(counts[1:-1]) + total - 1))


def test_a_column_for_the_plus_group_joins_the_last_age():
    content = text([["year", *range(1, 7), "+gp"], [2026, *NUMBERS, 520]])
    assert at_age(content, "numbers")[0] == [*NUMBERS[:5], 830]


@pytest.mark.parametrize("content", ["Edad,Peces\n" + BODY, "Edad,Peces\n0,2\n1,126\n2,71\n"])
def test_a_row_of_data_is_never_the_header(content):
    assert 'no column "age"; it has "Edad" and "Peces"' in refused(content)
    assert "no column" in refused(content.partition("\n")[2])
    scenario = made_up(stock__weight={"file": "d", "column": "peso"})
    assert '"Edad"' in problems(scenario, {"d": by_age("peso", WEIGHTS, "Edad")})[0].message


def test_columns_that_are_named_must_be_there():
    named = {"columns": {"age": "年齢", "count": "尾数"}}
    assert fit(PLAIN_TO_A_BIOLOGIST["euc-jp"], **named)["z"] == approx(Z)
    assert 'no column "年齢"' in refused("a,b\n" + BODY, **named)


def test_a_header_is_not_split_at_a_space_inside_it():
    fish = "".join(f"{age},{25 + age}\n" * 2 ** (7 - age) for age in range(2, 8))
    assert fit("Age group,TL\n" + fish)["z"] == approx(math.log(2))
    assert 'it has "Age read" and "TL"' in refused("Age read,TL\n" + fish)


RIVERS = [(river, age, n // part) for river, part in (("N", 1), ("S", 2)) for age, n in TALLY[1:]]
SUMMED = z_of(AGES, [n + n // 2 for n in COUNTS])


@pytest.mark.parametrize("heading", ["num", "N", "Number", "freq", "마릿수"])
def test_counts_under_a_usual_heading(heading):
    found = fit(text([["river", "age", heading], *RIVERS]))
    assert (found["z"], found["said"], found["read"]["rows_are"]) == (approx(SUMMED), "", "counts")


@pytest.mark.parametrize("heading", ["Anzahl", "catch", "%", ""])
def test_counts_under_another_heading_are_named_even_when_the_fit_fails(heading):
    said = refused(text([["river", "age", heading], *RIVERS]))
    assert "each row is taken as one fish" in said
    assert f"{heading or 'column 3'}" in said.partition("warning:")[2]


def test_keys_settle_a_column_in_doubt():
    content = text([["age", "males", "females"], *([a, n, n // 2] for a, n in TALLY[1:])])
    assert "add_up" in refused(content)
    assert fit(content, add_up=["males", "females"])["z"] == approx(SUMMED)
    assert fit(content, add_up=["males"])["z"] == approx(Z)
    found = fit(content, "direct_ages", ignore=["males", "females"])
    assert found["n"] == 7
    assert "one fish" not in found["said"]


@pytest.mark.parametrize("size", [15, 40, 300])
@pytest.mark.parametrize("order", ["as caught", "by length"])
def test_single_fish_with_other_columns_draw_no_warning_on_counts(size, order):
    random = np.random.default_rng(size)
    rows = []
    for number in range(1, size + 1):
        age = 1 + min(int(random.exponential(2)), 6)
        length = round(60 * (1 - 0.75**age) * random.normal(1, 0.06), 1)
        others = [number // 10, random.integers(20, 200), round(random.normal(9, 2), 1)]
        rows.append([number, length, age, round(0.01 * length**3), "FM"[number % 2], *others])
    if order == "by length":
        rows.sort(key=lambda row: row[1])
    for serial in ("No", "number", "fish"):
        headings = [serial, "FL", "age", "weight", "sex", "leg", "liver", "salinity"]
        for method in ("von_bertalanffy", "length_weight", "direct_ages", "beverton_holt_z"):
            found = fit(text([headings, *rows]), method, GROWTH if method[0] == "b" else {})
            assert found["read"]["rows_are"] == "fish"
            assert "one fish" not in found["said"]


def test_a_wide_table_of_single_fish():
    headings = ["age", *(f"ring {index} width" for index in range(1000, 1060))]
    rows = [[1 + fish % 3, *[fish % 7] * 60] for fish in range(30)]
    assert fit(text([headings, *rows]), "direct_ages")["n"] == 30


def test_the_size_of_a_sample_beside_each_fish_is_no_count():
    fish = [[age, 30] for age in [1, 1, 2, 1, 3] * 6] + [[age, 10] for age in [1, 2] * 5]
    found = fit(text([["年齢", "尾数"], *fish]), "direct_ages")
    assert found["n"] == 40
    assert 'without "尾数"' in found["said"]


@pytest.mark.parametrize(
    ("heading", "in_a_year"),
    [
        ("age_months", 12),
        ("AgeMonths", 12),
        ("月齢", 12),
        ("Age (d)", 365.25),
        ("age_days", 365.25),
    ],
)
def test_ages_in_other_units(heading, in_a_year):
    years = np.array([0.25, 0.5, 0.75, 1, 1.5, 2, 3])
    lengths = [3.1, 5.7, 7.7, 9.5, 11.9, 13.3, 14.8]
    k = optimize.curve_fit(lambda t, a, k, t0: a * (1 - np.exp(-k * (t - t0))), years, lengths)[0][
        1
    ]
    content = text([[heading, "length"], *zip(years * in_a_year, lengths, strict=True)])
    for columns in ({}, {"age": heading}):
        assert fit(content, "von_bertalanffy", columns=columns)["k"] == approx(k, rel=1e-4)


@pytest.mark.parametrize(
    ("key", "heading", "factor"),
    [
        ("numbers", "資源尾数(百万尾)", 1e3),
        ("numbers", "자원개체수(만마리)", 10),
        ("numbers", "N (×1000)", 1),
        ("numbers", "numbers (10⁶)", 1e3),
        ("numbers", "numbers_millions", 1e3),
        ("weight", "체중g", 1e-3),
        ("weight", '"Weight (mean, g)"', 1e-3),
        ("weight", "体重(㌘)", 1e-3),
    ],
)
def test_units_in_headings(key, heading, factor):
    column = NUMBERS if key == "numbers" else [1000 * each for each in WEIGHTS]
    assert at_age(by_age(heading, column), key) == (approx(np.multiply(column, factor)), "")


@pytest.mark.parametrize(("unit", "kt"), [("톤", 1e-3), ("千トン", 1), ("만톤", 10), ("M/T", 1e-3)])
def test_biomass_in_tonnes(unit, kt):
    numbers, _ = at_age(by_age(f"자원량({unit})", NUMBERS, "연령"), "biomass", {"biomass": "kt"})
    weights = [0.1, 0.4, 0.8, 1.2, 1.6, 2.1]
    assert np.multiply(numbers, weights) / 1000 == approx(np.multiply(NUMBERS, kt))


def test_a_unit_in_a_title_is_used_and_told():
    content = "(単位: 百万尾)\n" + by_age("numbers", NUMBERS)
    numbers, said = at_age(content, "numbers")
    assert numbers == approx(np.multiply(NUMBERS, 1000))
    assert "title gives the unit millions" in said
    assert at_age("Start (thousands)\n" + by_age("numbers", NUMBERS), "numbers") == (NUMBERS, "")
    scenario = made_up(stock__initial__numbers={"file": "d", "units": {"numbers": "thousands"}})
    settled = load_file(scenario, {"d": content}).scenario
    assert (settled.start.numbers.ravel().tolist(), settled.warnings) == (NUMBERS, ())


@pytest.mark.parametrize("heading", ["% mature", "pct_mature", "mature%", "Percent mature"])
def test_percent_before_or_after_a_heading(heading):
    counts, percent = [190, 310, 260, 175, 140, 115], [0, 14, 52, 86, 98, 100]
    rows = list(zip(range(1, 7), counts, percent, strict=True))
    content = text([["age", "count", heading], *rows])
    read = values(content, "maturity_ogive", {"by": "age"})
    assert read["mature"] == approx(np.divide(percent, 100))
    unmarked = fit(text([["age", "count", "mature"], *rows]), "maturity_ogive", {"by": "age"})
    assert "could be percentages" in unmarked["said"]


def test_shares_are_divided_by_a_hundred_once_at_most():
    with_signs = [f"{100 * each:g}%" for each in MATURITY]
    assert at_age(by_age("maturity (%)", with_signs), "maturity") == (MATURITY, "")
    shares, said = at_age(by_age("maturity (%)", MATURITY), "maturity")
    assert shares == MATURITY
    assert "no value is above 1" in said


def test_words_and_codes_for_missing():
    content = "age,length\n1,14\n판독불가,12\n2,21\nunknown,22\n3,26\n4,999\n4,29\n"
    assert 'missing: ["판독불가"]' in refused(content, "von_bertalanffy")
    found = fit(content, "von_bertalanffy", missing=["판독불가", "Unknown", 999])
    assert (found["rows_used"], found["said"]) == (4, "")
    assert "code for a missing value" in fit("age,count\n" + BODY + "99,12\n")["said"]


def test_gonad_stages():
    stages = ["immature", "developing", "ripe", "developing", "Spent", "", "ripe"]
    content = text([["length", "stage"], *zip(range(20, 27), stages, strict=True)])
    given = {"options": {"by": "length"}, "columns": {"mature": "stage"}}
    assert "mature: [" in refused(content, "maturity_ogive", **given)
    read = values(content, "maturity_ogive", **given, mature=["ripe", "spent"])
    assert read["mature"] == approx([0, 0, 1, 0, 1, math.nan, 1], nan_ok=True)
    said = fit(content, "maturity_ogive", **given, mature=["ripe", "spnt"])["said"]
    assert '"spnt", which no row has' in said


def converted_z(lower, upper, counts):
    def age(length):
        return -np.log(1 - length / 80) / 0.2

    return z_of(age((lower + upper) / 2), counts / (age(upper) - age(lower)))


@pytest.mark.parametrize(
    "headings",
    [
        ["length", 2019, 2021],
        ["", "X2019", "X2020"],
        ["체장", "2019년", "2020년"],
        ["midLengths", "2019-03-15", "2019-06-15"],
        ["length", "15/03/2019", "15/06/2019"],
        ["length", "Mar-19", "Jun-19"],
        ["体長", "3月", "6月"],
    ],
    ids=str,
)
def test_lengths_with_years_or_dates_across(headings):
    lengths, first, second = (
        np.arange(32, 52, 4),
        [242, 190, 146, 110, 79],
        [397, 306, 230, 168, 99],
    )
    content = text([headings, *zip(lengths, first, second, strict=True)])
    found = fit(content, "length_converted_catch_curve", GROWTH)
    assert found["z"] == approx(converted_z(lengths - 2, lengths + 2, np.add(first, second)))
    assert found["said"] == ""
    one = fit(content, "length_converted_catch_curve", GROWTH, where={"year": headings[1]})
    assert one["z"] == approx(converted_z(lengths - 2, lengths + 2, np.array(first)))


def test_classes_of_unequal_width():
    edges = np.array([*range(30, 50), 50, 55, 60, 65, 70])
    counts = -np.diff(5000 * ((80 - edges) / 50) ** 4).round()  # Z / K is 4
    classes = [f"{a}-{b}" for a, b in pairwise(edges)]
    content = text([["length", "count"], *zip(classes, counts, strict=True)])
    found = fit(content, "length_converted_catch_curve", GROWTH)
    assert found["z"] == approx(converted_z(edges[:-1], edges[1:], counts))
    assert fit(content, "beverton_holt_z", GROWTH)["z"] == approx(0.8, rel=0.02)
    assert fit(content, "mean_age", GROWTH)["z"] == approx(0.8, rel=0.03)
    loaded = load_file(estimating("length_converted_catch_curve", GROWTH), {"d": content})
    assert run(write_yaml(complete_form(loaded)))["estimates"]["e"]["z"] == approx(found["z"])
    midpoints = text([["length", "count"], *zip((edges[:-1] + edges[1:]) / 2, counts, strict=True)])
    assert "further apart" in fit(midpoints, "length_converted_catch_curve", GROWTH)["said"]


def test_lower_edges_are_not_midpoints():
    content = "開始の階級値,度数\n30,90\n32,70\n34,40\n"
    assert values(content, "beverton_holt_z", GROWTH)["length"] == [31, 33, 35]


def test_a_unit_after_a_comma_is_told_from_a_second_column():
    assert 'without "%"' in refused("age,%\n2,60\n3,30\n4,10\n")
    content = "length,mm\n305,5\n315,5\n305,5\n325,5\n"
    assert values(content, "beverton_holt_z", GROWTH)["length"] == [30.55, 31.55, 30.55, 32.55]


def test_ages_written_once_for_several_fish_draw_a_warning():
    content = "age,length\n1,10\n,11\n2,20\n,21\n3,25\n,26\n4,28\n,29\n"
    assert "written once" in fit(content, "von_bertalanffy")["said"]


def test_a_corner_gives_the_unit_of_the_cells():
    grams = [1000 * each for each in WEIGHTS]
    ages_across = text([["Weight (g)", *range(1, 7)], [2020, *grams]])
    years_across = text([["体重(g)", 2019, 2020], *zip(range(1, 7), grams, grams, strict=True)])
    for content in (ages_across, years_across):
        assert at_age(content, "weight", year=2020) == (approx(WEIGHTS), "")


def test_where_tells_of_another_spelling():
    content = "lake,age\nCedar.Bluff,1\nCedar Bluff,2\nWilson,3\n"
    assert '"Cedar Bluff"' in fit(content, "direct_ages", where={"lake": "Cedar.Bluff"})["said"]
    assert "spelling" not in fit(content, "direct_ages", where={"lake": "Wilson"})["said"]


def test_a_long_name_does_not_make_a_footnote():
    content = "area;age;count\n" + "".join(
        f"Gulf of St Lawrence;{a}세;{n},0\n" for a, n in TALLY[1:]
    )
    assert fit(content)["z"] == approx(Z)


def test_a_blank_corner():
    years = [[0, 0.3, 0.9, 1, 1, 1], [0, 0.6, 1, 1, 1, 1]]
    content = text([['""', 2021, 2022], *zip(range(1, 7), *years, strict=True)])
    assert at_age(content, "maturity", mean_of_years=2) == (approx([0, 0.45, 0.95, 1, 1, 1]), "")


class TestLowestoft:
    HEAD = "Stock weights (kg)\n1\t4\t\t\n2020 2022\n1 6\n1\n"
    ROWS = "0.12 0.34 0.63 0.96 1.26 1.62{0}\n0.1 0.3 0.59 0.92 1.18 1.54{0}\n"

    def test_na_is_missing(self):
        content = self.HEAD + "1 1 NA 1 1 NA\n" + self.ROWS.format(" # revised")
        assert at_age(content, "weight", mean_of_years=2) == (approx(WEIGHTS), "")
        catch = "Catch\n1 2\n2015 2017\n2 4\n1\n760 410 195\nNA NA NA\n840 390 205\n"
        found = fit(catch)
        assert (found["z"], found["said"]) == (approx(math.log(2)), "")

    @pytest.mark.parametrize(("spare", "words"), [(" 1.9", "7 for 6"), (" 0 0", "")])
    def test_spare_columns(self, spare, words):
        weights, said = at_age(
            self.HEAD + "1 1 1 1 1 1\n" + self.ROWS.format(spare), "weight", mean_of_years=2
        )
        assert weights == approx(WEIGHTS)
        assert words in said
        assert bool(said) == bool(words)

    def test_a_weight_of_zero_is_not_averaged_in(self):
        content = self.HEAD + "0.11 0.32 0.61 0.94 0 0\n" + self.ROWS.format("")
        weights, said = at_age(content, "weight", mean_of_years=3)
        assert weights == approx(WEIGHTS)
        assert "zero at age 5-6 in 2020" in said
        assert "may stand for not sampled" in at_age(content, "weight", year=2020)[1]

    def test_rows_that_open_with_their_year(self):
        rows = text([year, *WEIGHTS] for year in (2020, 2021, 2022))
        assert at_age(self.HEAD + rows, "weight", year=2021) == (WEIGHTS, "")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"year,2,3,4,5,6,7,8,9-12\n2020,{ACROSS},7\n", '"9-12" holds numbers beside the ages'),
        (f"year,V2,V3,V4,V5,V6,V7,V8\n2020,{ACROSS}\n", "taken for ages"),
        ("age sex count\n" + BODY.replace(",", " f ").replace("8 f", "8"), "fewer cells"),
        ("age,May,Jun\n" + "2,9,8\n2,7,9\n2,8,8\n3,9,9\n3,7,8\n4,9,8\n", "repeat as single fish"),
        ("x,y\n1,50\n2,40\nage,count\n" + BODY, "lie above the header"),
    ],
)
def test_another_plausible_reading_draws_a_warning(content, words):
    assert words in fit(content)["said"]


def test_a_second_table_is_not_added_to_the_first():
    table = "year,2,3,4\n2019,90,40,20\n2020,80,45,15\n"
    assert "second table" in refused(table + "\n" + table)
    assert fit(table + ",170,85,35\n", "direct_ages")["n"] == 290


def test_two_usual_headings_for_one_column_stop_the_run():
    content = "age,TL,FL\n1,15,14\n2,22,21\n3,27,26\n"
    assert '"TL" and "FL" could each be "length"' in refused(content, "von_bertalanffy")


def test_how_a_table_was_read_is_in_the_result_and_in_check(cli, tmp_path):
    content = "Survey\n체장(mm),연령,note\n145,1,\n215,2,x\n265,3,\n295,4,\n합계,,\n"
    read = fit(content, "von_bertalanffy")["read"]
    assert read["columns"]["length"] == {"heading": "체장(mm)", "unit": "mm", "converted_to": "cm"}
    assert (read["header_row"], read["rows_are"], read["rows_read"]) == (2, "fish", 4)
    assert read["unused_columns"] == {"note": "not needed"}
    assert read["unused_rows"] == {"above the header": "1", "totals": "7"}
    write(tmp_path / "d", content)
    scenario = write(tmp_path / "s.yaml", estimating("von_bertalanffy"))
    assert "headings in row 2" in " ".join(cli("run", scenario).out.split())
    assert "3 14.5 1 4 21.5 2" in " ".join(cli("check", scenario, "--details").out.split())


def test_how_a_stocks_table_was_read():
    loaded = load_file(made_up(stock__weight={"file": "d"}), {"d": by_age("wt (kg)", WEIGHTS)})
    line = 'Read d, headings in row 1: age; weight from "wt (kg)" in kg; 6 rows.'
    assert f"stock.weight: {line}" in loaded.scenario.conventions
    assert loaded.found.read_as_plain()["stock.weight"]["summary"] == line
