"""A run's outcome as plain values, which is how it travels and how it is stored."""

import functools
import json
import platform
import re
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from kcolorlab import Algorithm, Attempt, Evidence, Problem, Result, __version__
from kcolorlab.kit import Array
from kcolorlab.search import Event

FAILED = "error"


class Record(NamedTuple):
    """`k` and `cost` are of the best coloring within the limits, and `coloring` the last of all.

    It is little-endian int32 and `trace` JSON by column, both compressed by zlib. `details` is
    a JSON list of the result's details, attempt and evidence.
    """

    version: str
    reason: str
    machine: str | None = None
    error: str | None = None
    k: int | None = None
    cost: float | None = None
    iterations: int | None = None
    seconds: float | None = None
    cpu_seconds: float | None = None
    lower_bound: float | None = None
    coloring: bytes | None = None
    trace: bytes | None = None
    details: str | None = None


def record_of(result: Result, counted: Result | Event | None, cpu_seconds: float) -> Record:
    attempt = result.attempt and (result.attempt.k, result.attempt.conflicts, result.attempt.colors)
    columns = list(zip(*result.events, strict=True)) or [()] * len(Event._fields)
    trace = json.dumps(dict(zip(Event._fields, columns, strict=True)), default=lambda x: x.item())
    # Evidence goes by vertex number, since a label may be any object.
    number: Any = {label: vertex for vertex, label in enumerate(result.graph.labels)}
    rest = *_encoded([result.details, attempt]), result.evidence.renamed(number).to_dict()
    return Record(
        version=__version__,
        reason=result.reason,
        machine=_machine(),
        k=None if counted is None else counted.k,
        cost=None if counted is None else counted.cost,
        cpu_seconds=cpu_seconds,
        iterations=int(result.iterations),
        seconds=float(result.seconds),
        lower_bound=result.lower_bound,
        coloring=zlib.compress(result.coloring.colors.astype("<i4").tobytes(), 1),
        trace=zlib.compress(trace.encode(), 1),
        details=json.dumps(rest, default=lambda x: x.item()),
    )


def record_of_failure(error: BaseException) -> Record:
    text = f"{type(error).__name__}: {error}".removesuffix(": ")
    return Record(__version__, FAILED, _machine(), text)


def result_of(record: Record, problem: Problem, algorithm: Algorithm, seed: int) -> Result:
    """Return the result that was recorded. Its coloring is verified again."""
    assert record.details and record.trace and record.cost is not None
    details, attempt, evidence = decoded(record.details)
    columns = trace_columns(record.trace)
    return Result(
        problem=problem,
        cost=record.cost,
        algorithm=algorithm,
        coloring=problem.verified(colors_of(record)),
        iterations=record.iterations or 0,
        seconds=record.seconds or 0.0,
        seed=seed,
        reason=record.reason,
        lower_bound=record.lower_bound,
        evidence=Evidence.from_dict(evidence).renamed(problem.graph.labels),
        attempt=attempt and Attempt(*attempt),
        details=details,
        events=list(map(Event, *(columns[name] for name in Event._fields))),
    )


@functools.cache
def _machine() -> str:
    """Return the processor and the system. A store may be published, so it names no host."""
    info = Path("/proc/cpuinfo")  # On Linux, `platform` does not know the model.
    model = re.search(r"model name\s*: (.+)", info.read_text() if info.is_file() else "")
    parts = model[1] if model else platform.processor(), platform.system(), platform.machine()
    return ", ".join(filter(None, parts))


def colors_of(record: Record) -> Array:
    return np.frombuffer(zlib.decompress(record.coloring or b""), "<i4").astype(np.int32)


def trace_columns(trace: bytes) -> dict[str, list[Any]]:
    return json.loads(zlib.decompress(trace))


def _encoded(value: Any) -> Any:
    """Return JSON that keeps tuples, arrays and the keys of dicts. Other objects become text."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, list):
        return [_encoded(each) for each in value]
    if isinstance(value, tuple):
        return {"tuple": _encoded(list(value))}
    if isinstance(value, Mapping):
        return {"dict": [[_encoded(key), _encoded(each)] for key, each in value.items()]}
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        return {"array": value.tolist(), "dtype": value.dtype.name}
    return repr(value)


def decoded(details: str) -> list[Any]:
    """Return the parts of a record's `details`, with what `_encoded` wrote as it was."""

    def restored(value: dict[str, Any]) -> Any:
        if "array" in value:
            return np.array(value["array"], value["dtype"])
        return tuple(value["tuple"]) if "tuple" in value else dict(value.get("dict", value))

    return json.loads(details, object_hook=restored)
