"""Where runs happen: in our own threads, on an executor, or on a Dask cluster."""

import contextlib
import copy
import secrets
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from typing import Any

from kcolorlab.core import whole
from kcolorlab.experiments.instances import SharedInstance
from kcolorlab.experiments.record import Record, record_of_failure
from kcolorlab.experiments.task import Task, interrupt, perform
from kcolorlab.experiments.turns import Turns
from kcolorlab.jit import usable_cores

_MOST_LANES = 2000
_SMALL_GRAPH_BYTES = 100_000


class Backend:
    """Does each run in the thread that asks for it."""

    def __init__(self, workers: int | None) -> None:
        self.sweep = secrets.token_hex(8)
        self._workers = workers
        self.turns = Turns(kept=True)

    def lanes(self) -> int:
        """Return how many runs should be under way at once."""
        return self._workers or usable_cores()

    def run(self, task: Task, shared: SharedInstance) -> Record | None:
        instance = shared.get()
        if task.is_compiled:
            return perform(task, instance, self.turns.beside)
        with self.turns.alone(is_alone := self._workers is None):
            return perform(task, instance, is_alone=is_alone)

    def interrupt(self) -> None:
        interrupt(self.sweep)

    def close(self) -> None:
        """Let go of whatever the sweep itself opened."""


class Pool(Backend):
    def __init__(self, workers: int | None, executor: Any) -> None:
        super().__init__(workers)
        self._executor, self.turns = executor, Turns(kept=False)
        self._pending: set[Any] = set()

    def lanes(self) -> int:
        return self._workers or getattr(self._executor, "_max_workers", None) or usable_cores()

    def run(self, task: Task, shared: SharedInstance) -> Record | None:
        return self._outcome(self._executor.submit(perform, task, shared.get()))

    def _outcome(self, future: Any) -> Record | None:
        self._pending.add(future)
        try:
            return future.result()
        except BrokenExecutor:
            raise
        except CancelledError as error:
            raise RuntimeError(f"the executor cancelled a run of the sweep: {error}") from error
        except Exception as error:  # The run could not be sent, or kept killing its worker.
            return record_of_failure(error)
        finally:
            self._pending.discard(future)

    def interrupt(self) -> None:
        super().interrupt()
        for future in self._pending.copy():
            future.cancel()


class Cluster(Pool):
    def __init__(self, workers: int | None, client: Any, *, is_ours: bool = False) -> None:
        super().__init__(workers, client)
        self._is_ours = is_ours

    def lanes(self) -> int:
        # Two a thread, so that a worker has its next run at hand. Workers may join at any time.
        with self._connected():
            threads = sum(self._executor.nthreads().values())
        return self._workers or min(max(2 * threads, 2), _MOST_LANES)

    def run(self, task: Task, shared: SharedInstance) -> Record | None:
        with self._connected():
            return self._outcome(self._submit("run", perform, task, self._sent(shared)))

    def _sent(self, shared: SharedInstance) -> Any:
        instance = shared.get()
        if instance.size <= _SMALL_GRAPH_BYTES and instance.rest is None:
            return instance
        with shared.lock:
            # A task, not scattered data: the scheduler can redo it if its worker dies.
            if shared.remote is None:
                shared.remote = self._submit("graph", copy.copy, instance)
            return shared.remote

    @contextlib.contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if self._executor.status == "running" and not isinstance(error, OSError):
                raise
            raise ConnectionError(
                "the connection to the Dask scheduler was lost; a store keeps the finished runs"
            ) from error

    def _submit(self, kind: str, function: Any, *arguments: Any) -> Any:
        key = f"kcolorlab_{kind}-{secrets.token_hex(16)}"
        return self._executor.submit(function, *arguments, key=key)

    def interrupt(self) -> None:
        with contextlib.suppress(Exception):  # The cluster may be gone, which stops the runs too.
            self._executor.cancel(list(self._pending.copy()))
            self._executor.run(interrupt, self.sweep, on_error="ignore", callback_timeout=2)

    def close(self) -> None:
        if self._is_ours:
            self._executor.close()


def backend_for(executor: Any, workers: int | None) -> Backend:
    workers = None if workers is None else whole("workers", workers, 1, _MOST_LANES)
    if executor is None:
        return Backend(workers)
    if isinstance(executor, str):
        try:
            from distributed import Client
        except ImportError as error:
            raise ImportError("a scheduler needs Dask: pip install 'kcolorlab[dask]'") from error
        return Cluster(workers, Client(executor, set_as_default=False), is_ours=True)
    if type(executor).__name__ == "ClientExecutor":
        executor = executor._client
    if hasattr(executor, "nthreads") and hasattr(executor, "submit"):
        return Cluster(workers, executor)
    if isinstance(executor, Executor):
        executor.submit(int)  # A pool that forks must do so before our threads hold any lock.
        return Pool(workers, executor)
    raise TypeError(
        "executor must be a concurrent.futures executor, a Dask client or a scheduler's address, "
        f"not {type(executor).__name__}"
    )
