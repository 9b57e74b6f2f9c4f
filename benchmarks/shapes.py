"""Whether `seconds=` and Ctrl-C hold on graphs of awkward shapes.

    python benchmarks/shapes.py [portfolio] [algorithms] [problems] [inputs] [--only TEXT] [--cpu]

Each case runs twice in a forked process, so this needs Linux: once to its time limit, and once
until a Ctrl-C. The longest step is the longest time between two looks at either.
"""

import _thread
import argparse
import functools
import multiprocessing
import re
import resource
import sys
import threading
import time
import traceback
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas
import scipy.sparse
import shapely

import kcolorlab as kc
from kcolorlab import problems
from kcolorlab.jit.decorators import compile_seconds
from kcolorlab.search.stop import Budget

ALLOWED = 1.0  # Seconds, for an overrun and for the answer to Ctrl-C.
PATIENCE = 5  # Seconds past its limit, after which a case counts as hung.
Call = Callable[..., Any]


def graph_of(*edges: Any, n: int | None = None) -> kc.Graph:
    return kc.Graph.from_edges(np.concatenate([np.reshape(each, (-1, 2)) for each in edges]), n)


def clique(n: int) -> Any:
    return np.column_stack(np.triu_indices(n, 1))


def joined(ones: Any, others: Any) -> Any:
    return np.column_stack([np.repeat(ones, len(others)), np.tile(others, len(ones))])


def path(n: int) -> Any:
    return np.column_stack([np.arange(n - 1), np.arange(1, n)])


def copies(graph: nx.Graph, count: int) -> kc.Graph:
    return graph_of(np.array(graph.edges) + len(graph) * np.arange(count)[:, None, None])


def gnp(n: int, p: float) -> Any:
    return kc.generators.gnp(n, p, seed=1).edges


SHAPES: dict[str, Callable[[], kc.Graph]] = {
    "K5000": lambda: graph_of(clique(5000)),
    "K2000 joined to G(100, 1/2)": lambda: graph_of(
        clique(2000), gnp(100, 0.5) + 2000, joined(range(2000), range(2000, 2100))
    ),
    "K2000 less a matching": lambda: graph_of([(u, v) for u, v in clique(2000) if u ^ v != 1]),
    "K1500,1500": lambda: graph_of(joined(range(1500), range(1500, 3000))),
    "G(2000, 0.9)": lambda: graph_of(gnp(2000, 0.9)),
    "star of 200,000": lambda: graph_of(joined([0], range(1, 200_001))),
    "path of 1,000,000": lambda: graph_of(path(1_000_000)),
    "odd wheel of 200,000": lambda: graph_of(
        path(199_999), (0, 199_998), joined([199_999], range(199_999))
    ),
    "20,000 Grötzsch graphs": lambda: copies(nx.mycielski_graph(4), 20_000),
    "sparse 100,000 with 5 hubs": lambda: graph_of(
        gnp(100_000, 1e-4), joined(range(100_000, 100_005), range(100_000))
    ),
    "G(100, 1/2) among 1,000,000": lambda: graph_of(gnp(100, 0.5), n=1_000_000),
    "K500 with a tail of 100,000": lambda: graph_of(clique(500), path(100_000) + 499),
}


def bordered(n: int, width: int) -> Any:
    """Return a tridiagonal matrix whose first row has `width` entries."""
    matrix = scipy.sparse.diags_array([1.0] * 3, offsets=[-1, 0, 1], shape=(n, n), format="csr")
    return scipy.sparse.vstack([scipy.sparse.csr_array([np.arange(n) < width]), matrix])


def enrollments(students: int, courses: int, each: int) -> pandas.DataFrame:
    taken = np.random.default_rng(1).integers(courses, size=students * each)
    table = pandas.DataFrame({"student": np.repeat(np.arange(students), each), "course": taken})
    return "x" + table.astype(str)


