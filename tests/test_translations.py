"""Korean and Japanese are complete, and what programs read stays English."""

import ast
import re
import string

import catalogues
import openpyxl
import pytest
from helpers import CROAKER, STARTER, load, made_up, write
from rich.cells import cell_len

import fishdsl
from fishdsl.phrases import Phrase, phrase, sentences
from fishdsl.report.content.for_export import for_export
from fishdsl.report.content.for_report import for_report
from fishdsl.report.content.for_terminal import for_terminal
from fishdsl.report.document import Table
from fishdsl.translation import TRANSLATED, Language

each_language = pytest.mark.parametrize("code", TRANSLATED)


def words_of(text):
    """In Latin letters, apart from keys and flags."""
    unquoted = re.sub(r"`[^`]*`|--\w+|[0-9a-f]{64}|[\w/]+\.(csv|yaml)", "", text)
    return set(re.findall("[a-z]{4,}", unquoted.lower()))


SYMBOLS = words_of(
    "fishdsl Blim Fmsy Fmax Fcrash Fequilibrium SSBmsy AICc linf sigma alpha lambda Baranov Pope "
    "Leslie Mohn Walford beverton_holt ricker hockey_stick least_squares CPUE "
    "tanaka akamine hoenig then hamel_cope jensen"
)
UPDATE = "Run: python tools/catalogues.py, and fill in the new messages"


def placeholders(template):
    return {(name, form) for _, name, form, _ in string.Formatter().parse(template) if name}


@each_language
def test_no_message_is_missing_or_stale(code):
    catalogue = catalogues.read(code)
    assert {own.id for own in catalogue} == {own.id for own in catalogues.phrases()}, UPDATE
    assert not catalogue.obsolete, UPDATE
    for message in list(catalogue)[1:]:
        english = message.id[-1] if message.pluralizable else message.id
        said = message.string[0] if message.pluralizable else message.string
        assert said and not message.fuzzy, english
        assert placeholders(said) == placeholders(english), english


def test_the_catalogues_can_find_every_template():
    for file in catalogues.PACKAGE.rglob("*.py"):
        source = file.read_text(encoding="utf-8")
        if "fishdsl.phrases" not in source:
            continue
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in catalogues.KEYWORDS:
                assert isinstance(node.args[0], ast.Constant), f"{file}:{node.lineno}"


def texts(value):
    """Every text of a document that is shown."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, Table):
        shown = [[column.name, column.unit, column.group] for column in value.columns]
        yield from texts([value.title, shown, value.rows, value.notes, list(value.context)])
    elif hasattr(value, "style"):
        yield value.label
    elif isinstance(value, list | tuple):
        for item in value:
            yield from texts(item)


def test_no_english_is_left(shipped):
    result = fishdsl.run(load(shipped))
    files = (content.decode(errors="ignore") for content in result.scenario.inputs.values())
    users = words_of(re.sub("#.*", "", "\n".join(files)))
    documents = [
        for_terminal(result, details=True, with_warnings=True),
        for_terminal(result, details=False),
        for_report(result, details=True),
        for_export(result),
    ]
    shown = list({id(text): text for text in texts(documents)}.values())
    for code in TRANSLATED:
        said = set(map(Language(code).say, shown))
        assert [text for text in said if words_of(text) - users - SYMBOLS] == []


@each_language
def test_the_terminal_and_its_warnings(code, cli):
    ran = cli("run", CROAKER, "--language", code)
    assert {"ko": "산란자원량", "ja": "親魚量"}[code] in ran.out
    assert {"ko": "경고", "ja": "警告"}[code] in ran.err
    assert "growth" not in ran.out + ran.err
    assert max(map(cell_len, ran.out.splitlines())) <= 80


def test_the_file_sets_the_language_and_the_flag_overrides_it(cli, tmp_path):
    path = write(tmp_path / "s.yaml", made_up(language="ja"))
    assert "漁獲" in cli("run", path).out
    assert "漁獲" not in cli("run", path, "--language", "en").out


def test_what_programs_read_stays_english(cli, tmp_path):
    for form in ("json", "csv"):
        plain = cli("run", CROAKER, "--format", form).out
        assert cli("run", CROAKER, "--format", form, "--language", "ko").out == plain
    for code in ("en", "ko"):
        cli("run", STARTER, "--language", code, "--export", tmp_path / code)
        cli("run", STARTER, "--language", code, "--export", tmp_path / f"{code}.xlsx")
    files = [
        {own.name: own.read_bytes() for own in (tmp_path / code).iterdir()} for code in ("en", "ko")
    ]
    assert files[0] == files[1]
    english, korean = (openpyxl.load_workbook(tmp_path / f"{code}.xlsx") for code in ("en", "ko"))
    assert english.sheetnames == korean.sheetnames
    assert "어획량(톤)" in [cell.value for cell in korean["Years"][1]]


def test_a_users_text_is_never_translated_or_filled():
    said = sentences(phrase("Source: {source}", source="Catch {year}"), "Catch")
    assert isinstance(said, Phrase)
    assert Language("ja").say(said).endswith("Catch {year}Catch")
