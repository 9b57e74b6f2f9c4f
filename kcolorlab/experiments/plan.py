"""A sweep under way. For each cell: look it up or run it, store it, and make its row."""

import datetime
import functools
import itertools
import json
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas

from kcolorlab import Algorithm, Problem, Result, Stop
from kcolorlab.core import as_problem, free_memory
from kcolorlab.experiments import table
from kcolorlab.experiments.code_version import CodeVersions, digest
from kcolorlab.experiments.grid import Formula, formulas_in
from kcolorlab.experiments.lineup import Competitor, Maker, Solver
from kcolorlab.experiments.parcel import Instance
from kcolorlab.experiments.record import Record, record_of_failure, result_of
from kcolorlab.experiments.store import Store
from kcolorlab.experiments.table import Row, argument_cells
from kcolorlab.experiments.workers import Task, Workers
from kcolorlab.io import best_known
from kcolorlab.jit import usable_cores
from kcolorlab.search import ProgressBar, algorithm_for

Measures = Callable[[Result], Mapping[str, Any]]

NAMED_TARGETS = {
    "hidden": "a plain graph with a hidden coloring",
    "best_known": "a graph with the name and size of one in kc.catalogue(), or a known problem",
}


@dataclass(kw_only=True)
class Plan:
    """What a sweep was asked for. `settings` are the limits and `initial`, or their formulas."""

    makers: Sequence[Maker]
    competitors: Sequence[Competitor]
    seeds: Sequence[int]
    settings: Mapping[str, Any]
    measures: Measures | None
    proximity: bool
    extras: Mapping[str, bool]  # Whether a row has its `trace`, and its `colors`.
    versions: CodeVersions
    workers: Workers
    store: Store | None

    def __post_init__(self) -> None:
        self._cells = list(itertools.product(self.competitors, self.seeds))  # Those of a graph.
        names = dict.fromkeys(name for maker in self.makers for name in maker.arguments)
        self._graph_columns = list(argument_cells(names, "graph"))
        self._rows: dict[int, Row] = {}
        self._run_ends: list[float] = []
        self._in_use: dict[int, Instance] = {}  # By thread.
        self._cores, self._room = threading.Semaphore(usable_cores()), free_memory() // 4

    def carry_out(self, bar: ProgressBar) -> None:
        """Do all cells. Those that another process has begun come last, if still undone."""
        began = time.monotonic()
        self._check()
        for skip_claimed in (True, False):
            if len(self._rows) < len(self.makers) * len(self._cells):
                self.workers.work_through(
                    self._jobs(skip_claimed),
                    lambda: bar.update(time.monotonic() - began, self._progress),
                )

    def table(self) -> pandas.DataFrame:
        rows = dict(sorted(self._rows.copy().items()))
        table.name_apart(list(rows.values()), [index // len(self._cells) for index in rows])
        of_algorithms = (name for each in self.competitors for name in self._named(each.point))
        return table.table_of(list(rows.values()), self._graph_columns, of_algorithms)

    def _progress(self) -> tuple[str, float]:
        """Runs that are found in the store do not count toward the pace."""
        done, total = len(self._rows), len(self.makers) * len(self._cells)
        text = f"{done:,} of {total:,} runs"
        if (ran := len(self._run_ends)) > 1:
            left = (time.monotonic() - self._run_ends[0]) / (ran - 1) * (total - done)
            text += f", about {datetime.timedelta(seconds=round(left))} left"
        return text, done / total

    def _check(self) -> None:
        """Refuse a formula that asks for what a cell lacks, or a problem that is not taken."""
        shapes = {tuple(maker.arguments) for maker in self.makers}
        for names, competitor in itertools.product(shapes, self.competitors):
            known = dict.fromkeys(("graph", "problem", "n", "m", *names, *competitor.point))
            known |= argument_cells(dict.fromkeys(names), "graph") | {"algorithm": None}
            for formula in formulas_in(competitor.point) + formulas_in(self.settings):
                formula.check(known)
        problems = [maker.problem for maker in self.makers if maker.problem is not None]
        solvers = [each.solver_for({}) for each in self.competitors if not formulas_in(each.point)]
        for problem, solver in itertools.product(problems, solvers):
            if isinstance(algorithm := solver.parcel.open(), Algorithm):
                algorithm_for(problem, algorithm)

    def _once(self, maker: Maker) -> Callable[[], Instance]:
        """Return a function that gives every thread the same instance, or the same failure."""
        lock, made = threading.Lock(), list[Any]()

        def get() -> Instance:
            with lock:
                try:
                    made[:] = made or [self._make(maker)]
                except Exception as failure:
                    made.append(failure)
            if isinstance(made[0], Exception):
                raise made[0].with_traceback(None)
            return made[0]

        return get

    def _make(self, maker: Maker) -> Instance:
        """Make one instance a core at a time, and none while the others fill their memory."""
        with self._cores:
            while sum(each.size for each in set(self._in_use.copy().values())) > self._room:
                time.sleep(0.1)
            with self.workers.alone(maker.is_users):
                if self.workers.stopped.is_set():
                    raise KeyboardInterrupt
                instance = Instance(as_problem(maker.make()), self.versions)
            self._in_use[threading.get_ident()] = instance
            return instance

    def _jobs(self, skip_claimed: bool) -> Iterator[Callable[[], None]]:
        """Yield the cells graph by graph. Only its jobs hold a graph, so it goes with the last."""
        for number, maker in enumerate(self.makers):
            get = self._once(maker)
            for index in range(number * len(self._cells), (number + 1) * len(self._cells)):
                if index not in self._rows:
                    yield functools.partial(self._do, index, get, skip_claimed)

    def _do(self, index: int, get: Callable[[], Instance], skip_claimed: bool) -> None:
        try:
            row = self._row(index, get, skip_claimed)
        finally:
            self._in_use.pop(threading.get_ident(), None)
        if row is not None and not self.workers.stopped.is_set():
            self._rows[index] = row

    def _row(self, index: int, get: Callable[[], Instance], skip_claimed: bool) -> Row | None:
        """Return a cell's row, or None if it is left for later."""
        number, place = divmod(index, len(self._cells))
        maker, (competitor, seed) = self.makers[number], self._cells[place]
        row = {"graph": maker.label or maker.fallback, "algorithm": competitor.label, "seed": seed}
        row |= argument_cells(maker.arguments, "graph") | self._named(competitor.point)
        if maker.family is not None:
            row["family"] = maker.family
        try:
            instance = self._in_use[threading.get_ident()] = get()
            row |= self._instance_cells(instance, maker)
            if row.get("graph_n") == row["n"]:
                del row["graph_n"]
            around = argument_cells(maker.arguments, "graph") | {"n": row["n"], "m": row["m"]}
            around |= {"problem": instance.problem, "algorithm": competitor.label}
            around |= {**maker.arguments, "graph": instance.graph}  # What a formula may name.
            with self.workers.alone(any(map(formulas_in, (competitor.point, self.settings)))):
                solver = competitor.solver_for(around)
                row |= self._named(solver.arguments)
                row |= {"parameters": solver.text, "code": solver.parcel.version.code}
                limits, initial = self._settings(solver, around | solver.arguments, row)
                task = self._task(solver, instance.problem, limits | {"seed": seed}, initial)
        except Exception as error:
            return row | table.outcome_cells(record_of_failure(error), {}, self.extras)

        key = _key(instance, task, self.versions) if self.store else ""
        record = self.store.find(key) if self.store else None
        if record is None:
            if skip_claimed and self.store and not self.store.claim(key):
                return None
            record = self.workers.run(task, instance)
            if record is None or self.workers.stopped.is_set():
                raise KeyboardInterrupt
            if self.store:
                about = {"fingerprint": instance.graph.fingerprint, "limits": json.dumps(limits)}
                record = self.store.add(key, row | about, record)
            self._run_ends.append(time.monotonic())
        row |= table.outcome_cells(record, limits, self.extras)
        return row | self._measured(record, task, instance.problem, row)

    def _named(self, arguments: Mapping[str, Any]) -> Row:
        return argument_cells(arguments, "algorithm", self._graph_columns)

    def _instance_cells(self, instance: Instance, maker: Maker) -> Row:
        problem, graph = instance.problem, instance.graph
        cells: Row = {"graph": maker.label or graph.name or None, "n": graph.n, "m": graph.m}
        cells |= {"problem": type(problem).__name__, "best_known": problem.best_known}
        if not problem.is_plain:
            cells |= {"problem_measure": str(problem.measure), "problem_code": instance.code}
        elif graph.hidden is not None:
            cells["hidden_k"] = graph.hidden.k
        if problem.is_plain and self.settings.get("target") == "best_known":
            cells["best_known"] = best_known(graph.name, graph.n, graph.m)
        return {name: value for name, value in cells.items() if value is not None}

    def _settings(self, solver: Solver, around: Any, row: Row) -> tuple[dict[str, Any], Any]:
        """Return a cell's limits and its initial coloring."""
        values = {
            name: setting(around) if isinstance(setting, Formula) else setting
            for name, setting in {**self.settings, **solver.limits}.items()
        }
        if (name := values.get("target")) in NAMED_TARGETS:
            values["target"] = row.get("hidden_k" if name == "hidden" else "best_known")
            if values["target"] is None:
                raise ValueError(f"target={name!r} needs {NAMED_TARGETS[name]}; give a function")
        initial = values.pop("initial", None)
        return {name: x for name, x in vars(Stop(**values)).items() if x is not None}, initial

    def _task(self, solver: Solver, problem: Problem, options: Row, initial: Any) -> Task:
        if initial is not None:
            colors = initial.coloring if isinstance(initial, Result) else initial
            options["initial"] = problem.verified(colors)
        if self.proximity and problem.graph.hidden is not None:
            options["proximity"] = True
        # Any other search calls the problem's cost, which is Python, in each iteration.
        homes = (type(each).__module__ for each in (problem, solver.parcel.open()))
        has_own_kernel = all(home.startswith("kcolorlab.problems.") for home in homes)
        is_compiled = solver.is_built_in and (problem.is_plain or has_own_kernel)
        return Task(self.workers.sweep, solver.parcel, options, solver.is_built_in, is_compiled)

    def _measured(self, record: Record, task: Task, problem: Problem, row: Row) -> Row:
        if self.measures is None or record.cost is None:
            return {}
        try:
            with self.workers.alone():
                result = result_of(record, problem, task.algorithm(), task.options["seed"])
                is_late = result.events and result.events[-1].cost < record.cost
                values = {} if is_late else dict(self.measures(result))
        except Exception as error:
            return {"error": f"in a measure: {record_of_failure(error).error}"}
        for name in values.keys() & (table.OWN_COLUMNS | (row.keys() - set(table.TO_BEST))):
            raise ValueError(f"the measure {name!r} has the name of a column; choose another")
        return values


def _key(instance: Instance, task: Task, versions: CodeVersions) -> str:
    options = {**task.options, "proximity": task.options.get("proximity") and instance.graph.hidden}
    parts = [versions.own, instance.identity, instance.code, task.parcel.identity(), options]
    text = json.dumps(parts, sort_keys=True, default=lambda coloring: coloring.colors.tolist())
    return digest(text)[:32]
