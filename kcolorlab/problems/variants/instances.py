"""Files and public benchmarks of weighted and bandwidth coloring."""

from __future__ import annotations

import hashlib
import re
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kcolorlab import ByNumber, Graph
from kcolorlab.core import PathLike, one_of, shipped
from kcolorlab.io import Source, benchmarks, dimacs, excerpt, say
from kcolorlab.problems.variants.bandwidth import Bandwidth
from kcolorlab.problems.variants.weighted import Weighted

if TYPE_CHECKING:
    import pandas

_PROBLEMS = ("weighted", "bandwidth")
_BAND = re.compile(r"(?im)^[ \t]*+p[ \t,;]++band\b")
_WEIGHT = re.compile(r"\+?(?:[0-9]{1,100}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")


def read(path: PathLike, problem: str | None = None) -> Weighted | Bandwidth:
    """Read a problem from a DIMACS text file.

    A `p band` file is bandwidth coloring, with a line `e u v distance` for each edge. Its loops and
    `n` lines belong to multicoloring, and are ignored. Weighted coloring has a line `n v weight`
    for each vertex, or else a file `NAME.col.w` beside `NAME.col`, with one weight a line.

    Args:
        path: the graph's file.
        problem: "weighted" or "bandwidth", for a file that does not show which it is.
    """
    source, beside = Source(path), Path(f"{path}.w").expanduser()
    if not dimacs.is_dimacs(source.text):
        raise source.error("is not a DIMACS graph in text; kc.read takes graphs of other formats")
    is_band = bool(_BAND.search(source.text))
    has_weights = beside.is_file() or (not is_band and bool(_lines(source, "n")))
    if problem is None and is_band == has_weights:
        has = "both 'p band' and" if is_band else "no 'p band' line, no 'n' lines, and no"
        advice = say(problem=...) if is_band else "kc.read takes a plain graph"
        raise source.error(f"has {has} weights in {beside.name}; {advice}")
    if problem is not None:
        is_band = one_of("kc.problems.read", "problem", problem, _PROBLEMS) == "bandwidth"
    return _problem(source, Path(path).name.partition(".col")[0], None if is_band else beside)


def _problem(source: Source, name: str, beside: Path | None) -> Weighted | Bandwidth:
    """Read weighted coloring if there is a path for its weights, and otherwise bandwidth."""
    graph = dimacs.parse(source, name, is_plain=False)
    problem: Weighted | Bandwidth
    if beside is None:
        problem = Bandwidth(graph, ByNumber(_distances(source, graph)))
    else:
        problem = Weighted(graph, ByNumber(_weights(source, beside, graph)))
    problem.best_known = _best_known(name, Path(source.path).expanduser(), beside)
    return problem


def _best_known(name: str, path: Path, beside: Path | None) -> int | None:
    """A name is not enough, since one graph may have any weights: the files must be the same."""
    entries = _entries("weighted" if beside else "bandwidth")
    if name not in entries.index:
        return None
    files = [file for file in (path, beside) if file and file.is_file()]
    sums = [hashlib.sha256(file.read_bytes()).hexdigest() for file in files]
    is_listed = sums == entries.loc[name].filter(like="sha256").tolist()
    return int(entries["best_known"][name]) if is_listed else None


def _lines(source: Source, kinds: str) -> list[tuple[int, list[str]]]:
    """Return the number and the further fields of each line that starts with one of the letters."""
    start = re.compile(rf"(?i)[ \t]*+[{kinds}][ \t,;]")
    lines = ((line, text) for line, text in source.lines() if start.match(text))
    return [(line, re.sub("[,;]", " ", text).split()[1:]) for line, text in lines]


def _distances(source: Source, graph: Graph) -> list[int]:
    longest: Counter[tuple[int, ...]] = Counter()
    for line, (u, v, *rest) in _lines(source, "ae"):
        if int(u) != int(v):
            if len(rest) != 1 or not re.fullmatch(r"[1-9][0-9]{0,8}", rest[0]):
                raise source.error("expected 'e', two vertices and a whole distance from 1", line)
            edge = tuple(sorted((int(u), int(v))))
            longest[edge] = max(longest[edge], int(rest[0]))
    if len(longest) != graph.m:
        raise source.error("has edges without an 'e' and a distance")
    return [longest[edge] for edge in sorted(longest)]


def _weights(source: Source, beside: Path, graph: Graph) -> list[float]:
    named: dict[Any, float] = {}
    labels = {str(label) for label in graph.labels}
    for line, fields in _lines(source, "n"):
        if len(fields) != 2 or fields[0] not in labels:
            raise source.error("expected 'n', a vertex and its weight", line)
        weight = _weight(source, fields[1], line)
        if named.setdefault(int(fields[0]), weight) != weight:
            raise source.error(f"vertex {fields[0]} has a second weight", line)
    if not beside.is_file():
        for label in (label for label in graph.labels if label not in named):
            raise source.error(f"has no 'n' line for vertex {label}, and no file {beside.name}")
        return [named[label] for label in graph.labels]
    file = Source(beside)
    weights = [_weight(file, text.strip(), line) for line, text in file.lines() if text.strip()]
    if len(weights) != graph.n:
        raise file.error(f"has {len(weights):,} weights for {graph.n:,} vertices")
    for label, weight in zip(graph.labels, weights, strict=True):
        if named.get(label, weight) != weight:
            raise file.error(f"and the 'n' lines of {source.path} disagree on vertex {label}")
    return weights


def _weight(source: Source, text: str, line: int) -> float:
    if not _WEIGHT.fullmatch(text):
        raise source.error(f"expected one weight of 0 or more, not {excerpt(text)}", line)
    return int(text) if text.isdigit() else float(text)


def catalogue(problem: str) -> pandas.DataFrame:
    """Return the benchmarks of "weighted" or "bandwidth" coloring: sizes and best-known costs."""
    return _entries(problem)[["vertices", "edges", "best_known", "proved_optimal"]]


def load(problem: str, name: str) -> Weighted | Bandwidth:
    """Return a benchmark, as in `load("weighted", "DSJC125.5g")`, after checking its checksum.

    Its files are looked for in the folder `weighted` or `bandwidth` within KCOLORLAB_DATA.
    Otherwise they are downloaded, once.
    """
    entries = _entries(problem)
    entry = entries.loc[one_of(f"the {problem} catalogue", "instance", name, entries.index)]
    path = benchmarks.fetch(f"{problem}/{name}.col", entry.source, entry.sha256)
    if problem == "bandwidth":
        return _problem(Source(path), name, None)
    beside = benchmarks.fetch(f"{problem}/{name}.col.w", entry.source, entry.weights_sha256)
    return _problem(Source(path), name, beside)


def _entries(problem: str) -> pandas.DataFrame:
    import pandas

    file = one_of("the catalogue", "problem", problem, _PROBLEMS) + ".csv"
    return pandas.read_csv(shipped("data") / file, index_col="name")
