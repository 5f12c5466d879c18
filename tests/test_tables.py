"""Data as people save it reads the same as a clean file."""

import datetime
import io

import openpyxl
import pytest
from helpers import load, load_file, made_up, problems, refusal, run, warned
from pytest import approx

CLEAN = "age,length,count\n1,14.5,1200\n2,21.5,860\n3,26.5,410\n4,29.5,150\n5,31.5,32\n"
ROWS = [line.split(",") for line in CLEAN.split()]
WANTED = {name: [float(row[i]) for row in ROWS[1:]] for i, name in enumerate(ROWS[0])}


def scenario(method="von_bertalanffy", file="d.csv", options=None, **data):
    estimate = {"method": method, "data": {"file": file, **data}, **(options or {})}
    return {"fishdsl": 1, "units": {"length": "cm"}, "estimates": {"e": estimate}}


def columns(content, **data):
    found = load_file(scenario(**data), {"d.csv": content}).found
    return {
        name: values.tolist()
        for name, values in found.tables["estimates", "e", "data"].values.items()
    }


def estimate(content, method, **data):
    return run(scenario(method, **data), {"d.csv": content})["estimates"]["e"]


def joined(separator, rows=ROWS):
    return "".join(separator.join(row) + "\n" for row in rows)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


NUMERIC = [ROWS[0], *([float(cell) for cell in row] for row in ROWS[1:])]
EUROPEAN = joined(";").replace(".", ",")
SAVED = {
    "tabs": joined("\t"),
    "spaces": joined("   "),
    "semicolons": joined(";"),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("1200", "1.200"),
    "thousands spaces": EUROPEAN.replace("1200", "1\u00a0200"),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "excel hint": "sep=;\n" + joined(";"),
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": CLEAN.replace("\n", "\r"),
    "utf-16": joined("\t").encode("utf-16"),
    "title": "Length at age, by count\n\n# Exported 2020\n" + CLEAN,
    "blank and total rows": CLEAN.replace("3,", "\n,,\n3,") + "Total,,2652\n",
    "korean total": (CLEAN + "합계,,2652\n").encode("cp949"),
    "r write.csv": joined(",", [[f'"{i or ""}"', *row] for i, row in enumerate(ROWS)]),
    "r write.table": joined(" ", [[f'"{i}"'] * bool(i) + row for i, row in enumerate(ROWS)]),
    "case and spaces": CLEAN.replace("age,length,count", " AGE , Length,COUNT "),
    "units in headings": CLEAN.replace("age,length", "Age (years),length_cm"),
    "other unit": CLEAN.replace(".", "").replace("length", "Length (mm)"),
    "units row": CLEAN.replace(".", "").replace("count\n", "count\nyears,mm,-\n"),
    "classes": joined(
        ",", [ROWS[0], *([a, f"{x[:2]}-{int(x[:2]) + 1}", n] for a, x, n in ROWS[1:])]
    ),
    "full width": CLEAN.replace("860", "８６０"),
    "other columns": joined(",", [[*row[::-1], '"two\nlines"'] for row in ROWS]),
    "xlsx": workbook(data=NUMERIC),
    "xlsx as text": workbook(data=ROWS),
    "xlsx with notes": workbook(
        notes=[["Read me"]], data=[["Survey"], [], *([None, *row] for row in NUMERIC)]
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_table_reads_as_the_clean_one(form):
    got = columns(SAVED[form])
    assert got.keys() == WANTED.keys()
    for name, values in WANTED.items():
        assert got[name] == approx(values)


@pytest.mark.parametrize(
    ("heading", "river", "encoding"),
    [("체장", "낙동강", "cp949"), ("体長", "鰆", "shift_jis"), ("Länge", "Rhône", "cp1252")],
)
def test_the_names_asked_for_choose_the_encoding(heading, river, encoding):
    rows = [
        ["river", "age", heading, "count"],
        *([river, *row] for row in ROWS[1:]),
        ["other", "1", "99", "9"],
    ]
    asked = {"columns": {"length": heading}, "where": {"river": river}}
    assert columns(joined(",", rows).encode(encoding), **asked) == WANTED


def test_what_is_ambiguous_names_its_cause_and_a_key_settles_it():
    ambiguous = "age;count\n1;9.100\n2;4.200\n3;1.900\n"
    (problem,) = problems(scenario("catch_curve"), {"d.csv": ambiguous})
    assert problem.position.file.endswith("d.csv")
    assert problem.position.line == 2
    assert "decimal mark or a thousands separator" in problem.sentence
    assert columns(ambiguous, method="catch_curve", decimal=",")["count"] == [9100, 4200, 1900]
    assert columns(ambiguous, method="catch_curve", decimal=".")["count"] == [9.1, 4.2, 1.9]

    two_sheets = workbook(a=NUMERIC[:4], b=NUMERIC)
    assert "Choose one with `sheet`" in refusal(scenario(), {"d.csv": two_sheets})
    assert columns(two_sheets, sheet="B") == WANTED
    assert columns("age,length,count\nold table\n" + CLEAN, header_row=3) == WANTED


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (CLEAN.replace("860", "about 860"), 3, '"about 860" in the column "count" is not a number'),
        (CLEAN.replace("860", "#DIV/0!"), 3, "is not a number"),
        (CLEAN.replace("860", "-9"), 3, "The count -9 is negative"),
        (CLEAN.replace("860", "1e999"), 3, "is not a number"),
        (CLEAN.replace("21.5", "21,5"), 3, "has 4 cells, but the header has 3"),
        (CLEAN.replace(".", ","), 2, "has 4 cells, but the header has 3"),
        (joined(";").replace("21.5", "21,5"), 3, "other cells have a point"),
        (CLEAN.replace("31.5", "31+"), 6, "a class with two ends"),
        (CLEAN.replace("count", "length"), 1, "could each be"),
        ("age,length,count\n", 1, "no rows"),
        ("", 1, "holds no table"),
        (b"PK\x03\x04 broken", 1, "not a readable xlsx"),
        (workbook(a=[*NUMERIC, [6, datetime.date(2020, 10, 11), 1]]), 7, "turned it into a date"),
    ],
    ids=lambda value: value if isinstance(value, int) else str(value)[:12],
)
def test_a_fault_in_a_table_points_at_its_row(content, line, words):
    problem = problems(scenario(), {"d.csv": content})[0]
    assert (problem.position.file[-5:], problem.position.line) == ("d.csv", line)
    assert words in problem.sentence


