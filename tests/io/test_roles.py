"""Columns get their roles from the user or from a header, and cells may only cause a refusal."""

import re

import pytest

import kcolorlab as kc
from kcolorlab.cli import main
from kcolorlab.core.graph import as_graph
from kcolorlab.io import tables
from kcolorlab.io.source import Source


def exams(source, **options):
    return kc.problems.timetable(source, spread=False, iterations=0, seed=1, **options).graph


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(a, b)\n(b, c)\n", "holds a separator or a bracket"),
        ("(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", "holds a separator or a bracket"),
        ("1  2,5  3,9\n2  1,5  3,4\n3  1,9  2,4\n", "holds a separator"),
        ("from,to\na,b c\nb,a c\nc,a b\n", "more than a name"),
        ("a b:2 c:5\nb a:2\nc a:5\n", "more than a name"),
        ("a: b 2 c 5\nb: a 2\nc: a 5\n", "carry weights"),
        ("1,1.5\n2,2.5\n1,3.5\n", "decimal number"),
        ("Elm,1.5\nOak,2.5\nElm,3.5\n", "decimal number"),
        ("0: 2 1 2\n1: 1 2\n2: 1 0\n", "start with their length"),
        ("1 2 3 4\n3 6 5 4\n6 7 8 5\n7 10 9 8\n10 2 1 9\n", "more than the two ends"),
        ("2\n0 5\n1 7\n1\n0 1 4\n", "more than the two ends(?!.*columns=)"),
        ("Al,Bo,Cy,Di\nBo,Ed,Fay\nGus,Di,Al\n", "more than the two ends.*adjacency-list"),
        ("id,a,b\n0,3,1\n1,0,2\n2,1,3\n3,2,0\n", "may hold vertices too"),
        ("Al Li x {}\nAl Li y {}\nBo Ek x {}\n", "more than the two ends"),
        ("n1,n2,n3\n1,2,3\n1,3,4\n2,3,4\n", "no header says"),
        ("Id,Name\n1,Al\n2,Bo\n", "describe one thing"),
        ("node,color\n1,1\n2,2\n3,1\n", "no header says"),
        ("source,target,active\na,b,False\nb,c,False\n", "may cancel"),
        ("name,start,end\na,1,5\nb,2,7\n", "no header says"),
        ("from,to,id1,id2\n1,5,a,b\n2,7,b,c\n", "may be in"),
        ("id,name,friends\n1,Al,2\n2,Bo,1\n", "may be in"),
        ("Land,Nachbar 1,Nachbar 2\na,b,c\nb,a,c\nc,a,b\n", "may hold vertices too"),
        ("to,km\na,5\nb,7\na,3\n", "no header says"),
        ("from,to\n,a\n,b\n", "expected two vertices"),
        ("a,Al\nb,Bo\nc,Cy\na,b\nb,c\n", "two tables"),
        ("a\nb\nc\nd\na b\nb c\n", "several tables"),
        ("2\n3 2\n0 1\n1 2\n4 3\n0 1\n1 2\n2 3\n", "the counts do not fit"),
        ("5 3\n0 1 0.5\n1 2 0.5\n3 0 0.5\n3 1 0.5\n4 1 0.5\n4 2 0.5\n", "size of a matrix"),
        ("3 5 4\n1 1 0.5\n1 5 0.5\n2 4 0.5\n3 1 0.5\n", "size of a matrix"),
        ("5 3 4\n1 1 0.5\n5 2 0.5\n2 3 0.5\n4 1 0.5\n", "size of a matrix"),
        ("1 2\n2 3\n-1 -1\n", "a remark"),
        ("from,to\na,b\nb,c\nTotal,2\n", "a remark"),
        ("0 5 -1 -1\n5 0 2 -1\n-1 2 0 -1\n-1 -1 -1 0\n", "may stand for no edge"),
        ("Some words\nThis is not a graph.\nIt only has prose.\n", "more than the two ends"),
        ("from,to\nSão,b\n".encode() + "São,c\n".encode("cp1252"), "second encoding"),
    ],
)
def test_a_sign_refuses_a_graph(saved, text, cause):
    with pytest.raises(kc.FormatError, match=f"line .*{cause}"):
        kc.read(saved(text))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "edges", "read_as"),
    [
        ("From,To\na,b\n", "ab", "an edge table, columns 'From' and 'To'"),
        ("Year,2024\nstart,end\na,b\nb,c\n", "ab bc", "an edge table, columns 'start' and 'end'"),
        ("user,item\na,x\na,y\nb,x\n", "ax ay bx", "an edge table, columns 'user' and 'item'"),
        ("a,x\nb,x\na,y\n", "ax ay bx", "an edge table, columns 1 and 2"),
        ("1,7,5\n1,8,3\n2,7,4\n", "17 18 27", "an edge table, columns 1 and 2; ignored: 3"),
        ("km,to,from,by\n0,b,a,car\n", "ab", ".* 'from' and 'to'; ignored: 'km', 'by'"),
        ("3 3 2\n0 1\n1 2\n", "01 12", "an edge table, columns 1 and 2, below the counts"),
        ("4 5 3\n0 1\n1 2\n2 3\n0 3\n0 2\n", "01 02 03 12 23", "an edge table, .* counts"),
        ('id,friends,name\n1,"2,3",Al\n2,1,Bo\n3,-,Cy\n', "12 13", ".* list; ignored: 'name'"),
        ("'a': ['b', 'c']\n'b': []\n", "ab ac", "an adjacency list"),
        ("3\na b c\nb a c\nc a b\n", "ab ac bc", "an adjacency list"),
        ("a -> b c\nb -> c\n", "ab ac bc", "an adjacency list"),
        ("A x: B y, C z\nB y: A x\n", "A xB y A xC z", "an adjacency list"),
        ("Region,Neighbor 1,Neighbor 2\na,b,c\nb,a\nc,a\n", "ab ac", "an adjacency list"),
        ("a; b, c.\nb; a.\nc; a.\n", "ab ac", "an adjacency list"),
        ("1 2 3\n0 2\n0 1\n0\n", "01 02 03 12", "an adjacency list, a line for each number"),
        ("1\n0 2 3\n1\n1\n", "01 12 13", "an adjacency list, a line for each number"),
        ("4\n2\n1 3\n2 4\n3\n", "12 23 34", "an adjacency list, a line for each number"),
        ("0 2 1 2\n1 1 0\n2 1 0\n", "01 02", "an adjacency list"),
        ("0: 2 1 2\n1: 1 0\n2: 1 0\n", "01 02", "an adjacency list"),
        ("a b c d\nb c d\nc d\nd e\n", "ab ac ad bc bd cd de", "an adjacency list"),
        ("a b # one\nb c d\nc # none\nd\n", "ab bc bd", "an adjacency list"),
        ("name,friends\na,b;c\nb,d;e\n", "ab ac bd be", "an adjacency list"),
        ("id,a,b\n1,x,y\n2,y,z\n", "xy yz", "an edge table, columns 'a' and 'b'; ignored: 'id'"),
        ("0 1\n1 0\n", "01", "an adjacency matrix"),
        ("0110\n1000\n1001\n0010\n", "01 02 23", "an adjacency matrix"),
        ("3\n011\n100\n100", "01 02", "an adjacency matrix"),
        ("0 5 0 0\n0 0 3 0\n0 0 0 4\n0 7 0 0\n", "01 12 13 23", "an adjacency matrix"),
        ("p edge 2 1\ne 1 2\n", "12", "DIMACS"),
    ],
)
def test_syntax_or_a_header_gives_the_graph(saved, links, text, edges, read_as):
    graph = kc.read(saved(text))
    assert links(graph) == edges and re.fullmatch(read_as, graph.read_as)


