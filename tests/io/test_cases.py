"""Small graphs that have tripped other libraries, from a file to a coloring."""

import json

import pytest

import kcolorlab as kc
from kcolorlab.cli import main


def test_tiny_components(saved, capsys):
    assert main(["solve", str(saved("8 4\n0 1\n2 3\n3 4\n6 7\n")), "--header", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    colors = result["colors"]
    assert (result["k"], result["optimal"], len(colors)) == (2, True, 8)
    assert colors[0] != colors[1] and colors[6] != colors[7]


def test_first_and_last_isolated(saved):
    graph = kc.read(saved("p edge 6 4\ne 2 3\ne 3 5\nc among the edges\ne 5 2\ne 4 5\n"))
    colors = kc.solve(graph, seed=1).coloring.to_dict()
    assert len(colors) == 6 and {colors[2], colors[3], colors[5]} == {*colors.values()} == {0, 1, 2}


@pytest.mark.parametrize("algorithm", ["rlf", "xrlf", "maxis", "lmxrlf"])
def test_leftover_vertices(algorithm):
    wheel = {v: [(v + 1) % 9, 9] for v in range(9)}
    for seed in range(20):
        result = kc.solve(wheel, algorithm, seed=seed)
        assert len(result.coloring) == 10 and result.coloring.colors.min() == 0 and result.k >= 4
