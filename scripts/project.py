#!/usr/bin/env python3
"""Measures `search prove --discard`, and projects the cost of a claim that is too large to run.

With --whole it runs the claim. Otherwise it makes and proves default shards of the claim's highest
order in each family, on one thread: the first, the last, and random ones. Only the random ones
enter the projection. A set of a lower order is charged by its degree at the same rate, which
overstates it. The cuts, each set's fixed cost and the combination are measured apart, and added.

Examples: scripts/project.py --sets paper
          scripts/project.py --sets hyp:33 --whole
          scripts/project.py --sets hyp:41,mis:15-20 --against path/to/another/target/release
"""

import json
import os
import random
import re
import shutil
import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from measure import parser, row, run, table
from watch import Usage, watch


@dataclass(frozen=True)
class Set:
    preperiod: int
    period: int

    @property
    def order(self) -> int:
        return self.preperiod + self.period

    @property
    def shards(self) -> int:
        return 1 << max(self.order - 27, 0)

    @property
    def numbers(self) -> tuple[str, str]:
        if self.preperiod:
            return "mis", f"{self.preperiod:02}-{self.period:02}"
        return "hyp", f"{self.period:02}"


@dataclass(frozen=True)
class Bench:
    programs: Path
    folder: Path
    flags: list[str]

    def prove(self, out: str, spec: str, *flags: str) -> list[str | Path]:
        key = self.folder / "key"
        if not key.exists():
            run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key], self.folder)
        where: list[str | Path] = ["--out", self.folder / out, "--sign", key, "--discard"]
        return [self.programs / "search", "prove", "--sets", spec, *where, *flags, *self.flags]

    def sets(self, spec: str) -> list[Set]:
        listing = run([self.programs / "checker", "count", "--sets", spec], self.folder).output
        found = re.findall(r"^(?:Hyp\(|Mis\((\d+),)(\d+)\)", listing, re.MULTILINE)
        return [Set(int(preperiod or 0), int(period)) for preperiod, period in found]

    def only(self, of: Set, index: int) -> list[str | Path]:
        name = "".join(of.numbers) + f"_{index}"
        return self.prove("samples", ":".join(of.numbers), "--threads", "1", "--only", name)

    def cuts(self, of: Set) -> float:
        """Has the cuts worked out and kept, so that no sample pays for them."""
        work = self.folder / "samples" / "work"
        pattern = "".join(of.numbers) + "_of_*/cuts"
        if of.shards == 1 or any(work.glob(pattern)):
            return 0.0
        return watch(self.only(of, 0), work, lambda: any(work.glob(pattern))).cpu_seconds

    def sample(self, of: Set, index: int, why: str) -> float:
        """Prints a shard's row, and returns its processor time."""
        reports = self.folder / "samples" / "reports" / "".join(of.numbers)
        for earlier in reports.glob("*.json*"):
            earlier.unlink()
        usage = watch(self.only(of, index), self.folder / "samples")
        (report,) = reports.glob("*.json")
        proved = json.loads(report.read_text())["sets"][0]["proved"]
        points = int(proved["real"]) + int(proved["non_real"])
        each = f"{1e6 * usage.cpu_seconds / max(points, 1):.2f} µs"
        row(report.stem, why, f"{points:,}", f"{usage.cpu_seconds:.1f} s", each, *peaks(usage))
        return usage.cpu_seconds

    def overheads(self) -> tuple[float, float]:
        """The processor time of a set with next to no roots, and of combining one report."""
        tiny, many = "hyp:1..10,mis:3..10", ["--shards", "1000"]
        sets = run(self.prove("tiny", tiny), self.folder).cpu_seconds / len(self.sets(tiny))
        run(self.prove("many", "hyp:16", *many), self.folder)
        return sets, run(self.prove("many", "hyp:16", *many), self.folder).cpu_seconds / 1000


def peaks(usage: Usage) -> list[str]:
    return [f"{usage.memory / 2**20:,.0f} MiB", f"{usage.disk / 1e9:.2f} GB"]


def whole(bench: Bench, spec: str) -> None:
    usage = watch(bench.prove("whole", spec), bench.folder / "whole")
    repaired = usage.output.count("finding them by counts")
    table("sets", "wall time", "processor time", "peak memory", "peak disk", "shards repaired")
    times = [f"{usage.seconds:,.0f} s", f"{usage.cpu_seconds:,.0f} s"]
    row(spec, *times, *peaks(usage), str(repaired))


