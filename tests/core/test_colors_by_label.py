import copy
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from shapely import box

import kcolorlab as kc
from kcolorlab import problems

GRAPH = nx.Graph([("c", "a"), ("a", "b"), ("b", "c"), ("c", "d")])


@pytest.fixture(scope="module")
def result():
    return kc.solve(GRAPH, kc.DSatur())


@pytest.fixture(scope="module", params=["coloring", "assignment"])
def colors(request, result):
    return result.coloring if request.param == "coloring" else problems.precoloring(GRAPH, {"a": 2})


def test_networkx_gets_a_color_for_each_node(colors, result):
    for given, expected in ((colors, colors.to_dict()), (result, result.coloring.to_dict())):
        nx.set_node_attributes(graph := GRAPH.copy(), given, "color")
        assert dict(graph.nodes(data="color")) == expected


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_networkx_gets_a_color_for_each_edge(kind):
    graph = kind([("c", "a"), ("b", "a"), ("b", "c")])
    nx.set_edge_attributes(graph, problems.edge_coloring(graph), "color")
    assert sorted(color for *_, color in graph.edges(data="color")) == [0, 1, 2]


def test_pandas_matches_by_label(colors):
    frame = pd.DataFrame({"name": list("dcba")}, index=list("dcba"))
    frame["set"], frame["mapped"] = colors, frame["name"].map(colors)
    frame = frame.assign(assigned=colors, series=pd.Series(colors))
    for column in ("set", "mapped", "assigned", "series"):
        assert frame[column].to_dict() == colors.to_dict() == dict(colors)


def test_the_colors_are_never_taken_by_position(colors):
    with pytest.raises(TypeError, match=r"not by position.*\.map"):
        pd.DataFrame({"name": list("dcba"), "color": colors})
    with pytest.raises(TypeError, match="not by position"):
        np.array(colors)


def test_colorings_and_results_are_still_values(result):
    coloring = result.coloring
    assert coloring["a"] == result["a"] == coloring.colors[1]
    twin = pickle.loads(pickle.dumps(copy.deepcopy(result))).coloring
    assert (len({coloring, twin}), len(coloring), coloring == coloring.to_dict()) == (1, 4, True)
    table = pd.DataFrame([{"coloring": coloring, "result": result}] * 2)
    table["again"], table["results"] = [coloring, twin], [result, result]
    assert table["coloring"][0] is table["again"][0] is pd.Series([coloring, twin])[0] is coloring
    assert table["result"][1] is table["results"][1] is np.array([result])[0] is result
    assert np.array([coloring, twin], dtype=object)[1] is twin


@pytest.mark.parametrize("index", [range(4), [7, 2, 5, 0], list("wxyz"), [0, 0, 1, 1]])
@pytest.mark.parametrize("label", [None, "code"])
def test_a_map_goes_back_into_its_frame(missing, index, label):
    try:
        import geopandas
    except ImportError:
        missing("geopandas is not installed")
    shapes = [box(0, 2, 6, 4), box(1, 0, 3, 2), box(3, 0, 5, 2), box(5, 0, 6, 2)]
    frame = geopandas.GeoDataFrame(
        {"name": list("NWEF"), "code": [3, 2, 0, 1]}, geometry=shapes, index=index
    )
    colors = problems.color_map(frame, label=label)
    expected = list(colors.values())
    assert list(colors) == frame[label or "name"].tolist() == list(dict(colors))
    assert next(iter(colors)) in colors and pd.Series(colors).to_dict() == colors.to_dict()
    with pytest.raises(TypeError, match=r"colors\.by_row"):
        frame["color"] = colors
    frame["color"] = colors.by_row
    assert frame["color"].tolist() == frame.assign(c=colors)["c"].tolist() == expected
    assert frame[label or "name"].map(colors).tolist() == expected
    named = frame.set_index(label or "name", drop=False)
    named["color"] = (again := problems.color_map(named, label=label))
    assert named["color"].tolist() == list(again.values())
