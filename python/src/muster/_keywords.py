"""The keywords, which are the binary's flags with underscores."""

import difflib
import os
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta
from numbers import Real
from typing import Any, Literal, TypedDict

from ._errors import InputError
from ._labels import Label, is_many, listed, name_of, whole_if_nearly
from ._process import Argument, File
from ._progress import Watcher

AnyPath = str | os.PathLike[str]
Duration = float | str | timedelta
"""Seconds, or text such as "90s" and "2h"."""
Amounts = float | Iterable[float | None] | Mapping[Any, float]
"""One number for all; one for each, in order; or a dict or a Series by label."""


class Reading(TypedDict, total=False):
    """How the data is read, and what is changed in it."""

    capacity: Amounts | None
    cost: Amounts | None
    demand: Amounts | None
    copies: Amounts | None
    weight: Amounts | None
    require: Label | Iterable[Label]
    exclude: Label | Iterable[Label]
    unit_cost: bool
    allow_unassigned: bool
    radius: float | str | timedelta | None
    unit: str | None
    accept: str | float | Iterable[str | float] | None
    performers: Any
    tasks: Any
    sites: Any
    columns: Mapping[str, Label] | None
    ignore: Label | Iterable[Label]
    format: Literal["json", "matrix", "lists", "pairs", "points", "edges", "coverage", "orlib", "orlib-rail", "pace"] | None
    transpose: bool
    no_header: bool
    no_names: bool
    encoding: str | None
    sheet: str | None
    separator: str | None
    decimal: Literal[".", ","] | None
    case: Literal["merge", "keep"] | None
    repeats: Literal["first", "last"] | None
    split: str | Iterable[str] | None
    mirror: Literal["yes", "no"] | None
    hidden: Literal["read", "skip"] | None
    strict: bool
    config: AnyPath | None
    max_team: int | None


class Question(Reading, total=False):
    """What is asked, if not the cheapest team that does all the work."""

    budget: float | None
    cover: float | str | None
    alternatives: int | None
    keep: Any
    assign: Literal["nearest", "preferred", "balanced", "any"] | None


class Limits(TypedDict, total=False):
    """When any search stops."""

    time_limit: Duration | None
    gap: float | None
    seed: int | None


class Search(Limits, total=False):
    """How a team is sought."""

    method: str | None
    initial: Literal["min-element", "north-west"] | None
    start: Any


class Waiting(TypedDict, total=False):
    """For a call that waits for its answer."""

    progress: bool | Watcher | None
    quiet: bool
    output: AnyPath | None


class Queueing(TypedDict, total=False):
    """For a job on a cluster."""

    name: str | None
    priority: int | None
    until: str | datetime | None
    notify: str | None
    again: bool
    key: str | None


class SolveKeywords(Question, Search, Waiting, total=False):
    threads: int | None
    workers: int | None
    data_dir: AnyPath | None
    certificate: AnyPath | None
    certificate_time_limit: Duration | None
    certificate_max_mb: int | None
    stats: bool
    off: str | Iterable[str] | None


class CurveKeywords(Reading, Limits, Waiting, total=False):
    threads: int | None


class SubmitKeywords(Question, Search, Queueing, total=False):
    pass


class ClusterSolveKeywords(SubmitKeywords, Waiting, total=False):
    pass


class ClusterCurveKeywords(Reading, Limits, Queueing, Waiting, total=False):
    pass


def checked(call: str, keywords: Mapping[str, Any], known: type) -> dict[str, Any]:
    """Return the keywords that are not None, refusing any that the call lacks."""
    for name in keywords.keys() - known.__annotations__.keys():
        near = "".join(f"; did you mean {near!r}?" for near in difflib.get_close_matches(name, known.__annotations__, 1))
        raise TypeError(f"{call}() got an unexpected keyword argument {name!r}{near}")
    return {name: value for name, value in keywords.items() if value is not None}


def gives_amounts(keywords: Mapping[str, Any], name: str) -> bool:
    """Tell amounts that go into the instance from the one capacity or copies for which there is a flag."""
    return name in keywords and (is_many(keywords[name]) or name not in ("capacity", "copies"))


def several(value: Any) -> list[Any]:
    """Return a collection's items, or a list of the one label."""
    return listed(value) if is_many(value) else [value]


def flags(keywords: Mapping[str, Any], spell: Callable[[Label], str] = name_of) -> list[Argument]:
    """Spell keywords as flags, and the labels in them as `spell` does."""
    arguments: list[Argument] = []
    for name, value in keywords.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, File):
            arguments += [flag, value]
        elif value is not None:
            arguments += [f"{flag}={word}" for word in _words(name, value, spell)]
    return arguments


def _words(name: str, value: Any, spell: Callable[[Label], str]) -> list[str]:
    if name == "columns":
        if not isinstance(value, Mapping):
            raise InputError(f"columns is {value!r}; give a dict from roles to headers, as in columns={{'performer': 'Who'}}")
        pairs = [_quoted(f"{role}={'' if header is None else spell(header)}") for role, header in value.items()]
        return [f"{pair},{pair}" for pair in pairs]  # the flag's parser heeds quotes only among several
    if name in ("require", "exclude", "ignore") or (name in ("accept", "off", "server", "split") and not isinstance(value, str)):
        return [_quoted(spell(item)) for item in several(value)]
    if isinstance(value, os.PathLike):
        return [os.fspath(value)]
    if isinstance(value, datetime):
        return [value.astimezone().isoformat(timespec="seconds")]
    if isinstance(value, timedelta):
        return [f"{value.total_seconds():.6f}s"]
    if name.endswith("time_limit") and isinstance(value, Real):
        return [f"{float(value):.9f}s" if value != float("inf") else "0s"]
    if is_many(value):
        raise InputError(f"{name} takes one value, not a {type(value).__name__}")
    return [name_of(whole_if_nearly(value) if name in ("capacity", "copies", "max_team") else value)]


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
