"""Seeded maps for the questions with a limit on the team: people in towns, and sites among them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Case:
    """At most `team` sites on a square of side 100. Without a radius the least one is sought.

    `room` is the capacity of the whole team over the number of tasks, or 0 for no capacities.
    """

    tasks: int
    sites: int
    team: int
    radius: float = 0
    room: float = 0
    towns: int = 30
    seed: int = 0

    @property
    def name(self) -> str:
        kind = ("cover" if self.radius else "radius") + ("-capped" if self.room else "") + ("" if self.towns else "-even")
        return f"{kind}-{self.tasks}x{self.sites}-k{self.team}"

    @property
    def capacity(self) -> int:
        return int(np.ceil(self.room * self.tasks / self.team))

    def draw(self) -> tuple[Floats, Floats, Floats]:
        """Return the tasks' places, their weights, and the sites' places. A third of the tasks lie outside the towns."""
        rng = np.random.default_rng([self.seed, self.tasks, self.sites])
        places = rng.uniform(0, 100, (self.tasks, 2))
        if self.towns:
            centres, spreads = rng.uniform(5, 95, (self.towns, 2)), rng.uniform(1.5, 6, (self.towns, 1))
            sizes = 1 / np.arange(1, self.towns + 1)
            town = rng.choice(self.towns, self.tasks, p=sizes / sizes.sum())
            urban = rng.random((self.tasks, 1)) < 2 / 3
            places = np.where(urban, centres[town] + spreads[town] * rng.standard_normal((self.tasks, 2)), places)
        places = places.round(3)
        weights = np.ceil(rng.lognormal(4, 1, self.tasks))
        return places, weights, places[rng.permutation(self.tasks)[: self.sites]]

    def write(self, work: Path) -> tuple[Path, list[str]]:
        """Write the tables, and return the main one with muster's flags."""
        places, weights, sites = self.draw()
        main, side = work / f"{self.name}.csv", work / f"{self.name}-sites.csv"
        np.savetxt(main, np.column_stack([places, weights]), fmt="%.3f,%.3f,%d", header="x,y,weight", comments="")
        np.savetxt(side, sites, fmt="%.3f,%.3f", header="x,y", comments="")
        flags = ["--sites", str(side), "--radius", str(self.radius or "min"), "--max-team", str(self.team)]
        return main, flags + (["--capacity", str(self.capacity)] if self.room else [])


LIMITS = [
    Case(200, 200, 8, 12),
    Case(1000, 1000, 15, 10),
    Case(1000, 500, 20, 11, towns=0),
    Case(5000, 500, 20, 9),
    Case(5000, 300, 10, 15, towns=0),
    Case(20_000, 500, 20, 10),
    Case(20_000, 2000, 30, 5),
    Case(200, 100, 8, 15, room=0.8),
    Case(1000, 100, 10, 14, room=0.8),
    Case(5000, 100, 10, 12, room=0.6),
    Case(20_000, 60, 8, 12, room=0.6),
    Case(200, 200, 8),
    Case(1000, 1000, 15),
    Case(5000, 1000, 20, towns=0),
    Case(20_000, 2000, 15),
    Case(200, 50, 6, room=1.25),
    Case(1000, 60, 8, room=1.25),
    Case(20_000, 30, 6, room=1.25),
]

MILLION = Case(1_000_000, 500, 20, 9)
