import json
import os
import shutil
from typing import NamedTuple

import pytest
from helpers import SHIPPED, write
from hypothesis import HealthCheck, Phase, settings

from fishdsl.cli.app import app
from fishdsl.cli.console import reporting_failures

settings.register_profile(
    "quick",
    max_examples=25,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],  # shrinking a scenario takes minutes
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "long", settings.get_profile("quick"), max_examples=400, phases=list(Phase)
)
settings.load_profile("quick")


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def _surroundings(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("FISHDSL_DEBUG", "1")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.delenv("FORCE_COLOR", raising=False)


@pytest.fixture
def cli(capsys):
    def invoke(*arguments):
        with pytest.raises(SystemExit) as ended, reporting_failures():
            app([str(argument) for argument in arguments], prog_name="fishdsl")
        return Ran(ended.value.code, *capsys.readouterr())

    return invoke


@pytest.fixture(params=SHIPPED, ids=lambda path: path.stem)
def shipped(request, tmp_path):
    """Each shipped scenario with few replicates, for tests of its form and not of its numbers."""
    if "replicates:" not in request.param.read_text(encoding="utf-8"):
        return request.param
    variant = {"fishdsl": 1, "extends": str(request.param), "uncertainty": {"replicates": 40}}
    return write(tmp_path / "variant" / request.param.name, variant)


@pytest.fixture(scope="session")
def browser():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs chromium and chromedriver on the PATH")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = program
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync"
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*flags.split(), "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]:
        options.add_argument(f"--{flag}")
    if as_root:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened
