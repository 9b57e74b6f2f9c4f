"""Random graphs and enrollments in many layouts. Each is read right or refused, never misread.

KCOLORLAB_LAYOUTS sets the files for each layout. `pytest -s` prints the share refused.
"""

import ast
import itertools
import os
import random
import re
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kcolorlab as kc
from kcolorlab.problems.applications.timetables.reading import read_enrollments

FILES = int(os.environ.get("KCOLORLAB_LAYOUTS", 8))
SYLLABLES = ["ka", "lo", "mi", "ru", "ten", "vas", "zo", "bel"]
WORDS = ["".join(parts).title() for parts in itertools.product(SYLLABLES, repeat=2)]
NAMES = {
    "from 0": lambda rng, n: list(range(n)),
    "from 1": lambda rng, n: list(range(1, n + 1)),
    "gaps": lambda rng, n: rng.sample(range(100, 999), n),
    "codes": lambda rng, n: [f"{rng.choice(['CS', 'MA'])}{100 + i}" for i in range(n)],
    "words": lambda rng, n: rng.sample(WORDS, n),
    "two words": lambda rng, n: [f"{rng.choice(WORDS[:4])} {w}" for w in rng.sample(WORDS, n)],
}


def text(rows, separator=",", top=""):
    return top + "".join(separator.join(map(str, row)) + "\n" for row in rows)


def joined(items, separator=", "):
    return separator.join(map(str, items))


def weight(*ends):
    return random.Random(str(sorted(map(str, ends)))).randint(1, 9)


def weighted(g):
    return [(u, v, weight(u, v)) for u, v in g.edges]


def lists(pattern, separator, top=""):
    return lambda g: (
        top.format(len(g)) + "".join(pattern.format(v, joined(g[v], separator)) + "\n" for v in g)
    )


def networkx_text(generate, **options):
    def write(g):
        g = g.copy()
        g.add_weighted_edges_from(weighted(g))
        return "\n".join(generate(g, **options)) + "\n"

    return write


def frame(g):
    return nx.to_pandas_edgelist(g)


