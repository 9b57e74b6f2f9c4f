"""One algorithm in a race, with a control for each parameter that can be typed."""

import ast
import dataclasses
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from kcolorlab import Algorithm, Problem, Program, Result, Run
from kcolorlab.core import counted, range_in_words
from kcolorlab.kit import ABSENT
from kcolorlab.search import fields_of
from kcolorlab.widgets.chart import curve
from kcolorlab.widgets.widget import Json
from kcolorlab.widgets.worker import SLICE_SECONDS, Failure, failure_of

_ENDINGS = {"target": "reached the target", "optimal": "proved optimal", "seconds": "used its time"}
_LONGEST = 200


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
