"""What a paper says in words, as a test of an experiment's data."""

import inspect
from collections.abc import Callable
from typing import NamedTuple

import pandas

Finding = tuple[object, str]  # Whether the claim holds, and what the runs show.


class Claim(NamedTuple):
    """`test` takes the data of each of `experiments`, which all belong to one paper."""

    id: str
    section: str
    statement: str
    rule: str
    experiments: tuple[str, ...]
    test: Callable[..., Finding]


def claim(section: str, *experiments: str) -> Callable[[Callable[..., Finding]], Claim]:
    """Declare a `Claim`. The docstring's first paragraph states it, and the second is the rule."""

    def declare(test: Callable[..., Finding]) -> Claim:
        statement, _, rule = (inspect.getdoc(test) or "").partition("\n\n")
        id = test.__name__.replace("_", "-")
        return Claim(id, section, statement, rule.replace("\n", " "), experiments, test)

    return declare


def on_all(passed: pandas.Series) -> Finding:
    """Return the finding that something is true of every row, and name those where it is not."""
    misses = ", ".join(map(str, passed.index[~passed]))
    shown = f"true of {passed.sum()} of {len(passed)}" + (
        f", and not of {misses}" if misses else ""
    )
    return len(passed) and passed.all(), shown


def on_most(passed: pandas.Series) -> Finding:
    return passed.mean() > 0.5, on_all(passed)[1]


def below(value: float, other: float, unit: str) -> Finding:
    first, second = (f"{x:,.0f}" if x >= 1000 else f"{x:.3g}" for x in (value, other))
    return value < other, f"{first} {unit} against {second}"
