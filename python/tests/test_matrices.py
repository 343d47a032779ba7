import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import muster

RANDOM = np.random.default_rng(7)
VALUES = RANDOM.integers(0, 1000, (14, 30)) / 10
CAPACITY, COST, WEIGHT = RANDOM.integers(4, 9, 14), RANDOM.integers(10, 50, 14) / 10, RANDOM.integers(1, 99, 30)


@pytest.fixture
def table(tmp_path):
    """Write a matrix as a user would, with the capacities and the costs."""

    def write(cells):
        pd.DataFrame(cells).assign(capacity=CAPACITY, cost=COST).to_csv(file := tmp_path / "matrix.csv", index_label="name")
        return file

    return write


@pytest.mark.parametrize("kind", [np.array, np.float32, np.ma.array, sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.lil_matrix])
def test_marks_agree_with_the_binary(kind, table, agrees):
    can = VALUES < 40
    agrees(muster.solve(kind(can), capacity=CAPACITY, cost=COST), table(can))
    agrees(muster.solve(kind(can.T), transpose=True, capacity=list(CAPACITY), cost=pd.Series(COST)[::-1]), table(can))


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"radius": 40}, ["--radius", 40]),
        ({"radius": "0.04km"}, ["--radius", 40]),
        ({"radius": "2400s", "unit": "min"}, ["--radius", 40]),
        ({"radius": "min", "max_team": 6}, ["--radius", "min", "--max-team", 6]),
        ({"accept": ">=60.5"}, ["--accept", ">=60.5"]),
        ({"accept": "<40", "copies": 2}, ["--accept", "<40", "--copies", 2]),
    ],
)
def test_values_agree_with_the_binary(keywords, flags, table, agrees):
    every_pair = sparse.coo_array((VALUES.ravel(), np.indices(VALUES.shape).reshape(2, -1)))
    for data in (VALUES, VALUES.astype("float32"), every_pair, {i: dict(enumerate(row)) for i, row in enumerate(VALUES)}):
        agrees(muster.solve(data, capacity=CAPACITY, cost=COST, **keywords), table(VALUES), *flags)


@pytest.mark.parametrize(("keyword", "value"), [("max_team", 3), ("budget", 6.5), ("cover", 0.8), ("cover", "95%")])
def test_weighed_questions_agree_with_the_binary(keyword, value, table, agrees, tmp_path):
    pd.DataFrame({"weight": WEIGHT}).to_csv(tasks := tmp_path / "tasks.csv", index_label="task")
    result = muster.solve(VALUES, radius=40, capacity=CAPACITY, cost=COST, weight=WEIGHT, **{keyword: value})
    agrees(result, table(VALUES), "--radius", 40, "--tasks", tasks, "--" + keyword.replace("_", "-"), value)
    assert result.minimised == "cost" or result.objective == WEIGHT[list(result.unassigned)].sum()


def test_the_assignment_has_the_values_of_its_pairs():
    rows = muster.solve(VALUES, radius=40).assignment
    assert rows["distance"].tolist() == VALUES[rows.performer, rows.task].tolist() and sorted(rows.task) == list(range(30))


def test_what_means_no_route():
    distances = np.ma.masked_equal([[np.nan], [np.inf], [-1], [3], [0]], 3)
    assert muster.solve(distances, radius=5, cost=[1, 1, 1, 1, 9]).team == [4]
    stored_zero = sparse.csr_array(([0.0], ([1], [0])), shape=(2, 1))
    assert muster.solve(stored_zero, radius=5, cost=[1, 9]).team == [1]


@pytest.mark.parametrize(("no", "keywords"), [(0, {}), (None, {}), (np.inf, {"radius": 5}), (-1, {"radius": 5}), (np.nan, {"accept": ">0"})])
def test_a_task_that_nobody_in_a_dict_can_do_is_still_a_task(no, keywords):
    sets = {"a": {"near": 1, "far": no}}
    assert muster.solve(sets, **keywords).shortage.tasks == ["far"]
    assert muster.solve(sets, tasks=["near"], **keywords).team == ["a"]


def test_a_short_float_is_within_the_radius_that_it_prints_as():
    assert muster.solve(np.float32([[0.1]]), radius=0.1, cost=np.float32([0.1])).cost == 0.1


def test_sets_agree_with_the_binary(agrees, tmp_path):
    sets = {f"p{i}": {f"t{j}" for j in np.flatnonzero(row < 40)} for i, row in enumerate(VALUES)}
    performers = [{"name": name, "tasks": list(tasks), "cost": cost} for (name, tasks), cost in zip(sets.items(), COST, strict=True)]
    (file := tmp_path / "sets.json").write_text(json.dumps({"performers": performers}))
    agrees(muster.solve(sets, cost=COST, capacity=7), file, "--capacity", 7)


def test_a_graph_agrees_with_the_binary(agrees, tmp_path):
    graph = nx.connected_watts_strogatz_graph(60, 4, 0.3, seed=1)
    nx.write_edgelist(graph, file := tmp_path / "edges.txt", data=False)
    agrees(muster.solve(graph, capacity=4), file, "--format", "edges", "--capacity", 4)
    agrees(muster.solve(nx.to_pandas_edgelist(graph), format="edges"), file, "--format", "edges")


def test_a_grid_is_dominated_by_its_own_nodes():
    grid = nx.grid_2d_graph(5, 5)
    team = muster.solve(grid, exclude=[(2, 2)]).team
    assert len(team) == 7 and nx.is_dominating_set(grid, team) and (2, 2) not in team


@pytest.mark.parametrize("convert", [dict, lambda sets: pd.DataFrame({"performer": list(sets), "tasks": list(sets.values())})])
def test_a_tuple_to_require_is_a_label_if_there_is_one(convert):
    data = convert({(1, 2): ["a"], (3, 4): ["a"], 1: ["a"], 2: ["a"]})
    assert muster.solve(data, require=(1, 2)).team == [(1, 2)]
    assert muster.solve(data, require=(2, 1)).team == [1, 2]
    assert muster.solve(data, exclude=((1, 2), 1, 2)).team == [(3, 4)]


def test_a_directed_edge_serves_its_head():
    assert muster.solve(nx.DiGraph([(1, 0), (2, 0)])).team == [1, 2]


def test_attributes_of_nodes_are_used_or_named():
    star = nx.star_graph(3)
    nx.set_node_attributes(star, {0: 9, 1: 1, 2: 1, 3: 1}, "price")
    with pytest.warns(muster.ReadingWarning, match="'price'"):
        assert muster.solve(star).team == [0]
    assert muster.solve(star, columns={"cost": "price"}).team == [1, 2, 3]
    star.nodes[0]["capacity"] = 3
    assert muster.solve(star, ignore="price").objective == 2


def test_a_bipartite_graph_names_its_sides():
    graph = nx.Graph([("Ann", 1), ("Ann", 2), ("Bo", 2)])
    assert muster.solve(graph, performers=["Ann", "Bo"], tasks=[1, 2]).plan == {"Ann": {1: 1, 2: 1}}
