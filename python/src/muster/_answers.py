"""Results and curves, in the caller's labels."""

from __future__ import annotations

import html
import os
import reprlib
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ._labels import Label
from ._places import with_lines
from ._source import Assumption, Source
from ._wording import in_keywords

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Measure = Literal["cost", "undone", "radius"]

_brief = reprlib.Repr()
_brief.maxlist, _brief.maxstring, _brief.maxother = 20, 60, 60


@dataclass(frozen=True)
class Shortage:
    """Why there is no team: these tasks need more than all who can do them can give."""

    tasks: list[Label]
    performers: list[Label]
    need: int
    capacity: int
    parts: list[Shortage]
    """The independent shortages that it is made of, smallest first, if there are several."""


@dataclass(frozen=True)
class Sharing:
    """How well the team shares the work: its total distance, total score, or sum of squared loads."""

    goal: str
    value: float
    optimal: bool


@dataclass(frozen=True)
class Changes:
    """How the plan differs from the one to keep."""

    joined: list[Label]
    left: list[Label]
    moved: int
    fewest: bool
    """It is proved that no best team has fewer newcomers."""


@dataclass(frozen=True)
class Alternative:
    """One of the cheapest teams."""

    cost: float
    team: list[Label]


@dataclass(frozen=True)
class Point:
    """The best that a team of at most a size can do."""

    size: int
    status: Status
    objective: float | None
    lower_bound: float
    team: list[Label]


class _Answer:
    def __init__(self, document: dict[str, Any], source: Source, write: Callable[[str], object]) -> None:
        self._document, self._source, self._write = document, source, write
        self.stop_reason: str = document["stop_reason"]
        """proved, time_limit, gap, interrupted, heuristic, or running for a job that goes on."""
        self.minimised: Measure = document.get("minimised", "cost")
        """What the objective and the lower bound measure."""
        self.read_as: str = source.read_as
        """How the data was understood."""
        self.assumptions: list[Assumption] = source.assumptions(document)
        """What was assumed in reading it. The answer holds only under these."""

    def _performers(self, names: list[str] | None) -> list[Label]:
        return [self._source.performer(name) for name in names or []]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file, whose extension is json, txt, csv or html; or for a result, xlsx or geojson."""
        self._write(os.path.abspath(path))

    def _repr_html_(self) -> str:
        """Show the report in a frame, which keeps its style apart from the notebook's."""
        with tempfile.TemporaryDirectory() as folder:
            self.save(page := Path(folder, "report.html"))
            content = html.escape(page.read_text(encoding="utf-8"))
        style = "width: 100%; height: 36em; border: 0; resize: vertical"
        return f'<div><iframe sandbox title="muster report" style="{style}" srcdoc="{content}"></iframe></div>'


class Result(_Answer):
    """The best team that was found, and what is proved of it."""

    def __init__(self, document: dict[str, Any], details: dict[str, Any], source: Source, write: Callable[[str], object]) -> None:
        super().__init__(document, source, write)
        self._details = details
        self.status: Status = document["status"]
        self.objective: float | None = document["objective"]
        self.lower_bound: float = document["lower_bound"]
        self.cost: float | None = document.get("cost", self.objective)
        """The team's cost, whatever was minimised."""
        self.team: list[Label] = self._performers([member["performer"] for member in document["team"] or []])
        self.unassigned: dict[Label, int] = {source.task(name): units for name, units in document.get("unassigned", {}).items()}
        """The units left undone, by task."""
        self.shortage: Shortage | None = self._shortage(document["shortage"]) if "shortage" in document else None
        self.hint: str = in_keywords(document.get("hint", ""))
        """Why there is no team, or what to try."""
        self.sharing: Sharing | None = Sharing(**document["assignment"]) if "assignment" in document else None
        changes = document.get("changes")
        self.changes: Changes | None = changes and Changes(
            self._performers(changes["joined"]), self._performers(changes["left"]), changes["moved"], changes["fewest"]
        )
        self.alternatives: list[Alternative] = [Alternative(a["cost"], self._performers(a["performers"])) for a in document.get("alternatives", [])]
        self.essential: list[Label] = self._performers(document.get("essential"))
        """With alternatives: who is proved to be in every cheapest team."""
        self.unfinished: bool = document.get("unfinished", False)
        """The search stopped before the alternatives and the essential performers were all proved."""
        self.certificate: str = ""
        """With certificate=: what that proves, or why there is none."""
        self.seconds: float = document["stats"]["seconds"]
        self.nodes: int = document["stats"]["nodes"]
        self.counts: dict[str, int] = document.get("counts", {})
        """With stats=True: what each technique cost and did."""

    def _shortage(self, s: dict[str, Any]) -> Shortage:
        parts = [self._shortage(part) for part in s.get("parts", [])]
        return Shortage(list(map(self._source.task, s["tasks"])), self._performers(s["performers"]), s["need"], s["capacity"], parts)

    @cached_property
    def plan(self) -> dict[Label, dict[Label, int]]:
        """The units that each member takes of each of its tasks."""
        return {
            performer: {self._source.task(name): member.get("units", {}).get(name, 1) for name in member["tasks"] or []}
            for performer, member in zip(self.team, self._document["team"] or [], strict=True)
        }

    @cached_property
    def assignment(self) -> pd.DataFrame:
        """A row for each performer and task, with its units and any distance or score.

        For places it is a GeoDataFrame, with a line from each performer to its task.
        """
        import pandas as pd

        rows = [(performer, task, units) for performer, tasks in self.plan.items() for task, units in tasks.items()]
        columns = {name: _column([row[k] for row in rows]) for k, name in enumerate(("performer", "task", "units"))}
        table = pd.DataFrame(columns | {name: pd.Series(values, dtype=float) for name, values in self._details.get("values", {}).items()})
        if "ends" not in self._details and (rows or self._source.crs is None):
            return table
        located: pd.DataFrame = with_lines(table, self._details.get("ends", []), self._details.get("geographic", False), self._source.crs)
        return located

    def __repr__(self) -> str:
        figures = f"{self.status.capitalize()}: the {self.minimised} is {self.objective}, and the lower bound {self.lower_bound}."
        lines = [self._details.get("verdict", figures), *(f"Assumption: {a}" for a in self.assumptions)]
        lines += [*self._details.get("shortages", [])[:10], self.hint]
        if self.objective is not None:
            lines.append(f"Team: {_brief.repr(self.team)}")
        return "\n".join(filter(None, lines))


class Curve(_Answer):
    """What each size of team can do."""

    def __init__(self, document: dict[str, Any], source: Source, write: Callable[[str], object]) -> None:
        super().__init__(document, source, write)
        self.points: list[Point] = [
            Point(p["size"], p["status"], p["objective"], p["lower_bound"], self._performers(p["performers"])) for p in document["points"] or []
        ]

    @cached_property
    def table(self) -> pd.DataFrame:
        """The points, indexed by size."""
        import pandas as pd

        return pd.DataFrame(map(vars, self.points), columns=list(Point.__annotations__)).set_index("size")

    def __repr__(self) -> str:
        rows = [f"{p.size:>4}  {p.status:<10}  {p.objective!s:>18}  {p.lower_bound:>18}" for p in self.points]
        return "\n".join([f"size  {'status':<10}  {self.minimised:>18}  {'lower bound':>18}", *rows])


def _column(values: list[Any]) -> Any:
    """Keep labels of several types as they are, where pandas would make them all floats."""
    import pandas as pd

    return pd.Series(values, dtype=None if len(set(map(type, values))) == 1 else object)
