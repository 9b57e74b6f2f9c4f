"""The SQLite file that keeps finished runs."""

import json
import os
import sqlite3
import threading
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import psutil

from kcolorlab import FormatError
from kcolorlab.core import PathLike, writable
from kcolorlab.experiments.columns import PLAIN
from kcolorlab.experiments.record import FAILED, Record, decoded, trace_columns

FORMAT_VERSION = 2
_APPLICATION_ID = int.from_bytes(b"kcol")
_PATIENCE_SECONDS = 120
_LOCAL_SYSTEMS = ("ext", "xfs", "btrfs", "zfs", "f2fs", "tmpfs", "overlay", "apfs", "hfs", "ntfs")
_NO_EVIDENCE = ["unknown", "a proof that was not stored"]

# What was run. Only a run's key is matched; these are for those who read the store.
_INSTANCE = ("graph", "fingerprint", "n", "m", "problem", "problem_code", "problem_measure")
_HEADING = (*_INSTANCE, "best_known", "algorithm", "parameters", "code", "limits", "seed")
_COLUMNS = (*_HEADING, *Record._fields)
# No column has a type, so that a whole number and a float each stay what they are.
_RUNS = f"CREATE TABLE IF NOT EXISTS runs (key NOT NULL UNIQUE, {', '.join(_COLUMNS)})"
_CLAIMS = "CREATE TABLE IF NOT EXISTS claims (key TEXT PRIMARY KEY) WITHOUT ROWID"
# With this, a run is committed by one statement. Each more would wait for a busy thread's GIL.
_UNCLAIM = """
CREATE TEMP TRIGGER unclaim BEFORE INSERT ON main.runs
BEGIN DELETE FROM claims WHERE key = NEW.key; END"""
_CLAIM = (
    "INSERT OR IGNORE INTO claims SELECT ?1 "
    f"WHERE NOT EXISTS (SELECT 1 FROM runs WHERE key = ?1 AND reason != '{FAILED}')"
)
_FIND = f"SELECT * FROM runs WHERE key = ? AND reason != '{FAILED}'"
_VIEWS = "SELECT 1 FROM sqlite_master WHERE type LIKE 'view' AND name LIKE 'runs'"
_ADD = (
    f"INSERT INTO runs (key, {', '.join(_COLUMNS)}) VALUES (?{', ?' * len(_COLUMNS)}) "
    f"ON CONFLICT (key) DO UPDATE SET {', '.join(f'{c} = excluded.{c}' for c in Record._fields)} "
    f"WHERE runs.reason = '{FAILED}'"
)


