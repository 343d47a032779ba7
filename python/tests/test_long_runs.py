import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
from conftest import hard, until

import muster

SEARCH = """
import os, sys, numpy, muster

def tell(progress):
    if not told:
        told.append(print("searching", flush=True))
        if sys.argv[1:] == ["fork"] and os.fork() == 0:
            os._exit(len(sys.stdin.read()))

told, matrix = [], numpy.random.default_rng(1).random((600, 1500)) < 0.02
result = muster.solve(matrix, threads=1, progress=tell)
print(result.status, result.stop_reason, matrix[result.team].any(axis=0).all())
"""
posix = pytest.mark.skipif(os.name != "posix", reason="it needs process groups and fork")


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@contextmanager
def searching(folder, *arguments):
    """Yield a Python that is in a search, and the binary under it."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + SEARCH  # a background job inherits none
    with subprocess.Popen([sys.executable, "-c", script, *arguments], env=os.environ | {"TMPDIR": str(folder)}, **pipes) as python:
        try:
            assert python.stdout.readline() == "searching\n"
            yield python, next(child for child in psutil.Process(python.pid).children() if child.name() == "muster")
        finally:
            python.kill()


@posix
def test_an_interrupt_returns_the_best_team(tmp_path):
    with searching(tmp_path) as (python, solver):
        os.killpg(python.pid, signal.SIGINT)  # as a terminal and Jupyter send it
        assert python.stdout.read() == "feasible interrupted True\n" and python.wait() == 0
        assert has_ended(solver) and not any(tmp_path.iterdir())


@posix
@pytest.mark.parametrize("arguments", [[], ["fork"]])
def test_nothing_outlives_a_python_that_is_killed(arguments, tmp_path):
    with searching(tmp_path, *arguments) as (python, solver):
        assert any(tmp_path.iterdir())
        python.kill()
        until(lambda: has_ended(solver))
        assert not any(tmp_path.iterdir())


def solvers():
    return [child for child in psutil.Process().children() if "hosted" in child.cmdline()]


def test_an_exception_ends_the_process():
    running = []

    def fail(_):
        running.extend(solvers())
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        muster.solve(hard(), threads=1, progress=fail)
    assert len(running) == 1 and not running[0].is_running()


def test_a_process_that_dies_is_an_error():
    with pytest.raises(muster.Error, match="muster ended with status"):
        muster.solve(hard(), threads=1, progress=lambda _: [solver.kill() for solver in solvers()])


def test_a_file_that_fails_late_does_not_cost_the_team(tmp_path):
    def interrupt(_):
        (tmp_path / "gone").rmdir()
        raise KeyboardInterrupt

    (tmp_path / "gone").mkdir()
    with pytest.warns(RuntimeWarning, match="cannot write"):
        assert muster.solve(hard(), threads=1, output=tmp_path / "gone" / "team.csv", progress=interrupt).status == "feasible"


def test_a_time_limit_returns_what_there_is():
    result = muster.solve(hard(), threads=1, time_limit=0.2)
    assert result.stop_reason == "time_limit" and result.status in ("feasible", "unknown")


def test_a_long_run_shows_a_bar(monkeypatch):
    class Terminal:
        shown = ""

        def isatty(self):
            return True

        def write(self, text):
            self.shown += text

        def flush(self):
            if self.shown.count("\r") == 1:
                raise KeyboardInterrupt

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    assert muster.solve(hard(), threads=1).stop_reason == "interrupted"
    _, bar, erased, _ = terminal.shown.split("\r")
    assert bar.startswith("[#") and "gap" in bar and erased == " " * len(bar)


def test_the_package_needs_no_library():
    script = "import sys, muster; r = muster.solve({1: {2}}); r.plan, repr(r); print(r.team, {'numpy', 'pandas'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", script], text=True, cwd=Path.home()) == "[1] set()\n"
