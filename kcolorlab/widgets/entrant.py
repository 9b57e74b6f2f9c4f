"""One algorithm in a race."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from typing import Any

from kcolorlab import Algorithm, Problem, Result, Run
from kcolorlab.core import counted
from kcolorlab.kit import ABSENT
from kcolorlab.search import algorithm_for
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
        """The least cost, and the seconds that it took. Lower is better."""
        if (result := self.progress) is None:
            return math.inf, math.inf
        times = (event.seconds for event in result.events if event.cost <= result.cost)
        return result.cost, next(times, result.seconds)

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
            return shown | {"points": [], "end": 0, "cost": None}
        cost, seconds = self.standing
        best = {"cost": cost, "foundAt": seconds, "iterations": result.iterations}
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


def enter(entrants: list[Entrant], problem: Problem, algorithms: Any) -> None:
    """Add algorithms, their classes or their names: one, a list, or a dict by label."""
    if isinstance(algorithms, str) or not isinstance(algorithms, Iterable):
        algorithms = [algorithms]
    by_label = isinstance(algorithms, Mapping)
    for key in algorithms:
        algorithm = algorithm_for(problem, algorithms[key] if by_label else key)
        name, taken = str(key) if by_label else algorithm.name, {each.label for each in entrants}
        labels = [name, *(f"{name} {number}" for number in range(2, len(entrants) + 2))]
        entrants.append(Entrant(next(each for each in labels if each not in taken), algorithm))
