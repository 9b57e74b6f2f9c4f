"""What tables have in common, in a file or in a DataFrame: the words of a header, and labels."""

import itertools
import re
from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from kcolorlab.kernels.primitives.arrays import Array


def vocabulary(words: str) -> frozenset[str]:
    """Return the set of the words in a text."""
    return frozenset(words.split())


KEY = vocabulary("id no nr nbr num number code sid")
# What these measure may be 0 in a row that counts.
MEASURES = vocabulary(
    "grade mark score point gpa credit hour room seat year date time timestamp term semester "
    "section distance length km mile cost price lat lon latitude longitude unnamed index age"
)
ORDINARY = MEASURES | vocabulary(
    "weight count value rating capacity type label relation interaction note comment why reason "
    "level severity priority statu teacher instructor lecturer professor day duration"
)
_NO_VERTICES = ORDINARY | vocabulary("degree color colour group cluster community size num edge")
_END_WORDS = vocabulary(
    "source/target source/destination source/dest src/dst src/dest src/tgt from/to tail/head "
    "origin/destination parent/child sender/receiver node/neighbor vertex/neighbor"
)


def words_of(name: str) -> set[str]:
    """Return the words of a column's name, in lower case and without a plural's s."""
    gaps = r"(?<=[a-z])(?=[A-Z])|(?<=[a-zA-Z]{4})(?=(?i:id|name|code|no|number)$)|\d(st|nd|rd|th)"
    words = re.findall(r"[^\W\d_]{2,}", re.sub(gaps, " ", name).lower())
    return {re.sub("(?<=sse)s$|(?<!s)s$", "", word) for word in words}


def named_ends(names: Sequence[str]) -> list[list[int]]:
    """Return each pair of columns whose names say that they are ends, as `from` and `to` do."""
    words = [name.lower().strip("#% ") for name in names]
    words = [re.sub(r"[\W_]|node|vertex|id\b", "", word) or word for word in words]
    pairs = (pair.split("/") for pair in sorted(_END_WORDS))
    return [[*map(words.index, pair)] for pair in pairs if pair[0] in words and pair[1] in words]


def twin_ends(names: Sequence[str]) -> list[list[int]]:
    """Return each pair such as `Course 1` and `Course 2`, or `id_a` and `id_b`, with no third."""
    series = defaultdict(list)
    for i in open_columns(names):
        if found := re.fullmatch(r"(\W*+[^\W0-9].*?)(?:[0-9]+|[\W_][abc])", names[i].lower()):
            series[found[1]].append(i)
    return [each for each in series.values() if len(each) == 2 and names[each[0]][-1] in "1aA"]


def open_columns(names: Sequence[str]) -> list[int]:
    """Return the columns whose names do not rule out vertices, as `weight` does."""
    return [i for i, name in enumerate(names) if name and not words_of(name) & _NO_VERTICES]


def end_choices(names: Sequence[str]) -> list[list[int]]:
    """Return each pair of columns that a header allows as the ends of edges."""
    if [name.lower() for name in names[:2]] in (["u", "v"], ["i", "j"]):
        return [[0, 1]]
    free = open_columns(names)
    return named_ends(names) + twin_ends(names) or [free] * (len(free) == 2)


def numbering() -> dict[Hashable, int]:
    """Return a dict that gives each new label the next vertex number."""
    return defaultdict(itertools.count().__next__)


def renumbered(ends: Array) -> tuple[Array, Sequence[int]]:
    """Return an array of whole numbers as 0-based vertices, and the numbers that occur, sorted."""
    low, high = (int(ends.min()), int(ends.max())) if ends.size else (0, -1)
    if low < 0 or high > 4 * ends.size:
        labels, ranks = np.unique(ends, return_inverse=True)
        return ranks.reshape(ends.shape), labels.tolist()
    occurs = np.zeros(high + 1, bool)
    occurs[ends] = True
    vertices = (np.cumsum(occurs, dtype=np.int32) - 1)[ends]
    return vertices, range(low, high + 1) if occurs[low:].all() else np.flatnonzero(occurs).tolist()
