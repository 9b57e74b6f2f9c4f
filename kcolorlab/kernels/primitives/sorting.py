"""A stable sort that allocates nothing."""

from kcolorlab.jit.decorators import routine
from kcolorlab.kernels.primitives.arrays import Array, copy, fill, ix


@routine
def sort_by(items: Array, count: int, keys: Array, spare: Array, tally: Array) -> None:
    """Sort the first `count` items by `keys[item]`: by counting, if their range fits `tally`."""
    lowest = highest = keys[ix(items[0])]
    for i in range(count):
        key = keys[ix(items[ix(i)])]
        lowest, highest = min(lowest, key), max(highest, key)
    if highest - lowest >= len(tally):
        _merge_sort(items, count, keys, spare)
        return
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


@routine
def _merge_sort(items: Array, count: int, keys: Array, spare: Array) -> None:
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
