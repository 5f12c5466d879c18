"""Starting without a file, and saying which column is what, through the page."""

import math

import openpyxl
import pytest
from serving import served
from table_sets import SETS

import fishdsl

# Weight is 0.01 × length³, under headings that no vocabulary knows.
ROWS = [(length, 0.01 * length**3) for length in (10, 20, 30, 40, 50)]
FISH = "<b>nose to tail</b> (cm),on the scales (g)\n" + "".join(f"{a},{b}\n" for a, b in ROWS)
LENGTH, WEIGHT = FISH.splitlines()[0].split(",")
SCENARIO = """fishdsl: 1
estimates:
  w: {method: length_weight, data: fish.csv}  # from the survey
  again: {method: length_weight, data: fish.csv}
"""
DATA = ["estimates", "w", "data"]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "inside").mkdir()
    (tmp_path / "inside" / "fish.csv").write_text(FISH)
    (tmp_path / "inside" / "s.yaml").write_text(SCENARIO)
    return tmp_path / "inside"


def write_set(folder, kind):
    (folder / kind).mkdir()
    for name, text in SETS[kind][0].items():
        (folder / kind / name).write_text(text, "utf-8")


def exponent_in(file):
    (estimate,) = fishdsl.run(fishdsl.load(file)).to_dict()["estimates"].values()
    return estimate["b"]


def test_the_folders_own_files_are_offered(folder):
    (folder / "other.yml").write_text("jobs: {}")
    (folder.parent / "secret.csv").write_text(FISH)
    (folder / "link.csv").symlink_to(folder.parent / "secret.csv")
    write_set(folder, "sam")
    write_set(folder, "flstock")
    with served(folder) as page:
        offers, sources = page.call("offers"), page.call("importable")
    assert offers["scenarios"] == [{"name": "s.yaml", "title": ""}]
    assert "fish.csv" in offers["data"]
    assert "link.csv" not in offers["data"]
    assert {each["name"].split("/")[0] for each in sources} == {"sam", "flstock"}
    assert len(sources) == 2


def test_an_example_is_copied_with_its_data_and_replaces_nothing(folder):
    (folder / "sardine.yaml").write_text("mine")
    with served(folder) as page:
        assert page.call("copy_example", example="sardine") == {"name": "sardine_2.yaml"}
        assert fishdsl.load(folder / "sardine_2.yaml").name
        (folder / "data" / "sardine_lengths.csv").write_text("mine too")
        assert "differs" in page.ask("copy_example", example="sardine")[1]["error"]
    assert (folder / "sardine.yaml").read_text() == "mine"
    assert (folder / "data" / "sardine_lengths.csv").read_text() == "mine too"


@pytest.mark.parametrize("kind", ["sam", "frasyr"])
def test_an_import_writes_what_the_command_writes(folder, cli, kind):
    write_set(folder, kind)
    answers, output = SETS[kind][1], folder / "new.yaml"
    with served(folder) as page:
        questions = page.call("import_questions", name=kind, answers=answers)["questions"]
        assert {each["key"] for each in questions if each["needed"]} <= answers.keys()
        assert answers.keys() <= {each["key"] for each in questions}
        assert page.call("import", name=kind, output="new.yaml", answers=answers)["blanks"] == []
        assert page.ask("import", name=kind, output="new.yaml", answers=answers)[0] == 400
    written = output.read_bytes()
    output.unlink()
    cli(
        "import",
        folder / kind,
        "--output",
        output,
        *(f"--fill={k}={v}" for k, v in answers.items()),
    )
    assert output.read_bytes() == written


def test_nothing_outside_the_folder_is_read_or_written(folder):
    write_set(folder.parent, "sam")
    (folder.parent / "fish.csv").write_text(FISH)
    new = {"name": "fish.csv", "settings": {}, "estimate": "weight"}
    with served(folder) as page:
        assert "outside" in page.ask("import_questions", name="../sam", answers={})[1]["error"]
        assert "outside" in page.ask("lone_table", name="../fish.csv", settings={})[1]["error"]
        assert page.ask("create_scenario", **new, output="../x.yaml")[0] == 400
        assert page.ask("create_scenario", **new, output="s.yaml")[0] == 400
    assert (folder / "s.yaml").read_text() == SCENARIO
    assert not (folder.parent / "x.yaml").exists()


def test_naming_columns_is_a_pending_edit(folder):
    with served(folder, "s.yaml") as page:
        table = page.call("tables")["tables"][0]
        assert table["headings"] == [LENGTH, WEIGHT]
        assert [each["role"] for each in table["roles"] if each["lacking"]] == ["length", "weight"]
        page.call("set_column", path=DATA, role="length", heading=LENGTH)
        answer = page.call("set_column", path=DATA, role="weight", heading=WEIGHT)
        pending = page.session.draft.content.decode()
    assert answer["errors"] == []
    assert dict(answer["tables"][0]["understood"])["weight"] == ["10", "80", "270", "640", "1250"]
    assert answer["tables"][0]["units"] == {"length": "cm", "weight": "g"}
    data = f'{{file: fish.csv, columns: {{length: "{LENGTH}", weight: {WEIGHT}}}}}'
    assert pending == SCENARIO.replace("fish.csv", data)
    assert (folder / "s.yaml").read_text() == SCENARIO


def test_a_bad_cell_is_named_by_its_row(folder):
    (folder / "fish.csv").write_text("length,weight\n10,10\n20,80\n30,heavy\n40,640\n")
    with served(folder, "s.yaml") as page:
        answer = page.call("tables")
    assert "fish.csv, row 4: " in " ".join(answer["errors"] + answer["tables"][0]["warnings"])


def test_a_sheet_is_chosen_where_two_would_do(folder):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("autumn")):
        for row in [("Survey",), ("length", "weight"), *ROWS]:
            sheet.append(row)
    book.save(folder / "fish.xlsx")
    with served(folder) as page:
        unsettled = page.call("lone_table", name="fish.xlsx", settings={})
        assert unsettled["tables"][0]["sheets"] == ["Sheet", "autumn"]
        answer = page.call("lone_table", name="fish.xlsx", settings={"sheet": "autumn"})
    (table,) = answer["tables"]
    assert (answer["estimate"], table["sheet_found"]) == ("weight", "autumn")
    assert table["header_row_found"] == 2


def test_a_data_file_becomes_a_scenario_by_keyboard(folder, browser):
    from selenium.webdriver import Keys
    from selenium.webdriver.support.wait import WebDriverWait

    def shown(selector):
        wait = WebDriverWait(browser, 30, poll_frequency=0.05)
        return wait.until(lambda _: browser.find_element("css selector", selector))

    with served(folder) as page:
        browser.get(page.address)
        shown("#start h1")
        browser.find_element("xpath", "//button[b='fish.csv']").send_keys(Keys.ENTER)
        shown("#estimate").send_keys(Keys.DOWN)
        shown("#lone-weight")
        shown("#lone-length[aria-invalid]").send_keys(Keys.DOWN)
        shown("#lone-length:focus:not([aria-invalid])").send_keys(Keys.TAB, Keys.END)
        assert "1250" in shown("[aria-label='As understood']").text
        assert LENGTH in shown("[aria-label='In the file']").text
        shown("#data form input").send_keys(Keys.ENTER)
        shown("body[data-view=scenario]")
    assert math.isclose(exponent_in(folder / "fish.yaml"), 3)
