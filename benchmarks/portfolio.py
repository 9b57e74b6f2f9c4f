"""The default `kc.solve`: python benchmarks/portfolio.py SECTION [GRAPH ...]

colors   twenty hard graphs, 60 s each, the median of three seeds; a run stops at the best known
goals    the same, but each run stops at what is expected of it
flat     flat graphs with shuffled vertices, likewise
unseen   new graphs of the same kinds, likewise with one seed
proofs   the DIMACS and COLOR02 graphs that are proved optimal within 10 s, and within 60 s
peers    the twenty against networkx, GCol, rustworkx and igraph, at equal time
scale    a million vertices
tiny     5,000 small graphs, read and solved exactly, against networkx's reading and greedy coloring
"""

import importlib.util
import math
import multiprocessing
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import psutil
from _peers import fastest, header, row

import kcolorlab as kc

# The fewest colors in any of the five papers.
PAPERS = {
    "DSJC250.5": 28, "DSJC500.1": 12, "DSJC500.5": 49, "DSJC500.9": 126, "DSJC1000.1": 22,
    "DSJC1000.5": 84, "DSJR500.1c": 85, "DSJR500.5": 124, "r250.5": 66, "r1000.5": 243,
    "flat300_26_0": 26, "flat300_28_0": 32, "flat1000_60_0": 60, "flat1000_76_0": 85,
    "latin_square_10": 99, "le450_15c": 15, "le450_25c": 26, "queen13_13": 14, "wap01a": 42,
    "school1": 14,
}  # fmt: skip
# What the portfolio is expected to reach, where that is above the best known.
GOALS = {
    "DSJC500.5": 48, "DSJC1000.5": 83, "latin_square_10": 100, "le450_25c": 26,
}  # fmt: skip
FLAT = ["flat300_28_0", "flat1000_76_0", "1000,0.5,83", "2000,0.5,130", "600,0.7,72"]
PEER_SECONDS = 3
CROSSING = "r?(eecn|sqrp|visp)"  # These graphs of the catalogue are for dense.py.
TINY_GRAPHS = 5000
BEST_KNOWN = kc.catalogue().best_known


def median_run(graph: kc.Graph, seconds: float, target: int) -> tuple[kc.Result, str]:
    """Return the median run of three seeds, and each run's colors. The search sees no target."""
    runs = []
    for seed in (1, 2, 3):
        runs.append(kc.solve(graph, seconds=seconds, target=target, seed=seed))
        if len(runs) == 2 and runs[0].k == runs[1].k:
            break  # A third run cannot change the median.
    median = sorted(runs, key=lambda run: (run.k, run.seconds))[1]
    return median, ", ".join(str(run.k) for run in runs)


def last_gain(result: kc.Result) -> tuple[str, str]:
    gain = result.trace[result.trace.k == result.k].iloc[0]
    return f"{gain.seconds:.1f}", gain.source


def goals(names: list[str]) -> None:
    colors(names, GOALS)


def colors(names: list[str], stops: dict[str, int] | None = None) -> None:
    header("graph", "best known", "five papers", "ours", "runs", "s to the last gain", "by")
    excess = 0
    for name in names or PAPERS:
        median, runs = median_run(kc.load(name), 60, (stops or {}).get(name, BEST_KNOWN[name]))
        excess += median.k - BEST_KNOWN[name]
        row(name, BEST_KNOWN[name], PAPERS.get(name, ""), median.k, runs, *last_gain(median))
    papers = sum(PAPERS[name] - BEST_KNOWN[name] for name in names or PAPERS if name in PAPERS)
    row("above the best known", "", papers, excess, "", "", "")


