"""Passes a DataFrame as CSV, so that the binary reads it by the rules for any table. format/internal/shape recognises it."""

import json
import re
from collections.abc import Sequence
from typing import Any

from ._errors import InputError
from ._keywords import several
from ._labels import Label, by_name, is_many, listed, name_in_cell, present
from ._process import File
from ._wording import outside_quotes

_MARK, _INDEX_HEADER = "#frame:", "name (index)"
_NEEDS_QUOTES = re.compile(r'[",\r\n]|^=')
_LOOKS_GUARDED = re.compile(r"'+ *[-+=@\t\r\n]")
_THOUSANDS_OR_DECIMAL = re.compile(r"-?\d{1,3}\.\d{3}")


class Table:
    """A DataFrame's index and columns. Errors call it `name`."""

    def __init__(self, frame: Any, name: str, keywords: dict[str, Any], *, is_main: bool) -> None:
        self.name, self.decimal_comma = name, keywords.get("decimal") == ","
        self.transposed = is_main and bool(keywords.get("transpose")) and keywords.get("format") != "lists"
        self.rows = _flat_index(frame, name, keywords)
        index = self.rows
        if index.name is not None and index.name in frame.columns:  # as after set_index(drop=False)
            index = frame.reset_index(drop=True).index
        self.headers: list[Label] = [index.name, *listed(frame.columns)]
        self.columns = [index, *(column for _, column in frame.items())]
        self.names = ["" if header is None else name_in_cell(header) for header in self.headers]
        self.list_header = name_in_cell((keywords.get("columns") or {}).get("tasks", "tasks")).lower()
        if not any(self.names) or not len(frame):
            raise InputError(f"{name} has no {'columns' if len(frame) else 'rows'}")
        for k, column in enumerate(self.columns[1:], 1):
            if column.dtype.kind == "m" and "radius" in keywords and self.headers[k] not in several(keywords.get("ignore", [])):
                raise InputError(f"{self._place(k)} holds durations; give its dt.total_seconds(), under a header such as 'time (s)'")

    def file(self) -> File:
        lines = map(",".join, zip(*map(self._cells, range(len(self.columns))), strict=True))
        return File(self.name, "\n".join([_MARK + ",".join(map(_escaped, self.names)), *lines, ""]).encode(errors="replace"))

    def _is_list(self, k: int, cell: Any) -> bool:
        """A tuple is a label, except under the header for lists of tasks."""
        return k > 0 and is_many(cell) and (not isinstance(cell, tuple) or self.names[k].lower() == self.list_header)

    def _distinct(self, k: int) -> tuple[Any, list[Any]]:
        """Return a column's values, and each row's place among them, which is -1 if the value is missing."""
        import numpy as np
        import pandas as pd

        column = self.columns[k]
        try:
            places, values = pd.factorize(column)
        except (TypeError, NotImplementedError):  # lists cannot be hashed, by Python or by Arrow
            filled = ~np.asarray(pd.isna(column))
            return np.where(filled, filled.cumsum() - 1, -1), list(column[filled])
        return places, listed(values)

    def _cells(self, k: int) -> list[str]:
        import numpy as np

        places, values = self._distinct(k)
        if self.columns[k].dtype.kind in "iuf":
            texts = [text.removesuffix(".0") for text in map(str, values)]
        else:
            texts = [_escaped(self._list(k, value) if self._is_list(k, value) else name_in_cell(value)) for value in values]
        if self.decimal_comma:  # it is for text, and must not make a thousand of the number 1.234
            texts = [
                text + "0" * (isinstance(value, float) and bool(_THOUSANDS_OR_DECIMAL.fullmatch(text)))
                for value, text in zip(values, texts, strict=True)
            ]
        return list(np.array([*texts, ""], dtype=object)[places].tolist())

    def _list(self, k: int, tasks: Any) -> str:
        if hasattr(tasks, "keys"):
            raise InputError(f"{self._place(k)} holds a {type(tasks).__name__}, whose values would be lost; give lists, or a row for each pair")
        return json.dumps([name_in_cell(task) for task in present(tasks)], ensure_ascii=False).replace("'", r"\u0027")

    def _place(self, k: int) -> str:
        return f"the column {self.headers[k]!r} of {self.name}" if k else f"the index of {self.name}"

    def labels(self, shape: str, roles: Sequence[tuple[str, str]]) -> tuple[dict[str, Label], dict[str, Label]]:
        """Return the performers' labels and the tasks', by name. `shape` is a format, or a side table's keyword."""
        performers: dict[str, Label] = {}
        tasks: dict[str, Label] = {}
        lists_performers = any(role == "performers" for role, _ in roles)
        for role, header in roles:
            if role not in ("name", "performer", "task", "tasks", "performers") or (shape, role) == ("matrix", "task"):
                continue
            if header not in (*self.names, _INDEX_HEADER):
                raise InputError(f"the performers' names seem to be in the row {header!r} of {self.name}; make them its columns")
            k = self.names.index(header) if header != _INDEX_HEADER else 0
            labels = by_name(self._labels_in(k, are_lists=role in ("tasks", "performers")), self._place(k), name_in_cell)
            names_tasks = role == "name" and (shape == "tasks" or lists_performers)
            if role in ("task", "tasks") or names_tasks or shape in ("tasks", "points"):
                tasks = labels | tasks
            if role in ("name", "performer", "performers") and not names_tasks and shape != "tasks":
                performers = labels
        if shape == "matrix":
            tasks = by_name(self.headers[1:], f"the header of {self.name}", name_in_cell)
        return (tasks, performers) if self.transposed else (performers, tasks)

    def _labels_in(self, k: int, *, are_lists: bool) -> list[Label]:
        values = self._distinct(k)[1]
        lists = [value for value in values if self._is_list(k, value)]
        as_lists = f"columns={ {'tasks': self.headers[k]} }"
        if lists and not are_lists:
            raise InputError(f"{self._place(k)} holds lists, and was taken for names; if they are tasks, give {as_lists}")
        if lists and len(lists) < len(values):
            raise InputError(f"{self._place(k)} holds both lists and single values; put each of those in a list")
        if are_lists and not lists and any(isinstance(value, tuple) for value in values):
            raise InputError(f"{self._place(k)} holds tuples; put one that is a task in a list, or if they are lists, give {as_lists}")
        return [label for value in lists for label in present(value)] if lists else values

    def in_labels(self, message: str) -> str:
        """Replace a spreadsheet's row numbers and column letters by the frame's own labels."""
        pattern = r"row (?P<row>\d+), cell (?P<letters>[A-Z]*)\d+|(?P<word>rows?) (?P<first>\d+)(?: and (?P<second>\d+))?"
        message = message.replace(f'"{_INDEX_HEADER} (min)"', "frame.rename_axis('name (min)')")
        return outside_quotes(pattern, self._position, message).replace(f"'{_INDEX_HEADER}'", "the index").replace(f'"{_INDEX_HEADER}"', "the index")

    def _position(self, found: re.Match[str]) -> str:
        if found["word"]:
            numbers = [int(number) for number in (found["first"], found["second"]) if number]
            return " and ".join(self._column(number) if self.transposed else self._row(number) for number in numbers)
        column = 0
        for letter in found["letters"]:
            column = 26 * column + ord(letter) - ord("A") + 1
        row = int(found["row"])
        places = [self._row(row)] if row > 1 or not column else []
        return ", ".join([*places, self._column(column)] if column else places)

    def _row(self, number: int) -> str:
        if not 2 <= number < len(self.rows) + 2:
            return "the header"
        label = listed(self.rows[number - 2 : number - 1])[0]
        return f"row {label!r}" + ("" if self.rows.is_unique else f" (at position {number - 2})")

    def _column(self, number: int) -> str:
        return f"column {self.headers[number - 1]!r}" if 1 < number <= len(self.headers) else "the index"


def _flat_index(frame: Any, name: str, keywords: dict[str, Any]) -> Any:
    """Levels make labels that are tuples, unless they might be the performers and the tasks."""
    index = frame.index
    if index.nlevels == 1:
        return index
    if (any(level is not None for level in index.names) or frame.shape[1] == 1) and "format" not in keywords and name == "DataFrame":
        raise InputError(
            "the DataFrame's index has several levels. If they are the performer and the task, pass frame.reset_index(); "
            "if together they are one label, pass frame.set_axis(frame.index.to_flat_index())"
        )
    return index.to_flat_index()


def _escaped(text: str) -> str:
    if _LOOKS_GUARDED.match(text):  # the binary takes off the apostrophe that guards a formula
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
