"""What Windows does otherwise, each imitated by itself so that it can be tried on any system."""

import builtins
import ntpath
import os
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest
from helpers import STARTER, made_up, write

from fishdsl.reading import files
from fishdsl.reading.files import Files
from fishdsl.resolve.loader import load_from
from fishdsl.studies import workers
from fishdsl.studies.sweep import plan_sweep

SWEEP = ("sweep", STARTER, "--vary", "stock.current_f=0.2,0.4")


@pytest.fixture
def denied(tmp_path, monkeypatch):
    """A folder that `os.access` calls writable, but in which nothing can be made."""
    folder = tmp_path / "denied"
    folder.mkdir()
    tries = []

    def refusing(real):
        def attempt(path, *arguments, **options):
            if not isinstance(path, int) and folder in (
                Path(os.fsdecode(path)),
                *Path(path).parents,
            ):
                tries.append(path)
                raise PermissionError(13, "Access is denied")
            return real(path, *arguments, **options)

        return attempt

    def as_on_windows(*arguments, **options):
        pytest.fail("tempfile would retry here for ever")

    monkeypatch.setattr("tempfile.TemporaryFile", as_on_windows)
    monkeypatch.setattr(builtins, "open", refusing(builtins.open))
    return SimpleNamespace(folder=folder, tries=tries)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (("run", STARTER, "--report"), "r.html"),
        (("run", STARTER, "--export"), "a.xlsx"),
        (("run", STARTER, "--figures"), ""),
        ((*SWEEP, "--checkpoint"), "cells.sqlite"),
        (("init",), "s.yaml"),
    ],
)
def test_a_denied_folder_is_reported_after_one_try(cli, denied, arguments, name):
    ran = cli(*arguments, denied.folder / name)
    assert (ran.status, len(denied.tries)) == (2, 1)
    assert "cannot be written: Access is denied" in ran.err


def test_a_sweep_does_without_a_denied_cache(cli, denied, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(denied.folder))
    assert (cli(*SWEEP).status, len(denied.tries)) == (0, 1)


def test_nothing_is_replaced_while_excel_holds_one_file(cli, tmp_path, monkeypatch):
    out = tmp_path / "out"
    cli("run", STARTER, "--export", out)
    for file in out.iterdir():
        file.write_text("old")
    before, replace = sorted(out.iterdir()), os.replace

    def unless_held(source, target):
        if out / "policies.csv" in (Path(source), Path(target)):
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", unless_held)
    ran = cli("run", STARTER, "--export", out)
    assert ran.status == 2
    assert "policies.csv cannot be written: it is open in another program" in ran.err
    assert sorted(out.iterdir()) == before
    assert {file.read_text() for file in before} == {"old"}


@pytest.mark.parametrize(
    "file",
    ["stocks\\s.yaml", ".\\s.yaml", "stocks/s.yaml", "C:\\work\\s.yaml", "\\\\nas\\a\\s.yaml"],
)
@pytest.mark.parametrize("data", ["data\\w.csv", "D:\\data\\w.csv"])
def test_workers_on_linux_find_the_files_of_a_sweep_from_windows(tmp_path, monkeypatch, file, data):
    weights = "age,weight\n" + "".join(f"{age},{age / 3}\n" for age in range(1, 7))
    base = write(tmp_path / "base.yaml", made_up(stock__weight={"file": data}))
    folder = ntpath.dirname(file)
    disk = {
        ntpath.normpath(file): b"extends: ..\\base.yaml",
        ntpath.normpath(ntpath.join(folder, "..\\base.yaml")): base.read_bytes(),
        ntpath.normpath(ntpath.join(folder, "..", data)): weights.encode(),
    }
    with monkeypatch.context() as on_windows:
        on_windows.setattr(files, "os", SimpleNamespace(path=ntpath))
        loaded = load_from(file, Files(lambda path, limit: disk[ntpath.normpath(path)]))
        job = plan_sweep(loaded, ["stock.natural_mortality=0.2,0.3"], [])
        local = workers.run_batch(job, [0, 1]).cells
    assert workers.run_batch(pickle.loads(pickle.dumps(job)), [0, 1]).cells == local
    assert "invalid" not in local[0][1]


@pytest.mark.parametrize(("platform", "size"), [("win32", 61), ("linux", 64)])
def test_windows_gets_at_most_61_workers(monkeypatch, platform, size):
    sizes = []

    @contextmanager
    def pool_of_threads(work, size):
        sizes.append(size)
        with ThreadPoolExecutor(1) as pool:
            yield lambda batch: pool.submit(work, batch)

    job = plan_sweep(load_from(str(STARTER), Files()), ["stock.current_f=0.2,0.4"], [])
    monkeypatch.setattr(workers, "local_pool", pool_of_threads)
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(sys, "platform", platform)
        finished = list(workers.on_local_cores(job, iter([[0], [1]]), 64))
    assert (sizes, len(finished)) == ([size], 2)