def squares(side: int) -> dict[Any, Any]:
    return {(x, y): shapely.box(x, y, x + 1, y + 1) for x in range(side) for y in range(side)}


def lives(count: int) -> dict[int, tuple[int, int]]:
    return {i: (i, i + 1 + i * 7919 % 300) for i in range(count)}


INPUTS: dict[str, tuple[Callable[[], Any], Call]] = {
    "500,000 enrollments": (lambda: enrollments(100_000, 2000, 5), problems.timetable),
    "500,000 enrollments, 30 slots": (
        lambda: enrollments(100_000, 2000, 5),
        functools.partial(problems.timetable, slots=30),
    ),
    "one student in 2,000 courses": (lambda: {"Ada": range(2000)}, problems.timetable),
    "Jacobian, a full row of 100,000": (lambda: bordered(100_000, 100_000), problems.column_groups),
    "Jacobian, a row of 50,000 in 100,000": (
        lambda: bordered(100_000, 50_000),
        problems.column_groups,
    ),
    "arrow matrix of 200,000": (
        lambda: bordered(200_000, 200_000).tocsr()[:-1],
        problems.multicolor_ordering,
    ),
    "star of 20,000, edges": (
        lambda: graph_of(joined([0], range(1, 20_001))),
        problems.edge_coloring,
    ),
    "map of 10,000 squares": (lambda: squares(100), problems.color_map),
    "20,000 live ranges": (
        lambda: lives(20_000),
        functools.partial(problems.allocate_registers, k=16),
    ),
    "empty sudoku of 36 by 36": (lambda: np.zeros((36, 36), int), problems.sudoku),
    "empty Latin square of 60": (lambda: np.zeros((60, 60), int), problems.latin_square),
}
PROBLEMS: dict[str, Call] = {
    "edge_coloring": problems.edge_coloring,
    "equitable_coloring": problems.equitable_coloring,
    "balanced_coloring": lambda graph, **limits: problems.balanced_coloring(graph, 20, **limits),
    "least_conflict": lambda graph, **limits: problems.least_conflict(graph, 3, **limits),
    "least_uncolored": lambda graph, **limits: problems.least_uncolored(graph, 3, **limits),
    "max_independent_set": problems.max_independent_set,
    "precoloring": lambda graph, **limits: problems.precoloring(graph, {0: 1, 1: 0}, **limits),
    "repair": lambda graph, **limits: problems.repair(graph, np.arange(graph.n) % 3, **limits),
}


class Timing(NamedTuple):
    late: float  # How long after the limit, or the Ctrl-C, the call returned.
    step: float = 0
    where: str = ""  # What was running in the longest step.
    megabytes: float = 0
    refusal: str = ""


def timed(call: Call, given: Any, seconds: float, ctrl_c_at: float | None, pipe: Any) -> None:
    """Make one call, in a process of its own, and send back its timing."""
    began, compiled = time.perf_counter(), compile_seconds()
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    looked, longest, places, refusal = 0.0, (0.0, ""), [""], ""

    def now() -> float:
        return time.perf_counter() - began - (compile_seconds() - compiled)

    def look() -> None:
        nonlocal looked, longest, places
        if threading.current_thread() is not threading.main_thread():
            return
        if (step := now() - looked) > longest[0]:
            longest = step, max(places, key=places.count)
        looked, places = now(), [""]

    def watch(press_at: float | None) -> None:
        elapsed = 0.0
        while elapsed < (ctrl_c_at or seconds) + PATIENCE:
            before = time.perf_counter()
            time.sleep(0.02)
            stack = traceback.walk_stack(sys._current_frames()[threading.main_thread().ident])
            ours = [f.f_code.co_name for f, _ in stack if "kcolorlab" in f.f_code.co_filename]
            frames = [
                f for top in sys._current_frames().values() for f, _ in traceback.walk_stack(top)
            ]
            if not any(f.f_code.co_name == "_compile_for_args" for f in frames):
                elapsed += time.perf_counter() - before
            places.append(" < ".join(ours[:3]))
            if press_at is not None and elapsed >= press_at:
                press_at = _thread.interrupt_main()
        pipe.send(Timing(np.inf, np.inf, places[-1]))

    limit_met = Budget.limit_met
    Budget.limit_met = lambda *arguments: (look(), limit_met(*arguments))[1]
    threading.Thread(target=watch, args=(ctrl_c_at,), daemon=True).start()
    try:
        call(given, seconds=seconds, seed=1)
    except (MemoryError, ValueError, KeyboardInterrupt) as error:
        refusal = type(error).__name__
    look()
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - memory
    pipe.send(Timing(max(looked - (ctrl_c_at or seconds), 0), *longest, memory / 1e3, refusal))


