import _thread
import dataclasses
import functools
import io
import threading

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.cli import main
from kcolorlab.proofs.certificates import checker, refutations, writing
from kcolorlab.proofs.certificates.refutations import as_subgraph, refute
from kcolorlab.proofs.work import finished
from tests.graphs import chromatic_by_brute_force, complete, cone, cycle, shuffled, wheel


def verdict(result, certificate):
    return checker.check(as_subgraph(result.graph, 1), certificate).splitlines()[0]


def with_evidence(graph, bound, evidence):
    result = kc.solve(graph, "dsatur", seed=1)
    return dataclasses.replace(result, lower_bound=bound, evidence=evidence)


def test_random_graphs_are_certified(saved):
    kinds = set()
    for seed in range(150):
        graph = kc.generators.gnp(seed % 40, (0.1, 0.3, 0.5, 0.7)[seed % 7 % 4], seed=seed)
        result = kc.solve(graph, seed=seed)
        certificate = saved(result)
        assert verdict(result, certificate) == f"valid: the chromatic number is {result.k}"
        assert graph.n > 11 or result.k == chromatic_by_brute_force(graph)
        kinds.add(certificate["proof"]["kind"])
    assert kinds == {"clique", "odd cycle", "refutation"}


def test_the_solvers_lines_are_renumbered_for_the_checker():
    refuted = 0
    for seed in range(60):
        graph = kc.generators.gnp(20 + seed % 20, (0.15, 0.3, 0.5)[seed % 3], seed=seed)
        k, names = kc.chromatic_number(graph, seed=1), np.arange(graph.n)
        proof = finished(refute(graph, names, k - 1, seed))
        assert checker.lower_bound(as_subgraph(graph), proof) == k
        assert finished(refute(graph, names, k, seed)) is None
        refuted += proof["kind"] == "refutation"
    assert refuted > 15


def test_a_bound_below_the_coloring_is_certified_as_a_range(saved):
    result = kc.solve(cycle(9), "dsatur")
    assert verdict(result, saved(result)) == "valid: the chromatic number is from 2 to 3"


@pytest.mark.parametrize("graph", [kc.generators.insertions(2, 4), wheel(20_001)], ids=repr)
def test_a_tower_in_a_labeled_graph_with_other_parts(saved, graph):
    network = nx.disjoint_union(nx.path_graph(9), shuffled(graph).to_networkx())
    result = kc.solve(nx.relabel_nodes(network, lambda v: ("v", v)), iterations=1000, seed=1)
    assert result.optimal
    assert verdict(result, saved(result)) == f"valid: the chromatic number is {result.k}"


def test_mycielski_cones_count_over_any_graph(saved):
    graph = shuffled(functools.reduce(cone, (2, 2, 2, 2), cycle(7).complement()))
    result = kc.solve(graph, iterations=1000, seed=1)
    assert (str(result), result.evidence.base.method) == ("8 colors (optimal)", "sat")
    assert verdict(result, saved(result)) == "valid: the chromatic number is 8"


@pytest.mark.parametrize(
    ("graph", "bound", "kind"),
    [
        (kc.generators.gnp(90, 0.5, seed=1), 13, "weights"),
        (kc.generators.queen(9), 10, "exact cover"),
    ],
)
def test_weights_stand_in_where_sat_is_too_slow(saved, monkeypatch, graph, bound, kind):
    monkeypatch.setattr(writing, "_HEAD_START", 0)
    result = with_evidence(graph, bound, kc.Evidence("eigenvalue", ""))
    certificate = saved(result)
    assert certificate["proof"]["kind"] == kind
    assert f"from {bound} to" in verdict(result, certificate)


@pytest.mark.parametrize("method", ["exact cover", "integer program"])
def test_a_cover_is_written_with_its_weights(saved, monkeypatch, method):
    monkeypatch.setattr(writing, "_HEAD_START", -1)
    evidence = kc.Evidence(method, "", tuple(range(64)), weights=(1,) * 64, heaviest=8)
    result = with_evidence(kc.generators.queen(8), 9, evidence)
    certificate = saved(result)
    assert certificate["proof"]["kind"] == "exact cover"
    assert "from 9 to" in verdict(result, certificate)


