"""A search to watch: run, pause, step and reset, with earlier runs kept for comparison."""

import time
from typing import Any, NamedTuple

from matplotlib.axes import Axes

from kcolorlab import Problem, Result, Run, Stop
from kcolorlab.core import counted, seed_or_new, whole
from kcolorlab.kit import NEVER
from kcolorlab.widgets.chart import plot_chart
from kcolorlab.widgets.curves import curve, glimpse
from kcolorlab.widgets.pace import Pace, Speed, checked_speed
from kcolorlab.widgets.widget import (
    SLICE_SECONDS,
    STARTING,
    Json,
    Widget,
    action,
    in_turn,
)

_REST_SECONDS = 0.03
_UNATTENDED_MINUTES = 5


class Snapshot(NamedTuple):
    """A run as it stood at some moment."""

    label: str
    result: Result
    changes: list[int]
    curve: Json


class SearchWidget(Widget):
    """A subclass writes `_new_run` and `_label`."""

    _measure = "colors"

    def __init__(
        self, subject: str, setup: Json, *, seed: int | None, target: float | None, speed: Speed
    ) -> None:
        self._seed = seed_or_new(seed)
        self._target = target
        self._pace = Pace(speed)
        self._run: Run | None = None
        self._glimpse: Result | None = None
        self._earlier: list[Snapshot] = []
        self._pause_at = NEVER
        self._deadline = 0.0
        self._unattended = False
        super().__init__(subject, setup | {"measure": self._measure})

    @property
    def result(self) -> Result | None:
        """The result of the latest run so far, or None before the first."""
        return results[-1] if (results := self.results) else None

    @property
    @in_turn
    def results(self) -> list[Result]:
        """The result of each run on show, oldest first."""
        return [record.result for record in self._records(exact=True)]

    @action
    def run(self) -> None:
        """Search in the background. After a run has ended, this starts a new one."""
        self._go(NEVER)

    def step(self, iterations: int = 1) -> None:
        """Do some iterations at full speed, and wait for them."""
        self._step(iterations)
        self.wait()

    @action
    def reset(self) -> None:
        """Go back to the start. The run stays on show for comparison."""
        self._worker.busy = self._unattended = False
        self._earlier, self._run, self._glimpse = self._records(exact=True), None, None
        self._pace.slow_down(0)

    @action
    def _step(self, iterations: int = 1) -> None:
        count = whole("iterations", iterations)
        if not (self._run and self._run.done):
            self._go(min(count + (self._run.iterations if self._run else 0), NEVER - 1))

    @action
    def _forget(self) -> None:
        self._earlier = []

    @action
    def _set_speed(self, speed: Speed) -> None:
        self._pace.speed = checked_speed(speed)

    @action
    def _set_seed(self, seed: int) -> None:
        self._seed = whole("seed", seed)
        self.reset()

    def _new_run(self) -> Run:
        raise NotImplementedError

    def _label(self, run: Run) -> str:
        raise NotImplementedError

    def _go(self, pause_at: int) -> None:
        if self._run and self._run.done:
            self.reset()
        self._pause_at, self._unattended = pause_at, False
        self._deadline = time.monotonic() + 60 * _UNATTENDED_MINUTES
        self._pace.resume()
        self._worker.busy = True

    def _work(self) -> float:
        if self._run is None:
            run = self._new_run()
            run.step(0)
            self._run = run
        run = self._run
        stepping = self._pause_at < NEVER
        due = self._pause_at - run.iterations if stepping else self._pace.allowance(run.iterations)
        goal = run.iterations + due
        if due:
            self._advance(run, due)
        self._unattended = not stepping and time.monotonic() > self._deadline
        if run.done or run.iterations >= self._pause_at or self._unattended:
            self._worker.busy = False
        return _REST_SECONDS if run.iterations >= goal else 0.0

    def _advance(self, run: Run, iterations: int) -> None:
        run.step(iterations, seconds=SLICE_SECONDS)

    def _records(self, *, exact: bool = False) -> list[Snapshot]:
        if self._run is None or self._run.cost is None:
            return list(self._earlier)
        result = self._glimpse = glimpse(self._run, None if exact else self._glimpse)
        changes = [iteration for iteration, _ in self._run.changes]
        return [*self._earlier, Snapshot(self._label(self._run), result, changes, curve(result))]

    def _describe(self) -> Json:
        records = self._records()
        result = records[-1].result if len(records) > len(self._earlier) else None
        runs = [
            {**drawn, "label": label, "marks": changes, "outcome": _outcome(outcome)}
            for label, outcome, changes, drawn in records
        ]
        return {
            "runs": runs,
            "started": self._run is not None,
            "done": bool(self._run and self._run.done),
            "status": self._status(result),
            "seed": str(self._seed),
            "speed": self._pace.speed,
            "target": self._target,
            **self._details(result),
        }

    def _details(self, result: Result | None) -> Json:
        """Return what the subclass's view needs besides. `result` is that of the current run."""
        raise NotImplementedError

    def _status(self, result: Result | None) -> str:
        if result is None and self._run:
            return f"No valid coloring after {counted(self._run.iterations, 'iteration')}."
        if result is None:
            return STARTING if self.running else "Press Run to start."
        if self._unattended:
            return f"Paused after {_UNATTENDED_MINUTES} minutes: {_outcome(result)}. Run goes on."
        opening = {
            "target": "Reached the target",
            "optimal": "Proved optimal",
            "stall": "Gave up",
            "paused": "Running" if self.running else "Paused",
        }.get(result.reason, "Finished")
        return f"{opening}: {_outcome(result)}."

    def _plot_runs(self, ax: Axes) -> None:
        runs = [
            {**run.curve, "label": f"{number}. {run.label}", "marks": run.changes}
            for number, run in enumerate(self._records(), 1)
        ]
        plot_chart(ax, runs, self._target, measure=self._measure, log=self._look["log"])


def default_target(problem: Problem, target: Any) -> Any:
    """Return the target given, or else, for a plain graph, the colors of the hidden coloring."""
    if not problem.is_plain:
        return Stop(target=target).target
    if target is not None:
        return whole("target", target, 1)
    return problem.graph.hidden.k if problem.graph.hidden else None


def _outcome(result: Result) -> str:
    return f"{result.problem.in_words(result.cost)} after {counted(result.iterations, 'iteration')}"
