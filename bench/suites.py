"""The benchmark's instances: how to make each from a seed, or from a public file."""

import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Instance:
    """`recipe` is the arguments of `muster gen`, or with a public `source` those of `muster convert`."""

    name: str
    recipe: str = ""
    source: str = ""

    def make(self, muster: Path, data: Path | None, work: Path) -> Path | None:
        """Write the instance as JSON. Return None if its public file is not there."""
        command: list[str | Path] = [muster, "gen"]
        if self.source:
            if data is None or not (data / self.source).exists():
                return None
            command = [muster, "convert", data / self.source]
        path = work / f"{self.name}.json"
        subprocess.run([*command, *self.recipe.split(), "-o", path], check=True, capture_output=True)
        return path


def matrix(performers: int, tasks: int, density: float, capacity: str = "", cost: str = "") -> Instance:
    name = f"matrix-{performers}x{tasks}" if capacity else f"cover-{performers}x{tasks}"
    recipe = f"matrix --performers {performers} --tasks {tasks} --density {density:f}"
    if capacity:
        recipe += f" --capacity {capacity}"
    if cost:
        name, recipe = f"{name}-costs", f"{recipe} --cost {cost}"
    return Instance(name, recipe)


def points(tasks: int, radius: float, capacity: str = "", cost: str = "") -> Instance:
    name, recipe = f"points-{tasks}" if capacity else f"reach-{tasks}", f"points --tasks {tasks} --radius {radius}"
    if capacity:
        recipe += f" --capacity {capacity}"
    if cost:
        name, recipe = f"{name}-costs", f"{recipe} --cost {cost}"
    return Instance(name, recipe)


def deep(performers: int, tasks: int, density: float) -> Instance:
    """Thousands of performers with costs, and a proof that takes one worker most of a minute."""
    instance = matrix(performers, tasks, density, cost="1-100")
    return Instance(instance.name, f"{instance.recipe} --seed 1")


SUITES: dict[str, list[Instance]] = {
    "proof": [
        matrix(100, 200, 0.06, "6-14"),
        matrix(120, 200, 0.08, "10-16"),
        matrix(150, 300, 0.04, "5-14"),
        matrix(150, 1500, 0.3, "40-120"),
        matrix(200, 300, 0.05, "5-15", "1-20"),
        matrix(100, 200, 0.08),
        points(250, 0.11, "6-12"),
        points(400, 0.1, "10-16"),
        points(600, 0.06, "5-9"),
        points(10_000, 0.015, cost="1-100"),
        Instance("los-angeles", "--radius 5km --capacity 10", "points/dataLA.csv"),
        Instance("scpa1", source="orlib/scpa1.txt"),
        Instance("scpd1", source="orlib/scpd1.txt"),
        Instance("scpe1", source="orlib/scpe1.txt"),
        Instance("rail516", source="orlib/rail516.txt"),
        Instance("rail582", source="orlib/rail582.txt"),
        Instance("bremen300", source="pace/bremen_subgraph_300.gr"),
        Instance("pace-hs039", source="pace/exact_039.hgr"),
    ],
    "large": [
        points(5000, 0.04, "12-24"),
        points(20000, 0.018, "15-30"),
        matrix(2000, 5000, 0.005, "10-30"),
        Instance("scp41-unit-cost", "--unit-cost", "orlib/scp41.txt"),
        Instance("pace-ds022", source="pace/heuristic_022.gr"),
    ],
    "tree": [
        matrix(140, 240, 0.08, "10-20"),
        matrix(170, 280, 0.05, "8-16"),
        deep(6000, 600, 0.1),
        deep(8000, 550, 0.04),
        deep(10_000, 500, 0.02),
    ],
    "huge": [
        points(100_000, 0.005354, "4-8"),
        points(1_000_000, 0.001693, "4-8"),
        matrix(20_000, 100_000, 0.0005, "10-30"),
        matrix(200_000, 1_000_000, 0.00005, "10-30"),
    ],
}
