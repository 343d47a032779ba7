import json

import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES, command

import muster

CREW = json.loads((EXAMPLES / "on-call.json").read_text())
CAN = {performer["name"]: performer["tasks"] for performer in CREW["performers"]}
PAIRS = pd.DataFrame([(who, what) for who, tasks in CAN.items() for what in tasks], columns=["performer", "task"])
MATRIX = pd.crosstab(PAIRS.performer, PAIRS.task)
BARE = MATRIX.rename_axis(index=None, columns=None)


@pytest.mark.parametrize(
    ("frame", "keywords"),
    [
        (PAIRS, {}),
        (PAIRS.sample(frac=1, random_state=1), {}),
        (PAIRS.set_index("performer"), {}),
        (PAIRS.set_index("performer").rename_axis(None), {}),
        (PAIRS.set_index("performer", drop=False), {}),
        (PAIRS.astype("category"), {}),
        (PAIRS.set_axis(["a, b", 7], axis=1), {"columns": {"performer": "a, b", "task": 7}}),
        (MATRIX, {}),
        (BARE, {}),
        (BARE.astype(bool), {}),
        (BARE.where(BARE > 0), {}),
        (BARE.astype(pd.SparseDtype(int, 0)), {}),
        (BARE.map({1: "x", 0: None}.get), {}),
        (MATRIX.reset_index(), {}),
        (MATRIX.reset_index(names="Crew member's alias"), {}),
        (BARE.T, {"transpose": True}),
        (MATRIX.T.reset_index(), {"transpose": True}),
        (pd.DataFrame({"who": list(CAN), "tasks": list(CAN.values())}), {}),
        (pd.DataFrame({"tasks": map(set, CAN.values())}, index=list(CAN)), {}),
        (pd.DataFrame({"tasks": map(tuple, CAN.values())}, index=list(CAN)), {}),
        (pd.DataFrame({"alias": list(CAN), "skills": map("; ".join, CAN.values())}), {}),
        (pd.Series(CAN), {}),
    ],
)
def test_every_shape_agrees_with_the_binary(frame, keywords, agrees, tmp_path):
    PAIRS.to_csv(file := tmp_path / "pairs.csv", index=False)
    agrees(muster.solve(frame, capacity=4, **keywords), file, "--capacity", 4)


def test_bids_with_a_side_table(agrees):
    bids, papers = (pd.read_csv(EXAMPLES / name, dtype={"Paper": str}) for name in ("bids.csv", "papers.csv"))
    flags = ["--tasks", EXAMPLES / "papers.csv", "--accept", "yes,maybe", "--capacity", 5]
    for data, keywords in [
        (bids, {"tasks": papers}),
        (bids, {"tasks": EXAMPLES / "papers.csv"}),
        (EXAMPLES / "bids.csv", {"tasks": papers.set_index("Paper")}),
        (bids, {"copies": papers.set_index("Paper").Copies}),
    ]:
        result = muster.solve(data, accept=["yes", "maybe"], capacity=5, **keywords)
        agrees(result, EXAMPLES / "bids.csv", *flags)
        assert result.sharing.goal == "preferred" and result.assignment.score.sum() == result.sharing.value


def test_places_agree_with_the_binary(agrees):
    result = muster.solve(pd.read_csv(EXAMPLES / "relays.csv"), radius="9km", capacity=6)
    agrees(result, EXAMPLES / "relays.csv", "--radius", "9km", "--capacity", 6)


def test_paths_agree_with_the_binary(agrees):
    agrees(muster.solve(str(EXAMPLES / "on-call.json")), EXAMPLES / "on-call.json")
    with pytest.warns(muster.ReadingWarning, match="totals in row 17 left out"):
        agrees(muster.solve(EXAMPLES / "on-call.xlsx"), EXAMPLES / "on-call.xlsx")
    assert muster.solve(CREW).objective == json.loads(command("solve", EXAMPLES / "on-call.json", "--json"))["objective"]


AWKWARD = [
    [0, 1, 2],
    [30, 10, -20],
    [(0, 1), (1, 0), (1, 1)],
    [("Mon", "am"), ("Mon", "pm"), ("Tue", "am")],
    ["007", 7, 7.5],
    [" edge ", "'=1+1", 'Lee, "Ann"\nO\'Hara\\'],
    ["=cmd", "日本", "e\u0301"],
    list(pd.date_range("2030-01-01", periods=3)),
]


@pytest.mark.parametrize("labels", AWKWARD, ids=str)
def test_labels_come_back_as_they_went_in(labels):
    index = pd.Index(labels, tupleize_cols=False)
    tasks = labels[1:] + labels[:1]
    for data, keywords in [
        (pd.DataFrame(np.roll(np.eye(3), 1, axis=1), index=index, columns=index), {"mirror": "no"}),
        (pd.DataFrame({"performer": index, "task": pd.Index(tasks, tupleize_cols=False)}), {}),
        (pd.DataFrame({"tasks": [[task] for task in tasks]}, index=index), {}),
        (np.roll(np.eye(3), 1, axis=1), {"performers": labels, "tasks": labels}),
        ({performer: [task] for performer, task in zip(labels, tasks, strict=True)}, {}),
    ]:
        result = muster.solve(data, require=[labels[2]], cost=dict.fromkeys(labels, 2), **keywords)
        assert result.plan == {performer: {task: 1} for performer, task in zip(labels, tasks, strict=True)}
        assert list(map(type, result.team)) == list(map(type, labels)) and result.cost == 6
        assert result.assignment.task.tolist() == tasks
        assert muster.solve(data, keep=result.assignment, **keywords).changes == muster.Changes([], [], 0, True)


