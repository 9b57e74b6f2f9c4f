"""What edge tables have in common, in a file or in a DataFrame."""

import itertools
import re
from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from kcolorlab.kernels.primitives.arrays import Array

_END_WORDS = (
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("from", "to"),
    ("origin", "destination"),
    ("start", "end"),
    ("tail", "head"),
    ("parent", "child"),
    ("sender", "receiver"),
    ("node", "neighbor"),
    ("vertex", "neighbor"),
)
_FILLER = re.compile(r"[\W_]|node|vertex|id\b")
_ATTRIBUTE = re.compile(
    r"|unnamed\W+\d+|#|id|index|key|edge(\W?id)?|type|label|relation|interaction|year|date|time\w*"
    r"|weights?|value|count|cost|score|rating|length|distance|capacity|notes?|comments?"
)


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns whose names say that they hold an edge's ends, as `from` and `to` do."""
    lowered = [name.lower().strip("#% ") for name in names]
    for words in (lowered, [_FILLER.sub("", name) for name in lowered]):
        for first, second in _END_WORDS:
            if first in words and second in words:
                return words.index(first), words.index(second)
    return None


def twin_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """Return two columns with names such as `Course 1` and `Course 2`, or `id_a` and `id_b`."""
    columns = {name.lower(): i for i, name in enumerate(names)}
    for name, column in columns.items():
        if re.fullmatch(r"[\W_]*+[^\W0-9].*(?<![0-9])1|.+[\W_]a", name):
            twin = name[:-1] + chr(ord(name[-1]) + 1)
            if twin in columns:
                return column, columns[twin]
    return None


def is_attribute(name: str) -> bool:
    return _ATTRIBUTE.fullmatch(name.lower()) is not None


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