def test_a_stray_quote_does_not_swallow_rows():
    content = 'age,length,note\n1,14,"6 inch\n2,21,\n3,26,ok"\n4,29,\n5,31,\n'
    (problem,) = problems(scenario(), {"d.csv": content})
    assert "quotation mark" in problem.message
    assert problem.position.line == 2


def test_a_missing_column_or_value_gets_the_nearest_spelling():
    assert 'Did you mean "lenght"?' in refusal(
        scenario(), {"d.csv": CLEAN.replace("length", "lenght")}
    )
    content = "river,age\nLumber,1\nNeuse,2\n"
    assert 'Did you mean "Lumber"?' in refusal(
        scenario("direct_ages", where={"river": "Lumbr"}), {"d.csv": content}
    )


def test_where_overlooks_case_spaces_and_a_full_stop():
    content = "river,age\nLumber,1\n lumber ,2\nLUMBER.,2\nNeuse,3\n"
    assert estimate(content, "direct_ages", where={"river": "Lumber"})["n"] == 3


def test_nothing_is_dropped_silently():
    fit = estimate("age,count\n1,80\n2,NA\n3,22\n4,0\n5,6\n6,3\n7+,9\nTotal,120\n", "catch_curve")
    assert {each["reason"].split(",")[0]: each["rows"] for each in fit["left_out"]} == {
        "no count": [3],
        "count is zero": [5],
        "a plus group holds many ages": [8],
    }
    assert "Row 9 holds totals and is left out." in fit["notes"]


def test_counts_under_another_heading_are_not_taken_for_single_fish_in_silence():
    result = run(scenario("direct_ages"), {"d.csv": "age,Anzahl\n1,80\n2,40\n"})
    assert warned(result, "columns: {count: Anzahl}")


def test_rows_of_fish_counts_and_ages_across_agree():
    counts = {1: 40, 2: 21, 3: 9, 4: 5}
    forms = [
        "age\n" + "".join(f"{age}\n" * count for age, count in counts.items()),
        "age,count\n" + "".join(f"{age},{count}\n" for age, count in counts.items()),
        "1,2,3,4\n40,21,9,5\n",
        "year,Age 1,Age 2,Age 3,Age 4,Total\n2001,30,20,4,5,59\n2002,10,1,5,0,16\n",
        "age,2001,2002\n1,30,10\n2,20,1\n3,4,5\n4,5,0\n",
    ]
    for content in forms:
        assert estimate(content, "direct_ages")["proportions"] == approx(
            [n / 75 for n in counts.values()]
        )
    assert estimate(forms[-1], "direct_ages", where={"year": 2002})["proportions"][0] == 10 / 16


def test_classes_with_a_gap_run_to_the_start_of_the_next():
    content = "age,length\n1,10-14\n2,20-24\n3,25-29\n3,30-34\n"
    assert columns(content)["length"] == [12.5, 22.5, 27.5, 32.5]
    assert columns("age,length\n1,10.0-10.9\n2,20.0-20.9\n3,21.0-21.9\n")["length"] == approx(
        [10.5, 20.5, 21.5]
    )


