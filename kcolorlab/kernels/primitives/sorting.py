"""A stable sort that allocates nothing."""

from kcolorlab.jit.decorators import routine
from kcolorlab.kernels.primitives.arrays import Array, copy, fill, ix
from kcolorlab.kernels.primitives.simd import highest_one


@routine
def sort_by(items: Array, count: int, keys: Array, spare: Array, tally: Array) -> None:
    """Sort the first `count` items by increasing `keys[item]`, one digit at a time."""
    lowest = highest = keys[ix(items[0])]
    for i in range(count):
        key = keys[ix(items[ix(i)])]
        lowest, highest = min(lowest, key), max(highest, key)
    width = min(highest_one(len(tally)), 8)  # The bits of a digit.
    mask = (1 << width) - 1
    for shift in range(0, highest_one(highest - lowest) + 1, width):
        digits = min((highest - lowest) >> shift, mask) + 1
        fill(tally, 0, digits)
        for i in range(count):
            tally[ix((keys[ix(items[ix(i)])] - lowest) >> shift & mask)] += 1
        before = 0
        for digit in range(digits):
            before, tally[ix(digit)] = before + tally[ix(digit)], before
        for i in range(count):
            bucket = ix((keys[ix(items[ix(i)])] - lowest) >> shift & mask)
            spare[ix(tally[bucket])] = items[ix(i)]
            tally[bucket] += 1
        copy(items, spare, count)