@pytest.mark.parametrize("counts", ["2\n4", "2", "Vertices: 2"])
def test_the_option_for_low_counts_loses_no_edge(saved, links, counts):
    path = saved(f"{counts}\n0 1 0.5\n1 2 0.5\n2 3 0.5\n3 0 0.5\n")
    with pytest.raises(kc.FormatError, match=r"do not fit.*header=False"):
        kc.read(path)
    assert links(kc.read(path, header=False)) == "01 03 12 23"


def test_an_option_overrules_a_sign_but_not_a_wrong_cut(saved):
    assert kc.read(saved("1.1 1.2\n1.2 2.1\n"), format="edges").m == 2
    with pytest.raises(kc.FormatError, match="more than a name"):
        kc.read(saved("a: b c\nb: a c\nc: a b\n"), format="edges")
    assert kc.read(saved("0,0 0,1\n0,1 1,1\n"), separator="space").m == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("student,courses\nAl,Art Bio\nBo,Bio Law\n", "may start a list of courses"),
        ("student,course\nAl,Art/Bio\nBo,Bio/Law\n", "may start a list of courses"),
        ("Student,Exam 1,Exam 2,Exam 3\nAl,71,85,90\nBo,64,85,-\n", "may hold scores.*course="),
        ("Name,Subject 1,Subject 2\nAl,A,B+\nBo,C,A-\n", "may hold scores"),
        ("Name,Course 1,Course 2\nAl,7,7\nBo,8,9\n", "may hold scores"),
        ("Name,Year,M1,M2\nAl,2,Art,Bio\nBo,3,Bio,Law\n", "hold the courses.*'Year', 'M1'"),
        ("Al,Art\nAl,Bio\nBo,Art\n", "no header says.*student=.*course="),
        ("id,name,course\n1,Al,a\n2,Al,b\n3,Bo,b\n", "'id' may name students"),
        ("Matrikel,Name,Course\n11,Al,a\n11,Al,b\n22,Al,c\n", "'Matrikel' may name students"),
        ("Student,Subject,Catalog Nbr\n1,A,7\n1,A,8\n2,B,7\n", "'Catalog Nbr' may name"),
        ("ID,Class,Option 1,Option 2\n1,9A,a,b\n2,9B,b,c\n", "'Class' may name"),
        ("Course,Name,Credits\na,Art,5\nb,Bio,5\n", "no student has two courses"),
        ('Course,Student\na,"s1, s2"\nb,"s2, s3"\n', "may list several"),
        ("course,student\na,Al\n,Bo\nb,Al\n", "line 3: a course is blank"),
        ("Name,Exam 1,Exam 2\nAl,a,b\nBo,c,NA\n", "line 3: 'NA' may stand for no course"),
        ("Course 1,Course 2,Students\na,b,3\nb,c,2\nc,d,3\n", "counted, not listed"),
        ("Student,Main Subject,Subject\nAl,a,b\nBo,c,d\n", "'Main Subject' may name"),
        ("Student ID,Name,Course\n1,Al,a\n,Bo,b\n,Bo,c\n", "'Name' may name"),
        ("Student,Course,Drop Date\nAl,a,2026-01-02\nAl,b,\n", "'Drop Date'.* may cancel"),
        ("Kurs,Al,Bo\na,1,0\nb,1,1\n", "what the rows of this grid are"),
        ("Name,Active,a,b\nAl,0,1,0\nBo,1,1,1\n", "'Active'.*may cancel"),
        ("Name,Major,Course\nAl,Art,Bio\nBo,Bio,Art\n", "'Major' may name"),
        ("course,students\nArt,30\nBio,25\nLaw,30\n", "counted, not listed"),
        (",a,b\na,0,1\nb,1,0\n", "a matrix of conflicts"),
        ("[Exams:2]\n120, 1, 3\n90, 1\n", "ITC 2007"),
    ],
)
def test_a_sign_refuses_enrollments(saved, text, cause):
    with pytest.raises(kc.FormatError, match=cause):
        exams(saved(text))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "id,name,course\n1,Al,a\n1,Al,b\n2,Bo,b\n2,Bo,c\n",
        "First Name,Last Name,Course\nAl,Li,a\nAl,Li,b\nAl,Wu,b\nAl,Wu,c\n",
        "Pupil,Class,Subject,Grade\nAl,7b,a,0\nAl,7b,b,1\nBo,7c,b,1\nBo,7c,c,0\n",
        "Roll No,Subject Code,Subject Name\n1,a,Art\n1,b,Bio\n2,b,Bio\n2,c,Law\n",
        "student_id,course_id,course_name\n1,a,Art\n1,b,Bio\n2,b,Bio\n2,c,Law\n",
        "Term,Fall\nName,a,b,c\nAl,Y,Y,N\nBo,N,Y,Y\n",
        "student,num_courses,courses\ns1,2,a b\ns2,2,b c\n",
        'Name,Courses\nAl,"a, b"\nBo,"b, c"\nCy,"c, b"\nAl,"a, b"\n',
        "student,exam 1,exam 2,exam 3\nAl,a,b,-\nBo,None,b,c\n",
        "Course,Students\na,Al\nb,Al;Bo\nc,Bo\n",
        "Course,Student 1,Student 2\na,Al\nb,Al,Bo\nc,Bo\n",
        "Student ID,Course,Campus\n1,a,N\n1,b,S\n2,b,N\n2,c,N\n",
        "course,Al,Bo\na,1,0\nb,1,1\nc,0,1\n",
    ],
)
def test_a_header_gives_the_enrollments(saved, links, text):
    assert links(exams(saved(text))) == "ab bc"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Al: a, b\nBo: b, c\n", {"student": 1, "course": 2}),
        ("a b\nb c\n", {"student": "row", "course": "1-"}),
        ("Nom,An,M1,M2\nAl,2,a,b\nBo,3,b,c\n", {"student": "nom", "course": ["M1", "M2"]}),
        ("Nom,Cours\nAl,a\nAl,b\nBo,b\nBo,c\n", {"student": 1, "course": 2, "header": True}),
        ("Kurs,Al,Bo\na,1,0\nb,1,1\nc,0,1\n", {"course": "Kurs"}),
        ("Name,Active,a,b,c\nAl,1,1,1,0\nBo,1,0,1,1\nCy,0,1,0,1\n", {"where": {"Active": 1}}),
    ],
)
def test_the_user_gives_the_roles(saved, links, text, options):
    with pytest.raises(kc.FormatError, match=f"{next(iter(options))}="):
        exams(saved(text))
    assert links(exams(saved(text), **options)) == "ab bc"


