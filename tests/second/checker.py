#!/usr/bin/env python3
"""Proves lists of roots of the Mandelbrot polynomials on Arb, independently of the kernel.

The rules named here are those of specs/kernel.md. Lengths are in grid steps of 2^-126.
"""

import argparse
import hashlib
import re
import struct
import sys
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from flint import acb, arb, ctx

from members import EVERYWHERE, Box, add_box_options, box_given, members_in

# In 64 steps of an orbit in D(0, 2), an error grows by at most (4 sqrt 2)^64 = 2^160.
ctx.prec = 384

Set = tuple[int, int]  # preperiod (0 for Hyp) and period
Point = tuple[int, int]


class Rejected(Exception):
    """A file is damaged, or a claim is not proved. The message starts with the rule."""


class Shard(NamedTuple):
    first: Point
    last: Point
    separation: int
    roots: int
    points: list[Point]


def require(holds: bool, message: str) -> None:
    if not holds:
        raise Rejected(message)


def is_set(pre: int, n: int) -> bool:
    return pre != 1 and n >= 1 and pre + n <= 64


def proper_divisors(n: int) -> list[int]:
    return [k for k in range(1, n) if n % k == 0]


def count(pre: int, n: int) -> int:
    centres = (1 << (n - 1)) - sum(count(0, k) for k in proper_divisors(n))
    return centres * ((1 << (pre - 1)) - ((pre - 1) % n == 0)) if pre else centres


