#!/usr/bin/env python3
"""Writes the test vectors: a folder for each case, expected.tsv and counts.tsv."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from cases import Case, Maker, limits
from checker import Set
from regions import Total, boxes, chosen_totals, on_a_side, random_totals, strips

HEADER = "arguments\texit\trule\twhat\n"


def cases_of(which: Set, seed: int, formats: bool = True) -> Iterator[Case]:
    maker = Maker(which, seed)
    groups = [maker.lists(), maker.shards()]
    groups += [maker.certificates(), maker.names(), maker.damage()] if formats else []
    for group in groups:
        yield from (replace(case, name=f"{maker.stem}-{case.name}") for case in group)


def vectors(seed: int = 0) -> list[Case]:
    lists = [*cases_of((0, 6), seed, formats=False), *cases_of((3, 4), seed), *limits()]
    return [*lists, *strips((0, 6), seed), *boxes((3, 4), seed), *on_a_side()]


def totals(seed: int = 0) -> list[Total]:
    sets = (0, 6), (0, 8), (2, 6), (4, 3), (5, 2), (7, 1)
    return [*chosen_totals(), *(total for s in sets for total in random_totals(s, seed, 2))]


def write(cases: Iterable[Case], folder: Path) -> None:
    rows = [HEADER]
    for case in cases:
        for name, data in case.files.items():
            path = folder / case.name / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        words = case.arguments.split()
        line = " ".join(w if w.startswith("--") else Path(case.name, w).as_posix() for w in words)
        rows.append(f"{line}\t{case.status}\t{case.rule}\t{case.what}\n")
    (folder / "expected.tsv").write_text("".join(rows))


def main() -> int:
    parser = argparse.ArgumentParser(
        description=f"{__doc__} Runs `search` from $MANDELCERT_BIN, else from target/release.",
        epilog="Example: generate.py vectors --seed 7",
    )
    parser.add_argument("folder", type=Path, help="a folder to create")
    parser.add_argument("--seed", type=int, default=0, help="chooses the points to falsify")
    args = parser.parse_args()
    try:
        cases, counts = vectors(args.seed), totals(args.seed)
        args.folder.mkdir(parents=True)
        write(cases, args.folder)
        rows = ["\t".join(map(str, row)) + "\n" for row in [Total._fields, *counts]]
        (args.folder / "counts.tsv").write_text("".join(rows))
    except OSError as error:
        print(f"generate.py: {error}", file=sys.stderr)
        return 2
    print(f"{len(cases)} cases and {len(counts)} counts are in {args.folder}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
