"""Read covering LPs as JSON, and print their optima by HiGHS."""

import json
import sys

import highspy

optima = []
for lp in json.load(sys.stdin):
    solver, size = highspy.Highs(), len(lp["Cost"])
    solver.setOptionValue("output_flag", False)
    solver.addVars(size, [0] * size, [lp["Count"]] * size)
    solver.changeColsCost(size, range(size), lp["Cost"])
    for row in lp["Rows"]:
        solver.addRow(row["Need"], highspy.kHighsInf, len(row["Weights"]), row["Performers"], row["Weights"])
    solver.run()
    optima.append(solver.getInfo().objective_function_value)
print(json.dumps(optima))
