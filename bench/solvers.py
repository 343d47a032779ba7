"""Run muster, or a general solver on the model that `muster convert` writes."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Outcome:
    team: float | None
    bound: float
    proved: bool
    seconds: float
    first_team_seconds: float = 0
    mebibytes: int = 0


def muster(binary: Path, instance: Path, limit: float, *flags: str, question: Sequence[str] = ()) -> Outcome:
    """Time the whole process, and have its answer checked."""
    command: list[str | Path] = [binary, "solve", instance, "--json", "--time-limit", f"{limit}s", *flags, *question]
    with tempfile.NamedTemporaryFile("w+", suffix=".json") as output:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=output, stderr=subprocess.PIPE, text=True) as process:
            assert process.stderr
            teams = [time.perf_counter() - start for line in process.stderr if line.startswith("best")]
            usage = os.wait4(process.pid, 0)[2]
        seconds = time.perf_counter() - start
        subprocess.run([binary, "check", instance, output.name, *question], check=True, capture_output=True)
        result = json.loads(Path(output.name).read_text())
    proved = result["status"] == "optimal"
    return Outcome(result["objective"], result["lower_bound"], proved, seconds, min(teams), usage.ru_maxrss >> 10)


def highs(model: Path, limit: float) -> Outcome:
    import highspy

    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("time_limit", limit)
    solver.readModel(str(model))
    start = time.perf_counter()
    solver.run()
    seconds, info = time.perf_counter() - start, solver.getInfo()
    team = info.objective_function_value if info.objective_function_value < highspy.kHighsInf else None
    return Outcome(team, info.mip_dual_bound, solver.getModelStatus() == highspy.HighsModelStatus.kOptimal, seconds)


def scip(model: Path, limit: float) -> Outcome:
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(model))
    solver.setParam("limits/time", limit)
    start = time.perf_counter()
    solver.optimize()
    seconds = time.perf_counter() - start
    team = solver.getObjVal() if solver.getNSols() else None
    return Outcome(team, solver.getDualbound(), solver.getStatus() == "optimal", seconds)


PEERS: dict[str, Callable[[Path, float], Outcome]] = {"HiGHS": highs, "SCIP": scip}


def peers(binary: Path, instance: Path, limit: float, ours: Outcome) -> list[Outcome]:
    """Run each peer on one thread, timed for its solve alone. Stop if one contradicts muster."""
    model = instance.with_suffix(".lp")
    subprocess.run([binary, "convert", instance, "-o", model], check=True, capture_output=True)
    outcomes = [solve(model, limit) for solve in PEERS.values()]
    for theirs in outcomes:
        agree(instance.stem, ours, theirs)
    return outcomes


def agree(name: str, ours: Outcome, theirs: Outcome) -> None:
    for one, other in (ours, theirs), (theirs, ours):
        if one.team is not None and one.team < other.bound - 1e-4:
            raise SystemExit(f"{name}: {ours} contradicts {theirs}")
