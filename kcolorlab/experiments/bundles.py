"""One folder with all that stands behind a paper. Checking one reads it only as data."""

import hashlib
import importlib.metadata
import json
import math
import platform
import shutil
import tempfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from kcolorlab import DSatur, FewestColors, Problem, catalogue, load, plot, problems, read, write
from kcolorlab.core import PathLike, as_problem, real, shipped, warn
from kcolorlab.experiments.code_version import CodeVersions
from kcolorlab.experiments.columns import PLAIN
from kcolorlab.experiments.lineup import makers_of
from kcolorlab.experiments.record import colors_of, result_of, trace_columns
from kcolorlab.experiments.store import Store
from kcolorlab.experiments.summaries import results_table
from kcolorlab.experiments.table import read_store
from kcolorlab.proofs import as_subgraph, checker

_LIBRARIES = ("kcolorlab", "matplotlib", "numba", "numpy", "pandas", "scipy")
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, RecursionError, zlib.error)
# The problems that are made again from their weights, distances and k.
_NUMERIC = ("Weighted", "Bandwidth", "Balanced", "Equitable", "LeastConflict", "LeastUncolored")
_KINDS = {name: getattr(problems, name) for name in _NUMERIC}


def bundle(store: PathLike, folder: PathLike, *, graphs: Any = None, seconds: float = 10) -> Path:
    """Gather a sweep's store and all that it rests on, for `kcolorlab verify FOLDER` to check.

    `graphs` are those outside the catalogue, as the sweep took them. Each graph's certificate may
    take `seconds` to make. The files in `folder` join the bundle, and none of yours is replaced.
    """
    manifest = (folder := Path(folder).expanduser()) / "bundle.json"
    earlier = json.loads(manifest.read_bytes()) if manifest.exists() else {"written": {}}
    if not isinstance(earlier, dict) or (earlier := earlier.get("written")) is None:
        raise FileExistsError(f"{manifest} may be yours; move it, or bundle elsewhere")
    with tempfile.TemporaryDirectory() as scratch:
        machines = _write(store, new := Path(scratch, "bundle"), graphs, seconds)
        if Path(store).expanduser().resolve() == (folder / "runs.sqlite").resolve():
            (new / "runs.sqlite").unlink()
        written, there = _checksums(new), _checksums(folder)
        for name in (name for name in written if (folder / name).exists()):
            if there.get(name, "") not in (written[name], earlier.get(name)):
                raise FileExistsError(f"{folder / name} may be yours; move it, or bundle elsewhere")
        for name in there.keys() - written.keys() - {"runs.sqlite"}:
            if there[name] == earlier.get(name):  # Or an old figure would pass for a new one.
                del there[name]
                (folder / name).unlink()
        shutil.copytree(new, folder, dirs_exist_ok=True)
    there.pop(manifest.name, None)
    versions = {name: importlib.metadata.version(name) for name in _LIBRARIES}
    about = {"format": 1, "python": platform.python_version(), "versions": versions}
    about |= {"machines": machines, "written": written, "files": there | written}
    manifest.write_text(json.dumps(about, indent=1) + "\n")
    return folder


def _write(store: PathLike, folder: Path, graphs: Any, seconds: float) -> list[str]:
    """Make a new bundle, apart from its manifest, and return the machines of its runs."""
    real("seconds", seconds, 0)
    for part in ("graphs", "problems", "colorings", "certificates"):
        (folder / part).mkdir(parents=True)
    for name in ("README.md", "redraw.py"):
        shutil.copyfile(shipped("data") / "bundle" / name, folder / name)
    with closing(Store(store, create=False)) as original:
        original.copy_to(folder / "runs.sqlite")
    runs = _runs(folder / "runs.sqlite")
    missing = {row["fingerprint"]: row for row, _ in runs}
    for problem in _candidates(graphs, [row for row, _ in runs], missing):
        if type(problem) in _KINDS.values():
            code = CodeVersions().of(Problem.on(problem, None)).identity[:12]  # type: ignore[arg-type]
            if any(row.get("problem_code", "").startswith(code) for row, _ in runs):
                (folder / f"problems/{code}.json").write_text(_arguments(problem))
        if missing.pop(key := problem.graph.fingerprint, None):
            write(problem.graph, folder / f"graphs/{key[:16]}.col")
            own = [x for row, x in runs if (row["fingerprint"], row["problem"]) == (key, PLAIN)]
            with suppress(TimeoutError, ValueError):  # There may be no run, or no proof in time.
                best = min((x for x in own if x.k), key=lambda x: (-x.lower_bound, x.k))
                result = result_of(best, FewestColors(problem.graph), DSatur(), 0)
                result.save_certificate(folder / f"certificates/{key[:16]}.json", seconds=seconds)
    for row in missing.values():
        raise ValueError(f"the store's {row['graph']} is not in the catalogue; give it in graphs=")
    for number, (_, record) in enumerate(runs):
        if record.coloring:
            (folder / f"colorings/{number}.json").write_text(f"{colors_of(record).tolist()}\n")
    try:
        save_summary(folder / "runs.sqlite", folder / "summary")
    except ValueError as error:
        warn(f"the bundle's summary is not whole: {error}")
    return sorted({record.machine for _, record in runs if record.machine})


def _candidates(given: Any, rows: list[Any], missing: dict[str, Any]) -> Iterator[Problem]:
    """Yield what the runs may be of: what is given, and benchmarks while their size is missing."""
    for maker in [] if given is None else makers_of(given):
        with suppress(ValueError):  # A sweep goes on past a graph that cannot be made.
            yield as_problem(maker.make())
    for kind in ("weighted", "bandwidth"):
        names = {x["graph"] for x in rows if x["problem"].lower() == kind and "best_known" in x}
        listed = names.intersection(problems.catalogue(kind).index)
        with suppress(OSError):  # It may have been given.
            yield from (problems.load(kind, name) for name in listed)
    for name, n, m, *_ in catalogue().itertuples():
        if any((row["n"], row["m"]) == (n, m) for row in missing.values()):
            yield FewestColors(load(name))


