"""Which line segments cross, in exact whole-number arithmetic."""

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import Array, ix, signed

WIDEST = 2**31 - 1  # Coordinates from 0 to this keep every product within 64 bits.


@kernel
def fill_crossings(ends: Array, bits: Array, first: int, end: int) -> None:
    """In the rows from `first` to `end`, mark the earlier segments that cross that of the row.

    `ends` has six rows: the x, y and rank of each segment's lower end, then those of its higher.
    The ranks number the distinct points by x and then y, which is their order on any line.
    """
    x1, y1, low, x2, y2, high = ends[0], ends[1], ends[2], ends[3], ends[4], ends[5]
    for s in range(first, end):
        for w in range((s + 63) // 64):
            word = np.uint64(0)
            for i in range(min(64, s - 64 * w)):  # It has no branch, so that it runs on vectors.
                t = ix(64 * w + i)
                a = _side(x1[s], y1[s], x2[s], y2[s], x1[t], y1[t])
                b = _side(x1[s], y1[s], x2[s], y2[s], x2[t], y2[t])
                c = _side(x1[t], y1[t], x2[t], y2[t], x1[s], y1[s])
                d = _side(x1[t], y1[t], x2[t], y2[t], x2[s], y2[s])
                # Neither lies on one side of the other, and one has an end on each side.
                crosses = a * b + c * d < 0
                overlaps = ((a | b | c | d) == 0) & (low[s] < high[t]) & (low[t] < high[s])
                word |= np.uint64(crosses | overlaps) << np.uint64(i)
            bits[s, w] = word


@inline
def _side(x1: int, y1: int, x2: int, y2: int, x: int, y: int) -> int:
    """Return 1 if (x, y) is left of the line through the other two points, -1 if right, else 0."""
    area = (x2 - x1) * (y - y1) - (y2 - y1) * (x - x1)
    return signed(area > 0) - signed(area < 0)
