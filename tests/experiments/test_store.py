import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import psutil
import pytest

import kcolorlab as kc
from kcolorlab.experiments import Grid, read_store
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.search.job import vouch

pytestmark = pytest.mark.filterwarnings("error:.*runs failed")

GRAPH = kc.generators.gnp(40, 0.5, seed=1)

# Logs each run as it starts. Beyond seed 10, a run waits while the file "hold" exists.
SCRIPT = """
import os, sys, time
import kcolorlab as kc

def logged(graph, seed):
    with open("log", "a") as log:
        log.write(f"{seed}\\n")
    while seed > 10 and os.path.exists("hold"):
        time.sleep(0.01)
    return kc.solve(graph, kc.IteratedGreedy(), iterations=20, seed=seed)

graph = kc.generators.gnp(40, 0.5, seed=1)
table = kc.sweep(graph, logged, seeds=30, workers=2, store="runs.sqlite")
table.drop(columns=["seconds", "cpu_seconds", "seconds_to_best"]).to_csv(sys.argv[1])
"""


@pytest.fixture
def store(tmp_path):
    return tmp_path / "runs 100% #1.sqlite"


@pytest.fixture
def start(tmp_path):
    processes = []

    def start(script, *arguments):
        root = str(Path(kc.__file__).parent.parent)
        command = [sys.executable, "-c", script, *arguments]
        environment = {**os.environ, "PYTHONPATH": root}
        processes.append(
            subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.PIPE)
        )
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture
def run_here(tmp_path, monkeypatch):
    def run_here(output):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", ["-c", output])
        exec(SCRIPT, {"__name__": "__main__"})

    return run_here


def logged(folder):
    return (
        [int(x) for x in (folder / "log").read_text().split()] if (folder / "log").exists() else []
    )


def wait_until(condition, *processes):
    deadline = time.monotonic() + 200
    while not condition():
        for process in processes:
            assert process.poll() is None, process.stderr.read().decode()
        assert time.monotonic() < deadline
        time.sleep(0.02)


def succeeds(process):
    _, errors = process.communicate(timeout=200)
    assert process.returncode == 0, errors.decode()


def test_a_killed_sweep_loses_no_finished_run_and_repeats_none(tmp_path, start, run_here):
    (tmp_path / "hold").touch()
    process = start(SCRIPT, "never.csv")
    wait_until(lambda: len(logged(tmp_path)) == 12, process)
    process.kill()
    process.wait()
    (tmp_path / "hold").unlink()
    run_here("resumed.csv")
    assert Counter(logged(tmp_path)) == Counter([*range(1, 31), 11, 12])

    (tmp_path / "runs.sqlite").unlink()
    run_here("unbroken.csv")
    assert (tmp_path / "resumed.csv").read_text() == (tmp_path / "unbroken.csv").read_text()


def test_two_processes_share_a_store_and_its_work(tmp_path, start):
    (tmp_path / "hold").touch()
    first, second = start(SCRIPT, "first.csv"), start(SCRIPT, "second.csv")
    wait_until(lambda: len(logged(tmp_path)) >= 14, first, second)
    assert sorted(logged(tmp_path)) == list(range(1, 15))
    (tmp_path / "hold").unlink()
    succeeds(first)
    succeeds(second)
    assert (tmp_path / "first.csv").read_text() == (tmp_path / "second.csv").read_text()
    assert sorted(read_store(tmp_path / "runs.sqlite").seed) == list(range(1, 31))


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_stops_at_once_and_stores_no_run_cut_short(tmp_path, start):
    script = """
import signal, time
import kcolorlab as kc
signal.signal(signal.SIGINT, signal.default_int_handler)

def note():
    with open("log", "a") as log:
        log.write("1\\n")

class Endless(kc.Algorithm):
    def search(self, job):
        note()
        while True:
            yield list(range(job.graph.n))

def deaf(graph):
    note()
    time.sleep(3600)

graph = kc.generators.gnp(40, 0.5, seed=1)
kc.sweep(graph, ["greedy", Endless, deaf, "dsatur"], seconds=3600, workers=2, store="runs.sqlite")
"""
    process = start(script)
    wait_until(lambda: len(logged(tmp_path)) == 2, process)
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=60)
    assert "KeyboardInterrupt\n1 of 4 runs are kept in runs.sqlite" in errors.decode()
    assert read_store(tmp_path / "runs.sqlite").algorithm.tolist() == ["Greedy"]


