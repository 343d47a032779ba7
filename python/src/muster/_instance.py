"""Writes what is not a table as muster's JSON, with packed lists. format/internal/jsonread reads it."""

import json
import math
from binascii import b2a_base64
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from ._errors import InputError
from ._keywords import gives_amounts
from ._labels import Label, by_name, is_a, is_many, items, listed, name_of, whole_if_nearly
from ._process import File
from ._source import Source

ATTRIBUTES = {"performer": ("capacity", "cost", "required", "excluded"), "task": ("demand", "copies", "weight")}
_LENGTHS, _TIMES = ("m", "km", "mi", "ft", "nmi"), ("s", "min", "h")
_FOR_TABLES = (
    "split",
    "mirror",
    "hidden",
    "sites",
    "columns",
    "ignore",
    "format",
    "transpose",
    "no_header",
    "no_names",
    "encoding",
    "sheet",
    "separator",
    "decimal",
    "case",
    "repeats",
)

Row = tuple[bytes | memoryview, bytes | memoryview]
"""A performer's tasks as 32-bit places, and their values as 64-bit floats, both little-endian."""


def values_field(keywords: dict[str, Any]) -> str | None:
    """Return what the values of pairs are. Without radius or accept they are only yes or no."""
    return "distances" if "radius" in keywords else "scores" if "accept" in keywords else None


def refuse_value(where: str, value: object, field: str | None) -> InputError:
    if field == "distances":
        return InputError(f"{where} is {value!r}; a distance is a number of 0 or more, and nan, inf or -1 mean no route")
    if field == "scores":
        return InputError(f"{where} is {value!r}; use a finite number, or nan for none. Words can be accepted only in a DataFrame")
    return InputError(
        f"{where} is {value!r}, which is neither 0 nor 1. Give radius= if the values are distances, or accept='>0' or the like if they are scores"
    )


def refuse_table_keywords(name: str, keywords: dict[str, Any]) -> None:
    for keyword in _FOR_TABLES:
        if keywords.pop(keyword, False) is not False:
            raise InputError(f"{keyword}= is for tables, and this is a {name}; leave it out")


def labels_given(keywords: dict[str, Any], keyword: str) -> list[Label] | None:
    """Take the labels of performers= or tasks=."""
    given = keywords.pop(keyword, None)
    if given is not None and (not is_many(given) or is_a(given, "pandas", "DataFrame") or isinstance(given, dict)):
        raise InputError(f"{keyword}= takes a list of labels here. Give what is known of them as capacity=, cost=, demand=, copies= or weight=")
    return None if given is None else listed(given)


def instance(name: str, performers: Sequence[Label], tasks: Sequence[Label], rows: Iterable[Row], keywords: dict[str, Any]) -> Source:
    """Return the source of an instance. The amounts for each performer and task move from the keywords into it."""
    refuse_table_keywords(name, keywords)
    field = values_field(keywords)
    performer_labels, performer_fields = _described("performer", performers, keywords)
    task_labels, task_fields = _described("task", tasks, keywords)
    unit = keywords.pop("unit", None)
    if field == "distances" and unit is None and _is_time(name_of(keywords["radius"])):
        raise InputError(f"the radius is a time; say what the {name}'s numbers are with unit='s', 'min' or 'h', or give radius as a bare number")
    if unit not in (None, *_LENGTHS, *_TIMES):
        raise InputError(f"unit is {unit!r}; use one of {', '.join(_LENGTHS + _TIMES)}")
    if unit is not None and field != "distances":
        raise InputError("unit= is that of distances; give radius= too, or leave it out")
    head = json.dumps({"unit": unit})[:-1] + ',"tasks":[' + ",".join(f"{{{fields}}}" for fields in task_fields) + '],"performers":['
    line = b',\n{%b,"tasks":{"packed":"%b"}' + (b',"%b":{"packed":"%%b"}}' % field.encode() if field else b"%b}")
    lines = [
        line % (fields.encode(), b2a_base64(places, newline=False), b2a_base64(values, newline=False))
        for fields, (places, values) in zip(performer_fields, rows, strict=True)
    ]
    lines[:1] = [first.removeprefix(b",") for first in lines[:1]]
    return Source(File(name, b"".join([head.encode(), *lines, b"]}"])), keywords, performer_labels, task_labels)


def _is_time(radius: str) -> bool:
    return ":" in radius or (radius[:1].isdigit() and radius.lstrip("0123456789. ") in _TIMES)


def _described(kind: str, labels: Sequence[Label], keywords: dict[str, Any]) -> tuple[dict[str, Label], list[str]]:
    """Return the labels by name, and each one's fields in JSON."""
    if isinstance(labels, range):
        named = dict(zip(map(str, labels), labels, strict=True))
        fields = ['"name":' + name for name in named]
    else:
        named = by_name(labels, f"the list of {kind}s")
        fields = ['"name":' + json.dumps(name) for name in named]
    if len(named) < len(labels):
        repeated = next(label for label, first in zip(labels, [*named.values(), object()], strict=False) if label is not first)
        raise InputError(f"the {kind} {repeated!r} is listed twice; rename one")
    for attribute in ATTRIBUTES[kind]:
        if gives_amounts(keywords, attribute):
            amounts = _aligned(attribute, keywords.pop(attribute), kind, labels)
            if attribute != "cost" or not keywords.get("unit_cost"):
                fields = [before + _field(attribute, kind, label, amount) for before, label, amount in zip(fields, labels, amounts, strict=True)]
    return named, fields


def _aligned(attribute: str, given: Any, kind: str, labels: Sequence[Label]) -> list[Any]:
    """Return an amount for each label: by label from a dict or a Series, and otherwise by order."""
    if not is_many(given):
        return [given] * len(labels)
    if not hasattr(given, "keys"):
        if isinstance(given, set | frozenset) or getattr(given, "ndim", 1) != 1:
            raise InputError(f"{attribute}= takes one number for each {kind}, in a flat list or array")
        if len(amounts := listed(given)) != len(labels):
            raise InputError(f"{attribute}= has {len(amounts)} values for {len(labels)} {kind}s; give one for each")
        return amounts
    by_label = dict(items(given))
    if len(by_label) < len(given):
        raise InputError(f"{attribute}= has a label twice in its index; keep one")
    for stranger in by_label.keys() - set(labels):
        raise InputError(f"{attribute}= has the label {stranger!r}, which is not a {kind}; correct it, or give the values in order, as a list")
    return [by_label.get(label) for label in labels]


def _field(attribute: str, kind: str, label: Label, amount: Any) -> str:
    if attribute in ("required", "excluded"):
        if amount not in (None, True, False):
            raise InputError(f"{attribute} is {amount!r} for the {kind} {label!r}; use True or False")
        return f',"{attribute}":true' if amount else ""
    if attribute in ("capacity", "demand", "copies"):
        amount = whole_if_nearly(amount)
    if type(amount) is int:  # most amounts, at a fifth of the time
        return f',"{attribute}":{amount}'
    is_number = isinstance(amount, Real) or is_a(amount, "decimal", "Decimal")
    if is_number and math.isfinite(amount):
        return f',"{attribute}":{float(str(amount) if is_a(amount, "numpy", "floating") else amount)!r}'
    is_missing = amount is None or is_a(amount, "pandas", "NAType") or (is_number and math.isnan(amount))
    if (is_missing and attribute not in ("cost", "weight")) or (attribute == "capacity" and amount == math.inf):
        return ""
    raise InputError(f"the {attribute} of the {kind} {label!r} is {'missing' if is_missing else repr(amount)}; give it a number")
