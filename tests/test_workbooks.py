"""A workbook is read as its owner sees it."""

import datetime
import io
import warnings
import zipfile

import pytest
import xlwt
from data_files import (
    AGES,
    COUNTS,
    TALLY,
    Styled,
    Z,
    at_age,
    book,
    fit,
    refused,
    rewritten,
    values,
    z_of,
)
from helpers import problems
from openpyxl.styles import PatternFill
from pytest import approx

MATURITY = [0, 0.25, 0.75, 1, 1, 1]
NUMBERS = [7400, 5100, 2900, 1300, 560, 310]
FISH = [[1, 152], [2, 258], [3, 341], [4, 402]]


def by_age(heading, column):
    return [["age", heading], *zip(range(1, 7), column, strict=True)]


@pytest.mark.parametrize("heading", ["maturity", "maturity (%)"])
@pytest.mark.parametrize(("stored", "code"), [(1, "0%"), (1, "0.0%;[Red]-0.0%"), (100, '0"%"')])
def test_percent_cells(heading, stored, code):
    content = book(by_age(heading, [Styled(stored * each, code) for each in MATURITY]))
    assert at_age(content, "maturity") == (MATURITY, "")


@pytest.mark.parametrize("code", ['0"+"', "0\\+", '0"歳以上"', '[>=8]0"+";0', '"≥"0'])
def test_a_format_makes_a_plus_group(code):
    found = fit(book([*TALLY[:-1], [Styled(8, code), 19]]))
    assert found["z"] == approx(z_of(AGES[:-1], COUNTS[:-1]))


@pytest.mark.parametrize("code", ['0" mm"', "0.0\\ \\m\\m", '#,##0"㎜"_)', 'General"mm"'])
def test_a_format_gives_the_unit(code):
    content = book([["age", "length"], *([age, Styled(mm, code)] for age, mm in FISH)])
    assert values(content, "von_bertalanffy")["length"] == [15.2, 25.8, 34.1, 40.2]


@pytest.mark.parametrize(
    "code", ["0", "0.00E+00", "#,##0_);[Red](#,##0)", '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-', "@"]
)
def test_other_formats_change_nothing(code):
    found = fit(book([TALLY[0], *([Styled(a, code), Styled(n, code)] for a, n in TALLY[1:])]))
    assert (found["z"], found["said"]) == (approx(Z), "")


def test_formats_in_the_header():
    ages = [Styled(age, '0"歳"') for age in AGES]
    found = fit(book([["年", *ages], [Styled(2020, '0"年"'), *COUNTS]]), where={"年": 2020})
    assert (found["z"], found["said"]) == (approx(Z), "")
    dates = [datetime.date(2020, month, 15) for month in (3, 6)]
    assert fit(book([["age", *dates], *([a, n, n] for a, n in TALLY[1:])]))["z"] == approx(Z)


def test_a_trailing_comma_shows_thousands():
    cells = [Styled(1000 * each, "#,##0,") for each in NUMBERS]
    assert at_age(book(by_age("numbers (thousands)", cells)), "numbers") == (NUMBERS, "")
    numbers, said = at_age(book(by_age("numbers", cells)), "numbers")
    assert numbers == NUMBERS
    assert "number format" in said


@pytest.mark.parametrize("builtin", [14, 31, 56])
def test_a_class_that_became_a_date(builtin):
    content = book(
        [["length", "weight"], [Styled(46369, "0.00"), 20], ["13-14", 25], ["14-15", 31]]
    )
    content = rewritten(content, ('<xf numFmtId="2"', f'<xf numFmtId="{builtin}"'))
    assert 'cell A2: "2026-12-13" in the column "length" is a date' in refused(
        content, "length_weight"
    )


def merging(*ranges):
    return lambda workbook: [workbook["S1"].merge_cells(each) for each in ranges]


def test_merged_cells():
    rows = [["Fish"], ["age", "length"], [1, 13], [None, 15], [2, 22], [None, 23], [3, 29]]
    content = book(rows, change=merging("A1:B1", "A3:A4", "A5:A6"))
    assert values(content, "von_bertalanffy")["age"] == [1, 1, 2, 2, 3]
    content = book(by_age("maturity", MATURITY), change=merging("B5:B7"))
    assert at_age(content, "maturity") == (MATURITY, "")
    content = book([["age", *range(1, 7)], ["maturity", *MATURITY]], change=merging("E2:G2"))
    assert at_age(content, "maturity") == (MATURITY, "")
    two_rows = [["Year", "Age"], [None, *AGES], [2020, *COUNTS]]
    assert fit(book(two_rows, change=merging("A1:A2", "B1:H1")))["z"] == approx(Z)
    assert "merged as far as B8" in refused(book(TALLY, change=merging("B7:B8")))


def test_a_hidden_sheet_is_read_only_when_named():
    def hide(workbook):
        workbook["S2"].sheet_state = "hidden"

    old = [TALLY[0], [2, 90], [3, 45]]
    content = book([["연령", "미수"], *TALLY[1:]], old, change=hide)
    found = fit(content)
    assert (found["z"], found["said"], found["read"]["sheet"]) == (approx(Z), "", "S1")
    assert fit(content, sheet="S2")["survival"] == approx(0.5)
    assert '"S2" is hidden' in refused(book([["Read me"]], old, change=hide))
    assert '"S1" would do too' in fit(book([["연령", "미수"], *TALLY[1:]], old))["said"]


