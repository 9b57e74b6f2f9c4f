"""Making arrays for kernels, and indexing them quickly."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from kcolorlab.jit.decorators import inline

Array = NDArray[Any]

UNCOLORED = -1
NEVER = 2**62

# Widens a narrow or unsigned number, so that sums stay integers and a routine compiles once.
signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]
# Marks an index as not negative, which spares numba's test for counting from the end.
ix: Callable[[Any], Any] = np.uint64


def secluded(dtype: DTypeLike) -> Array:
    """Return one zero, on cache lines of its own: threads that share a line slow each other."""
    margin = -(-128 // np.dtype(dtype).itemsize)
    return np.zeros(2 * margin + 1, dtype)[margin : margin + 1]


def ints(*shape: int) -> Array:
    """Return an array of 32-bit zeros. A kernel cannot call this."""
    return np.zeros(shape, np.int32)


def longs(*shape: int) -> Array:
    """Return an array of 64-bit zeros. A kernel cannot call this."""
    return np.zeros(shape, np.int64)


def aligned(dtype: DTypeLike, *shape: int) -> Array:
    """Return zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(shape)


def padded(count: int, multiple: int) -> int:
    return -(-count // multiple) * multiple


@inline
def copy(target: Array, source: Array, count: int) -> None:
    """Copy the first `count` items of `source` to `target`."""
    for i in range(count):
        target[ix(i)] = source[ix(i)]


@inline
def fill(target: Array, value: int, count: int) -> None:
    """Set the first `count` items to `value`."""
    for i in range(count):
        target[ix(i)] = value
