"""From a call's arguments to a program's flags, and to a way of showing progress."""

import os
import sys
import time
from collections.abc import Callable, Iterable
from decimal import Decimal

Path = str | os.PathLike[str]
# A float stands for the decimal that it prints as. A string may have any number of digits.
Real = int | float | Decimal | str
Pair = tuple[Real, Real]
# A function is given a stage, how much of it is done, and how much it expects in all.
Progress = bool | Callable[[str, int, int], object]


def word(value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, complex):
        return word((value.real, value.imag))
    if isinstance(value, Iterable):
        return ",".join(map(word, value))
    return str(value)


def flags(**arguments: object) -> list[str]:
    """One word for each argument, so that no value passes for a flag. None and False give none."""
    given = ((name.replace("_", "-"), value) for name, value in arguments.items())
    given = ((name, value) for name, value in given if value is not None and value is not False)
    return [f"--{name}" if value is True else f"--{name}={word(value)}" for name, value in given]


def path_word(path: Path) -> str:
    """A path that cannot be taken for a flag, or for standard input."""
    text = os.fsdecode(path)
    return os.path.join(".", text) if text.startswith("-") else text


def listener(progress: Progress) -> Callable[[str, int, int], object] | None:
    """True gives one that prints a line for each stage, and then ever more seldom."""
    if callable(progress):
        return progress
    start, due, last = time.monotonic(), 0.0, ""

    def show(stage: str, done: int, expected: int) -> None:
        nonlocal due, last
        elapsed = time.monotonic() - start
        if stage != last or elapsed >= due:
            due, last = elapsed + min(max(elapsed / 4, 1), 60), stage
            print(f"{stage}: {done:,} of {expected:,}", file=sys.stderr, flush=True)

    return show if progress else None
