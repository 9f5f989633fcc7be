"""What several test files share. `cargo xtask test python` installs the wheel and runs them."""

import pathlib
import subprocess
import sys

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[3]


@pytest.fixture
def instances():
    return ROOT / "instances"


@pytest.fixture(params=["cbc", "highs"])
def solver(request):
    return request.param


@pytest.fixture
def command():
    """Runs the package's own `fracopt` command."""

    def run(*arguments, **keywords):
        line = [sys.executable, "-m", "fracopt", *map(str, arguments)]
        return subprocess.run(line, capture_output=True, text=True, timeout=120, **keywords)

    return run
