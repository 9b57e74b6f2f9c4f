"""The SQLite file that keeps finished runs."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from kcolorlab import FormatError
from kcolorlab.core import PathLike, writable
from kcolorlab.experiments.migration import from_format_1
from kcolorlab.experiments.record import FAILED, Record

FORMAT_VERSION = 2
_APPLICATION_ID = int.from_bytes(b"kcol")
_PATIENCE_SECONDS = 120
_LOCAL_SYSTEMS = ("ext", "xfs", "btrfs", "zfs", "f2fs", "tmpfs", "overlay", "apfs", "hfs", "ntfs")

# A cost or a bound has no type, so that a whole number and a float each stay what they are.
_RUNS = """
CREATE TABLE IF NOT EXISTS runs (
    key TEXT NOT NULL UNIQUE,
    graph TEXT, fingerprint TEXT, n INTEGER, m INTEGER, problem TEXT NOT NULL, problem_code TEXT,
    problem_measure TEXT, algorithm TEXT, parameters TEXT, code TEXT, limits TEXT, seed INTEGER,
    version TEXT, reason TEXT, machine TEXT, error TEXT,
    k INTEGER, cost, iterations INTEGER, seconds REAL, cpu_seconds REAL, lower_bound,
    coloring BLOB, trace BLOB, details TEXT
)"""
_CLAIMS = "CREATE TABLE IF NOT EXISTS claims (key TEXT PRIMARY KEY) WITHOUT ROWID"
# With this, a run is committed by one statement. Each more would wait for a busy thread's GIL.
_UNCLAIM = """
CREATE TEMP TRIGGER unclaim BEFORE INSERT ON main.runs
BEGIN DELETE FROM claims WHERE key = NEW.key; END"""
_CLAIM = (
    "INSERT OR IGNORE INTO claims SELECT ?1 "
    f"WHERE NOT EXISTS (SELECT 1 FROM runs WHERE key = ?1 AND reason != '{FAILED}')"
)


class Heading(NamedTuple):
    """What was run. Only the key is matched; the rest is for those who read the store."""

    key: str
    graph: str
    fingerprint: str
    n: int
    m: int
    problem: str
    problem_code: str | None
    problem_measure: str | None
    algorithm: str
    parameters: str
    code: str
    limits: str
    seed: int


_COLUMNS = (*Heading._fields, *Record._fields)
_FIND = f"SELECT {', '.join(Record._fields)} FROM runs WHERE key = ? AND reason != '{FAILED}'"
_ADD = (
    f"INSERT INTO runs ({', '.join(_COLUMNS)}) VALUES ({', '.join('?' * len(_COLUMNS))}) "
    f"ON CONFLICT (key) DO UPDATE SET {', '.join(f'{c} = excluded.{c}' for c in Record._fields)} "
    f"WHERE runs.reason = '{FAILED}'"
)


class Store:
    """An open store, which any thread may use."""

    def __init__(self, path: PathLike, *, create: bool = True) -> None:
        self._given, self._lock = path, threading.Lock()
        self._path = Path(path).expanduser().resolve()
        if not create and not self._path.is_file():
            raise FileNotFoundError(f"there is no store {path}")
        with self._explained():
            if self._path.is_file():
                self._look_without_touching(may_be_empty=create)
            if create:
                writable(path)
            self._connection = sqlite3.connect(
                self._address(),
                uri=True,
                timeout=_PATIENCE_SECONDS,
                isolation_level=None,
                check_same_thread=False,
            )
            try:
                if not _is_local(self._path):
                    self._leave_log()
                if create:
                    self._prepare()
                elif self._check(self._connection) < FORMAT_VERSION:
                    # Reading changes no file, so a temporary copy is migrated.
                    with closing(self._connection) as original:
                        self._connection = sqlite3.connect("", isolation_level=None)
                        original.backup(self._connection)
                    self._bring_up_to_date()
            except BaseException:
                self._connection.close()
                raise

    def find(self, key: str) -> Record | None:
        """Return a finished run. One that failed is not finished."""
        with self._lock, self._explained():
            row = self._connection.execute(_FIND, (key,)).fetchone()
        return row and _record(row)

    def claim(self, key: str) -> bool:
        """Announce a run, and return False if someone else did. They may since have died."""
        with self._lock, self._explained():
            return self._connection.execute(_CLAIM, (key,)).rowcount == 1

    def add(self, heading: Heading, record: Record) -> Record:
        """Commit a run, and return it, or the same run if another process was first."""
        values = [_storable(value) for value in (*heading, *record)]
        with self._lock, self._explained():
            added = self._connection.execute(_ADD, values).rowcount
        return record if added else self.find(heading.key) or record

    def __iter__(self) -> Iterator[tuple[Heading, Record]]:
        split = len(Heading._fields)
        with self._lock, self._explained():
            query = f"SELECT {', '.join(_COLUMNS)} FROM runs ORDER BY rowid"
            for row in self._connection.execute(query):
                yield Heading(*row[:split]), _record(row[split:])

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def _address(self) -> str:
        """A store in a read-only folder can be read only if SQLite needs no log beside it."""
        has_log = any(Path(f"{self._path}-{kind}").exists() for kind in ("wal", "journal"))
        return _uri(self._path, immutable=not (has_log or os.access(self._path.parent, os.W_OK)))

    def _leave_log(self) -> None:
        """Take a store from a local disk out of write-ahead mode, which needs shared memory."""
        if os.access(self._path, os.W_OK) and os.access(self._path.parent, os.W_OK):
            # Only with this lock can SQLite read the log without that memory.
            for step in (
                "locking_mode = EXCLUSIVE",
                "journal_mode = DELETE",
                "locking_mode = NORMAL",
            ):
                self._connection.execute(f"PRAGMA {step}")
            self._connection.execute("PRAGMA user_version")  # The next read frees the lock.

    def _look_without_touching(self, *, may_be_empty: bool) -> None:
        """Refuse another program's file before SQLite can recover or checkpoint it."""
        if may_be_empty and self._path.stat().st_size == 0:
            return
        with closing(sqlite3.connect(_uri(self._path, immutable=True), uri=True)) as reader:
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

    def _bring_up_to_date(self) -> None:
        """Make or migrate the tables in one transaction, which a failure or a kill undoes."""
        execute = self._connection.execute
        execute("BEGIN IMMEDIATE")
        if not execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
            execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        if self._check(self._connection) == 1:
            from_format_1(self._connection, _RUNS)
        execute(_RUNS)
        execute(_CLAIMS)
        execute("COMMIT")

    def _prepare(self) -> None:
        self._bring_up_to_date()
        execute = self._connection.execute
        # With a write-ahead log, a commit outlives a killed process without waiting for the disk.
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while _is_local(self._path):
            try:
                execute("PRAGMA journal_mode = WAL")
                execute("PRAGMA synchronous = NORMAL")
                break
            except sqlite3.OperationalError as error:  # SQLite does not wait for this lock.
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.01)
        execute(_UNCLAIM)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            raise OSError(f"cannot use the store {self._given}: {error}") from error
        except sqlite3.DatabaseError as error:
            is_foreign = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_NOTADB
            problem = "is not a kcolorlab store" if is_foreign else f"is damaged ({error})"
            raise FormatError(f"{self._given} {problem}; name another file") from error


def _is_local(path: Path) -> bool:
    """Whether a file is known to lie on this machine's own disk, and not on NFS or Lustre."""
    disks = [
        disk for disk in psutil.disk_partitions(all=True) if path.is_relative_to(disk.mountpoint)
    ]
    disk = max(reversed(disks), key=lambda disk: len(disk.mountpoint), default=None)
    return bool(
        disk and disk.fstype.lower().startswith(_LOCAL_SYSTEMS) and "remote" not in disk.opts
    )


def _uri(path: Path, *, immutable: bool) -> str:
    # The empty host keeps a Windows share's name in the path, where SQLite wants it.
    address = path.as_uri() if not path.drive.startswith("\\") else f"file://{path.as_uri()[5:]}"
    return f"{address}?immutable={immutable:d}"


def _storable(value: Any) -> Any:
    """SQLite refuses integers past 64 bits, and the halves of characters in some file names."""
    if isinstance(value, int) and value.bit_length() > 63:
        return str(value)
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value


def _record(row: Any) -> Record:
    values = dict(zip(Record._fields, row, strict=True))
    huge = {name: int(x) for name in ("cost", "lower_bound") if isinstance(x := values[name], str)}
    return Record._make((values | huge).values())
