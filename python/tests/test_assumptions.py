import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import muster

CREW = pd.DataFrame({"name": ["Ada", "Ben", "Cy"], "tasks": [["a", "b"], ["a"], ["b"]], "Palkka": [900, 200, 250]})


def test_an_assumption_is_a_warning_whose_remedy_is_a_keyword():
    with pytest.warns(muster.ReadingWarning, match="every performer costs 1") as warnings:
        result = muster.solve(CREW)
    assert len(warnings) == 1
    assert [a.remedy for a in result.assumptions] == ["columns={'cost': 'Palkka'}"]
    assert "Palkka" in repr(result)
    assert muster.solve(CREW, columns={"cost": "Palkka"}, strict=True).objective == 450
    with pytest.raises(muster.InputError, match="Palkka"):
        muster.solve(CREW, strict=True)


def test_copies_beside_a_demand_warns():
    trips = pd.DataFrame({"site": ["A", "B"], "client": ["c", "c"], "demand": [5, 5]})
    with pytest.warns(muster.ReadingWarning, match="does not apply"):
        muster.solve(trips, copies=2)


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA])
def test_a_missing_value_in_a_list_is_no_task(missing):
    lists = {"Ada": ["a", "b"], "Ben": ["a", missing]}
    assert muster.solve(lists).team == ["Ada"]
    assert muster.solve(pd.DataFrame({"name": list(lists), "tasks": list(lists.values())})).team == ["Ada"]


def test_a_row_for_each_task_lists_its_performers():
    assert muster.solve(pd.DataFrame({"task": [10, 20], "performers": [[1, 2], [2, 3]]})).plan == {2: {10: 1, 20: 1}}


def test_arrow_lists_are_lists():
    tasks = pd.Series([["a", "b"], ["a", None], None], dtype=pd.ArrowDtype(pa.list_(pa.string())))
    assert muster.solve(pd.DataFrame({"name": ["Ada", "Ben", "Cy"], "tasks": tasks})).team == ["Ada"]


@pytest.mark.parametrize("dtype", ["float32[pyarrow]", "category", "Float32"])
def test_a_short_float_is_within_the_radius_that_it_prints_as(dtype):
    distances = pd.Series([0.1, 0.1, 5], dtype="float32").astype(dtype)
    trips = pd.DataFrame({"site": ["A", "A", "B"], "client": ["c", "d", "c"], "distance": distances})
    assert muster.solve(trips, radius=0.1).team == ["A"]
