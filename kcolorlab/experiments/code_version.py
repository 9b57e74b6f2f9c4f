"""Telling versions of an algorithm apart, so that edited code never gets the old rows back.

The version is a hash of all that the algorithm can reach, as it stands in memory: code, the
variables that the code names, and their contents, taken apart as pickle would. Nothing is judged
harmless, so a doubt costs a repeated run and never gives a wrong row.
"""

import contextlib
import dis
import hashlib
import io
import os
import random
import sys
import threading
import weakref
from collections import ChainMap
from collections.abc import Iterator, MutableMapping
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from kcolorlab import Graph
from kcolorlab.experiments.inputs import Inputs, is_users, library_version, mentions, own_version

_PLAIN = (type(None), type(...), bool, int, float, complex, str, range)
_STATELESS = (type(threading.Lock()), type(threading.RLock()), io.TextIOBase)
_CODE_PARTS = ("code", "exceptiontable", "names", "varnames", "argcount", "kwonlyargcount", "flags")
# Python's own notes on a class or module. Some appear only once it has been used.
_BOOKKEEPING = {
    *("__doc__", "__dict__", "__weakref__", "__slotnames__", "__firstlineno__", "_abc_impl"),
    *("__annotations__", "__annotate__", "__annotate_func__", "__annotations_cache__"),
    *("__builtins__", "__loader__", "__spec__", "__file__", "__cached__", "__path__"),
    "__warningregistry__",
}
_first_seen: weakref.WeakKeyDictionary[Any, str] = weakref.WeakKeyDictionary()
Find = tuple[str, str]  # What a walk met on its way: a kind, such as "module", and a name.


class Version(NamedTuple):
    code: str  # A short hash of the code alone.
    identity: str  # A full hash of the code and its parameters, apart from kcolorlab's own.
    modules: frozenset[str]  # The user's modules that the code comes from.
    imported: frozenset[str]  # Those of them that a function imports as it runs.
    unread: frozenset[str]  # What the hashes miss, such as the state of a generator.
    inputs: str  # A hash of the files and variables that it names, on the caller's machine.


class CodeVersions:
    """Hashes algorithms. It remembers each function and class, so it serves one sweep only."""

    def __init__(self, inputs: Inputs | None = None) -> None:
        self.own, self._inputs = own_version(), inputs or Inputs()
        self._known = weakref.WeakKeyDictionary[Any, tuple[str, set[Find]]]()
        self._lock = threading.Lock()

    def of(self, solver: Any) -> Version:
        walk = _Walk(self._known)
        with self._lock:
            try:
                identity = walk.hash(solver)
            except RecursionError:
                identity = ""
                walk.finds.add(("unread", "deeply nested data"))
            outputs = walk.found("written") - walk.found("read")
            inputs = self._inputs.digest(walk.found("text") - outputs)
        code = digest(self.own + "".join(sorted(walk.found("code"))) + inputs)[:12]
        modules, imported, unread = map(walk.found, ("module", "imported", "unread"))
        return Version(code, identity, modules, imported, unread, inputs)