def defaults(pre: int, n: int) -> tuple[int, int]:
    m = pre + n
    if pre:
        r, e = 850, 850706 if m <= 37 else 1 << max(2, 132 - 3 * m)
    elif m <= 41:
        r, e = 85070591, 85070591730235 if m <= 40 else 8507059173024
    else:
        r, e = 85070591, 1 << max(2, 125 - 2 * m)
    return max(1, min(r, e // 8)), e


def length(steps: int) -> arb:
    return arb(steps) / (1 << 126)


def failed_rule(pre: int, n: int, point: Point, r: int, e: int) -> str | None:
    """The first rule of steps 1 to 3 that is not proved of a point, if any.

    Arb's rectangles hold only p_k(z) and p_k'(z). The disks around them have real radii: for c in
    D(z, e), |p_k(c) - p_k(z)| <= t and |p_k'(c) - p_k'(z)| <= s. Arb's `>` is true only if it is
    true of all numbers in both balls.
    """
    z, near, wide = acb(length(point[0]) - 2, length(point[1])), length(r), length(e)
    orbit = [(acb(0), acb(0), arb(0))]
    t = arb(0)
    for _ in range(pre + n):
        p, d, s = orbit[-1]
        orbit.append((p * p + z, 2 * p * d + 1, 2 * (abs(p) * s + t * (abs(d) + s))))
        t = (2 * abs(p) + t) * t + wide

    def enclose(i: int, j: int) -> tuple[arb, arb, arb]:
        """|Q(z)|, |Q'(z)| and the radius around Q'(z), for Q = p_i - p_j."""
        a, b = orbit[i], orbit[j]
        return abs(a[0] - b[0]), abs(a[1] - b[1]), a[2] + b[2]

    value, slope, s = enclose(pre + n, pre)
    lower = [enclose(pre + k, pre) for k in proper_divisors(n)]
    lower += [enclose(pre - 1 + n, pre - 1)] if pre else []
    rules = {
        "radii": e > 3 * r,
        "basin": slope > 5 * s,
        "location": near * (slope - s) > value,
        "exact type": all(q > near * (dq + sq) for q, dq, sq in lower),
    }
    return next((rule for rule, holds in rules.items() if not holds), None)


def read_nset(data: bytes) -> tuple[list[Point], int]:
    """The points, and the separation claimed."""
    require(len(data) >= 60, "format: the header is cut short")
    magic, size, header, total, real, separation, md5 = struct.unpack("<8sQIQQQ16s", data[:60])
    require(magic == b"nset v01" and header == 60, "format: not the header of nset v01")
    require(size == len(data) == 60 + 32 * total, "format: wrong length")
    require(md5 == hashlib.md5(data[:44] + data[60:]).digest(), "format: wrong checksum")
    numbers = [int.from_bytes(data[at : at + 16], "little") for at in range(60, size, 16)]
    points = list(zip(numbers[::2], numbers[1::2], strict=True))
    require(real == sum(q <= separation // 2 for _, q in points), "format: wrong real count")
    return points, separation


def read_cert(data: bytes, nset: bytes, points: int) -> tuple[Set, bool, list[tuple[int, int]]]:
    """The set, whether the file is said to be all of it, and each point's radii."""
    require(len(data) >= 104, "format: the certificate's header is cut short")
    fields = struct.unpack("<8sHHIQQQ32s32s", data[:104])
    magic, pre, n, role, index, parts, total, subject, checksum = fields
    records = list(zip(data[104::4], data[105::4], strict=False))
    for holds, field in [
        (magic == b"cert v01", "magic"),
        (len(data) == 104 + 4 * total, "length"),
        (checksum == hashlib.sha256(data[104:] + data[:72]).digest(), "checksum"),
        (is_set(pre, n), "set"),
        (role <= 1 and index < parts, "role or index"),
        (all(b + 2 <= a <= 126 for a, b in records), "record"),
    ]:
        require(holds, f"format: wrong {field} in the certificate")
    require(subject == hashlib.sha256(nset).digest(), "certificate: it is for another file")
    require(total == points, "certificate: it has not one record for each point")
    radii = [(1 << (126 - a), 1 << (126 - b)) for a, b in records]
    return (pre, n), role == 0 and parts == 1, radii


def check_distinct(points: list[Point], separation: int) -> None:
    """Conditions 2, 3 and 5 of rule `distinct`."""
    require(all(a < b for a, b in pairwise(points)), "distinct: the points do not increase")
    start = 0
    for i, (p, q) in enumerate(points):
        while p - points[start][0] >= separation:
            start += 1
        require(i - start < 1024, f"distinct: too many points have the real part of point {i}")
        apart = all(abs(q - other) >= separation for _, other in points[start:i])
        require(apart, f"distinct: point {i} is too near an earlier one")


def check_file(path: Path, given: Set | None) -> tuple[Set, bool, list[Shard]]:
    """Proves a file. Gives its set, whether it claims to be all of it, and its shard if any."""
    which, whole, radii = given, False, None
    if name := re.fullmatch(r"(?:hyp|mis([0-9]+)-)([0-9]+)(_.*)?", path.stem, re.DOTALL):
        named, whole = (int(name[1] or 0), int(name[2])), name[3] is None
        if not given and (not is_set(*named) or (name[1] and not named[0])):
            raise ValueError(f"{str(path)!r}: the name's numbers are out of range")
        which = given or named
    data, cert = path.read_bytes(), path.with_suffix(".cert")
    points, separation = read_nset(data)
    if cert.exists() or cert.is_symlink():
        stated, only_shard, radii = read_cert(cert.read_bytes(), data, len(points))
        which, whole = which or stated, whole or only_shard
        require(stated == which, "certificate: it is for another set")
    if not which and points:
        sets = ((pre, m - pre) for m in range(1, 65) for pre in range(m) if pre != 1)
        which = next((s for s in sets if not failed_rule(*s, points[0], *defaults(*s))), None)
    if not which:
        raise Rejected("set: nothing tells which set the file holds")

    r0, e0 = defaults(*which)
    separation, roots = max(separation, 2 * r0), 0
    for i, point in enumerate(points):
        r, e = (min(radii[i][0], r0), max(radii[i][1], e0)) if radii else (r0, e0)
        rule = failed_rule(*which, point, r, e)
        require(rule is None, f"{rule}: point {i}, with r = {r} and e = {e} steps")
        real = point[1] <= r
        require(real or 2 * point[1] >= separation, f"distinct: point {i} is too near the axis")
        roots += 1 if real else 2
    check_distinct(points, separation)
    return which, whole, [Shard(points[0], points[-1], separation, roots, points)] if points else []


def name_of(which: Set) -> str:
    return f"Mis({which[0]},{which[1]})" if which[0] else f"Hyp({which[1]})"


def join(which: Set, shards: list[Shard], complete: bool) -> str:
    """Rules `join` and `complete`. Gives the verdict in words."""
    name = name_of(which)
    for a, b in pairwise(sorted(shards)):
        apart = b.first[0] - a.last[0] >= max(a.separation, b.separation)
        require(apart, f"join: two shards of {name} overlap, or are too near")
    roots, size = sum(shard.roots for shard in shards), count(*which)
    figures = f"{name}: {roots} of {size} roots"
    require(roots == size if complete else roots <= size, f"complete: {figures}")
    return f"{'COMPLETE' if complete else 'PARTIAL'} {figures}"


def none_missing(which: Set, shards: list[Shard], box: Box) -> str:
    """Rule `missing`: each member in the box belongs to a point. Gives the verdict in words."""
    # A proved point has its root within r0, and no other within e0 > 3 r0.
    near = length(2 * defaults(*which)[0])
    listed = [acb(length(p) - 2, length(q)) for shard in shards for p, q in shard.points]
    there = members_in(which, box)
    for c in there:
        found = any(abs(acb(c.real, abs(c.imag)) - z) < near for z in listed)
        require(found, f"missing: no point stands for {c.str(15, radius=False)}")
    return f"NONE MISSING of the {len(there)} roots of {name_of(which)} there"


def strip_of(which: Set, shard: list[Shard]) -> Box:
    """Between the real parts of a file's first and last point, and wide enough for their roots."""
    require(bool(shard), "missing: a file with no point spans no strip")
    r0 = defaults(*which)[0]
    left, right = shard[0].first[0] - r0, shard[0].last[0] + r0
    return Box((Fraction(left, 1 << 126) - 2, Fraction(right, 1 << 126) - 2), EVERYWHERE)


def lists_under(folder: Path) -> list[Path]:
    """The lists that a folder claims to be complete (specs/nset.md). None may be compressed."""
    stem = r"(hyp(Raw)?[0-9]+|mis(Raw)?[0-9]+-[0-9]+)"
    passed_over = rf"/\.|/(?=...Raw){stem}_[0-9]+\.[^/]*$|/jobs/{stem}(_full)?_of_[0-9]+/[^/]*$"
    found = []
    for path in sorted(folder.rglob("*")):
        name = re.search(r"\.(nset|cert)(\.gz|\.zst|\.xz)?$", path.name)
        if name and re.search(passed_over, f"/{path.relative_to(folder)}"):
            print(f"passed over {str(path)!r}", file=sys.stderr)
        elif name and name[2]:
            raise ValueError(f"{str(path)!r}: this checker reads only uncompressed files")
        elif name and name[1] == "nset":
            found.append(path)
    return found


def verify(
    paths: list[Path], given: Set | None, complete: bool, strip: bool, box: Box | None
) -> list[str]:
    """A verdict for each file that claims to be whole, and for the other files of each set."""
    files: dict[Path, bool] = {}  # whether the file is claimed to be part of a complete set
    for path in paths:
        found = lists_under(path) if path.is_dir() else [path]
        if not found:
            raise ValueError(f"{str(path)!r}: there is no .nset file in this folder")
        for file in found:
            file.stat()  # A missing file means "could not run", whatever the others hold.
            key = file.parent.resolve() / file.name
            files[key] = files.get(key, complete) or path.is_dir()
    shards: dict[tuple[Set, Path | None], list[Shard]] = defaultdict(list)
    claims: dict[tuple[Set, Path | None], bool] = defaultdict(bool)
    regions = []
    for file, claimed in files.items():
        try:
            which, whole, shard = check_file(file, given)
            regions += [none_missing(which, shard, strip_of(which, shard))] if strip else []
        except Rejected as error:
            raise Rejected(f"{error}, in {str(file)!r}") from None
        group = which, file if whole else None
        shards[group] += shard
        claims[group] |= whole or claimed
    verdicts = [join(group[0], shards[group], claim) for group, claim in claims.items()]
    regions += [none_missing(group[0], shards[group], box) for group in claims] if box else []
    return verdicts + regions


def add_set_options(parser: argparse.ArgumentParser) -> None:
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--hyp", metavar="N", help="the centres of period N")
    choice.add_argument("--mis", metavar="L,N", help="the points of preperiod L and period N")


def set_given(parser: argparse.ArgumentParser, args: argparse.Namespace) -> Set | None:
    given = None
    if args.hyp is not None or args.mis is not None:
        form = r"()([0-9]{1,9})" if args.mis is None else r"0*([1-9][0-9]?),([0-9]{1,9})"
        numbers = re.fullmatch(form, args.hyp or args.mis or "")
        if not numbers or not is_set(*(given := (int(numbers[1] or 0), int(numbers[2])))):
            parser.error("a set has L >= 2, N >= 1 and an order of at most 64")
    return given


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        description="Proves .nset files, or every set under a folder, as `checker verify` does.",
        epilog="Example: checker.py roots. Exit status: 0 proved; 1 rejected; 2 could not run.",
    )
    parser.add_argument("paths", metavar="PATH", nargs="+", type=Path, help="a file or a folder")
    add_set_options(parser)
    parser.add_argument("--complete", action="store_true", help="claim that no root is missing")
    parser.add_argument("--strip", action="store_true", help="the same within each file's Re")
    add_box_options(parser)
    args = parser.parse_args(arguments)
    given, box = set_given(parser, args), box_given(parser, args)
    if box and args.strip:
        parser.error("give --strip or a box, not both")
    try:
        print("\n".join(verify(args.paths, given, args.complete, args.strip, box)))
    except Rejected as error:
        print(f"REJECTED {error}")
        return 1
    except (OSError, ValueError) as error:
        print(f"checker.py: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
