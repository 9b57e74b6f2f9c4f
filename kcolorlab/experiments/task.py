"""One run, as a worker does it: in a thread, another process, or on another machine."""

import contextlib
import copy
import dataclasses
import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from kcolorlab import Algorithm, Graph, Job, Result, Run, Stage, Stop
from kcolorlab.experiments.entrants import OFFERED_TO_FUNCTIONS
from kcolorlab.experiments.grid import name_of, parameters_of
from kcolorlab.experiments.parcel import Parcel
from kcolorlab.experiments.record import Record, record_of, record_of_failure
from kcolorlab.search import Steps, on_interrupt

_lock = threading.Lock()
_running: dict[Run, str] = {}
_stopped_sweeps: set[str] = set()


@dataclass(frozen=True)
class Task:
    """`options` are keywords of `Run`. `sweep` names the sweep, so that it can be stopped."""

    sweep: str
    parcel: Parcel
    options: Mapping[str, Any]

    def algorithm(self) -> Algorithm:
        solver = self.parcel.open()
        if isinstance(solver, Algorithm):
            # A search that keeps its state on `self` must not share it with other runs.
            with contextlib.suppress(TypeError, copy.Error):
                return copy.deepcopy(solver)
            return solver
        return _Function(solver, self.options)


def perform(task: Task, graph: Graph) -> Record | None:
    """Return the record of a run or of its failure, or None if it was cut short."""
    pressed = threading.Event()
    try:
        # In a worker process, Ctrl-C may also cut short a search inside a user's function.
        with on_interrupt(pressed.set):
            result = _result(task, graph)
        record = None if result is None or result.reason == "interrupted" else record_of(result)
    except KeyboardInterrupt:
        return None
    except (Exception, SystemExit) as error:
        record = record_of_failure(error)
    return None if pressed.is_set() else record


def interrupt(sweep: str) -> None:
    """Stop a sweep's runs in this process, and any that it has yet to start."""
    with _lock:
        _stopped_sweeps.add(sweep)
        for run, owner in _running.items():
            if owner == sweep:
                run.interrupt()


def _result(task: Task, graph: Graph) -> Result | None:
    algorithm = task.algorithm()
    run = Run(graph, algorithm, workers=1, **task.options)
    with _lock:
        if task.sweep in _stopped_sweeps:
            return None
        _running[run] = task.sweep
    try:
        result = run.finish(progress=False)
    finally:
        with _lock:
            del _running[run]
    if not isinstance(algorithm, _Function):
        return result
    if (own := algorithm.result) and own.k == result.k:
        result = _with_own_account(result, own)
    is_late = result.seconds > task.options.get("seconds", math.inf)
    if is_late and result.reason == "finished":
        return dataclasses.replace(result, reason="seconds")
    return result


def _with_own_account(result: Result, own: Result) -> Result:
    """Return a function's run, with what the `Result` that it returned says of our graph."""
    is_same_graph = own.graph.fingerprint == result.graph.fingerprint
    is_ours = is_same_graph and type(own.problem) is type(result.problem)
    keeps_reason = own.reason != "target" and (is_ours or own.reason != "optimal")
    reason = own.reason if keeps_reason and result.reason != "target" else result.reason
    if not is_ours:  # Its bound and its trace are of another graph, or another cost.
        last = result.events[-1]._replace(iteration=own.iterations)
        account: dict[str, Any] = {"iterations": own.iterations, "details": own.details}
        return dataclasses.replace(result, **account, reason=reason, events=[last])
    delay = result.seconds - own.seconds  # The function may have worked before it searched.
    events = [event._replace(seconds=max(event.seconds + delay, 0)) for event in own.events]
    return dataclasses.replace(own, seconds=result.seconds, reason=reason, events=events)


class _Function(Algorithm):
    """A plain function as an algorithm of one iteration."""

    def __init__(self, function: Callable[..., Any], options: Mapping[str, Any]) -> None:
        self.name = name_of(function)  # type: ignore[misc]
        self.result: Result | None = None
        self._function, self._options = function, options

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop()

    def search(self, job: Job) -> Steps:
        bound = getattr(self._function, "keywords", {})
        offered = {
            name: self._options.get(name)
            for name, parameter in list(parameters_of(self._function).items())[1:]
            if name in OFFERED_TO_FUNCTIONS
            and name not in bound
            and (name in self._options or parameter.default is parameter.empty)
        }
        found = self._function(job.graph, **offered)
        if found is None:
            raise TypeError(f"{self.name} returned None, not a coloring")
        if isinstance(found, Algorithm | Stage):
            raise TypeError(
                f"{self.name} returned an algorithm, not a coloring; to fit one to each graph, "
                "write a Grid such as Grid(make, k=lambda graph: graph.hidden.k)"
            )
        if isinstance(found, Result):
            self.result, found = found, found.coloring
        yield found

    def __repr__(self) -> str:
        return self.name
