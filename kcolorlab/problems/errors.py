"""The two ways in which a demand can fail, and the words that tell of it."""

from collections.abc import Sequence
from typing import NamedTuple

from kcolorlab import Undecided
from kcolorlab.core import counted

MOST_NAMED = 25


class ImpossibleError(ValueError):
    """It is proved that no answer meets the demand. The message gives the cause."""


class UnsolvedError(Undecided, ValueError):
    """No answer was found within the limits, and no proof that there is none."""


class Words(NamedTuple):
    """What messages call things."""

    vertex: str = "vertex"
    vertices: str = "vertices"
    color: str = "color"
    neighbors: str = "are all neighbors"
    answer: str = "coloring"


WORDS = Words()


def listing(things: Sequence[object]) -> str:
    more = f" and {len(things) - MOST_NAMED:,} more" if len(things) > MOST_NAMED else ""
    return ", ".join(map(repr, things[:MOST_NAMED])) + more


def unsolved(words: Words, k: int, was_interrupted: bool, shortfall: str = "") -> UnsolvedError:
    when = "before the interruption" if was_interrupted else "in time"
    return UnsolvedError(
        f"no {words.answer} with {counted(k, words.color)} was found {when}, though one may "
        f"exist: {shortfall and f'the best try {shortfall}; '}more seconds may settle it"
    )