def test_a_grown_grid_runs_only_the_new_cells(store):
    calls = []

    def counted(graph, seed):
        calls.append((graph.n, seed))
        return list(range(graph.n))

    before = kc.sweep(Grid(kc.generators.gnp, n=[10], p=0.5), counted, seeds=2, store=store)
    calls.clear()
    after = kc.sweep(Grid(kc.generators.gnp, n=[10, 11], p=0.5), counted, seeds=3, store=store)
    assert sorted(calls) == [(10, 3), (11, 1), (11, 2), (11, 3)]
    pd.testing.assert_frame_equal(after[:2], before)


@pytest.mark.parametrize(
    ("change", "rows"),
    [
        ({"graphs": GRAPH.renamed("'); DROP TABLE runs; -- \udc80")}, 1),
        ({"algorithms": {"label": kc.IteratedGreedy(mix={"random": 1, "reverse": 2})}}, 1),
        ({"measures": {"sum": lambda result: result.coloring.color_sum}, "traces": True}, 1),
        ({"graphs": kc.generators.gnp(40, 0.5, seed=2).renamed(GRAPH.name)}, 2),
        ({"algorithms": kc.IteratedGreedy(mix={"reverse": 2, "random": 2})}, 2),
        ({"seeds": [2]}, 2),
        ({"iterations": 6}, 2),
        ({"stall": 6}, 2),
        ({"seconds": 600}, 2),
        ({"target": 2}, 2),
        ({"initial": list(range(40))}, 2),
    ],
)
def test_the_key_is_what_can_change_a_run_and_nothing_else(store, change, rows):
    algorithm = kc.IteratedGreedy(mix={"reverse": 2, "random": 1})
    arguments = {"graphs": GRAPH, "algorithms": algorithm, "iterations": 5, "store": store}
    kc.sweep(**arguments | change)
    kc.sweep(**arguments)
    assert len(read_store(store)) == rows


def test_measures_see_the_whole_result_of_a_stored_run(store):
    details = {"stages": ({"k": 3},), "by_size": {2: [1.5, None]}, "count": np.int64(4)}

    class Detailed(kc.Algorithm):
        def search(self, job):
            job.details.update(details, sizes=np.arange(3))
            job.report_attempt(2, np.arange(job.graph.n) % 2)
            yield list(range(job.graph.n))

    first = kc.sweep(GRAPH, Detailed(), store=store)
    again = kc.sweep(GRAPH, Detailed(), store=store, measures={"result": lambda result: result})
    result = again.result[0]
    assert result.seconds == first.seconds[0]
    assert result.details.pop("sizes").tolist() == [0, 1, 2]
    assert result.details == details
    conflicts = (GRAPH.edges.sum(axis=1) % 2 == 0).sum()
    assert (result.attempt.conflicts, result.attempt.colors.sum()) == (conflicts, 20)
    assert result.trace.source.tolist() == ["Detailed"]


@pytest.mark.parametrize(
    "evidence",
    [
        Evidence("odd cycle", "a triangle", (2, 0, 1), ((0, 1),)),
        Evidence("fractional", "weights", (2, 0, 1), weights=(1, 1, 1), heaviest=1),
        Evidence(
            "mycielski", "a cone", (0, 1, 2), cones=((2, ()),), base=Evidence.of_clique([0, 1])
        ),
    ],
)
def test_evidence_comes_back_with_the_graphs_labels(store, evidence):
    class Proves(kc.Algorithm):
        def search(self, job):
            vouch(job, 3, evidence)
            yield [0, 1, 2]

    labels = (frozenset("a"), (1, 2), "c")
    triangle = kc.Graph.from_edges([(0, 1), (1, 2), (0, 2)], labels=labels)
    table = kc.sweep(triangle, Proves(), store=store, measures={"why": lambda r: r.evidence})
    assert table.why[0] == evidence.renamed(labels)


