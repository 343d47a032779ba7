"""Run a benchmark suite and print its table as Markdown. docs/performance.md describes the suites."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import models
import solvers
import towns
from suites import SUITES


@dataclass
class Run:
    muster: Path
    instances: Iterable[Path]
    limit: float
    plot: Path | None
    only: str


def header(*titles: str) -> None:
    row(*titles)
    print("|---" + "|--:" * (len(titles) - 1) + "|")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def proof(run: Run) -> None:
    header("Instance", "Optimum", "muster", *solvers.PEERS, "Ratio")
    times: dict[str, list[float]] = {}
    for path in run.instances:
        ours = solvers.muster(run.muster, path, run.limit, "--threads", "1")
        outcomes = [ours, *solvers.peers(run.muster, path, run.limit, ours)]
        seconds = times[path.stem] = [o.seconds if o.proved else run.limit for o in outcomes]
        cells = [f"{o.seconds:.2f}" if o.proved else "–" for o in outcomes]
        row(path.stem, ours.team if ours.proved else "?", *cells, f"{min(seconds[1:]) / seconds[0]:.1f}")
    print(f"\nGeometric mean of the ratios: {geometric_mean(min(s[1:]) / s[0] for s in times.values()):.0f}")
    if run.plot:
        draw(times, run.limit, run.plot)


def draw(times: dict[str, list[float]], limit: float, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 1 + len(times) / 4), layout="constrained")
    axes = figure.subplots()
    for k, (solver, marker) in enumerate(zip(["muster", *solvers.PEERS], "o+x", strict=True)):
        axes.plot([seconds[k] for seconds in times.values()], list(times), marker, label=solver)
    axes.axvline(limit, color="grey", linestyle=":", label="not proved")
    axes.set(xscale="log", xlabel="Seconds to a proved optimum, on one thread")
    axes.invert_yaxis()
    axes.grid(alpha=0.2)
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, dpi=110)


def large(run: Run) -> None:
    header("Instance", "muster", *solvers.PEERS)
    for path in run.instances:
        ours = solvers.muster(run.muster, path, run.limit, "--threads", "1")
        outcomes = [ours, *solvers.peers(run.muster, path, run.limit, ours)]
        row(path.stem, *(f"{o.team:.0f} / {max(o.bound, 0):.0f}" if o.team else "no team" for o in outcomes))


def tree(run: Run) -> None:
    header("Instance", "1 thread", "2 threads", "1 worker", "2 workers")
    for path in run.instances:
        flags = [(flag, count) for flag in ("--threads", "--workers") for count in "12"]
        outcomes = [solvers.muster(run.muster, path, 20 * run.limit, *pair) for pair in flags]
        row(path.stem, *(f"{o.seconds:.1f}" if o.proved else "–" for o in outcomes))


def huge(run: Run) -> None:
    header("Instance", "First team, s", "Peak MiB", "Team / bound")
    for path in run.instances:
        ours = solvers.muster(run.muster, path, run.limit)
        row(path.stem, f"{ours.first_team_seconds:.1f}", ours.mebibytes, f"{ours.team} / {ours.bound}")


def limits(run: Run) -> None:
    header("Instance", "Optimum", "muster", "HiGHS", "Ratio")
    ratios = []
    for case in towns.LIMITS:
        if run.only in case.name:
            path, question = case.write(run.muster.parent)
            ours, theirs = solvers.muster(run.muster, path, run.limit, "--threads", "1", question=question), models.best_of_highs(case, run.limit)
            solvers.agree(case.name, ours, theirs)
            seconds = [o.seconds if o.proved else run.limit for o in (ours, theirs)]
            ratios.append(seconds[1] / seconds[0])
            cells = [f"{o.seconds:.2f}" if o.proved else "–" for o in (ours, theirs)]
            row(case.name, f"{ours.team:.7g}" if ours.proved else "?", *cells, f"{ratios[-1]:.1f}")
    print(f"\nGeometric mean of the ratios: {geometric_mean(ratios):.1f}")


def million(run: Run) -> None:
    header("Instance", "Seconds", "Peak MiB", "Undone / bound")
    path, question = towns.MILLION.write(run.muster.parent)
    ours = solvers.muster(run.muster, path, 2 * run.limit, question=question)
    row(towns.MILLION.name, f"{ours.seconds:.1f}", ours.mebibytes, f"{ours.team} / {ours.bound}")


def main() -> None:
    suites: dict[str, Callable[[Run], None]] = {suite.__name__: suite for suite in (proof, large, tree, huge, limits, million)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=suites)
    parser.add_argument("--data", type=Path, help="the folder of public files; without it those are left out")
    parser.add_argument("--limit", type=float, default=30, help="seconds for a run; million takes twice that, and tree twenty times")
    parser.add_argument("--only", default="", help="run the instances whose name contains this")
    parser.add_argument("--plot", type=Path, help="for proof: the picture to write")
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as work:
        muster = Path(work, "muster")
        subprocess.run(["go", "build", "-o", muster, "./cmd/muster"], cwd=Path(__file__).parent.parent, check=True)

        def instances() -> Iterator[Path]:
            for instance in SUITES[args.suite]:
                if args.only not in instance.name:
                    continue
                if path := instance.make(muster, args.data, Path(work)):
                    yield path
                else:
                    print(f"left out {instance.name}: --data has no {instance.source}", file=sys.stderr)

        suites[args.suite](Run(muster, instances(), args.limit, args.plot, args.only))


if __name__ == "__main__":
    main()
