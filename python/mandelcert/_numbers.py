"""Roots as arrays, and with all their digits."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.complex128]


@dataclass(frozen=True)
class Exact:
    """Point k is exactly (re[k] + i im[k]) / 2**bits."""

    re: list[int]
    im: list[int]
    bits: int
    radius: int | None
    """Each root is less than radius / 2**bits from its point. None from `read`, or if empty."""

    def __len__(self) -> int:
        return len(self.re)

    def rounded(self) -> Array:
        scale = 1 << self.bits
        points = [complex(re / scale, im / scale) for re, im in zip(self.re, self.im, strict=True)]
        return np.array(points, dtype=np.complex128)

    def decimals(self, places: int | None = None) -> list[tuple[str, str]]:
        """Re and Im of each point, rounded to nearest. By default, to the places that the radius,
        or else the grid, makes right to within one unit of the last."""
        if places is None:
            places = max((self.bits - (self.radius or 1).bit_length() - 1) * 30102 // 100000, 0)
        if places < 0:
            raise ValueError("places may not be negative")
        scale, half = 10**places, 1 << self.bits >> 1

        def text(steps: int) -> str:
            # Unlike str, Decimal takes a whole number of any length.
            sign, digits, _ = Decimal((steps * scale + half) >> self.bits).as_tuple()
            return f"{Decimal((sign, digits, -places)):f}"

        return [(text(re), text(im)) for re, im in zip(self.re, self.im, strict=True)]


def unpacked(found: bytearray | str) -> Array | Exact:
    """From an array's bytes, or from a line of hexadecimal numbers for each point."""
    if not isinstance(found, str):
        return np.frombuffer(found, dtype=np.complex128)
    rows = [[int(number, 16) for number in line.split()] for line in found.splitlines()]
    bits = max((row[0] for row in rows), default=0)
    re, im, radii = ([row[part] << (bits - row[0]) for row in rows] for part in (1, 2, 3))
    return Exact(re, im, bits, max(radii, default=0) or None)
