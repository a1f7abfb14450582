#!/usr/bin/env python3
"""Times `nset identify` from an external angle to its centre, and from the centre back."""

import json
import random
import tempfile
from fractions import Fraction
from pathlib import Path

import measure


def both_ways(nset: Path, folder: Path, angle: Fraction) -> list[float]:
    """The processor seconds of each way. The way back must give the angle."""
    there = measure.run([nset, "identify", "--angle", str(angle), "--json"], folder)
    # Progress shares the log.
    [row] = (json.loads(line) for line in there.output.splitlines() if line.startswith(" {"))
    (folder / "root.txt").write_text(f"{row['re']}, {row['im']}\n")
    command = ["identify", "root.txt", "--hyp", str(row["period"]), "--angles"]
    back = measure.run([nset, *command], folder, str(angle))
    return [there.cpu_seconds, back.cpu_seconds]


def main() -> None:
    nset = measure.parser(__doc__).parse_args().bin / "nset"
    measure.table("angle", "period", "`--angle`", "`--angles`")
    with tempfile.TemporaryDirectory() as name:
        for period in (1000, 4000):
            any_one = random.Random(1).getrandbits(period)
            for title, above in (("random", any_one), ("the least, of a bulb at the cusp", 1)):
                times = both_ways(nset, Path(name), Fraction(above, 2**period - 1))
                measure.row(title, f"{period:,}", *(f"{seconds:.1f} s" for seconds in times))


if __name__ == "__main__":
    main()
