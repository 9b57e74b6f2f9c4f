import json

import pytest

import kcolorlab as kc
from kcolorlab.cli import main
from kcolorlab.io import toronto
from kcolorlab.io.matrix_market import column_graph, matrix_in
from kcolorlab.io.source import Source

BANNER = "%%MatrixMarket matrix coordinate real general\n"


def test_graph6_must_have_its_length(saved, links, capsys):
    assert links(kc.read(saved("FhCKG\n"))) == "01 06 12 23 34 45 56"
    for code in ("FhCK", "FhCKGG"):
        assert main(["solve", str(saved(code))]) == 1
        out, err = capsys.readouterr()
        assert (out, err.count("\n")) == ("", 1)
        assert f"7 vertices take 5 characters, not {len(code)}" in err


def test_one_of_several_graphs_is_chosen(saved):
    xml = "<graphml><graph/><graph><node id='a'/><node id='b'/><node id='c'/></graph></graphml>"
    for text in ("A_\nBw\n", xml):
        with pytest.raises(kc.FormatError, match=r"holds 2 graphs.*--index 0"):
            kc.read(saved(text))
        assert kc.read(saved(text), index=1).n == 3


def test_graphml_attributes_are_passed_over(saved):
    text = """
    <?xml version="1.0" encoding="UTF-16"?>
    <graphml><key id="k" attr.type="vector_float"/><graph>
      <node id="é"><data key="k"><node id="picture"/></data></node><node id="c"/>
      <edge source="b" target="é"/><edge source="é" target="b" directed="true"/>
    </graph></graphml>"""
    assert kc.read(saved(text.encode("utf-16"))).to_dict() == {"é": ["b"], "c": [], "b": ["é"]}


@pytest.mark.parametrize(("second", "labels"), [("b", ("São", "b")), ("São", (4, 9))])
def test_gml_is_named_by_labels_if_they_differ(saved, second, labels):
    nodes = f'node [ id 4 label "São" ] NODE [ id 9 label "{second}" ]'
    graph = kc.read(saved(f"graph [ {nodes} {'edge [ source 4 target 9 ]' * 2} ]"))
    assert (graph.labels, graph.m) == (labels, 1)


def test_stored_zeros_belong_to_the_pattern(saved, links):
    entries = "3 4 6\n1 1 2.0\n1 2 0.0\n2 2 +3D0\n% a note\n\n2 3 0\n3 1 0.0\n3 3 .5e+1"
    path = saved(BANNER.upper() + entries)
    assert links(kc.read(path, matrix="columns")) == "12 13 23"
    matrix = matrix_in(Source(path))
    assert (column_graph(matrix).n, matrix.nnz, matrix.sum()) == (4, 6, 10)


@pytest.mark.parametrize("field", ["real", "pattern"])
@pytest.mark.parametrize("bad", ["1 2.5", "1.5 2", "1 ", "1 2-", "1 x"])
def test_a_damaged_entry_among_plain_ones_is_refused(saved, field, bad):
    value = " -1.5e-3" * (field == "real")
    head = f"%%MatrixMarket matrix coordinate {field} general\n3 3 2\n2 3{value}\n"
    assert kc.read(saved(f"{head}1 2{value}\n")).m == 2
    with pytest.raises(kc.FormatError, match="line 4"):
        kc.read(saved(f"{head}{bad}{value}\n"))


def test_toronto_files(saved):
    path = saved("0001 0002 0010 \r\n\r\n0003\r\n0002 0002\r\n", "a.stu")
    assert kc.read(saved(path.read_bytes())).degrees.tolist() == [2, 2, 0, 2]
    courses = saved("0001 1\n0002 2\n0003 1\n0004 0\n0010 1\n", "a.crs")
    assert kc.read(path).labels == ("0001", "0002", "0003", "0004", "0010")
    sat = toronto.enrollments_in(Source(path)).sitting
    assert sat.toarray().tolist() == [[1, 1, 0, 0, 1], [0, 0, 1, 0, 0], [0, 1, 0, 0, 0]]
    with pytest.raises(kc.FormatError, match=r"read the \.stu file"):
        kc.read(courses)
    saved("0001 0002 0010\n", "a.stu")
    with pytest.raises(kc.FormatError, match=r"1 students in exam 0002, and a\.crs says 2.*cut"):
        kc.read(path)