def _arguments(problem: Any) -> str:
    found = {x: vars(problem)[x].tolist() for x in ("weights", "distances") if x in vars(problem)}
    if palette := getattr(problem, "palette", None):
        found["k"] = len(palette)
    return json.dumps(found, default=float) + "\n"


def save_summary(store: PathLike, folder: PathLike) -> None:
    """Save a bundle's summary: a store's runs, their table of results, and a figure a problem."""
    runs, folder = read_store(store, traces=True), Path(folder)
    plot.save_table(runs.drop(columns="trace").reset_index(names="run"), folder / "runs.csv")
    # A store also keeps the runs of an algorithm's earlier code, parameters and limits.
    repeats = runs["algorithm"][runs.duplicated(["graph", "algorithm", "seed"])]
    settings = list(runs.filter(regex="^(algorithm|parameters|code|max_.*)$"))
    setting = runs.groupby(settings, sort=False, dropna=False).ngroup()
    number = setting.groupby(runs["algorithm"]).rank(method="dense").map(" #{:.0f}".format)
    runs["algorithm"] += number.where(runs["algorithm"].isin(repeats), "")
    plot.save_table(results_table(runs), folder / "results")
    kinds = list(runs.filter(["problem", "problem_measure"]))
    for place, (_, own) in enumerate(runs.groupby(kinds, sort=False, dropna=False), 1):
        ax = Figure(layout="constrained").subplots()
        plot.convergence(own, x="seconds", relative=own["cost"].min() > 0, ax=ax)
        plot.save_figure(ax, folder / f"cost-{place}", width="double")


def verify_bundle(folder: PathLike) -> str:
    """Check a folder of `bundle`, and say what holds, or raise ValueError at its first fault."""
    root, where, checked, proved, unchecked = Path(folder).expanduser(), "", 0, 0, Counter[str]()
    if not root.is_dir():
        raise NotADirectoryError(f"{folder} is no folder of a bundle; a graph needs a COLORING")
    found, instance = _checksums(root), None
    files = {name: root / name for name in found}  # No other path is opened.
    try:
        if (manifest := json.loads(files["bundle.json"].read_bytes()))["format"] != 1:
            raise ValueError("its format is not 1; upgrade kcolorlab")
        runs = sorted(enumerate(_runs(files["runs.sqlite"])), key=lambda x: _instance(x[1][0]))
        for number, (row, record) in runs:
            where = f"run {number} ({row['algorithm']} on {row['graph']}, seed {row['seed']}): "
            if instance != _instance(row):
                problem, bound = _problem_and_bound(files, *(instance := _instance(row)))
            if record.coloring or record.cost is not None:
                colors = json.loads(files[f"colorings/{number}.json"].read_bytes())
                if problem is None:
                    unchecked[ascii(row["problem"])[1:-1]] += 1
                else:
                    _check_claims(problem, colors, record)
                    checked, proved = checked + 1, proved + (0 < record.lower_bound <= bound)
                if colors != colors_of(record).tolist():
                    raise ValueError("its coloring differs from the store's")
        where = ""
        for name in (name for name, given in manifest["files"].items() if found[name] != given):
            raise ValueError(f"{name} has been changed")
    except (*_DAMAGE, checker.Rejected) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ValueError(f"{folder} fails: {repr(f'{where}{cause}')[1:-1]}") from None
    return (
        f"{'partly checked' if unchecked else 'valid'}: {len(runs):,} runs, and "
        f"{len(manifest['files']):,} files as they were bundled\n"
        f"checked: {checked:,} colorings, and by certificates the lower bounds of {proved:,} runs\n"
        "taken on trust: the times, and any other lower bound"
    ) + "".join(f"\nNOT checked: {n:,} colorings of {kind}" for kind, n in unchecked.items())


def _instance(row: dict[str, Any]) -> tuple[str, str, str]:
    return row["fingerprint"], row["problem"], row.get("problem_code", "")[:12]


def _problem_and_bound(files: dict[str, Path], key: str, kind: str, code: str) -> tuple[Any, int]:
    """Return the problem, or None if the bundle lacks it, and the bound of its certificate."""
    graph = read(files[f"graphs/{key[:16]}.col"], format="dimacs")
    if graph.fingerprint != key:
        raise ValueError("its graph's file has other edges")
    if kind != PLAIN:
        file = files.get(f"problems/{code}.json")
        return file and _KINDS[kind](graph, **json.loads(file.read_bytes())), 0
    if file := files.get(f"certificates/{key[:16]}.json"):
        checker.check(as_subgraph(graph, 1), certificate := json.loads(file.read_bytes()))
    return FewestColors(graph), certificate["lower_bound"] if file else 0


def _check_claims(problem: Problem, colors: list[int], record: Any) -> None:
    """A coloring that came too late is better than the cost that counts, which is in its trace."""
    cost, trace = problem.cost(problem.verified(colors).colors), trace_columns(record.trace)
    claims = [*zip(trace["k"], trace["cost"], strict=True), (None, None)]
    is_traced = math.isclose(cost, least := min(trace["cost"]), rel_tol=1e-14)
    if not is_traced or (record.k, record.cost) not in claims or least < record.lower_bound:
        raise ValueError(f"its coloring has {problem.in_words(cost)}, which it does not claim")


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
