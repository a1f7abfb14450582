"""Which root a point is."""

import json
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Path, Progress, Real, flags, listener, path_word


@dataclass(frozen=True)
class Identified:
    """One row. Where no root was proved, all that tells of the root is None."""

    status: Literal["proved", "mislabelled", "inexact", "unknown", "unread"]
    preperiod: int | None
    """0 for a centre."""
    period: int | None
    root: complex | None
    re: str | None
    im: str | None
    """With `re`, the root in decimal, to within `json["location_radius"]`."""
    note: str | None
    json: dict[str, Any] = field(repr=False)
    """The row as `mandelcert identify --json` prints it, with sizes and angles in `not_proved`."""


def record(row: dict[str, Any]) -> Identified:
    re, im = row.get("re"), row.get("im")
    root = None if re is None or im is None else complex(float(re), float(im))
    kind = row.get("preperiod"), row.get("period")
    return Identified(row["status"], *kind, root, re, im, row.get("note"), row)


def is_path(text: str) -> bool:
    """Whether a file has this name, or it is one word that ends as a file's name does."""
    return os.path.lexists(text) or (
        len(text.split()) == 1 and os.path.splitext(text)[1][1:].isalpha()
    )


def line(point: object) -> str:
    """One line that holds a number as Python or NumPy prints it, or a text as it is."""
    if isinstance(point, complex | np.complexfloating):
        return f"{point.real!s}{'' if np.signbit(point.imag) else '+'}{point.imag!s}i"
    return " ".join(point.splitlines()) if isinstance(point, str) else f"{point!s}+0i"


def identify(
    points: ArrayLike | Path | Sequence[str] | None = None,
    *,
    tolerance: Real | None = None,
    hyp: int | None = None,
    mis: tuple[int, int] | None = None,
    only: Literal["centres", "misiurewicz"] | None = None,
    parameter: Literal["c", "a", "r"] | None = None,
    angle: Fraction | str | None = None,
    angles: bool = False,
    digits: int | None = None,
    max_order: int | None = None,
    columns: str | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> list[Identified]:
    """Says exactly which root each point is, and has the kernel prove it. The keywords are the
    flags of `mandelcert identify`.

    `points` is a number, an array or list of them or of strings, a table as text, or a file's path.
    Without `tolerance`, a number is held to the digits that it prints with, or to its last bit.
    What the program would say of how it read a text or a file is a warning.
    """
    words = flags(tolerance=tolerance, hyp=hyp, mis=mis, only=only, parameter=parameter)
    words += flags(angle=angle, angles=angles, digits=digits, max_order=max_order)
    words += flags(columns=columns, threads=threads)
    text = None
    if isinstance(points, os.PathLike) or (isinstance(points, str) and is_path(points)):
        words.append(path_word(points))
    elif points is not None:
        text = points if isinstance(points, str) else "\n".join(map(line, each(points)))
        if not text and not isinstance(points, str):
            return []
        words.append("-")
    rows, notes = _native.identify(words, text, listener(progress))
    for note in notes if points is None or isinstance(points, str | os.PathLike) else []:
        warnings.warn(note.removeprefix("nset: "), stacklevel=2)
    return [record(row) for row in json.loads(rows)]


def each(points: object) -> list[object]:
    """Numbers of a list keep their own types, and so their digits."""
    array = points if isinstance(points, np.ndarray) else np.array(points, dtype=object)
    if array.ndim > 1:
        raise ValueError("give the points in one dimension, as complex numbers")
    return list(array.ravel())
