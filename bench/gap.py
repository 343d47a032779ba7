"""Measure how a large instance's gap falls with time, and whether the gains of many workers add up.

One thread runs for the limit. Then, for each count, that many worker processes share this machine's cores for the same processor
time, and reach their coordinator over links with a delay. Their efficiency is the share of the limit that the one thread needed
to find a team as good as theirs, so it is at most 100%.
"""

import argparse
import asyncio
import json
import os
import re
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

NATS_OFFSET = 1  # a coordinator's NATS port is this far above its own


class Mark(NamedTuple):
    seconds: float  # of processor time
    team: float
    bound: float

    @property
    def gap(self) -> float:
        return 1 - self.bound / self.team


def follow(command: list[str | Path], cores: int) -> list[Mark]:
    """Run a command that searches, and return the marks of its progress and of its result."""
    with tempfile.TemporaryFile() as output, subprocess.Popen([*command, "--json"], stdout=output, stderr=subprocess.PIPE, text=True) as run:
        assert run.stderr
        start = time.perf_counter()
        lines = (re.match(r"best (\S+) +bound (\S+)", line) for line in run.stderr)
        marks = [Mark(cores * (time.perf_counter() - start), float(line[1]), float(line[2])) for line in lines if line]
        run.wait()
        output.seek(0)
        result = json.load(output)
    return [*marks, Mark(cores * (time.perf_counter() - start), result["objective"], result["lower_bound"])]


async def carry(reader: asyncio.StreamReader, writer: asyncio.StreamWriter, delay: float) -> None:
    """Pass one direction of a link on, in order, after the delay."""
    loop = asyncio.get_running_loop()
    try:
        while data := await reader.read(1 << 16):
            loop.call_later(delay, writer.write, data)
    except ConnectionError:
        pass
    loop.call_later(delay, writer.close)


def delayed(port: int, delay: float) -> int:
    """Return a loopback port that leads to the given one, with the delay in each direction."""
    listener = socket.create_server(("127.0.0.1", 0))

    async def link(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(carry(reader, far_writer, delay), carry(far_reader, writer, delay))

    async def serve() -> None:
        await (await asyncio.start_server(link, sock=listener)).serve_forever()

    threading.Thread(target=lambda: asyncio.run(serve()), daemon=True).start()
    return int(listener.getsockname()[1])


def on_workers(muster: Path, instance: Path, count: int, limit: float, delay: float) -> list[Mark]:
    cores = min(count, os.cpu_count() or 1)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address, processes = f"127.0.0.1:{port}", []

    def start(*arguments: str) -> None:
        processes.append(subprocess.Popen([muster, *arguments], stderr=subprocess.DEVNULL))

    def wait_for(workers: int) -> None:
        while True:
            asked = subprocess.run([muster, "cluster", "--server", address, "--json"], capture_output=True, check=False)
            if asked.returncode == 0 and asked.stdout.count(b'"threads"') >= workers:
                return
            if any(process.poll() is not None for process in processes):
                raise SystemExit(f"the cluster did not start at {address}; run this again")
            time.sleep(0.2)

    with tempfile.TemporaryDirectory() as folder:
        try:
            start("coordinator", "--listen", address, "--data-dir", folder)
            wait_for(0)
            nats = f"nats://127.0.0.1:{delayed(port + NATS_OFFSET, delay)}"
            for _ in range(count):
                start("worker", "--nats", nats, "--threads", "1")
            wait_for(count)
            return follow([muster, "submit", instance, "--server", address, "--wait", "--time-limit", f"{limit / cores}s"], cores)
        finally:
            for process in reversed(processes):
                process.kill()
                process.wait()


def draw(name: str, runs: dict[int, list[Mark]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.2), layout="constrained")
    by_time, by_workers = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    for count, marks in runs.items():
        by_time.step([m.seconds for m in marks], [100 * m.gap for m in marks], where="post", label=f"{count} workers" if count > 1 else "1 thread")
    by_time.set(xlabel="Processor seconds", ylabel=f"Gap of {name}, %", ylim=(0, 300 * runs[1][-1].gap))
    by_time.legend(frameon=False)
    by_workers.plot([str(count) for count in runs], [100 * marks[-1].gap for marks in runs.values()], "o-")
    by_workers.set(xlabel="Workers, at the same processor time")
    for axes in (by_time, by_workers):
        axes.grid(alpha=0.2)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--muster", type=Path, default=Path("muster"), help="the binary")
    parser.add_argument("--limit", type=float, default=160, help="processor seconds for each run")
    parser.add_argument("--workers", type=int, nargs="+", default=[4, 16])
    parser.add_argument("--delay", type=float, default=0.02, help="seconds in each direction")
    parser.add_argument("--plot", type=Path, help="the picture to write")
    args = parser.parse_args()

    runs = {1: follow([args.muster, "solve", args.instance, "--threads", "1", "--time-limit", f"{args.limit}s"], 1)}
    for count in args.workers:
        runs[count] = on_workers(args.muster, args.instance, count, args.limit, args.delay)
    print("| Workers | Team / bound | Gap | Efficiency |\n|--:|--:|--:|--:|")
    for count, marks in runs.items():
        last = marks[-1]
        needed = min([args.limit] + [m.seconds for m in runs[1] if m.team <= last.team])
        efficiency = f"{needed / args.limit:.0%}" if count > 1 else ""
        print(f"| {count} | {last.team:.10g} / {last.bound:.10g} | {last.gap:.1%} | {efficiency} |")
    if args.plot:
        draw(args.instance.stem, runs, args.plot)


if __name__ == "__main__":
    main()