class Store:
    """An open store, which any thread may use. Without `create`, it keeps its format."""

    def __init__(self, path: PathLike, *, create: bool = True) -> None:
        self._given, self._lock = path, threading.Lock()
        self._path = file = Path(path).expanduser().resolve()
        if not create and not file.is_file():
            raise FileNotFoundError(f"there is no store {path}")
        with self._explained():
            if file.is_file() and (file.stat().st_size or not create):
                self._look_without_touching()
            if create:
                writable(path)
            # In a read-only folder, SQLite can read a store only if it needs no log beside it.
            has_log = any(Path(f"{file}-{kind}").exists() for kind in ("wal", "journal"))
            is_writable = os.access(file.parent, os.W_OK)
            self._connection = _connect(file, immutable=not (has_log or is_writable))
            try:
                self._prepare(create)
            except BaseException:
                self._connection.close()
                raise

    def find(self, key: str) -> Record | None:
        """Return a finished run. One that failed is not finished."""
        with self._explained():
            row = self._connection.execute(_FIND, (key,)).fetchone()
        return row and _record(row)

    def claim(self, key: str) -> bool:
        """Announce a run, and return False if someone else did. They may since have died."""
        with self._explained():
            return self._connection.execute(_CLAIM, (key,)).rowcount == 1

    def add(self, key: str, row: Mapping[str, Any], record: Record) -> Record:
        """Commit a run, and return it, or the same run if another process was first."""
        values = [_storable(value) for value in (key, *map(row.get, _HEADING), *record)]
        with self._explained():
            added = self._connection.execute(_ADD, values).rowcount
        return record if added else self.find(key) or record

    def __iter__(self) -> Iterator[tuple[dict[str, Any], Record]]:
        """Yield what was run, and its record."""
        with self._explained():
            for row in self._all_runs():
                yield {name: row[name] for name in _HEADING if row[name] is not None}, _record(row)

    def copy_to(self, path: Path) -> None:
        with self._explained():
            self._connection.execute("VACUUM INTO ?", (str(path),))

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def _all_runs(self) -> Iterator[Any]:
        if self._connection.execute(_VIEWS).fetchone():  # A view is a program, and may never end.
            raise FormatError(f"{self._given} is not a kcolorlab store: its runs are no table")
        for row in self._connection.execute("SELECT * FROM runs ORDER BY rowid"):
            yield row if "problem" in dict(row) else _from_format_1(dict(row))

    def _look_without_touching(self) -> None:
        """Refuse another program's file before SQLite can recover or checkpoint it."""
        with closing(_connect(self._path, immutable=True)) as reader:
            # Without this, the header of a file that is growing right now counts as damage.
            reader.execute("PRAGMA writable_schema = ON")
            self._check(reader)

    def _check(self, connection: sqlite3.Connection) -> int:
        """Return the version of the format."""
        if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise FormatError(f"{self._given} is not a kcolorlab store; name another file")
        if (version := connection.execute("PRAGMA user_version").fetchone()[0]) > FORMAT_VERSION:
            raise FormatError(
                f"{self._given} is a store of format {version}, and this kcolorlab knows format "
                f"{FORMAT_VERSION}; upgrade kcolorlab, or name another file"
            )
        return version

    def _prepare(self, create: bool) -> None:
        execute, is_local = self._connection.execute, _is_local(self._path)
        if not is_local and all(os.access(x, os.W_OK) for x in (self._path, self._path.parent)):
            # The write-ahead log needs shared memory. Only with this lock can it be left without.
            execute("PRAGMA locking_mode = EXCLUSIVE")
            execute("PRAGMA journal_mode = DELETE")
            execute("PRAGMA locking_mode = NORMAL")  # The next read frees the lock.
        if not create:
            self._check(self._connection)
            return
        self._bring_up_to_date()
        execute(_UNCLAIM)
        # With a write-ahead log, a commit outlives a killed process without waiting for the disk.
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while is_local:
            try:
                execute("PRAGMA journal_mode = WAL")
                execute("PRAGMA synchronous = NORMAL")
                break
            except sqlite3.OperationalError as error:  # SQLite does not wait for this lock.
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.01)

    def _bring_up_to_date(self) -> None:
        """Make or migrate the tables in one transaction, which a failure or a kill undoes."""
        execute, old_runs = self._connection.execute, []
        execute("BEGIN IMMEDIATE")
        if not execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
            execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        elif self._check(self._connection) < FORMAT_VERSION:
            old_runs = [[row[name] for name in ("key", *_COLUMNS)] for row in self._all_runs()]
            execute("DROP TABLE runs")
        execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        execute(_RUNS)
        execute(_CLAIMS)
        self._connection.executemany(_ADD, old_runs)
        execute("COMMIT")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except sqlite3.OperationalError as error:
            raise OSError(f"cannot use the store {self._given}: {error}") from error
        except (sqlite3.DatabaseError, zlib.error, json.JSONDecodeError) as error:
            is_foreign = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_NOTADB
            problem = "is not a kcolorlab store" if is_foreign else f"is damaged ({error})"
            raise FormatError(f"{self._given} {problem}; name another file") from error


def _connect(path: Path, *, immutable: bool) -> sqlite3.Connection:
    # The empty host keeps a Windows share's name in the path, where SQLite wants it.
    uri = f"file://{path.as_uri()[5:]}" if path.drive.startswith("\\") else path.as_uri()
    uri += f"?immutable={immutable:d}"
    connection = sqlite3.connect(
        uri, timeout=_PATIENCE_SECONDS, isolation_level=None, check_same_thread=False, uri=True
    )
    connection.row_factory = sqlite3.Row
    return connection


def _is_local(path: Path) -> bool:
    """Whether a file is known to lie on this machine's own disk, and not on NFS or Lustre."""
    disks = [x for x in psutil.disk_partitions(all=True) if path.is_relative_to(x.mountpoint)]
    if disk := max(reversed(disks), key=lambda disk: len(disk.mountpoint), default=None):
        return disk.fstype.lower().startswith(_LOCAL_SYSTEMS) and "remote" not in disk.opts
    return False


def _storable(value: Any) -> Any:
    """SQLite refuses integers past 64 bits, and the halves of characters in some file names."""
    if isinstance(value, int) and value.bit_length() > 63:
        return str(value)
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value


def _record(row: Any) -> Record:
    huge = {name: int(row[name]) for name in ("cost", "lower_bound") if isinstance(row[name], str)}
    return Record._make(huge.get(name, row[name]) for name in Record._fields)


def _from_format_1(row: dict[str, Any]) -> dict[str, Any]:
    """Every run of format 1 is for the fewest colors. Its CPU time and machine are unknown."""
    if row["trace"]:
        old = trace_columns(row["trace"])
        trace = {name: old[name] for name in ("iteration", "seconds", "k")} | {"cost": old["k"]}
        details, attempt, *evidence = json.loads(row["details"])
        listed = decoded(row["details"])[2] if evidence else _NO_EVIDENCE
        row["trace"] = zlib.compress(json.dumps(trace | old).encode(), 1)
        row["details"] = json.dumps([details, attempt, _named_evidence(listed)])
    return dict.fromkeys(_COLUMNS) | row | {"problem": PLAIN, "cost": row["k"]}


def _named_evidence(listed: list[Any]) -> dict[str, Any]:
    """In format 1, evidence is a list of its first four fields, or of all."""
    names = "method", "text", "vertices", "edges", "weights", "heaviest", "cones", "base"
    fields = dict(zip(names, listed, strict=False))
    return fields | ({"base": _named_evidence(fields["base"])} if fields.get("base") else {})
