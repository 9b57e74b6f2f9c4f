import gzip
import io
import json
import sys

import networkx as nx
import pytest

import kcolorlab as kc
from kcolorlab.cli import main

NETWORKS = [nx.gnp_random_graph(n, 0.4, seed=n) for n in (*range(14), 62, 63, 64, 130)]


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize(
    ("name", "packed"),
    [
        ("many.g6", bytes),
        ("many.txt", lambda text: text.replace(b"\n", b"\r\n\r\n")),
        ("many.g6.gz", gzip.compress),
        ("many.g6", lambda text: text.decode().encode("utf-16")),
        ("many.txt", lambda text: text.decode().encode("utf-16")),
    ],
)
def test_each_line_is_the_graph_that_networkx_wrote(tmp_path, encode, name, packed):
    (tmp_path / name).write_bytes(packed(b"".join(map(encode, NETWORKS))))
    graphs = list(kc.read_all(tmp_path / name))
    assert graphs == [kc.Graph.from_networkx(network) for network in NETWORKS]
    assert graphs[9].name == "many[9]" and graphs[9] == kc.read(tmp_path / name, index=9)


def test_an_open_file_is_read_no_further_than_is_asked():
    file = io.BytesIO(b"Bw\n\nB\n")
    graphs = kc.read_all(file)
    assert (next(graphs).m, file.tell()) == (3, 3)
    with pytest.raises(kc.FormatError, match="line 3: read as graph6, 3 vertices take 2"):
        next(graphs)


@pytest.mark.parametrize("line", ["~", "~~", "~~~~~~~~", ":", "&BW_", "1 2", "Bé", "~?A"])
def test_a_damaged_line_is_named(line):
    with pytest.raises(kc.FormatError, match="line 2"):
        list(kc.read_all(io.StringIO(f"A_\n{line}\n")))


def test_other_formats_and_empty_lists(tmp_path):
    xml = "<graphml><graph/><graph><node id='a'/><node id='b'/></graph></graphml>"
    for name, text, sizes in [
        ("a.graphml", xml, [0, 2]),
        ("a.col", "p edge 3 1\ne 1 2\n", [3]),
        ("a.g6", "", []),
        ("b.g6", ">>graph6<<", []),
    ]:
        (tmp_path / name).write_text(text)
        assert [graph.n for graph in kc.read_all(tmp_path / name)] == sizes


def test_the_command_answers_each_line_of_stdin(monkeypatch, capsys):
    def run(text, *flags):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text)))
        return main(["solve", "-", *flags]), *capsys.readouterr()

    assert run(b">>graph6<<Dhc\n?\nD~{") == (0, "Dhc\t3\t3\n?\t0\t0\nD~{\t5\t5\n", "")
    assert run(b"Dhc\n", "--algorithm", "dsatur")[1] == "Dhc\t3\t2\n"
    answer = json.loads(run(b"Bw\n", "--json")[1])
    assert (answer["graph6"], answer["colors"], answer["optimal"]) == ("Bw", [0, 1, 2], True)
    status, out, error = run(b"Bw\np edge 3 1\n")
    assert (status, out) == (1, "Bw\t3\t3\n") and "stdin, line 2: expected graph6" in error
    assert "--output needs a graph file" in run(b"Bw\n", "--output", "a.csv")[2]
