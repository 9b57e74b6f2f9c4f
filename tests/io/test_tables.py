"""Edge tables and adjacency tables, as people save them."""

import warnings

import openpyxl
import pytest

import kcolorlab as kc
from kcolorlab.io.spreadsheets import write_table

pytestmark = pytest.mark.filterwarnings("error")

CITIES = "Source,Target\nNA,007\n007,São Paulo\nSão Paulo,NA\nSão Paulo,null\n"
NEIGHBORS = {
    "NA": ["007", "São Paulo"],
    "007": ["NA", "São Paulo"],
    "São Paulo": ["NA", "007", "null"],
    "null": ["São Paulo"],
}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize(("separator", "newline"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_encodings_separators_and_line_ends(saved, encoding, separator, newline):
    text = CITIES.replace(",", separator).replace("\n", newline)
    assert kc.read(saved(text.encode(encoding))).to_dict() == NEIGHBORS


@pytest.mark.parametrize(
    "text",
    [
        "Flights, by city\nExported,2024\n\n" + CITIES,
        "sep=|\n" + CITIES.replace(",", "|"),
        CITIES.replace("Source,Target", "FROM , TO"),
        CITIES.replace("Source,Target", "City 1,City 2"),
        CITIES.replace("Source,Target\n", ""),
        CITIES.replace("Source,Target", "City,Flies to"),
        f"```csv\n{CITIES}```\n",
        CITIES.replace("\n", ",,\n,,,\n"),
        CITIES.replace(",", ";").replace("\n", ";0,5\n").replace("0,5", "km", 1),
        CITIES.replace("\n", ",1.5\n").replace("Source,Target,1.5", "here,there,km"),
        CITIES.replace("São Paulo", '"São Paulo"').replace(",", " "),
        CITIES.replace("São Paulo", "Sa\u0303o\xa0Paulo", 1),
        CITIES + "# a note\n\ufeff" + CITIES,
        "".join(f",{line}\n" for line in CITIES.splitlines()),
        "".join(f"{i or 'id'},{line}\n" for i, line in enumerate(CITIES.splitlines())),
    ],
)
def test_the_same_table_in_other_dress(saved, text):
    assert kc.read(saved(text)).to_dict() == NEIGHBORS


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 5\n",
        "1\t2\n2 3\n  3   5",
        "% my graph\n1 2 0.5\n2 3 7\n3 5 -1e3\n1 2 1\n",
        "1 2 0,5\n2 3 1,5\n3 5 2,5\n",
        "The roads of our town\n1 2\n2 3\n3 5\n",
        "left right\n1 2\n2 3\n3 5\n",
        "u,v\n1.0,2.0\n2,3\n3,5\n",
        "1.000000e+00 2.000000e+00\n2.000000e+00 3.000000e+00\n3.000000e+00 5.000000e+00\n",
        "1 2 {}\n2 3 {'weight': 1, 'a': 2}\n3 5 {}\n",
        "1 -- 2\n2 -- 3\n3 -- 5\n",
        ",a,b\n0,1,2\n1,2,3\n2,3,5\n",
        '"1","2"\n"2","3"\n"3","5"\n',
        "1: 2\n2: 1, 3\n3: 5\n5:\n",
        "1 2\n2 1 3\n3 5\n5\n",
        "1: 2\n2: 1 3\n3: 5\n5:\n",
    ],
)
def test_numbered_vertices_are_those_that_occur(saved, text):
    assert kc.read(saved(text)).to_dict() == {1: [2], 2: [1, 3], 3: [2, 5], 5: [3]}


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("a b\nb c\n", "ab bc"),
        ("a:b\nb:c\n", "ab bc"),
        ("c d\nc e\n", "cd ce"),
        ("p q 5\nq r 6\ne q 1\n", "eq pq qr"),
        ("v1,v2\nv2,v3\n", "v1v2 v2v3"),
        ("start,end\nend,x\n", "endstart endx"),
        ("#a,#b\n#b,#c\n", "#a#b #b#c"),
        ("7 007\n007 +7\n", "+7007 0077"),
        ("1 2 3\n2 1 3\n3 1 2\n", "12 13 23"),
        ("1 2 5\n2 3 8\n1 3 9\n", "12 13 23"),
        ("Ann,Nan\nBo,Nan\n", "AnnNan BoNan"),
        ('a,"b\nb"\nc,a\n', "ab\nb ac"),
    ],
)
def test_labels_that_look_like_something_else(saved, links, text, edges):
    assert links(kc.read(saved(text))) == edges


@pytest.mark.parametrize(
    "top", ["5", "5\n3", "5 5 3", "Nodes: 5", "n=5 m=3", "5 vertices\n3 edges"]
)
def test_counts_above_the_edges_keep_isolated_vertices(saved, top):
    graph = kc.read(saved(f"{top}\n0 1\n1 2\n0 2\n"))
    assert (graph.labels, graph.m) == (range(5), 3)


@pytest.mark.parametrize(
    "text",
    [
        "0 1 0\n1 0 1\n0 1 0\n",
        "3\n0 1 0 \n1 0 1 \n0 1 0 \n",
        "My matrix\n0;2,5;0\n2,5;0;7\n0;7;0\n",
        "0,1,0\n0,0,1\n0,0,0\n",
        "0,1,2\n0,1,0\n1,0,1\n0,1,0\n",
        ",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n",
        "FALSE,TRUE,FALSE\nTRUE,FALSE,TRUE\nFALSE,TRUE,FALSE\n",
    ],
)
def test_a_matrix_of_numbered_vertices(saved, text):
    assert kc.read(saved(text)).to_dict() == {0: [1], 1: [0, 2], 2: [1]}


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
        "Clashes\nexam;a;b;c\nc;;X;\nb;x;;\na;;;\n",
        "  a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n",
        "\ta\tb\tc\na\t0\t1\t0\nb\t1\t0\t1\nc\t0\t1\t0\n",
        ",a,b,c\nA,0,1,0\nB,1,0,1\nC,0,1,0\n",
        "a,b,c\n0,1,0\n1,0,1\n0,1,0\n",
    ],
)
def test_a_matrix_with_names(saved, text):
    assert kc.read(saved(text)).to_dict() == {"a": ["b"], "b": ["a", "c"], "c": ["b"]}


