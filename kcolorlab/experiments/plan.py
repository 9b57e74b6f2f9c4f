"""A sweep's cells, and taking each from its declaration to its row."""

import functools
import hashlib
import itertools
import json
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas

from kcolorlab import Coloring, Graph, Result, Stop
from kcolorlab.experiments.backends import Threads
from kcolorlab.experiments.code_version import CodeVersions
from kcolorlab.experiments.entrants import Entrant, Method, numbered_apart
from kcolorlab.experiments.graphs import GraphCache, SharedGraph, Source
from kcolorlab.experiments.grid import Formula
from kcolorlab.experiments.lanes import Cell, work_through
from kcolorlab.experiments.progress import Progress
from kcolorlab.experiments.record import Record, record_of_failure, result_of
from kcolorlab.experiments.store import Heading, Store
from kcolorlab.experiments.table import (
    OWN_COLUMNS,
    TO_BEST,
    Row,
    argument_cells,
    outcome_cells,
    table_of,
)
from kcolorlab.experiments.task import Task
from kcolorlab.io import best_known

Measures = Callable[[Result], Mapping[str, Any]]


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What a sweep was asked for. `settings` are the limits and `initial`, or their formulas."""

    sources: Sequence[Source]
    entrants: Sequence[Entrant]
    seeds: Sequence[int]
    settings: Mapping[str, Any]
    measures: Measures | None
    best_known: bool
    proximity: bool
    traces: bool
    colorings: bool
    versions: CodeVersions

    def __len__(self) -> int:
        return len(self.sources) * len(self.entrants) * len(self.seeds)

    def check_formulas(self) -> None:
        """Refuse a function that asks for a value that some cell lacks, before any work."""
        for arguments in {tuple(source.arguments) for source in self.sources}:
            known = dict.fromkeys(("graph", "n", "m", *arguments))
            known |= argument_cells(dict.fromkeys(a for a in arguments if a != "n"), "graph")
            for entrant in self.entrants:
                own = {**known, **entrant.point}
                for name, formula in (entrant.grid._formulas if entrant.grid else {}).items():
                    formula.check(own)
                    own[name] = None
                for setting in self.settings.values():
                    if isinstance(setting, Formula):
                        setting.check({**own, "algorithm": None})


@dataclass
class Execution:
    """A plan being carried out."""

    plan: Plan
    backend: Threads
    store: Store | None
    progress: Progress
    stopped: threading.Event = field(default_factory=threading.Event)
    _rows: dict[int, Row] = field(default_factory=dict)
    _built_in: set[str] = field(default_factory=set)

    def carry_out(self) -> None:
        """Do all cells. Those that another process has begun come last, if still undone."""
        for skip_claimed in (True, False):
            if len(self._rows) < len(self.plan):
                work_through(
                    self._jobs(skip_claimed), self.backend, self.stopped, self.progress.show
                )

    def _jobs(self, skip_claimed: bool) -> Iterator[Cell]:
        """Yield the cells graph by graph, so that few graphs are held at once."""
        plan, cache = self.plan, GraphCache()
        cells = list(itertools.product(plan.entrants, plan.seeds))
        for number, source in enumerate(plan.sources):
            numbered = enumerate(cells, number * len(cells))
            undone = [(index, *cell) for index, cell in numbered if index not in self._rows]
            shared = SharedGraph(source, len(undone), cache)
            for index, entrant, seed in undone:
                job = functools.partial(self._do, index, shared, entrant, seed, skip_claimed)
                yield job, self._runs_alone(entrant)

    def _runs_alone(self, entrant: Entrant) -> bool:
        """An algorithm that depends on the graph is unknown until its first run."""
        known = entrant.method.is_built_in if entrant.method else entrant.label in self._built_in
        return self.backend.runs_python_alone and not known

    def table(self) -> pandas.DataFrame:
        plan, rows = self.plan, dict(sorted(self._rows.copy().items()))
        per_graph = len(plan.entrants) * len(plan.seeds)
        names = {index // per_graph: row["graph"] for index, row in rows.items()}
        names = dict(zip(names, numbered_apart(names.values()), strict=True))
        for index, row in rows.items():
            row["graph"] = names[index // per_graph]
        of_algorithms = (
            column
            for entrant in plan.entrants
            if entrant.grid
            for column in self._algorithm_cells(dict.fromkeys(entrant.grid._order))
        )
        return table_of(list(rows.values()), self._graph_columns, of_algorithms)

    @functools.cached_property
    def _graph_columns(self) -> list[str]:
        names = dict.fromkeys(name for source in self.plan.sources for name in source.arguments)
        return list(argument_cells(names, "graph"))

    def _algorithm_cells(self, arguments: Mapping[str, Any]) -> Row:
        return argument_cells(arguments, "algorithm", self._graph_columns)

    def _do(
        self, index: int, shared: SharedGraph, entrant: Entrant, seed: int, skip_claimed: bool
    ) -> None:
        try:
            row, stored = self._row(shared, entrant, seed, skip_claimed)
            if row is not None and not self.stopped.is_set():
                self._rows[index] = row
                self.progress.count(stored=stored, failed=row["error"] is not None)
        finally:
            shared.release()

    def _row(
        self, shared: SharedGraph, entrant: Entrant, seed: int, skip_claimed: bool
    ) -> tuple[Row | None, bool]:
        """Return a cell's row, or None if it is left for later, and whether it was in the store."""
        plan, source = self.plan, shared.source
        row = {"graph": source.label or source.fallback, "algorithm": entrant.label, "seed": seed}
        row |= argument_cells(source.arguments, "graph") | self._algorithm_cells(entrant.point)
        if source.family is not None:
            row["family"] = source.family
        cells = functools.partial(outcome_cells, traces=plan.traces, colorings=plan.colorings)
        try:
            graph = shared.get(self.stopped)
            row |= _graph_cells(graph, source)
            if plan.best_known:  # In the row alone: no formula and no algorithm can name it.
                row["best_known"] = best_known(graph.name, graph.n, graph.m)
            if row.get("graph_n") == graph.n:
                del row["graph_n"]
            around = {"n": graph.n, "m": graph.m, **source.arguments, "graph": graph}
            around = argument_cells(source.arguments, "graph") | around
            method = entrant.method_for(around, plan.versions)
            (self._built_in.add if method.is_built_in else self._built_in.discard)(entrant.label)
            row |= self._algorithm_cells(method.arguments)
            row |= {"parameters": method.text, "code": method.parcel.version.code}
            around |= {**method.arguments, "algorithm": entrant.label}
            limits, initial = self._settings(method, graph, around)
        except Exception as error:
            return row | cells(record_of_failure(error), {}), False

        options = {**limits, "seed": seed}
        if initial is not None:
            options["initial"] = initial
        if plan.proximity and graph.hidden is not None:
            options["proximity"] = True
        task = Task(self.backend.sweep, method.parcel, options)
        key = _key(shared.identity, method, task, graph) if self.store else ""
        record = stored = self.store.find(key) if self.store else None
        if record is None:
            if skip_claimed and self.store and not self.store.claim(key):
                return None, False
            record = self.backend.run(task, graph, shared)
            if record is None or self.stopped.is_set():
                raise KeyboardInterrupt
            if self.store:
                about = (str(row["graph"]), graph.fingerprint, graph.n, graph.m, entrant.label)
                heading = Heading(
                    key, *about, method.text, str(row["code"]), json.dumps(limits), seed
                )
                record = self.store.add(heading, record)
        row |= cells(record, limits)
        return row | self._measured(record, task, graph, row), stored is not None

    def _settings(
        self, method: Method, graph: Graph, around: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Coloring | None]:
        values = {
            name: setting(around) if isinstance(setting, Formula) else setting
            for name, setting in self.plan.settings.items()
            if name not in method.limits
        }
        initial = values.pop("initial", None)
        if initial is not None:
            initial = Coloring(graph, initial.coloring if isinstance(initial, Result) else initial)
        stop = Stop(**values, **method.limits)
        return {name: value for name, value in vars(stop).items() if value is not None}, initial

    def _measured(self, record: Record, task: Task, graph: Graph, row: Row) -> Row:
        if self.plan.measures is None or record.error is not None:
            return {}
        try:
            result = result_of(record, graph, task.algorithm(), task.options["seed"])
            values = dict(self.plan.measures(result))
        except Exception as error:
            return {"error": f"in a measure: {record_of_failure(error).error}"}
        if taken := [
            name for name in values if name in OWN_COLUMNS or name in row.keys() - TO_BEST
        ]:
            raise ValueError(f"the measure {taken[0]!r} has the name of a column; choose another")
        return values


def _graph_cells(graph: Graph, source: Source) -> Row:
    cells = {"graph": source.label or graph.name or source.fallback, "n": graph.n, "m": graph.m}
    return cells if graph.hidden is None else cells | {"hidden_k": graph.hidden.k}


def _key(graph_identity: str, method: Method, task: Task, graph: Graph) -> str:
    options = dict(task.options)
    if "proximity" in options:
        options["proximity"] = graph.hidden
    text = json.dumps(
        [graph_identity, method.parcel.identity(), options],
        sort_keys=True,
        default=lambda coloring: hashlib.sha256(coloring.colors.astype("<i4").data).hexdigest(),
    )
    return hashlib.sha256(text.encode()).hexdigest()[:32]