GRAPH_LAYOUTS = {
    "spaces": lambda g: text(g.edges, " "),
    "commas": lambda g: text(g.edges),
    "tabs, both ways": lambda g: text(g.to_directed().edges, "\t", "# a comment\n"),
    "arrows": lambda g: text(g.edges, " -> "),
    "dashes": lambda g: text(g.edges, " - "),
    "tuples": lambda g: text([edge] for edge in g.edges),
    "weights": lambda g: text(weighted(g), " "),
    "decimal weights": lambda g: text(((u, v, f"{w},5") for u, v, w in weighted(g)), ";"),
    "relation": lambda g: text((u, v, "knows") for u, v in g.edges),
    "relation between": lambda g: text(((u, "pp", v) for u, v in g.edges), "\t"),
    "row numbers": lambda g: text((i, *edge) for i, edge in enumerate(g.edges, 1)),
    "edge names": lambda g: text((f"e{i}", *edge) for i, edge in enumerate(g.edges)),
    "header": lambda g: text(g.edges, top="from,to\n"),
    "titles": lambda g: text(g.edges, ";", "Our roads\nExported;2024\n\nSource;Target\n"),
    "title in words": lambda g: text(g.edges, " ", "The roads of our town\n"),
    "foreign header": lambda g: text(g.edges, top="Von,Nach\n"),
    "foreign header, weights": lambda g: text(weighted(g), top="de,vers,km\n"),
    "twins": lambda g: text(((i, *e) for i, e in enumerate(g.edges)), top="id,node1,node2\n"),
    "names beside ids": lambda g: text(
        ((u, f"x{u}", v, f"x{v}") for u, v in g.edges), top="a_id,a_name,b_id,b_name\n"
    ),
    "total": lambda g: text([*g.edges, ("Total", len(g.edges))], top="from,to\n"),
    "n m": lambda g: text(g.edges, " ", f"{len(g)} {len(g.edges)}\n"),
    "n m, weights": lambda g: text(weighted(g), " ", f"{len(g)} {len(g.edges)}\n"),
    "n m k": lambda g: text(g.edges, " ", f"{len(g)} {len(g.edges)} 3\n"),
    "m n": lambda g: text(g.edges, " ", f"{len(g.edges)} {len(g)}\n"),
    "n": lambda g: text(g.edges, " ", f"{len(g)}\n"),
    "m": lambda g: text(g.edges, " ", f"{len(g.edges)}\n"),
    "counts in words": lambda g: text(g.edges, " ", f"Nodes: {len(g)}\nEdges: {len(g.edges)}\n"),
    "vertices, then edges": lambda g: text([v] for v in g) + text(g.edges),
    "two tables": lambda g: text((v, f"Town {i}") for i, v in enumerate(g)) + text(g.edges),
    "two rows": lambda g: text(zip(*g.edges, strict=True)),
    "nx edgelist": networkx_text(nx.generate_edgelist),
    "nx edgelist, commas": networkx_text(nx.generate_edgelist, delimiter=","),
    "nx weights": networkx_text(nx.generate_edgelist, data=["weight"], delimiter="\t"),
    "nx adjlist": networkx_text(nx.generate_adjlist),
    "nx adjlist, commas": networkx_text(nx.generate_adjlist, delimiter=","),
    "nx multiline": networkx_text(nx.generate_multiline_adjlist),
    "pandas": lambda g: frame(g).to_csv(),
    "pandas, tabs": lambda g: frame(g).to_csv(sep="\t", index=False),
    "pandas, no header": lambda g: frame(g).to_csv(header=False),
    "pandas, no names": lambda g: pd.DataFrame(g.edges).to_csv(),
    "pandas, printed": lambda g: frame(g).to_string() + "\n",
    "pandas, matrix": lambda g: nx.to_pandas_adjacency(g).to_csv(),
    "pandas, lists": lambda g: pd.DataFrame(
        nx.to_dict_of_lists(g).items(), columns=["node", "neighbors"]
    ).to_csv(),
    "R": lambda g: text(
        ([f'"{i}"', *(f'"{end}"' for end in e)] for i, e in enumerate(g.edges, 1)),
        " ",
        '"from" "to"\n',
    ),
    "lists": lists("{} {}", " "),
    "lists, count": lists("{} {}", " ", "{}\n"),
    "lists, commas": lists("{},{}", ","),
    "lists, colon": lists("{}: {}", " "),
    "lists, tight colon": lists("{}:{}", ","),
    "lists, sentences": lists("{}: {}.", ", ", "{}\n"),
    "lists, semicolon": lists("{}; {}", ", "),
    "lists, tab": lists("{}\t{}", " "),
    "lists, arrow": lists("{} -> {}", ", "),
    "lists, equals": lists("{} = {}", " "),
    "lists, brackets": lists("{} [{}]", ", "),
    "lists in a cell": lists('{},"{}"', ", ", "state,neighbors\n"),
    "lists in a cell, bars": lists("{},{}", "|", "Land,Nachbarn\n"),
    "lists in columns": lists("{},{}", ",", "Region,Neighbor 1,Neighbor 2\n"),
    "lists, printed": lambda g: "".join(f"{v!r}: {list(g[v])}\n" for v in g),
    "lists, degrees": lambda g: text(([v, len(g[v]), *g[v]] for v in g), " "),
    "lists, weights": lambda g: text(([v, *(f"{u} {weight(u, v)}" for u in g[v])] for v in g), " "),
    "lists, weights after colons": lambda g: text(
        ([v, *(f"{u}:{weight(u, v)}" for u in g[v])] for v in g), " "
    ),
    "lists, weights in brackets": lambda g: text(
        ((v, joined(f"{u} ({weight(u, v)})" for u in g[v])) for v in g), ": "
    ),
}


def pairs(sat):
    return [(student, course) for student in sat for course in sat[student]]


def by_course(sat):
    courses = dict.fromkeys(course for _, course in pairs(sat))
    return {course: [s for s in sat if course in sat[s]] for course in courses}


def cells(pattern, separator, top=""):
    return lambda sat: (
        top
        + "".join(
            pattern.format(student, joined(sat[student], separator)) + "\n" for student in sat
        )
    )


def wide(sat, fill=""):
    return [(student, *sat[student], *[fill] * (4 - len(sat[student]))) for student in sat]


def crosstab(sat):
    table = pd.DataFrame(pairs(sat), columns=["student", "course"])
    return pd.crosstab(table.student, table.course)