def test_a_performer_and_a_task_may_be_spelt_alike():
    assert muster.solve(pd.DataFrame({"performer": [1, 2], "task": ["2", "1"]})).plan == {1: {"2": 1}, 2: {"1": 1}}


def test_the_labels_0_and_1_are_not_marks():
    assert muster.solve(pd.DataFrame({"performer": [0, 1], "task": [1, 0]})).plan == {0: {1: 1}, 1: {0: 1}}


def test_a_first_column_of_values_is_not_names():
    grades = pd.DataFrame({"a": ["keen", "meh"], "b": ["meh", "keen"]}, index=[4, 5])
    assert muster.solve(grades, accept="keen").plan == {4: {"a": 1}, 5: {"b": 1}}


def test_a_row_like_the_header_is_kept():
    assert muster.solve(pd.DataFrame([(0, 1), (2, 3)]), columns={"performer": 0, "task": 1}).team == [0, 2]


def test_a_bare_frame_of_distances_is_named_by_its_index():
    result = muster.solve(pd.DataFrame([[5.0, 90, 7], [80, 3, 70]], index=[12, 11]), radius=10)
    assert result.plan == {12: {0: 1, 2: 1}, 11: {1: 1}}


def test_a_column_of_ids_is_not_a_task():
    assert muster.solve(pd.DataFrame({"site_id": [7, 9], "a": [1.5, 30], "b": [30, 2.5]}), radius=10).plan == {7: {"a": 1}, 9: {"b": 1}}


@pytest.mark.parametrize(
    ("index", "extra", "keywords", "team"),
    [
        ([10, 30], {}, {}, [10, 30]),
        (pd.Index([10, 30], name="geoid"), {}, {}, [10, 30]),
        ([10, 30], {"name": ["a", "b"]}, {}, ["a", "b"]),
        ([10, 30], {"state": ["CA", "CA"]}, {"ignore": "state"}, [10, 30]),
        ([10, 30], {"name": ["a", "b"]}, {"columns": {"name": None}, "ignore": "name"}, [10, 30]),
        (["p", "q"], {"town": ["a", "b"]}, {"ignore": "town"}, ["p", "q"]),
    ],
)
def test_places_are_named_by_a_column_or_else_the_index(index, extra, keywords, team):
    assert muster.solve(pd.DataFrame({"x": [0, 900], "y": [0, 900], **extra}, index=index), radius=5, **keywords).team == team


def test_numbers_mean_what_they_print_as():
    scores = pd.DataFrame({"a": [0.7]}, index=["Ann"], dtype="float32")
    assert muster.solve(scores, accept=">=0.7").team == ["Ann"]
    assert muster.solve(pd.DataFrame({"cost": [1.234], "a": [1]}, index=["Ann"]), decimal=",").cost == 1.234


def test_a_unit_in_a_header_is_respected():
    times = pd.DataFrame({"site": ["a", "a", "b"], "customer": ["p", "q", "q"], "time (s)": [60, 901, 900]})
    assert muster.solve(times, radius=pd.Timedelta(minutes=15)).team == ["a", "b"]


@pytest.mark.parametrize(
    ("frame", "keywords", "warning"),
    [
        (PAIRS.assign(Notes="fine"), {}, "'Notes' not used.*ignore="),
        (PAIRS.set_axis([f"r{k}" for k in PAIRS.index]), {}, "the index not used"),
        (pd.concat([BARE, BARE.sum().to_frame("Total").T]), {}, "totals in row 'Total' left out"),
        (PAIRS, {"capacity": {"Chen": 3, "Cheng": 3}}, "adds 'Cheng'"),
    ],
)
def test_nothing_is_dropped_in_silence(frame, keywords, warning):
    with pytest.warns(muster.ReadingWarning, match=warning) as caught:
        muster.solve(frame, **keywords)
    assert caught[0].filename == __file__


def test_a_capacity_that_misses_a_whole_number_by_rounding_is_that_number():
    lists, capacity = {"Ann": ["a"]}, 3000 * 1.1
    frame = pd.DataFrame({"name": ["Ann"], "tasks": [["a"]], "capacity": [capacity]})
    for data, keywords in [(frame, {}), (lists, {"capacity": capacity}), (lists, {"capacity": {"Ann": capacity}})]:
        assert muster.solve(data, demand={"a": 3300}, **keywords).status == "optimal"
    with pytest.raises(muster.InputError, match="whole number"):
        muster.solve(lists, capacity={"Ann": 3300.5})
