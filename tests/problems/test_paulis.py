"""Pauli groups, against the strings' matrices."""

import functools
import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from kcolorlab.problems import group_paulis

MATRICES = {"I": np.eye(2), "X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": np.diag([1, -1])}
ALL = ["".join(letters) for letters in itertools.product("IXYZ", repeat=3)]


def commute(one, other):
    a, b = (functools.reduce(np.kron, map(MATRICES.get, s), np.eye(1)) for s in (one, other))
    return np.array_equal(a @ b, b @ a)


@pytest.mark.parametrize(("qubit_wise", "fewest"), [(False, 9), (True, 27)])
def test_strings_are_joined_unless_they_commute(qubit_wise, fewest):
    groups = group_paulis(ALL + ALL[:5], qubit_wise, iterations=20, seed=1)
    assert list(groups) == ALL and groups.k == fewest
    for one, near in groups.graph.to_dict().items():
        fit = [s for s in ALL if (all(map(commute, one, s)) if qubit_wise else commute(one, s))]
        assert sorted(near + fit) == ALL


def test_terms_with_coefficients_and_phases():
    for given in ({"XX": 0.5, "-iZI": 1}, [("XX", 0.5), ("-iZI", 1)], {"XX", "-iZI"}):
        assert sorted(group_paulis(given).classes().values()) == [["-iZI"], ["XX"]]
    assert group_paulis([]).k == 0


def test_the_operators_of_qiskit_and_pennylane_by_their_attributes():
    qiskit = SimpleNamespace(paulis=SimpleNamespace(to_labels=lambda: ["IZ", "XX"]))
    pennylane = SimpleNamespace(pauli_rep=[{1: "Z"}, {1: "X", 0: "X"}], wires=[1, 0])
    for given in (qiskit, pennylane, [pennylane, pennylane]):
        assert list(groups := group_paulis(given)) == ["IZ", "XX"] and groups.k == 2


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ("XX", TypeError, "a list of Pauli strings"),
        (["XX", "XA"], ValueError, "'XA' is not a Pauli string"),
        (["XX", "Z"], ValueError, "differ in their number of qubits"),
        (SimpleNamespace(pauli_rep=None), ValueError, "no sum of Pauli words"),
    ],
)
def test_bad_strings_are_refused(given, error, message):
    with pytest.raises(error, match=message):
        group_paulis(given)


def test_terms_may_be_lists_as_json_gives_them():
    groups = group_paulis([["XX", 0.5], ["ZI", 1], ("ZZ", 2)], qubit_wise=True)
    assert groups["ZI"] == groups["ZZ"] != groups["XX"]
