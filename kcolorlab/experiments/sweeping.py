"""The front door to experiments."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from typing import Any

import pandas

from kcolorlab import Result, Stop
from kcolorlab.core import PathLike, warn, whole
from kcolorlab.experiments.code_version import CodeVersions
from kcolorlab.experiments.grid import listed, marked, require_few
from kcolorlab.experiments.inputs import Inputs
from kcolorlab.experiments.lineup import competitors_of, makers_of
from kcolorlab.experiments.marks import Tex
from kcolorlab.experiments.plan import NAMED_TARGETS, Measures, Plan
from kcolorlab.experiments.store import Store
from kcolorlab.experiments.workers import workers_for
from kcolorlab.search import ProgressBar

_LARGEST_SEED = 2**63 - 1


def sweep(
    graphs: Any,
    algorithms: Any,
    *,
    seeds: int | Iterable[int] = 1,
    seconds: float | Callable[..., float | None] | None = None,
    iterations: int | Callable[..., int | None] | None = None,
    stall: int | Callable[..., int | None] | None = None,
    target: float | str | Callable[..., float | None] | None = None,
    initial: Any = None,
    measures: Mapping[str, Callable[[Result], Any]] | Measures | None = None,
    proximity: bool = False,
    traces: bool = False,
    colorings: bool = False,
    store: PathLike | None = None,
    depends_on: PathLike | Iterable[PathLike] = (),
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> pandas.DataFrame:
    """Run every algorithm on every graph with every seed, and return a row for each run.

    A run that fails has its `error` in its row, and the sweep goes on. Ctrl-C raises
    KeyboardInterrupt, whose `table` has the finished runs.

    Args:
        graphs: graphs, `Problem`s, names of benchmarks or their sets, files, folders, globs, or
            functions and `Grid`s that make graphs or problems: one, a list, or a dict by label.
        algorithms: algorithms, their names, `Grid`s of them, `Stage`s with limits of their
            own, or functions from a graph to a coloring: one, a list, or a dict by label.
        seeds: the seeds, or their number: 3 means 1, 2 and 3.
        seconds, iterations, stall, target, initial: as in `solve`. Each may be a function of
            `graph`, `problem`, `n`, `m`, `algorithm` (the label) and the grids' arguments.
            `target="hidden"` is the k of each graph's hidden coloring, and
            `target="best_known"` the least cost published for each benchmark.
        measures: more columns: a dict of functions of a `Result`, or one that returns a dict.
            They are computed from the stored run, so a new measure repeats no run.
        proximity: trace the proximity to the hidden coloring, where a graph has one.
        traces: add a `trace` column, for `kc.experiments.traces` and `kc.plot.convergence`.
        colorings: add a `colors` column, with each run's array of colors by vertex.
        store: an SQLite file that keeps each run as it ends. Runs found there are not repeated.
        depends_on: files or folders whose change makes the stored runs out of date. Those that
            an algorithm's code or parameters name are found without it.
        workers: the number of runs at a time. By default it is what fills the executor, or else
            one a core, except that a run of your own code has no other beside it.
        executor: a `concurrent.futures` executor, a Dask client, or a scheduler's address.
        progress: show a bar after a second; by default, in a terminal or a notebook.

    >>> import kcolorlab as kc
    >>> graphs = kc.experiments.Grid(kc.generators.equipartite, n=100, p=0.5, k=[4, 5], seed=1)
    >>> runs = kc.sweep(graphs, kc.IteratedGreedy(), seeds=2, target="hidden")
    >>> runs[["graph_k", "seed", "k", "success"]]
       graph_k  seed  k  success
    0        4     1  4     True
    1        4     2  4     True
    2        5     1  5     True
    3        5     2  5     True
    """
    seeds, versions = _seeds(seeds), CodeVersions(Inputs(depends_on, store))
    makers, competitors = makers_of(graphs), competitors_of(algorithms, versions)
    total = len(makers) * len(competitors) * len(seeds)
    require_few("these graphs, algorithms and seeds", total)
    limits = {"seconds": seconds, "iterations": iterations, "stall": stall, "target": target}
    with ExitStack() as stack:
        plan = Plan(
            makers=makers,
            competitors=competitors,
            seeds=seeds,
            settings=_settings(limits, initial),
            measures=_measures(measures),
            proximity=proximity,
            extras={"trace": traces, "colors": colorings},
            versions=versions,
            workers=workers_for(executor, workers, stack),
            store=None if store is None else stack.enter_context(closing(Store(store))),
        )
        try:
            plan.carry_out(stack.enter_context(closing(ProgressBar(progress))))
        except KeyboardInterrupt as interrupt:
            interrupt.table = finished = plan.table()  # type: ignore[attr-defined]
            where = "this exception's `table`" if store is None else store
            interrupt.add_note(f"{len(finished):,} of {total:,} runs are kept in {where}.")
            raise
    table = plan.table()
    keys = algorithms if isinstance(algorithms, Mapping) else ()
    if in_latex := {str(key): key for key in keys if isinstance(key, Tex)}:
        table["algorithm"] = [in_latex.get(label, label) for label in table["algorithm"]]
    if len(failed := table[table["error"].notna()]):
        first = failed.iloc[0]
        warn(
            f"{len(failed):,} of {len(table):,} runs failed; see the column `error`. The first "
            f"is {first['algorithm']} on {first['graph']}: {first['error']}"
        )
    return table


def _seeds(seeds: int | Iterable[int]) -> list[int]:
    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        return listed("seeds", range(1, whole("seeds", seeds, 1) + 1))
    checked = [whole("a seed", seed, 0, _LARGEST_SEED) for seed in listed("seeds", seeds)]
    if len(set(checked)) < len(checked):
        raise ValueError("a seed is given twice, which would count the same run twice")
    return checked


def _settings(limits: dict[str, Any], initial: Any) -> dict[str, Any]:
    target = limits["target"]
    if isinstance(target, str) and target not in NAMED_TARGETS:
        raise ValueError(f"a named target is 'hidden' or 'best_known', not {target!r}")
    fixed = {name: value for name, value in limits.items() if not callable(value)}
    Stop(**(fixed | {"target": None} if isinstance(target, str) else fixed))
    return {name: marked(name, value) for name, value in {**limits, "initial": initial}.items()}


def _measures(given: Any) -> Measures | None:
    if given is None or callable(given):
        return given
    if not isinstance(given, Mapping) or not all(map(callable, given.values())):
        raise TypeError("measures must be a dict of functions, or a function that returns a dict")
    return lambda result: {name: measure(result) for name, measure in given.items()}
