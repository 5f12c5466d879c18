"""diff --rev in repositories that are not plain: links, submodules, filters and other names."""

import os
import subprocess
import unicodedata

import pytest
from helpers import made_up, write

WEIGHTS = "age,weight\n" + "".join(f"{age},{age / 3}\n" for age in range(1, 7))
HEAVIER = WEIGHTS.replace("2.0", "2.5")
POINTER = f"version https://git-lfs.github.com/spec/v1\noid sha256:{'0' * 64}\nsize 99\n"


def git(folder, *arguments):
    settings = ("user.name=Test", "user.email=test@example.invalid", "commit.gpgsign=false")
    options = [word for setting in settings for word in ("-c", setting)]
    subprocess.run(["git", *options, *arguments], cwd=folder, check=True, capture_output=True)


def commit(folder):
    git(folder, "init")
    git(folder, "add", ".")
    git(folder, "commit", "-m", "All")


def reading(file):
    return made_up(stock__weight={"file": file})


@pytest.fixture
def top(tmp_path):
    write(tmp_path / "top/s.yaml", reading("data/w.csv"))
    return tmp_path / "top"


@pytest.fixture
def diff(cli):
    return lambda path: cli("diff", path, "--rev", "HEAD", "--format", "json")


def changed(ran):
    return [change["path"] for change in ran.json["changes"]]


def test_a_repository_of_another_user_gets_gits_own_mend(diff, top, monkeypatch):
    commit(top)
    monkeypatch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    ran = diff(top / "s.yaml")
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert "dubious ownership" in ran.err
    assert f"safe.directory {top}" in ran.err


def test_data_in_a_submodule_come_from_the_commit_that_was_recorded(diff, top):
    write(top / "data/w.csv", WEIGHTS)
    commit(top / "data")
    commit(top)
    assert changed(diff(top / "s.yaml")) == []
    write(top / "data/w.csv", HEAVIER)
    commit(top / "data")
    assert changed(diff(top / "s.yaml")) == ["stock.weight"]
    (top / "data/.git").rename(top.parent / "put away")
    assert "is in the submodule data, whose commit" in diff(top / "s.yaml").err


def test_a_renamed_scenario_is_read_from_where_it_was(diff, top):
    write(top / "data/w.csv", WEIGHTS)
    commit(top)
    (top / "s.yaml").unlink()
    moved = write(top / "2027/perch.yaml", reading("../data/w.csv") | {"policies": {"p": {"f": 1}}})
    assert "renamed" in diff(moved).err
    git(top, "add", ".")
    ran = diff(moved)
    assert changed(ran) == ["policies.p.f"]
    assert f"it is {top / 's.yaml'}" in ran.err


@pytest.mark.parametrize("is_committed", [True, False])
@pytest.mark.parametrize("is_absolute", [True, False])
def test_data_behind_a_link_out_of_the_repository_are_todays(diff, top, is_committed, is_absolute):
    shared = write(top.parent / "shared/w.csv", WEIGHTS).parent
    (top / "data").symlink_to(shared if is_absolute else "../shared")
    write(top / ".gitignore", "" if is_committed else "data\n")
    commit(top)
    ran = diff(top / "s.yaml")
    assert changed(ran) == []
    assert "outside the repository, so today's copy" in ran.err


def test_a_link_is_followed_before_the_step_up_that_comes_after_it(diff, top):
    write(top / "deep/real/s.yaml", reading("../c.csv"))
    write(top / "deep/c.csv", WEIGHTS)
    write(top / "c.csv", HEAVIER)
    (top / "cur").symlink_to("deep/real")
    commit(top)
    assert changed(diff(top / "cur/s.yaml")) == []
    write(top / "deep/c.csv", HEAVIER)
    assert changed(diff(top / "cur/s.yaml")) == ["stock.weight"]


def test_a_link_leads_where_it_led_in_the_revision(diff, top):
    write(top / "2026/w.csv", WEIGHTS)
    write(top / "2027/w.csv", HEAVIER)
    (top / "data").symlink_to("2026")
    commit(top)
    (top / "data").unlink()
    (top / "data").symlink_to("2027")
    assert changed(diff(top / "s.yaml")) == ["stock.weight"]


def test_an_lfs_pointer_is_read_through_its_filter_or_else_named(cli, diff, top):
    write(top / "data/w.csv", POINTER)
    write(top / ".gitattributes", "*.csv filter=store\n")
    commit(top)
    assert "Git LFS pointer" in cli("check", top / "s.yaml").err
    write(top / "data/w.csv", WEIGHTS)
    assert "Git LFS pointer" in diff(top / "s.yaml").err
    git(top, "config", "filter.store.required", "true")
    git(top, "config", "filter.store.smudge", "false")
    assert "Git LFS pointer" in diff(top / "s.yaml").err
    kept = write(top.parent / "kept.csv", HEAVIER)
    git(top, "config", "filter.store.smudge", f"cat '{kept.as_posix()}'")
    assert changed(diff(top / "s.yaml")) == ["stock.weight"]


def test_ignored_data_are_named_as_such(diff, top):
    write(top / "data/w.csv", WEIGHTS)
    write(top / ".gitignore", "*.csv\n")
    write(top / "data/notes.txt", "")
    commit(top)
    assert "git is set to ignore w.csv" in diff(top / "s.yaml").err


def test_names_in_other_letter_case_find_the_committed_ones(diff, top):
    write(top / "Data/W.csv", WEIGHTS)
    commit(top)
    # As on a disk that ignores letter case, the names that are typed open the committed files.
    (top / "Data/W.csv").rename(top / "Data/w.csv")
    (top / "Data").rename(top / "data")
    (top / "s.yaml").rename(top / "S.yaml")
    assert changed(diff(top / "S.yaml")) == []


def test_a_new_file_is_not_taken_for_one_that_differs_in_letter_case(diff, top):
    commit(top)
    if (top / "S.yaml").exists():
        pytest.skip("this disk ignores letter case")
    assert "is not in revision HEAD" in diff(write(top / "S.yaml", made_up())).err


def test_a_name_that_was_committed_decomposed(diff, top):
    data = write(top / unicodedata.normalize("NFD", "マダイ.csv"), WEIGHTS)
    write(top / "s.yaml", reading("マダイ.csv"))
    commit(top)
    write(data, HEAVIER)
    assert changed(diff(top / "s.yaml")) == ["stock.weight"]
