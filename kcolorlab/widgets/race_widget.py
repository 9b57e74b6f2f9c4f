"""Several algorithms on one graph or problem, with equal time and controls for their parameters."""

import ast
import dataclasses
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from matplotlib.figure import Figure

from kcolorlab import ALGORITHMS, Algorithm, Problem, Program, Result, Run
from kcolorlab.core import as_problem, counted, range_in_words, real, seed_or_new, whole
from kcolorlab.kit import ABSENT
from kcolorlab.search import algorithm_for, fields_of
from kcolorlab.widgets.chart import curve, plot_chart
from kcolorlab.widgets.search import default_target
from kcolorlab.widgets.widget import STARTING, Json, Widget, action, in_turn
from kcolorlab.widgets.worker import SLICE_SECONDS, Failure, Job, failure_of

_ENDINGS = {"target": "reached the target", "optimal": "proved optimal", "seconds": "used its time"}
_LONGEST = 200
_GRACE_SECONDS = 10  # An algorithm that does not yield is stopped this long after its time is up.
_USUAL_FIELD = ("dsatur", "rlf", "iterated-greedy", "tabucol")


class Entrant:
    def __init__(self, label: str, algorithm: Algorithm) -> None:
        self.label, self.algorithm = label, algorithm
        self._is_warm = isinstance(algorithm, Program)
        self.line_up()

    def line_up(self) -> None:
        self.run: Run | None = None
        self.final: Result | None = None
        self.failure: Failure | None = None

    @property
    def done(self) -> bool:
        return self.final is not None or self.failure is not None

    @property
    def progress(self) -> Any:
        """The final result, or else the run, once that has a coloring."""
        return self.final or (self.run if self.run and self.run.k is not None else None)

    @property
    def standing(self) -> tuple[float, float]:
        """The least cost, and the seconds that it took. Lower is better."""
        seconds, cost = curve(self.progress, by_seconds=True)["points"][-1]
        return cost, seconds

    def take_turn(self, problem: Problem, **options: Any) -> None:
        try:
            if not self._is_warm:  # What only a first run must load is kept off the clock.
                Run(problem, self.algorithm, **options).step(seconds=SLICE_SECONDS)
                self._is_warm = True
            self.run = self.run or Run(problem, self.algorithm, **options)
            self.run.step(seconds=SLICE_SECONDS)
            self.final = self.run.result() if self.run.done else None
        except Exception as error:  # The others race on.
            self.failure = failure_of(error, f"{self.label} failed. ")

    @property
    def result(self) -> Result | None:
        return self.final or (self.progress and self.progress.result())

    def change(self, name: str, typed: str | bool) -> None:
        """Set a parameter. Unless the run under way can take it, go back to the start."""
        change = {name: _parsed(name, typed, self.algorithm.parameters[name])}
        self.algorithm = dataclasses.replace(self.algorithm, **change)  # type: ignore[type-var]
        live = [field.name for field in fields_of(self.algorithm) if field.metadata.get("live")]
        if self.run and not self.done and name in live:
            self.run.set(**change)
        else:
            self.line_up()

    def describe(self) -> Json:
        is_typed = not isinstance(self.algorithm, Program)  # A page may not choose what is started.
        fields = [field for field in fields_of(self.algorithm) if field.init and is_typed]
        controls = [_control(field, getattr(self.algorithm, field.name)) for field in fields]
        shown = {"label": self.label, "controls": [*filter(None, controls)], "state": self._state()}
        if self.progress is None:
            return shown | {"points": [], "end": 0, "cost": None}
        cost, seconds = self.standing
        best = {"cost": cost, "foundAt": seconds, "iterations": self.progress.iterations}
        return shown | best | curve(self.progress, by_seconds=True)

    def _state(self) -> str:
        if self.done:
            return _ENDINGS.get(self.final.reason, "finished") if self.final else "failed"
        if self.progress is None:
            return "" if self.run is None else "building a coloring"
        latest = self.progress.events[-1]
        if ABSENT in (latest.trying, latest.conflicts):
            return "searching"
        return f"trying {latest.trying}: {counted(latest.conflicts, 'conflict')}"


