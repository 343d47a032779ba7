"""Converts a dict from each performer to its tasks, or to a dict from those to their values."""

import json
import math
import struct
from collections.abc import Mapping
from numbers import Real
from typing import Any

from ._errors import InputError
from ._instance import Row, instance, labels_given, refuse_table_keywords, refuse_value, values_field
from ._labels import Label, by_name, is_a, is_many, name_of, present
from ._process import File
from ._source import Source


def from_sets(sets: Mapping[Any, Any], keywords: dict[str, Any], name: str = "dict") -> Source:
    if "performers" in keywords:
        raise InputError("the performers are the dict's keys; leave performers= out")
    field, universe = values_field(keywords), labels_given(keywords, "tasks")
    places = {task: place for place, task in enumerate(universe or [])}
    if len(places) < len(universe or []):
        raise InputError("tasks= has a label twice; remove one, or give it a demand of 2")
    rows: list[Row] = []
    for performer, given in sets.items():
        tasks, values = _pairs(performer, given, field)
        if universe is None and isinstance(given, Mapping):
            for task in given:  # it must be done, though this performer may be unable to
                places.setdefault(task, len(places))
        try:
            row = dict.fromkeys(places.setdefault(task, len(places)) for task in tasks)
        except TypeError as error:
            raise InputError(f"a task of {performer!r} cannot be a label ({error}); use text, a number or a tuple") from None
        if universe is not None and len(places) > len(universe):
            raise InputError(f"{performer!r} can do {list(places)[-1]!r}, which is not in tasks=; correct it, or add it there")
        rows.append((struct.pack(f"<{len(row)}I", *row), struct.pack(f"<{len(values)}d", *values)))
    return instance(name, list(sets), list(places) if universe is None else universe, rows, keywords)


def _pairs(performer: Label, given: Any, field: str | None) -> tuple[list[Label], list[float]]:
    if not is_many(given):
        raise InputError(f"the tasks of {performer!r} are {given!r}; give a set or a list of them")
    if not isinstance(given, Mapping):
        tasks = present(given)
        if is_a(given, "pandas", "Series"):
            raise InputError(
                f"the tasks of {performer!r} are a Series; give list(series) if it holds tasks, or dict(series) if it holds their values"
            )
        if field and tasks:
            raise InputError(f"radius= and accept= need values, and {performer!r} has only tasks; give it a dict from each task to its value")
        return tasks, []
    kept = {task: value for task, value in given.items() if _counts(performer, task, value, field)}
    return list(kept), [float(name_of(value)) if is_a(value, "numpy", "float32") else value for value in kept.values()] if field else []


def _counts(performer: Label, task: Label, value: Any, field: str | None) -> bool:
    is_number = isinstance(value, Real) or is_a(value, "numpy", "bool", "bool_")
    if value is None or (is_number and (math.isnan(value) or (field == "distances" and value in (math.inf, -1)))):
        return False
    if not is_number or not {"distances": value >= 0, "scores": math.isfinite(value), None: value in (0, 1)}[field]:
        raise refuse_value(f"dict[{performer!r}][{task!r}]", value, field)
    return field is not None or bool(value)


def is_document(data: Mapping[Any, Any]) -> bool:
    """Tell muster's JSON, as json.load returns it, from a dict of sets."""
    performers = data.get("performers")
    return isinstance(performers, list) and any(isinstance(performer, Mapping) for performer in performers)


def from_document(document: Mapping[str, Any], keywords: dict[str, Any]) -> Source:
    refuse_table_keywords("dict", keywords)
    for keyword in ("performers", "tasks", "cost", "demand", "weight", "unit"):
        if keyword in keywords:
            raise InputError(f"this dict is an instance as in JSON; put {keyword}= in it")
    performers: list[Label] = []
    tasks: list[Label] = []

    def renamed(entry: Any, labels: list[Label]) -> Any:
        if not isinstance(entry, Mapping):
            labels.append(entry)
            return name_of(entry)
        entry = dict(entry)
        if entry.get("name") is not None:
            entry["name"] = renamed(entry["name"], labels)
        if is_many(entry.get("tasks")):
            entry["tasks"] = [renamed(task, tasks) for task in present(entry["tasks"])]
        return entry

    spelt = renamed(document, []) | {"performers": [renamed(performer, performers) for performer in document["performers"]]}
    try:
        content = json.dumps(spelt, allow_nan=False, default=lambda value: value.tolist())
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(f"the dict has a value that JSON cannot hold ({error}); use finite numbers, lists and None") from None
    return Source(File("dict", content.encode()), keywords, by_name(performers, "the list of performers"), by_name(tasks, "the list of tasks"))