SCHOOL_LAYOUTS = {
    "long": lambda sat: text(pairs(sat), top="student,course\n"),
    "long, no header": lambda sat: text(pairs(sat), ";"),
    "long, spaces": lambda sat: text(pairs(sat), " "),
    "long, turned": lambda sat: text(((c, s) for s, c in pairs(sat)), top="Exam,Candidate\n"),
    "long, foreign": lambda sat: text(pairs(sat), top="Matrikel,Kurs\n"),
    "long, half foreign": lambda sat: text(((c, s) for s, c in pairs(sat)), top="course,NIM\n"),
    "long, row id": lambda sat: text(
        ((i, *pair) for i, pair in enumerate(pairs(sat), 1)), top="id,student,course\n"
    ),
    "long, row id and names": lambda sat: text(
        ((i, *pair) for i, pair in enumerate(pairs(sat), 1)), top="ID,Name,Subject\n"
    ),
    "long, row id, no header": lambda sat: text((i, *p) for i, p in enumerate(pairs(sat), 1)),
    "long, grades": lambda sat: text(
        ((s, c, weight(s, c)) for s, c in pairs(sat)), top="Roll No,Subject Code,Grade\n"
    ),
    "long, grades, no header": lambda sat: text((s, c, weight(s, c)) for s, c in pairs(sat)),
    "long, merged": lambda sat: text(
        ((s if c == sat[s][0] else "", c) for s, c in pairs(sat)), top="June\nStudent,Course\n"
    ),
    "pandas": lambda sat: pd.DataFrame(pairs(sat), columns=["student_id", "course_id"]).to_csv(),
    "pandas, lists": lambda sat: pd.DataFrame(sat.items(), columns=["name", "courses"]).to_csv(),
    "pandas, grid": lambda sat: crosstab(sat).to_csv(),
    "pandas, grid turned": lambda sat: crosstab(sat).T.to_csv(),
    "wide": lambda sat: text(wide(sat), top="Name,Course 1,Course 2,Course 3,Course 4\n"),
    "wide, dashes": lambda sat: text(wide(sat, "-"), top="ID,Course1,Course2,Course3,Course4\n"),
    "wide, exams": lambda sat: text(wide(sat), top="ID,Exam1,Exam2,Exam3,Exam4\n"),
    "wide, class": lambda sat: text(
        ((s, "9A", *rest) for s, *rest in wide(sat)),
        top="Pupil,Class,Option 1,Option 2,Option 3,Option 4\n",
    ),
    "wide, year": lambda sat: text(
        ((s, weight(s) % 3 + 2021, *rest) for s, *rest in wide(sat)), top="Nom,An,M1,M2,M3,M4\n"
    ),
    "wide, no header": lambda sat: text(wide(sat)),
    "wide, short header": cells("{},{}", ",", "student,courses\n"),
    "cell, commas": cells('{},"{}"', ", ", "Name,Courses\n"),
    "cell, semicolons": cells("{},{}", ";", "student,courses\n"),
    "cell, spaces": cells("{},{}", " ", "rollNum,coursesEnrolled\n"),
    "cell, slashes": cells("{},{}", "/", "student,subject\n"),
    "cell, tab": cells("{}\t{}", ","),
    "cell, sent twice": lambda sat: text(
        ((s, f'"{joined(sat[s])}"') for s in [*sat, *sat][: len(sat) + 2]), top="Name,Courses\n"
    ),
    "colon": cells("{}: {}", ", "),
    "arrow": cells("{} -> {}", ", "),
    "no student": lambda sat: text(sat.values()),
    "row for each course": lambda sat: cells('{},"{}"', ", ", "Course,Students\n")(by_course(sat)),
    "row for each course, wide": lambda sat: cells("{},{}", ",", "Exam,Students\n")(by_course(sat)),
    "column for each course": lambda sat: text(
        [by_course(sat), *itertools.zip_longest(*by_course(sat).values(), fillvalue="")]
    ),
}


