"""Cases about a part of the plane: counts in a box, and claims that none is missing there.

A total is read off the list of the whole set, and a verdict follows from how the case is built.
A root lies exactly on a side, or well off it: a checker may move a side outward a little.
"""

from collections.abc import Iterator
from fractions import Fraction
from random import Random
from typing import NamedTuple

from cases import PASS, Case, shifted
from checker import Point, Set, defaults
from formats import nset, stem
from roots import option, points_of

Sides = tuple[str, str, str, str]  # left, right, lower and upper, in decimal


class Total(NamedTuple):
    arguments: str
    roots: int
    what: str


def options(sides: Sides) -> str:
    return "--re={},{} --im={},{}".format(*sides)


def position(point: Point) -> tuple[Fraction, Fraction]:
    return Fraction(point[0], 1 << 126) - 2, Fraction(point[1], 1 << 126)


def inside(point: Point, sides: Sides) -> int:
    """How many of a point and its conjugate lie in the box."""
    (x, y), (left, right, low, high) = position(point), map(Fraction, sides)
    return sum(left <= x <= right and low <= height <= high for height in {y, -y})


def around(point: Point, random: Random, mirrored: bool = False) -> Sides:
    """A random box that holds the point, or its conjugate. No side is a round number."""
    x, y = (float(part) for part in position(point))
    y, size = -y if mirrored else y, random.choice([1, 1, 0.2])
    left, right, low, high = (
        f"{middle + sign * random.uniform(0.01, size):.4f}1"
        for middle in (x, y)
        for sign in (-1, 1)
    )
    return left, right, low, high


def total(which: Set, sides: Sides, what: str) -> Total:
    roots = sum(inside(point, sides) for point in points_of(which))
    return Total(f"{option(which)} {options(sides)}", roots, what)


def random_totals(which: Set, seed: int, boxes: int) -> Iterator[Total]:
    random = Random(f"{stem(which)} totals {seed}")
    for index in range(boxes):
        sides = around(random.choice(points_of(which)), random, mirrored=index % 2 == 1)
        yield total(which, sides, "a random box round a member")


def chosen_totals() -> Iterator[Total]:
    yield total((0, 6), ("-2.1", "2.1", "-2.1", "2.1"), "the whole set")
    yield total((4, 3), ("-1000", "1000", "-1000", "1000"), "the whole set; n divides l - 1")
    yield total((3, 2), ("-1.1", "0.1", "-0.2", "0.2"), "only the centres 0 and -1")
    yield total((0, 6), ("-0.2", "-0.1", "0.7", "0.8"), "only a centre of period 3")
    yield total((0, 5), ("-1.3", "0.6", "-1.2", "-0.1"), "conjugates alone")
    yield total((0, 5), ("-5", "-1.5", "-4.5", "0.1"), "a box that reaches beyond 4")
    yield total((0, 1), ("3.5", "4.5", "-0.5", "0.5"), "a box round 4, which is not 0")
    yield total((0, 5), ("-0.5", "-0.5", "-2", "2"), "no width")
    yield total((0, 2), ("-1", "-0.5", "-0.5", "0.5"), "-1 on the left side")
    yield total((0, 2), ("-0.999999999", "-0.5", "-0.5", "0.5"), "-1 just outside")
    yield total((0, 1), ("0", "0.5", "0", "0.5"), "0 at a corner")
    yield total((2, 1), ("-3", "-2", "-0.5", "0.5"), "-2 on the right side")
    yield total((2, 2), ("-0.5", "0.5", "-1", "1"), "i and -i on two sides")
    yield total((2, 2), ("0", "0", "1", "1"), "a box that is the point i")
    yield total((2, 4), ("-0.5", "0.5", "0.5", "1"), "i, of a lower type, on the upper side")
    yield total((0, 3), ("-1.9", "-1.5", "0", "0.5"), "a real root on the lower side")
    square = total((0, 7), ("-0.35", "0.15", "0.7", "1.2"), "a square")
    yield square._replace(arguments="--hyp=7 --centre=-0.1,0.95 --width=0.5")


