#!/usr/bin/env python3
"""Times `nset identify` and `checker verify` on a long table and on views of high period.

The inputs are made here: rough guesses, which `nset identify` takes to many digits.
"""

import cmath
import json
import math
import random
import tempfile
from decimal import Decimal, getcontext
from pathlib import Path
from typing import Any

import measure

ROWS = 10_000
PERIOD = 100_003
# A Misiurewicz point whose multiplier is near 1, and a centre beside it.
SPIRAL = "-0.77568377,0.13646737"
NEAR_SPIRAL = "-0.775683768009053391789887155133+0.136467368294690096109672856883i"


def identify(nset: Path, folder: Path, text: str, *flags: str) -> list[dict[str, Any]]:
    """The rows of a list that must all be proved."""
    (folder / "rough.txt").write_text(text)
    output = measure.run([nset, "identify", "rough.txt", "--json", *flags], folder).output
    # Notes and progress share the log.
    lines = (line for line in output.splitlines() if line.startswith((" {", ",{")))
    return [json.loads(line[1:]) for line in lines]


def bulb(numerator: int, period: int) -> str:
    """A labelled ball around the centre of a bulb on the main cardioid."""
    turn = cmath.exp(2j * math.pi * numerator / period)
    normal = turn * (1 - turn) / abs(1 - turn)
    radius = math.sin(math.pi * numerator / period) / period**2
    c = turn / 2 - turn * turn / 4 + radius * normal
    return f"{period} [{c.real!r} +/- {radius / 2:.2e}] + [{c.imag!r} +/- {radius / 2:.2e}]j\n"


def table(nset: Path, folder: Path) -> list[tuple[int, str]]:
    """Centres to 72 digits, with their periods, which are spread evenly up to 1,024."""
    fractions = [
        (p, q) for q in range(3, 1025) for p in range(1, q // 2 + 1) if math.gcd(p, q) == 1
    ]
    chosen = random.Random(1).choices(fractions, [1 / q for _, q in fractions], k=ROWS)
    rows = identify(nset, folder, "".join(bulb(p, q) for p, q in chosen), "--digits", "72")
    return [(row["period"], f"{row['re']} {row['im']}\n") for row in rows]


def view(nset: Path, folder: Path, guess: str) -> str:
    """A location that shows a component, a little off its middle."""
    [row] = identify(nset, folder, guess)
    size = Decimal(row["not_proved"]["size"])
    digits = str(10 - size.adjusted())
    [row] = identify(nset, folder, guess, "--digits", digits)
    return f"Re: {Decimal(row['re']) + size / 10}\nIm: {row['im']}\nZoom: {4 / size:.2E}\n"


def near_spiral(nset: Path, folder: Path) -> str:
    """A labelled ball around the centre of period PERIOD in the sequence that leads from
    NEAR_SPIRAL to SPIRAL. Each period more divides the offset by the multiplier."""
    limit, first = identify(nset, folder, f"{SPIRAL}\n{NEAR_SPIRAL}", "--digits", "1700")
    re, im = Decimal(limit["re"]), Decimal(limit["im"])
    offset = complex(Decimal(first["re"]) - re, Decimal(first["im"]) - im)
    multiplier = 1 - cmath.sqrt(1 - 4 * complex(re, im))
    log = cmath.log(offset) - (PERIOD - first["period"]) * cmath.log(multiplier)
    size = Decimal(10) ** int(log.real / math.log(10))
    offset = cmath.exp(log - float(size.log10()) * math.log(10))
    re, im = re + size * Decimal(offset.real), im + size * Decimal(offset.imag)
    return f"{PERIOD} [{re} +/- {size / 10**8}] + [{im} +/- {size / 10**8}]j\n"


def main() -> None:
    programs = measure.parser(__doc__).parse_args().bin
    nset, getcontext().prec = programs / "nset", 10_000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        centres = table(nset, folder)
        deep = view(nset, folder, near_spiral(nset, folder))
        cases = [
            ("10,000 labelled centres", "".join(f"{n} {point}" for n, point in centres)),
            ("the same without labels", "".join(point for _, point in centres)),
            ("a view of a bulb", view(nset, folder, bulb(38_197, PERIOD))),
            (f"a view at zoom {deep.split()[-1]}", deep),
        ]
        measure.table("input", "`nset identify`", "processor time", "memory", "`checker verify`")
        for title, text in cases:
            (folder / "list.txt").write_text(text)
            flags = ["--threads", "2"]
            command = ["identify", "list.txt", "--claims", "list.claims", *flags]
            expect = f"Hyp({PERIOD})" if "Zoom" in text else f"{ROWS:,} proved"
            found = measure.run([nset, *command], folder, expect)
            again = measure.run([programs / "checker", "verify", "list.claims", *flags], folder)
            times = [f"{seconds:.1f} s" for seconds in (found.seconds, found.cpu_seconds)]
            memory = f"{found.peak_bytes / 2**20:.0f} MiB"
            measure.row(title, *times, memory, f"{again.seconds:.1f} s")


if __name__ == "__main__":
    main()
