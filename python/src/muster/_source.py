"""An instance as the binary takes it, with what leads back to the caller's objects."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ._errors import Error, InputError, warn
from ._keywords import flags
from ._labels import Label, name_of
from ._process import Argument, File
from ._tables import Table
from ._wording import in_keywords

_LOSS = re.compile(r" left out| rounded to| with another value")
_UNMATCHED = re.compile(r" not used| added")  # an assumption, if there is one, says this better


@dataclass(frozen=True)
class Assumption:
    """A choice made in reading the data, where another reading would change the answer."""

    text: str
    remedy: str
    """The keywords that choose the other reading. It is empty if only a change to the data can."""

    def __str__(self) -> str:
        return f"{self.text} To change that, give {self.remedy}" if self.remedy else self.text


@dataclass
class Source:
    main: Argument
    keywords: dict[str, Any]
    """Those that say how it is read and what is asked. Objects among them have become files."""
    performers: dict[str, Label] = field(default_factory=dict)
    tasks: dict[str, Label] = field(default_factory=dict)
    """Labels by name. Those of a table are known once the binary has said which column is which."""
    tables: dict[str, Table] = field(default_factory=dict)
    """The DataFrames, by their keyword; the main one by ""."""
    spell: Callable[[Label], str] = name_of
    crs: Any = None
    read_as: str = ""

    def arguments(self) -> list[Argument]:
        return [self.main, *flags(self.keywords, self.spell)]

    def performer(self, name: str) -> Label:
        return self.performers.get(name, name)

    def task(self, name: str) -> Label:
        return self.tasks.get(name, name)

    def has_label(self, label: Label) -> bool:
        """Tell whether a label is a performer's, or stands anywhere in a table."""
        columns = (column for table in self.tables.values() for column in (table.headers, *table.columns))
        return name_of(label) in self.performers or any(isinstance(cell, tuple) and cell == label for column in columns for cell in column)

    def approve(self, layout: dict[str, Any]) -> None:
        """Learn the labels from how the tables were read, and warn of each assumption and of anything that was left out."""
        for side, table in reversed(self.tables.items()):  # the main table's labels win
            roles = [(column["role"], column["header"]) for column in layout.get("columns", []) if column.get("table", "") == side]
            performers, tasks = table.labels(side or layout["format"], roles)
            if layout["format"] != "points" or side or "sites" not in self.keywords:
                self.performers |= performers
            self.tasks |= tasks
        self.read_as = self._reworded(layout["summary"])
        if isinstance(self.main, File) and layout["format"] == "json":
            self.read_as = self.read_as.removeprefix("json: ")
        for assumption in self.assumptions(layout):
            warn(str(assumption))
        if _LOSS.search(self.read_as) or (_UNMATCHED.search(self.read_as) and "assumptions" not in layout):
            advice = ". Give a column its role with columns=, or leave it out with ignore=" if "' not used" in self.read_as else ""
            warn(f"read as {self.read_as}{advice}")

    def assumptions(self, document: dict[str, Any]) -> list[Assumption]:
        """Return the assumptions of a layout, a result or a curve, in terms of keywords."""
        return [Assumption(self._reworded(a["text"]), in_keywords(a.get("remedy", ""))) for a in document.get("assumptions", [])]

    def explain(self, message: str) -> Error:
        """Return the exception for one of the binary's complaints."""
        if isinstance(self.main, File):
            message = message.removeprefix(f"{self.main.name}: ")
            if "" not in self.tables:
                message = re.sub(r"^line \d+(, column \d+)?: ", "", message)
        return InputError(self._reworded(message))

    def _reworded(self, message: str) -> str:
        # What follows a side table's flag is about that table.
        first, *rest = re.split(r"(?:^|(?<=, )|(?<=: ))--(performers|tasks|sites)(?=: | \()", message)
        parts = zip(["", *rest[::2]], [first, *rest[1::2]], strict=True)
        return in_keywords("".join(side + (self.tables[side].in_labels(part) if side in self.tables else part) for side, part in parts))
