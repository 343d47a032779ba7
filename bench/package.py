"""Time the Python package and print tables as Markdown: against spopt, on ten million pairs, and on a small call.

It needs the installed wheel, spopt and highspy. Times run from the DataFrame or the matrix to the answer, without imports.
"""

import argparse
import json
import multiprocessing
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import muster
import numpy as np
import pandas as pd
from scipy import sparse, spatial

BINARY = Path(sys.executable).with_name("muster")


@dataclass
class Case:
    """One of spopt's models on a table of distances, or on places and the sites among them."""

    name: str
    model: str
    table: Any
    sites: Any = None
    radius: float = 0
    team: int = 0


def cases(data: Path | None) -> Iterator[Case]:
    if data:
        roads = pd.read_csv(next((data / "san-francisco").glob("SF_network_distance*.csv")))
        roads = roads.rename(columns={"name": "site", "DestinationName": "customer", "demand": "population"})
        yield Case("San Francisco, 205 × 16", "LSCP", roads, radius=5000)
        yield Case("San Francisco, 205 × 16", "MCLP", roads, radius=5000, team=4)
        yield Case("San Francisco, 205 × 16", "PCenter", roads, team=4)
    rng = np.random.default_rng(0)
    towns = rng.uniform(0, 100_000, (30, 2))
    spots = np.vstack([towns[rng.integers(0, 30, 1400)] + rng.normal(0, 3000, (1400, 2)), rng.uniform(0, 100_000, (600, 2))])
    places = pd.DataFrame(rng.permutation(spots), columns=["x", "y"]).assign(population=rng.integers(1, 1000, 2000))
    sites = places[["x", "y"]]
    yield Case("2,000 places × 2,000", "LSCP", places, sites, radius=5000)
    yield Case("2,000 places × 2,000", "MCLP", places, sites, radius=5000, team=20)
    yield Case("2,000 places × 12", "PCenter", places, sites[:12], team=4)  # spopt has a variable for each pair


def by_muster(case: Case) -> float:
    keywords: dict[str, Any] = {"sites": case.sites, "radius": case.radius or "min", "max_team": case.team or None}
    result = muster.solve(case.table, **keywords)
    assert result.status == "optimal" and len(result.assignment)
    return float(result.objective or 0)


def by_spopt(case: Case) -> float:
    """Return the objective in muster's terms: the number of sites, the population left out, or the radius."""
    import pulp
    from spopt import locate

    if case.sites is None:
        costs = case.table.pivot(index="customer", columns="site", values="distance").to_numpy()
        people = case.table.groupby("customer").population.first().to_numpy()
    else:
        costs, people = spatial.distance.cdist(case.table[["x", "y"]], case.sites), case.table.population.to_numpy()
    arguments = {"LSCP": (case.radius,), "MCLP": (people, case.radius, case.team), "PCenter": (case.team,)}[case.model]
    model = getattr(locate, case.model).from_cost_matrix(costs, *arguments).solve(pulp.HiGHS(msg=False, gapRel=0), results=False)
    objective = float(model.problem.objective.value())
    return float(people.sum()) - objective if case.model == "MCLP" else objective


def timed(solve: Callable[[Case], float], case: Case) -> tuple[float, float]:
    start = time.perf_counter()
    return solve(case), time.perf_counter() - start


def apart(limit: float | None, function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function in a fork, which has the imports and can be stopped at the limit."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply_async(function, arguments).get(limit)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" + "|--:" * (len(titles) - 1) + "|")


def against_spopt(options: argparse.Namespace) -> None:
    import spopt.locate  # noqa: F401 (before the clock starts)

    header("Tasks × sites", "Model", "muster's optimum", "spopt's", "muster, s", "spopt, s", "Ratio")
    for case in cases(options.data):
        runs = [timed(by_muster, case) for _ in range(3)]
        ours, seconds = runs[0][0], statistics.median(seconds for _, seconds in runs)
        try:
            theirs, slow = apart(options.limit, timed, by_spopt, case)
        except multiprocessing.TimeoutError:
            row(case.name, case.model, f"{ours:.8g}", "none", f"{seconds:.3f}", f"over {options.limit:g}", f"over {options.limit / seconds:.0f}")
            continue
        row(case.name, case.model, f"{ours:.8g}", f"{theirs:.8g}", f"{seconds:.3f}", f"{slow:.2f}", f"{slow / seconds:.0f}")
        assert abs(ours - theirs) <= 1e-6 * ours, "the optima differ"


