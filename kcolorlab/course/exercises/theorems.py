"""Notebooks 15 to 17: degrees, easy classes and edges."""

import itertools
import random
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import networkx

from kcolorlab import textbook
from kcolorlab.core import counted
from kcolorlab.course.exercises import trials
from kcolorlab.course.exercises.trials import Case, equal_to, try_on, vertex_list_fault
from kcolorlab.course.feedback import WrongAnswer
from kcolorlab.textbook.step import Colors, Edge, Neighbors


def find_degeneracy(answer: Any) -> str:
    def expected(graph: Neighbors) -> int:
        return int(textbook.last(textbook.smallest_last(graph)).state["degeneracy"])

    return try_on(answer, trials.each_graph(), equal_to(expected))


def toward_the_root(answer: Any) -> str:
    def fault(order: Any, graph: Neighbors, root: Hashable) -> str:
        if problem := vertex_list_fault(order, graph, complete=True):
            return problem
        for place, vertex in enumerate(order):
            if vertex != root and not set(graph[vertex]) & set(order[place:]):
                return f"no neighbor of {vertex} comes after it"
        return ""

    connected = (g for g in trials.small_graphs() if networkx.is_connected(networkx.Graph(g)))
    cases = ({"graph": g, "root": root} for g in connected for root in sorted({0, len(g) // 2}))
    return try_on(answer, cases, fault)


def brooks_is_tight(answer: Any) -> str:
    graph = trials.their_graph(answer, 14)
    if (delta := _delta(graph)) != 4:
        raise WrongAnswer(f"Your graph's highest degree is {delta}, and should be 4.")
    if len(clique := _largest_clique(graph)) > 3:
        raise WrongAnswer(f"{clique} is a clique of {len(clique)}.")
    if (k := trials.chromatic_number(graph)) < 4:
        raise WrongAnswer(f"{k} colors are enough for your graph.")
    return "Your graph needs all of Brooks's 4 colors, though no clique has 4 vertices."


def fifth_color(answer: Any) -> str:
    def fault(result: Any, graph: Neighbors, colors: Colors, vertex: Hashable) -> str:
        if not isinstance(result, Mapping) or result.keys() != graph.keys():
            return f"it should be a dict with a color for each vertex, {vertex} too"
        if not set(result.values()) <= set(range(5)):
            return "the colors should be 0 to 4"
        for u, v in networkx.Graph(graph).edges:
            if result[u] == result[v]:
                return f"the neighbors {u} and {v} both have color {result[u]}"
        changed = {c for v in colors if result[v] != colors[v] for c in (result[v], colors[v])}
        return "one swap changes only two colors" if len(changed) > 2 else ""

    return try_on(answer, _stuck_vertices(), fault)


def _stuck_vertices() -> Iterator[Case]:
    """Colored planar graphs, in which the neighbors of vertex 5 have all five colors."""
    rng = random.Random(0)
    rim = [(i, (i + 1) % 5) for i in range(5)]
    wheel = [*rim, *((i, 5) for i in range(5))]
    ring = [edge for i, j in rim for edge in ((i, 6 + i), (j, 6 + i), (6 + i, 6 + j))]
    shapes: list[tuple[list[tuple[int, int]], list[int]]] = [
        (wheel, []),
        ([*wheel, (0, 2)], []),
        ([*wheel, (0, 2), (0, 3)], []),
        ([*wheel, (0, 6), (6, 7), (7, 2), (1, 8)], [2, 0, 3]),  # A chain, and one walled in.
        ([*wheel, *ring], [3, 4, 0, 1, 2]),  # No neighbor can change its color alone.
    ]
    for edges, outer in shapes:
        for _ in range(40):
            name, hue = dict(enumerate(rng.sample(range(5), 5))), rng.sample(range(5), 5)
            whole = networkx.relabel_nodes(networkx.Graph(edges), name)
            colors = {name[i]: hue[i] for i in name} | {v: hue[c] for v, c in enumerate(outer, 6)}
            graph = {v: sorted(whole[v]) for v in sorted(whole)}
            yield {"graph": graph, "colors": dict(sorted(colors.items())), "vertex": 5}


def fewest_rooms(answer: Any) -> str:
    def fault(rooms: Any, times: dict[str, tuple[int, int]]) -> str:
        if not isinstance(rooms, Mapping) or rooms.keys() != times.keys():
            return "it should be a dict with a room for each talk"
        at_once = [[v for v in times if hour in range(*times[v])] for hour in range(5)]
        for u, v in (pair for talks in at_once for pair in itertools.combinations(talks, 2)):
            if rooms[u] == rooms[v]:
                return f"{u} and {v} overlap, and share a room"
        fewest = max(map(len, at_once))
        return f"{counted(fewest, 'room')} would do" if len(set(rooms.values())) > fewest else ""

    rng, spans = random.Random(0), list(itertools.combinations(range(6), 2))
    cases = (
        {"times": dict(zip("abcd", rng.sample(chosen, count), strict=False))}
        for count in range(1, 5)
        for chosen in itertools.combinations(spans, count)
    )
    return try_on(answer, cases, fault)


def is_chordal(answer: Any) -> str:
    cases = trials.each_graph()
    return try_on(answer, cases, equal_to(lambda graph: not _obstacle(textbook.lex_bfs, graph)))


def chordal_not_interval(answer: Any) -> str:
    graph = trials.their_graph(answer, 6)
    if cycle := _obstacle(textbook.lex_bfs, graph):
        raise WrongAnswer(f"The cycle {cycle} has no chord.")
    if not (triple := _obstacle(textbook.interval, graph)):
        times = {s.vertex: (s.state["start"], s.state["end"]) for s in textbook.interval(graph)}
        raise WrongAnswer(f"These times give your graph: {times}.")
    return f"Your graph is chordal, and {triple} is an asteroidal triple."


def imperfect(answer: Any) -> str:
    graph = trials.their_graph(answer, 10)
    whole = networkx.Graph(graph)
    if not networkx.is_connected(whole):
        raise WrongAnswer("Your graph should be connected.")
    if (k := trials.chromatic_number(graph)) > (size := len(_largest_clique(graph))):
        raise WrongAnswer(f"Your graph needs {k} colors, but its largest clique has {size}.")
    for cycles in map(networkx.chordless_cycles, (whole, networkx.complement(whole))):
        if odd := [set(cycle) for cycle in cycles if len(cycle) in (5, 7, 9)]:
            part = [v for v in graph if v in odd[0]]
            return f"Your graph has χ = ω = {k}, but its part {part} has χ > ω."
    raise WrongAnswer("Your graph is perfect: neither it nor its complement has an odd hole.")


def alternating_path(answer: Any) -> str:
    def expected(edge_colors: dict[Edge, int], start: Hashable, a: int, b: int) -> list[Hashable]:
        two = networkx.Graph(edge for edge, color in edge_colors.items() if color in (a, b))
        return list(networkx.dfs_preorder_nodes(two, start)) if start in two else [start]

    def cases() -> Iterator[Case]:
        rng = random.Random(0)
        for graph in trials.small_graphs():
            colors = textbook.last(textbook.misra_gries(graph)).edge_colors
            start, palette = rng.choice(list(graph)), range(max(_delta(graph), 1) + 1)
            taken = [color for edge, color in colors.items() if start in edge]
            b = rng.choice([color for color in palette if color not in taken])
            a = rng.choice([color for color in palette if color != b])
            yield {"edge_colors": colors, "start": start, "a": a, "b": b}

    return try_on(answer, cases(), equal_to(expected))


def greedy_edges(answer: Any) -> str:
    is_pairs = isinstance(answer, list | tuple) and all(
        isinstance(edge, list | tuple) and len(edge) == 2 for edge in answer
    )
    if not is_pairs:
        raise WrongAnswer("The answer should be a list of edges, such as [(0, 1), (1, 2)].")
    graph = trials.their_graph(list(answer), 100)
    if sum(map(len, graph.values())) != 2 * len(answer):
        raise WrongAnswer("List each edge once, and join no vertex to itself.")
    if (delta := _delta(graph)) != 3:
        raise WrongAnswer(f"Your graph's highest degree is {delta}, and should be 3.")
    ends = dict(enumerate(map(set, answer)))
    line = {i: [j for j in range(i) if ends[i] & ends[j]] for i in ends}
    if (k := textbook.last(textbook.greedy(line, list(ends))).k) < 5:
        raise WrongAnswer(f"Greedy uses {k} colors. For five, an edge must meet four colors.")
    return "Greedy uses 5 colors on your edges, where Vizing's theorem promises 4."


def round_robin(answer: Any) -> str:
    def fault(rounds: Any, n: int) -> str:
        games = []
        for matches in map(list, rounds):
            teams = [team for u, v in matches for team in (u, v)]
            if strangers := [team for team in teams if team not in range(n)]:
                return f"{strangers[0]!r} is not one of the teams 0 to {n - 1}"
            if busy := [team for team in teams if teams.count(team) > 1]:
                return f"team {busy[0]} plays twice in the round {matches}"
            games += [{u, v} for u, v in matches]
        for u, v in itertools.combinations(range(n), 2):
            if (count := games.count({u, v})) != 1:
                return f"{u} and {v} meet {count} times"
        fewest = n if n % 2 else n - 1
        return f"{counted(fewest, 'round')} would do" if len(rounds) > fewest else ""

    return try_on(answer, ({"n": n} for n in range(2, 21)), fault)


def class_two(answer: Any) -> str:
    graph = trials.their_graph(answer, 9)
    if (delta := _delta(graph)) != 3:
        raise WrongAnswer(f"Your graph's highest degree is {delta}, and should be 3.")
    if trials.chromatic_number(networkx.line_graph(networkx.Graph(graph))) == 3:
        raise WrongAnswer("3 colors are enough for your graph's edges.")
    return "Your graph has Δ = 3, and its edges need 4 colors."


def _delta(graph: Neighbors) -> int:
    return max(map(len, graph.values()))


def _largest_clique(graph: Neighbors) -> list[Hashable]:
    clique = max(networkx.find_cliques(networkx.Graph(graph)), key=len)
    return [v for v in graph if v in clique]


def _obstacle(algorithm: Any, graph: Neighbors) -> list[Hashable]:
    """Return the witness with which the algorithm refuses the graph, if it does."""
    try:
        textbook.last(algorithm(graph))
    except textbook.UnsuitableGraphError as error:
        return error.witness
    return []
