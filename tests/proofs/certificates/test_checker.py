import ast
import copy
import functools
import itertools
import json
import random
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from pysat.solvers import Solver

import kcolorlab as kc
from kcolorlab.proofs.certificates import checker
from kcolorlab.proofs.certificates.checker import Rejected
from kcolorlab.proofs.certificates.refutations import as_subgraph
from tests.graphs import chromatic_by_brute_force, colorable_by_sat, complete, cone, cycle

SAMPLES = json.loads((Path(__file__).parent / "certificate-format-1.json").read_text())
GRAPHS = {
    "clique": complete(4),
    "odd cycle": cycle(7),
    "tower": cone(cone(cycle(5), 3), 1),
    "weights": cycle(7).complement(),
    "exact cover": cone(cycle(5), 2),
    "refutation": cone(cycle(5), 2),
    "cone over a refutation": cone(cycle(7).complement(), 2),
}


def check(graph, certificate):
    return checker.check(as_subgraph(graph, 1), certificate)


def bound(graph, **proof):
    return checker.lower_bound(as_subgraph(graph), {"vertices": list(range(graph.n)), **proof})


def without(graph, edge):
    return kc.Graph.from_edges(np.delete(graph.edges, edge, axis=0), graph.n)


def places(value):
    """Yield each container in a piece of JSON with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def mutate(certificate, rng):
    holder, key = rng.choice(list(places(certificate)))
    value = holder[key]
    if rng.random() < 0.15:
        del holder[key]
    elif rng.random() < 0.15:
        holder[key] = rng.choice([None, True, 1.0, "x", [], {}, [[]], -1, 0, 10**30])
    elif isinstance(value, int):
        holder[key] = rng.choice([value + 1, value - 1, rng.randrange(1, 12)])
    elif isinstance(value, str) and (words := value.split()):
        words[rng.randrange(len(words))] = rng.choice(["", str(rng.randrange(-40, 99))])
        holder[key] = " ".join(words)
    elif isinstance(value, list) and value:
        value.append(copy.deepcopy(rng.choice(value)))


@pytest.mark.parametrize("name", GRAPHS)
class TestSamplesOfVersion1:
    def test_it_is_valid(self, name):
        graph, k = GRAPHS[name], SAMPLES[name]["colors"]
        verdict = check(graph, SAMPLES[name])
        assert verdict.startswith(f"valid: the chromatic number is {k}\n")
        assert ("Stiebitz" in verdict) == (name == "tower")
        assert colorable_by_sat(graph, k) and not colorable_by_sat(graph, k - 1)

    def test_a_raised_bound_is_rejected(self, name):
        with pytest.raises(Rejected, match="the proof shows a lower bound of"):
            check(GRAPHS[name], {**SAMPLES[name], "lower_bound": SAMPLES[name]["colors"] + 1})

    def test_it_is_rejected_without_any_one_needed_edge(self, name):
        smaller = [without(GRAPHS[name], edge) for edge in range(GRAPHS[name].m)]
        easier = [
            graph for graph in smaller if colorable_by_sat(graph, SAMPLES[name]["colors"] - 1)
        ]
        assert easier
        for graph in easier:
            with pytest.raises(Rejected):
                check(graph, SAMPLES[name])

    def test_no_mutation_proves_a_falsehood_or_crashes(self, name):
        """Each mutant is checked against a graph that needs one color less than it claimed."""
        rng, k, rejected = random.Random(1), SAMPLES[name]["colors"], 0
        smaller = (without(GRAPHS[name], edge) for edge in range(GRAPHS[name].m))
        easier = next(graph for graph in smaller if colorable_by_sat(graph, k - 1))
        for _ in range(300):
            mutant = copy.deepcopy(SAMPLES[name])
            del mutant["labels"]
            for _ in range(rng.randint(1, 2)):
                mutate(mutant, rng)
            for graph, chromatic in ((GRAPHS[name], k), (easier, k - 1)):
                try:
                    check(graph, mutant)
                    assert mutant["lower_bound"] <= chromatic <= mutant["colors"]
                except Rejected as error:
                    assert "\n" not in str(error)
                    rejected += graph is not easier
        assert rejected > 200


def test_each_line_and_each_hint_of_a_refutation_is_needed():
    sample = SAMPLES["refutation"]
    lines = sample["proof"]["lrat"]
    for i, line in enumerate(lines):
        words = line.split()
        hints = range(words.index("0") + 1, len(words) - 1)
        for changed in [[], *([" ".join(words[:j] + words[j + 1 :])] for j in hints)]:
            proof = {**sample["proof"], "lrat": lines[:i] + changed + lines[i + 1 :]}
            with pytest.raises(Rejected, match="LRAT"):
                check(GRAPHS["refutation"], {**sample, "proof": proof})


def test_a_deep_cone_does_not_count_over_other_proofs():
    graph = cone(cycle(7).complement(), 3)
    assert colorable_by_sat(graph, 4)
    proof = {"kind": "weights", "vertices": list(range(7)), "weights": [1] * 7, "heaviest": 2}
    assert bound(graph, **proof) == 4
    with pytest.raises(Rejected, match="depth 3 or more counts only"):
        bound(
            graph, **proof, cones=[{"apex": 21, "copies": [[v, v + 7, v + 14] for v in range(7)]}]
        )


def test_a_vertex_cannot_be_weighed_twice():
    with pytest.raises(Rejected, match="twice"):
        bound(complete(2), kind="weights", vertices=[0, 1, 1], weights=[1, 1, 1], heaviest=1)


def test_only_a_clique_may_have_its_colors_fixed():
    with pytest.raises(Rejected, match="clique lacks the edge"):
        bound(cycle(4), kind="refutation", vertices=[0, 2, 1, 3], k=2, clique=2, lrat=[])


@functools.cache
def small_graphs():
    graphs = [kc.generators.gnp(3 + seed % 7, 0.3 + seed % 5 / 8, seed=seed) for seed in range(150)]
    return [(graph, chromatic_by_brute_force(graph)) for graph in graphs]


def test_the_formula_is_satisfiable_just_if_the_graph_is_colorable():
    rng = random.Random(1)
    for graph, chromatic in small_graphs():
        clique = rng.choice(list(nx.enumerate_all_cliques(graph.to_networkx())))
        order = clique + rng.sample(sorted({*range(graph.n)} - {*clique}), graph.n - len(clique))
        for k in (chromatic - 1, chromatic, chromatic + 1):
            fixed = rng.randint(0, min(k, len(clique)))
            with Solver(name="cadical153") as solver:
                solver.append_formula(checker.formula(as_subgraph(graph), order, k, fixed))
                assert solver.solve() == (k >= chromatic)


def test_weights_and_exact_covers_agree_with_brute_force():
    rng = random.Random(1)
    for graph, chromatic in small_graphs():
        weights = [rng.randint(0, 5) for _ in range(graph.n - 1)] + [1]
        sets = nx.find_cliques(graph.complement().to_networkx())
        heaviest = max(sum(weights[v] for v in found) for found in sets)
        proof = {"weights": weights, "heaviest": heaviest}
        assert bound(graph, kind="weights", **proof) == -(-sum(weights) // heaviest)
        assert bound(graph, kind="exact cover", k=chromatic - 1, **proof) == chromatic
        with pytest.raises(Rejected):
            bound(graph, kind="weights", weights=weights, heaviest=heaviest - 1)
        for k in (chromatic, chromatic + 1):
            with pytest.raises(Rejected, match="cover the vertices"):
                bound(graph, kind="exact cover", k=k, **proof)


def test_a_copy_runs_with_the_standard_library_alone(tmp_path):
    (tmp_path / "check.py").write_bytes(Path(checker.__file__).read_bytes())
    (tmp_path / "c.json").write_text(json.dumps(SAMPLES["tower"]))
    for graph, status in ((GRAPHS["tower"], 0), (without(GRAPHS["tower"], 0), 1)):
        kc.write(graph, tmp_path / "g.col")
        command = [sys.executable, "-I", "-S", "check.py", "g.col", "c.json"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == status
        assert done.stderr.count("\n") == status and ("valid" in done.stdout) != status


@pytest.mark.parametrize(
    ("graph", "certificate", "message"),
    [
        ("p edge 2 1\ne 1 3\n", "{}", "line 2: expected 'e U V', from 1 to 2"),
        ("e 1 2\n", "{}", "line 1: expected 'p edge"),
        ("p cnf 2 1\n", "{}", "line 1: expected 'p edge"),
        ("p edge 2\ne 1 2\n", "{}", "line 1: expected 'p edge"),
        ("p edge 3 2\ne 1 2 e 2 3\n", "{}", "line 2: .*one edge a line"),
        ("p edge 3 1\ne 1 2 2 3\n", "{}", "line 2: .*one edge a line"),
        ("p edge 3 2\ne 1 2\nc the other: e 2 3\n", "{}", "promises 2 edges, but lists 1"),
        ("p edge 3 1\ne 1 2\ne 2 3\n", "{}", "promises 1 edges, but lists 2"),
        ("p edge 2 1\ne 1 2\np edge 2 1\n", "{}", "line 3: expected 'e U V'"),
        ("", "{}", "has no line 'p edge"),
        ("p edge 2 1\ne 1 2\n", '{"format": ', "not whole, valid JSON"),
        ("p edge 2 1\ne 1 2\n", "[" * 10**5, "not whole, valid JSON"),
        ("p edge 2 1\ne 1 2\n", "[]", "'format' is missing"),
        ("p edge 2 1\ne 1 2\n", json.dumps({**SAMPLES["clique"], "version": 2}), "has version 2"),
        ("p edge 2 1\ne 1 2\n", json.dumps(SAMPLES["clique"]), "but the graph has 2"),
    ],
    ids=itertools.count(),
)
def test_a_malformed_file_gets_one_line(tmp_path, graph, certificate, message):
    (tmp_path / "g").write_text(graph)
    (tmp_path / "c").write_text(certificate)
    assert re.search(message, checker.main([str(tmp_path / "g"), str(tmp_path / "c")]))


def test_a_graph_file_that_is_cut_off_anywhere_is_refused(tmp_path):
    kc.write(cycle(12), file := tmp_path / "g.col")
    whole = file.read_bytes().rstrip()
    for end in range(len(whole)):
        file.write_bytes(whole[:end])
        with pytest.raises(ValueError, match=r"g\.col"):
            checker.read_dimacs(file)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("\ufeffc a path\r\n\r\np col 3 2\r\ne 1 2\r\n e\t2 3", ""),
        ("p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", ""),
        ("p edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", ""),
        ("p edge 3 2\nn 1 7\ne 1 2 0.5\ne 2 3 1\n", ""),
        ("p edge 3 3\ne 1 2\ne 2 2\ne 2 3\n", "; 1 self-loop(s) ignored"),
    ],
)
def test_a_whole_graph_file_is_read_as_people_save_it(tmp_path, capsys, text, note):
    (tmp_path / "g").write_bytes(text.encode())
    kc.solve(nx.path_graph(3)).save_certificate(tmp_path / "c")
    assert checker.main([str(tmp_path / "g"), str(tmp_path / "c")]) is None
    assert capsys.readouterr().out.startswith(f"graph: 3 vertices, 2 edges{note}\nvalid")


def test_a_dense_benchmark_that_counts_each_edge_twice_is_read(shared):
    graph, _ = checker.read_dimacs(shared / "instances" / "DSJC500.9.col")
    assert sum(len(graph.neighbors(vertex)) for vertex in graph.vertices) == 224_874


def test_the_checker_keeps_to_python_3_9():
    """The grammar, and the newer calls that the rest of the package makes."""
    source = Path(checker.__file__).read_text()
    ast.parse(source, feature_version=(3, 9))
    assert not re.search(r"strict=|bit_count|pairwise|batched|isinstance\(.*\|", source)