def flat(names: list[str]) -> None:
    """A name is that of a benchmark, which has 10 s, or N,P,K for a new graph, which has 20."""
    header("graph", "hidden", "ours", "runs", "s to the last gain", "by")
    for name in names or FLAT:
        if "," in name:
            n, p, k = name.split(",")
            graph, k, seconds = kc.generators.flat(int(n), float(p), int(k), seed=7), int(k), 20
        else:
            graph, k, seconds = kc.load(name), BEST_KNOWN[name], 10
        numbers = np.random.default_rng(1).permutation(graph.n)
        median, runs = median_run(kc.Graph.from_edges(numbers[graph.edges], graph.n), seconds, k)
        row(graph.name, k, median.k, runs, *last_gain(median))


def unseen(names: list[str]) -> None:
    """Each stops at the planted k, or at its benchmark twin's goal. A name may be a prefix."""
    make, leighton = kc.generators, {2: 3118, 5: 252, 10: 157, 15: 94}
    header("graph", "stop at", "ours", "s")
    for graph, target in (
        (make.gnp(500, 0.5, seed=7), 48),
        (make.gnp(1000, 0.1, seed=7), 20),
        (make.gnp(1000, 0.5, seed=7), 83),
        (make.flat(300, 0.5, 26, seed=7), 26),
        (make.flat(1000, 0.5, 60, seed=7), 60),
        (make.leighton(450, 15, cliques=leighton, seed=7), 15),
        (make.geometric(500, 0.5, seed=7), None),
    ):
        if names and not graph.name.startswith(tuple(names)):
            continue
        result = kc.solve(graph, seconds=60, target=target, seed=1)
        row(graph.name, target or "", result, f"{result.seconds:.1f}")


def proofs(names: list[str]) -> None:
    """One run a graph. Where no proof is published the run ends after 10 s, which saves time."""
    catalogue, times = kc.catalogue(), []
    header("graph", "best known", "ours", "evidence", "s")
    for name in names or catalogue.index[~catalogue.index.str.match(CROSSING)]:
        seconds = 60 if names or catalogue.proved_optimal[name] else 10
        result = kc.solve(kc.load(name), seconds=seconds, seed=1)
        if result.lower_bound > BEST_KNOWN[name]:
            raise SystemExit(f"{name}: the bound {result.lower_bound} exceeds a known coloring")
        times.append(result.seconds if result.optimal else math.inf)
        row(name, BEST_KNOWN[name], result, result.evidence.method, f"{result.seconds:.2f}")
    quick, slow = (sum(seconds <= limit for seconds in times) for limit in (10, 60))
    print(
        f"\nOf {len(times)} graphs, {quick} are proved optimal within 10 s and {slow} within 60 s."
    )


def _peer_runs(peer: str, graph: kc.Graph) -> Iterator[Callable[[], list[int]]]:
    """Yield ever stronger calls of a peer. Converting the graph is not timed."""
    network = nx.convert_node_labels_to_integers(graph.to_networkx())
    if peer == "networkx":
        for strategy in ("largest_first", "smallest_last", "DSATUR", "independent_set"):
            yield lambda s=strategy: nx.greedy_color(network, s).values()
    elif peer == "rustworkx":
        import rustworkx

        copy, kinds = rustworkx.networkx_converter(network), rustworkx.ColoringStrategy
        for strategy in (kinds.Degree, kinds.Saturation, kinds.IndependentSet):
            yield lambda s=strategy: rustworkx.graph_greedy_color(copy, strategy=s).values()
    elif peer == "igraph":
        import igraph

        copy = igraph.Graph(graph.n, graph.edges.tolist())
        for method in ("colored_neighbors", "dsatur"):
            yield lambda m=method: copy.vertex_coloring_greedy(method=m)
    else:
        import gcol

        yield lambda: gcol.node_coloring(network).values()
        for moves in (300 * 3**i for i in range(7)):
            for search in (2, 3):
                yield lambda s=search, m=moves: gcol.node_coloring(
                    network, opt_alg=s, it_limit=m
                ).values()


