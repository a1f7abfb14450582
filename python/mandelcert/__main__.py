"""The `mandelcert` command, which is a program in this package's folder."""

import os
import signal
import sys

from ._reports import PROGRAMS


def main() -> None:
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(PROGRAMS / "mandelcert", ["mandelcert", *sys.argv[1:]])


if __name__ == "__main__":
    main()