class _Walk:
    def __init__(self, known: MutableMapping[Any, tuple[str, set[Find]]] | None = None) -> None:
        self.finds: set[Find] = set()
        self._known = known
        self._seen: dict[int, tuple[str, Any]] = {}

    def found(self, kind: str) -> frozenset[str]:
        return frozenset(name for each, name in self.finds if each == kind)

    def hash(self, value: Any) -> str:
        if isinstance(value, str | os.PathLike):
            self.finds.add(("text", os.fsdecode(value)))
        if isinstance(value, np.number | np.bool_):
            return repr(value.item())
        if type(value) in _PLAIN:
            return repr(value)
        if type(value) in (bytes, bytearray):
            return hashlib.sha256(value).hexdigest()
        if self._known is not None and isinstance(value, FunctionType | type):
            if value not in self._known:
                walk = _Walk()
                self._known[value] = walk.hash(value), walk.finds
            identity, finds = self._known[value]
            self.finds |= {*finds, ("code", identity)}
            return identity
        if id(value) not in self._seen:
            self._seen[id(value)] = (f"cycle {len(self._seen)}", value)
            self._seen[id(value)] = (digest(ascii([*map(self.hash, self._parts(value))])), value)
        return self._seen[id(value)][0]

    def _parts(self, value: Any) -> Any:
        kind = type(value)
        if kind in (list, tuple):
            return [kind.__name__, *value]
        if kind is dict:
            return ["dict", *value, *value.values()]
        if kind in (set, frozenset):  # Their order changes from one process to the next.
            return ["set", *sorted(map(self.hash, value))]
        if isinstance(value, _STATELESS) and not isinstance(value, io.StringIO):
            return [getattr(value, "name", "")] if getattr(value, "mode", "") == "r" else []
        if isinstance(value, FunctionType | type | ModuleType):
            return self._definition(value)
        if kind.__name__ == "Weights" and all(isinstance(key, str) for key in value):
            return [kind, *sorted(value.items())]  # The order of a mix's names has no effect.
        name = getattr(value, "__name__", "") if callable(value) else ""
        if any(getattr(module, name, None) is value for module in (random, np.random)):
            return [name]  # `shuffle` is `random.shuffle`, whatever the generator's state.
        if isinstance(value, weakref.ref):
            return [value()]
        if isinstance(value, CodeType):
            return _code_parts(value)
        if isinstance(value, Graph):  # However it is held.
            return [kind, value.fingerprint, value.labels, value.name, value.hidden]
        if hasattr(kind, "is_directed") and hasattr(kind, "nodes"):  # networkx caches its views.
            return [kind, value.graph, list(value.nodes(data=True)), list(value.edges(data=True))]
        if callable(value) and isinstance(getattr(value, "py_func", None), FunctionType):
            # numba keeps the values that globals had when it compiled, whatever they are now.
            if value not in _first_seen:
                _first_seen[value] = ""  # A kernel may call itself.
                _first_seen[value] = _Walk().hash(value.py_func)
            return [value.py_func, _first_seen[value], getattr(value, "targetoptions", None)]
        return self._pickled_parts(value)

    def _pickled_parts(self, value: Any) -> list[Any]:
        kind = type(value)
        try:
            reducer = cloudpickle.Pickler.dispatch_table.get(kind)
            parts = reducer(value) if reducer else value.__reduce_ex__(4)
        except RecursionError:
            raise
        except Exception:  # Objects refuse to be pickled in many ways.
            self.finds.add(("unread", f"a {kind.__name__}"))
            return [kind]
        if isinstance(parts, str):  # Pickle would only name it, as it does a cached function.
            home = str(getattr(value, "__module__", kind.__module__))
            return [parts, self._library(home), getattr(value, "__wrapped__", None)]
        return [list(part) if isinstance(part, Iterator) else part for part in parts]

    def _library(self, module: str) -> str | None:
        """Return a library's version, or None if the module's code must be read."""
        if is_users(module):
            self.finds.add(("module", module))
            return None
        if module.startswith("kcolorlab.experiments.papers"):
            return None
        package = module.partition(".")[0]
        return package if package == "kcolorlab" else library_version(package)

    def _definition(self, value: Any) -> list[Any]:
        if isinstance(value, ModuleType):
            return [value.__name__, self._library(value.__name__) or _members(vars(value))]
        if isinstance(value, type):
            library = self._library(str(value.__module__))
            if library and "<locals>" not in value.__qualname__:
                return [value.__module__, value.__qualname__, library]
            return [value.__name__, type(value), value.__bases__, _members(vars(value))]
        library = self._library(str(value.__globals__.get("__name__", "__main__")))
        home = sys.modules.get(value.__module__)
        is_named = vars(home or sys).get(value.__name__) is value
        if library and is_named and not is_users(value.__module__):
            return [value.__module__, value.__name__, library]
        parts = [value.__code__, value.__defaults__, value.__kwdefaults__, vars(value)]
        closure = {}
        for name, cell in zip(value.__code__.co_freevars, value.__closure__ or (), strict=True):
            with contextlib.suppress(ValueError):  # The variable has no value yet.
                closure[name] = cell.cell_contents
        self.finds.update(mentions(value.__code__, ChainMap(closure, value.__globals__)))
        named = library or list(self._named(value.__code__, value.__globals__))
        return [*parts, *closure.values(), named]

    def _named(self, code: CodeType, variables: dict[str, Any]) -> Iterator[Any]:
        """Yield the global variables and the modules that some code names."""
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for at, step in enumerate(steps):
            if isinstance(step.argval, CodeType):
                yield from self._named(step.argval, variables)
            elif step.opname == "LOAD_GLOBAL" and step.argval == "__file__":  # Data may lie beside.
                self.finds.add(("text", os.path.dirname(variables.get("__file__", ""))))
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                names_any = step.argval in ("globals", "eval", "exec")
                yield _members(variables) if names_any else variables.get(step.argval)
            elif step.opname == "IMPORT_NAME":
                level, names = steps[at - 2].argval, steps[at - 1].argval
                with contextlib.suppress(Exception):  # The run itself will report it.
                    module = __import__(step.argval, variables, None, names, level)
                    self.finds.update(("imported", x) for x in filter(is_users, [module.__name__]))
                    yield module


def _code_parts(code: CodeType) -> list[Any]:
    """Return what code does, without its line numbers and its docstring."""
    loads_first = any(s.opcode in dis.hasconst and s.arg == 0 for s in dis.get_instructions(code))
    fields = [getattr(code, f"co_{field}") for field in _CODE_PARTS]
    return [sys.version_info[:2], repr(fields).encode(), *code.co_consts[0 if loads_first else 1 :]]


def _members(namespace: Any) -> dict[str, Any]:
    return {name: namespace[name] for name in sorted(namespace.keys() - _BOOKKEEPING)}


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
