"""The roots of a set: all of them, those in a box, their number, and those of a file."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, TypedDict, overload

from typing_extensions import Unpack

from . import _native
from ._arguments import Pair, Path, Progress, Real, flags, listener
from ._numbers import Array, Exact, unpacked

# Their array takes 1.6 GB.
MOST_ROOTS = 100_000_000
# With more digits a root takes kilobytes, and the limit of a window holds.
DIGITS_ON_GRID = 36


class Which(TypedDict, total=False):
    hyp: int | None
    mis: tuple[int, int] | None


class Box(TypedDict, total=False):
    """Ranges of Re and Im, ends included, of which one may be left out; or a square."""

    re: Pair | None
    im: Pair | None
    centre: Pair | complex | None
    width: Real | None


class Work(TypedDict, total=False):
    threads: int | None
    limit: int | None
    """The most steps of orbits for a count: by default 10**10, which takes a core some minutes."""


class Listed(Work, total=False):
    max_roots: int | None
    digits: int | None
    """The places to which the roots are proved, at least. Only `exact=True` shows them."""


class CountArguments(Which, Box, Work, total=False): ...


class RootsArguments(Which, Listed, total=False): ...


class LowestArguments(Box, Listed, total=False): ...


class WindowArguments(Which, Box, Listed, total=False): ...


def checked(name: str, arguments: Mapping[str, object], known: type) -> list[str]:
    for keyword in arguments.keys() - known.__annotations__.keys():
        raise TypeError(f"{name}() got an unexpected keyword argument {keyword!r}")
    return flags(**arguments)


def count(*, progress: Progress = False, **arguments: Unpack[CountArguments]) -> int:
    """How many roots the set (`hyp` or `mis`) has, conjugates included.

    With a box (`re` and `im`, or `centre` and `width`), how many lie there: the kernel proves that
    from its boundary. Its sides are rounded outward, and one that meets a root is moved outward.
    """
    return int(_native.count(checked("count", arguments, CountArguments), listener(progress)), 16)


@overload
def roots(
    *,
    exact: Literal[False] = False,
    progress: Progress = False,
    **arguments: Unpack[RootsArguments],
) -> Array: ...
@overload
def roots(
    *, exact: Literal[True], progress: Progress = False, **arguments: Unpack[RootsArguments]
) -> Exact: ...
def roots(
    *, exact: bool = False, progress: Progress = False, **arguments: Unpack[RootsArguments]
) -> Array | Exact:
    """Every root of a set (`hyp` or `mis`), conjugates included, in the order of Re and then Im.

    The kernel has proved each, and that none is missing. complex128 cannot tell close roots apart:
    `exact=True` gives all their digits. A set of over `max_roots`, by default 10**8, is refused.
    """
    if arguments.get("max_roots") is None and int(arguments.get("digits") or 0) <= DIGITS_ON_GRID:
        arguments["max_roots"] = MOST_ROOTS
    words = checked("roots", arguments, RootsArguments)
    return unpacked(_native.window(words, exact, listener(progress))[1])


@overload
def window(
    *,
    exact: Literal[False] = False,
    progress: Progress = False,
    **arguments: Unpack[WindowArguments],
) -> Array: ...
@overload
def window(
    *, exact: Literal[True], progress: Progress = False, **arguments: Unpack[WindowArguments]
) -> Exact: ...
def window(
    *, exact: bool = False, progress: Progress = False, **arguments: Unpack[WindowArguments]
) -> Array | Exact:
    """As `roots`, in a box as for `count`, and at any order up to ten million.

    It refuses more roots than `mandelcert window` does, unless `max_roots` allows them.
    """
    words = checked("window", arguments, WindowArguments)
    return unpacked(_native.window(words, exact, listener(progress))[1])


@dataclass(frozen=True)
class Lowest:
    period: int
    """The box has no centre of a lower one. If `roots` is empty, it has none of this one either."""
    roots: Array
    exact: Exact


def lowest(*, progress: Progress = False, **arguments: Unpack[LowestArguments]) -> Lowest:
    """All the centres of the lowest period in a box. The kernel has proved that, too."""
    words = ["--lowest", *checked("lowest", arguments, LowestArguments)]
    period, found = _native.window(words, True, listener(progress))
    exact = unpacked(found)
    assert isinstance(exact, Exact)
    return Lowest(period, exact.rounded(), exact)


@overload
def read(
    path: Path, *, points: int = ..., conjugates: bool = False, exact: Literal[False] = False
) -> Iterator[Array]: ...
@overload
def read(
    path: Path, *, points: int = ..., conjugates: bool = False, exact: Literal[True]
) -> Iterator[Exact]: ...
def read(
    path: Path, *, points: int = 1 << 20, conjugates: bool = False, exact: bool = False
) -> Iterator[Array | Exact]:
    """An `.nset` file, compressed or not, in pieces of so many of its points. It proves nothing.

    A file holds the points with Im >= 0; `conjugates=True` adds the others. Its checksum is known
    only at its end, so a damaged file may raise `Error` in place of its last piece.
    """
    if points < 1:
        raise ValueError("a piece has at least one point")
    pieces = _native.Pieces(path)
    return map(unpacked, iter(lambda: pieces.next(points, conjugates, exact), None))