def claim(which: Set, name: str, rule: str, what: str, on: str, *parts: list[Point]) -> Case:
    files = {f"{stem(which)}_{i}.nset": nset(part) for i, part in enumerate(parts)}
    return Case(f"{stem(which)}-{name}", rule, what, files, " ".join([*files, on]))


def without(points: list[Point], point: Point) -> list[Point]:
    return [z for z in points if z != point]


def strips(which: Set, seed: int) -> Iterator[Case]:
    """The set needs a real root and a pair that are not among its first two or last two points."""

    def case(name: str, rule: str, what: str, *parts: list[Point], on: str = "--strip") -> Case:
        return claim(which, f"strip-{name}", rule, what, on, *parts)

    random, points = Random(f"{stem(which)} strips {seed}"), points_of(which)
    run, r = points[1:-1], defaults(*which)[0]
    real = random.choice([z for z in run[1:-1] if not z[1]])
    pair = random.choice([z for z in run[1:-1] if z[1]])
    yield case("genuine", PASS, "all but the first and the last point of the set", run)
    yield case("one-point", PASS, "a strip of no width", [pair])
    yield case("no-point", "missing", "a file that spans no strip", [])
    yield case("no-real", "missing", "an inner real root left out", without(run, real))
    yield case("no-pair", "missing", "an inner pair left out", without(run, pair))
    yield case("unclaimed", PASS, "the same, with no claim on the strip", without(run, pair), on="")
    ends = [shifted(run[0], r - 1, 0), *run[1:-1], shifted(run[-1], 1 - r, 0)]
    yield case("ends", PASS, "both ends moved inward by r - 1, so their roots lie outside", ends)
    what = "the same, and an inner real root left out"
    yield case("ends-no-real", "missing", what, without(ends, real))
    i = points.index(pair)
    yield case("gap", PASS, "a pair left out between two files", points[:i], points[i + 1 :])
    what = "a pair left out of the second file"
    yield case("second", "missing", what, points[:1], without(run, pair))


def boxes(which: Set, seed: int) -> Iterator[Case]:
    random, points = Random(f"{stem(which)} boxes {seed}"), points_of(which)
    real = random.choice([z for z in points if not z[1]])
    pair = random.choice([z for z in points[1:-1] if z[1]])
    for name, z, mirrored in ("real", real, False), ("pair", pair, False), ("mirror", pair, True):
        sides = around(z, random, mirrored)
        on, there = options(sides), [w for w in points if inside(w, sides)]
        yield claim(which, f"box-{name}", PASS, "only the points that the box needs", on, there)
        what = "the whole set but one point, whose root or its conjugate is in the box"
        yield claim(which, f"box-no-{name}", "missing", what, on, without(points, z))
    i, (x, y) = points.index(pair), position(pair)
    on = f"--centre={float(x):.9f},{float(y):.9f} --width=0.000001"
    yield claim(which, "box-square", PASS, "a root outside it is left out", on, points[1:])
    what = "its root is left out between two files"
    yield claim(which, "box-gap", "missing", what, on, points[:i], points[i + 1 :])
    on = options(("-2.5", "2.5", "-2.5", "2.5"))
    yield claim(which, "box-all", PASS, "the whole set in two files", on, points[:i], points[i:])
    on = options(("-0.31", "-0.21", "-0.11", "0.11"))
    yield claim(which, "box-empty", PASS, "no point, and no member in the box", on, [])


def on_a_side() -> Iterator[Case]:
    which, i, on = (2, 2), (2**127, 2**126), options(("-0.5", "0.5", "-1", "-0.5"))
    yield claim(which, "box-side", PASS, "-i on the lower side", on, [i])
    yield claim(which, "box-no-side", "missing", "the same, with no point", on, [])
    on = options(("-0.5", "0.5", "-0.999999999", "-0.5"))
    yield claim(which, "box-beside", PASS, "-i just outside, and no point", on, [])
