"""Time and memory of reading a large file in each format, beside pandas or scipy.

Each is read in a process of its own. The peers only parse: they build and verify nothing.

python benchmarks/reading.py [--edges 10000000] [FORMAT ...]
"""

import argparse
import gzip
import multiprocessing
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas
import psutil
import scipy.io

import kcolorlab as kc

BANNER = "%%MatrixMarket matrix coordinate pattern general"
FORMATS = {
    "dimacs": ("p edge {n} {m}\n", "e %d %d\n"),
    "dimacs.gz": ("p edge {n} {m}\n", "e %d %d\n"),
    "edge-list": ("# Nodes: {n} Edges: {m}\n", "%d\t%d\n"),
    "csv-numbers": ("Source,Target\n", "%d,%d\n"),
    "csv-names": ("Source,Target,Weight\n", "user%d,user%d,0.5\n"),
    "matrix-market": (BANNER + "\n{n} {n} {m}\n", "%d %d\n"),
}
PEERS = {"csv-numbers": pandas.read_csv, "csv-names": pandas.read_csv}
PEERS["matrix-market"] = scipy.io.mmread
COLORINGS = {"coloring-numbers": int, "coloring-names": "user{}".format}
ROWS = 200_000


def write(path: Path, edges: np.ndarray, n: int) -> None:
    head, row = FORMATS[path.name]
    with gzip.open(path, "wt", 1) if path.suffix == ".gz" else path.open("w") as file:
        file.write(head.format(n=n, m=len(edges)))
        for chunk in np.array_split(edges + 1, 100):
            file.write(row * len(chunk) % tuple(chunk.ravel().tolist()))


def cpu_time(call: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return min(times)


def report(path: Path, cpu: float, added: str, peer: float | None) -> None:
    beside = f" {peer:9.3f} {cpu / peer:6.1f}" if peer else ""
    size = path.stat().st_size / 1e6
    print(f"{path.name:16} {size:7.0f} {cpu:7.3f} {added:>9}{beside}", flush=True)


def measure(path: Path, m: int) -> None:
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.01):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    found = []
    cpu = cpu_time(lambda: found.append(kc.read(path).m))
    done.set()
    assert found == [m]
    peer = cpu_time(lambda: PEERS[path.name](path)) if path.name in PEERS else None
    report(path, cpu, f"{(max(sizes) - sizes[0]) / 1e6:.0f}", peer)


def measure_coloring(path: Path) -> None:
    labels = map(COLORINGS[path.name], range(ROWS))
    graph = kc.Graph.from_edges(np.arange(ROWS).reshape(-1, 2), labels=labels)
    kc.write_coloring(kc.Coloring(graph, np.arange(ROWS) % 50), path)
    ours, peer = (lambda: kc.read_coloring(path, graph)), (lambda: pandas.read_csv(path))
    report(path, cpu_time(ours, 5), "", cpu_time(peer, 5))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    names = [*FORMATS, *COLORINGS]
    parser.add_argument("formats", nargs="*", default=names, help=", ".join(names))
    parser.add_argument("--edges", type=int, default=10_000_000)
    args = parser.parse_args()
    rng, n = np.random.default_rng(1), args.edges // 10
    # Steps of under half the circle never give one edge twice.
    starts, steps = np.divmod(rng.choice(n * (n // 3), args.edges, replace=False), n // 3)
    edges = np.column_stack([starts, (starts + 1 + steps) % n])
    print(f"{args.edges:,} edges in random order on {n:,} vertices; {ROWS:,} colors")
    print("format           file MB   CPU s  added MB  peer CPU  ratio", flush=True)
    for name in args.formats:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / name
            if name in COLORINGS:
                measure_coloring(path)
                continue
            write(path, edges, n)
            child = multiprocessing.get_context("spawn").Process(
                target=measure, args=(path, args.edges)
            )
            child.start()
            child.join()


if __name__ == "__main__":
    main()