def peak(who: int) -> float:
    """Return the most memory held so far, in MiB on Linux."""
    return resource.getrusage(who).ru_maxrss / 1024


def write_pairs(folder: Path, with_distances: bool) -> None:
    """Write 100,000 performers who can each do 100 of 100,000 tasks, for SciPy and as JSON."""
    rng, count, each = np.random.default_rng(0), 100_000, 100
    tasks = np.arange(each) * (count // each) + rng.integers(0, count // each, (count, each))
    values = rng.random(tasks.shape) if with_distances else np.ones(tasks.shape)
    sparse.save_npz(folder / "pairs.npz", sparse.csr_array((values.ravel(), tasks.ravel(), np.arange(count + 1) * each)), compressed=False)
    performers = (
        json.dumps({"name": i, "tasks": tasks[i].tolist(), "distances": values[i].tolist() if with_distances else None}) for i in range(count)
    )
    (folder / "pairs.json").write_text(f'{{"tasks": {list(range(count))}, "performers": [' + ",\n".join(performers) + "]}")


def pairs_by_binary(folder: Path, keywords: dict[str, Any]) -> tuple[float, float]:
    start = time.perf_counter()
    flags = [f"--{name}={value}" for name, value in keywords.items()]
    subprocess.run([str(BINARY), "solve", str(folder / "pairs.json"), "--json", "--quiet", *flags], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start, peak(resource.RUSAGE_CHILDREN)


def pairs_by_package(folder: Path, keywords: dict[str, Any]) -> tuple[float, float, float]:
    matrix = sparse.load_npz(folder / "pairs.npz")
    start, before = time.perf_counter(), peak(resource.RUSAGE_SELF)
    result = muster.solve(matrix, **keywords)
    seconds = time.perf_counter() - start
    return seconds, seconds - result.seconds, peak(resource.RUSAGE_SELF) - before + peak(resource.RUSAGE_CHILDREN)


def ten_million_pairs(_: argparse.Namespace) -> None:
    """The search stops at its first team. The package's memory is the binary's and Python's growth, as if both peaked at once."""
    header("Ten million pairs", "Binary on JSON, s", "Package, s", "Of which outside the binary, s", "Binary, MiB", "Package, MiB")
    for name, reading in (("0 or 1", {}), ("Distances", {"radius": 1, "assign": "any"})):
        keywords = {"gap": 0.999, "threads": 1, **reading}
        with tempfile.TemporaryDirectory() as folder:
            apart(None, write_pairs, Path(folder), bool(reading))
            alone, its_memory = apart(None, pairs_by_binary, Path(folder), keywords)
            seconds, outside, memory = apart(None, pairs_by_package, Path(folder), keywords)
        row(name, f"{alone:.2f}", f"{seconds:.2f}", f"{outside:.2f}", f"{its_memory:.0f}", f"{memory:.0f}")


def small_calls(_: argparse.Namespace) -> None:
    crew = json.loads((Path(__file__).parents[1] / "examples" / "on-call.json").read_text())
    sets = {performer["name"]: set(performer["tasks"]) for performer in crew["performers"]}
    pairs = pd.DataFrame([(who, what) for who, tasks in sets.items() for what in tasks], columns=["performer", "task"])
    header("11 performers, 17 tasks", "Median of 20, ms", "Slowest, ms")
    for name, data in (("Dict of sets", sets), ("DataFrame", pairs)):
        times = []
        for _call in range(20):
            start = time.perf_counter()
            muster.solve(data, capacity=5)
            times.append(1000 * (time.perf_counter() - start))
        row(name, f"{statistics.median(times):.0f}", f"{max(times):.0f}")


def main() -> None:
    parts = {"small": small_calls, "pairs": ten_million_pairs, "spopt": against_spopt}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, help="run one part")
    parser.add_argument("--data", type=Path, help="a folder with spopt's CSV files in san-francisco/; without it, that case is left out")
    parser.add_argument("--limit", type=float, default=120, help="seconds for each of spopt's models")
    options = parser.parse_args()
    for name in [options.only] if options.only else parts:
        parts[name](options)


if __name__ == "__main__":
    main()
