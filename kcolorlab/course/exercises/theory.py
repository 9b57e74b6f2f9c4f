"""Notebooks 15 to 20: the classical theorems, counting, hardness and models."""

import itertools
import math
import tempfile
from collections.abc import Hashable, Iterator
from fractions import Fraction
from pathlib import Path
from random import Random
from typing import Any

import highspy
import networkx

from kcolorlab import chromatic_polynomial, fractional_chromatic_number, textbook
from kcolorlab.core import counted
from kcolorlab.course.exercises import answers, cases
from kcolorlab.course.exercises.cases import chromatic_number, small_graphs, some_vertices, up_to
from kcolorlab.course.exercises.trials import graph_judge, judge, reference
from kcolorlab.course.feedback import WrongAnswer, require
from kcolorlab.textbook import greedy, interval, last, lex_bfs, misra_gries, sat_graph
from kcolorlab.textbook.step import Colors, Edge, Neighbors

# Planar graphs in which vertex 5 sees all five colors, with the colors of the vertices from 6 on.
_RIM = [(i, (i + 1) % 5) for i in range(5)]
_WHEEL = [*_RIM, *((i, 5) for i in range(5))]
_RING = [edge for i, j in _RIM for edge in ((i, 6 + i), (j, 6 + i), (6 + i, 6 + j))]
_STUCK = [
    (_WHEEL, []),
    ([*_WHEEL, (0, 2)], []),
    ([*_WHEEL, (0, 2), (0, 3)], []),
    ([*_WHEEL, (0, 6), (6, 7), (7, 2), (1, 8)], [2, 0, 3]),  # A chain, and one walled in.
    ([*_WHEEL, *_RING], [3, 4, 0, 1, 2]),  # No neighbor can change its color alone.
]


@reference(graph=small_graphs)
def find_degeneracy(graph: Neighbors) -> int:
    return max(networkx.core_number(networkx.Graph(graph)).values())


def _connected() -> list[Neighbors]:
    return [graph for graph in small_graphs() if networkx.is_connected(networkx.Graph(graph))]


@judge(graph=_connected, root=some_vertices)
def toward_the_root(result: Any, graph: Neighbors, root: Hashable) -> None:
    order = answers.as_order(result, graph)
    for place, v in enumerate(order):
        require(v == root or {*graph[v]} & {*order[place:]}, f"no neighbor of {v} comes after it")


@graph_judge(most=14)
def brooks_is_tight(graph: networkx.Graph) -> str:
    _require_highest_degree(graph, 4)
    clique, k = max(networkx.find_cliques(graph), key=len), chromatic_number(graph)
    require(len(clique) < 4, f"{clique} is a clique of {len(clique)}")
    require(k == 4, f"{k} colors are enough for your graph")
    return "Your graph needs all of Brooks's 4 colors, though no clique has 4 vertices."


def _stuck(rng: Random) -> Iterator[tuple[Neighbors, Colors]]:
    for (edges, outer), _ in itertools.product(_STUCK, range(40)):
        name, hue = dict(enumerate(rng.sample(range(5), 5))), rng.sample(range(5), 5)
        whole = networkx.relabel_nodes(networkx.Graph(edges), name)
        colors = {name[i]: hue[i] for i in name} | {v: hue[c] for v, c in enumerate(outer, 6)}
        yield {v: sorted(whole[v]) for v in sorted(whole)}, dict(sorted(colors.items()))


@judge(pair=_stuck, graph=lambda pair: [pair[0]], colors=lambda pair: [pair[1]], vertex=[5])
def fifth_color(result: Any, graph: Neighbors, colors: Colors, vertex: Hashable) -> None:
    new = answers.as_coloring(result, graph, 5)
    changed = {c for v in colors if new[v] != colors[v] for c in (new[v], colors[v])}
    require(len(changed) <= 2, "one swap changes only two colors")


@judge(times=cases.spans)
def fewest_rooms(result: Any, times: cases.Spans) -> None:
    rooms = answers.as_dict(result, times, "a room for each talk")
    for u, v in itertools.combinations(times, 2):
        overlap = times[u][0] < times[v][1] and times[v][0] < times[u][1]
        require(not overlap or rooms[u] != rooms[v], f"{u} and {v} overlap, and share a room")
    fewest = cases.most_at_once(times)
    require(len(set(rooms.values())) == fewest, f"{counted(fewest, 'room')} would do")


@reference(graph=small_graphs)
def is_chordal(graph: Neighbors) -> bool:
    return not _obstacle(lex_bfs, graph)


@graph_judge(most=6)
def chordal_not_interval(graph: networkx.Graph) -> str:
    cycle, triple = _obstacle(lex_bfs, graph), _obstacle(interval, graph)
    require(not cycle, f"the cycle {cycle} has no chord")
    if not triple:
        times = {step.vertex: (step.state["start"], step.state["end"]) for step in interval(graph)}
        raise WrongAnswer(f"these times give your graph: {times}")
    return f"Your graph is chordal, and {triple} is an asteroidal triple."