def _control(field: dataclasses.Field[Any], value: Any) -> Json | None:
    rules, text = field.metadata, _written(value)
    control = {"name": field.name, "help": rules.get("help", ""), "live": rules.get("live", False)}
    if isinstance(value, bool):
        return control | {"kind": "switch", "value": value}
    if rules.get("choices") and isinstance(value, str):
        return control | {"kind": "menu", "value": value, "choices": list(rules["choices"])}
    if len(text) > _LONGEST or not (isinstance(value, str | Mapping) or _literal(text) == value):
        return None
    if rules.get("low") is not None:
        limits = range_in_words(rules["low"], rules.get("high", math.inf))
        control["help"] += f" (a number {limits})"
    return control | {"kind": "text", "value": text}


def _parsed(name: str, typed: str | bool, present: Any) -> Any:
    """Return the value that a control's content stands for. The algorithm checks it."""
    if isinstance(typed, bool) or isinstance(present, str):
        return typed
    if not isinstance(present, Mapping):
        return _literal(typed)
    pairs = [part.partition(":") for part in typed.split(",") if part.strip()]
    if not all(colon for _, colon, _ in pairs):
        raise ValueError(f"write {name} as names and weights, such as {_written(present)}")
    return {key.strip(): _literal(weight) for key, _, weight in pairs}


