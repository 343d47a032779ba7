"""Print, as Markdown, how promptly each question ends on a large map: at its time limit, and after Ctrl-C.

Every question runs on one thread of this machine, and again on a cluster of one coordinator and one worker.
The exit status is 1 if any run is later than docs/performance.md promises.
"""

import argparse
import contextlib
import json
import random
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

MOST_RATIO = 1.15  # of the time limit
MOST_DELAY = 1.0  # seconds after Ctrl-C
REACH = ["--radius", "1500m"]
QUESTIONS = {
    "plain": REACH,
    "--assign any": [*REACH, "--assign", "any"],
    "--assign balanced": [*REACH, "--assign", "balanced"],
    "--max-team 1600": [*REACH, "--max-team", "1600"],
    "--budget 1000": [*REACH, "--budget", "1000"],
    "--cover 95%": [*REACH, "--cover", "95%"],
    "--keep": [*REACH, "--keep", "plan.json"],
    "--alternatives 5": [*REACH, "--alternatives", "5"],
    "--radius min": ["--radius", "min", "--max-team", "2000"],
    "curve": [*REACH, "--curve"],
    "curve --radius min": ["--radius", "min", "--curve"],
}
INSTANCE = ["places.csv", "--sites", "sites.csv", "--capacity", "60", "--quiet", "--json"]


class Run(NamedTuple):
    seconds: float
    upload: float
    answer: str


def write_map(work: Path, places: int, sites: int, side_km: float) -> None:
    """Write places that are spread evenly over a square, and sites that are each within reach of their share of them."""
    rng, degrees = random.Random(1), side_km / 111.2
    anchors = [(rng.uniform(0, degrees), rng.uniform(0, degrees)) for _ in range(sites)]
    spread = 1 / 111.2  # a kilometre either way, so at most 1,415 m
    homes = [[x + rng.uniform(-spread, spread) for x in rng.choice(anchors)] for _ in range(places)]
    for name, prefix, points in (("places.csv", "p", homes), ("sites.csv", "s", anchors)):
        rows = (f"{prefix}{k},{latitude:.6f},{longitude:.6f}\n" for k, (latitude, longitude) in enumerate(points))
        (work / name).write_text("name,lat,lon\n" + "".join(rows))


@contextlib.contextmanager
def cluster(muster: Path, work: Path) -> Iterator[str]:
    """Run a new coordinator with a one-thread worker, and yield its address."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    commands = [
        ["coordinator", "--listen", address, "--data-dir", tempfile.mkdtemp(dir=work)],
        ["worker", "--server", address, "--threads", "1"],
    ]
    processes = [subprocess.Popen([muster, *command], stderr=subprocess.DEVNULL) for command in commands]
    try:
        while b'"threads"' not in subprocess.run([muster, "cluster", "--server", address, "--json"], capture_output=True, check=False).stdout:
            if any(process.poll() is not None for process in processes):
                raise SystemExit(f"the cluster did not start at {address}; run this again")
            time.sleep(0.1)
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


def await_job(address: str, process: subprocess.Popen[bytes]) -> None:
    """Return once the cluster has a job. A job's time limit does not count the time that it takes to read and upload."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    while process.poll() is None and not json.load(direct.open(f"http://{address}/v1/jobs")):
        time.sleep(0.05)


def measure(command: list[str | Path], work: Path, limit: float, interrupt: bool, job_at: str = "") -> Run:
    """Time a command until it ends: from Ctrl-C, or else from its start, or from when the cluster at job_at has its job."""
    flags = [] if interrupt else ["--time-limit", f"{limit}s"]
    with tempfile.TemporaryFile() as output:
        start = launch = time.perf_counter()
        process = subprocess.Popen([*command, *flags], cwd=work, stdout=output)
        if job_at:
            await_job(job_at, process)
            start = time.perf_counter()
        upload = start - launch
        if interrupt:
            time.sleep(limit * 0.75)
            start = time.perf_counter()
            process.send_signal(signal.SIGINT)
        if process.wait() not in (0, 4):
            raise SystemExit(f"{command} exited with status {process.returncode}")
        seconds = time.perf_counter() - start
        output.seek(0)
        answer = json.load(output)
    if "points" in answer:
        return Run(seconds, upload, f"{len(answer['points'])} sizes")
    return Run(seconds, upload, "no team" if answer["objective"] is None else f"{answer['objective']:.0f} / {answer['lower_bound']:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=8, help="the time limit in seconds; Ctrl-C comes at three quarters of it")
    parser.add_argument("--places", type=int, default=100_000)
    parser.add_argument("--sites", type=int, default=4000)
    parser.add_argument("--side", type=float, default=50, help="of the map, in km")
    parser.add_argument("--only", default="", help="run the questions whose name contains this")
    parser.add_argument("--muster", type=Path, help="the binary; by default it is built from this checkout")
    args = parser.parse_args()

    late = False
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        muster = args.muster.resolve() if args.muster else work / "muster"
        if not args.muster:
            subprocess.run(["go", "build", "-o", muster, "./cmd/muster"], cwd=Path(__file__).parent.parent, check=True)
        write_map(work, args.places, args.sites, args.side)
        # The plan to keep is for a slightly longer reach, so some of it must change.
        earlier: list[str | Path] = [muster, "solve", *INSTANCE, "--radius", "1600m", "--assign", "any", "--time-limit", "3s", "-o", "plan.json"]
        subprocess.run(earlier, cwd=work, stdout=subprocess.DEVNULL, check=True)
        print("| Question | Answer / bound | Time / limit | After Ctrl-C, s | Cluster: time / limit | After Ctrl-C, s | Upload, s | Cluster's answer |")
        print("|---|--:|--:|--:|--:|--:|--:|--:|")
        for question, flags in QUESTIONS.items():
            if args.only not in question:
                continue
            alone = ["curve" if "--curve" in flags else "solve", *INSTANCE, "--threads", "1", *(flag for flag in flags if flag != "--curve")]
            runs = [measure([muster, *alone], work, args.limit, interrupt) for interrupt in (False, True)]
            is_series = any(flag in flags for flag in ("min", "--curve", "--alternatives"))  # whose limit is by the clock
            for interrupt in (False, True):
                with cluster(muster, work) as address:
                    submit: list[str | Path] = [muster, "submit", *INSTANCE, *flags, "--wait", "--server", address]
                    runs.append(measure(submit, work, args.limit, interrupt, "" if is_series else address))
            figures = [run.seconds / unit for run, unit in zip(runs, (args.limit, 1, args.limit, 1), strict=True)]
            late = late or max(figures[0::2]) > MOST_RATIO or max(figures[1::2]) > MOST_DELAY
            cells = [question, runs[0].answer, *(f"{figure:.2f}" for figure in figures), "" if is_series else f"{runs[2].upload:.1f}", runs[2].answer]
            print("|", " | ".join(cells), "|", flush=True)
    sys.exit(late)


if __name__ == "__main__":
    main()
