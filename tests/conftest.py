import io
import json
import os
import shutil
import signal
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from explorer.cli import main

# Two test processes share the cores; idle BLAS threads would spin on them.
os.environ.setdefault("OMP_NUM_THREADS", "1")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes seconds, so `make quick` leaves it out")


def pytest_collection_modifyitems(items):
    """Puts the browser tests first and together: they share a server, and short tests then even the processes out."""
    items.sort(key=lambda item: "browser" not in item.fixturenames and "server" not in item.fixturenames)


@pytest.fixture
def interruptible():
    """Lets child processes hear Ctrl+C. A suite that was started in the background would hand on that it is ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command in this process, with the problem on standard input."""

    def run(command, problem, *arguments):
        data = problem if isinstance(problem, bytes) else problem.encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        code = main([command, "-", *map(str, arguments)])
        out, err = capsys.readouterr()
        return SimpleNamespace(
            code=code, out=out, err=err, json=json.loads(out) if "--json" in arguments and not code else None
        )

    return run


@pytest.fixture(scope="session")
def program():
    """Finds an outside program. Its absence skips a test on a user's machine, and fails it in CI."""

    def find(*names):
        path = next(filter(None, map(shutil.which, names)), None)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not on PATH")
        return path

    return find


@pytest.fixture(scope="session")
def paper_data():
    folder = Path(__file__).parents[2] / "shared" / "data" / "paper"
    if not folder.is_dir():
        pytest.skip("the authors' polynomials are not in ../shared/data/paper")
    return folder