def _peer_process(
    peer: str, name: str, fewest: "multiprocessing.sharedctypes.Synchronized"
) -> None:
    """Keep the best of the calls that end in time. Each call has all the time to itself."""
    for call in _peer_runs(peer, kc.load(name)):
        began = time.perf_counter()
        fewest[1] = time.time()
        k = len(set(call()))
        if time.perf_counter() - began > PEER_SECONDS:
            return
        fewest[0] = min(fewest[0] or k, k)


def _peer_colors(peer: str, name: str) -> int | str:
    if not importlib.util.find_spec(peer):
        return "not installed"
    fewest = multiprocessing.Array("d", 2)
    process = multiprocessing.Process(target=_peer_process, args=(peer, name, fewest))
    process.start()
    while process.is_alive() and not 0 < fewest[1] < time.time() - PEER_SECONDS:
        process.join(0.05)
    process.kill()
    return int(fewest[0]) or "none in time"


def peers(names: list[str]) -> None:
    libraries = ("networkx", "rustworkx", "igraph", "gcol")
    header("graph", "ours, one thread", *libraries)
    for name in names or PAPERS:
        limits = {"seconds": PEER_SECONDS, "target": BEST_KNOWN[name]}
        ours = kc.solve(kc.load(name), seed=1, workers=1, **limits).k
        row(name, ours, *(_peer_colors(peer, name) for peer in libraries))


def scale(_: list[str]) -> None:
    graph = kc.generators.gnp(10**6, 2e-5, seed=1)
    kc.solve(kc.generators.gnp(30_000, 0.001, seed=1), iterations=20)
    memory, run = psutil.Process().memory_info, kc.Run(graph, kc.Portfolio(), seconds=10, seed=1)
    began, peak = time.perf_counter(), 0
    while not run.done:
        run.step(seconds=0.01)
        peak = max(peak, memory().rss)
    result = run.result()
    print(f"{graph}: {result} after {time.perf_counter() - began:.1f} s of 10, {peak / 1e9:.2f} GB")
    first = fastest(lambda: kc.solve(graph, seconds=0))
    print(f"first coloring, verified: {first:.2f} s, {result.trace.k.iloc[0]} colors")
    if importlib.util.find_spec("rustworkx"):
        import rustworkx

        copy = rustworkx.PyGraph()
        copy.add_nodes_from(range(graph.n))
        copy.add_edges_from_no_data(list(map(tuple, graph.edges.tolist())))
        print(f"rustworkx's greedy: {fastest(lambda: rustworkx.graph_greedy_color(copy), 1):.2f} s")


def tiny(sizes: list[str]) -> None:
    """Microseconds of CPU time a graph, the least of three runs."""
    calls: dict[str, Callable[[Path], list[int]]] = {
        "`kc.solve`": lambda path: [kc.solve(graph).k for graph in kc.read_all(path)],
        "`kc.chromatic_number`": lambda path: [*map(kc.chromatic_number, kc.read_all(path))],
        "networkx, greedy": lambda path: [
            max(nx.greedy_color(nx.from_graph6_bytes(line)).values()) + 1
            for line in path.read_bytes().split()
        ],
    }
    header("vertices", *calls, "greedy is optimal")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "many.g6"
        for n in map(int, sizes or (10, 20)):
            graphs = (nx.gnp_random_graph(n, 0.5, seed=seed) for seed in range(TINY_GRAPHS))
            path.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
            exact, _, greedy = (np.array(call(path)) for call in calls.values())
            timers = (
                timeit.Timer(partial(call, path), timer=time.process_time)
                for call in calls.values()
            )
            times = (f"{min(timer.repeat(3, 1)) / TINY_GRAPHS * 1e6:.0f}" for timer in timers)
            row(n, *times, f"{np.mean(exact == greedy):.0%}")


if __name__ == "__main__":
    sections = {f.__name__: f for f in (colors, goals, flat, unseen, proofs, peers, scale, tiny)}
    if len(sys.argv) < 2 or sys.argv[1] not in sections:
        raise SystemExit(__doc__)
    sections[sys.argv[1]](sys.argv[2:])
