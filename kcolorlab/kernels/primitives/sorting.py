"""Stable sorts that allocate nothing."""

from kcolorlab.jit.decorators import routine
from kcolorlab.kernels.primitives.arrays import Array, copy, fill, ix


@routine
def merge_sort(items: Array, count: int, keys: Array, spare: Array) -> None:
    """Sort the first `count` items by increasing `keys[item]`."""
    width = 1
    while width < count:
        for low in range(0, count, 2 * width):
            middle, high = min(low + width, count), min(low + 2 * width, count)
            left, right = low, middle
            for out in range(low, high):
                if right == high or (left < middle and keys[items[left]] <= keys[items[right]]):
                    spare[out] = items[left]
                    left += 1
                else:
                    spare[out] = items[right]
                    right += 1
        copy(items, spare, count)
        width *= 2


@routine
def counting_sort(items: Array, count: int, keys: Array, spare: Array, tally: Array) -> None:
    """Sort likewise, for keys whose range is smaller than the length of `tally`."""
    lowest = highest = keys[ix(items[0])]
    for i in range(count):
        key = keys[ix(items[ix(i)])]
        lowest, highest = min(lowest, key), max(highest, key)
    fill(tally, 0, highest - lowest + 1)
    for i in range(count):
        tally[ix(keys[ix(items[ix(i)])] - lowest)] += 1
    before = 0
    for key in range(highest - lowest + 1):
        before, tally[ix(key)] = before + tally[ix(key)], before
    for i in range(count):
        bucket = ix(keys[ix(items[ix(i)])] - lowest)
        spare[ix(tally[bucket])] = items[ix(i)]
        tally[bucket] += 1
    copy(items, spare, count)
