"""Doing runs: in our own threads, on an executor, or on a Dask cluster."""

import copy
import math
import os
import secrets
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_EXCEPTION, BrokenExecutor, CancelledError, Future, wait
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from typing import Any

from kcolorlab import Algorithm, Program, Result, Run
from kcolorlab.core import whole
from kcolorlab.experiments.lineup import FunctionAlgorithm
from kcolorlab.experiments.parcel import Instance, Parcel
from kcolorlab.experiments.record import Record, record_of, record_of_failure
from kcolorlab.jit import compile_seconds, usable_cores
from kcolorlab.search import Event, on_interrupt

_MOST_LANES = 2000
_SMALL_GRAPH_BYTES = 100_000
_TICK_SECONDS, _GRACE_SECONDS = 0.2, 1.0
_LATE_FACTOR, _LATE_SECONDS = 1.1, 0.05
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
        return FunctionAlgorithm(solver, self.options)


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
        if isinstance(result.algorithm, FunctionAlgorithm):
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
    seconds = _LATE_FACTOR * limits.get("seconds", math.inf) + _LATE_SECONDS
    iterations = limits.get("iterations", math.inf)
    timely = [e for e in result.events if e.seconds <= seconds and e.iteration <= iterations]
    best = timely[-1] if timely else None
    return result if best and best.cost <= result.cost else best


class Workers:
    """Threads, called lanes, each of which takes a cell from start to end, and does its run."""

    def __init__(self, count: int | None) -> None:
        self.sweep, self.stopped = secrets.token_hex(8), threading.Event()
        self._count, self._gate, self._runs_here = count, threading.Lock(), True
        self._change, self._slices = threading.Condition(), 0

    def work_through(self, jobs: Iterator[Callable[[], None]], tick: Callable[[], None]) -> None:
        """Do the jobs in their order, while this thread stays free for Ctrl-C and for `tick`."""
        lock, lanes = threading.Lock(), list[Future[None]]()

        def next_job() -> Callable[[], None] | None:
            with lock:
                return None if self.stopped.is_set() else next(jobs, None)

        def work(lane: Future[None]) -> None:
            try:
                for job in iter(next_job, None):
                    job()
                lane.set_result(None)
            except BaseException as failure:
                lane.set_exception(failure)

        try:
            ended: set[Future[None]] = set()
            while not ended or len(ended) < len(lanes):
                for _ in range(0 if ended else self._lanes() - len(lanes)):
                    lanes.append(Future())
                    # Daemons, because a user's function cannot be interrupted, only left behind.
                    threading.Thread(target=work, args=lanes[-1:], daemon=True).start()
                ended = wait(lanes, _TICK_SECONDS, FIRST_EXCEPTION).done
                for lane in ended:
                    lane.result()
                tick()
        except BaseException:
            self.stopped.set()
            self._interrupt()
            wait(lanes, _GRACE_SECONDS)
            raise

    def run(self, task: Task, instance: Instance) -> Record | None:
        if task.is_compiled:
            return perform(task, instance, self._beside)
        with self.alone(is_alone := self._count is None):
            return perform(task, instance, is_alone=is_alone)

    @contextmanager
    def alone(self, needed: bool = True) -> Iterator[None]:
        """Hold back our own compiled searches, to keep a user's Python off their clocks."""
        if not (needed and self._runs_here):
            yield
            return
        with self._gate:
            with self._change:
                self._change.wait_for(lambda: not self._slices)
            yield

    @contextmanager
    def _beside(self) -> Iterator[None]:
        """Run a slice of a compiled search, side by side with others."""
        with self._gate, self._change:
            self._slices += 1
        try:
            yield
        finally:
            with self._change:
                self._slices -= 1
                self._change.notify_all()

    def _lanes(self) -> int:
        return self._count or usable_cores()

    def _interrupt(self) -> None:
        interrupt(self.sweep)


class Pool(Workers):
    """Each lane hands its run to an executor, and waits."""

    def __init__(self, count: int | None, executor: Any) -> None:
        super().__init__(count)
        self._executor, self._pending, self._runs_here = executor, set[Any](), False

    def run(self, task: Task, instance: Instance) -> Record | None:
        self._pending.add(future := self._submit(task, instance))
        try:
            return future.result()
        except (BrokenExecutor, CancelledError) as error:
            raise RuntimeError(f"the executor gave up a run of the sweep: {error}") from error
        except Exception as error:  # The run could not be sent, or kept killing its worker.
            return record_of_failure(error)
        finally:
            self._pending.discard(future)

    def _submit(self, task: Task, instance: Instance) -> Any:
        return self._executor.submit(perform, task, instance)

    def _interrupt(self) -> None:
        super()._interrupt()
        for future in self._pending.copy():
            future.cancel()


class Cluster(Pool):
    """The executor is a Dask client. A large instance is sent to it once, for all of its runs."""

    def __init__(self, count: int | None, client: Any) -> None:
        super().__init__(count, client)
        self._sent = weakref.WeakKeyDictionary[Instance, Any]()

    def work_through(self, jobs: Iterator[Callable[[], None]], tick: Callable[[], None]) -> None:
        try:
            super().work_through(jobs, tick)
        except Exception as error:
            if self._executor.status == "running":
                raise
            raise ConnectionError(
                "the connection to the Dask scheduler was lost; a store keeps the finished runs"
            ) from error

    def _submit(self, task: Task, instance: Instance) -> Any:
        if instance.size > _SMALL_GRAPH_BYTES or instance.rest:
            with self._gate:
                # A task, not scattered data: the scheduler can redo it if its worker dies.
                if instance not in self._sent:
                    self._sent[instance] = self._executor.submit(copy.copy, instance, pure=False)
                instance = self._sent[instance]
        return self._executor.submit(perform, task, instance, pure=False)

    def _lanes(self) -> int:
        # Two a thread, so that a worker has its next run at hand. Workers may join at any time.
        threads = sum(self._executor.nthreads().values())
        return self._count or min(max(2 * threads, 2), _MOST_LANES)

    def _interrupt(self) -> None:
        with suppress(Exception):  # The cluster may be gone, which stops the runs too.
            self._executor.cancel(list(self._pending.copy()))
            self._executor.run(interrupt, self.sweep, on_error="ignore", callback_timeout=2)


def workers_for(executor: Any, count: int | None, closing: ExitStack) -> Workers:
    count = None if count is None else whole("workers", count, 1, _MOST_LANES)
    if executor is None:
        return Workers(count)
    if isinstance(executor, str):
        try:
            from distributed import Client
        except ImportError as error:
            raise ImportError("a scheduler needs Dask: pip install 'kcolorlab[dask]'") from error
        executor = Client(executor, set_as_default=False)
        closing.callback(executor.close)
    if hasattr(client := getattr(executor, "_client", executor), "nthreads"):
        return Cluster(count, client)
    if not hasattr(executor, "submit"):
        raise TypeError(
            "executor must be a concurrent.futures executor, a Dask client or a scheduler's "
            f"address, not {type(executor).__name__}"
        )
    executor.submit(int)  # A pool that forks must do so before our threads hold any lock.
    return Pool(count or getattr(executor, "_max_workers", None), executor)
