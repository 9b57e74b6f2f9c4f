"""No slow corner: each public feature on an input, and on one ten times as large.

    python benchmarks/corners.py [PATTERN]

A size counts vertices, rows or the like. Graphs have ten neighbors a vertex, so a job that is
linear takes ten times as long. Each call runs in a forked process, so this needs Linux. Seconds
are the processor's, without making the input or loading kernels. Megabytes are the call's peak.
"""

import contextlib
import inspect
import math
import multiprocessing
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas
import psutil
import scipy.io
import scipy.sparse
import shapely
from _peers import header, row

import kcolorlab as kc
from kcolorlab import course, experiments, generators, plot, problems, textbook, widgets

MOST_SECONDS, STEEP = 20, 25
NOTICEABLE = 0.3, 50  # Seconds and megabytes, below which a ratio is noise.
BRIEF = {"iterations": 2, "seed": 1}
CASES: dict[str, tuple[int, Callable[[int], Any], Callable[[Any], Any]]] = {}


def case(name: str, size: int, make: Callable[[int], Any], call: Any, *args: Any, **options: Any):
    CASES[name] = size, make, lambda given: call(given, *args, **options)


def cases(module: Any, names: str, size: int, make: Any, *args: Any, **options: Any) -> None:
    """A name may be followed by a slash and a word, which tells its cases apart."""
    for name in names.split():
        function = getattr(module, name.partition("/")[0])
        case(f"{prefix(module)}.{name}", size, make, function, *args, **options)


def prefix(module: Any) -> str:
    return module.__name__.replace("kcolorlab", "kc")


@cache
def sparse(n: int) -> kc.Graph:
    return generators.gnp(n, min(10 / n, 1), seed=1)


def planted(n: int) -> kc.Graph:
    return generators.equipartite(n, min(10 / n, 1), 5, seed=1)


def network(n: int) -> nx.Graph:
    return sparse(n).to_networkx()


