#!/usr/bin/env python3
"""Times `nset window`, each case against a reference in the same run, on one thread.

Times are processor times of whole processes.
"""

import json
import re
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import measure
from measure import Cost

# A default shard of each set, and boxes with about a million of its roots.
MILLIONS = {
    ("--hyp 41", "hyp41_09000"): {
        "an antenna": "--centre -0.1011,0.9563 --width 3.4e-3",
        "a spiral": "--centre -0.7757,0.1365 --width 3.6e-2",
        "the cusp": "--centre 0.25,0 --width 4.3e-2",
        "the tip": "--centre -2,0 --width 3e-11",
    },
    ("--mis 15,20", "mis15-20_140"): {
        "an antenna": "--centre -0.1011,0.9563 --width 2.3e-2",
        "a branch": "--centre -1.25,0.35 --width 1.44e-2",
    },
}
SPIRAL = "-0.775683768009053797469483503934741,0.136467368294690124733274409617848"
BEYOND = [
    ("--hyp 100", "--centre -0.1010963638456222,0.9562865108091415 --width 1.07e-11"),
    ("--hyp 100", "--centre -0.743643887,0.131825904 --width 3.06e-5"),
    ("--hyp 1000", f"--centre {SPIRAL} --width 1.25e-19"),
]
# A Misiurewicz point whose multiplier has the modulus 1.025: a hundred periods for each digit.
SLOW_SPIRAL = "-0.7672629363204019+0.1064839608786695i"


@dataclass
class Bench:
    programs: Path
    folder: Path

    def run(self, line: str) -> Cost:
        program, *words = line.split()
        return measure.run([self.programs / program, *words, "--threads", "1"], self.folder)

    def window(self, flags: str) -> tuple[Cost, dict[str, Any]]:
        cost = self.run(f"nset window {flags} --json --brief")
        return cost, json.loads(cost.output.splitlines()[-1])

    def count(self, flags: str, roots: int) -> Cost:
        cost = self.run(f"checker count {flags}")
        if int(cost.output.split()[-1]) != roots:
            sys.exit(f"the checker does not count {roots} roots: {flags}")
        return cost


def row(cells: list[str], ratio: float, cost: Cost) -> None:
    measure.row(*cells, f"{ratio:.2f}", f"{cost.peak_bytes / 2**20:.0f} MiB")


def name(flag: str) -> str:
    family, numbers = flag.removeprefix("--").split()
    return f"{family.capitalize()}({numbers})"


def seconds(cost: Cost) -> str:
    return f"{cost.cpu_seconds:.2f} s"


def millions(bench: Bench) -> None:
    """Found, proved and written, against what a default shard costs a root."""
    measure.table("set", "place", "roots", "time", "a root", "in a shard", "ratio", "memory")
    measure.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "key"], bench.folder)
    for (flag, shard), boxes in MILLIONS.items():
        whole = bench.run(f"search prove {flag} --only {shard} --discard --out db --sign key")
        [report] = (bench.folder / "db").rglob(f"{shard}.json")
        proved = json.loads(report.read_text())["sets"][0]["proved"]
        usual = whole.cpu_seconds / (int(proved["real"]) + 2 * int(proved["non_real"]))
        for place, box in boxes.items():
            cost, found = bench.window(f"{flag} {box} --out window.nset")
            each = cost.cpu_seconds / found["roots"]
            rates = [f"{1e6 * rate:.2f} µs" for rate in (each, usual)]
            cells = [name(flag), place, f"{found['roots']:,}", seconds(cost), *rates]
            row(cells, each / usual, cost)


def beyond(bench: Bench) -> None:
    """Against twice the count, plus ten times what `identify` takes when it is given the roots."""
    measure.table("set", "width", "roots", "time", "count", "`identify`", "ratio", "memory")
    for flag, box in BEYOND:
        cost, found = bench.window(f"{flag} {box} --out window.csv")
        count = bench.count(f"{flag} {box}", found["roots"])
        given = bench.run(f"nset identify window.csv {flag}")
        cells = [name(flag), box.split()[-1], f"{found['roots']:,}"]
        reference = 2 * count.cpu_seconds + 10 * given.cpu_seconds
        row([*cells, *map(seconds, (cost, count, given))], cost.cpu_seconds / reference, cost)


def lowest(bench: Bench) -> None:
    """Against the count of the one period that is found."""
    measure.table("view", "zoom", "lowest period", "time", "count", "ratio", "memory")
    output = bench.run(f"nset identify {SLOW_SPIRAL} --digits 110 --json").output
    point = dict(re.findall(r'"(re|im)":"(-?0\.\d{100,})"', output))
    x, y = point["re"], point["im"]
    for title, zoom in [("a spiral", "1e100"), ("close around its lowest centre", "1e103")]:
        (bench.folder / "view.kfr").write_text(f"Re: {x}\nIm: {y}\nZoom: {zoom}\n")
        cost, found = bench.window("--lowest view.kfr --out lowest.csv")
        box = " ".join(f"--{axis} {','.join(found['box'][axis])}" for axis in ("re", "im"))
        count = bench.count(f"--hyp {found['period']} {box}", found["roots"])
        cells = [title, zoom, f"{found['period']:,}", seconds(cost), seconds(count)]
        row(cells, cost.cpu_seconds / count.cpu_seconds, cost)
        x, y = (bench.folder / "lowest.csv").read_text().splitlines()[0].split(", ")


def main() -> None:
    tables = {table.__name__: table for table in (millions, beyond, lowest)}
    parser = measure.parser(__doc__)
    parser.add_argument("--only", nargs="+", choices=tables, default=tables, help="these tables")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args.bin, Path(folder))
        for table in args.only:
            tables[table](bench)


if __name__ == "__main__":
    main()