# These must be read with no option.
PLAIN = {
    *("header", "titles", "twins", "pandas", "pandas, tabs", "pandas, matrix", "pandas, lists"),
    *("R", "lists in a cell", "lists in columns", "lists, printed", "long", "long, turned"),
    *("long, row id", "long, grades", "long, merged", "pandas, grid", "pandas, grid turned"),
    *("wide", "wide, dashes", "wide, short header", "cell, commas", "cell, semicolons"),
    *("cell, sent twice", "row for each course", "row for each course, wide"),
}
# What the user would say, if the file is refused.
DECLARED = {
    **{name: {"columns": (1, 2)} for name in ("weights", "relation", "foreign header, weights")},
    **{name: {"columns": (2, 3)} for name in ("row numbers", "edge names", "pandas, no header")},
    "relation between": {"columns": (1, 3)},
    "names beside ids": {"columns": ("a_id", "b_id")},
    **{name: {"student": 1, "course": 2} for name in ("cell, tab", "colon", "arrow")},
    "long, no header": {"student": 1, "course": 2},
    "long, grades, no header": {"student": 1, "course": 2},
    "long, foreign": {"student": "Matrikel", "course": "Kurs"},
    "long, half foreign": {"student": "NIM"},
    "long, row id and names": {"student": "Name"},
    "long, row id, no header": {"student": 2, "course": 3},
    "wide, exams": {"course": "2-"},
    "wide, class": {"course": "3-"},
    "wide, year": {"student": "Nom", "course": ["M1", "M2", "M3", "M4"]},
    "wide, no header": {"student": 1, "course": "2-"},
    "no student": {"student": "row", "course": "1-"},
}


def random_graph(rng):
    n = rng.choice([5, 8, 13, 30])
    graph = nx.gnp_random_graph(n, rng.choice([2.5 / n, 0.5]), seed=rng)
    graph = (
        nx.random_regular_graph(rng.choice([2, 4]), n, seed=rng) if rng.random() < 0.15 else graph
    )
    graph.add_edges_from((v, (v + 1) % n) for v in list(nx.isolates(graph)))
    ordered = nx.empty_graph(n)
    ordered.add_edges_from(sorted(map(sorted, graph.edges)))
    return nx.relabel_nodes(ordered, dict(enumerate(rng.choice([*NAMES.values()])(rng, n))))


def random_school(rng):
    courses = rng.choice([*NAMES.values()])(rng, rng.choice([5, 12]))
    pattern = rng.choice(["s{}", "20{:03}", "{}", None])
    names = [pattern.format(i + 1) if pattern else f"{w}son" for i, w in enumerate(WORDS)]
    return {s: rng.sample(courses, rng.randint(1, 4)) for s in names[: rng.choice([8, 20, 60])]}


def as_text(graph):
    name = {vertex: str(vertex).removeprefix("x") for vertex in graph}  # x7 is the name of 7.
    return {*name.values()}, {frozenset(map(name.get, edge)) for edge in graph.edges}


def graph_in(path, **options):
    return kc.read(path, **options).to_networkx()


def clashes(path, **options):
    found = read_enrollments(path, **options)
    shared = np.triu((found.sitting.T @ found.sitting).toarray(), 1)
    return nx.from_numpy_array(shared, nodelist=list(found.exams))


def advised(message):
    """Return the options that a refusal spells out in full."""
    parts = (re.findall(r"(\w+)=(.+?) \(--", part) for part in message.split("; "))
    whole = (part for part in parts if part and not re.search(r"\.\.\.|VALUE", str(part)))
    return [{name: ast.literal_eval(value) for name, value in part} for part in whole]


def outcome(read, path, expected, declared=None):
    """A refusal must name the options that are `declared`, or else spell out a right one."""
    try:
        return "right" if as_text(read(path, **declared or {})) == expected else "misread"
    except kc.FormatError as error:
        message = str(error)
    for options in advised(message):
        both = (declared or {}) | options
        if len(both) > len(declared or {}) and outcome(read, path, expected, both) == "right":
            return "refused"
    return (
        "ill advised" if advised(message) and "=..." not in message.replace("(", "") else "refused"
    )


def misreads(path, layouts, random_source, read):
    outcomes, wrong = [], {}
    for layout, write in layouts.items():
        for seed in range(FILES):
            source = graph = random_source(random.Random(f"{layout} {seed}"))
            if read is clashes:
                graph = nx.compose_all(map(nx.complete_graph, source.values()))
            path.write_text(write(source))
            with warnings.catch_warnings(action="ignore"):
                found = outcome(read, path, as_text(graph))
                is_cut = layout == "weights" and " " in str(next(iter(graph)))
                if found == "refused" and layout in DECLARED and not is_cut:
                    second = outcome(read, path, as_text(graph), DECLARED[layout])
                    found = found if second in ("right", "refused") else f"{second}, if declared"
            outcomes.append(found)
            if found != "right" and (found != "refused" or layout in PLAIN):
                wrong.setdefault((layout, found), []).append(path.read_text())
    print(f"{len(layouts)} layouts: {outcomes.count('refused')} of {len(outcomes)} files refused")
    return wrong


