"""True roots to make cases from: whole sets from `search run`, and a few of high order."""

import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

from flint import acb, arb

from checker import Point, Set, read_nset
from formats import stem


def program(name: str) -> Path:
    default = Path(__file__).parents[2] / "target" / "release"
    return Path(os.environ.get("MANDELCERT_BIN", default)).resolve() / name


def option(which: Set) -> str:
    return f"--mis={which[0]},{which[1]}" if which[0] else f"--hyp={which[1]}"


@cache
def searched(which: Set) -> tuple[bytes, bytes]:
    """The .nset and .cert files that `search run` writes."""
    with tempfile.TemporaryDirectory() as out:
        command = [str(program("search")), "run", option(which), "--threads=1", "--out", out]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        if run.returncode:
            raise OSError(f"search run {option(which)} failed: {run.stderr}")
        (path,) = Path(out).rglob(f"{stem(which)}.nset")
        return path.read_bytes(), path.with_suffix(".cert").read_bytes()


def points_of(which: Set) -> list[Point]:
    return read_nset(searched(which)[0])[0]


def newton(which: Set, c: acb) -> acb:
    """A root of p_n for Hyp, and of p_(l+n-1) + p_(l-1) for Mis."""
    pre, n = which
    i, j = (pre + n - 1, pre - 1) if pre else (n, 0)
    for _ in range(100):
        p, d = [acb(0)], [acb(0)]
        for k in range(i):
            p.append((p[k] * p[k] + c).mid())
            d.append((2 * p[k] * d[k] + 1).mid())
        step = (p[i] + p[j]) / (d[i] + d[j])
        c = (c - step).mid()
        if abs(step) < arb(2) ** -200:
            return c
    raise ArithmeticError(f"Newton's method finds no root of {stem(which)}")


def on_grid(c: acb) -> Point:
    p, q = ((x * (1 << 126) + 0.5).floor().unique_fmpz() for x in (c.real + 2, abs(c.imag)))
    assert p is not None and q is not None
    return int(p), int(q)


def tip_centre(n: int, odd: int) -> acb:
    """The centres of period n nearest to -2 are about 1.5 (pi odd)^2 / 4^n from it."""
    return newton((0, n), acb(-2 + 1.5 * (arb.pi() * odd) ** 2 / (1 << 2 * n)).mid())


def tip(which: Set) -> list[Point]:
    """The two members nearest to -2 of Hyp(n) or Mis(3,n), for a large n."""
    pre, n = which
    if not pre:
        return [on_grid(tip_centre(n, odd)) for odd in (1, 3)]
    centre = tip_centre(n + 1, 1)  # The two lie very near it, one on each side.
    return [on_grid(newton(which, centre + (centre + 2) * side / 1000)) for side in (-1, 1)]


def near_axis(k: int) -> Point:
    """A centre of period 3k: the rabbit of the copy of period k, about 6 pi^2 / 16^k in size."""
    size = 6 * arb.pi() ** 2 / (1 << 4 * k)
    return on_grid(newton((0, 3 * k), tip_centre(k, 1) + size * acb(-0.1226, 0.7449)))
