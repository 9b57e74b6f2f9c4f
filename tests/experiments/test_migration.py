"""A store of each format opens whole."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import kcolorlab as kc
from kcolorlab.experiments import read_store
from kcolorlab.experiments.record import result_of, trace_columns
from kcolorlab.experiments.store import Store

CYCLE = kc.Graph.from_edges([(v, (v + 1) % 5) for v in range(5)])


def sample(version, folder):
    return Path(shutil.copy(Path(__file__).with_name(f"store-format-{version}.sqlite"), folder))


def query(path, statement, *values):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.row_factory = sqlite3.Row
        return [dict(row) for row in connection.execute(statement, values)]


def test_reading_leaves_format_1_alone_and_a_sweep_migrates_every_row(tmp_path):
    store = sample(1, tmp_path)
    content, rows, table = store.read_bytes(), query(store, "SELECT * FROM runs"), read_store(store)
    assert store.read_bytes() == content and table.cost.equals(table.k)
    kc.sweep(CYCLE, "greedy", store=store)
    assert query(store, "PRAGMA user_version") == [{"user_version": 2}]
    for old, new in zip(rows, query(store, "SELECT * FROM runs LIMIT 3"), strict=True):
        if trace := old.pop("trace"):
            assert trace_columns(trace).items() <= trace_columns(new["trace"]).items()
            assert json.loads(old.pop("details")) == json.loads(new["details"])[:2]
        assert old.items() <= new.items() and new["problem"] == "FewestColors"
    pd.testing.assert_frame_equal(
        read_store(store)[:3].drop(columns="machine"),
        table.drop(columns="machine"),
        check_dtype=False,
    )


EDGE = [
    "clique",
    "an edge",
    {"tuple": [0, 1]},
    {"tuple": []},
    {"tuple": []},
    0,
    {"tuple": []},
    None,
]
CONES = {"tuple": [{"tuple": [2, {"tuple": []}]}]}


@pytest.mark.parametrize(
    ("listed", "method", "edges"),
    [
        ([], "unknown", ()),
        ([["mycielski", "", [0, 1], [[0, 1]]]], "mycielski", ((0, 1),)),
        ([["mycielski", "", *EDGE[2:6], CONES, EDGE]], "mycielski", ((0, 1), (0, 2), (1, 2))),
    ],
)
def test_the_evidence_of_each_release_is_kept(tmp_path, listed, method, edges):
    store = sample(1, tmp_path)
    query(store, "UPDATE runs SET details = ?", json.dumps([{"dict": [["a", 1]]}, None, *listed]))
    with closing(Store(store)) as opened:
        (_, record), *_ = opened
    result = result_of(record, kc.FewestColors(CYCLE), kc.Greedy(), 1)
    assert (result.evidence.method, result.evidence.edges) == (method, edges)
    assert result.details == {"a": 1} and result.trace.cost.tolist() == [result.cost] == [3]


def test_a_migration_that_fails_changes_nothing(tmp_path):
    store = sample(1, tmp_path)
    query(store, "UPDATE runs SET trace = x'00' WHERE rowid = 2")
    rows = query(store, "SELECT * FROM runs")
    with pytest.raises(kc.FormatError, match="damaged"):
        kc.sweep(CYCLE, "greedy", store=store)
    assert query(store, "SELECT * FROM runs") == rows
    assert query(store, "PRAGMA user_version") == [{"user_version": 1}]


def test_format_2(tmp_path):
    table = read_store(sample(2, tmp_path), traces=True, colorings=True)
    assert table.graph.tolist() == ["C5", "C5", "C5 (Half)", "C5 (Half)"]
    assert table.cost[::2].tolist() == [3, 2.5] and table.reason[1] == "error"
    assert table.lower_bound[::2].tolist() == [2, -float("inf")]
    assert table.colors[2].tolist() == [0, 1, 0, 1, 3] and table.trace[2].to_frame().cost[0] == 2.5
    assert table.cpu_seconds[0] > 0 and "Linux" in table.machine[0]
