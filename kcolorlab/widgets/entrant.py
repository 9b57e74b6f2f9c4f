"""One algorithm in a race."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from typing import Any

from kcolorlab import ALGORITHMS, Algorithm, Result, Run
from kcolorlab.core import counted, one_of
from kcolorlab.kit import ABSENT
from kcolorlab.search import as_algorithm
from kcolorlab.widgets.controls import controls
from kcolorlab.widgets.curves import curve, glimpse
from kcolorlab.widgets.widget import Json

_ENDINGS = {"target": "reached the target", "optimal": "proved optimal", "seconds": "used its time"}


class Entrant:
    def __init__(self, label: str, algorithm: Algorithm) -> None:
        self.label, self.algorithm = label, algorithm
        self._controls = controls(algorithm)
        self.line_up()

    def line_up(self) -> None:
        self.run: Run | None = None
        self.failed = False
        self._glimpse: Result | None = None

    @property
    def seconds(self) -> float:
        return self.run.seconds if self.run else 0.0

    @property
    def done(self) -> bool:
        return self.failed or (self.run is not None and self.run.done)

    @property
    def result(self) -> Result | None:
        """The result so far, once the algorithm has a coloring of its own or has ended."""
        return self.run.result() if self.run and self.progress else None

    @property
    def progress(self) -> Result | None:
        """The same for drawing, which is cheaper."""
        run = self.run
        if run is None or (run.k is None and (self.failed or not run.done)):
            return None
        if self._glimpse is None or self._glimpse.seconds != run.seconds:
            self._glimpse = glimpse(run, self._glimpse)
        return self._glimpse

    @property
    def standing(self) -> tuple[float, float]:
        """The fewest colors, and the seconds that they took. Lower is better."""
        if (result := self.progress) is None:
            return math.inf, math.inf
        return result.k, next(event.seconds for event in result.events if event.k == result.k)

    def change(self, name: str, value: Any) -> bool:
        """Set a parameter, and return whether the run under way, if any, could take it."""
        self.algorithm = dataclasses.replace(self.algorithm, **{name: value})  # type: ignore[type-var]
        self._controls = controls(self.algorithm)
        is_live = any(control["name"] == name and control["live"] for control in self._controls)
        if self.run is None or self.done or not is_live:
            return self.run is None
        self.run.set(**{name: value})
        return True

    def describe(self) -> Json:
        shown = {"label": self.label, "controls": self._controls, "state": self._state()}
        if (result := self.progress) is None:
            return shown | {"points": [], "end": 0, "k": None}
        k, seconds = self.standing
        best = {"k": k, "foundAt": seconds, "iterations": result.iterations}
        return shown | best | curve(result, by_seconds=True)

    def _state(self) -> str:
        if self.failed:
            return "failed"
        if (result := self.progress) is None:
            return "" if self.run is None else "building a coloring"
        if self.done:
            return _ENDINGS.get(result.reason, "finished")
        latest = result.events[-1]
        if ABSENT in (latest.trying, latest.conflicts):
            return "searching"
        return f"trying {latest.trying}: {counted(latest.conflicts, 'conflict')}"


def entrants_for(algorithms: Any) -> list[Entrant]:
    """Take algorithms, their classes or their names: one, a list, or a dict by label."""
    if isinstance(algorithms, Mapping):
        pairs = [(str(label), _algorithm(given)) for label, given in algorithms.items()]
    else:
        is_one = isinstance(algorithms, str) or not isinstance(algorithms, Iterable)
        chosen = map(_algorithm, [algorithms] if is_one else algorithms)
        pairs = [(algorithm.name, algorithm) for algorithm in chosen]
    entrants: list[Entrant] = []
    for label, algorithm in pairs:
        entrants.append(Entrant(_unused(label, entrants), algorithm))
    return entrants


def newcomer(name: str, others: list[Entrant]) -> Entrant:
    return Entrant(_unused(name, others), _algorithm(name))


def _algorithm(given: Any) -> Algorithm:
    if isinstance(given, str):
        given = ALGORITHMS[one_of("kcolorlab", "algorithm", given, ALGORITHMS)]
    return as_algorithm(given)


def _unused(label: str, others: list[Entrant]) -> str:
    taken = {other.label for other in others}
    labels = [label, *(f"{label} {number}" for number in range(2, len(others) + 2))]
    return next(label for label in labels if label not in taken)
