"""Grouping the Pauli strings of a Hamiltonian, so that each group can be measured at once."""

import re
from collections.abc import Iterable
from typing import Any, Unpack

import numpy as np

from kcolorlab import Graph
from kcolorlab.core import require_memory
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.variant import Allowance, Limits, searching


@searching
def group_paulis(strings: Any, qubit_wise: bool = False, **limits: Unpack[Limits]) -> Assignment:
    """Put Pauli strings into few groups whose members commute. It maps each string to its group.

    Fewer groups mean fewer circuits, but need not mean fewer shots: those depend on the
    coefficients and the variances, which play no part here.

    `strings` has strings such as "XIZY", or pairs of a string and its coefficient; or is Qiskit's
    `SparsePauliOp` or `PauliList`; or a PennyLane operator, or a list of them, whose terms get a
    letter for each wire in use, in sorted order. With `qubit_wise`, a group's strings commute on
    each qubit by itself. That takes more groups, but their circuits need no gates on two qubits.
    """
    allowance, labels = Allowance(**limits), list(dict.fromkeys(_strings_in(strings)))
    words = [re.sub("^[+-]?i?", "", label) for label in labels]  # Qiskit writes a phase first.
    for label, word in zip(labels, words, strict=True):
        if not re.fullmatch("[IXYZ]+", word):
            raise ValueError(f"{label!r} is not a Pauli string of the letters I, X, Y and Z")
        if len(word) != len(words[0]):
            raise ValueError(f"{labels[0]!r} and {label!r} differ in their number of qubits")
    n, qubits = len(words), np.arange(len(words[0]) if words else 0)
    require_memory(n * n / 4, f"grouping {n:,} Pauli strings")
    codes = np.frombuffer("".join(words).encode(), np.uint8).reshape(n, len(qubits))
    letters = np.searchsorted(list(b"IXYZ"), codes)
    # By letter and qubit: the strings that do not commute with that letter there, as bits.
    differ = [(letters != own) & (letters > 0) & (own > 0) for own in range(4)]
    clashes = np.packbits(np.transpose(differ, (0, 2, 1)), axis=2, bitorder="little").copy()
    combine = np.bitwise_or if qubit_wise else np.bitwise_xor  # An even count of clashes cancels.
    rows = np.array([combine.reduce(clashes[own, qubits]) for own in letters], np.uint8)
    graph = Graph.from_bits(rows.reshape(n, -(-n // 8)), labels=labels)
    return Assignment._of(allowance.solve(graph))


def _strings_in(given: Any) -> list[str]:
    """Tell Qiskit's and PennyLane's operators by their attributes, so as to import neither."""
    if hasattr(paulis := getattr(given, "paulis", given), "to_labels"):
        return paulis.to_labels()
    if isinstance(given, str) or not (isinstance(given, Iterable) or hasattr(given, "pauli_rep")):
        raise TypeError(f"expected a list of Pauli strings or an operator, not {given!r}")
    items = [given] if hasattr(given, "pauli_rep") else list(given)
    if items and all(hasattr(item, "pauli_rep") for item in items):
        if any(item.pauli_rep is None for item in items):
            raise ValueError("an operator is no sum of Pauli words; see pennylane.pauli_decompose")
        used = {wire for item in items for wire in item.wires}
        wires = sorted(used, key=lambda wire: (isinstance(wire, str), wire)) or [0]
        terms = (term for item in items for term in item.pauli_rep)
        return ["".join(term.get(wire, "I") for wire in wires) for term in terms]
    strings = [str(item[0] if isinstance(item, tuple | list) else item) for item in items]
    return sorted(strings) if isinstance(given, set | frozenset) else strings