def _written(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {weight}" for key, weight in value.items())
    return "" if value is None else str(value)


def _literal(text: str) -> Any:
    """Read numbers, tuples and None; no code is run. Any other text stays text."""
    with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return ast.literal_eval(text.strip() or "None")
    return text


class RaceWidget(Widget):
    """What `kc.widgets.race` returns."""

    _view = "race"

    def __init__(
        self,
        graph: Any,
        algorithms: Any = None,
        *,
        seed: int | None = None,
        seconds: float = 3,
        target: float | None = None,
    ) -> None:
        """Race algorithms on one graph, with a control for each of their parameters.

        They take turns on one core, and each has its own clock, which compiling does not move.

        Args:
            graph: a `Graph`, a networkx graph, a dict of neighbors, or a `Problem`.
            algorithms: a list of algorithms or their names, or a dict of them by label. By default
                they are DSATUR, RLF, iterated greedy and TabuCol; for a problem, its default
                algorithm and those of the four that take it. More can be added in the widget.
            seed: the seed of each run. One is drawn if None.
            seconds: the time that each algorithm gets.
            target: stop at this cost; for a plain graph, by default, the hidden coloring's colors.
        """
        self._problem = problem = as_problem(graph)
        menu = [name for name, kind in ALGORITHMS.items() if kind().takes(problem)]
        if algorithms is None:
            algorithms = {name: name for name in _USUAL_FIELD if name in menu}
            if not problem.is_plain:
                own = algorithm_for(problem)
                algorithms[own.name] = own
        self._entrants: list[Entrant] = []
        self._enter(algorithms)
        self._seed = seed_or_new(seed)
        self._seconds = real("seconds", seconds, 0.001)
        self._target = default_target(self._problem, target)
        super().__init__(problem, {"algorithms": menu, "measure": problem.measure})

    @property
    @in_turn
    def result(self) -> Result | None:
        """The leader's result: the least cost, found soonest. None before there is one."""
        return ranked[0].result if (ranked := self._ranked()) else None

    @property
    @in_turn
    def results(self) -> dict[str, Result]:
        """The result so far of each algorithm that has one, by its label."""
        return {each.label: result for each in self._entrants if (result := each.result)}

    @action
    def run(self) -> None:
        """Race in the background. After a race has ended, this starts a new one."""
        if not self._entrants:
            raise ValueError("there is no algorithm in the race; add one first")
        if self._is_over():
            self.reset()
        self._start(self._racing())

    @action
    def reset(self) -> None:
        """Put all algorithms back at the start."""
        self._start(None)
        for entrant in self._entrants:
            entrant.line_up()

    def close(self) -> None:
        """Stop the race, and end any outside program. `result` and `figure` remain."""
        super().close()
        for entrant in getattr(self, "_entrants", ()):
            if isinstance(entrant.algorithm, Program):
                entrant.final, entrant.run = entrant.result, None  # That ends its processes.

    @action
    def _add(self, name: str) -> None:
        self._enter(name)

    @action
    def _remove(self, label: str) -> None:
        self._entrants = [entrant for entrant in self._entrants if entrant.label != label]

    @action
    def _set_parameter(self, label: str, name: str, typed: str | bool) -> None:
        {entrant.label: entrant for entrant in self._entrants}[label].change(name, typed)

    @action
    def _set_seed(self, typed: str) -> None:  # As a number, JavaScript would round a long one.
        self._seed = whole("seed", int(typed) if typed.isdecimal() else typed)
        self.reset()

    @action
    def _set_seconds(self, seconds: float) -> None:
        self._seconds = real("seconds", seconds, 0.001)
        self.reset()

    def _enter(self, algorithms: Any) -> None:
        """Add algorithms, their classes or their names: one, a list, or a dict by label."""
        if isinstance(algorithms, str) or not isinstance(algorithms, Iterable):
            algorithms = [algorithms]
        by_label = isinstance(algorithms, Mapping)
        for key in algorithms:
            algorithm = algorithm_for(self._problem, algorithms[key] if by_label else key)
            name = str(key) if by_label else algorithm.name
            taken = {entrant.label for entrant in self._entrants}
            labels = [name, *(f"{name} {number}" for number in range(2, len(taken) + 2))]
            self._entrants.append(Entrant(next(x for x in labels if x not in taken), algorithm))

    def _racing(self) -> Job:
        self._worker.patience = self._seconds + _GRACE_SECONDS
        options = {"seconds": self._seconds, "target": self._target, "seed": self._seed}
        while racing := [entrant for entrant in self._entrants if not entrant.done]:
            behind = min(racing, key=lambda entrant: entrant.run.seconds if entrant.run else 0)
            behind.take_turn(self._problem, workers=1, **options)
            yield 0

    def _is_over(self) -> bool:
        return all(entrant.done for entrant in self._entrants)

    def _ranked(self) -> list[Entrant]:
        placed = [entrant for entrant in self._entrants if entrant.progress and not entrant.failure]
        return sorted(placed, key=lambda entrant: entrant.standing)

    def _failures(self) -> list[Failure]:
        return super()._failures() + [each.failure for each in self._entrants if each.failure]

    def _status(self) -> str:
        if self.running and not all(entrant.run or entrant.done for entrant in self._entrants):
            return STARTING
        if not (ranked := self._ranked()):
            idle = "Failed." if self._failures() else "Press Run to start."
            return "Running." if self.running else idle
        leader, costs = ranked[0].label, [entrant.standing[0] for entrant in ranked]
        cost = self._problem.in_words(costs[0]) + ", found soonest" * (costs[0] in costs[1:])
        if self._is_over():
            return f"Finished: {leader} wins, with {cost}."
        return f"{'Running' if self.running else 'Paused'}: {leader} leads, with {cost}."

    def _describe(self) -> Json:
        started = any(entrant.run or entrant.done for entrant in self._entrants)
        return {
            "entrants": [entrant.describe() for entrant in self._entrants],
            "status": self._status(),
            "started": started,
            "done": started and self._is_over(),
            "seed": str(self._seed),
            "seconds": self._seconds,
            "target": self._target,
        }

    def _draw(self, figure: Figure) -> None:
        runs, log = [entrant.describe() for entrant in self._entrants], self._look["log"]
        ax = figure.subplots()
        plot_chart(ax, runs, self._target, self._problem.measure, log=log, by_seconds=True)
