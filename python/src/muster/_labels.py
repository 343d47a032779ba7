"""Turns the caller's labels into the binary's names, and back."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping
from math import isfinite, isnan
from numbers import Real
from typing import Any

from ._errors import InputError

Label = Any
"""Whatever the caller calls a performer or a task. It must be hashable."""


def name_of(label: Label) -> str:
    """Spell a label or a value. Equal numbers are spelt alike, and a tuple unlike a list."""
    if isinstance(label, tuple):
        return f"({', '.join(map(name_of, label))})"
    if isinstance(label, int | str):
        return str(label)
    return str(label).removesuffix(".0") if isinstance(label, Real) else str(label)


def name_in_cell(label: Label) -> str:
    """Spell a label as the binary reads it from a table."""
    return unicodedata.normalize("NFC", name_of(label)).strip().strip("\u200b\ufeff").strip()


def whole_if_nearly(amount: Any) -> Any:
    """Return the whole number that a float misses only by rounding, as 3000 * 1.1 misses 3300, or else the amount as it is."""
    is_nearly = isinstance(amount, float) and isfinite(amount) and abs(amount - round(amount)) <= min(1e-14 * abs(amount), 1e-3)
    return round(amount) if is_nearly else amount


def by_name(labels: Iterable[Label], where: str, spell: Callable[[Label], str] = name_of) -> dict[str, Label]:
    """Return labels by their names, refusing two that would become one."""
    named: dict[str, Label] = {}
    for label in labels:
        first = named.setdefault(spell(label), label)
        if first is not label and first != label:
            raise InputError(f"{where} has both {first!r} and {label!r}, which would be read as one; rename one, or make them equal")
    return named


def is_a(value: object, library: str, *kinds: str) -> bool:
    """Tell a library's type without importing the library."""
    return any(kind.__module__.partition(".")[0] == library and kind.__name__ in kinds for kind in type(value).__mro__)


def is_many(value: object) -> bool:
    """Tell a collection from one label or number."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def listed(values: Any) -> list[Any]:
    """Return a collection's items, with Python's own numbers for NumPy's."""
    if short := _short_float(getattr(values, "dtype", None)):  # widened, 0.1 would be 0.10000000149
        import numpy as np

        return [float(text) for text in np.asarray(values, dtype=short).astype(str)]
    if is_a(values, "numpy", "ndarray") and values.dtype.kind in "mM":  # tolist would make integers of them
        return list(values)
    if isinstance(values, set | frozenset):  # so that a seed repeats from run to run
        return sorted(values, key=name_of)
    return list(values.tolist() if hasattr(values, "tolist") else values)


def _short_float(dtype: Any) -> str | None:
    """Return "float16" or "float32" for a type that holds those, whether it is NumPy's, Arrow's or a category's."""
    if hasattr(dtype, "categories"):
        dtype = dtype.categories.dtype
    name = str(getattr(dtype, "numpy_dtype", dtype)).lower()
    return name if name in ("float16", "float32") else None


def present(labels: Any) -> list[Label]:
    """Return a collection's labels, without None, NaN and pandas' NA, which stand where a label is missing."""
    missing = ("NAType", "NaTType")
    return [label for label in listed(labels) if not (label is None or type(label).__name__ in missing or (isinstance(label, Real) and isnan(label)))]


def items(amounts: Any) -> list[tuple[Label, Any]]:
    """Return the labels and values of a dict or a Series."""
    return list(zip(listed(amounts.keys()), listed(amounts.values() if isinstance(amounts, Mapping) else amounts), strict=True))