def test_no_graph_is_misread(tmp_path):
    assert not misreads(tmp_path / "table", GRAPH_LAYOUTS, random_graph, graph_in)


def test_no_enrollments_are_misread(tmp_path):
    assert not misreads(tmp_path / "table", SCHOOL_LAYOUTS, random_school, clashes)


# Each makes a cell from a student, a course and a row's number.
FURTHER = {
    "Instructor Name": lambda s, c, i: f"Dr {WORDS[weight(c) % 3]}",
    "Teacher ID": lambda s, c, i: 100 + weight(c),
    "Advisor": lambda s, c, i: f"Prof {WORDS[weight(s)]}",
    "Parent Name": lambda s, c, i: f"Mrs {WORDS[weight(s) % 2]}",
    "Student Group": lambda s, c, i: f"G{weight(s) % 2}",
    "Student Count": lambda s, c, i: 10 + weight(c),
    "Registration ID": lambda s, c, i: f"R{i}",
    "Enrollment No": lambda s, c, i: 5000 + i,
    "ID": lambda s, c, i: i,
    "Name": lambda s, c, i: f"About {c}x",
    "Last Name": lambda s, c, i: WORDS[weight(s) % 3],
    "Course Name": lambda s, c, i: f"About {c}x",
    "Course Leader": lambda s, c, i: f"Dr {WORDS[weight(c) % 3]}",
    "Course Type": lambda s, c, i: ["core", "free"][weight(c) % 2],
    "Exam Room": lambda s, c, i: f"Hall {weight(s, c)}",
    "Exam Date": lambda s, c, i: f"2026-06-0{weight(c)}",
    "Class": lambda s, c, i: f"9{'AB'[weight(s) % 2]}",
    "Subject": lambda s, c, i: ["Arts", "Science"][weight(c) % 2],
    "Units": lambda s, c, i: weight(c),
    "Grade": lambda s, c, i: weight(s, c) - 1,
}
MAY_BE_REFUSED = {"Subject", "ID", "Name", "Last Name", "Class"}


@pytest.mark.parametrize("student", ["Student", "Student Name", "Student ID", "Roll No"])
@pytest.mark.parametrize("course", ["Course", "Course Code", "Module"])
def test_further_columns_are_no_students_and_no_courses(tmp_path, student, course):
    path = tmp_path / "table"
    for seed in range(3 * FILES):
        sat = random_school(rng := random.Random(f"{student} {course} {seed}"))
        makers = {student: lambda s, c, i: s, course: lambda s, c, i: c, **FURTHER}
        names = [student, course, *rng.sample(sorted(FURTHER), rng.randint(1, 3))]
        rng.shuffle(names)
        rows = [[makers[n](s, c, i) for n in names] for i, (s, c) in enumerate(pairs(sat))]
        path.write_text(text([names, *rng.sample(rows, len(rows))]))
        expected = as_text(nx.compose_all(map(nx.complete_graph, sat.values())))
        try:
            found = clashes(path)
        except kc.FormatError as error:
            assert MAY_BE_REFUSED & {*names} and "course=" in str(error), str(error)
            found = clashes(path, student=student, course=course)
        if "Course Name" in names:  # The title names a course as well as its code does.
            found = nx.relabel_nodes(found, lambda c: re.sub("^About (.*)x$", r"\1", c))
        assert as_text(found) == expected, names


@pytest.mark.parametrize("separator", ", ")
def test_the_first_row_of_a_small_shuffled_list_is_never_taken_for_counts(tmp_path, separator):
    path, outcomes = tmp_path / "table", []
    for seed in range(60 * FILES):
        n, first = (rng := random.Random(seed)).randint(3, 9), seed % 2
        possible = [*itertools.combinations(range(first, n + first), 2)]
        chosen = rng.sample(possible, rng.randint(2, min(len(possible), 10)))
        edges = [rng.sample(edge, 2) for edge in chosen]
        path.write_text(text(edges, separator))
        outcomes.append(outcome(graph_in, path, as_text(nx.Graph(edges))))
        assert outcomes[-1] in ("right", "refused"), edges
    print(f"{outcomes.count('refused')} of {len(outcomes)} small lists refused")
    assert outcomes.count("refused") < len(outcomes) / 10
