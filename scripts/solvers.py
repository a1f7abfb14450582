#!/usr/bin/env python3
"""Times mandelcert beside general solvers of polynomials, and compares the roots that they give.

Each solver takes one period after another, on one thread, until it passes the limit. A period is
not begun if the growth so far forecasts over twice the limit. All times are processor times.

Example: scripts/solvers.py --ccluster Ccluster/bin/ccluster --limit 60
"""

import json
import re
import sys
import tempfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from pathlib import Path
from statistics import median

from measure import Cost, parser, row, run, table

FIRST_PERIOD = 10
REPEATS = 11
# Ccluster is asked for disks of radius 2^-53. MPSolve's example works in binary64, with no bound.
CCLUSTER_FLAGS = ["-e", "-53", "-o", "20", "-v", "0"]
CCLUSTER_TOLERANCE = 1e-15
MPSOLVE_TOLERANCE = 1e-9
KILLED = 137

Command = list[str | Path]


@dataclass(frozen=True)
class Square:
    re: str
    im: str
    width: str

    def holds(self, z: complex) -> bool:
        offset = z - complex(float(self.re), float(self.im))
        return max(abs(offset.real), abs(offset.imag)) <= float(self.width) / 2


BOX, PLANE = Square("-0.1", "0.95", "0.125"), Square("0", "0", "5")


def divisors(period: int) -> list[int]:
    """The solvers find the roots of p_n, which are the centres of all these periods."""
    return [d for d in range(1, period + 1) if period % d == 0]


def coefficients(period: int) -> list[int]:
    """Those of p_n, the lowest first. They are the digits of its value at a large power of 256."""
    width, value = 2**period // 16 + 1, 0  # p_n(1), their sum, has under 2^(n-1) bits.
    for _ in range(period):
        value = value * value + 256**width
    digits = value.to_bytes(width * (2 ** (period - 1) + 1), "little")
    return [int.from_bytes(digits[i : i + width], "little") for i in range(0, len(digits), width)]


def unmatched(ours: list[complex], theirs: list[complex], tolerance: float) -> int:
    """How many of our roots find no free point within the tolerance. Each takes the nearest."""
    free, left = sorted(theirs, key=lambda z: z.real), 0
    for root in ours:
        low = bisect_left(free, root.real - tolerance, key=lambda z: z.real)
        high = bisect_right(free, root.real + tolerance, key=lambda z: z.real)
        distance, index = min(((abs(free[i] - root), i) for i in range(low, high)), default=(1, 0))
        if distance <= tolerance:
            del free[index]
        else:
            left += 1
    return left


def clusters(output: str) -> list[complex]:
    """Ccluster's roots, each as often as it is counted. It prints a ball as [middle +/- radius]."""
    middle = r"\[?([-\d.e]*)[^\]j]*?\]?"
    found = re.findall(rf"with +(\d+) sols: center: {middle} \+ {middle}j", output)
    return [complex(float(x or 0), float(y or 0)) for n, x, y in found for _ in range(int(n))]


@dataclass(frozen=True)
class Bench:
    programs: Path
    folder: Path
    limit: int

    def grow(self, command: Callable[[int], Command]) -> Iterator[tuple[int, Cost]]:
        """The solver's run for each period that it finishes. A last row says why it ends."""
        limited: Command = ["sh", "-c", f'ulimit -t {self.limit}; "$@" || [ $? = {KILLED} ]', "sh"]
        times: list[float] = []
        for period in count(FIRST_PERIOD):
            if len(times) > 1 and (forecast := times[-1] ** 2 / times[-2]) > 2 * self.limit:
                return row(str(period), "", f"not run: forecast {forecast:,.0f} s", "", "")
            cost = run([*limited, *command(period)], self.folder)
            if cost.cpu_seconds > self.limit - 0.1:
                return row(str(period), "", f"over {self.limit} s", "", "")
            times.append(cost.cpu_seconds)
            yield period, cost

    def ours(self, program: str, *arguments: str, expect: str = "") -> Cost:
        return run([self.programs / program, *arguments, "--threads", "1"], self.folder, expect)

    def window(self, period: int, square: Square) -> tuple[list[complex], float]:
        """The roots of p_n in a square, and the time for all the windows that they take."""
        roots, seconds = [], 0.0
        for divisor in divisors(period):
            box = ["--centre", f"{square.re},{square.im}", "--width", square.width]
            command = ["window", "--hyp", str(divisor), *box, "--json"]
            costs = [self.ours("nset", *command) for _ in range(REPEATS)]
            seconds += median(cost.cpu_seconds for cost in costs)
            output = costs[0].output
            answer, _ = json.JSONDecoder().raw_decode(output, output.index("{"))
            roots += [complex(float(root["re"]), float(root["im"])) for root in answer["rows"]]
        return roots, seconds

    def whole_set(self, period: int) -> tuple[list[complex], float]:
        """The centres of a period, and the time to find them and prove them complete."""
        times = []
        for _ in range(REPEATS):
            out = tempfile.mkdtemp(dir=self.folder)
            search = self.ours("search", "run", "--hyp", str(period), "--out", out)
            verify = self.ours("checker", "verify", out, expect="COMPLETE")
            times.append(search.cpu_seconds + verify.cpu_seconds)
        listing = Path(f"{out}.csv")
        run([self.programs / "nset", "convert", out, listing, "--conjugates"], self.folder)
        pairs = re.findall(r"^(-?[\d.]+), ?(-?[\d.]+)$", listing.read_text(), re.MULTILINE)
        return [complex(float(x), float(y)) for x, y in pairs], median(times)


