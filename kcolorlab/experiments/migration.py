"""Bringing a store of an earlier format up to date."""

import json
import sqlite3
import zlib
from typing import Any

from kcolorlab.experiments.record import decoded

_KEPT = """rowid, key, graph, fingerprint, n, m, algorithm, parameters, code, limits, seed, version,
    reason, error, k, iterations, seconds, lower_bound, coloring"""
_EVIDENCE = "method", "text", "vertices", "edges", "weights", "heaviest", "cones", "base"


def from_format_1(connection: sqlite3.Connection, new_table: str) -> None:
    """Every run of format 1 is for the fewest colors. Its CPU time and machine are unknown."""
    connection.create_function("new_trace", 1, lambda old: old and _trace(old))
    connection.create_function("new_details", 1, lambda old: old and _details(old))
    for statement in (
        "ALTER TABLE runs RENAME TO old_runs",
        new_table,
        f"INSERT INTO runs ({_KEPT}, problem, cost, trace, details) "
        f"SELECT {_KEPT}, 'FewestColors', k, new_trace(trace), new_details(details) FROM old_runs",
        "DROP TABLE old_runs",
        "PRAGMA user_version = 2",
    ):
        try:
            connection.execute(statement)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_ERROR:  # Such as a full disk.
                raise
            raise sqlite3.DatabaseError("a run of format 1 cannot be read") from error


def _trace(packed: bytes) -> bytes:
    old = json.loads(zlib.decompress(packed))
    first = {name: old[name] for name in ("iteration", "seconds", "k")}
    return zlib.compress(json.dumps(first | {"cost": old["k"]} | old).encode(), 1)


def _details(text: str) -> str:
    details, attempt, *listed = json.loads(text)
    evidence = _named(decoded(listed[0]) if listed else ["unknown", "a proof that was not stored"])
    return json.dumps([details, attempt, evidence])


def _named(listed: list[Any]) -> dict[str, Any]:
    """Evidence was a list of its first four fields, or of all."""
    fields = dict(zip(_EVIDENCE, listed, strict=False))
    return fields | ({"base": _named(fields["base"])} if fields.get("base") else {})