@pytest.mark.parametrize("header", ["from,to", "student,course"])
@pytest.mark.parametrize(
    ("column", "good", "bad", "wanted"),
    [
        ("Status", "ok", "held", "OK"),
        ("Lage", "here", "Withdrawn", ["here", "there"]),
        ("paid", "TRUE", "FALSE", True),
        ("sits", "x", "", "x"),
        ("shared", "3", "0.0", "!=0"),
        ("Grade", "A", "W", "!=W"),
        ("Grade", "A", "WF", "!=WF"),
        ("Notes", "late", "Withdrew on 3 May", "late"),
    ],
)
def test_what_may_cancel_rows_needs_where(saved, links, header, column, good, bad, wanted):
    path = saved(f"{header},{column}\ns,a,{good}\ns,b,{good}\ns,c,{bad}\n")
    read = kc.read if header == "from,to" else exams
    some, every = ("as bs", "as bs cs") if read is kc.read else ("ab", "ab ac bc")
    with pytest.raises(kc.FormatError, match=f"'{column}'.* may cancel.*where="):
        read(path)
    graph = read(path, where={column: wanted})
    assert links(graph) == some and "c" in graph.labels and "where" in graph.read_as
    assert links(read(path, where={})) == every


def test_where_on_an_ordinary_column_leaves_the_other_rows_out(saved):
    path = saved("student,course,term,status\ns,a,1,ok\ns,b,1,ok\ns,c,2,ok\ns,d,2,dropped\n")
    assert exams(path, where={"term": 1}).to_dict() == {"a": ["b"], "b": ["a"]}
    with pytest.raises(kc.FormatError, match=r"'status'.* may cancel"):
        exams(path, where={"term": 2})
    with pytest.raises(kc.FormatError, match="picks no row: column 'term' has '1', '2'"):
        exams(path, where={"term": 3})