def forked(*arguments: Any) -> Timing:
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=timed, args=(*arguments, theirs))
    process.start()
    theirs.close()
    try:
        return ours.recv()
    except EOFError:
        return Timing(np.inf, refusal="crashed")
    finally:
        process.kill()
        process.join()


def cases(groups: list[str]) -> Iterator[tuple[str, str, Callable[[], Any], Call, float]]:
    """Yield a shape's name, a method's name, what makes the shape, the call and its limit."""
    methods: dict[str, tuple[Call, float]] = {}
    if "portfolio" in groups:
        methods |= {"portfolio": (kc.solve, 3), "lower_bound": (kc.lower_bound, 2)}
    if "algorithms" in groups:
        names = [name for name in kc.ALGORITHMS if name != "portfolio"]
        methods |= {name: (functools.partial(kc.solve, algorithm=name), 0.5) for name in names}
    if "problems" in groups:
        methods |= {name: (call, 1) for name, call in PROBLEMS.items()}
    for shape, make in SHAPES.items():
        made = functools.cache(make)
        yield from ((shape, name, made, *method) for name, method in methods.items())
    if "inputs" in groups:
        for shape, (make, call) in INPUTS.items():
            yield shape, getattr(call, "func", call).__name__, make, call, 2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "groups", nargs="*", default=["portfolio", "algorithms", "problems", "inputs"]
    )
    parser.add_argument("--only", default="", help="a pattern for 'SHAPE: METHOD'")
    parser.add_argument("--cpu", action="store_true", help="use CPU time, on a busy machine")
    parser.add_argument("--no-ctrl-c", action="store_true", help="skip each case's second run")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    if args.cpu:
        time.perf_counter = time.process_time
    small, loaded = kc.generators.gnp(60, 0.3, seed=1), set()
    worst: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
    for shape, method, make, call, seconds in cases(args.groups):
        if not re.search(args.only, f"{shape}: {method}"):
            continue
        if shape in SHAPES and method not in loaded:  # Load its kernels once, before the forks.
            call(small, seconds=0.05)
            loaded.add(method)
        given = make()
        run = forked(call, given, seconds, None)
        ctrl_c = 0 if args.no_ctrl_c else forked(call, given, 60, seconds / 2).late
        worst[shape].append((run.step, run.late, ctrl_c))
        missed = f"MISSED in {run.where}" if max(run.step, run.late, ctrl_c) > ALLOWED else ""
        print(
            f"{shape}: {method}: step {run.step:.2f} s, overrun {run.late:.2f} s, Ctrl-C "
            f"{ctrl_c:.2f} s, {run.megabytes:.0f} MB {run.refusal} {missed}",
            flush=True,
        )
    print("\n| shape | cases | longest step | overrun | Ctrl-C | cases over a second |")
    print("| --- | --- | --- | --- | --- | --- |")
    for shape, rows in worst.items():
        most = " | ".join(f"{value:.2f}" for value in np.max(rows, axis=0))
        print(f"| {shape} | {len(rows)} | {most} | {(np.max(rows, axis=1) > ALLOWED).sum()} |")


if __name__ == "__main__":
    main()
