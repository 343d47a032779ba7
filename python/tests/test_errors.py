import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import muster

MARKS = pd.DataFrame({"api": [1, 0], "dns": [0, 1]}, index=["Ann", "Bo"])
PAIRS = pd.DataFrame({"performer": ["Ann", "Bo"], "task": ["api", "dns"]}, index=[40, 50])
EYE = np.eye(2)


@pytest.mark.parametrize(
    ("data", "keywords", "message"),
    [
        (MARKS.assign(dns=[0, 2]), {}, "row 'Bo', column 'dns': \"2\" under \"dns\" is neither yes"),
        (MARKS.assign(dns=[0, 2]), {}, "such as accept=['>=N']; or give radius= if they are distances; or leave the column out with ignore=['dns']"),
        (MARKS.assign(dns=[0, 2]).T, {"transpose": True}, "row 'dns', column 'Bo'"),
        (MARKS.assign(capacity=[1, -1]), {}, "row 'Bo', column 'capacity': the capacity is -1"),
        (MARKS.assign(cost=[5, None]), {}, "ignore all costs with unit_cost=True"),
        (MARKS.assign(**{"Hourly rate": [5, 6]}), {}, "give columns={'cost': 'Hourly rate'}; if it is a task, give columns={'cost': None}"),
        (MARKS.assign(dns=["--json row 2", 1]), {}, '"--json row 2" under "dns"'),
        (MARKS, {"performers": pd.DataFrame({"capacity": [1, 1.5]}, index=["Ann", "Bo"])}, "performers: row 'Bo', column 'capacity'"),
        (MARKS, {"cost": [1, 2]}, "cost= takes a dict or a Series by label"),
        (MARKS, {"require": ["Al"]}, 'there is no performer "Al"'),
        (MARKS, {"radius": "min"}, "radius='min' needs a limit on the team, as in max_team=5; muster.curve tries"),
        (MARKS, {"max_team": 1.5}, 'max_team: "1.5" is not a whole number'),
        (MARKS, {"gap": 2}, "gap is 2; use a share"),
        (MARKS, {"cover": 0.5, "budget": 1}, "cover= fixes the work"),
        (MARKS.iloc[:0], {}, "DataFrame has no rows"),
        (MARKS * 7, {"radius": "5min"}, "as in frame.rename_axis('name (min)')"),
        (PAIRS.assign(time=pd.Timedelta(minutes=1)), {"radius": "5min"}, "the column 'time' of DataFrame holds durations"),
        (PAIRS.assign(task=["api", None]), {}, "row 50, column 'task': the task has no name"),
        (PAIRS.assign(performer="Ann", task="api", value=[1, 0]), {}, "row 40 and row 50 disagree"),
        (PAIRS.assign(performer=["Ann", "ann"]), {}, "use case='merge' if they are one, or case='keep'"),
        (PAIRS.assign(performer=[1, "1"]), {}, "the column 'performer' of DataFrame has both 1 and '1'"),
        (PAIRS.assign(task=["api", "api "]), {}, "has both 'api' and 'api '"),
        (PAIRS.assign(task=[["api"], "dns"]), {}, "holds lists, and was taken for names"),
        (PAIRS.assign(distance=1).set_index(["performer", "task"]), {"radius": 5}, "pass frame.reset_index()"),
        (pd.DataFrame({"who": ["Ann"], "skills": [("api", "dns")]}), {}, "give columns={'tasks': 'skills'}"),
        (np.array([[0, 1], [1, 2.5]]), {}, "matrix[1, 1] is 2.5, which is neither 0 nor 1. Give radius="),
        (np.array([[0, -3], [1, 2]]), {"radius": 2, "transpose": True}, "matrix[0, 1] is -3; a distance"),
        (sparse.coo_array(([2, 2], ([0, 0], [0, 0]))), {"radius": 3}, "stores some pair twice"),
        (EYE, {"radius": "5min"}, "unit='s', 'min' or 'h'"),
        (EYE, {"radius": "5km", "unit": "min"}, "radius='5km' is a length"),
        (EYE, {"radius": 5, "unit": "furlong"}, "unit is 'furlong'"),
        (EYE, {"cost": [1]}, "cost= has 1 values for 2 performers"),
        (EYE, {"cost": [1, np.nan]}, "the cost of the performer 1 is missing"),
        (EYE, {"cost": pd.Series([1, 2], index=["Ann", "Bo"])}, "which is not a performer"),
        (EYE, {"capacity": [1, -1]}, 'performer "1" has capacity -1'),
        (EYE, {"tasks": ["a", "a"]}, "the task 'a' is listed twice"),
        (EYE, {"sheet": "x"}, "sheet= is for tables"),
        ({"Ann": "api"}, {}, "give a set or a list"),
        ({"Ann": {"api": 3}}, {}, "dict['Ann']['api'] is 3"),
        ({"Ann": {"api"}}, {"tasks": ["dns"]}, "'api', which is not in tasks="),
        ({"Ann": {"api"}}, {"radius": 3}, "need values"),
        ({1: {"api"}, "1": {"dns"}}, {}, "has both 1 and '1'"),
        (nx.path_graph(3), {"radius": 2}, "reaches only its neighbours"),
    ],
)
def test_errors_speak_of_rows_and_keywords(data, keywords, message):
    with pytest.raises(muster.InputError) as caught:
        muster.solve(data, **keywords)
    assert message in str(caught.value)
    assert not re.search(r"--\w|muster-python|\bline \d|cell [A-Z]|JSON", re.sub('".*?"', "", str(caught.value)))


def test_a_file_keeps_its_own_rows(tmp_path):
    (file := tmp_path / "skills.csv").write_text("name,api\nAnn,?\n")
    with pytest.raises(muster.InputError, match=r"skills\.csv: row 2, cell B2.*accept="):
        muster.solve(file)


def test_a_wrong_call_is_a_type_error():
    with pytest.raises(TypeError, match="did you mean 'time_limit'"):
        muster.solve(EYE, timelimit=5)
    with pytest.raises(TypeError, match=r"cannot read this builtins\.list"):
        muster.solve([[1, 0]])
