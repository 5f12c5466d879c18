"""What was released keeps working. The files in `frozen` are never edited, only added to.

A frozen number changes only through `corrected.json`, under the name of a correction that the
Upgrading page lists. Each correction has tests of its own, with answers from elsewhere.
"""

import csv
import inspect
import json
import re

import openpyxl
import pytest
from helpers import ROOT, assert_close, run

import fishdsl

FROZEN = ROOT / "tests" / "frozen"


def corrections():
    return json.loads((FROZEN / "corrected.json").read_text())


def frozen_result(path):
    result = json.loads(path.with_suffix(".json").read_text())
    for cases in corrections().values():
        for place, value in cases.get(path.stem, {}).items():
            *outer, last = place.split("/")
            holder = result
            for key in outer:
                holder = holder[int(key) if isinstance(holder, list) else key]
            holder[last] = value
    return result


def test_every_correction_is_on_the_upgrading_page():
    page = (ROOT / "docs" / "upgrading.md").read_text(encoding="utf-8")
    assert [name for name in corrections() if f"| {name} |" not in page] == []


@pytest.mark.parametrize("path", sorted(FROZEN.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_frozen_scenario_gives_its_frozen_result(path):
    assert_close(run(path), frozen_result(path), rel=1e-5)


def keys_of(value, path):
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, path)}
    if not isinstance(value, dict) or path.endswith(("changes/before", "changes/after", "/value")):
        return {path}
    named = path.endswith(("dynamics", "policies", "reference_points", "values", "sha256"))
    return {
        key
        for name, item in value.items()
        for key in keys_of(item, f"{path}/{'*' if named else name}")
    }


def public_names(cli):
    names = set()
    for module in (fishdsl, fishdsl.estimators):
        for name in module.__all__:
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            names.add(full)
            if inspect.isfunction(value):
                for place, each in enumerate(inspect.signature(value).parameters.values()):
                    position = f"{place}: " * (each.kind != each.KEYWORD_ONLY)
                    names.add(f"{full}({position}{each.name})")
            elif inspect.isclass(value):
                names |= {
                    f"{full}.{member}" for member in (*vars(value), *inspect.get_annotations(value))
                }
    for command in ["", *re.findall(r"^  ([a-z]+) ", cli("--help").out, re.MULTILINE)]:
        usage = cli(*command.split(), "--help").out
        names.add(f"$ fishdsl {command}".strip())
        for flag, choices in re.findall(
            r"^  (--[a-z-]+)(?: [\[<]([a-z|]+\|[a-z]+))?", usage, re.MULTILINE
        ):
            names |= {
                " ".join(f"$ fishdsl {command} {flag} {each}".split())
                for each in choices.split("|")
            }
    one, other = FROZEN / "policies.yaml", ROOT / "scenarios" / "starter.yaml"
    for arguments in (
        ("explain", one),
        ("diff", other, one),
        ("sweep", one, "--vary", "stock.current_f=0.5,-1"),
        ("sensitivity", other),
    ):
        names |= keys_of(cli(*arguments, "--format", "json").json, f"{arguments[0]} JSON")
    result = run(one)
    return names | keys_of(
        {key: result[key] for key in ("warnings", "conventions", "provenance", "recommendation")},
        "run JSON",
    )


def test_every_public_name_is_still_there(cli):
    promised = set((FROZEN / "public_names.txt").read_text().splitlines())
    assert promised - public_names(cli) == set()


@pytest.mark.parametrize("name", ["policies", "uncertainty", "estimates"])
def test_an_export_keeps_its_sheets_files_and_columns(name, cli, tmp_path):
    promised = json.loads((FROZEN / "exports.json").read_text(encoding="utf-8"))[name]
    for target in ("book.xlsx", "folder"):
        assert cli("run", FROZEN / f"{name}.yaml", "--export", tmp_path / target).status == 0
    found = exported_headings(tmp_path)
    for table, headings in promised.items():
        assert set(headings) <= set(found[table]), table


def exported_headings(folder):
    book = openpyxl.load_workbook(folder / "book.xlsx", read_only=True)
    found = {sheet.title: next(sheet.values) for sheet in book}
    for file in (folder / "folder").iterdir():
        found[file.name] = next(csv.reader(file.read_text(encoding="utf-8-sig").splitlines()))
    return found
