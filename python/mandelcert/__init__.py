"""Finds and proves the roots of the Mandelbrot polynomials.

A set is `hyp=n`, the centres of exact period n, or `mis=(l, n)`, the Misiurewicz points of exact
preperiod l and period n. Whatever cannot be done raises `Error`. Long calls release the GIL, stop
on Ctrl-C, and with `progress=True` say how they go.
"""

from ._identify import Identified, identify
from ._native import VERSION, Error
from ._numbers import Exact
from ._reports import Report, SetReport, audit, prove, verify
from ._roots import Lowest, count, lowest, read, roots, window

__version__ = VERSION
__all__ = [
    "Error",
    "Exact",
    "Identified",
    "Lowest",
    "Report",
    "SetReport",
    "audit",
    "count",
    "identify",
    "lowest",
    "prove",
    "read",
    "roots",
    "verify",
    "window",
]
