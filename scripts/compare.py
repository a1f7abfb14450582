#!/usr/bin/env python3
"""Times mandelcert beside the paper's program, whole process against whole process.

Example: scripts/compare.py path/to/Mandelbrot --only verify search
"""

import platform
import shutil
import statistics
import sys
import tempfile
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

from measure import Cost, median, parser, row, run, stored_points, table

REPEATS = 5
# Of short runs that are compared. Within seconds, the host's speed varies by more than they do.
TURNS = 51
MIS_ORDER = 19


@dataclass(frozen=True)
class Set:
    preperiod: int
    period: int

    def __str__(self) -> str:
        return f"Mis({self.preperiod},{self.period})" if self.preperiod else f"Hyp({self.period})"

    @property
    def family(self) -> str:
        return "mis" if self.preperiod else "hyp"

    @property
    def numbers(self) -> list[str]:
        return [str(n) for n in (self.preperiod, self.period) if n]

    @property
    def file(self) -> Path:
        digits = "-".join(n.zfill(2) for n in self.numbers)
        return Path(self.family, digits, f"{self.family}{digits}.nset")

    def lower_types(self) -> list["Set"]:
        """The sets whose files the peer's search wants in place."""
        divisors = [k for k in range(1, self.period + 1) if self.period % k == 0]
        sets = [Set(j, k) for j in (0, *range(2, self.preperiod + 1)) for k in divisors]
        return [other for other in sets if other != self]


HYP18, HYP21, HYP26, MIS = Set(0, 18), Set(0, 21), Set(0, 26), Set(3, 16)


@dataclass(frozen=True)
class Bench:
    programs: Path
    peer_program: Path
    folder: Path

    def search(self, roots: Set, threads: int = 1, *flags: str) -> Cost:
        """Searches afresh, and leaves the files in the folder."""
        shutil.rmtree(self.folder / roots.file.parent, ignore_errors=True)
        target = [f"--{roots.family}", ",".join(roots.numbers), "--out", "."]
        command = ["run", *target, "--threads", str(threads), *flags]
        return run([self.programs / "search", *command], self.folder)

    def verify(self, roots: Set, threads: int = 1, *flags: str) -> Cost:
        command = ["verify", str(roots.file), "--threads", str(threads), *flags]
        return run([self.programs / "checker", *command], self.folder, "COMPLETE")

    def peer(self, *arguments: str, expect: str = "") -> Cost:
        return run([self.peer_program, *arguments], self.folder, expect)

    def peer_prove(self, roots: Set) -> Cost:
        points = stored_points(self.folder / roots.file)
        return self.peer(f"-{roots.family}Prove", *roots.numbers, expect=f"All {points} points")


def ratio(work: str, ours: float, theirs: float) -> None:
    row(work, f"{ours:.3f} s", f"{theirs:.1f} s", f"{theirs / ours:.1f}")


def verify_once(bench: Bench, file: Path, *flags: str) -> Cost:
    """On one thread. On the lanes, no point may fall back."""
    command = [str(bench.programs / "checker"), "verify", str(file), "--threads", "1", *flags]
    return run(command, bench.folder, "proved" if "mpfr" in flags else " 0 points fell back")


def lanes() -> list[str]:
    """The vector instructions that this processor has."""
    flags = Path("/proc/cpuinfo").read_text().split()
    needs = {"avx512": "avx512dq", "avx2": "avx2", "neon": "asimd"}
    return [name for name, flag in needs.items() if flag in flags]


