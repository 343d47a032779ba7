"""Shows how far a search is."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """The state of a search that has a team."""

    objective: float
    lower_bound: float
    explored: float
    """The closed share of the tree, from 0 to 1."""
    nodes: int
    seconds: float
    activity: str = ""
    """What the search is doing once a proof is out of reach, such as "improving the team"."""
    gap_per_minute: float = 0.0
    """How fast the gap then falls: 0.002 means from 5.0% to 4.8% in a minute."""

    @property
    def gap(self) -> float:
        """The share of the objective by which the team may still be bettered."""
        return max(0.0, 1 - self.lower_bound / self.objective) if self.objective else 0.0


Watcher = Callable[[Progress], object]


class _Bar:
    """One line on standard error, which fills as the bound nears the best team. A search under a second has none."""

    WIDTH = 20

    def __init__(self) -> None:
        self.length = 0

    def __call__(self, p: Progress) -> None:
        if p.seconds < 1:
            return
        filled = int(self.WIDTH * (1 - p.gap))
        figures = f"best {p.objective:.10g}  bound {p.lower_bound:.10g}  gap {p.gap:.1%}  {p.seconds:.0f}s"
        line = f"[{'#' * filled:.<{self.WIDTH}}] {figures}"[: shutil.get_terminal_size().columns - 1]
        self.length = max(self.length, len(line))
        print(f"\r{line:{self.length}}", end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self.length:
            print(f"\r{'':{self.length}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def watching(progress: bool | Watcher | None, quiet: bool | None) -> Iterator[Watcher | None]:
    """Yield what is to be told of progress. By default that is a bar, in a terminal or a notebook."""
    if progress is None:
        progress = not quiet and sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    if callable(progress):
        yield progress
        return
    bar = _Bar()
    try:
        yield bar if progress else None
    finally:
        bar.erase()