def a_map(**corners):
    features = [
        {
            "type": "Feature",
            "properties": {"kind": "land", "code": name.lower(), "NAME": name},
            "geometry": {"type": "Polygon", "coordinates": [[*ring, ring[0]]]},
        }
        for name, ring in corners.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def box(left, right, bottom, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def test_only_the_areas_of_an_invalid_or_mixed_geometry_count(saved):
    bow_tie = {"type": "Polygon", "coordinates": [[(0, 0), (2, 2), (2, 0), (0, 2), (0, 0)]]}
    line = {"type": "LineString", "coordinates": [(0, 0), (0, -9)]}
    text = a_map(A=box(0, 1, 0, 1), B=box(-1, 0, 0, 2), C=box(2, 3, 0, 2), D=box(0, 1, -9, -5))
    regions = json.loads(text)
    regions["features"][0]["geometry"] = {
        "type": "GeometryCollection",
        "geometries": [bow_tie, line],
    }
    assert kc.read(saved(json.dumps(regions))).to_dict()["A"] == ["B", "C"]


def test_a_map_may_start_with_its_bounds(saved):
    text = a_map(A=box(0, 1, 0, 1), B=box(1, 2, 0, 1)).replace("{", '{"bbox": [0, 0, 2, 1], ', 1)
    assert kc.read(saved(text)).m == 1


def test_borders_need_length_but_no_shared_corner(saved, links):
    north, west, east = box(0, 6, 2, 4), box(1, 3, 0, 2), box(3, 5, 0, 2)
    path = saved(a_map(N=north, W=west, E=east, I=box(8, 9, 0, 1), P=box(6, 7, 4, 5)))
    assert (kc.read(path).n, links(kc.read(path))) == (5, "EN EW NW")
    assert links(kc.read(path, label="code")) == "en ew nw"
    with pytest.raises(kc.FormatError, match="'kind' is missing or repeated"):
        kc.read(path, label="kind")


@pytest.mark.parametrize("gap", [-1e-15, 0, 1e-15])
def test_a_slanted_border_survives_rounding(saved, gap):
    below = [(1, 1 / 3 - gap), (2, 2 / 3 - gap), (2, -1)]
    assert kc.read(saved(a_map(A=[(0, 0), (3, 1), (0, 1)], B=below))).m == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is damaged, or is not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old or password-protected Excel"),
        ("<!DOCTYPE html>\n<html></html>", "web page"),
        ("from,to\na,b\n#N/A,b\n", "line 3: '#N/A' is a formula's error"),
        (",a,b,c\na,0,1,0\nb,1,0,?\nc,0,1,0\n", "line 3: expected a number in the matrix"),
        ("vertex,color\n1,0\n", "a coloring, not a graph"),
        ('{"towns": 1}', "is not GeoJSON"),
        ('{"source": ["a"], "target": ["b"]}', "rows of a matrix, or other data"),
        ('{"type": "Polygon", "coordinates": [[[0]]]}', "feature 1: not a valid geometry"),
        ("<graphml><graph>\n<edge source='a'/></graph></graphml>", "edge without two ends"),
        ("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ] ]", "undefined target 2"),
        (BANNER + "2 2 1\n1 3 1.0\n", "line 3: Column index out of bounds"),
        (BANNER + "% note\n2 2 1\n1 2 x\n", "line 4: expected 3 numbers"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0,1\n", "line 4: expected a matrix row of 3"),
    ],
)
def test_what_is_no_graph_is_refused_by_name(saved, content, message):
    with pytest.raises(kc.FormatError, match=f"odd.*{message}"):
        kc.read(saved(content, "odd"))


def test_an_option_of_another_format_is_refused(saved):
    with pytest.raises(ValueError, match="is DIMACS, which has no option 'sheet'"):
        kc.read(saved("p edge 1 0\n"), sheet="a")


def test_no_file_gets_a_suffix_that_lies(tmp_path):
    with pytest.raises(ValueError, match="written as DIMACS"):
        kc.write({1: [2]}, tmp_path / "a.graphml")
    assert not list(tmp_path.iterdir())


def test_the_command_takes_the_options_and_its_own_output(saved, tmp_path, capsys):
    graph = [str(saved("x;y;z\nq;a;São\nq;São;=b\n")), "--columns", "y", "z"]
    for name in ("out.csv", "out.xlsx", "out.json", "out.res"):
        output = str(tmp_path / name)
        assert main(["solve", *graph, "--algorithm", "dsatur", "--output", output]) == 0
        assert main(["solve", *graph, "--algorithm", "dsatur", "--initial", output]) == 0
        assert main(["verify", *graph, output]) == 0
        assert capsys.readouterr().out.endswith("valid: 3 vertices, 2 colors\n")


def test_names_between_bars_are_no_graph6(saved):
    path = saved("from|to\nann|bob\nbob|cy\n")
    assert kc.read(path).labels == next(kc.read_all(path)).labels == ("ann", "bob", "cy")
    assert [graph.n for graph in kc.read_all(saved("D|c\nD|s\n"))] == [5, 5]


@pytest.mark.parametrize("weight", [1, 7])
def test_rows_of_a_matrix_in_json_are_no_neighbors(saved, weight):
    rows = {"0": [0, weight, 1], "1": [weight, 0, 0], "2": [1, 0, 0]}
    with pytest.raises(kc.FormatError, match=r"rows of a matrix.*--format neighbors-json"):
        kc.read(saved(json.dumps(rows)))