def cycle(n: int) -> nx.Graph:
    return nx.cycle_graph(n // 2 * 2)


def grid(n: int) -> nx.Graph:
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, n // 5))


def colored(n: int) -> kc.Result:
    return kc.solve(sparse(n), "greedy")


def matrix(n: int) -> Any:
    return scipy.sparse.coo_array((np.ones(sparse(n).m), sparse(n).edges.T), (n, n))


def enrollments(n: int) -> pandas.DataFrame:
    taken = np.random.default_rng(1).integers(200, size=n)
    return "x" + pandas.DataFrame({"student": np.arange(n) // 4, "course": taken}).astype(str)


def ranges(n: int, longest: int = 0) -> dict[int, range]:
    return {i: range(i, i + 1 + i * 7919 % (longest or n)) for i in range(n)}


def lists(n: int) -> tuple[kc.Graph, dict[int, list[int]]]:
    """A large palette, a tangle that fools a greedy start, and a vertex without a list."""
    allowed = {v: np.random.default_rng(v).choice(n, 3).tolist() for v in range(4, n)}
    graph = kc.Graph.from_edges([*sparse(n).edges.tolist(), (0, 2), (1, 2)], n)
    return graph, allowed | {0: [n, n + 2], 1: [n + 1, n + 3], 2: [n, n + 1]}


def paulis(pairs: int) -> list[str]:
    letters = np.random.default_rng(1).choice(list("IXYZ"), (math.isqrt(pairs), 12))
    return list(map("".join, letters))


def squares(n: int) -> dict[int, Any]:
    return {i: shapely.box(i // 10, i % 10, i // 10 + 1, i % 10 + 1) for i in range(n)}


def sudoku(cells: int) -> Any:
    box = round(cells**0.25)
    rows, columns = np.indices((box * box,) * 2)
    solved = (rows * box + rows // box + columns) % box**2 + 1
    return solved * (np.random.default_rng(1).random(solved.shape) < 0.7)


@cache
def runs(n: int) -> pandas.DataFrame:
    graphs = [generators.gnp(30, 0.5, seed=seed) for seed in range(max(n // 6, 3))]
    return sweep(graphs)


def sweep(graphs: Any, **options: Any) -> pandas.DataFrame:
    names = ["greedy", "dsatur", "iterated-greedy"]
    return kc.sweep(graphs, names, seeds=2, iterations=30, traces=True, workers=1, **options)


def tiny_graphs(n: int) -> list[kc.Graph]:
    return [generators.gnp(10, 0.5, seed=seed) for seed in range(n)]


def results(n: int) -> list[kc.Result]:
    return [kc.solve(planted(50), "iterated-greedy", iterations=20, seed=s) for s in range(n)]


def file(name: str, write: Callable[[int, str], Any]) -> Callable[[int], str]:
    return lambda n: (write(n, f"{n}{name}"), f"{n}{name}")[1]


def edge_table(n: int) -> pandas.DataFrame:
    return "v" + pandas.DataFrame(sparse(n).edges, columns=["source", "target"]).astype(str)


def graph6(n: int, path: str) -> None:
    Path(path).write_bytes(nx.to_graph6_bytes(nx.petersen_graph(), header=False) * n)


FILES = {
    ".col": (10_000, lambda n, path: kc.write(sparse(n), path)),
    ".csv": (10_000, lambda n, path: edge_table(n).to_csv(path, index=False)),
    ".txt": (10_000, lambda n, path: np.savetxt(path, sparse(n).edges, "%d")),
    ".mtx": (10_000, lambda n, path: scipy.io.mmwrite(path, matrix(n))),
    ".xlsx": (200, lambda n, path: edge_table(n).to_excel(path, index=False)),
    ".graphml": (500, lambda n, path: nx.write_graphml(network(n), path)),
    ".gml": (200, lambda n, path: nx.write_gml(network(n), path)),
}
DIMACS = file(".col", FILES[".col"][1])
COLORS = file(
    "-colors.csv", lambda n, path: kc.write_coloring(kc.solve(kc.read(DIMACS(n)), "greedy"), path)
)
ENROLLED = file("-exams.csv", lambda n, path: enrollments(n).to_csv(path, index=False))


def add_graphs() -> None:
    case("kc.Graph/edges", 20_000, lambda n: sparse(n).edges, kc.Graph.from_edges)
    case("kc.Graph/networkx", 3000, network, kc.Graph.from_networkx)
    case("kc.Graph/to_networkx", 3000, sparse, kc.Graph.to_networkx)
    case("kc.Graph/subgraph", 20_000, sparse, lambda graph: graph.subgraph(range(graph.n // 2)))
    case("kc.Graph/complement", 10**6, lambda pairs: sparse(math.isqrt(pairs)), kc.Graph.complement)
    case("kc.Coloring", 20_000, colored, lambda r: kc.Coloring(r.graph, dict(r.items())).classes())
    for suffix, (size, write) in FILES.items():
        cases(kc, f"read/{suffix}", size, file(suffix, write))
    case("kc.read_all", 1000, file(".g6", graph6), lambda path: list(kc.read_all(path)))
    case(
        "kc.read_coloring",
        20_000,
        lambda n: (COLORS(n), kc.read(DIMACS(n))),
        spread(kc.read_coloring),
    )
    cases(kc, "write", 10_000, sparse, "out.col")
    cases(kc, "write_coloring", 20_000, colored, "out.csv")
    cases(kc, "to_cnf", 1000, sparse, 5, "out.cnf")
    cases(kc, "to_lp", 1000, sparse, "out.lp")
    for name, more in {
        "gnp": (),
        "equipartite": (5,),
        "k_colorable": (5,),
        "highly_variable": (5, 2),
        "smoothly_variable": (5, 0.5),
        "variable_density": (5, 0),
        "flat": (5,),
        "k_cooked": (5,),
        "uniquely_k_cooked": (5,),
    }.items():
        family = spread(getattr(generators, name))
        case(f"kc.generators.{name}", 10_000, lambda n, more=more: (n, 10 / n, *more), family)
    for name, (size, arguments) in {
        "leighton": (5000, lambda n: (n, 5, 5 * n)),
        "geometric": (10_000, lambda n: (n, (3 / n) ** 0.5)),
        "geometric_complement": (10**6, lambda pairs: (math.isqrt(pairs), 0.1)),
        "course_scheduling": (500, lambda students: (students,)),
        "queen": (10**5, lambda m: (round((0.6 * m) ** (1 / 3)),)),
        "latin_square": (10**5, lambda m: (round(m ** (1 / 3)),)),
        "mycielski": (10**5, lambda m: (round(math.log(m, 3)) - 1,)),
        "insertions": (10**5, lambda m: (round((m / 6) ** (1 / 3)), 4)),
        "full_insertions": (10**5, lambda m: (round((m / 2) ** (1 / 4)), 4)),
    }.items():
        case(f"kc.generators.{name}", size, arguments, spread(getattr(generators, name)))


def spread(function: Any, **options: Any) -> Any:
    return lambda arguments: function(*arguments, **options)


def add_searches() -> None:
    for name in kc.ALGORITHMS:
        # Those that build one coloring run to its end.
        is_whole = name in ("greedy", "dsatur", "rlf", "xrlf", "maxis", "lmxrlf")
        iterations = 10**15 if is_whole else 2 if name in ("portfolio", "head", "hybrid") else 100
        cases(kc, f"solve/{name}", 2500, sparse, name, iterations=iterations, seed=1)
    cases(kc, "lower_bound", 10_000, sparse, **BRIEF)
    cases(kc, "chromatic_number", 5000, grid, seed=1)
    cases(kc, "is_colorable", 10_000, sparse, 7, seed=1)
    cases(kc, "fractional_chromatic_number", 1000, grid, seed=1)
    cases(kc, "chromatic_polynomial", 400, cycle)
    case("kc.Result/certificate", 5000, colored, kc.Result.save_certificate, "out.json")


def add_problems() -> None:
    add = partial(cases, problems, **BRIEF)
    add("equitable_coloring max_independent_set edge_coloring", 10_000, sparse)
    add("least_conflict least_uncolored", 10_000, sparse, 3)
    add("balanced_coloring", 10_000, sparse, 8)
    add("precoloring", 10_000, sparse, {0: 1})
    add(
        "edge_coloring/parallel",
        600,
        lambda n: nx.MultiGraph([(0, v % 9 + 1) for v in range(5 * n)]),
    )
    add("group_paulis", 10**6, paulis)
    add("face_coloring", 300, grid)
    add("color_map", 500, squares)
    add("column_groups multicolor_ordering", 10_000, matrix)
    add("timetable", 20_000, enrollments)
    add("sudoku latin_square", 81, sudoku)
    add("allocate_registers/long", 1000, ranges)
    add("allocate_registers/long-spilled", 1000, ranges, 16)
    add("allocate_registers/short-spilled", 1000, partial(ranges, longest=100), 16)
    case("kc.problems.list_coloring", 2000, lists, spread(problems.list_coloring, **BRIEF))
    mend = spread(problems.repair, **BRIEF)
    case("kc.problems.repair", 10_000, lambda n: (sparse(n), np.arange(n) % 8), mend)
    cases(problems, "line_graph", 2000, sparse)
    cases(problems, "dual_graph", 300, grid)
    weights = file(".col.w", lambda n, path: np.savetxt(path, np.arange(n) % 9 + 1, "%d"))
    cases(problems, "read", 10_000, lambda n: weights(n) and DIMACS(n), "weighted")
    for kind, count in ((problems.Weighted, "n"), (problems.Bandwidth, "m")):

        def solve(graph: kc.Graph, kind: Any = kind, count: str = count) -> kc.Result:
            amounts = kc.ByNumber(np.arange(getattr(graph, count)) % 9 + 1)
            return kc.solve(kind(graph, amounts), **BRIEF)

        case(f"kc.problems.{kind.__name__}", 10_000, sparse, solve)


def add_experiments() -> None:
    case("kc.sweep", 10, tiny_graphs, sweep)
    case("kc.sweep/stored", 10, tiny_graphs, lambda g: sweep(g, store=f"{os.getpid()}-{len(g)}.db"))
    stored = file(".sqlite", lambda n, path: sweep(tiny_graphs(n), store=path))
    cases(experiments, "read_store", 10, stored, traces=True)
    cases(experiments, "summarize rank results_table traces", 60, runs)
    case(
        "kc.experiments.compare",
        60,
        runs,
        lambda t: experiments.compare(t, *t.algorithm.unique()[:2]),
    )
    cases(plot, "convergence critical_difference performance_profile latex", 60, runs)
    cases(plot, "time_to_target", 60, runs, target=9)
    cases(plot, "heatmap", 60, runs, "algorithm", "seed")
    cases(plot, "save_table", 60, runs, "table")
    cases(plot, "read_table", 60, file("-runs.csv", lambda n, path: plot.save_table(runs(n), path)))
    tune = partial(experiments.tune, kc.IteratedGreedy, {"mix": {"largest": (1, 9)}}, iterations=5)
    graphs = tiny_graphs(8)
    case(
        "kc.experiments.tune",
        2,
        int,
        lambda n: tune(train=graphs[:4], test=graphs[4:], trials=n, workers=1),
    )

    def bundled(n: int) -> str:
        folder = tempfile.mkdtemp(dir=".")
        experiments.bundle(stored(n), folder, graphs=tiny_graphs(n))
        return folder

    case("kc.experiments.bundle", 3, int, bundled)
    cases(experiments, "verify_bundle", 3, bundled)
    cases(plot, "descent plateau", 5, results)
    cases(plot, "draw", 300, sparse)
    shown = lambda n: (sparse(n), colored(n))  # noqa: E731
    case("kc.plot.draw_classes", 300, shown, spread(plot.draw_classes))
    case("kc.plot.save_figure", 300, lambda n: plot.draw(sparse(n)).figure, plot.save_figure, "f")


def add_teaching() -> None:
    """Each step of a textbook algorithm has a copy of the colors, so these jobs are quadratic."""
    for names, make, options in (
        ("greedy dsatur rlf smallest_last brooks misra_gries", network, {}),
        ("konig five_color backtracking_dsatur", grid, {}),
        ("interval lex_bfs", nx.path_graph, {}),
        ("independent_set", network, {"cutoff": 1}),
        ("iterated_greedy", network, {"passes": 3}),
        ("tabucol impasse", network, {"k": 4, "moves": 20}),
    ):
        for name in names.split():
            steps = partial(getattr(textbook, name), **options)
            case(f"kc.textbook.{name}", 30, make, lambda graph, f=steps: textbook.last(f(graph)))
    formula = lambda n: [[v + 1, -(v + 2), v + 3] for v in range(n)]  # noqa: E731
    cases(textbook, "sat_graph", 30, formula)
    cases(course, "step_table filmstrip", 20, network, "greedy")
    cases(course, "animate", 12, network, kc.IteratedGreedy(), "run.gif")
    cases(course, "tikz", 30, network)
    sheets = lambda n: [course.worksheet(seed) for seed in range(n)]  # noqa: E731
    case("kc.course.worksheet", 2, int, sheets)
    cases(course, "save_worksheets", 2, sheets, "sheets.tex")
    cases(widgets, "mix mix_map amplification race", 500, planted)
    cases(widgets, "ridge", 100, planted)
    cases(widgets, "color_it", 20, network)
    cases(widgets, "stepper", 20, network, "greedy")


def command(words: list[Any]) -> int:
    """Return the command's peak in bytes. That of `getrusage` would include this process's."""
    words, peak = [sys.executable, "-m", "kcolorlab", *map(str, words)], 0
    with psutil.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
    assert process.returncode == 0, words
    return peak


def add_commands() -> None:
    for name, words in {
        "--help": lambda n: [],
        "algorithms": lambda n: [],
        "generate": lambda n: ["gnp", n, 10 / n, "--output", "out.col"],
        "solve": lambda n: [DIMACS(n), "--iterations", 2, "--output", "out.csv"],
        "verify": lambda n: [DIMACS(n), COLORS(n)],
        "timetable": lambda n: [ENROLLED(n), "--iterations", 2],
    }.items():
        case(f"kcolorlab {name}", 20_000, words, lambda rest, name=name: command([name, *rest]))


def measured(call: Callable[[Any], Any], given: Any, pipe: Any) -> None:
    signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
    held, began = psutil.Process().memory_info().rss, time.process_time()
    answer = call(given)
    own, child = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    seconds = time.process_time() - began + child.ru_utime + child.ru_stime
    peak = answer if child.ru_maxrss and type(answer) is int else own.ru_maxrss * 1024 - held
    pipe.send((seconds, max(peak, 0) / 1e6))


def forked(call: Callable[[Any], Any], given: Any) -> tuple[float, float]:
    """Return seconds and megabytes, which are infinite after an error or MOST_SECONDS."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(
        None, measured, args=(call, given, theirs)
    )
    process.start()
    process.join()
    return ours.recv() if ours.poll() else (math.inf, math.inf)


def untimed() -> list[str]:
    timed = {name.partition("/")[0] for name in CASES} | {"kc.experiments.sweep"}
    modules = kc, generators, problems, experiments, plot, textbook, course, widgets
    names = ((module, name) for module in modules for name in module.__all__)
    functions = (f"{prefix(m)}.{name}" for m, name in names if inspect.isfunction(getattr(m, name)))
    return [name for name in functions if name not in timed]


def main(pattern: str = "") -> None:
    for add in (
        add_graphs,
        add_searches,
        add_problems,
        add_experiments,
        add_teaching,
        add_commands,
    ):
        add()
    header("feature", "size", "seconds", "at ten times", "MB", "at ten times", "")
    for name, (size, make, call) in CASES.items():
        if re.search(pattern, name):
            if not name.startswith("kcolorlab "):
                with contextlib.suppress(Exception):  # The forked call will show the error.
                    call(make(size))  # Loads the kernels and the libraries.
            small, large = forked(call, make(size)), forked(call, make(10 * size))
            pairs = zip(small, large, NOTICEABLE, strict=True)
            is_steep = any(b > max(STEEP * a, least) for a, b, least in pairs)
            figures = f"{small[0]:.3f}", f"{large[0]:.3f}", f"{small[1]:.0f}", f"{large[1]:.0f}"
            row(name, f"{size:,}", *figures, "STEEP" * is_steep)
            plt.close("all")
    print("\nNot timed:", ", ".join(untimed()))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    plt.switch_backend("agg")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        main(*sys.argv[1:])
