"""Time AGEPRO on one of its input files against fishdsl on the import of that file.

python benchmarks/imported_run.py INPUT.INP [PATH_OF_THE_AGEPRO_PROGRAM]

Without the program, only fishdsl is timed. AGEPRO runs once, since it can take many minutes.
"""

import re
import resource
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from timing import FISHDSL, once

RUNS = 3


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measured(command, folder):
    """Seconds on the clock, CPU seconds and megabytes."""
    before = cpu_seconds()
    cost = once(command, folder)
    return cost.seconds, cpu_seconds() - before, cost.megabytes


def copy_for_agepro(source, folder):
    """AGEPRO opens the bootstrap path as it is written, which is often another computer's."""
    lines = source.read_text("latin-1").splitlines()
    place = 2 + next(index for index, line in enumerate(lines) if "BOOTSTRAP]" in line)
    name = re.split(r"[\\/]", lines[place].strip())[-1].lower()
    beside = next(path for path in source.parent.iterdir() if path.name.lower() == name)
    shutil.copyfile(beside, folder / "start.BSN")
    lines[0], lines[place] = "AGEPRO VERSION 4.0", "start.BSN"
    (folder / "run.INP").write_text("\n".join([*lines, ""]), "latin-1")


def main(source, agepro=None):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        once([*FISHDSL, "import", source, "--output", "run.yaml"], folder)
        command = [*FISHDSL, "run", "run.yaml", "--format", "json"]
        runs = [measured(command, folder) for _ in range(RUNS)]
        costs = {"fishdsl": list(map(statistics.median, zip(*runs, strict=True)))}
        if agepro:
            copy_for_agepro(source, folder)
            costs["AGEPRO"] = measured([agepro, "run.INP"], folder)
    for program, (seconds, cpu, megabytes) in costs.items():
        print(f"{program}: {seconds:.1f} s, {cpu:.1f} CPU s, {megabytes:.0f} MB")
    if agepro:
        clock, cpu, _ = (a / b for a, b in zip(costs["AGEPRO"], costs["fishdsl"], strict=True))
        print(f"{clock:.0f} times faster on the clock, and {cpu:.0f} times in CPU time")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