def against(bench: Bench, earlier: Path, spec: str) -> None:
    """One default shard of each set, by another build and by this one. The bytes must agree.

    A shared host's speed changes within seconds, so the two run together, taking turns on one core.
    """
    table("shard", "the other build", "this one", "ratio", "peak memory", "peak disk")
    core = str(min(os.sched_getaffinity(0)))
    for of in bench.sets(spec):
        bench.cuts(of)
        commands, outs, files = [], [], []
        for name, programs in ("other", earlier), ("this", bench.programs):
            own = replace(bench, programs=programs, folder=bench.folder / name)
            shutil.rmtree(own.folder, ignore_errors=True)
            outs.append(own.folder / "samples")
            outs[-1].mkdir(parents=True)
            if of.shards > 1:
                shutil.copytree(bench.folder / "samples/work", outs[-1] / "work")
            commands.append(["taskset", "-c", core, *own.only(of, of.shards * 1125 // 2048)])
        with ThreadPoolExecutor() as pool:
            usages = list(pool.map(watch, commands, outs))
        for out in outs:
            (report,) = out.glob("reports/*/*.json")
            files.append(json.loads(report.read_text())["sets"][0]["files"])
        if files[0] != files[1]:
            sys.exit(f"the two builds made different files of {report.stem}")
        theirs, ours = (usage.cpu_seconds for usage in usages)
        times = [f"{theirs:.1f} s", f"{ours:.1f} s", f"{ours / theirs:.2f}"]
        row(report.stem, *times, *peaks(usages[1]))


def family(bench: Bench, sets: list[Set], count: int, draw: random.Random) -> dict[str, float]:
    """The processor time of the sets of one family, by what it is spent on."""
    order, name = max(each.order for each in sets), sets[0].numbers[0].title()
    highest = [each for each in sets if each.order == order]
    drawn = [(of := draw.choice(highest), draw.randrange(of.shards)) for _ in range(count)]
    cuts = max(bench.cuts(of) / of.shards for of, _ in drawn)
    if len(highest) == 1:
        bench.sample(of, 0, "first")
        bench.sample(of, of.shards - 1, "last")
    seconds = [bench.sample(of, index, "random") for of, index in drawn]
    shards = sum(of.shards * 2.0 ** (each.order - order) for each in sets)
    error = statistics.stdev(seconds) / count**0.5 / statistics.mean(seconds)
    return {
        f"{name}: making and proving (standard error {error:.0%})": statistics.mean(seconds)
        * shards,
        f"{name}: the cuts": cuts * sum(each.shards for each in sets),
    }


def project(bench: Bench, spec: str, counts: tuple[int, int], seed: int, again: float) -> None:
    sets, costs, draw = bench.sets(spec), {}, random.Random(seed)
    table("shard", "drawn", "points", "processor time", "a point", "peak memory", "peak disk")
    for is_mis, count in enumerate(counts):
        if members := [each for each in sets if (each.preperiod > 0) == is_mis]:
            costs.update(family(bench, members, count, draw))
    costs[f"making {again:g}% of the shards again"] = sum(costs.values()) * again / 100
    fixed, combining = bench.overheads()
    shards = sum(each.shards for each in sets)
    costs[f"the fixed cost of {len(sets):,} sets"] = fixed * len(sets)
    costs[f"combining {shards:,} reports"] = combining * shards
    table(f"`--sets {spec}`", "projected core-hours")
    for what, seconds in [*costs.items(), ("**in all**", sum(costs.values()))]:
        row(what, f"{seconds / 3600:,.2f}")


def main() -> None:
    arguments = parser(__doc__)
    add = arguments.add_argument
    add("--sets", required=True, metavar="SPEC", help="such as paper, hyp:41 or mis:3-32")
    add("--whole", action="store_true", help="run all of it, on every core")
    add("--against", type=Path, metavar="FOLDER", help="compare with the programs in this folder")
    add("--samples", type=int, default=3, help="random shards of Hyp")
    add("--mis-samples", type=int, default=2, help="random shards of Mis")
    add("--seed", type=int, default=1)
    add("--again", type=float, default=0, help="the percentage of shards that are made twice")
    add("--keep", type=Path, metavar="FOLDER", help="a new folder, to keep the reports and the key")
    add("flags", nargs="*", help="after --, more flags for `search prove`")
    given = arguments.parse_args()
    if min(given.samples, given.mis_samples) < 2:
        arguments.error("an error estimate takes at least 2 samples")
    if given.keep and given.keep.exists():
        arguments.error(f"{given.keep} exists, and work that is there would go unmeasured")
    with tempfile.TemporaryDirectory() as name:
        bench = Bench(given.bin, (given.keep or Path(name)).resolve(), given.flags)
        bench.folder.mkdir(parents=True, exist_ok=True)
        if given.whole:
            whole(bench, given.sets)
        elif given.against:
            against(bench, given.against.resolve(), given.sets)
        else:
            project(bench, given.sets, (given.samples, given.mis_samples), given.seed, given.again)


if __name__ == "__main__":
    main()
