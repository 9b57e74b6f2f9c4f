"""What tables have in common, in a file or in a DataFrame: the words of a header, and labels."""

import itertools
import re
from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from kcolorlab.core.cells import mark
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
NEIGHBORS = re.compile(r"neighbo|adj|border|conflict|clash|friend|links|connect", re.IGNORECASE)
ENROLLMENTS = re.compile(r"(?i)student.*(course|exam|class|module|subject)")
_END_WORDS = vocabulary(
    "source/target source/destination source/dest src/dst src/dest src/tgt from/to tail/head "
    "origin/destination parent/child sender/receiver node/neighbor vertex/neighbor"
)
_ENDED = r"drop(ped)?\b|withdr\w+|cancel\w*|deleted"
STATUS = re.compile(
    rf"(?i)(is.?)?({_ENDED}|statu[st]|estado|situa\w+|(in)?active|valid|attending"
    r"|enrol+(ed|ment.state))"
)
CANCELS = re.compile(
    r"(?im)\b(dropped|withdr[ae]wn?|cancell?ed)\b|^(drop|deleted|removed|inactive|rejected|void"
    r"|exempt(ed)?|declined|deferred|expired|wait[ -]?list(ed)?|(un|de|not )(enrol+ed|registered))$"
)
_WITHDRAWN = vocabulary("W WD WF WP DR")
_ZERO = re.compile(r"(?m)^-?0+([.,]0*)?([eE].00)?$")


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
    free = open_columns(names)
    rest = {names[i].lower(): i for i in free if names[i].lower() not in KEY}
    if [*rest][:2] in (["u", "v"], ["i", "j"]) or [*rest] == ["a", "b"]:
        return [[*rest.values()][:2]]
    return named_ends(names) + twin_ends(names) or [free] * (len(free) == 2)


def vertex_choices(names: Sequence[str]) -> list[list[int]]:
    """Return each way in which the header names a column of vertices, and those of the others."""
    free = open_columns(names)
    listing = [i for i in free if NEIGHBORS.search(names[i])]
    pairs = [pair for pair in end_choices(names) if pair[0] not in listing or len(free) == 2]
    if pairs or not listing:
        return pairs
    stems = {i: re.sub(r"\d", "", names[i].lower()) for i in listing}
    lists = dict.fromkeys(tuple(j for j in listing if stems[j] == stems[i]) for i in listing)
    found = [[key, *each] for key in free if key < listing[0] for each in lists]
    # `code` goes with `neighbor code`, and not with `neighbor name`.
    return [e for e in found if words_of(names[e[0]]) & words_of(names[e[1]]) & KEY] or found


def cancels_rows(name: str, values: list[str], numbers_rows: bool) -> bool:
    """Whether a column with these distinct values is a status, a flag, or a count with a 0."""
    words = words_of(name)
    if CANCELS.search(text := "\n".join(values)) or ("grade" in words and _WITHDRAWN & {*values}):
        return True
    if words & {*MEASURES, "id", "code"} and not re.search(_ENDED, " ".join(words)):
        return False
    is_flag = len(values) < 5 and {*map(mark, values)} == {True, False}
    is_status = STATUS.search(name) and (values[1:] or mark(values[0]) is False)
    return bool(is_flag or is_status or (_ZERO.search(text) and not numbers_rows))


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
