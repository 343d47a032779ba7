import json
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from muster._binary import binary

EXAMPLES = Path(__file__).parents[2] / "examples"


def command(*words):
    """Run the binary as a user would, and return what it prints."""
    done = subprocess.run([binary(), *map(str, words)], capture_output=True, text=True, check=False)
    assert done.returncode in (0, 3), done.stderr
    return done.stdout


def until(condition):
    """Return a condition's value once it holds."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.02)
    return value


@pytest.fixture
def agrees(tmp_path):
    """Hold a result against the binary's on a file: the optimum is the same, and the plan is valid for that file."""

    def check(result, file, *flags):
        theirs = json.loads(command("solve", file, "--json", *flags))
        assert (result.status, result.objective) == ("optimal", pytest.approx(theirs["objective"], rel=1e-9))
        result.save(plan := tmp_path / "agreed.csv")
        assert command("check", file, plan, *flags).startswith("Valid")

    return check


def hard():
    """A matrix that has a team at once, and no proof for days."""
    return np.random.default_rng(1).random((600, 1500)) < 0.02
