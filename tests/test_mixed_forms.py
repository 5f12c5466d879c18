"""One table in random mixes of forms gives the clean result, or a message that names the cause."""

import random

import pytest
from data_files import Styled, book, estimating, text, z_of
from helpers import load
from pytest import approx

import fishdsl

YEARS = {2019: [1210, 570, 300, 140, 66, 75], 2020: [1690, 910, 420, 230, 104, 112]}
AGES = [2, 3, 4, 5, 6, 7]  # the last is a plus group
SUMS = [sum(each) for each in zip(*YEARS.values(), strict=True)]
CLEAN_Z = z_of(AGES[:-1], SUMS[:-1])

# Each form has the words that a message on it must hold; none if it must be read in silence.
AGE_HEADINGS = {"age": "", "Age group": "", "연령": "", "年齢(歳)": "", "Edad": "Edad"}
COUNT_HEADINGS = {"count": "", "Freq": "", "N": "", "마리수": "", "尾数": "", "Stück": "Stück"}
AGE_LABELS = [("{}", "{}+"), ("{}歳", "{}歳以上"), ("{}세", "{}세 이상"), ("age {}", "+gp")]


def laid_out(draw, causes):
    def pick(forms):
        form = draw.choice(list(forms))
        causes.append(forms[form])
        return form

    plain, plus = draw.choice(AGE_LABELS)
    ages = [age if plain == "{}" else plain.format(age) for age in AGES[:-1]] + [plus.format(7)]
    years = [draw.choice(["{}", "{}년"]).format(year) for year in YEARS]
    layout = draw.choice(["long", "summed", "ages across", "years across"])
    if layout == "ages across":
        rows = [[year, *counts] for year, counts in zip(years, YEARS.values(), strict=True)]
        return [[draw.choice(["year", "", "연도", "Age"]), *ages], *rows]
    if layout == "years across":
        corner = draw.choice(["age", "", "Year", "年齢"])
        return [[corner, *years], *map(list, zip(ages, *YEARS.values(), strict=True))]
    rows = [["", age, count] for age, count in zip(ages, SUMS, strict=True)]
    if layout == "long":
        rows = [[year, *row] for year in YEARS for row in zip(ages, YEARS[year], strict=True)]
    if draw.random() < 0.3:
        draw.shuffle(rows)
    columns = draw.sample(range(3), 3)
    table = [["year", pick(AGE_HEADINGS), pick(COUNT_HEADINGS)], *rows]
    return [[row[index] for index in columns] for row in table]


def surrounded(draw, table):
    above = draw.choice([[], [["Catch at age"], []], [["# exported 2021"]], [["Area", 7]]])
    total = ["Total", *[9999] * (len(table[0]) - 1)]
    below = draw.choice([[], [total], [[], ["Source: survey"]]])
    return [*above, *table, *below], len(above) + 1


def as_workbook(draw, rows, header, causes):
    code = draw.choice(["General", "#,##0", '0"尾"', "0.0"])
    is_hiding = draw.random() < 0.3
    if is_hiding:
        rows.insert(header, rows[header])
        causes.append("hidden")
    rows = [
        [Styled(cell, code) if isinstance(cell, int) and 7 < cell < 2000 else cell for cell in row]
        for row in rows
    ]

    def change(workbook):
        workbook["S1"].row_dimensions[header + 1].hidden = is_hiding
        workbook["S2"].sheet_state = "hidden"

    return book(rows, [["age", "count"], [2, 90], [3, 80]], change=change)


def as_text(draw, rows, causes):
    separator = draw.choice(",;\t|")
    is_quoted = draw.random() < 0.3
    rows = [[f'"{cell}"' if is_quoted else cell for cell in row] for row in rows]
    written = text(rows, separator).replace("\n", draw.choice(["\n", "\r\n"]))
    for encoding in draw.sample(["utf-8", "utf-8-sig", "utf-16", "cp949", "cp932", "euc_jp"], 6):
        if written.encode(encoding, "replace").decode(encoding) == written:
            break
    if not encoding.startswith("utf") and not written.isascii():
        causes.append("not UTF-8")
    return written.encode(encoding)


@pytest.mark.parametrize("seed", range(10))
def test_a_table_in_any_mix_of_forms_never_gives_another_number(seed):
    for trial in range(25):
        draw, causes = random.Random(f"{seed} {trial}"), []
        rows, header = surrounded(draw, laid_out(draw, causes))
        is_workbook = draw.random() < 0.3
        content = (
            as_workbook(draw, rows, header, causes) if is_workbook else as_text(draw, rows, causes)
        )
        causes = list(filter(None, causes))
        try:
            scenario = load(estimating(), {"d": content})
        except fishdsl.ScenarioError as error:
            z, said = None, str(error)
        else:
            messages = (warning.message for warning in scenario.warnings)
            z = scenario.estimates["e"].z
            said = " ".join(each for each in messages if "a plus group holds" not in each)
        names_a_cause = any(cause in said for cause in causes)
        assert names_a_cause or (z == approx(CLEAN_Z) and not said), (rows, said)
        if z is not None and "Stück" not in causes and "not UTF-8" not in said:
            assert z == approx(CLEAN_Z), (rows, said)