@graph_judge(most=10)
def imperfect(graph: networkx.Graph) -> str:
    require(networkx.is_connected(graph), "your graph should be connected")
    k, size = chromatic_number(graph), max(map(len, networkx.find_cliques(graph)))
    require(k == size, f"your graph needs {k} colors, but its largest clique has {size}")
    holes = map(networkx.chordless_cycles, (graph, networkx.complement(graph)))
    odd = [hole for hole in itertools.chain(*holes) if len(hole) in (5, 7, 9)]
    require(odd, "your graph is perfect: neither it nor its complement has an odd hole")
    part = [v for v in graph if v in odd[0]]
    return f"Your graph has χ = ω = {k}, but its part {part} has χ > ω."


def _free(edge_colors: dict[Edge, int], start: Hashable, rng: Random) -> list[int]:
    taken = {color for edge, color in edge_colors.items() if start in edge}
    return [rng.choice([color for color in range(len(taken) + 2) if color not in taken])]


@reference(
    graph=small_graphs,
    edge_colors=lambda graph: [last(misra_gries(graph)).edge_colors],
    start=some_vertices,
    b=_free,
    a=lambda b: {0, 1, 2} - {b},
)
def alternating_path(edge_colors: dict[Edge, int], start: Hashable, a: int, b: int) -> list[Any]:
    two = networkx.Graph(edge for edge, color in edge_colors.items() if color in (a, b))
    return list(networkx.dfs_preorder_nodes(two, start)) if start in two else [start]


@judge()
def greedy_edges(answer: Any) -> str:
    edges = [*map(tuple, answers.as_lists(answer, "edges, such as [(0, 1), (1, 2)]", each=2))]
    graph = answers.as_small_graph(networkx.Graph(edges), 100)
    require(graph.size() == len(edges), "list each edge once, and join no vertex to itself")
    _require_highest_degree(graph, 3)
    line = {edge: [other for other in edges if len({*edge} & {*other}) == 1] for edge in edges}
    k = last(greedy(line, edges)).k
    require(k == 5, f"greedy uses {k} colors. For five, an edge must meet four colors")
    return "Greedy uses 5 colors on your edges, where Vizing's theorem promises 4."


@judge(n=range(2, 21))
def round_robin(result: Any, n: int) -> None:
    form = "rounds, each a list of pairs of teams"
    rounds = [answers.as_lists(games, form, each=2) for games in answers.as_list(result, form)]
    for games in rounds:
        teams = [team for u, v in games for team in (u, v)]
        for team in teams:
            require(team in range(n), f"{team!r} is not one of the teams 0 to {n - 1}")
            require(teams.count(team) == 1, f"team {team} plays twice in the round {games}")
    meetings = [set(game) for games in rounds for game in games].count
    for u, v in itertools.combinations(range(n), 2):
        require(meetings({u, v}) == 1, f"{u} and {v} meet {meetings({u, v})} times")
    fewest = n if n % 2 else n - 1
    require(len(rounds) == fewest, f"{counted(fewest, 'round')} would do")


@graph_judge(most=9)
def class_two(graph: networkx.Graph) -> str:
    _require_highest_degree(graph, 3)
    require(chromatic_number(networkx.line_graph(graph)) > 3, "3 colors are enough for the edges")
    return "Your graph has Δ = 3, and its edges need 4 colors."


def _require_highest_degree(graph: networkx.Graph, due: int) -> None:
    highest = max(degree for _, degree in graph.degree)
    require(highest == due, f"your graph's highest degree is {highest}, and should be {due}")


def _obstacle(algorithm: Any, graph: Neighbors) -> list[Hashable]:
    """Return the witness with which the algorithm refuses the graph, if it does."""
    try:
        last(algorithm(graph))
    except textbook.UnsuitableGraphError as error:
        return error.witness
    return []


@reference(graph=up_to(5), u=cases.some_vertices, v=lambda graph, u: graph[u])
def _contracts(graph: Neighbors, u: Hashable, v: Hashable) -> Neighbors:
    merged = networkx.contracted_nodes(networkx.Graph(graph), u, v, self_loops=False)
    return {w: set(merged[w]) for w in merged}


@judge()
def contract_an_edge(function: Any) -> str:
    praise, path = _contracts(function), {0: [1], 1: [0, 2], 2: [1]}
    function(path, 0, 1)
    is_kept = path == {0: [1], 1: [0, 2], 2: [1]}
    require(is_kept, "your function changes the graph that it is given. Build a new dict")
    return praise


@reference(k=(3, 50), graph=up_to(6))
def count_colorings(graph: Neighbors, k: int) -> int:
    return chromatic_polynomial(graph)(k)


@reference(n=range(3, 13), k=range(1, 9))
def wheel_formula(n: int, k: int) -> int:
    return chromatic_polynomial(networkx.wheel_graph(n + 1))(k)


