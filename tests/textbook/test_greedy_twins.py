"""The kernels of greedy, DSATUR and iterated greedy give the colorings of their twins."""

import itertools
from unittest import mock

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import kcolorlab as kc
from kcolorlab import textbook
from kcolorlab.algorithms import iterated_greedy
from kcolorlab.algorithms.parts.reorderings import REORDERINGS
from kcolorlab.core.graph import adjacency
from tests.graphs import graphs

FIXED = [name for name in REORDERINGS if name != "random"]


def final(steps):
    return textbook.last(steps).colors


@given(graph=graphs(80), seed=st.integers(0, 99))
def test_greedy(graph, seed):
    order = np.random.default_rng(seed).permutation(graph.n).tolist()
    ours = kc.solve(graph, kc.Greedy(order=order)).coloring.to_dict()
    assert ours == final(textbook.greedy(graph.to_dict(), order))


def clique_with_a_fringe():
    """Vertices of low degree beside colors over 64, which DSATUR has to look up."""
    fringe = [(v, 80 + v % 12) for v in range(44, 80)] + [(80 + i, 81 + i) for i in range(11)]
    return kc.Graph.from_edges([*itertools.combinations(range(80), 2), *fringe])


@pytest.mark.parametrize("ties", ["order", "uncolored"])
@given(graph=graphs(50))
@example(graph=clique_with_a_fringe())
def test_dsatur(ties, graph):
    ours = kc.solve(graph, kc.DSatur(ties=ties)).coloring.to_dict()
    assert ours == final(textbook.dsatur(graph.to_dict(), ties=ties))


@given(graph=graphs(90, 15), reorderings=st.lists(st.sampled_from(FIXED), min_size=1, max_size=6))
def test_iterated_greedy(graph, reorderings):
    colors = final(textbook.greedy(graph.to_dict()))
    run = kc.Run(graph, kc.IteratedGreedy(), initial=colors, seed=1)
    for how in itertools.takewhile(lambda _: not run.done, reorderings):
        run.set(mix=how)
        run.step()
        twin = textbook.iterated_greedy(graph.to_dict(), mix={how: 1}, passes=1, initial=colors)
        colors = final(twin)
        assert run.current.to_dict() == colors


def test_the_tuned_mix_is_the_same_in_both():
    graph = kc.generators.gnp(30, 0.5, seed=1)
    mixes = ("tuned", kc.IteratedGreedy(mix="tuned").mix)
    named, spelled = (textbook.iterated_greedy(graph, mix=mix, passes=60) for mix in mixes)
    assert [step.why for step in named] == [step.why for step in spelled]


@given(graph=graphs(300), seed=st.integers(0, 99))
@example(graph=kc.generators.gnp(4500, 0.01, seed=1), seed=1)
def test_the_bitset_and_list_kernels_agree(graph, seed):
    algorithm = kc.IteratedGreedy(mix=dict.fromkeys([*REORDERINGS, "largest+random"], 1))
    ends = []
    for bits_pay in (True, False):
        arrays = adjacency(graph, bits=bits_pay)
        with mock.patch.object(iterated_greedy, "as_held", return_value=arrays):
            run = kc.Run(graph, algorithm, seed=seed)
            run.step(30)
        ends.append(run.current)
    assert ends[0] == ends[1]


@given(graph=graphs(60), seed=st.integers(0, 99))
def test_iterated_greedy_never_gets_worse(graph, seed):
    choices = dict.fromkeys(["first", "largest", "smallest", "random", "reverse", "stir"], 1)
    algorithm = kc.IteratedGreedy(mix=dict.fromkeys(REORDERINGS, 1), choices=choices, kempe_every=4)
    run, colors = kc.Run(graph, algorithm, seed=seed), []
    for _ in range(25):
        run.step()
        colors.append(run.current.k)
    assert colors == sorted(colors, reverse=True)
