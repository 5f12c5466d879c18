"""What the page's server refuses, tried on a server and files that each test makes."""

import os
import shutil
import signal
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from helpers import COMMAND, CROAKER, ROOT
from serving import Page, served

from fishdsl.page.guards import REQUEST_BYTES
from fishdsl.page.routes import ROUTES

WEIGHTS = "age,weight\n1,30\n2,76\n3,128\n4,192\n5,241\n6,291\n"
OUTSIDE = "outside the scenario's folder"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "own").mkdir()
    shutil.copy(CROAKER, tmp_path / "own" / "a.yaml")
    shutil.copy(CROAKER, tmp_path / "other.yaml")
    for name in ("named.csv", "private.csv"):
        (tmp_path / name).write_text(WEIGHTS)
    return tmp_path / "own"


@pytest.fixture
def page(folder):
    with served(folder, "a.yaml") as opened:
        yield opened


def test_every_route_needs_the_key(page):
    for route in ROUTES:
        path, method = route.path.replace("{name}", "main.js"), min(route.methods)
        for start in ("", "/wrong", page.key_path[:-2], page.key_path[:-1] + "x", "/%C3%A9"):
            assert page.send(method, start + path, "{}").status == 403
    assert page.send("GET", page.key_path).status == 200


def test_each_server_has_its_own_key(page, folder):
    with served(folder) as other:
        assert other.send("GET", page.key_path).status == 403


def test_another_host_or_origin_is_refused(page):
    def status(**headers):
        return page.send("POST", f"{page.key_path}api/state", "{}", headers).status

    port = urlsplit(page.address).port
    assert status(Origin=f"http://{page.host}") == 200
    for host in (f"example.test:{port}", f"localhost:{port}", "127.0.0.1"):
        assert (status(Host=host), status(Origin=f"http://{host}")) == (403, 403)
    assert status(Origin="null") == 403


def test_a_request_must_be_small_and_well_formed(page):
    path = f"{page.key_path}api/state"
    assert page.send("POST", path, None, {"Content-Length": REQUEST_BYTES + 1}).status == 413
    assert page.send("POST", path, None, {"Transfer-Encoding": "chunked"}).status == 411
    for body in ("", "[]", "[" * 100_000, '{"language": "xx"}', '{"sheet_shown": "\\ud800"}'):
        assert page.send("POST", path, body).status == 400


def test_only_the_pages_own_files_are_served_under_a_strict_policy(page):
    policy = page.send("GET", page.key_path).headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy
    for name in ("../routes.py", "..%2Froutes.py", "a.yaml"):
        assert page.send("GET", f"{page.key_path}static/{name}").status == 404


def test_a_change_cannot_name_a_file_outside(page, folder):
    (folder / "link.csv").symlink_to(folder.parent / "private.csv")
    (folder / "inside.csv").write_text(WEIGHTS)
    for file in ("../private.csv", str(folder.parent / "private.csv"), "link.csv"):
        state = page.tried({"stock.weight": {"file": file}})
        assert OUTSIDE in state["problems"][0]["text"]
        assert page.ask("save", version=state["version"], write=True)[0] == 400
    assert page.tried({"stock.weight": {"file": "inside.csv"}})["problems"] == []


def test_a_file_that_the_scenario_named_is_read_but_not_its_neighbour(folder):
    (folder / "b.yaml").write_text(
        "extends: ../other.yaml\nstock: {weight: {file: ../named.csv}}\n"
    )
    with served(folder, "b.yaml") as page:
        assert page.settled()["problems"] == []
        assert OUTSIDE in page.tried({"stock.weight.file": "../private.csv"})["problems"][0]["text"]


def test_a_scenario_that_the_page_wrote_opens_no_new_file(page, folder):
    text = b"extends: a.yaml\nstock: {weight: {file: ../private.csv}}\n"
    page.session.folder.create({str(folder / "b.yaml"): text})
    page.call("open", name="b.yaml")
    assert OUTSIDE in page.settled()["problems"][0]["text"]


def test_no_scenario_outside_is_opened_or_written(page, folder):
    (folder / "link.yaml").symlink_to(folder.parent / "other.yaml")
    (folder / "dangling.yaml").symlink_to(folder.parent / "made.yaml")
    for name in ("../other.yaml", str(folder.parent / "other.yaml"), "link.yaml", "a\0"):
        assert OUTSIDE in page.ask("open", name=name)[1]["error"]
    version = page.tried({"stock.current_f": "0.8"})["version"]
    for name in ("../made.yaml", str(folder.parent / "made.yaml"), "dangling.yaml", "a.yaml"):
        assert page.ask("save_variant", version=version, name=name, write=True)[0] == 400
    assert not (folder.parent / "made.yaml").exists()
    assert (folder / "a.yaml").read_bytes() == CROAKER.read_bytes()


@pytest.mark.skipif(os.name != "posix", reason="sends Ctrl+C as a signal")
def test_the_command_prints_its_address_and_stops_on_ctrl_c(folder):
    command = [*COMMAND, "open", folder / "a.yaml", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, **pipes) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            assert Page(address, None).settled()["sheet"]["title"].startswith("White croaker")
        finally:
            process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 0


def test_a_taken_port_or_a_missing_file_is_told(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = cli("open", CROAKER, "--no-browser", "--port", taken.getsockname()[1])
    assert (ran.status, "is taken" in ran.err) == (2, True)
    ran = cli("open", CROAKER.with_name("white_croakr.yaml"), "--no-browser")
    assert (ran.status, 'Did you mean "white_croaker.yaml"?' in ran.err) == (2, True)


def test_run_imports_nothing_of_the_page():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "run", CROAKER]
    imported = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    assert "fishdsl.results" in imported
    for name in ("fishdsl.page", "fishdsl.editing", "starlette", "uvicorn", "webbrowser"):
        assert name not in imported