def hiding(rows=(), columns=()):
    def hide(workbook):
        for row in rows:
            workbook["S1"].row_dimensions[row].hidden = True
        for column in columns:
            workbook["S1"].column_dimensions[column].hidden = True

    return hide


def test_hidden_rows():
    content = book([TALLY[0], [2, 1310], *TALLY[1:]], change=hiding(rows=[2]))
    assert fit(content)["z"] == approx(Z)
    assert "Row 2 is hidden" in fit(content)["said"]
    assert fit(content, hidden="skip")["said"] == ""
    assert fit(content, hidden="read")["z"] == approx(z_of(AGES, [1441, *COUNTS[1:]]))


def test_hidden_columns():
    rows = [["age", 2019, 2020], *([age, 50, count] for age, count in TALLY[1:])]
    found = fit(book(rows, change=hiding(columns="B")))
    assert found["z"] == approx(Z)
    assert '"2019" is hidden' in found["said"]


def test_a_stock_takes_a_hidden_value_only_where_none_is_visible():
    rows = by_age("maturity", MATURITY)
    values, said = at_age(book([*rows, [2, 0.9]], change=hiding(rows=[7, 8])), "maturity")
    assert values == MATURITY
    assert "skips hidden cells in row 8" in said
    assert "reads hidden cells in row 7" in said


def test_formulas():
    content = book([*TALLY[:-1], [8, "=3+2"]])
    assert 'cell B8: "=3+2" in the column "count" is a formula that was never' in refused(content)
    stored = "(<f>3\\+2</f>)<v ?/>|(<f>3\\+2</f>)<v></v>"
    found = fit(rewritten(content, (stored, "<f>3+2</f><v>5</v>")))
    assert (found["z"], found["said"]) == (approx(Z), "")
    zero = rewritten(content, (stored, "<f>3+2</f><v>0</v>"))
    assert "never calculated" in fit(zero)["said"]
    assert "never calculated" not in fit(rewritten(zero, (' fullCalcOnLoad="1"', "")))["said"]
    beside = book([[*TALLY[0], "share"], *([*row, "=B2/302"] for row in TALLY[1:])])
    assert fit(beside)["said"] == ""


def test_strict_open_xml():
    usual, strict = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
    content = rewritten(
        book(TALLY),
        (usual + "spreadsheetml/2006/main", strict + "spreadsheetml/main"),
        (usual + "officeDocument/2006/relationships", strict + "officeDocument/relationships"),
    )
    assert fit(content)["z"] == approx(Z)


def test_colours_and_page_headers_are_passed_over_in_silence():
    def dress(workbook):
        workbook["S1"].oddHeader.center.text = "x"
        for row in range(1, 1300):
            workbook["S1"].cell(row, 16384).fill = PatternFill("solid", fgColor="FFFF00")

    content = rewritten(book(TALLY, change=dress), ("&amp;Cx", "&amp;A"))
    with warnings.catch_warnings(action="error"):
        assert fit(content)["z"] == approx(Z)


def test_korean_headings_on_the_first_of_two_sheets():
    fish = [["생물측정"], [], ["전장(mm)", "연령(세)"], *(row[::-1] for row in FISH)]
    content = book(fish, [["연령", "선택비"], [1, 0.3], [2, 1]])
    assert values(content, "von_bertalanffy")["length"] == [15.2, 25.8, 34.1, 40.2]


def test_a_lacking_column_names_each_sheet_and_the_whole_form():
    content = book([["age", "size"], *FISH], [["length", "girth"], *FISH])
    scenario = {"fishdsl": 1, "estimates": {"e": {"method": "von_bertalanffy", "data": "b.xlsx"}}}
    (problem,) = problems(scenario, {"b.xlsx": content})
    assert 'The sheet "S1" has no column "length"; it has "age" and "size".' in problem.message
    assert '"S2" has "length" and "girth"' in problem.message
    assert "{file: b.xlsx, columns: {length: HEADING}}" in problem.mend


def test_unreadable_cells_draw_one_message_for_each_cause():
    rows = [["id", *TALLY[0]], [1, 2, "many"], [2, 3, "few"], [3, 4, "few"], [4, 5, 1]]
    said = refused(book(rows))
    assert 'Sheet "S1", cell C2: "many"' in said
    assert said.count("is not a number") == 1
    assert "2 more cells" in said


def test_an_old_xls_workbook():
    workbook = xlwt.Workbook()
    sheet, old = workbook.add_sheet("Biology"), workbook.add_sheet("old")
    old.visibility = 1
    percent = xlwt.easyxf(num_format_str="0%")
    for page in (sheet, old):
        for row, age in enumerate(["age", 1, 2, 3, 4, 5, 6, 2]):
            page.write(row, 0, age)
        page.write(0, 1, "maturity (%)")
    for row, share in ((1, 0), (2, 0.25), (3, 0.75), (7, 0.9)):
        sheet.write(row, 1, share, percent)
    sheet.write_merge(4, 6, 1, 1, 1, percent)
    sheet.row(7).hidden = True
    content = io.BytesIO()
    workbook.save(content)
    assert at_age(content.getvalue(), "maturity", hidden="skip") == (MATURITY, "")
    assert "not a readable xls" in refused(content.getvalue()[:600])


def test_ods_is_refused_by_name():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("content.xml", "<document/>")
    assert "OpenDocument (ods)" in refused(content.getvalue())