@pytest.mark.parametrize(("command", "header"), [("solve", "u,v"), ("timetable", "pupil,exam")])
def test_where_is_a_flag(saved, capsys, command, header):
    path = str(saved(f"{header},n\ns,a,2\ns,b,3\ns,c,0\n"))
    assert main([command, path]) == main([command, path, "--where", "n"]) == 1
    for flags in (["n!=0"], ["n=2", "--where", "n=3"], ["all"]):
        assert main([command, path, "--where", *flags]) == 0
        assert ("rows where" in capsys.readouterr().err.splitlines()[-1]) == (flags != ["all"])


def test_a_stu_file_of_pairs_is_not_taken_for_a_line_of_exams_each(saved):
    path = saved("7 0001\n7 0002\n8 0002\n", "a.stu")
    with pytest.raises(kc.FormatError, match="may start each line with a student"):
        exams(path)
    assert exams(path, student=1, course="2-").to_dict() == {"0001": ["0002"], "0002": ["0001"]}


def test_a_department_and_a_number_name_one_course(saved):
    path = saved("Student,Dept,Course No\n7,A,1\n7,B,1\n8,A,2\n8,A,1\n")
    with pytest.raises(kc.FormatError, match=r"'Dept' may name.*'Dept\+No'"):
        exams(path)
    graph = exams(path, course="Dept+Course No")
    assert graph.to_dict() == {"A 1": ["A 2", "B 1"], "A 2": ["A 1"], "B 1": ["A 1"]}


