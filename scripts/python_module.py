#!/usr/bin/env python3
"""Times `mandelcert.roots` against `mandelcert prove`, in turns and on every core.

It takes the Python of an environment in which the wheel is installed.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

import measure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", type=Path)
    parser.add_argument("--hyp", type=int, default=24)
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    python, times = args.python.absolute(), []
    for _ in range(args.runs):
        with tempfile.TemporaryDirectory() as name:
            line = f"-m mandelcert prove --hyp {args.hyp} --out roots".split()
            call = f"import mandelcert; mandelcert.roots(hyp={args.hyp})"
            costs = [measure.run([python, *words], Path(name)) for words in (line, ["-c", call])]
        times.append([cost.seconds for cost in costs])
    prove, roots = map(statistics.median, zip(*times, strict=True))
    measure.table("set", "`mandelcert prove`", "`roots`", "ratio")
    measure.row(f"Hyp({args.hyp})", f"{prove:.2f} s", f"{roots:.2f} s", f"{roots / prove:.2f}")


if __name__ == "__main__":
    main()
