"""A search to watch: run, pause, step and reset, with earlier runs kept for comparison."""

import math
import time
from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes

from kcolorlab import Problem, Result, Run, Stop
from kcolorlab.core import counted, one_of, real, seed_or_new, whole
from kcolorlab.kit import NEVER
from kcolorlab.widgets.chart import curve, plot_chart
from kcolorlab.widgets.widget import STARTING, Json, Widget, action, in_turn
from kcolorlab.widgets.worker import SLICE_SECONDS, Job

Speed = str | float

_UNATTENDED_MINUTES = 5
_FIRST_RATE, _FULL_RATE = 5.0, 1e9  # Iterations a second.
_GROWTH = 0.5  # A tenfold gain in under five seconds: a steady advance along a log axis.
_ENDINGS = {"target": "Reached the target", "optimal": "Proved optimal", "stall": "Gave up"}


class SearchWidget(Widget):
    """A subclass writes `_new_run` and `_label`, and adds to `_describe`."""

    _measure = "colors"
    _new_run: Callable[[], Run]

    def __init__(
        self, subject: Any, setup: Json, *, seed: int | None, target: float | None, speed: Speed
    ) -> None:
        self._seed, self._target, self._speed = seed_or_new(seed), target, _checked_speed(speed)
        self._run: Run | None = None
        self._earlier: list[tuple[Run, Json]] = []  # Each with its curve.
        self._ending = ""  # Why the run stopped by itself.
        self._asked_for = 0  # The iterations of the latest step or run.
        super().__init__(subject, setup | {"measure": self._measure})

    @property
    def result(self) -> Result | None:
        """The result of the latest run so far, or None before the first."""
        return results[-1] if (results := self.results) else None

    @property
    @in_turn
    def results(self) -> list[Result]:
        """The result of each run on show, oldest first."""
        return [run.result() for run, _ in self._on_chart()]

    @action
    def run(self) -> None:
        """Search in the background. After a run has ended, this starts a new one."""
        if self._run and self._run.done:
            self.reset()
        self._start(self._searching(NEVER))

    def step(self, iterations: int = 1) -> None:
        """Do some iterations at full speed, and wait for them."""
        self._step(iterations)
        self.wait()

    @action
    def reset(self) -> None:
        """Go back to the start. The run stays on show for comparison."""
        self._start(None)
        self._earlier, self._run = self._on_chart(), None

    @action
    def _step(self, iterations: int = 1) -> None:
        count = whole("iterations", iterations)
        if not (self._run and self._run.done):
            self._start(self._searching(count))

    @action
    def _forget(self) -> None:
        self._earlier = []

    @action
    def _set_speed(self, speed: Speed) -> None:
        self._speed, self._worker.due = _checked_speed(speed), 0.0

    @action
    def _set_seed(self, typed: str) -> None:  # As a number, JavaScript would round a long one.
        self._seed = whole("seed", int(typed) if typed.isdecimal() else typed)
        self.reset()

    def _label(self, run: Run) -> str:
        return f"seed {run.seed}"

    def _searching(self, count: int) -> Job:
        """Do `count` iterations at full speed, or if that is NEVER, go on at the chosen speed."""
        run = self._run = self._run or self._new_run()
        self._ending, deadline = "", time.monotonic() + 60 * _UNATTENDED_MINUTES
        run.step(0)
        end, rest, self._asked_for = run.iterations + count, 0.0, count
        while not run.done and run.iterations < end:
            if count == NEVER and time.monotonic() >= deadline:
                self._ending = f"Paused after {_UNATTENDED_MINUTES} minutes"
                return
            yield rest
            before, rate = run.iterations, rate_of(run, self._speed if count == NEVER else "full")
            rest = self._advance(run, min(math.ceil(rate * SLICE_SECONDS), end - before))
            rest = rest + (run.iterations - before) / rate if count == NEVER else 0
        if run.done:
            self._ending = _ENDINGS.get(run.result().reason, "Finished")

    def _advance(self, run: Run, iterations: int) -> float:
        """Do one slice, and return for how many seconds to linger on what it found."""
        run.step(iterations, seconds=SLICE_SECONDS)
        return 0

    def _on_chart(self) -> list[tuple[Run, Json]]:
        if (run := self._run) is None or run.cost is None:
            return list(self._earlier)
        marks = [iteration for iteration, _ in run.changes]
        drawn = curve(run) | {"label": self._label(run), "marks": marks, "outcome": _outcome(run)}
        return [*self._earlier, (run, drawn)]

    def _describe(self) -> Json:
        return {
            "runs": [drawn for _, drawn in self._on_chart()],
            "started": self._run is not None,
            "done": bool(self._run and self._run.done),
            "status": self._status(),
            "seed": str(self._seed),
            "speed": self._speed,
            "target": self._target,
        }

    def _status(self) -> str:
        if self._worker.failure:
            return f"Failed: {_outcome(self._run)}." if self._run else "Failed."
        if self._run is None:
            return STARTING if self.running else "Press Run to start."
        return f"{'Running' if self.running else self._ending or 'Paused'}: {_outcome(self._run)}."

    def _plot_runs(self, ax: Axes) -> None:
        runs = [
            drawn | {"label": f"{number}. {drawn['label']}"}
            for number, (_, drawn) in enumerate(self._on_chart(), 1)
        ]
        plot_chart(ax, runs, self._target, self._measure, log=self._look["log"])


def rate_of(run: Run, speed: Speed) -> float:
    """Return the iterations a second. After a change it accelerates anew, to show the effect."""
    if speed == "accelerating":
        changed_at = max((iteration for iteration, _ in run.changes), default=0)
        return max(_FIRST_RATE, _GROWTH * (run.iterations - changed_at))
    return _FULL_RATE if speed == "full" else float(speed)


def default_target(problem: Problem, target: Any) -> Any:
    """Return the target given, or else, for a plain graph, the colors of the hidden coloring."""
    if not problem.is_plain:
        return Stop(target=target).target
    if target is not None:
        return whole("target", target, 1)
    return problem.graph.hidden.k if problem.graph.hidden else None


def _checked_speed(speed: Speed) -> Speed:
    if isinstance(speed, str):
        return one_of("speed", "setting", speed, ("accelerating", "full"))
    return real("speed", speed, 0.1, _FULL_RATE)


def _outcome(run: Run) -> str:
    best = "no valid coloring" if run.cost is None else run.problem.in_words(run.cost)
    return f"{best} after {counted(run.iterations, 'iteration')}"
