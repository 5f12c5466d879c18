"""How long `fishdsl open` takes to answer a change with its tables, while figures are drawn.

python benchmarks/page.py
"""

import json
import statistics
import subprocess
import threading
import time
from http.client import HTTPConnection
from urllib.parse import urlsplit

from timing import FISHDSL, HERE

CHANGES = {
    "white_croaker": {
        "policies.half_effort.multiplier": 0.5,
        "objectives.recovered.ssb_above": 10000,
        "stock.natural_mortality": 0.458,
    },
    "harvest_rules": {
        "policies.quota.catch": 70,
        "policies.japan_1a.beta": 0.8,
        "objectives.safe.probability": 0.95,
        "uncertainty.recruitment.sigma": 0.4,
    },
}
STEPS = 7


def call(address, route, **fields):
    host, key = urlsplit(address)[1:3]
    connection = HTTPConnection(host)
    connection.request("POST", f"{key}api/{route}", json.dumps(fields))
    return json.load(connection.getresponse())


def tables(address):
    """Asks as the page does, until the sheet is that of the newest change."""
    state = call(address, "state")
    while state["is_busy"]:
        state = call(address, "wait", sheet_shown=(state["sheet"] or {}).get("name", ""))
    assert not state["problems"], state["problems"]
    return state


def figure(address, state):
    call(address, "figure", version=state["version"], language="en", index=0)


def seconds(address, path, value):
    """Each change comes while the figure of the one before is being drawn."""
    state = tables(address)
    drawing = threading.Thread(target=figure, args=[address, state])
    drawing.start()
    started = time.perf_counter()
    call(address, "change", file=state["file"], changes=[{"path": path.split("."), "value": value}])
    tables(address)
    taken = time.perf_counter() - started
    drawing.join()
    return taken


def measure(name, changes):
    command = [*FISHDSL, "open", HERE.parent / "scenarios" / f"{name}.yaml", "--no-browser"]
    quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen(command, **quiet) as server:
        try:
            address = server.stdout.readline().strip()
            figure(address, tables(address))
            for path, start in changes.items():
                values = [round(start * (1 - 0.02 * step), 6) for step in range(1, STEPS + 1)]
                times = [seconds(address, path, value) for value in values]
                print(
                    f"{name}, {path}: {statistics.median(times):.2f} s, at most {max(times):.2f} s"
                )
        finally:
            server.terminate()


if __name__ == "__main__":
    for name, changes in CHANGES.items():
        measure(name, changes)
