"""A sweep's cells, and taking each from its declaration to its row."""

import contextlib
import dataclasses
import functools
import hashlib
import itertools
import json
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas

from kcolorlab import Coloring, Problem, Result, Stop
from kcolorlab.core import as_problem
from kcolorlab.experiments.backends import Backend
from kcolorlab.experiments.code_version import CodeVersions
from kcolorlab.experiments.competitors import Competitor, Solver
from kcolorlab.experiments.grid import Formula
from kcolorlab.experiments.instances import Instance, Maker, SharedInstance, Workshop
from kcolorlab.experiments.lanes import work_through
from kcolorlab.experiments.record import Record, record_of_failure, result_of
from kcolorlab.experiments.store import Heading, Store
from kcolorlab.experiments.table import (
    OWN_COLUMNS,
    TO_BEST,
    Row,
    argument_cells,
    name_apart,
    outcome_cells,
    table_of,
)
from kcolorlab.experiments.tally import Tally
from kcolorlab.experiments.task import Task
from kcolorlab.io import best_known
from kcolorlab.search import ProgressBar

Measures = Callable[[Result], Mapping[str, Any]]

NAMED_TARGETS = ("hidden", "best_known")
_MOST_EDGES_AHEAD = 10**7


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What a sweep was asked for. `settings` are the limits and `initial`, or their formulas."""

    makers: list[Maker]
    competitors: Sequence[Competitor]
    seeds: Sequence[int]
    settings: Mapping[str, Any]
    measures: Measures | None
    proximity: bool
    traces: bool
    colorings: bool
    versions: CodeVersions

    def __len__(self) -> int:
        return len(self.makers) * len(self.competitors) * len(self.seeds)

    @property
    def has_formulas(self) -> bool:
        return any(isinstance(x, Formula) for x in self.settings.values())

    def check_formulas(self) -> None:
        """Refuse a function that asks for a value that some cell lacks, before any work."""
        for arguments in {tuple(maker.arguments) for maker in self.makers}:
            known = dict.fromkeys(("graph", "problem", "n", "m", *arguments))
            known |= argument_cells(dict.fromkeys(a for a in arguments if a != "n"), "graph")
            for competitor in self.competitors:
                own = {**known, **competitor.point}
                for name, formula in (competitor.grid._formulas if competitor.grid else {}).items():
                    formula.check(own)
                    own[name] = None
                for setting in self.settings.values():
                    if isinstance(setting, Formula):
                        setting.check({**own, "algorithm": None})

    def check_problems(self) -> None:
        """Refuse an algorithm that does not take a problem. The samples are kept for their runs."""
        room = _MOST_EDGES_AHEAD
        for number, maker in enumerate(self.makers):
            if not maker.is_sample or (maker.is_users and room < 0):
                continue
            try:
                problem = as_problem(maker.make())
            except Exception:  # Its rows will say why.
                continue
            if maker.is_users:
                room -= problem.graph.n + problem.graph.m
                make = functools.partial(_first_or_new, [problem], maker.make)
                self.makers[number] = dataclasses.replace(maker, make=make)
            for competitor in self.competitors:
                solver = competitor.solver
                if not problem.is_plain:
                    with contextlib.suppress(Exception):
                        solver = competitor.solver_for(_around(problem, maker), self.versions)
                if solver:
                    solver.check(problem)


def _first_or_new(made: list[Problem], make: Callable[[], Any]) -> Any:
    return made.pop() if made else make()


def _around(problem: Problem, maker: Maker) -> dict[str, Any]:
    """Return the values that a formula may name."""
    graph = problem.graph
    named = argument_cells(maker.arguments, "graph") | {"n": graph.n, "m": graph.m}
    return named | {"problem": problem, **maker.arguments, "graph": graph}


@dataclass
class Execution:
    """A plan being carried out."""

    plan: Plan
    backend: Backend
    store: Store | None
    bar: ProgressBar
    stopped: threading.Event = field(default_factory=threading.Event)
    _rows: dict[int, Row] = field(default_factory=dict)
    _tally: Tally = field(default_factory=Tally)

    def carry_out(self) -> None:
        """Do all cells. Those that another process has begun come last, if still undone."""
        plan, began = self.plan, time.monotonic()

        def show() -> None:
            self.bar.update(time.monotonic() - began, lambda: self._tally.progress(len(plan)))

        plan.check_formulas()
        plan.check_problems()
        for skip_claimed in (True, False):
            if len(self._rows) < len(plan):
                work_through(self._jobs(skip_claimed), self.backend, self.stopped, show)

    def _jobs(self, skip_claimed: bool) -> Iterator[Callable[[], None]]:
        """Yield the cells graph by graph, so that few graphs are held at once."""
        plan = self.plan
        workshop = Workshop(plan.versions, self.backend.turns, self.stopped)
        cells = list(itertools.product(plan.competitors, plan.seeds))
        for number, maker in enumerate(plan.makers):
            numbered = enumerate(cells, number * len(cells))
            undone = [(index, *cell) for index, cell in numbered if index not in self._rows]
            shared = SharedInstance(maker, len(undone), workshop)
            for index, competitor, seed in undone:
                yield functools.partial(self._do, index, shared, competitor, seed, skip_claimed)

    def table(self) -> pandas.DataFrame:
        plan, rows = self.plan, dict(sorted(self._rows.copy().items()))
        per_graph = len(plan.competitors) * len(plan.seeds)
        name_apart(list(rows.values()), [index // per_graph for index in rows])
        of_algorithms = (
            column
            for competitor in plan.competitors
            if competitor.grid
            for column in self._algorithm_cells(dict.fromkeys(competitor.grid._order))
        )
        return table_of(list(rows.values()), self._graph_columns, of_algorithms)

    @functools.cached_property
    def _graph_columns(self) -> list[str]:
        names = dict.fromkeys(name for maker in self.plan.makers for name in maker.arguments)
        return list(argument_cells(names, "graph"))

    def _algorithm_cells(self, arguments: Mapping[str, Any]) -> Row:
        return argument_cells(arguments, "algorithm", self._graph_columns)

    def _do(self, index: int, shared: SharedInstance, *cell: Any) -> None:
        try:
            row, stored = self._row(shared, *cell)
            if row is not None and not self.stopped.is_set():
                self._rows[index] = row
                self._tally.count(stored=stored, failed=row["error"] is not None)
        finally:
            shared.release()

    def _row(
        self, shared: SharedInstance, competitor: Competitor, seed: int, skip_claimed: bool
    ) -> tuple[Row | None, bool]:
        """Return a cell's row, or None if it is left for later, and whether it was in the store."""
        plan, maker = self.plan, shared.maker
        row = {"graph": maker.label or maker.fallback, "algorithm": competitor.label, "seed": seed}
        row |= argument_cells(maker.arguments, "graph") | self._algorithm_cells(competitor.point)
        if maker.family is not None:
            row["family"] = maker.family
        cells = functools.partial(outcome_cells, traces=plan.traces, colorings=plan.colorings)
        try:
            instance = shared.get()
            graph, problem = instance.graph, instance.problem()
            row |= _instance_cells(instance, maker)
            if plan.settings.get("target") == "best_known" and problem.is_plain:
                row["best_known"] = best_known(graph.name, graph.n, graph.m)
            if row.get("graph_n") == graph.n:
                del row["graph_n"]
            around = _around(problem, maker)
            with self.backend.turns.alone(competitor.solver is None or plan.has_formulas):
                solver = competitor.solver_for(around, plan.versions)
                row |= self._algorithm_cells(solver.arguments)
                row |= {"parameters": solver.text, "code": solver.parcel.version.code}
                around |= {**solver.arguments, "algorithm": competitor.label}
                limits, initial = self._settings(solver, problem, around)
        except Exception as error:
            return row | cells(record_of_failure(error), {}), False

        options = {**limits, "seed": seed}
        if initial is not None:
            options["initial"] = initial
        if plan.proximity and graph.hidden is not None:
            options["proximity"] = True
        # Any other search calls the problem's cost, which is Python, in each iteration.
        homes = (type(each).__module__ for each in (problem, solver.parcel.open()))
        has_own_kernel = all(home.startswith("kcolorlab.problems.") for home in homes)
        is_compiled = solver.is_built_in and (problem.is_plain or has_own_kernel)
        task = Task(self.backend.sweep, solver.parcel, options, solver.is_built_in, is_compiled)
        key = _key(instance, task, plan.versions) if self.store else ""
        record = stored = self.store.find(key) if self.store else None
        if record is None:
            if skip_claimed and self.store and not self.store.claim(key):
                return None, False
            record = self.backend.run(task, shared)
            if record is None or self.stopped.is_set():
                raise KeyboardInterrupt
            if self.store:
                about = {"key": key, "fingerprint": graph.fingerprint, "limits": json.dumps(limits)}
                heading = Heading._make(map((row | about).get, Heading._fields))
                record = self.store.add(heading, record)
        row |= cells(record, limits)
        return row | self._measured(record, task, problem, row), stored is not None

    def _settings(
        self, solver: Solver, problem: Problem, around: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Coloring | None]:
        values = {
            name: setting(around) if isinstance(setting, Formula) else setting
            for name, setting in self.plan.settings.items()
            if name not in solver.limits
        }
        if values.get("target") in NAMED_TARGETS:
            values["target"] = _named_target(values["target"], problem)
        initial = values.pop("initial", None)
        if initial is not None:
            initial = problem.verified(initial.coloring if isinstance(initial, Result) else initial)
        stop = Stop(**values, **solver.limits)
        return {name: value for name, value in vars(stop).items() if value is not None}, initial

    def _measured(self, record: Record, task: Task, problem: Problem, row: Row) -> Row:
        if self.plan.measures is None or record.cost is None:
            return {}
        try:
            with self.backend.turns.alone():
                result = result_of(record, problem, task.algorithm(), task.options["seed"])
                is_late = result.events and result.events[-1].cost < record.cost
                values = {} if is_late else dict(self.plan.measures(result))
        except Exception as error:
            return {"error": f"in a measure: {record_of_failure(error).error}"}
        if taken := [
            name for name in values if name in OWN_COLUMNS or name in row.keys() - TO_BEST
        ]:
            raise ValueError(f"the measure {taken[0]!r} has the name of a column; choose another")
        return values


