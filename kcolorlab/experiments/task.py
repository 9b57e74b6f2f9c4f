"""One run, as a worker does it: in a thread, another process, or on another machine."""

import math
import os
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

from kcolorlab import Algorithm, Graph, Job, Program, Result, Run, Stage, Stop
from kcolorlab.experiments.competitors import OFFERED
from kcolorlab.experiments.grid import parameters_of, required
from kcolorlab.experiments.instances import Instance
from kcolorlab.experiments.parcel import Parcel
from kcolorlab.experiments.record import Record, record_of, record_of_failure
from kcolorlab.jit import compile_seconds
from kcolorlab.search import Event, Steps, name_of, on_interrupt

_GRACE_FACTOR, _GRACE_SECONDS = 1.1, 0.05
_stopped_sweeps: set[str] = set()


@dataclass(frozen=True)
class Task:
    """`options` are keywords of `Run`. `sweep` names the sweep, so that it can be stopped."""

    sweep: str
    parcel: Parcel
    options: Mapping[str, Any]
    is_built_in: bool  # The algorithm is ours, so it stops at its limits.
    is_compiled: bool  # So is the whole search, which holds Python's lock only briefly.

    def algorithm(self) -> Algorithm:
        if isinstance(solver := self.parcel.open(), Algorithm):
            return self.parcel.own_copy()
        return _Function(solver, self.options)


def perform(
    task: Task, instance: Instance, turn: Callable[[], Any] = nullcontext, *, is_alone: bool = False
) -> Record | None:
    """Return the record of a run or of its failure, or None if it was cut short."""

    def next_slice() -> Any:
        if task.sweep in _stopped_sweeps:
            raise KeyboardInterrupt
        return turn()

    pressed = threading.Event()
    # A user's code may start threads and programs. They can be counted if no run is beside it.
    is_alone |= threading.current_thread() is threading.main_thread()
    cpu_time = _process_and_children if is_alone and not task.is_built_in else time.thread_time
    try:
        # In a worker process, Ctrl-C may also cut short a search inside a user's function.
        with on_interrupt(pressed.set):
            problem = instance.problem_for_run(copied=not task.is_compiled)
            run = Run(problem, task.algorithm(), workers=1, **task.options)
            began, compiled = cpu_time(), compile_seconds()
            result = run.finish(progress=False, around=next_slice)
        if isinstance(result.algorithm, _Function):
            result = result.algorithm.account(result)
        cpu = cpu_time() - began
        if compile_seconds() > compiled:
            cpu = min(cpu, result.seconds)  # What compiling took of it cannot be told apart.
        outside = result.details.get("program_cpu_seconds", 0)
        if isinstance(result.algorithm, Program):
            cpu = outside  # Writing its graph and checking its output are not the program's work.
        else:
            cpu = cpu + outside if cpu_time is time.thread_time else max(cpu, outside)
        counted = _best_in_time(result, {} if task.is_built_in else task.options)
        record = None if result.reason == "interrupted" else record_of(result, counted, cpu)
    except KeyboardInterrupt:
        return None
    except (Exception, SystemExit) as error:
        record = record_of_failure(error)
    return None if pressed.is_set() else record


def interrupt(sweep: str) -> None:
    """Stop a sweep's runs in this process, and any that it has yet to start."""
    _stopped_sweeps.add(sweep)


def _process_and_children() -> float:
    return time.process_time() + sum(os.times()[2:4])


def _best_in_time(result: Result, limits: Mapping[str, Any]) -> Result | Event | None:
    """Return what has the k and cost that count. Code that stops at its limit ends just after."""
    seconds = _GRACE_FACTOR * limits.get("seconds", math.inf) + _GRACE_SECONDS
    iterations = limits.get("iterations", math.inf)
    timely = [e for e in result.events if e.seconds <= seconds and e.iteration <= iterations]
    best = timely[-1] if timely else None
    return result if best and best.cost <= result.cost else best


class _Function(Algorithm):
    """A plain function as an algorithm of one iteration. It gets the options that it names."""

    def __init__(self, function: Callable[..., Any], options: Mapping[str, Any]) -> None:
        self.name = name_of(function)  # type: ignore[misc]
        self._function, self._options = function, options

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop()

    def search(self, job: Job) -> Steps:
        first, *others = list(parameters_of(self._function)) or [""]
        options = dict.fromkeys(required(self._function)) | dict(self._options, problem=job.problem)
        names = (options.keys() & others & {*OFFERED}) - {*getattr(self._function, "keywords", ())}
        given = job.problem if first == "problem" else job.graph
        found = self._function(given, **{name: options[name] for name in names})
        if found is None or isinstance(found, Algorithm | Stage):
            what = "None" if found is None else "an algorithm"
            raise TypeError(f"{self.name} returned {what}, not a coloring")
        self._returned = job.problem, found
        yield found.coloring if isinstance(found, Result) else found

    def account(self, result: Result) -> Result:
        """Return the function's run, with what a `Result` that it returned says of our problem."""
        given, own = getattr(self, "_returned", (None, None))
        if isinstance(own, Result) and own.k == result.k:
            is_ours = own.problem is given or (own.problem.is_plain and result.problem.is_plain)
            is_ours &= own.cost == result.cost and own.graph.fingerprint == result.graph.fingerprint
            result = _merged(result, own, is_ours)
        if result.reason == "finished" and result.seconds > self._options.get("seconds", math.inf):
            return replace(result, reason="seconds")
        return result

    def __repr__(self) -> str:
        return self.name


def _merged(result: Result, own: Result, is_ours: bool) -> Result:
    keeps_reason = own.reason != "target" and (is_ours or own.reason != "optimal")
    reason = own.reason if keeps_reason and result.reason != "target" else result.reason
    if not is_ours:  # Its bound and its trace are of another graph, or another cost.
        last = result.events[-1]._replace(iteration=own.iterations)
        account: dict[str, Any] = {"iterations": own.iterations, "details": own.details}
        return replace(result, **account, reason=reason, events=[last])
    delay = result.seconds - own.seconds  # The function may have worked before it searched.
    events = [event._replace(seconds=max(event.seconds + delay, 0)) for event in own.events]
    return replace(own, seconds=result.seconds, reason=reason, events=events)
