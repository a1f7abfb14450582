"""The members of a small set in a box, from the roots of its exact integer polynomial.

FLINT isolates every root with proof. Nothing here follows a boundary, as the kernel does.
"""

import argparse
from fractions import Fraction
from functools import cache
from typing import NamedTuple, cast

from flint import acb, arb, ctx, fmpq, fmpz_poly

# Isolating the roots takes seconds at this order, and ten times as long at each further one.
MAX_ORDER = 9

Span = tuple[Fraction, Fraction]
EVERYWHERE: Span = Fraction(-3), Fraction(3)


class Box(NamedTuple):
    re: Span
    im: Span

    def holds(self, c: acb) -> bool:
        """Whether the ball is not proved to lie outside. So a root on a side is inside."""
        for x, span in (c.real, self.re), (c.imag, self.im):
            low, high = (arb(fmpq(end.numerator, end.denominator)) for end in span)
            if x < low or x > high:
                return False
        return True


@cache
def members(pre: int, n: int) -> list[acb]:
    """A ball round each member, in both half planes. Each is far smaller than a grid step."""
    if pre + n > MAX_ORDER:
        raise ValueError(f"this checker counts in a box only up to order {MAX_ORDER}")
    p = [fmpz_poly(0)]
    for _ in range(pre + n):
        p.append(p[-1] ** 2 + fmpz_poly([0, 1]))
    lower = [p[pre + k] - p[pre] for k in range(1, n) if n % k == 0]
    lower += [p[pre - 1 + n] - p[pre - 1]] if pre else []
    own = p[pre + n] - p[pre]
    for other in lower:
        while (common := own.gcd(other)).degree() > 0:
            own //= common
    with ctx.workprec(160):
        # Each root comes with its multiplicity, which python-flint's stubs leave out.
        return [root for root, _ in cast(list[tuple[acb, int]], own.complex_roots())]


def members_in(which: tuple[int, int], box: Box) -> list[acb]:
    return [c for c in members(*which) if box.holds(c)]


def pair(text: str) -> Span:
    first, second = text.split(",")
    return Fraction(first), Fraction(second)


def add_box_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--re", metavar="A,B", type=pair, help="a box's real parts: --re=-1,0.5")
    parser.add_argument("--im", metavar="C,D", type=pair, help="its imaginary parts")
    parser.add_argument("--centre", metavar="X,Y", type=pair, help="the middle of a square box")
    parser.add_argument("--width", metavar="W", type=Fraction, help="the length of its sides")


def box_given(parser: argparse.ArgumentParser, args: argparse.Namespace) -> Box | None:
    if args.centre is None and args.width is None:
        box = Box(args.re or EVERYWHERE, args.im or EVERYWHERE) if args.re or args.im else None
    elif args.centre is None or args.width is None or args.re or args.im:
        parser.error("a box has --re and --im, or else both --centre and --width")
    else:
        box = Box(*((x - args.width / 2, x + args.width / 2) for x in args.centre))
    if box and any(low > high for low, high in box):
        parser.error("the sides of the box are in the wrong order")
    return box
