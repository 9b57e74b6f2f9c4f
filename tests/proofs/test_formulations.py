import highspy
import numpy as np
import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

import kcolorlab as kc
from tests.graphs import chromatic_by_brute_force, cone, cycle

GRAPHS = [
    cone(cycle(5), 2),
    kc.Graph.from_edges([], 3),
    *(kc.generators.gnp(n, p, seed=n) for n in range(0, 11, 2) for p in (0.2, 0.6)),
]


@pytest.mark.parametrize("break_symmetry", [True, False])
def test_a_sat_solver_decides_the_formula(tmp_path, break_symmetry):
    for graph in GRAPHS:
        chromatic = chromatic_by_brute_force(graph)
        for k in range(1, chromatic + 3):
            kc.to_cnf(graph, k, tmp_path / "g.cnf", break_symmetry=break_symmetry)
            formula = CNF(from_file=str(tmp_path / "g.cnf"))
            assert (
                f"p cnf {formula.nv} {len(formula.clauses)}\n" in (tmp_path / "g.cnf").read_text()
            )
            with Solver(name="cadical153", bootstrap_with=formula.clauses) as solver:
                assert solver.solve() == (k >= chromatic)
                if k >= chromatic and graph.n:
                    model = np.array(solver.get_model()[: graph.n * k]).reshape(-1, k) > 0
                    assert kc.Coloring(graph, model.argmax(axis=1)).k <= k


@pytest.mark.parametrize("break_symmetry", [True, False])
def test_the_minimum_of_the_integer_program_is_the_chromatic_number(tmp_path, break_symmetry):
    for graph in GRAPHS:
        kc.to_lp(graph, tmp_path / "g.lp", break_symmetry=break_symmetry)
        highs = highspy.Highs()
        highs.silent()
        assert highs.readModel(str(tmp_path / "g.lp")) == highspy.HighsStatus.kOk
        highs.run()
        values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
        chosen = [name.split("_")[1:] for name, x in values if name[0] == "x" and x > 0.5]
        coloring = kc.Coloring(graph, [c for _, c in sorted((int(v), int(c)) for v, c in chosen)])
        assert round(highs.getObjectiveValue()) == coloring.k == chromatic_by_brute_force(graph)


def test_k_must_be_a_count(tmp_path):
    with pytest.raises(ValueError, match="k must be a whole number from 1"):
        kc.to_cnf(cycle(5), 0, tmp_path / "g.cnf")
