"""The protocol, as a user's algorithm meets it."""

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.search import progress
from tests.graphs import conflicts

GRAPH = kc.generators.gnp(60, 0.5, seed=1)
WHEEL = nx.relabel_nodes(nx.wheel_graph(6), dict(enumerate("habcde")))


def solve(search, graph=GRAPH, **limits):
    algorithm = type("Mine", (kc.Algorithm,), {"search": lambda self, job: search(job)})
    return kc.solve(graph, algorithm(), seed=1, **limits)


def test_a_search_counts_its_own_iterations_and_progress():
    def search(job):
        job.offer(range(60), "start")
        for score in (9, 5, *[None] * 99):
            job.count(100)
            if score:
                job.report_progress(score=score, trying=7)
            yield kc.PAUSE

    result = solve(search, stall=500)
    assert (result.iterations, result.reason) == (700, "stall")
    assert result.trace.source.tolist() == ["start", "Mine", "Mine"]
    assert result.trace.score.tolist()[1:] == [9, 5]
    assert solve(search, iterations=250).iterations == 250


def test_an_offer_is_verified():
    def search(job):
        job.offer([0] * 60)
        yield

    with pytest.raises(kc.ColoringError, match="Mine gave a bad coloring"):
        solve(search)


def test_we_count_an_attempts_conflicts_and_keep_a_copy():
    def search(job):
        colors = np.arange(60) % 4
        job.report_attempt(4, colors)
        colors[:] = 0
        yield

    attempt = solve(search).attempt
    assert (attempt.k, attempt.conflicts) == (4, conflicts(GRAPH, np.arange(60) % 4))


def test_a_shown_state_is_completed_and_verified():
    def showing(colors):
        def search(job):
            job.show(lambda: colors)
            yield

        return search

    best = kc.solve(GRAPH, kc.TabuCol(), iterations=5000, seed=1).coloring
    assert solve(showing(np.where(best.colors, best.colors, -1))).k == best.k
    with pytest.raises(kc.ColoringError):
        solve(showing(np.zeros(60, int)))


@pytest.mark.parametrize(
    ("bound", "evidence", "error"),
    [
        (3, kc.Evidence.of_clique([0, 1, 2]), None),
        (3, kc.Evidence("odd cycle", "the rim", (1, 2, 3, 4, 5)), None),
        (4, kc.Evidence.of_clique([0, 1, 2]), "does not show"),
        (3, kc.Evidence.of_clique([1, 2, 3]), "does not show"),
        (3, kc.Evidence.of_clique([0, 1, 1]), "does not show"),
        (3, kc.Evidence("odd cycle", "an even one", (0, 1, 2, 3)), "does not show"),
        (3, kc.Evidence("odd cycle", "a path", (1, 2, 3)), "does not show"),
        (3, kc.Evidence.of_clique("hab"), "by number"),
        (3, kc.Evidence.of_clique([0, 1, -4]), "by number"),
        (4, kc.Evidence("sat", "take my word", tuple(range(6))), "cannot be checked"),
    ],
)
def test_a_bound_counts_only_with_evidence_that_holds(bound, evidence, error):
    def search(job):
        job.prove(bound, evidence)
        yield

    if error:
        with pytest.raises(ValueError, match=error):
            solve(search, WHEEL)
    else:
        result = solve(search, WHEEL)
        assert result.lower_bound == 3
        assert result.evidence.vertices == tuple("habcde"[v] for v in evidence.vertices)


def test_delegated_work_and_its_proof_count_as_the_jobs():
    def search(job):
        job.details["first"] = yield from job.delegate(kc.IteratedGreedy(), kc.Stop(iterations=9))
        yield kc.PAUSE
        yield from job.delegate(kc.BranchAndBound(), initial=job.best)

    result = solve(search, WHEEL)
    assert (str(result), result.details["first"].iterations) == ("4 colors (optimal)", 9)
    assert result.iterations > 9 and set(result.evidence.vertices) == set(WHEEL)


def test_delegated_work_sees_an_interruption():
    class Part(kc.Algorithm):
        def search(self, job):
            run.interrupt()
            job.details["seen"] = job.interrupted
            yield

    run = kc.Run(GRAPH, kc.Chain(Part()))
    assert run.finish().details["seen"]


def test_work_beside_a_partial_coloring_uses_further_colors():
    def search(job):
        yield from job.delegate(kc.DSatur(), beside=[0, -1, -1, -1, -1, -1])

    colors = solve(search, WHEEL).coloring.colors
    assert colors[0] == 0 and set(colors[1:]) == {1, 2, 3}


def test_the_problems_show_a_progress_bar(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_DELAY", 0.0)
    monkeypatch.setattr(progress, "someone_is_watching", lambda: True)
    kc.problems.least_conflict(GRAPH, 3, iterations=2, seed=1)
    assert "0%" in capsys.readouterr().err
    kc.problems.timetable(dict(enumerate(GRAPH.edges.tolist())), iterations=2, seed=1)
    assert "slots" in capsys.readouterr().err
