import _thread
import importlib
import itertools
import multiprocessing
import os
import signal
import site
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import psutil
import pytest

import kcolorlab as kc
from kcolorlab.experiments import Grid, read_store

pytestmark = pytest.mark.filterwarnings("error:.*runs failed")

# The larger graph goes to a cluster once; the smaller one goes with each run.
GRAPHS = Grid(kc.generators.equipartite, n=[40, 300], p=0.5, k=lambda n: n // 10)


def sweep(algorithms=("iterated-greedy", "dsatur"), **options):
    table = kc.sweep(
        GRAPHS,
        algorithms,
        seeds=4,
        iterations=lambda n: n,
        measures={"colors_used": lambda result: result.coloring.colors.tobytes()},
        **options,
    )
    return table.drop(columns=["seconds", "cpu_seconds", "seconds_to_best"])


@pytest.fixture(scope="module")
def client(missing):
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        missing("distributed is not installed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "memory_limit": 0}
    with LocalCluster(2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture
def ctrl_c_works():
    """A shell that starts the tests in the background makes them ignore Ctrl-C."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield pool


def test_threads_and_processes_give_the_same_table(pool):
    expected = sweep(workers=1)
    pd.testing.assert_frame_equal(sweep(workers=3), expected)
    with ThreadPoolExecutor(2) as threads:
        pd.testing.assert_frame_equal(sweep(executor=threads), expected)
    pd.testing.assert_frame_equal(sweep(executor=pool), expected)


RULES = """
import functools, threading
lock = threading.Lock()

@functools.cache
def count(vertex):
    return count(vertex - 1) if vertex else {colors}

def rule(graph):
    with lock:
        return [vertex % count(vertex) for vertex in range(graph.n)]
"""
KERNEL = """
import numba, kcolorlab as kc
kernel = numba.njit(lambda vertex: vertex % {colors})

class rule(kc.Algorithm):
    def search(self, job):
        yield [kernel(vertex) for vertex in range(job.graph.n)]
"""
PATH = kc.Graph.from_edges([(0, 1), (1, 2), (2, 3)])


@pytest.mark.parametrize("cell", [RULES, KERNEL], ids=["function", "kernel"])
def test_a_reused_pool_runs_a_notebooks_latest_code(pool, tmp_path, cell):
    for colors in (3, 2, 3):
        exec(cell.format(colors=colors), notebook := {"__name__": "__main__"})
        assert kc.sweep(PATH, notebook["rule"], executor=pool, store=tmp_path / "s").k[0] == colors
    assert len(read_store(tmp_path / "s")) == 2


@pytest.fixture
def edit(tmp_path, monkeypatch, pool):
    """Call this with a module's name and source, to write and load it."""
    monkeypatch.syspath_prepend(tmp_path)
    pool.submit(site.addsitedir, str(tmp_path)).result()
    seconds = itertools.count(1)

    def edit(name, source):
        (tmp_path / f"{name}.py").write_text(source)
        # Python takes bytecode for fresh if the source has the same size and second.
        os.utime(tmp_path / f"{name}.py", (next(seconds),) * 2)
        importlib.invalidate_caches()
        monkeypatch.delitem(sys.modules, name, raising=False)
        return importlib.import_module(name)

    return edit


def test_a_reused_pool_runs_a_modules_latest_code(pool, edit):
    def importing(graph):
        from edited_rules import rule

        return rule(graph)

    for colors in (3, 2):
        rules = edit("edited_rules", RULES.format(colors=colors))
        assert kc.sweep(PATH, [rules.rule, importing], executor=pool).k.tolist() == [colors] * 2


def test_code_that_cannot_be_sent_is_compared_with_the_workers(pool, edit):
    source = RULES.replace("with lock:", "with lock, contextlib.nullcontext(log):")
    source += "import contextlib; log = (line for line in [])"
    assert kc.sweep(PATH, edit("logs", source.format(colors=3)).rule, executor=pool).k[0] == 3
    with pytest.warns(UserWarning, match="1 of 1 runs failed.*start new workers"):
        kc.sweep(PATH, edit("logs", source.format(colors=2)).rule, executor=pool)


def test_an_executor_that_is_shut_down_is_an_error():
    with ThreadPoolExecutor(1) as threads:
        pass
    with pytest.raises(RuntimeError, match="shutdown"):
        sweep(executor=threads)


def test_a_cluster_gives_the_same_table(client):
    expected = sweep()
    for executor in (client, client.get_executor(), client.scheduler.address):
        pd.testing.assert_frame_equal(sweep(executor=executor), expected)


def test_ctrl_c_frees_a_cluster(client, tmp_path, ctrl_c_works):
    class Endless(kc.Algorithm):
        def search(self, job):
            (tmp_path / "started").touch()
            while True:
                yield None

    def press_once_started():
        while not (tmp_path / "started").exists():
            time.sleep(0.01)
        _thread.interrupt_main()

    _thread.start_new_thread(press_once_started, ())
    with pytest.raises(KeyboardInterrupt) as caught:
        kc.sweep(GRAPHS, Endless(), seeds=9, seconds=3600, executor=client, store=tmp_path / "runs")
    assert caught.value.table.empty
    assert read_store(tmp_path / "runs").empty
    for worker in client.nthreads():
        assert client.submit(abs, -1, workers=[worker], pure=False).result(timeout=60) == 1


def test_a_lost_scheduler_ends_the_sweep_and_keeps_its_runs(client, tmp_path):
    def hang_up(result):
        other.close()
        return {}

    other = type(client)(client.scheduler.address, set_as_default=False)
    options = {"measures": hang_up, "workers": 1, "store": tmp_path / "runs"}
    with pytest.raises(ConnectionError, match="scheduler was lost"):
        kc.sweep(GRAPHS, "dsatur", executor=other, **options)
    assert read_store(tmp_path / "runs").reason.tolist() == ["finished"]


def test_a_worker_killed_midway_costs_no_run(client, tmp_path):
    here = os.getpid()

    def fatal_once(graph, seed):
        if os.getpid() != here and (graph.n, seed) == (300, 2) and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            psutil.Process().kill()
        return kc.solve(graph, kc.IteratedGreedy(), iterations=20, seed=seed)

    table = sweep(fatal_once, executor=client, store=tmp_path / "runs")
    assert (tmp_path / "died").exists()
    pd.testing.assert_frame_equal(table, sweep(fatal_once))
    assert len(read_store(tmp_path / "runs")) == 8


def test_a_mix_of_the_users_functions_is_stored_resumed_and_sent(pool, tmp_path):
    def run(sign, **options):
        algorithm = kc.IteratedGreedy(mix={lambda classes: sign * classes.sizes: 3, "reverse": 5})
        table = sweep({"mine": algorithm}, **options)
        return table[["k", "colors_used"]].to_numpy().tolist()

    store = tmp_path / "runs"
    assert run(1, executor=pool, store=store) == run(1) == run(1, store=store)
    assert len(read_store(store)) == 8
    assert run(-1, executor=pool, store=store) == run(-1) != run(1)
