"""The catalogue of public benchmark graphs."""

from __future__ import annotations

import csv
import functools
import hashlib
import os
import tomllib
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING

from kcolorlab.core.checks import one_of
from kcolorlab.core.files import shipped
from kcolorlab.core.graph import Graph
from kcolorlab.io.graphs import read
from kcolorlab.io.source import FormatError
from kcolorlab.jit import cache

if TYPE_CHECKING:
    import pandas


def catalogue(name: str = "all") -> pandas.DataFrame:
    """Return the graphs that `load` knows, or a named set of them: sizes and published bounds."""
    import pandas

    table = pandas.read_csv(shipped("data") / "catalogue.csv", index_col="name")
    sets = tomllib.loads((shipped("data") / "sets.toml").read_text("utf-8"))
    patterns = sets[one_of("the catalogue", "set", name, sets)]
    table = table[[any(fnmatchcase(graph, each) for each in patterns) for graph in table.index]]
    return table[["vertices", "edges", "best_known", "proved_optimal", "published_lower"]]


def load(name: str) -> Graph:
    """Return a benchmark graph, such as "DSJC250.5", after checking its file's checksum.

    The folder named by KCOLORLAB_DATA is tried first. Otherwise the file is downloaded, once.
    """
    return read(locate(name))


def locate(name: str, *, offline: bool = False) -> Path:
    """Return a benchmark's file. With `offline`, only the folder KCOLORLAB_DATA is tried."""
    entry = _entries()[one_of("the catalogue", "graph", name, _entries())]
    return fetch(entry["file"], entry["source"], entry["sha256"], offline=offline)


def fetch(file: str, source: str, sha256: str, *, offline: bool = False) -> Path:
    """Return a file, such as "weighted/p06.col", from KCOLORLAB_DATA or from one of our sources."""
    folder = os.environ.get("KCOLORLAB_DATA")
    if folder and (path := Path(folder).expanduser() / file).is_file():
        content = path.read_bytes()
        # Git on Windows may have changed the line endings.
        versions = (content, content.replace(b"\r\n", b"\n"))
        if not any(hashlib.sha256(version).hexdigest() == sha256 for version in versions):
            raise FormatError(f"{path} is not the catalogue's: its checksum differs; see kc.read")
        return path
    if offline:
        raise FileNotFoundError(f"{file} is not in the folder KCOLORLAB_DATA")
    return _download(file, _entries("sources.csv")[source]["address"] + Path(file).name, sha256)


def best_known(name: str | None, n: float, m: float) -> int | None:
    """Return the fewest colors published for the benchmark of that name and size, if any."""
    entry = _entries().get(name or "")
    if entry is None or (int(entry["vertices"]), int(entry["edges"])) != (n, m):
        return None
    return int(entry["best_known"])


def is_benchmark(name: str) -> bool:
    """Whether the catalogue has a graph of this name."""
    return name in _entries()


@functools.cache
def _entries(file: str = "catalogue.csv") -> dict[str, dict[str, str]]:
    """Return the rows of a shipped table, by their first cell."""
    rows = csv.DictReader((shipped("data") / file).read_text("utf-8").splitlines())
    return {next(iter(row.values())): row for row in rows}


def _download(file: str, url: str, sha256: str) -> Path:
    import pooch

    *read_only, own = (folder.with_name("graphs") for folder in cache.folders())
    folder = next((shared for shared in read_only if os.path.exists(shared / file)), own)
    files = pooch.Pooch(folder, "", {file: sha256}, {file: url}, retry_if_failed=2)
    try:
        return Path(files.fetch(file))
    except (OSError, ValueError) as error:
        # pooch has no class for a bad checksum, and a bad proxy is a ValueError too.
        if "does not match the known hash" in str(error):
            raise FormatError(f"the download of {url} has the wrong checksum") from error
        why = str(error) if isinstance(error, ValueError) else type(error).__name__
        if (reply := getattr(error, "response", None)) is not None:
            why = f"HTTP {reply.status_code} {reply.reason}"
        raise (ConnectionError if reply is None else OSError)(
            f"cannot download {url} ({why}); to work offline, put {file} in a folder and name "
            "that folder in KCOLORLAB_DATA"
        ) from error