@judge()
def same_polynomial(pair: Any) -> str:
    graphs = [answers.as_small_graph(graph, 12) for graph in answers.as_list(pair, "two graphs", 2)]
    for graph in graphs:
        require(networkx.is_connected(graph), "this graph is not connected", graph)
        for vertex in networkx.articulation_points(graph):
            raise WrongAnswer(f"this graph falls apart without its vertex {vertex!r}", graph)
    require(not networkx.is_isomorphic(*graphs), "these are two namings of one graph's vertices")
    one, other = map(chromatic_polynomial, graphs)
    require(one == other, f"the polynomials differ:\n    {one}\n    {other}")
    return f"The graphs differ, and both have the polynomial {one}."


@graph_judge(most=20)
def same_color_gadget(graph: networkx.Graph) -> str:
    require("u" in graph and "v" in graph, 'your graph should have vertices named "u" and "v"')
    require(chromatic_number(graph) <= 3, "your graph has no 3-coloring at all", graph)
    apart = cases.best_coloring(networkx.Graph([*graph.edges, ("u", "v")]))
    require(max(apart.values()) >= 3, "in this 3-coloring, u and v differ", graph, apart)
    return "Your graph has 3-colorings, and u and v are alike in all of them."


def _gadget_colorings(n: int) -> Iterator[Colors]:
    for clause in itertools.product(*((x, -x) for x in range(1, n + 1))):
        step = last(textbook.color_gadgets(sat_graph([clause]), {abs(x): x > 0 for x in clause}))
        for renamed in itertools.permutations(range(3)):
            yield {v: renamed[color] for v, color in step.colors.items()}


@reference(n=(1, 2, 3), colors=_gadget_colorings)
def read_the_assignment(colors: Colors, n: int) -> dict[int, bool]:
    return {x: colors[f"x{x}"] == colors["T"] for x in range(1, n + 1)}


@judge(graph=up_to(6))
def three_to_four(result: Any, graph: Neighbors) -> None:
    larger = answers.as_small_graph(result, 20)
    keeps = all(v in larger and set(graph[v]) <= set(larger[v]) for v in graph)
    require(keeps, "it should keep all the vertices and edges of the graph")
    before, after = chromatic_number(graph), chromatic_number(larger)
    require((before <= 3) == (after <= 4), f"the graph needs {before} colors, and yours {after}")


@judge(k=range(2, 21))
def first_moment(degree: Any, k: int) -> None:
    growth = k * (1 - 1 / k) ** (max(answers.as_number(degree), 0) / 2)
    reason = f"at that degree each vertex multiplies the bound by {growth:.7g}, and not by 1"
    require(math.isclose(growth, 1, abs_tol=1e-6), reason)


# Every assignment is tried, so ten variables are the most.
@judge(graph=up_to(5), k=lambda graph: [k for k in (2, 3, 4) if len(graph) * k <= 10])
def one_model_each(result: Any, graph: Neighbors, k: int) -> None:
    clauses = [*map(set, answers.as_lists(result, "clauses, each a list of literals"))]
    variables = range(1, len(graph) * k + 1)
    for x in itertools.chain(*clauses):
        is_literal = x != 0 and x in range(-len(variables), len(variables) + 1)
        require(is_literal, f"{x!r} is no literal: the variables are 1 to {variables[-1]}")
    for model in itertools.product(*((-x, x) for x in variables)):
        held = {v: [c for c in range(k) if model[i * k + c] > 0] for i, v in enumerate(graph)}
        is_single = all(len(colors) == 1 for colors in held.values())
        is_coloring = is_single and all(held[u] != held[v] for u in graph for v in graph[u])
        is_allowed = all(clause.intersection(model) for clause in clauses)
        verb = "allow" if is_allowed else "forbid"
        require(is_allowed == is_coloring, f"the clauses {verb} the colors {held}")


@judge(graph=up_to(5))
def independent_set_program(text: Any, graph: Neighbors) -> None:
    require(isinstance(text, str), "it should be the text of an LP file")
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("time_limit", 10.0)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.lp").write_text(text, "utf-8")
        read = solver.readModel(str(Path(folder, "model.lp")))
    require(read != highspy.HighsStatus.kError, "HiGHS cannot read that as an LP file")
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus())
    require(status == "Optimal", f"HiGHS finds no optimum: its status is {status!r}")
    found, size = solver.getObjectiveValue(), max(map(len, cases.maximal_sets(graph)))
    require(abs(found - size) < 1e-4, f"its optimum is {found:g}, and the largest set has {size}")


@judge(b=range(1, 11))
def fold_the_cycle(result: Any, b: int) -> None:
    n = 2 * b + 1
    sets = [*map(set, answers.as_lists(result, f"{n} sets, one for each vertex", n))]
    for v, colors in enumerate(sets):
        fits = len(colors) == b and colors <= set(range(n))
        require(fits, f"vertex {v} should have {b} of the colors from 0 to {n - 1}")
        for color in colors & sets[(v + 1) % n]:
            raise WrongAnswer(f"the neighbors {v} and {(v + 1) % n} share the color {color}")


@graph_judge(most=20)
def eight_thirds(graph: networkx.Graph) -> str:
    found = fractional_chromatic_number(graph, seed=0)
    verdict = f"The fractional chromatic number of your graph is {found}."
    require(found == Fraction(8, 3), verdict)
    return verdict
