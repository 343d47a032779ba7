"""Print, as Markdown, what a certificate costs: the time to solve with and without, its size, and the time to check it."""

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

from suites import SUITES


def timed(*command: str | Path) -> tuple[float, subprocess.CompletedProcess[str]]:
    start = time.perf_counter()
    process = subprocess.run(command, capture_output=True, text=True, check=False)
    return time.perf_counter() - start, process


def measure(muster: Path, instance: Path, folder: Path, limit: float) -> tuple[float, float, bool]:
    """Print an instance's row. Return the ratio of the times, the longer one, and whether VeriPB accepts the optimum."""
    solve: list[str | Path] = [muster, "solve", instance, "--json", "--quiet", "--threads", "1"]
    plain, solved = timed(*solve)
    solved.check_returncode()
    optimum = json.loads(solved.stdout)["objective"]
    both, _ = timed(*solve, "--certificate", folder, "--certificate-time-limit", f"{max(limit - plain, 1):.1f}s")
    checking, checked = timed(muster, "verify", instance, folder)
    if checked.returncode != 0:
        raise SystemExit(f"{instance.stem}: {checked.stderr}")
    accepted = checked.stdout.endswith(f"optimal, the least cost is {optimum}.\n")
    mebibytes = (folder / "proof.pbp").stat().st_size / 2**20
    proved = optimum if accepted else checked.stdout.split(" is ")[-1].strip(".\n")
    print(f"| {instance.stem} | {proved} | {plain:.2f} | {both:.2f} | {mebibytes:.2f} | {checking:.2f} |", flush=True)
    return both / plain, both, accepted


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", type=Path, help="JSON files; by default, the suite proof")
    parser.add_argument("--data", type=Path, help="the folder of public files; without it those are left out")
    parser.add_argument("--limit", type=float, default=120, help="seconds to solve and certify an instance")
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        muster = work / "muster"
        subprocess.run(["go", "build", "-o", muster, "./cmd/muster"], cwd=Path(__file__).parent.parent, check=True)
        paths = args.instances or [path for each in SUITES["proof"] if (path := each.make(muster, args.data, work))]
        print("| Instance | Certified | Solve, s | With a certificate, s | Proof, MiB | Verify, s |")
        print("|---|--:|--:|--:|--:|--:|")
        ratios, times, accepted = zip(
            *(measure(muster, path, work / "proof", args.limit) for path in paths), strict=True
        )
    print(f"\nOptima accepted: {sum(accepted)} of {len(paths)}. Longest: {max(times):.1f} s.")
    print(f"Geometric mean of the ratios: {geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
