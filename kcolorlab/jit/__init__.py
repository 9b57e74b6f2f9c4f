"""Compiling kernels with numba: the decorators, the cache on disk, and compiling ahead.

Attributes:
    Rehearsals: the type of a dict of small calls that leave their kernels in the cache.
"""

from kcolorlab.jit import cache
from kcolorlab.jit.ahead import Rehearsals, child_process, compile_all, usable_cores
from kcolorlab.jit.decorators import compile_seconds, is_compiling, now

__all__ = [
    "Rehearsals",
    "cache",
    "child_process",
    "compile_all",
    "compile_seconds",
    "is_compiling",
    "now",
    "usable_cores",
]
