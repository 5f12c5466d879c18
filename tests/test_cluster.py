"""sweep --scheduler when the cluster fails. Each test starts its own, on 127.0.0.1."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest
from helpers import STARTER, made_up, write
from test_sweep import cells_saved, free_port

from fishdsl.problems import RequestError
from fishdsl.reading.files import Files
from fishdsl.resolve.loader import load_from
from fishdsl.studies import cluster
from fishdsl.studies.sweep import plan_sweep
from fishdsl.studies.workers import Job

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
VARY = ("--vary", "stock.natural_mortality=0.2:0.4:20000")
# The real command, whose every word on standard error is seen, with less patience.
IMPATIENT = """
from fishdsl.cli import main
from fishdsl.studies import cluster
cluster.WAITS = cluster.Waits(to_connect=1, for_answer=3)
main()
"""


class OwnCluster:
    def __init__(self, folder):
        self.folder, self.processes, port = folder, [], free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        # The scheduler is never to need fishdsl.
        self.scheduler = self.start(
            "-m", "distributed.cli.dask_scheduler", *LOCAL, "--port", port, fishdsl=NO_FISHDSL
        )

    def start(self, *arguments, fishdsl=None, stderr=subprocess.DEVNULL):
        """`fishdsl` is the source of a package that hides the real one from this process."""
        folder = self.folder / str(len(self.processes))
        folder.mkdir()
        if fishdsl:
            write(folder / "fishdsl/__init__.py", fishdsl)
        command = [sys.executable, *map(str, arguments)]
        self.processes.append(
            subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=stderr)
        )
        return self.processes[-1]

    def start_worker(self, fishdsl=None):
        import distributed

        options = (*LOCAL, "--no-nanny", "--nthreads", 1, "--local-directory", self.folder)
        worker = self.start(
            "-m", "distributed.cli.dask_worker", self.address, *options, fishdsl=fishdsl
        )
        with distributed.Client(self.address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=60)
        return worker


NO_FISHDSL = "raise ModuleNotFoundError(\"No module named 'fishdsl'\")"
OLD_FISHDSL = """
import sys, types
for name in ("fishdsl.studies", "fishdsl.studies.workers"):
    sys.modules[name] = types.ModuleType(name)
    sys.modules[name].__version__ = "0.9.0"
"""


@pytest.fixture
def own(tmp_path):
    started = OwnCluster(tmp_path)
    yield started
    for process in started.processes:
        process.kill()
        process.communicate()


@pytest.mark.parametrize(
    ("fishdsl", "words"),
    [
        (NO_FISHDSL, "cannot import fishdsl (No module named 'fishdsl')"),
        (OLD_FISHDSL, "has fishdsl 0.9.0"),
    ],
    ids=["none", "old"],
)
def test_a_worker_without_this_fishdsl_is_named_and_lives_on(cli, own, fishdsl, words):
    worker = own.start_worker(fishdsl)
    ran = cli("sweep", STARTER, *VARY, "--scheduler", own.address)
    assert (ran.status, ran.err.count("\n"), worker.poll()) == (2, 1, None)
    assert words in ran.err


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGSTOP"])
def test_a_scheduler_that_is_lost_midway_gets_one_message(own, ending):
    own.start_worker()
    checkpoint = own.folder / "cells.sqlite"
    options = ("--scheduler", own.address, "--checkpoint", checkpoint)
    sweep = own.start("-c", IMPATIENT, "sweep", STARTER, *VARY, *options, stderr=subprocess.PIPE)
    while not cells_saved(checkpoint):
        assert sweep.poll() is None
        time.sleep(0.02)
    own.scheduler.send_signal(getattr(signal, ending))
    lines = sweep.communicate(timeout=120)[1].decode().splitlines()
    (message,) = (line for line in lines if not line.startswith("Sweeping"))
    assert f"The scheduler at {own.address} was lost" in message
    assert sweep.returncode == 2


def test_a_worker_that_cannot_build_the_scenario_marks_no_cell_as_invalid(tmp_path):
    write(tmp_path / "w.csv", "age,weight\n" + "".join(f"{age},1\n" for age in range(1, 7)))
    path = write(tmp_path / "s.yaml", made_up(stock__weight={"file": "w.csv"}))
    job = plan_sweep(load_from(str(path), Files()), ["stock.current_f=0.2,0.4"], [])
    assert "invalid" not in json.loads(cluster._run_on_worker(job, [0]).cells[0][1])
    with pytest.raises(RequestError, match=r"A worker cannot read the scenario.*w\.csv"):
        cluster._run_on_worker(Job(job.grid, {}, job.years), [0])
