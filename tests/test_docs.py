"""The docs say what the product does."""

import re
import shlex

import generate
import pytest
from helpers import CROAKER, ROOT

from fishdsl import limits

PAGES = [ROOT / "README.md", ROOT / "scenarios/data/README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def marked_blocks(name):
    """Code blocks with the comment above each, which says what to do with it."""
    return re.findall(r"<!-- (.+?) -->\n```\w+\n(.*?)```", text_of(name), re.DOTALL)


@pytest.mark.parametrize("name", generate.FILES)
def test_generated_files_are_current(name):
    assert text_of(name) == generate.FILES[name](), "Run: python tools/generate.py"


FOLLOWED = [page for page in PAGES if "<!-- run" in page.read_text(encoding="utf-8")]


@pytest.mark.parametrize("page", FOLLOWED, ids=lambda page: page.stem)
def test_a_page_works_step_by_step(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for instruction, block in marked_blocks(page):
        if instruction.startswith("run"):
            runs = [cli(*shlex.split(line)[1:]) for line in block.splitlines()]
            assert [(ran.status, "warning" in ran.err) for ran in runs] == [(0, False)] * len(runs)
            printed = " ".join((runs[-1].out + runs[-1].err).split())
            assert [
                text
                for text in instruction.partition("find: ")[2].split("; ")
                if text not in printed
            ] == []
        else:
            with open(instruction.split()[-1], "a", encoding="utf-8") as file:
                file.write(block)


def test_every_how_to_page_is_followed():
    assert set((ROOT / "docs" / "how-to").iterdir()) < set(FOLLOWED)


def test_the_python_example_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    ((_, code),) = marked_blocks("docs/results.md")
    exec(code, {})
    assert capsys.readouterr().out.startswith("0.3218")


def test_the_readme_shows_real_output_and_ci_runs_its_test_command(cli):
    readme = text_of("README.md")
    printed = "\n".join(line.rstrip() for line in cli("run", CROAKER).out.splitlines())
    assert re.search(r"```text\n(.*?)```", readme, re.DOTALL)[1] in printed
    assert re.search(r".*pytest.*", readme)[0] in text_of(".ci/run")


def test_every_limit_is_stated():
    page = text_of("docs/limits.md")
    for name, limit in vars(limits).items():
        if isinstance(limit, int) and name != "MEGABYTE":
            assert (f"{limit // 10**6} MB" if "BYTES" in name else f"{limit:,}") in page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]