def test_a_failure_is_recorded_and_tried_again(store, tmp_path):
    def needs_a_folder(graph):
        return os.listdir(tmp_path / "ready") or range(graph.n)

    with pytest.warns(UserWarning, match="FileNotFoundError"):
        kc.sweep(GRAPH, needs_a_folder, store=store)
    assert read_store(store).reason.tolist() == ["error"]
    with closing(sqlite3.connect(store)) as connection:
        assert not connection.execute("SELECT * FROM claims").fetchall()
    (tmp_path / "ready").mkdir()
    kc.sweep(GRAPH, needs_a_folder, store=store)
    assert read_store(store).k.tolist() == [40]


def test_different_graphs_of_one_name_stay_apart(store):
    for seed in (1, 2):
        kc.sweep({"mine": kc.generators.gnp(9, 0.5, seed=seed)}, "greedy", seeds=2, store=store)
    assert read_store(store).graph.tolist() == ["mine", "mine", "mine #2", "mine #2"]


def _execute(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        for statement in statements:
            connection.execute(statement)


def _newer(path):
    kc.sweep(GRAPH, "greedy", store=path)
    _execute(path, "PRAGMA user_version = 3")


def _truncated(path):
    kc.sweep(GRAPH, "greedy", seeds=50, store=path)
    path.write_bytes(path.read_bytes()[:5000])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: path.write_text("graph,k\n" * 50), "not a kcolorlab store"),
        (lambda path: path.write_text("x"), "not a kcolorlab store"),
        (
            lambda path: _execute(path, "PRAGMA journal_mode = WAL", "CREATE TABLE runs (x)"),
            "not a kcolorlab store",
        ),
        (_newer, "format 3.*upgrade"),
        (_truncated, "damaged"),
    ],
)
def test_other_files_are_refused_untouched(store, make, message):
    make(store)
    before = store.read_bytes()
    with pytest.raises(kc.FormatError, match=message):
        kc.sweep(GRAPH, "greedy", store=store)
    with pytest.raises(kc.FormatError, match=message):
        read_store(store)
    assert store.read_bytes() == before
    assert list(store.parent.iterdir()) == [store]


@pytest.mark.parametrize("system", ["nfs4", "lustre"])
def test_a_store_on_a_network_has_no_write_ahead_log(store, monkeypatch, system):
    def mount(kind):
        disks = [(store.anchor, "ext4"), (str(store.parent), kind)]
        found = [SimpleNamespace(mountpoint=at, fstype=kind, opts="rw") for at, kind in disks]
        monkeypatch.setattr(psutil, "disk_partitions", lambda all: found)

    def look(result):
        return {"files": len(list(store.parent.iterdir())), "rows": len(read_store(store))}

    mount("xfs")
    assert kc.sweep(GRAPH, "greedy", store=store, measures=look).files[0] == 3
    mount(system)
    table = kc.sweep(GRAPH, "greedy", seeds=2, store=store, measures=look, workers=1)
    assert (table.files.tolist(), table.rows.tolist()) == ([1, 1], [1, 2])


def test_a_store_needs_a_place(tmp_path):
    with pytest.raises(FileNotFoundError, match="does not exist"):
        kc.sweep(GRAPH, "greedy", store=tmp_path / "absent" / "runs.sqlite")
    with pytest.raises(IsADirectoryError):
        kc.sweep(GRAPH, "greedy", store=tmp_path)
    with pytest.raises(FileNotFoundError, match="no store"):
        read_store(tmp_path / "runs.sqlite")


def test_a_store_of_format_1_is_read_and_added_to(store):
    shutil.copyfile(Path(__file__).with_name("store-format-1.sqlite"), store)
    table = read_store(store, traces=True, colorings=True)
    assert table.version.tolist() == ["0.1.0"] * 3
    assert table.reason.tolist() == ["target", "finished", "error"]
    cycle = kc.Graph.from_edges([(v, (v + 1) % 5) for v in range(5)])
    assert table.fingerprint[0] == cycle.fingerprint
    assert kc.Coloring(cycle, table.colors[0]).k == table.trace[0].to_frame().k.iloc[-1] == 3
    kc.sweep(GRAPH, "greedy", store=store)
    assert len(read_store(store)) == 4
