"""One folder with all that stands behind a paper. Checking one reads it only as data."""

import hashlib
import importlib.metadata
import json
import platform
import runpy
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from kcolorlab import Coloring, DSatur, FewestColors, Graph, catalogue, load, read, write
from kcolorlab.core import PathLike, as_problem, shipped, warn
from kcolorlab.experiments.columns import PLAIN
from kcolorlab.experiments.instances import makers_of
from kcolorlab.experiments.record import colors_of, result_of, trace_columns
from kcolorlab.experiments.store import Store
from kcolorlab.proofs import as_subgraph, checker

_LIBRARIES = ("kcolorlab", "matplotlib", "numba", "numpy", "pandas", "scipy")
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, RecursionError, zlib.error)


def bundle(store: PathLike, folder: PathLike, *, graphs: Any = None, seconds: float = 10) -> Path:
    """Gather a sweep's store and all that it rests on, for `kcolorlab verify FOLDER` to check.

    `graphs` are those outside the catalogue, as the sweep took them. Each graph's certificate may
    take `seconds` to make. The files in `folder` join the bundle, and none of yours is replaced.
    """
    manifest = (folder := Path(folder).expanduser()) / "bundle.json"
    earlier = json.loads(manifest.read_bytes())["written"] if manifest.exists() else {}
    with tempfile.TemporaryDirectory() as scratch:
        machines = _write(store, new := Path(scratch, "bundle"), graphs, seconds)
        if Path(store).expanduser().resolve() == (folder / "runs.sqlite").resolve():
            (new / "runs.sqlite").unlink()
        written, there = _checksums(new), _checksums(folder)
        for name in (name for name in written if (folder / name).exists()):
            if there.get(name, "") not in (written[name], earlier.get(name)):
                raise FileExistsError(f"{folder / name} may be yours; move it, or bundle elsewhere")
        shutil.copytree(new, folder, dirs_exist_ok=True)
    there.pop(manifest.name, None)
    versions = {name: importlib.metadata.version(name) for name in _LIBRARIES}
    about = {"format": 1, "python": platform.python_version(), "versions": versions}
    about |= {"machines": machines, "written": written, "files": there | written}
    manifest.write_text(json.dumps(about, indent=1) + "\n")
    return folder


def _write(store: PathLike, folder: Path, graphs: Any, seconds: float) -> list[str]:
    """Make a new bundle, apart from its manifest, and return the machines of its runs."""
    for part in ("graphs", "colorings", "certificates"):
        (folder / part).mkdir(parents=True)
    with closing(Store(store, create=False)) as original:
        original.copy_to(folder / "runs.sqlite")
    runs = _runs(folder / "runs.sqlite")
    for graph in _graphs(graphs, {row["fingerprint"]: row for row, _ in runs}):
        write(graph, folder / f"graphs/{(key := graph.fingerprint)[:16]}.col")
        own = [x for row, x in runs if (row["fingerprint"], row["problem"]) == (key, PLAIN) and x.k]
        with suppress(TimeoutError, ValueError):  # There may be no run, or no proof in time.
            best = min(own, key=lambda record: (-record.lower_bound, record.k))
            result = result_of(best, FewestColors(graph), DSatur(), 0)
            result.save_certificate(folder / f"certificates/{key[:16]}.json", seconds=seconds)
    for number, (_, record) in enumerate(runs):
        if record.coloring:
            (folder / f"colorings/{number}.json").write_text(f"{colors_of(record).tolist()}\n")
    for name in ("README.md", "redraw.py"):
        shutil.copyfile(shipped("data") / "bundle" / name, folder / name)
    try:
        runpy.run_path(str(folder / "redraw.py"))  # So the summary is just what a reader redraws.
    except ValueError as error:
        warn(f"the bundle's summary is not whole: {error}")
    return sorted({record.machine for _, record in runs if record.machine})


