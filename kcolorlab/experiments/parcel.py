"""Sending an algorithm or a problem to a worker, which must run the very code that was hashed."""

import contextlib
import copy
import functools
import io
import pickle
import secrets
import sys
import threading
import weakref
from collections.abc import Iterable
from typing import Any

import cloudpickle

from kcolorlab import FewestColors, Graph, Problem
from kcolorlab.core import warn
from kcolorlab.experiments.code_version import CodeVersions, Version, digest
from kcolorlab.experiments.inputs import own_version

_LOCKS = {type(make()): make for make in (threading.Lock, threading.RLock)}
_CachedFunction = type(functools.cache(id))
_packing = threading.Lock()
_made_here: weakref.WeakValueDictionary[str, "Parcel"] = weakref.WeakValueDictionary()


class Parcel:
    """An algorithm, a function or a problem, with its version. The user's code is sent by value.

    Plain pickle sends only a function's name, under which a worker may have older code or none.
    """

    def __init__(self, content: Any, versions: CodeVersions) -> None:
        self.version = versions.of(content)
        self._content, self._own, self._name = content, versions.own, secrets.token_hex(16)
        self._packed: tuple[bytes, bool] | None = None
        _made_here[self._name] = self

    def identity(self) -> str:
        """Return its part of a stored run's key."""
        if not self.version.unread:
            return self.version.identity + self.version.inputs
        what = ", ".join(sorted(self.version.unread))
        warn(f"stored runs will not be reused: a change in {what} cannot be seen")
        return self._name

    def open(self) -> Any:
        if (original := _made_here.get(self._name)) is not None:
            return original._content
        assert self._packed is not None
        return _unpacked(self._name, *self._packed, self.version, self._own)

    def own_copy(self) -> Any:
        """What keeps its state on `self` must not share it with other runs."""
        with contextlib.suppress(TypeError, copy.Error):
            return copy.deepcopy(self.open())
        return self.open()

    def __getstate__(self) -> dict[str, Any]:
        with _packing:
            if self._packed is None:
                try:
                    imported = {name: sys.modules[name] for name in self.version.imported}
                    self._packed = _pickled((self._content, imported), self.version.modules), True
                except Exception:  # A module holds what cannot be sent, such as a C library.
                    self._packed = _pickled((self._content, {}), ()), False
        return {**vars(self), "_content": None}


class Instance:
    """A problem as it is hashed and sent: its graph, and the rest apart. Dask does not look in."""

    def __init__(self, problem: Problem, versions: CodeVersions) -> None:
        self.problem, self.graph = problem, problem.graph
        self.size = 8 * (self.graph.n + self.graph.m)
        self.identity = _identity(self.graph)
        self.rest = self.code = None
        if not problem.is_plain:
            self.rest = Parcel(Problem.on(problem, None), versions)  # type: ignore[arg-type]
            with_inputs = digest(self.rest.identity())
            self.code = self.rest.version.identity[:12] + with_inputs[:12]  # Bundles use the first.

    def problem_for_run(self, *, copied: bool) -> Problem:
        if self.rest is None:
            return FewestColors(self.graph)
        return Problem.on(self.rest.own_copy() if copied else self.rest.open(), self.graph)

    def __getstate__(self) -> dict[str, Any]:
        return {"graph": self.graph, "rest": self.rest}


def _identity(graph: Graph) -> str:
    """Hash all that a run can depend on: the edges, and the labels, which a function may sort."""
    if graph.labels == range(graph.n) or list(graph.labels) == list(range(graph.n)):
        return graph.fingerprint
    labels = [sorted(map(repr, x)) if isinstance(x, frozenset) else x for x in graph.labels]
    return digest(ascii((graph.fingerprint, labels)))


@functools.lru_cache(maxsize=32)
def _unpacked(_name: str, packed: bytes, is_whole: bool, version: Version, own: str) -> Any:
    content, imported = pickle.loads(packed)
    sys.modules.update(imported)
    if own_version() != own:
        raise RuntimeError("the worker has another kcolorlab; install the same, and restart both")
    if not is_whole and CodeVersions().of(content).identity != version.identity:
        raise RuntimeError("the code cannot be sent, and the worker's differs; start new workers")
    return content


def _pickled(value: Any, modules: Iterable[str]) -> bytes:
    by_value = (set(modules) & sys.modules.keys()) - cloudpickle.list_registry_pickle_by_value()
    with contextlib.ExitStack() as stack:
        for module in map(sys.modules.__getitem__, by_value):
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        _Pickler(file := io.BytesIO()).dump(value)
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if type(value) in _LOCKS:
            return _LOCKS[type(value)], ()
        if isinstance(value, _CachedFunction) and (
            value.__module__ in {"__main__", *cloudpickle.list_registry_pickle_by_value()}
        ):
            return functools.lru_cache(**value.cache_parameters()), (value.__wrapped__,)
        return super().reducer_override(value)
