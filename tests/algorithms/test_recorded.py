"""Seeded runs against their record, so that no change to the machinery alters one by accident.

After changing an algorithm on purpose, record it anew: `python -m tests.algorithms.test_recorded`.
"""

import hashlib
import json
from pathlib import Path

import networkx as nx
import pytest

import kcolorlab as kc
from tests.algorithms.test_contract import VARIANTS, budget

RECORD = Path(__file__).with_name("recorded.json")
ALGORITHMS = [*(kind() for kind in kc.ALGORITHMS.values()), *VARIANTS]
GRAPHS = {
    "dense": kc.generators.gnp(110, 0.5, seed=1),
    "sparse": kc.generators.gnp(2500, 0.004, seed=2),
}


def outcome(algorithm, graph):
    result = kc.solve(graph, algorithm, iterations=3 * budget(algorithm), seed=7)
    trace = result.trace.drop(columns=["seconds", "cost"]).to_csv(lineterminator="\n")
    missed = result.attempt and (result.attempt.k, result.attempt.conflicts)
    digest = hashlib.sha256(f"{result.coloring.colors.tolist()}{trace}{missed}".encode())
    return f"{result.k} colors, {result.iterations} iterations, {digest.hexdigest()[:12]}"


def outcomes(algorithm):
    return {name: outcome(algorithm, graph) for name, graph in GRAPHS.items()}


def variant_outcomes():
    graph, limits = nx.gnp_random_graph(80, 0.4, seed=3), {"iterations": 3, "seed": 7}
    answers = {
        "least_conflict": kc.problems.least_conflict(graph, 6, **limits),
        "least_uncolored": kc.problems.least_uncolored(graph, 6, **limits),
        "balanced_coloring": kc.problems.balanced_coloring(graph, 16, **limits),
    }
    return {
        name: f"{answer}, {hashlib.sha256(str([*answer.values()]).encode()).hexdigest()[:12]}"
        for name, answer in answers.items()
    }


@pytest.mark.parametrize("algorithm", ALGORITHMS, ids=repr)
def test_an_algorithm_repeats_its_record(algorithm):
    assert outcomes(algorithm) == json.loads(RECORD.read_text())[repr(algorithm)]


def test_the_variants_repeat_their_record():
    assert variant_outcomes() == json.loads(RECORD.read_text())["variants"]


if __name__ == "__main__":
    record = {repr(algorithm): outcomes(algorithm) for algorithm in ALGORITHMS}
    RECORD.write_text(json.dumps({**record, "variants": variant_outcomes()}, indent=1) + "\n")
