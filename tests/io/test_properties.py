"""Round trips, and a fuzz of the readers. KCOLORLAB_FUZZ sets the mutations of each sample."""

import gzip
import io
import json
import os
import random
import re
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import example, given, settings
from hypothesis import strategies as st

import kcolorlab as kc
from kcolorlab.io import tables
from kcolorlab.io.source import Source
from kcolorlab.io.spreadsheets import write_table

MUTATIONS = int(os.environ.get("KCOLORLAB_FUZZ", 150))
PIECES = [
    *(bytes([byte]) for byte in b"\n\r\t ,;:|\"'#%-+.[]{}<>&=/\\0179ecpx?~\0\xff\x80"),
    *(b"-1", b"1e999", b"nan", b"null", b"99999", b"2147483648", b"9" * 19, b"9" * 5000, b"\n\n"),
    *(text.encode() for text in ("\ufeff", "²", "٣", "\u2028", "\x85", "\xa0", "İ")),
]

graphs = st.builds(
    kc.generators.gnp, st.integers(1, 40), st.floats(0, 1), seed=st.integers(0, 1000)
)
tricky = st.text("ab07 ,;|\t\n\"'=#%/+-.ãN", max_size=4) | st.sampled_from(["NA", "vertex", "1.0"])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@given(graphs, st.sampled_from(["col", "col.b", "col.gz", "col.b.bz2", "col.xz"]))
def test_a_graph_reads_back_with_its_hidden_coloring(folder, graph, suffix):
    graph = kc.Graph.from_edges(graph.edges, graph.n, hidden=kc.solve(graph, "greedy").coloring)
    kc.write(graph, folder / f"a.{suffix}")
    again = kc.read(folder / f"a.{suffix}")
    assert (again, again.name) == (graph, "a") and (
        again.hidden.colors == graph.hidden.colors
    ).all()


@pytest.mark.parametrize("suffix", ["csv", "tsv", "json", "xlsx", "res"])
@given(labels=st.lists(tricky | st.integers() | st.tuples(tricky), max_size=8, unique_by=str))
@example(labels=["", "'", "''", "# a", " a"])
def test_a_coloring_reads_back(folder, suffix, labels):
    coloring = kc.Coloring(graph := kc.Graph.from_edges([], labels=labels), range(len(labels)))
    (path := folder / f"a.{suffix}").unlink(missing_ok=True)
    kc.write_coloring(coloring, path)
    assert kc.read_coloring(path, graph) == coloring


OTHER_WRITERS = {
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "gml": nx.write_gml,
    "graph6": nx.write_graph6,
    "sparse6": nx.write_sparse6,
    "mtx": lambda g, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(g)),
    "numpy": lambda g, path: np.savetxt(path, nx.to_numpy_array(g)),
    "pandas": lambda g, path: nx.to_pandas_adjacency(g).to_csv(path),
}


@pytest.mark.parametrize("writer", OTHER_WRITERS)
@given(graph=graphs)
def test_what_other_libraries_write_is_read(folder, writer, graph):
    OTHER_WRITERS[writer](graph.to_networkx(), folder / "a.mtx")
    assert kc.read(folder / "a.mtx") == graph


similar = st.text("aã", min_size=1, max_size=2).map("vertex_".__add__) | st.sampled_from("012")
similar |= similar.map('"{}"'.format) | st.sampled_from(['"a,b;c"', "a" * 16, "a" * 17, "a\xa0b"])


@settings(max_examples=MUTATIONS)
@given(
    st.lists(st.lists(similar, min_size=2, max_size=3), min_size=1),
    st.lists(st.tuples(similar, tricky) | st.tuples(tricky, similar), max_size=1),
    st.sampled_from(",;\t "),
)
def test_plain_rows_are_read_as_they_are_one_by_one(folder, rows, odd_rows, separator):
    rows = rows[:2] + odd_rows + rows[2:]
    (folder / "a").write_text("\n".join(map(separator.join, [("from", "to"), *rows, ""])), "utf-8")

    def outcome():
        try:
            table = tables.table_in(Source(folder / "a", separator=separator))
            return table.head, table.lines.tolist()
        except kc.FormatError as error:
            return str(error)

    whole = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tables, "_BULK_CHARACTERS", 0)
        assert outcome() == whole