def test_a_filled_diagonal(saved, links):
    with pytest.warns(UserWarning, match="3 self-loops") as said:
        graph = kc.read(saved("1 1 0 0\n1 0 1 0\n0 1 1 0\n0 0 0 1\n"))
    assert (len(said), graph.n, links(graph)) == (1, 4, "01 12")


@pytest.mark.parametrize(
    ("text", "message", "options", "edges"),
    [
        ("a b c\nb c\n", "line 1: .*--format adj", {"format": "adjacency-list"}, "ab ac bc"),
        ("0 1 5\n2 0 1\n1 3 0\n", "--columns", {"columns": (1, 2), "where": {}}, "01 02 13"),
        (
            "n,y,z\n1,2,5\n2,3,6\n",
            "line 1: .*'n', 'y', 'z'.*--columns",
            {"columns": ("Y", "z")},
            "25 36",
        ),
        ("x,y\na,b\nb,c\n", "line 1: .*--header.*--no-header", {"header": True}, "ab bc"),
        (
            "9 20\n0 1\n1 2\n",
            "line 1: promises 20 .*--no-header",
            {"header": False},
            "01 12 209",
        ),
        ("1 2\n2 3\n3 4\nthe end\n", "line 4: .*a remark", {"format": "edges"}, "12 23 34 endthe"),
        ("3 2\n0 1\n1 2\n", "counts or an edge.*--header", {"header": True}, "01 12"),
        ("3 2\n0 1\n1 2\n", "counts or an edge.*--no-header", {"header": False}, "01 12 23"),
        ("0,1\n7,8\n8,9\n", "may be a header", {"header": True}, "78 89"),
        ("1 2 3\n1 3 4\n2 3 4\n", "--columns", {"columns": (2, 3)}, "23 34"),
        ("e1 a b\ne2 b c\n", "--columns", {"columns": (2, 3)}, "ab bc"),
        ("a,b\nc,NA\nd,NA\na,e\n", "line 2: 'NA' may", {"format": "edges"}, "NAc NAd ab ae"),
        ("1,2\nn/a,2\n3,4\n2,3\n", "line 2: 'n/a'", {"format": "edges"}, "12 23 2n/a 34"),
        ("Student,Course\ns,c\nt,c\n", "kcolorlab timetable", {"format": "edges"}, "cs ct"),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(saved, links, text, message, options, edges):
    with pytest.raises(kc.FormatError, match=message):
        kc.read(saved(text))
    assert links(kc.read(saved(text), **options)) == edges


def test_a_name_alone_is_a_vertex(saved):
    with pytest.warns(UserWarning, match="line 3: 'c' stands alone"):
        assert kc.read(saved("from,to\na,b\nc,\n")).to_dict() == {"a": ["b"], "b": ["a"], "c": []}


def test_other_encodings_are_named(saved):
    path = saved("from,to\nŁódź,Győr\n".encode("cp1250"))
    assert kc.read(path, encoding="cp1250").labels == ("Łódź", "Győr")
    with pytest.raises(kc.FormatError, match="is not utf-8 text"):
        kc.read(path, encoding="utf-8")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
        page["C4"].number_format = "000"
    book.save(path)
    return path


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    rows = [["Clashes"], [], [None, "From", "To"], [None, "NA", 7], [None, 12.0, "NA"]]
    path = workbook(tmp_path / "a.xlsx", notes=[["By the registrar"]], data=rows)
    assert kc.read(path).to_dict() == {"NA": ["007", "12"], "007": ["NA"], "12": ["NA"]}


def test_one_of_several_sheets_is_chosen(tmp_path, links):
    path = workbook(tmp_path / "a.xlsx", Fall=[["a", "b"]], Spring=[["c", "d"]])
    with pytest.raises(kc.FormatError, match=r"'Fall', 'Spring'.*--sheet"):
        kc.read(path)
    assert links(kc.read(path, sheet="spring")) == "cd"


def test_text_stays_text_in_a_workbook(tmp_path):
    write_table([["=1+1", "007", 7]], tmp_path / "a.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "a.xlsx").active[1]
    assert [(c.value, c.data_type) for c in cells] == [("=1+1", "s"), ("007", "s"), (7, "n")]


@pytest.mark.parametrize("slip", ["lima", "Li ma", "Lima.", "\uff2cima"])
def test_names_that_look_alike_are_two_only_if_declared(saved, slip):
    path = saved(f"from,to\nLima,Oslo\nOslo,{slip}\n")
    with pytest.raises(kc.FormatError, match=r"line 3: .* and 'Lima' may be one name.*--format"):
        kc.read(path)
    with warnings.catch_warnings(action="error"):
        assert kc.read(path, format="edges").n == 3


def test_a_suffix_never_promises_another_format(tmp_path):
    write_table([["a", 1]], tmp_path / "t.tsv")
    assert (tmp_path / "t.tsv").read_text() == "a\t1\n"
    for name in ("t.xls", "t.ods", "t.csv.gz"):
        with pytest.raises(ValueError, match="cannot write"):
            write_table([["a", 1]], tmp_path / name)
