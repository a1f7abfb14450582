#!/usr/bin/env python3
"""Searches and verifies sample jobs of a set too large to run, and projects its whole cost.

The sample is the first job, the last, and random ones. Only the random ones enter the projection:
their mean processor time, for whole processes on one thread, times the number of jobs.

Example: scripts/project.py --hyp 41 --of 16777216
"""

import random
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path

from measure import parser, row, run, stored_points, table


@dataclass(frozen=True)
class Sample:
    points: int
    search: float
    verify: float


def sample(programs: Path, target: list[str], index: int, jobs: int) -> Sample:
    with tempfile.TemporaryDirectory() as name:
        folder, one = Path(name), ["--threads", "1"]
        job = ["job", *target, "--index", str(index), "--of", str(jobs), "--out", ".", *one]
        search = run([programs / "search", *job], folder)
        (nset,) = folder.rglob("*.nset")
        verify = run([programs / "checker", "verify", nset, *one], folder)
        return Sample(stored_points(nset), search.cpu_seconds, verify.cpu_seconds)


def main() -> None:
    arguments = parser(__doc__)
    family = arguments.add_mutually_exclusive_group(required=True)
    family.add_argument("--hyp", metavar="N")
    family.add_argument("--mis", metavar="L,N")
    arguments.add_argument("--of", type=int, required=True, metavar="J", help="the number of jobs")
    arguments.add_argument("--samples", type=int, default=50, help="random jobs")
    arguments.add_argument("--seed", type=int, default=1)
    given = arguments.parse_args()
    if not 2 <= given.samples <= given.of:
        arguments.error("--samples must be between 2 and the number of jobs")
    target = ["--hyp", given.hyp] if given.hyp else ["--mis", given.mis]
    indices = random.Random(given.seed).sample(range(given.of), given.samples)
    samples = [sample(given.bin, target, i, given.of) for i in [0, given.of - 1, *indices]]

    print(f"All {len(samples)} jobs pass; they hold {sum(s.points for s in samples):,} points.")
    table("", "median a point", "first job", "last job", "dearest / median", "projected core-hours")
    for name in ("search", "verify"):
        each = [1e6 * getattr(s, name) / max(s.points, 1) for s in samples]
        middle = statistics.median(each)
        hours = [getattr(s, name) * given.of / 3600 for s in samples[2:]]
        error = statistics.stdev(hours) / len(hours) ** 0.5
        costs = (f"{cost:.1f} µs" for cost in (middle, each[0], each[1]))
        row(
            name, *costs, f"{max(each) / middle:.1f}", f"{statistics.mean(hours):.0f} ± {error:.0f}"
        )


if __name__ == "__main__":
    main()