def _named_target(name: str, problem: Problem) -> int:
    graph, k = problem.graph, None
    if not problem.is_plain:
        fault = f"is a number of colors, not a cost of {type(problem).__name__}"
    elif name == "hidden":
        k = None if graph.hidden is None else graph.hidden.k
        fault = "needs a graph with a hidden coloring"
    else:
        k = best_known(graph.name, graph.n, graph.m)
        fault = "needs a graph with the name and size of one in kc.catalogue()"
    if k is None:
        raise ValueError(
            f"target={name!r} {fault}; for others give a function, such as "
            "target=lambda graph: known[graph.name]"
        )
    return k


def _instance_cells(instance: Instance, maker: Maker) -> Row:
    graph = instance.graph
    name = maker.label or graph.name or maker.fallback
    cells = {"graph": name, "problem": instance.name, "n": graph.n, "m": graph.m}
    if instance.code:
        return cells | {"problem_measure": instance.measure, "problem_code": instance.code}
    return cells if graph.hidden is None else cells | {"hidden_k": graph.hidden.k}


def _key(instance: Instance, task: Task, versions: CodeVersions) -> str:
    options = dict(task.options)
    if "proximity" in options:
        options["proximity"] = instance.graph.hidden
    text = json.dumps(
        [versions.own, instance.identity, instance.code, task.parcel.identity(), options],
        sort_keys=True,
        default=lambda coloring: hashlib.sha256(coloring.colors.astype("<i4").data).hexdigest(),
    )
    return hashlib.sha256(text.encode()).hexdigest()[:32]
