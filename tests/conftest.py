import json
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