def verify(bench: Bench) -> None:
    table("verify, one thread", "ours", "peer's Prove", "ratio")
    for roots in (HYP21, Set(3, 18)):
        bench.search(roots)
        bare = Path(shutil.copy(bench.folder / roots.file, bench.folder))
        files = {"with certificate": roots.file, "bare": bare}
        times: dict[tuple[str, str], list[float]] = {way: [] for way in product(files, lanes())}
        # The peer runs halfway, so that both sides meet the host in much the same state.
        for turn in range(TURNS):
            if turn == TURNS // 2:
                theirs = bench.peer_prove(roots).seconds
            for (kind, name), seconds in times.items():
                seconds.append(verify_once(bench, files[kind], "--instructions", name).seconds)
        for (kind, name), seconds in times.items():
            ratio(f"{roots}, {kind}, `{name}`", statistics.median(seconds), theirs)
        ours = verify_once(bench, bare, "--arithmetic", "mpfr").seconds
        ratio(f"{roots}, bare, `--arithmetic mpfr`", ours, theirs)


def deep(bench: Bench) -> None:
    table("verify a job, one thread", "on lanes", "`--arithmetic mpfr`", "ratio")
    for roots, jobs in ((Set(0, 41), 1 << 23), (Set(3, 32), 1 << 16)):
        for place, index in (("cusp", 0), ("middle", jobs // 3), ("tip", jobs - 1)):
            out = bench.folder / f"{roots.family}-{place}"
            target = [f"--{roots.family}", ",".join(roots.numbers), "--out", str(out)]
            job = ["job", *target, "--index", str(index), "--of", str(jobs)]
            run([bench.programs / "search", *job], bench.folder)
            [file] = out.rglob("*.nset")
            theirs = verify_once(bench, file, "--arithmetic", "mpfr").seconds
            for name in lanes():
                work = partial(verify_once, bench, file, "--instructions", name)
                ours = median(work, 2 * REPEATS + 1).seconds
                ratio(f"{roots}, {place}, {stored_points(file):,} points, `{name}`", ours, theirs)


def strip(bench: Bench) -> None:
    """Default shards on two threads. The strip's time is that of counting the same rectangle."""
    table("the strip of a shard", "points", "verify", "its strip", "share", "memory with both")
    checker = bench.programs / "checker"
    for roots, index, of in ((Set(0, 41), 9000, 1 << 14), (Set(15, 20), 48, 1 << 8)):
        target = [f"--{roots.family}", ",".join(roots.numbers)]
        shard = ["shard", *target, "--index", str(index), "--of", str(of), "--out", "."]
        run([bench.programs / "search", *shard], bench.folder)
        [file] = (bench.folder / roots.file.parent).glob("*.nset")
        command: list[str | Path] = [checker, "verify", file, "--threads", "2"]
        both = run([*command, "--strip"], bench.folder, "STRIP")
        left, _, right = both.output.split("lies in Re ")[1].split(",")[0].split()
        count = ["count", *target, "--re", f"{left},{right}", "--threads", "2"]
        added = median(partial(run, [checker, *count], bench.folder), REPEATS).cpu_seconds
        alone = run([*command, "--no-strip"], bench.folder, "PARTIAL").cpu_seconds
        cells = [f"{alone:.1f} s", f"{added:.2f} s", f"{added / alone:.1%}"]
        row(file.stem, f"{stored_points(file):,}", *cells, f"{both.peak_bytes / 2**20:.0f} MiB")


def timed_search(bench: Bench, work: str, sets: list[Set], theirs: float) -> None:
    """A row for each instruction set: the sum of the median times on one thread."""
    for name in lanes():
        flags = ("--instructions", "portable" if name == "neon" else name)
        costs = [median(partial(bench.search, roots, 1, *flags), REPEATS) for roots in sets]
        ratio(f"{work}, `{name}`", sum(cost.seconds for cost in costs), theirs)


def search(bench: Bench) -> None:
    table("search, one thread", "ours", "peer's `-hypQuick`, `-misSimpleQuick`", "ratio")
    # The peer reads its listings of the lower types, and takes all Mis sets of an order at once.
    bench.peer("-hypQuick", "3", str(MIS_ORDER))
    theirs = bench.peer("-hypQuick", "21", expect="found all").seconds
    timed_search(bench, str(HYP21), [HYP21], theirs)
    if platform.machine() == "x86_64":
        ours = bench.search(HYP21, 1, "--arithmetic", "fp80").seconds
        ratio(f"{HYP21}, `--arithmetic fp80`", ours, theirs)
    bench.peer("-misSimpleQuick", "3", str(MIS_ORDER - 1))
    last = f"(2, {MIS_ORDER - 2}) ... done"
    theirs = bench.peer("-misSimpleQuick", str(MIS_ORDER), expect=last).seconds
    sets = [Set(preperiod, MIS_ORDER - preperiod) for preperiod in range(2, MIS_ORDER)]
    timed_search(bench, f"the {len(sets)} Mis sets of order {MIS_ORDER}", sets, theirs)


def search_and_verify(bench: Bench, roots: Set) -> None:
    for lower in roots.lower_types():
        bench.search(lower)
    ours = median(lambda: bench.search(roots), REPEATS).seconds
    ours += median(lambda: bench.verify(roots), REPEATS).seconds
    path = bench.folder / roots.file
    our_bytes = path.read_bytes()
    path.unlink()
    theirs = bench.peer(f"-{roots.family}Raw", *roots.numbers).seconds
    if not path.exists() or path.read_bytes() != our_bytes:
        sys.exit(f"{roots}: the peer's search did not write the same bytes")
    ratio(str(roots), ours, theirs + bench.peer_prove(roots).seconds)


def both(bench: Bench) -> None:
    table("search and verify, one thread", "ours", "peer's Raw and Prove", "ratio")
    search_and_verify(bench, HYP21)
    search_and_verify(bench, MIS)


def export(bench: Bench) -> None:
    table("CSV export, 26 digits", "ours", "peer's `-nset2csv`", "ratio")
    bench.search(HYP21)
    command = ["convert", str(HYP21.file), "ours.csv", "--digits", "26"]

    def convert() -> Cost:
        (bench.folder / "ours.csv").unlink(missing_ok=True)
        return run([bench.programs / "nset", *command], bench.folder)

    theirs = bench.peer("-nset2csv", str(HYP21.file), "theirs.csv", "26").seconds
    ratio(str(HYP21), median(convert, REPEATS).seconds, theirs)


def threads(bench: Bench) -> None:
    table(f"{HYP21}", "one thread", "two", "ratio", "cores busy")
    for name, work in (("search", bench.search), ("verify", bench.verify)):
        # In turns, so that a change in the machine's speed falls on both alike.
        pairs = [(work(HYP21, 1), work(HYP21, 2)) for _ in range(TURNS)]
        one, two = (statistics.median(pair[i].seconds for pair in pairs) for i in (0, 1))
        busy = statistics.median(cost.cpu_seconds / cost.seconds for _, cost in pairs)
        row(name, f"{one:.3f} s", f"{two:.3f} s", f"{one / two:.2f}", f"{busy:.2f}")


def growth(bench: Bench) -> None:
    table("one thread", "stored points", "search", "its memory", "verify", "its memory")
    for roots in (HYP18, HYP21, Set(0, 24), HYP26):
        repeats = REPEATS if roots.period <= 21 else 1
        costs = [median(partial(work, roots), repeats) for work in (bench.search, bench.verify)]
        points = stored_points(bench.folder / roots.file)
        cells = []
        for cost in costs:
            cells += [f"{1e6 * cost.seconds / points:.2f} µs", f"{cost.peak_bytes / 2**20:.0f} MiB"]
        row(str(roots), f"{points:,}", *cells)


PARTS = {
    part.__name__: part for part in (verify, deep, strip, search, both, export, threads, growth)
}


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("peer", type=Path, help="the built program of the paper's authors")
    arguments.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    given = arguments.parse_args()
    if not given.peer.is_file():
        arguments.error(f"{given.peer}: no such file")
    for part in given.only:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[part](Bench(given.bin, given.peer.resolve(), Path(folder)))


if __name__ == "__main__":
    main()
