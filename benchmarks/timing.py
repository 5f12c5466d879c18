"""Time whole processes. Needs Linux or macOS."""

import compileall
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import fishdsl

HERE = Path(__file__).resolve().parent
FISHDSL = [sys.executable, "-m", "fishdsl"]

compileall.compile_dir(Path(fishdsl.__file__).parent, quiet=1)  # as an installed package is


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def once(command, folder=None):
    started = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(list(map(str, command)), cwd=folder, **quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
    if status:
        sys.exit(f"Failed: {command}")
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return Cost(time.perf_counter() - started, usage.ru_maxrss / unit)


def side_by_side(*commands, runs=3, folder=None):
    """The median cost of each command. They take turns, so a busy machine slows them alike."""
    rounds = [[once(command, folder) for command in commands] for _ in range(runs)]
    return [
        Cost(*map(statistics.median, zip(*costs, strict=True)))
        for costs in zip(*rounds, strict=True)
    ]