def test_a_table_without_a_clash_is_read_with_a_warning(saved):
    with pytest.warns(UserWarning, match="no student with two courses"):
        graph = exams(saved("student,course\nAl,Linear Algebra\nBo,Abstract Algebra\n"))
    assert (graph.labels, graph.m) == (("Abstract Algebra", "Linear Algebra"), 0)


def test_the_reading_is_shown(saved, capsys):
    path = saved("<i>,to,from\nx,b,a\n", "a.csv")
    assert "<code>an edge table, columns &#x27;from&#x27;" in kc.read(path)._repr_html_()
    assert as_graph([(1, 2)]).read_as is None
    path = saved("Pupil,Exam\nAl,a\nAl,b\n")
    assert main(["timetable", str(path)]) == 0
    said = f"read {path} as enrollments, students in column 'Pupil' and courses in 'Exam'"
    assert capsys.readouterr().err == f"kcolorlab: {said}\n"


def test_graphs_in_memory_that_look_like_others(links):
    with pytest.raises(ValueError, match="may be one vertex"):
        as_graph({"0": [1, 2], "1": [0, 2], "2": [0, 1]})
    graph = as_graph({"nodes": [*"abcd"], "edges": [("a", "b"), ("b", "c"), ("c", "a")]})
    assert (graph.n, links(graph)) == (4, "ab ac bc")
    assert links(as_graph([[0, 1], [1, 2]])) == "01 12"
    assert links(as_graph({"v": iter("ae"), "e": iter("b")})) == "av be ev"


@pytest.mark.parametrize("separator", ", ")
@pytest.mark.parametrize(
    "last",
    ["1,007", "1,", f"1,{2**70}", "1,2,3,4", "# note", "1,NA", "long name1,long name2"],
)
def test_cells_are_the_same_in_bulk(saved, monkeypatch, last, separator):
    source = Source(saved(f"# a\n\n1,2\n{last}\n3,4".replace(",", separator)))
    one_by_one = tables.table_in(source)
    monkeypatch.setattr(tables, "_BULK_CHARACTERS", 0)
    monkeypatch.delattr(tables.delimited, "rows_of")
    in_bulk = tables.table_in(source)
    assert in_bulk.head == one_by_one.head
    assert in_bulk.lines.tolist() == one_by_one.lines.tolist()


def test_a_large_table_of_many_names_in_quotes(saved):
    edges = [(f"Lí, {i % 30_011}", f"{i}" * (1 + i % 3 + 40 * (i == 9))) for i in range(50_000)]
    path = saved("from,to\n" + "".join(f'"{one}",x{other}\n' for one, other in edges))
    assert path.stat().st_size > tables._BULK_CHARACTERS
    found = kc.read(path).to_networkx().edges
    assert {*map(frozenset, found)} == {frozenset((one, f"x{other}")) for one, other in edges}
