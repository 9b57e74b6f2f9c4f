"""A run's outcome as plain values, which is how it travels and how it is stored."""

import json
import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from kcolorlab import (
    Algorithm,
    Attempt,
    Coloring,
    Evidence,
    FewestColors,
    Graph,
    Result,
    __version__,
)
from kcolorlab.kit import Array
from kcolorlab.search import Event

FAILED = "error"


class Record(NamedTuple):
    """`coloring` is little-endian int32 and `trace` JSON by column, both compressed by zlib."""

    version: str
    reason: str
    error: str | None = None
    k: int | None = None
    iterations: int | None = None
    seconds: float | None = None
    lower_bound: int | None = None
    coloring: bytes | None = None
    trace: bytes | None = None
    details: str | None = None


def record_of(result: Result) -> Record:
    attempt = result.attempt and (result.attempt.k, result.attempt.conflicts, result.attempt.colors)
    columns = list(zip(*result.events, strict=True)) or [()] * len(Event._fields)
    trace = json.dumps(dict(zip(Event._fields, columns, strict=True)), default=lambda x: x.item())
    return Record(
        version=__version__,
        reason=result.reason,
        k=result.k,
        iterations=int(result.iterations),
        seconds=float(result.seconds),
        lower_bound=int(result.lower_bound),
        coloring=zlib.compress(result.coloring.colors.astype("<i4").tobytes(), 1),
        trace=zlib.compress(trace.encode(), 1),
        details=json.dumps(_encoded([result.details, attempt, _by_vertex(result)])),
    )


def record_of_failure(error: BaseException) -> Record:
    return Record(__version__, FAILED, f"{type(error).__name__}: {error}".removesuffix(": "))


def result_of(record: Record, graph: Graph, algorithm: Algorithm, seed: int) -> Result:
    """Return the result that was recorded. Its coloring is verified again."""
    assert record.details and record.trace
    details, attempt, *evidence = map(_decoded, json.loads(record.details))
    columns = trace_columns(record.trace)
    columns.setdefault("cost", columns["k"])
    return Result(
        problem=FewestColors(graph),
        cost=record.k or 0,
        algorithm=algorithm,
        coloring=Coloring(graph, colors_of(record)),
        iterations=record.iterations or 0,
        seconds=record.seconds or 0.0,
        seed=seed,
        reason=record.reason,
        lower_bound=record.lower_bound or 0,
        evidence=_evidence(*evidence).renamed(graph.labels),
        attempt=attempt and Attempt(*attempt),
        details=details,
        events=[
            Event(**dict(zip(columns, row, strict=True)))
            for row in zip(*columns.values(), strict=True)
        ],
    )


def _by_vertex(result: Result) -> list[Any]:
    """Return the evidence with vertex numbers, since a label may be any object."""
    number: Any = {label: vertex for vertex, label in enumerate(result.graph.labels)}
    return _listed(result.evidence.renamed(number))


def _listed(evidence: Evidence) -> list[Any]:
    base = evidence.base and _listed(evidence.base)
    parts = evidence.vertices, () if base else evidence.edges, evidence.weights
    return [evidence.method, evidence.text, *parts, evidence.heaviest, evidence.cones, base]


def _evidence(stored: list[Any] | None = None) -> Evidence:
    """An older run may have only the first four parts, or none."""
    stored = stored or ["unknown", "a proof that was not stored"]
    names = "method", "text", "vertices", "edges", "weights", "heaviest", "cones", "base"
    parts = dict(zip(names, stored, strict=False))
    if parts.get("base"):
        del parts["edges"]  # A tower lists its own.
        parts["base"] = _evidence(parts["base"])
    return Evidence(**parts)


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


def _decoded(value: Any) -> Any:
    if isinstance(value, list):
        return [_decoded(each) for each in value]
    if not isinstance(value, dict):
        return value
    if "tuple" in value:
        return tuple(_decoded(value["tuple"]))
    if "dict" in value:
        return dict(_decoded(value["dict"]))
    return np.array(value["array"], value["dtype"])
