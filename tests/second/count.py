#!/usr/bin/env python3
"""Counts the members of a small set in a box, independently of the kernel."""

import argparse
import sys

from checker import add_set_options, set_given
from members import add_box_options, box_given, members_in


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        description="Prints how many members lie in a box, as `checker count` does.",
        epilog="Example: count.py --hyp 6 --re=-1.5,0.1 --im=-0.7,1",
    )
    add_set_options(parser)
    add_box_options(parser)
    args = parser.parse_args(arguments)
    which, box = set_given(parser, args), box_given(parser, args)
    if not which or not box:
        parser.error("a set and a box are needed")
    try:
        print(len(members_in(which, box)))
    except ValueError as error:
        print(f"count.py: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
