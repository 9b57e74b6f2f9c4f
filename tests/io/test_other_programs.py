import json
import sys

import networkx as nx
import pytest

import kcolorlab as kc

PATH = "12 23"


@pytest.mark.parametrize(
    ("text", "n", "edges"),
    [
        ("% METIS\n4 2\n2\n1 3\n% a note\n2\n\n", 4, PATH),
        ("4 1\n\n3\n2\n", 4, "23"),
        ("3 2 1\n2 7\n1 7 3 9\n2 9\n", 3, PATH),
        ("3 2 111 2\n1 5 5 2 7\n1 5 5 1 7 3 9\n1 5 5 2 9\n", 3, PATH),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", 4, "12 14 23 34"),
        ("4 4\n1 2\n1 3\n2 4\n3 4\n", 4, "12 13 24 34"),
        ("c PACE\np tw 4 2\n1 2\nc a note\n2 3", 4, PATH),
        ("p ocr 2 2 2\n1 3\n2 3\n", 4, "13 23"),
        ('% Pajek\n*Vertices 3\n2 "b" 0.1 0.2\n1 a\n3 "c"\n*Arcs\n1 2 5\n*Edges\n2 3', 3, "ab bc"),
        ('*Network x\n*vertices 3\n1 "a"\n2 "a"\n3 "c"\n*Edgeslist\n2 1 3\n', 3, PATH),
        ("*Vertices 3\n*Matrix\n0 1 0\n0 0 0.5\n0 0 0\n", 3, PATH),
        ('/* DOT */ strict graph "g 1"{a:n -- {b "c"}; node [x=1] subgraph s {d}}', 4, "ab ac"),
        ('// DOT\ndigraph\n{ charset="latin1"; é -> b -> c [label="x -> y"] }', 3, "bc bé"),
        (
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}',
            2,
            "ab",
        ),
        ('{"nodes": [{"id": 2}, {"id": 1}, {"id": 3}], "edges": [{"from": 1, "to": 3}]}', 3, "13"),
        ('{"nodes": ["a", "b", "c"], "edges": [["a", "c"]]}', 3, "ac"),
        ("graph [ node [ id 1 x NaN ] node [ id 2 x -Inf ] edge [ source 1 target 2 ] ]", 2, "12"),
    ],
)
def test_the_content_tells_the_format(saved, links, text, n, edges):
    graph = kc.read(saved(text))
    assert (graph.n, links(graph)) == (n, edges)


@pytest.mark.parametrize("writer", [nx.node_link_data, nx.cytoscape_data])
def test_json_of_networkx(saved, writer):
    grid = nx.grid_2d_graph(2, 3) if writer is nx.node_link_data else nx.path_graph("abcd")
    graph = kc.read(saved(json.dumps(writer(grid))))
    assert (graph, graph.labels) == (kc.Graph.from_networkx(grid), tuple(grid))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.graph", "4 5\n2 3 4\n1 3\n1 2 4\n", "cut off, or is not METIS"),
        ("a", "p tw 4 3\n1 2\n", "promises 3 edges"),
        ("a", "p hs 4 1\n1 2\n", "hitting set"),
        ("a", "*Vertices 2\n*Edges\n1 3\n", "line 3: '1 3' does not fit"),
        ("a", '*Vertices 2\n1 "a"\n', "cut off"),
        ("a", "*Vertices 2\n*Edges\n1 2\n*Vertices 3\n", "line 4: .* one Pajek network"),
        ("a", "graph { a -- b", "not valid Graphviz"),
        ("a", "graph { a -- b }\ngraph { c -- d }", "several Graphviz graphs"),
        ("a", '{"nodes": [{"id": 1}], "links": [{"source": 0, "target": 1}]}', "names 0"),
        ("a", '{"nodes": ["a", "a"], "links": []}', "same id"),
        ("a", '{"nodes": [], "adjacency": []}', "not node-link JSON"),
        ("a.tgf", "1 a\n2 b\n#\n1 2\n", "TGF"),
        ("a.sif", "a pp b\n", "SIF"),
        ("a", "# x\nLEDA.GRAPH\nstring\n", "LEDA"),
        ("a", "DL n=2\nformat=edgelist1\ndata:\n1 2\n", "UCINET"),
        ("a", "graph TD\na --> b\n", "Mermaid"),
    ],
)
def test_a_refusal_names_its_cause(saved, name, text, message):
    with pytest.raises(kc.FormatError, match=message):
        kc.read(saved(text, name))


def test_graphviz_names_its_extra(saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    with pytest.raises(kc.FormatError, match=r"pip install 'kcolorlab\[graphviz\]'"):
        kc.read(saved("graph { a -- b }"))


@pytest.mark.parametrize(
    ("text", "ignored"),
    [
        ("p band 2 1\ne 1 2 3\n", "distances"),
        ("p edge 2 1\ne 1 2 3\n", "edge weights"),
        ("p edge 2 1\nn 1 4\ne 1 2\n", "vertex weights"),
    ],
)
def test_another_problem_in_dimacs_is_pointed_out(saved, text, ignored):
    with pytest.warns(UserWarning, match=f"its {ignored}.* are ignored"):
        assert kc.read(saved(text)).m == 1


@pytest.mark.parametrize(("encoding", "label"), [("ISO-8859-2", "Łódź"), ("Shift_JIS", "東京")])
def test_graphml_is_read_in_its_declared_encoding(saved, encoding, label):
    text = f"<?xml version='1.0' encoding='{encoding}'?><graphml><graph><node id='{label}'/>"
    assert kc.read(saved(f"{text}</graph></graphml>".encode(encoding))).labels == (label,)


@pytest.mark.parametrize("name", ["m.cnf", "m.LP", "m.dot", "m.net.gz", "m.edgelist", "m.png"])
def test_dimacs_is_not_written_under_another_suffix(tmp_path, name):
    with pytest.raises(ValueError, match="written as DIMACS"):
        kc.write({1: [2]}, tmp_path / name)
