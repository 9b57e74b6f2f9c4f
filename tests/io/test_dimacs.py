import random
import warnings

import pytest

import kcolorlab as kc


def test_repeated_and_reversed_edges_count_once_and_isolated_vertices_stay(saved, links):
    graph = kc.read(saved("p edge 6 6\ne 2 3\ne 3 5\nc among\ne 5 2\ne 4 5\ne 3 2\ne 2 3\n"))
    assert list(graph.labels) == [1, 2, 3, 4, 5, 6]
    assert links(graph) == "23 25 35 45"


def test_all_loops_make_one_warning(saved):
    with pytest.warns(UserWarning, match="dropped 2 self-loops, the first at vertex 1") as said:
        graph = kc.read(saved("p edge 3 4\ne 1 1\ne 1 2\ne 3 3\ne 1 1\n"))
    assert (len(said), graph.n, graph.m) == (1, 3, 1)


@pytest.mark.parametrize(
    "text",
    [
        "p col 3 2\ne 1 2\ne 2 3",
        "P EDGE 3 2\r\nE 1 2\r\nE 2 3\r\n",
        "p edges  3  4\n\n  e\t1\t2\ne 2 3 \n",
        "p band 3 2 21\ne 1 2 7\ne 2 3 0.5\nn 1 -4\n",
        "e 1 2\ne 2 3\n",
        "p 3 2\re 1 2\re 2 3\r\x1a",
        "c 1 2\ne 1 2\ne 2 3\np edge 3 2\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*are ignored")
def test_dialects(saved, links, text):
    assert links(kc.read(saved(text))) == "12 23"


def test_a_vertex_zero_shifts_the_numbering(saved):
    with pytest.warns(UserWarning, match="0-based"):
        assert list(kc.read(saved("p edge 3 1\ne 0 2\n")).labels) == [0, 1, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p edge 3 2\ne 1 2\ne 2 4\n", "line 3: vertex 4 is outside 1 to 3"),
        ("p edge 3 2\nc\ne 1 2 5\ne 1 9 5\n", "line 4: vertex 9 is outside"),
        ("p edge 3 2\ne 1 2\ne 2\n", "line 3: expected .*'e' and two vertex numbers"),
        ("p edge 3 2\ne 1 x\n", "line 2: expected .*'e' and two vertex numbers"),
        ("p edge 3 1\ne -1 2\n", "line 2: expected .*'e' and two vertex numbers"),
        ("p edge 3 2\ne 1 2 e 2 3\n", "line 2: expected .*'e' and two"),
        ("c\np edge three 2\n", "line 2: expected 'p edge VERTICES EDGES'"),
        ("p edge 3 1\ne 1 2\np edge 3 1\n", "line 3: expected one 'p' line"),
        ("p edge 3 1\nhello\n", "line 2: expected .*not 'hello'"),
        ("p cnf 3 1\n1 -2 0\n", "line 1: this is a SAT formula"),
        ("p edge 1000000000 1\ne 1 2\n", "line 1: 1,000,000,000 vertices are over the limit"),
        ("p edge 4 3\ne 1 2\ne 2 3\n", "line 1: .* may be cut off.*allow_incomplete"),
    ],
)
def test_a_broken_file_is_named_with_its_line(saved, text, message):
    with pytest.raises(kc.FormatError, match=f"broken.col, {message}"):
        kc.read(saved(text, "broken.col"))


def test_a_wrong_edge_count_can_be_read_with_a_warning(saved):
    with pytest.warns(UserWarning, match="promises 3 edges, but the file has 2"):
        assert kc.read(saved("p edge 4 3\ne 1 2\ne 2 3\n"), allow_incomplete=True).m == 2
    with pytest.warns(UserWarning, match="promises 1 edges, but the file has 2"):
        assert kc.read(saved("p edge 4 1\ne 1 2\ne 2 3\n")).m == 2


@pytest.mark.parametrize("order", ["by first", "by second", "both ways"])
def test_half_a_file_is_not_taken_for_one_that_counts_each_edge_twice(saved, order):
    edges = (kc.generators.gnp(30, 0.5, seed=1).edges[:196] + 1).tolist()
    edges = {
        "by first": edges,
        "by second": sorted(edges, key=max),
        "both ways": [edge[::step] for edge in edges for step in (1, -1)],
    }[order]
    lines = [f"e {u} {v}\n" for u, v in edges]
    half = saved(f"p edge 30 {len(lines)}\n" + "".join(lines[: len(lines) // 2]))
    with pytest.raises(kc.FormatError, match=r"cut off.*allow_incomplete"):
        kc.read(half)


def test_a_doubled_count_is_ordinary_in_any_order_of_the_edges(saved):
    graph = kc.generators.gnp(30, 0.5, seed=1)
    lines = [f"e {u} {v}\n" for u, v in graph.edges + 1]
    random.Random(1).shuffle(lines)
    assert kc.read(saved(f"p edge 30 {2 * graph.m}\n" + "".join(lines))) == graph


def test_the_bytes_written(tmp_path):
    graph = kc.Graph.from_edges([(0, 1), (1, 2)], hidden=[0, 1, 0])
    head = b"p edge 3 2\nc cheat 3 20\ncx 0 1 0\n"
    kc.write(graph, tmp_path / "a.col")
    kc.write(graph, tmp_path / "a.col.b")
    assert (tmp_path / "a.col").read_bytes() == head + b"e 1 2\ne 2 3\n"
    assert (tmp_path / "a.col.b").read_bytes() == b"33\n" + head + b"\x00\x80\x40"


@pytest.mark.parametrize("name", ["a.col", "a.col.b"])
def test_a_hidden_coloring_is_kept(tmp_path, name):
    graph = kc.generators.equipartite(45, 0.5, 4, seed=1)
    kc.write(graph, tmp_path / name)
    again = kc.read(tmp_path / name)
    assert again == graph and (again.hidden.colors == graph.hidden.colors).all()


def test_a_wrong_hidden_coloring_is_ignored_with_a_warning(saved):
    with pytest.warns(UserWarning, match="hidden coloring ignored"):
        assert kc.read(saved("p edge 2 1\nc cheat 2 20\ncx 0 0\ne 1 2\n")).hidden is None


def test_binary_with_a_length_one_too_large(saved, links):
    assert links(kc.read(saved(b"12\np edge 3 2\n\x00\x80\x40"))) == "12 23"


@pytest.mark.parametrize(
    ("bits", "message"),
    [(b"\x00\x80", "is cut off"), (b"\x00\x80\x40\x00", "is damaged"), (b"\0\x80\x41", "diagonal")],
)
def test_broken_binary(saved, bits, message):
    with pytest.raises(kc.FormatError, match=message):
        kc.read(saved(b"11\np edge 3 2\n" + bits))


def test_each_binary_file_equals_its_text_twin(shared):
    files = sorted((shared / "files" / "binary").glob("*.col.b"))
    assert len(files) == 16
    with warnings.catch_warnings(record=True, action="always") as said:
        for file in files:
            assert kc.read(file) == kc.read(shared / "instances" / file.stem), file.name
    assert [str(warning.message).partition(":")[0] for warning in said] == ["homer", "homer"]


def test_a_binary_file_that_ends_within_its_text(saved):
    with pytest.raises(kc.FormatError, match="cut off within its 99 bytes"):
        kc.read(saved("99\np edge 0"))