def result(period: int, roots: str, theirs: float, ours: float) -> None:
    row(str(period), roots, f"{theirs:.1f} s", f"{ours:.3f} s", f"{theirs / ours:,.0f}")


def against_windows(bench: Bench, command: Callable[[int], Command], square: Square) -> None:
    for period, cost in bench.grow(command):
        # Ccluster may add roots that lie a little outside.
        theirs = [z for z in clusters(cost.output) if square.holds(z)]
        ours, seconds = bench.window(period, square)
        if square == PLANE:
            theirs.append(0)  # The whole polynomial is taken as p_n / z.
        if not ours or len(ours) != len(theirs) or unmatched(ours, theirs, CCLUSTER_TOLERANCE):
            sys.exit(f"period {period}: its {len(theirs)} roots are not our {len(ours)}")
        result(period, f"{len(ours):,}", cost.cpu_seconds, seconds)


def ccluster(bench: Bench, program: Path) -> None:
    """In a box, from the coefficients."""

    def command(period: int) -> Command:
        numbers = coefficients(period)
        (bench.folder / "p.ccl").write_text(" ".join(map(str, [len(numbers), *numbers])) + "\n")
        domain = ",".join(str(Fraction(number)) for number in (BOX.re, BOX.im, BOX.width))
        return [program, "p.ccl", "-d", domain, *CCLUSTER_FLAGS]

    table("period", "roots in the box", "`ccluster`", "`nset window`", "ratio")
    against_windows(bench, command, BOX)


def cauchy(bench: Bench, program: Path) -> None:
    """In the whole plane, as it takes no box, and through the recurrence."""
    flags = [*CCLUSTER_FLAGS, "--machineFloats", "1"]
    table("period", "roots", "`cauchy_mandelbrot`", "`nset window`", "ratio")
    against_windows(bench, lambda period: [program, str(period - 1), *flags], PLANE)


def mpsolve(bench: Bench, program: Path) -> None:
    """It proves nothing, so a root that it misses is reported, and does not end the run."""
    table("period", "roots", "`mandelbrot-solver`", "search and verify", "ratio")
    for period, cost in bench.grow(lambda period: ["env", "MPS_JOBS=1", program, str(period - 1)]):
        pairs = re.findall(r"\( ?(\S+), +(\S+)\)", cost.output)
        theirs = [complex(float(x), float(y)) for x, y in pairs]
        # It solves p_n / z, which lacks the centre of period 1.
        sets = [bench.whole_set(divisor) for divisor in divisors(period)[1:]]
        ours = [root for roots, _ in sets for root in roots]
        if not len(ours) == len(theirs) == 2 ** (period - 1) - 1:
            sys.exit(f"period {period}: it gives {len(theirs)} roots, and we give {len(ours)}")
        missed = unmatched(ours, theirs, MPSOLVE_TOLERANCE)
        roots = f"{len(ours):,}" + (f", of which it misses {missed:,}" if missed else "")
        result(period, roots, cost.cpu_seconds, sum(seconds for _, seconds in sets))


SOLVERS = {
    ccluster: "Ccluster's bin/ccluster",
    cauchy: "Ccluster's bin/cauchy_mandelbrot",
    mpsolve: "MPSolve's examples/mandelbrot-solver/mandelbrot-solver",
}


def main() -> None:
    arguments = parser(__doc__)
    for solver, program in SOLVERS.items():
        arguments.add_argument(f"--{solver.__name__}", type=Path, metavar="PATH", help=program)
    arguments.add_argument("--limit", type=int, default=600, help="seconds for one run of a solver")
    given = arguments.parse_args()
    chosen = {solver: path for solver in SOLVERS if (path := getattr(given, solver.__name__))}
    if not chosen or given.limit < 1:
        arguments.error("give at least one solver, and a limit of at least 1")
    for path in chosen.values():
        if not path.is_file():
            arguments.error(f"{path}: no such file")
    sys.set_int_max_str_digits(0)
    for solver, path in chosen.items():
        with tempfile.TemporaryDirectory() as folder:
            solver(Bench(given.bin, Path(folder), given.limit), path.resolve())


if __name__ == "__main__":
    main()
