import io
import json
import shlex
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from interchange.cli.main import run_command

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("INTERCHANGE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def codes(self):
        return [each["code"] for each in self.json["diagnostics"]]


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Writes files into an empty working folder: `files(rules_dl="p(a).")` makes rules.dl."""
    monkeypatch.chdir(tmp_path)

    def write(**contents):
        for name, content in contents.items():
            path = tmp_path / ".".join(name.rsplit("_", 1))
            path.write_bytes(content if isinstance(content, bytes) else content.encode())

    return write


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs a command line in this process."""

    def run(line, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = run_command(shlex.split(line))
        return Run(status, *capsys.readouterr())

    return run