def test_nothing_is_written_without_a_proof(tmp_path):
    hard = with_evidence(kc.generators.gnp(300, 0.1, seed=1), 9, kc.Evidence("sat", "a search"))
    with pytest.raises(TimeoutError, match=r"no certificate could be made .* 9 in 0\.1 seconds"):
        hard.save_certificate(tmp_path / "c.json", seconds=0.1)
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        hard.save_certificate(tmp_path / "c.json")
    with pytest.raises(ValueError, match="no certificate could be made"):
        with_evidence(cycle(6), 3, kc.Evidence("sat", "")).save_certificate(tmp_path / "c.json")
    assert not list(tmp_path.iterdir())


def test_the_command_line_makes_and_checks_certificates(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = [f"n{u},n{v}\n" for u, v in kc.generators.mycielski(3).edges]
    for name, part in (("g.csv", rows), ("sorted.csv", rows[::-1]), ("less.csv", rows[:-1])):
        (tmp_path / name).write_text("".join(["source,target\n", *part]))
    assert main(["solve", "g.csv", "--certificate", "c.json"]) == 0
    for name in ("g.csv", "sorted.csv"):
        assert main(["verify", name, "c.json"]) == 0
        assert "valid: the chromatic number is 4\n" in capsys.readouterr().out
    (tmp_path / "cut.json").write_text((tmp_path / "c.json").read_text()[:-30])
    for command, message in (
        ("verify less.csv c.json", "c.json is rejected"),
        ("verify g.csv cut.json", "cut off"),
        ("solve g.csv --certificate g.csv", "overwrite the graph"),
    ):
        assert main(command.split()) == 1
        error = capsys.readouterr().err
        assert message in error and error.count("\n") == 1
    with pytest.raises(SystemExit):
        main(["verify", "--print-checker"])
    assert capsys.readouterr().out.startswith(f'"""{checker.__doc__}')


def test_a_users_algorithm_may_claim_towers_and_weights():
    def claiming(graph, bound, evidence):
        class Claim(kc.Algorithm):
            def search(self, job):
                job.prove(bound, evidence)
                yield range(job.graph.n)

        return kc.solve(graph, Claim()).lower_bound

    rows, edge = ((0, 2, 4), (1, 3, 5)), kc.Evidence.of_clique((0, 1))
    tower = kc.Evidence("mycielski", "", tuple(range(7)), cones=((6, rows),), base=edge)
    weights = kc.Evidence("fractional", "", tuple(range(7)), weights=(1,) * 7, heaviest=2)
    assert claiming(cone(complete(2), 3), 3, tower) == 3
    assert claiming(cycle(7).complement(), 4, weights) == 4
    for evidence in (tower, weights):
        with pytest.raises(ValueError, match="does not show that 3 colors are needed"):
            claiming(cycle(7), 3, evidence)


@pytest.mark.parametrize(
    ("damage", "error"),
    [
        (lambda text: text[: text.index(b" 0 ", text.rindex(b"\n", 0, -1)) + 4], OSError),
        (lambda text: text[: len(text) // 2], OSError),
        (lambda text: text[text.index(b"\n", len(text) // 2) + 1 :], checker.Rejected),
    ],
    ids=["in the last line", "halfway", "the first half lost"],
)
def test_a_proof_that_the_disk_did_not_hold_is_not_written(tmp_path, monkeypatch, damage, error):
    read = refutations._needed_lines

    def read_damaged(file, given):
        file.seek(0)
        return read(io.BytesIO(damage(file.read())), given)

    monkeypatch.setattr(refutations, "_needed_lines", read_damaged)
    result = with_evidence(kc.generators.mycielski(4), 5, kc.Evidence("sat", "a search"))
    with pytest.raises(error):
        result.save_certificate(tmp_path / "c.json")
    assert not list(tmp_path.iterdir())
