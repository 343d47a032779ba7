"""Print, as JSON, the optima that HiGHS and SCIP find for each model in a folder. Infeasible is -1.

After the folder, give a number of seconds to run only HiGHS, for at most that long. A model that it does not finish is null.
"""

import json
import math
import sys
from pathlib import Path

import highspy
import pyscipopt


def highs(path: Path, seconds: float = math.inf) -> float | None:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("time_limit", seconds)
    if solver.readModel(str(path)) != highspy.HighsStatus.kOk:
        sys.exit(f"HiGHS cannot read {path}")
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        return None
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(solver.getObjectiveValue()) if solved else -1


def scip(path: Path) -> float:
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return float(model.getObjVal()) if model.getStatus() == "optimal" else -1


def optima(path: Path) -> list[float | None]:
    return [highs(path, float(sys.argv[2]))] if sys.argv[2:] else [highs(path), scip(path)]


print(json.dumps({path.name: optima(path) for path in Path(sys.argv[1]).iterdir()}))