GRAPH = kc.generators.equipartite(12, 0.5, 3, seed=1)
SQUARES = [[[x, 0], [x + 1, 0], [x + 1, 1], [x, 1], [x, 0]] for x in range(3)]
FEATURES = [
    {"properties": {"name": f"r{i}"}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    for i, ring in enumerate(SQUARES)
]
TEXTS = {
    "csv": 'Roads\nfrom,to,km\nNA,"São Paulo",1.5\n007,NA,2\nb,007,3\n',
    "counted": "5 4\n0 1\n1 2\n2 3\n0 3\n",
    "snap": "# Nodes: 3 Edges: 3\n1\t2\n2\t30\n30\t1\n",
    "matrix": "4\n0 1 0 1\n1 0 1 0\n0 1 0 0\n1 0 0 0\n",
    "lists": "a: b c\nb: c\nc:\n",
    "stu": "0001 0002 0003\n0002\n0004 0001\n",
    "dense": "%%MatrixMarket matrix array integer symmetric\n3 3\n0\n1\n2\n0\n0\n0\n",
    "geojson": json.dumps({"type": "FeatureCollection", "features": FEATURES}),
}


def sample(kind, path):
    if kind in OTHER_WRITERS:
        OTHER_WRITERS[kind](nx.cycle_graph(5), path := path.with_suffix(".mtx"))
    elif kind == "xlsx":
        write_table([["from", "to"], ["a", 1], [1, "b"]], path)
    elif kind.startswith("coloring"):
        kc.write_coloring(GRAPH.hidden, path)
    elif kind.startswith("col"):
        kc.write(GRAPH, path)
    else:
        return TEXTS[kind].encode()
    return path.read_bytes()


def mutated(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.7:
        with zipfile.ZipFile(io.BytesIO(content)) as old:
            parts = {name: old.read(name) for name in old.namelist()}
        name = rng.choice([name for name in parts if "sheet" in name or "book" in name])
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
            for each, part in parts.items():
                new.writestr(each, mutated(part, rng) if each == name else part)
        return buffer.getvalue()
    for _ in range(rng.choice([1, 1, 2, 4])):
        start, source = rng.randint(0, len(content)), rng.randint(0, len(content))
        end = start + rng.choice([0, 0, 1, 1, 2, 8, len(content)])
        piece = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), content[source:][:12]])
        content = content[:start] + piece + content[end:]
    return gzip.compress(content, 1) if rng.random() < 0.05 else content


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "kind",
    [*TEXTS, *OTHER_WRITERS, "xlsx", "col", "col.b", "col.gz", "col.bz2", "col.xz"]
    + [f"coloring.{suffix}" for suffix in ("csv", "json", "res")],
)
def test_a_mutated_file_gives_a_sound_graph_or_a_clear_error(tmp_path, kind):
    original, path, rng = (
        sample(kind, tmp_path / f"a.{kind}"),
        tmp_path / "mutant",
        random.Random(1),
    )
    for _ in range(MUTATIONS):
        path.write_bytes(mutated(original, rng))
        try:
            if kind.startswith("coloring"):
                assert len(kc.read_coloring(path, GRAPH)) == GRAPH.n
                continue
            graph = kc.read(path)
        except (kc.FormatError, kc.ColoringError) as error:
            assert str(error).startswith(str(path))
        except MemoryError as error:
            assert "needs about" in str(error)
        else:
            # Kernels trust these, and check no index.
            lower, higher = graph.edges.T
            assert ((lower >= 0) & (lower < higher) & (higher < graph.n)).all()
            assert len(graph.labels) == graph.n and len(lower) == graph.m


SCHOOL = {"Ada": ["art", "law"], "Bo": ["law", "007"]}
EXAM_TABLES = {
    "long": ("enrollments", "June\nStudent ID,Course\n1,art\n,law\n2,law\n2,007\nTotal,4\n"),
    "wide": ("enrollments", 'Ada,art,law\nBo,"law; 007"\nCy,art\n'),
    "marks": ("enrollments", ",art,law,007\nAda,x,x,\nBo,,1,1\nCy,x,0,\n"),
    "severity": ("severity", "one,other,level\nart,law,3\nlaw,007,2\n"),
    "previous": ("previous", "course,slot\nart,1\nlaw,2\n007,1\n"),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", EXAM_TABLES)
def test_a_mutated_table_gives_a_timetable_or_a_clear_error(tmp_path, kind):
    (argument, text), path, rng = EXAM_TABLES[kind], tmp_path / "mutant", random.Random(1)
    for _ in range(MUTATIONS):
        path.write_bytes(mutated(text.encode(), rng))
        given = {"enrollments": SCHOOL, argument: path}
        try:
            assert len(kc.problems.timetable(**given, spread=False, iterations=0, seed=1))
        except ValueError as error:
            assert str(path) in str(error) or re.search("slot|severity|old coloring", str(error))