def _graphs(given: Any, wanted: dict[str, Any]) -> Iterator[Graph]:
    """Yield the graph of each fingerprint: from those given, or else a benchmark of its size."""
    made = (as_problem(maker.make()).graph for maker in ([] if given is None else makers_of(given)))
    yield from (graph for graph in made if wanted.pop(graph.fingerprint, None))
    for name, n, m, *_ in catalogue().itertuples():
        if any((row["n"], row["m"]) == (n, m) for row in wanted.values()):
            yield from (graph for graph in [load(name)] if wanted.pop(graph.fingerprint, None))
    for row in wanted.values():
        raise ValueError(f"the store's {row['graph']} is not in the catalogue; give it in graphs=")


def verify_bundle(folder: PathLike) -> str:
    """Check a folder of `bundle`, and say what holds, or raise ValueError at its first fault."""
    root, where, graph, checked, proved = Path(folder).expanduser(), "", None, 0, 0
    if not root.is_dir():
        raise NotADirectoryError(f"{folder} is no folder of a bundle; a graph needs a COLORING")
    found = _checksums(root)
    files = {name: root / name for name in found}  # No other path is opened.
    try:
        if (manifest := json.loads(files["bundle.json"].read_bytes()))["format"] != 1:
            raise ValueError("its format is not 1; upgrade kcolorlab")
        runs = sorted(enumerate(_runs(files["runs.sqlite"])), key=lambda x: x[1][0]["fingerprint"])
        for number, (row, record) in runs:
            where = f"run {number} ({row['algorithm']} on {row['graph']}, seed {row['seed']}): "
            if graph is None or graph.fingerprint != row["fingerprint"]:
                graph, bound = _graph_and_bound(files, row["fingerprint"])
            if record.coloring or record.cost is not None:
                colors = json.loads(files[f"colorings/{number}.json"].read_bytes())
                if row["problem"] == PLAIN:  # A late coloring is better than the k that counts.
                    ks, k = trace_columns(record.trace)["k"], Coloring(graph, colors).k
                    is_traced = k == min(ks) and record.k == record.cost in (*ks, None)
                    if not is_traced or k < record.lower_bound:
                        raise ValueError(f"its coloring has {k} colors, which it does not claim")
                    checked, proved = checked + 1, proved + (record.lower_bound <= bound)
                if colors != colors_of(record).tolist():
                    raise ValueError("its coloring differs from the store's")
        where = ""
        for name in (name for name, given in manifest["files"].items() if found[name] != given):
            raise ValueError(f"{name} has been changed")
    except (*_DAMAGE, checker.Rejected) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ValueError(f"{folder} fails: {repr(f'{where}{cause}')[1:-1]}") from None
    return (
        f"valid: {len(runs):,} runs, and {len(manifest['files']):,} files as they were bundled\n"
        f"checked: {checked:,} colorings, and by certificates the lower bounds of {proved:,} runs\n"
        "taken on trust: the times, any other lower bound, and the costs of other problems"
    )


def _graph_and_bound(files: dict[str, Path], fingerprint: str) -> tuple[Graph, int]:
    graph = read(files[f"graphs/{fingerprint[:16]}.col"], format="dimacs")
    if graph.fingerprint != fingerprint:
        raise ValueError("its graph's file has other edges")
    if file := files.get(f"certificates/{fingerprint[:16]}.json"):
        checker.check(as_subgraph(graph, 1), certificate := json.loads(file.read_bytes()))
    return graph, certificate["lower_bound"] if file else 0


def _runs(store: Path) -> list[Any]:
    """Read a copy, since SQLite may write beside a file that it opens."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copyfile(store, Path(scratch, store.name))
        with closing(Store(copy, create=False)) as opened:
            return list(opened)


def _checksums(folder: Path) -> dict[str, str]:
    """Return each file's SHA-256, without hidden files, and links that lead out of the folder."""
    return {  # Git may change the ends of lines, which is no edit.
        name: hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
        for path in sorted(folder.rglob("*"))
        if "/." not in "/" + (name := path.relative_to(folder).as_posix())
        if path.is_file() and path.resolve().is_relative_to(folder.resolve())
    }