def test_maturity_as_people_write_it():
    ages, ripe = [1, 2, 2, 3, 3, 3, 4, 4, 5], [0, 0, 1, 0, 1, 1, 0, 1, 1]

    def age50(content):
        return estimate(content, "maturity_ogive", options={"by": "age"})["age50"]

    forms = [
        "age,mature\n"
        + "".join(f"{age},{words[flag]}\n" for age, flag in zip(ages, ripe, strict=True))
        for words in ("01", ("no", "YES"), ("Immature", "Mature"), ("FALSE", "TRUE"))
    ]
    forms += ["age,mature,count\n1,0,1\n2,1,2\n3,2,3\n4,1,2\n5,1,1\n"]
    assert list(map(age50, forms)) == approx([age50(forms[0])] * 5)


class TestValuesAtAge:
    HEAD = "Weights\n1 4\n2001 2003\n1 6\n"
    ROW = "0.1 0.4 0.8 1.2 1.6 2.1\n"
    MEAN = {"first": 2002, "last": 2003}  # noqa: RUF012

    def weights(self, content, **keys):
        return load(
            made_up(stock__weight={"file": "w", **keys}), {"w": content}
        ).stock.weight.tolist()

    @pytest.mark.parametrize(
        ("body", "wanted"),
        [
            ("1\n9 9 9 9 9 9\n1 2 3 4 5 6\n3 4 5 6 7 8\n", [2, 3, 4, 5, 6, 7]),
            ("1\n9,9,9,9,9,9,\n1,2,3,\n4,5,6,\n3\t4\t5\t6\t7\t8  # revised\n", [2, 3, 4, 5, 6, 7]),
            ("2\n1 2 3 4 5 6\n", [1, 2, 3, 4, 5, 6]),
            ("3\n0.5\n", [0.5] * 6),
            ("5\n9\n1\n2\n", [1.5] * 6),
        ],
    )
    def test_each_lowestoft_layout(self, body, wanted):
        assert self.weights(self.HEAD + body, mean_of_years=self.MEAN) == wanted

    def test_a_lowestoft_file_that_breaks_its_header(self):
        stock = made_up(stock__weight={"file": "w", "mean_of_years": self.MEAN})
        assert "3 rows of 6 values" in refusal(stock, {"w": self.HEAD + "1\n" + self.ROW * 2})
        assert "not a Lowestoft layout" in refusal(stock, {"w": self.HEAD + "4\n" + self.ROW})
        stock["stock"]["weight"]["mean_of_years"] = {"first": 2002, "last": 2004}
        assert "it has 2001-2003" in refusal(stock, {"w": self.HEAD + "2\n" + self.ROW})

    def test_long_and_wide_tables(self):
        wanted = [1, 2, 3, 4, 5, 6]
        long = "age,mass (g)\n" + "".join(
            f"{age}{'+' * (age == 6)},{1000 * age}\n" for age in wanted[::-1]
        )
        assert self.weights(long, column="mass") == approx(wanted)
        assert self.weights("what,1,2,3,4,5,6\nlength,9,9,9,9,9,9\nweight,1,2,3,4,5,6\n") == wanted
        by_year = "year,age,weight\n" + "".join(
            f"{y},{a},{a + y - 2002.5}\n" for y in (2002, 2003) for a in wanted
        )
        assert self.weights(by_year, mean_of_years=self.MEAN) == wanted
        assert "mean_of_years" in refusal(made_up(stock__weight={"file": "w"}), {"w": by_year})
        assert "needs age 6" in refusal(
            made_up(stock__weight={"file": "w"}), {"w": "1,2,3,4,5\n1,1,1,1,1\n"}
        )

    @pytest.mark.parametrize(
        "content",
        [
            " 10 20 30 40 50 60\n 11 21 31 41 51 61.5\n",
            "1,2,3,4,5,6\n10,20,30,40,50,60\n11,21,31,41,51,61.5\n",
            '"","V1","V2","V3","V4","V5","V6"\n"1",10,20,30,40,50,60\n"2",11,21,31,41,51,61.5\n',
            "Bootstrap 2020\na1;a2;a3;a4;a5;a6\n10;20;30;40;50;60\n11;21;31;41;51;61,5\n",
        ],
    )
    def test_starting_samples(self, content):
        start = load(made_up(stock__initial__numbers={"samples": "n"}), {"n": content}).start
        assert start.numbers.T.tolist() == [[10, 20, 30, 40, 50, 60], [11, 21, 31, 41, 51, 61.5]]

    @pytest.mark.parametrize("first", ["10 20", "10 NA NA NA NA 60", "10 20 x 40 50 60"])
    def test_a_faulty_first_sample_is_not_taken_for_a_header(self, first):
        content = f"{first}\n11 21 31 41 51 61\n12 22 32 42 52 62\n"
        assert (
            problems(made_up(stock__initial__numbers={"samples": "n"}), {"n": content})[
                0
            ].position.line
            == 1
        )
