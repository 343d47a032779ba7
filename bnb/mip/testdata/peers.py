"""Print, as JSON, the optima that HiGHS and SCIP find for each model in a folder. Infeasible is -1.

After the folder, name a solver to run only that one.
"""

import json
import sys
from pathlib import Path

import highspy
import pyscipopt


def highs(path: Path) -> float:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    if solver.readModel(str(path)) != highspy.HighsStatus.kOk:
        sys.exit(f"HiGHS cannot read {path}")
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(solver.getObjectiveValue()) if solved else -1


def scip(path: Path) -> float:
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return float(model.getObjVal()) if model.getStatus() == "optimal" else -1


solvers = [solve for solve in (highs, scip) if sys.argv[2:] in ([], [solve.__name__])]
print(json.dumps({path.name: [solve(path) for solve in solvers] for path in Path(sys.argv[1]).iterdir()}))
