"""Converts the earlier plan of keep= and start=."""

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ._answers import Result
from ._errors import InputError
from ._labels import Label, is_a, is_many, listed
from ._process import File

Plan = dict[Label, dict[Label, Any]]


def plan_file(keyword: str, given: Any, spell: Callable[[Label], str]) -> tuple[File, dict[str, Label]]:
    """Return a plan as a result's file, and its performers' labels by name."""
    if isinstance(given, str | os.PathLike):
        try:  # a copy, since the new plan may be saved over it
            return File(keyword, Path(given).read_bytes()), {}
        except OSError as error:
            raise InputError(f"{keyword}: {error}") from error
    plan = _plan(keyword, given)
    team = [
        {
            "performer": spell(performer),
            "tasks": list(map(spell, tasks)),
            "units": {spell(task): units for task, units in tasks.items() if units != 1},
        }
        for performer, tasks in plan.items()
    ]
    return File(keyword, json.dumps({"status": "feasible", "team": team}).encode()), {spell(performer): performer for performer in plan}


def _plan(keyword: str, given: Any) -> Plan:
    if isinstance(given, Result):
        return given.plan
    if is_a(given, "pandas", "DataFrame"):
        return _from_assignment(keyword, given)
    if isinstance(given, Mapping) and all(map(is_many, given.values())):
        return {
            performer: {task: _whole(keyword, units) for task, units in tasks.items()}
            if isinstance(tasks, Mapping)
            else dict.fromkeys(listed(tasks), 1)
            for performer, tasks in given.items()
        }
    if is_many(given) and not isinstance(given, Mapping):
        return {performer: {} for performer in listed(given)}
    raise InputError(f"{keyword}= takes a result, its assignment, a dict from performers to their tasks, a list of performers, or a path")


def _from_assignment(keyword: str, frame: Any) -> Plan:
    if not {"performer", "task"} <= set(frame.columns):
        raise InputError(f"{keyword}= needs the columns 'performer' and 'task', and has {listed(frame.columns)!r}")
    frame = frame[frame["performer"].notna()]
    amounts = listed(frame["units"]) if "units" in frame.columns else [1] * len(frame)
    plan: Plan = {}
    for performer, task, is_idle, units in zip(listed(frame["performer"]), listed(frame["task"]), frame["task"].isna(), amounts, strict=True):
        tasks = plan.setdefault(performer, {})
        if not is_idle and units != 0:
            tasks[task] = tasks.get(task, 0) + _whole(keyword, units)
    return plan


def _whole(keyword: str, units: Any) -> int:
    if isinstance(units, str) or units is None or not units >= 1 or not float(units).is_integer():
        raise InputError(f"{keyword}= gives a performer {units!r} units of a task; use a whole number of 1 or more")
    return int(units)
