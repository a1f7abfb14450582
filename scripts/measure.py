"""What the benchmarks share: running a whole process, and printing a table."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Cost:
    """What one process took, and what it printed."""

    seconds: float
    cpu_seconds: float
    peak_bytes: int
    output: str


def run(command: Sequence[str | Path], folder: Path, expect: str = "") -> Cost:
    """Runs a command. One that fails, or does not print `expect`, ends the benchmark."""
    with tempfile.TemporaryFile("w+") as log, tempfile.NamedTemporaryFile("r") as usage:
        # A process forked from Python would count Python's own memory in its peak.
        timed = ["/usr/bin/time", "-f", "%M", "-o", usage.name, *command]
        start = time.perf_counter()
        process = subprocess.Popen(
            timed, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
        _, status, used = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        output = log.read()
        if process.returncode != 0 or expect not in output:
            sys.exit(f"failed: {' '.join(map(str, command))}\n{output}")
        return Cost(seconds, used.ru_utime + used.ru_stime, 1024 * int(usage.read()), output)


def median(measure: Callable[[], Cost], repeats: int) -> Cost:
    """The run of median duration."""
    costs = [measure() for _ in range(repeats)]
    middle = statistics.median_low(cost.seconds for cost in costs)
    return next(cost for cost in costs if cost.seconds == middle)


def stored_points(nset: Path) -> int:
    return (nset.stat().st_size - 60) // 32


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def parser(description: str | None) -> argparse.ArgumentParser:
    """A parser with the flag that finds our programs."""
    if not Path("/usr/bin/time").exists():
        sys.exit("the benchmarks need GNU time: apt-get install time")
    result = argparse.ArgumentParser(description=description)
    default = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "release"
    result.add_argument(
        "--bin", type=lambda p: Path(p).resolve(), default=default, help="our programs' folder"
    )
    return result
