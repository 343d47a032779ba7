import html
import json
import re

import pandas as pd
import pytest
from conftest import EXAMPLES, command

import muster
from muster._keywords import ClusterSolveKeywords, CurveKeywords, SolveKeywords

SETS = {1: {"a", "b"}, 2: {"b", "c"}, 3: {"c"}, 4: {"d"}}


@pytest.mark.parametrize(("name", "keywords"), [("solve", SolveKeywords), ("curve", CurveKeywords), ("submit", ClusterSolveKeywords)])
def test_every_flag_is_a_keyword(name, keywords):
    flags = {flag.replace("-", "_") for flag in re.findall(r"^  (?:-\w,|   ) --([a-z-]+)", command(name, "--help"), re.MULTILINE)}
    others = {"help", "json", "wait", "curve", "detailed_status", *muster.Client.__init__.__annotations__}
    assert len(flags) > 20 and flags - others <= keywords.__annotations__.keys()


def test_an_infeasible_instance_names_the_shortage():
    result = muster.solve(SETS, demand={"d": 3}, capacity=2)
    assert (result.status, result.objective, result.team) == ("infeasible", None, [])
    assert result.shortage == muster.Shortage(["d"], [4], 3, 2, [])
    assert "d needs 3 units, but only 4 can do it" in repr(result) and result.assignment.empty
    assert "What is short" in result._repr_html_()
    assert muster.solve(SETS, demand={"d": 3}, capacity=2, allow_unassigned=True).unassigned == {"d": 1}


def test_alternatives_and_changes_have_the_labels():
    result = muster.solve(SETS, alternatives=5)
    assert sorted(alternative.team for alternative in result.alternatives) == [[1, 2, 4], [1, 3, 4]] and result.essential == [1, 4]
    before = muster.solve(SETS | {5: {"c", "d"}})
    after = muster.solve(SETS, keep=before, exclude=2)
    assert (after.changes.joined, after.changes.left, after.changes.moved) == ([3, 4], [5], 2)
    for earlier in ([1, 3, 4], {3: ["c"]}, after):
        assert muster.solve(SETS, keep=earlier, start=after).team == [1, 3, 4]


def test_a_plan_can_be_saved_over_the_one_that_it_kept(tmp_path):
    muster.solve(SETS, exclude=2).save(plan := tmp_path / "plan.xlsx")
    result = muster.solve(SETS, keep=plan, exclude=3)
    result.save(plan)
    assert result.changes.joined == [2] and "Proved optimal" in result._repr_html_()


def test_flags_of_the_search_pass_through(tmp_path):
    result = muster.solve(SETS, stats=True, off=["restarts"], threads=1, seed=3, gap=0.0, time_limit=60, output=tmp_path / "team.json")
    assert result.counts and json.loads((tmp_path / "team.json").read_text())["objective"] == result.objective == 3
    assert muster.solve(SETS, method="paper-bnb").objective == muster.solve(SETS, workers=1, data_dir=tmp_path / "proof").objective == 3
    assert any((tmp_path / "proof").iterdir())


def test_a_certificate_is_written(tmp_path):
    assert "proof" in muster.solve(SETS, certificate=tmp_path / "proof", certificate_time_limit=600).certificate
    assert {"model.opb", "proof.pbp"} <= {file.name for file in (tmp_path / "proof").iterdir()}


@pytest.mark.parametrize("extension", ["json", "txt", "csv", "xlsx", "html", "geojson"])
def test_save_writes_what_the_binary_would(extension, tmp_path):
    flags, ours, theirs = ["--radius", "9km", "--threads", 1], tmp_path / f"ours.{extension}", tmp_path / f"theirs.{extension}"
    command("solve", EXAMPLES / "relays.csv", *flags, "-o", theirs)
    muster.solve(EXAMPLES / "relays.csv", radius="9km", threads=1).save(ours)
    if extension == "xlsx":
        assert command("check", EXAMPLES / "relays.csv", ours, *flags[:2]).startswith("Valid")
    elif extension == "html":
        assert re.findall("<h2>.*?</h2>|<tr>.*?</tr>", ours.read_text()) == re.findall("<h2>.*?</h2>|<tr>.*?</tr>", theirs.read_text())
    else:
        timeless = [re.sub(r'"seconds": [^,]+|\([\d.]+ s\)', "", file.read_text()) for file in (ours, theirs)]
        assert timeless[0] == timeless[1]


def test_a_result_is_not_saved_against_a_file_that_has_changed(tmp_path):
    (file := tmp_path / "pairs.csv").write_text("performer,task\nAnn,api\n")
    result = muster.solve(file)
    file.write_text("performer,task\nBo,api\n")
    with pytest.raises(muster.InputError, match="no longer fits"):
        result.save(tmp_path / "plan.csv")
    assert result.assignment.performer.tolist() == ["Ann"]


def test_labels_stay_text():
    name = '"><script>alert(1)</script>\x1b[2J'
    result = muster.solve({name: {name}})
    assert "<script>" not in html.unescape(result._repr_html_()) and "\x1b" not in repr(result)
    assert repr(result).startswith("Proved optimal: a team of 1") and result.team == [name]


def test_a_curve_agrees_with_the_binary(tmp_path):
    curve = muster.curve(pd.read_csv(EXAMPLES / "relays.csv"), radius="9km", max_team=4)
    theirs = json.loads(command("curve", EXAMPLES / "relays.csv", "--radius", "9km", "--max-team", 4, "--json"))["points"]
    assert curve.table.objective.to_dict() == {point["size"]: point["objective"] for point in theirs}
    assert "Every row is proved" in curve._repr_html_() and len(repr(curve).splitlines()) == len(theirs) + 1
    curve.save(tmp_path / "curve.csv")
    assert len(pd.read_csv(tmp_path / "curve.csv")) == len(theirs)
    assert muster.curve(SETS).points[-1].team in ([1, 2, 4], [1, 3, 4])
