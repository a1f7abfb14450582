"""Sets with one fault each, and their sound neighbours.

A verdict follows from how the case is built, never from running a checker. Where a fault changes
the number of roots, another root is left out, so that the count does not give the fault away.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from checker import Point, Set, defaults, proper_divisors
from formats import Record, cert, flip, nset, stem
from roots import near_axis, option, points_of, searched, tip

PASS, ERROR = "-", "error"
WEAK: Record = (90, 88, 0)  # true of every small set, and a wider location than any default


@dataclass(frozen=True)
class Case:
    name: str
    rule: str  # the rule that is broken, or PASS, or ERROR if a checker cannot run
    what: str
    files: dict[str, bytes]
    arguments: str = "."  # paths in the case's folder, then options

    @property
    def status(self) -> int:
        return {PASS: 0, ERROR: 2}.get(self.rule, 1)


def shifted(point: Point, p: int, q: int) -> Point:
    return point[0] + p, point[1] + q


class Maker:
    """Makes cases of a small set that has two real roots and two conjugate pairs, or more."""

    def __init__(self, which: Set, seed: int) -> None:
        self.which, self.stem, self.points = which, stem(which), points_of(which)
        self.option = option(which)
        self.r = defaults(*which)[0]
        self.random = Random(f"{self.stem} {seed}")
        self.real, self.other_real = self.random.sample([z for z in self.points if not z[1]], 2)
        self.pair, self.other_pair = self.random.sample([z for z in self.points if z[1]], 2)

    def edit(self, remove: list[Point], add: list[Point]) -> list[Point]:
        return sorted([z for z in self.points if z not in remove] + add)

    def moved(self, p: int, q: int) -> list[Point]:
        return self.edit([self.pair], [shifted(self.pair, p, q)])

    def twins(self, p: int, q: int) -> list[Point]:
        both = [shifted(self.pair, -p, -q), shifted(self.pair, p, q)]
        return self.edit([self.pair, self.other_pair], both)

    def file(self, data: bytes, claims: bytes | None = None, name: str = "") -> dict[str, bytes]:
        files = {f"{name or self.stem}.nset": data}
        return files if claims is None else files | {f"{name or self.stem}.cert": claims}

    def lists(self) -> Iterator[Case]:
        def case(name: str, rule: str, what: str, points: list[Point], apart: int = 0) -> Case:
            return Case(name, rule, what, self.file(nset(points, apart)), f"{self.stem}.nset")

        r, real, pair, points = self.r, self.real, self.pair, self.points
        yield case("genuine", PASS, "the whole set, with a separation of 0", points)
        yield case("separated", PASS, "the greatest separation that fits", points, 2**64 - 1)
        # A stored coordinate is within half a step of the root's.
        for way, p, q, margin in [("re", 5, 0, 1), ("im", 0, 5, 1), ("diagonal", 3, 4, 3)]:
            p, q = p * self.random.choice([-1, 1]), q * self.random.choice([-1, 1])
            for side, rule, by in [
                ("inside", PASS, r - margin),
                ("outside", "location", r + margin),
            ]:
                what = f"a point moved by {by} steps, with r = {r}"
                yield case(f"{side}-{way}", rule, what, self.moved(by * p // 5, by * q // 5))
        for name, rule, what, remove, add in [
            ("real-lifted", PASS, "a real root at q = r - 1", [real], [shifted(real, 0, r - 1)]),
            (
                "real-lost",
                "location",
                "a real root at q = r + 1",
                [real],
                [shifted(real, 0, r + 1)],
            ),
            (
                "real-as-pair",
                "complete",
                "a real root lifted to count twice, and another left out",
                [real, self.other_real],
                [shifted(real, 0, r - 1)],
            ),
            ("missing-real", "complete", "a real root left out", [real], []),
            ("missing-pair", "complete", "a conjugate pair left out", [pair], []),
            ("missing-all", "complete", "no points", points, []),
            ("escaping", "location", "the grid's far corner", [pair], [(2**128 - 1, 2**128 - 1)]),
        ]:
            yield case(name, rule, what, self.edit(remove, add))
        yield case("twin", "distinct", "a point twice", self.twins(0, 0))
        yield case("near-twin", "distinct", "a root twice, 2 steps apart", self.twins(1, 0))
        for way, p, q in [("re", r - 1, 0), ("im", 0, r - 1)]:
            what = "a root twice, 2r - 2 steps apart"
            yield case(f"far-twin-{way}", "distinct", what, self.twins(p, q))
        i = self.random.randrange(len(points) - 1)
        swapped = [*points[:i], points[i + 1], points[i], *points[i + 2 :]]
        yield case("unsorted", "distinct", "two neighbours swapped", swapped)

        pre, n = self.which
        lower = [((pre, k), "exact type") for k in proper_divisors(n)]
        if pre:
            lower += [((0, n), "basin")]  # A centre is a multiple root.
            lower += [((pre - 1, n), "exact type")] if pre > 2 else []
        for other, rule in lower:
            z = self.random.choice(points_of(other))
            what = "a root of a lower type in place of a member"
            yield case(f"lower-{stem(other)}", rule, what, self.edit([pair if z[1] else real], [z]))

    def shards(self) -> Iterator[Case]:
        def case(name: str, rule: str, what: str, parts: list[list[Point]], on: str = ".") -> Case:
            files = {f"{self.stem}_{i}.nset": nset(part) for i, part in enumerate(parts)}
            return Case(f"shards-{name}", rule, what, files, on)

        points = self.points
        cuts = [i for i in range(1, len(points)) if points[i][0] - points[i - 1][0] > 2**64]
        i, j = sorted(self.random.sample(cuts, 2))
        a, b, c = points[:i], points[i:j], points[j:]
        two = f"{self.stem}_1.nset {self.stem}_0.nset"
        yield case("genuine", PASS, "names out of order, and an empty shard", [c, [], a, b])
        yield case("gap", "complete", "a folder with a shard left out", [a, c])
        yield case("partial", PASS, "two shards of three, given as files", [a, c], two)
        yield case("claimed", "complete", "the same, claimed complete", [a, c], f"{two} --complete")
        yield case("repeated", "join", "two copies of a shard", [a, a], two)
        yield case("nested", "join", "every root once, but the ranges overlap", [a + c, b])
        for name, what, by in [
            ("overlap", "a point in two shards", 0),
            ("seam", "a root on both sides of a seam, 2r - 2 steps apart", self.r - 1),
        ]:
            twins = self.twins(by, 0)
            k = twins.index(shifted(self.pair, -by, 0)) + 1
            yield case(name, "join", what, [twins[:k], twins[k:]])
        moved = self.moved(self.r + 1, 0)
        yield case("moved", "location", "a moved point in one shard", [moved[:i], moved[i:]])

    def certificates(self) -> Iterator[Case]:
        def case(name: str, rule: str, what: str, points: list[Point], at: Record) -> Case:
            """Only the point of `self.pair` has the record given."""
            data = nset(points)
            records = [at if abs(z[1] - self.pair[1]) < 2**32 else WEAK for z in points]
            files = self.file(data, cert(data, self.which, records))
            return Case(f"cert-{name}", rule, what, files)

        points, (data, claims) = self.points, searched(self.which)
        yield Case("cert-genuine", PASS, "as `search run` writes it", self.file(data, claims))
        yield case("inside", PASS, "moved by 3 steps, with r = 4", self.moved(3, 0), (124, 88, 0))
        what = "moved by 5 steps, with r = 4"
        yield case("outside", "location", what, self.moved(5, 0), (124, 88, 0))
        what = "a record weaker than the default does not excuse a moved point"
        yield case("weak", "location", what, self.moved(self.r + 1, 0), WEAK)
        yield case("narrow", PASS, "a basin below the default", points, (126, 124, 0))
        yield case("wide", "basin", "a basin of radius 1, with other roots", points, (126, 0, 0))
        for hint in 1, 65535:
            yield case(f"hint-{hint}", PASS, "a hint claims nothing", points, (126, 88, hint))

        records = list(struct.iter_unpack("<BBH", claims[104:]))
        other = self.which[0], self.which[1] + 1
        for name, what, wrong in [
            ("stale", "made for another header", cert(nset(points), self.which, records)),
            ("foreign", "that of another set's file", searched(other)[1]),
            ("other-set", "it names another set", cert(data, other, records)),
            ("short", "a record too few", cert(data, self.which, records[:-1])),
            ("long", "a record too many", cert(data, self.which, [*records, WEAK])),
        ]:
            yield Case(f"cert-{name}", "certificate", what, self.file(data, wrong))
        files = self.file(data, claims, stem(other))
        yield Case("cert-false-name", "certificate", "it does not excuse a false name", files)
        part = nset(points[1:])
        for name, rule, what, role, parts in [
            ("only-shard", "complete", "a root missing from shard 0 of 1", 0, 1),
            ("one-shard", PASS, "a root missing from shard 0 of 2", 0, 2),
            ("only-job", PASS, "a root missing from job 0 of 1", 1, 1),
        ]:
            claims = cert(part, self.which, records[1:], role=role, parts=parts)
            yield Case(f"cert-{name}", rule, what, self.file(part, claims, "x"), "x.nset")

    def names(self) -> Iterator[Case]:
        whole, part, none = nset(self.points), nset(self.points[1:]), nset([])
        other = stem((self.which[0], self.which[1] + 1))
        false = "exact type" if self.which[1] == 1 else "location"  # 1 divides the other period
        for name, rule, what, data, file, options in [
            ("false", false, "the name of another set", whole, other, ""),
            ("overruled", PASS, "the user's set comes first", whole, other, self.option),
            ("suffix", PASS, "a suffix claims no completeness", part, f"{self.stem}_any", ""),
            ("none", PASS, "only the user gives the set", part, "x", self.option),
            ("guessed", PASS, "only the points tell the set", whole, "x", "--complete"),
            ("unknown", "set", "no name and no point", none, "x", ""),
            ("empty", PASS, "a shard with no point", none, f"{self.stem}_0", ""),
            ("period-0", ERROR, "a period out of range", whole, "hyp0", ""),
            ("preperiod-0", ERROR, "a preperiod out of range", whole, "mis0-6", ""),
            ("order-65", ERROR, "an order out of range", whole, "mis2-63", ""),
            ("excused", PASS, "out of range, but the set is given", whole, "hyp65", self.option),
        ]:
            files = self.file(data, name=file)
            yield Case(f"name-{name}", rule, what, files, f"{file}.nset {options}")
        for name, rule, what, second in [
            ("genuine", PASS, "a folder with two sets", searched((0, 3))[0]),
            ("short", "complete", "one of two sets lacks a root", nset(points_of((0, 3))[1:])),
        ]:
            files = self.file(whole) | {"deeper/hyp3_0.nset": second}
            yield Case(f"two-sets-{name}", rule, what, files)

    def damage(self) -> Iterator[Case]:
        points, which, data = self.points, self.which, nset(self.points)
        for name, what, wrong in [
            ("magic", "an unknown version", nset(points, magic=b"nset v02")),
            ("length", "a false file length", nset(points, add_length=-1)),
            ("header", "a header length of 61", nset(points, header=61)),
            ("count", "a count of points too large by 1", nset(points, add_points=1)),
            ("wrap", "a count of points too large by 2^59", nset(points, add_points=2**59)),
            ("real", "a false count of real points", nset(points, add_real=1)),
            ("checksum", "a bit flipped in the checksum", flip(data, 59)),
            ("separation", "a bit flipped in the separation", flip(data, 36)),
            ("point", "a point's lowest bit flipped", flip(data, 60)),
            ("tail", "a byte more, in the length and checksum too", nset(points, tail=b"\0")),
            ("appended", "a point appended", data + data[-32:]),
            ("cut", "cut within a point", data[: -self.random.randrange(1, 32)]),
            ("cut-header", "cut within the header", data[:59]),
            ("empty", "no bytes", b""),
        ]:
            yield Case(f"damaged-nset-{name}", "format", what, self.file(wrong))
        records = [WEAK] * len(points)
        claims = cert(data, which, records)
        for name, what, wrong in [
            ("magic", "an unknown version", cert(data, which, records, magic=b"cert v02")),
            ("role", "a role of 2", cert(data, which, records, role=2)),
            ("index", "shard 1 of 1", cert(data, which, records, index=1)),
            ("count", "a count too large by 1", cert(data, which, records, add_records=1)),
            ("wrap", "a count too large by 2^62", cert(data, which, records, add_records=2**62)),
            ("location", "a record with a = 127", cert(data, which, [*records[1:], (127, 88, 0)])),
            ("basin", "a record with b = a - 1", cert(data, which, [*records[1:], (89, 88, 0)])),
            ("checksum", "a bit flipped in the checksum", flip(claims, 103)),
            ("hint", "a bit flipped in a hint", flip(claims, 106)),
            ("tail", "a byte more, in the checksum too", cert(data, which, records, tail=b"\0")),
            ("cut", "cut within a record", claims[:-1]),
            ("cut-header", "cut within the header", claims[:103]),
            ("empty", "no bytes", b""),
        ]:
            yield Case(f"damaged-cert-{name}", "format", what, self.file(data, wrong))
        # With no point and no name, nothing else contradicts the set.
        for name, no_set in [("preperiod", (1, 6)), ("period", (0, 0)), ("order", (2, 63))]:
            files = self.file(nset([]), cert(nset([]), no_set, [], parts=2), "x")
            yield Case(f"damaged-cert-{name}", "format", f"(l, n) = {no_set}", files, "x.nset")


def limits() -> Iterator[Case]:
    """Cases on the very edge of a rule, which need roots on the grid or of a high order."""

    def case(name: str, rule: str, what: str, which: Set, *shards: bytes) -> Case:
        files = {f"{stem(which)}_{i}.nset": data for i, data in enumerate(shards)}
        return Case(f"{stem(which)}-{name}", rule, what, files, " ".join(files))

    for which, root in [((0, 2), (2**126, 0)), ((2, 1), (0, 0)), ((2, 2), (2**127, 2**126))]:
        r = defaults(*which)[0]
        for name, rule, by in [("inside", PASS, r - 1), ("on-circle", "location", r)]:
            what = f"exactly {by} steps from its root, with r = {r}"
            yield case(name, rule, what, which, nset([shifted(root, 0, by)]))
    # For Hyp(2), P' maps D(-1, e) onto D(-1, 2e). No enclosure has |d| > 5s if e = 1/8.
    data = nset([(2**126, 0)])
    for name, rule, k in [("inside", PASS, 4), ("outside", "basin", 3)]:
        files = {"hyp02.nset": data, "hyp02.cert": cert(data, (0, 2), [(126, k, 0)])}
        yield Case(f"hyp02-basin-{name}", rule, f"|d| = {2 ** (k - 1)}s at best", files)
    for which in [(0, 40), (0, 41), (0, 42), (0, 50), (3, 34), (3, 35), (3, 39)]:
        (a, b), r = tip(which), defaults(*which)[0]
        # Here s is not small beside |d|. But |d| > 5s, so `location` holds within 2r/3 of the root.
        for name, rule, by in [("inside", PASS, 2 * r // 3 - 1), ("outside", "location", r + 1)]:
            what = f"a point near -2 moved by {by} steps, with r = {r}"
            yield case(name, rule, what, which, nset([a, shifted(b, by, 0)]))
    for which in [(0, 62), (3, 41)]:
        yield case("tip", PASS, "the highest order that holds at -2", which, nset(tip(which)))

    which = 3, 32
    a, b = tip(which)
    gap = b[0] - a[0]
    yield case("apart", PASS, "the exact separation", which, nset([a, b], gap))
    yield case("near", "distinct", "one step more", which, nset([a, b], gap + 1))
    yield case(
        "seam-apart", PASS, "a seam of the separation", which, nset([a], gap), nset([b], gap)
    )
    what = "a seam one step short of one shard's separation"
    yield case("seam-left", "join", what, which, nset([a], gap + 1), nset([b]))
    yield case("seam-right", "join", what, which, nset([a]), nset([b], gap + 1))
    z = near_axis(18)
    what = "exactly the separation from its conjugate, so real to the header only"
    yield case("axis-apart", PASS, what, (0, 54), nset([z], 2 * z[1]))
    what = "one step less than the separation from its conjugate"
    yield case("axis-near", "distinct", what, (0, 54), nset([z], 2 * z[1] + 1))
