"""Grouping the Pauli strings of a Hamiltonian, so that each group can be measured at once."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from kcolorlab import Graph
from kcolorlab.core import require_memory
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.stages import Limits

_STRING = re.compile(r"[+-]?i?([IXYZ]+)")  # Qiskit writes a phase first.


def group_paulis(
    strings: Any,
    qubit_wise: bool = False,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Assignment:
    """Put Pauli strings into few groups whose members commute. It maps each string to its group.

    Fewer groups mean fewer circuits, but need not mean fewer shots: those depend on the
    coefficients and the variances, which play no part here.

    Args:
        strings: strings such as "XIZY", or pairs of a string and its coefficient; Qiskit's
            `SparsePauliOp` or `PauliList`; or a PennyLane operator, or a list of them. PennyLane's
            terms become strings with a letter for each wire in use, in the wires' sorted order.
        qubit_wise: whether a group's strings must commute on each qubit by itself. That takes
            more groups, but their circuits need no gates on two qubits.

    >>> group_paulis(["XX", "YY", "ZZ", "ZI"]).k, group_paulis(["XX", "YY", "ZZ", "ZI"], True).k
    (2, 3)
    """
    limits, labels = Limits(seconds, iterations, seed), list(dict.fromkeys(_strings_in(strings)))
    words = []
    for label in labels:
        if not (found := _STRING.fullmatch(label)):
            raise ValueError(f"{label!r} is not a Pauli string of the letters I, X, Y and Z")
        words.append(found[1].encode())
        if len(words[-1]) != len(words[0]):
            raise ValueError(f"{labels[0]!r} and {label!r} differ in their number of qubits")
    n, qubits = len(words), np.arange(len(words[0]) if words else 0)
    require_memory(n * n / 4, f"grouping {n:,} Pauli strings")
    codes = np.frombuffer(b"".join(words), np.uint8).reshape(n, len(qubits))
    letters = np.searchsorted(list(b"IXYZ"), codes)
    # By letter and qubit: the strings that do not commute with that letter there, as bits.
    differ = [(letters != own) & (letters > 0) & (own > 0) for own in range(4)]
    clashes = np.packbits(np.transpose(differ, (0, 2, 1)), axis=2, bitorder="little").copy()
    # Whole strings commute if they clash on an even number of qubits.
    combine, rows = np.bitwise_or if qubit_wise else np.bitwise_xor, np.zeros((n, -(-n // 8)), "u1")
    for row, own in zip(rows, letters, strict=True):
        combine.reduce(clashes[own, qubits], out=row)
    return Assignment._of(limits.solve(Graph.from_bits(rows, labels=labels)))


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
    strings = [str(item[0] if isinstance(item, tuple) else item) for item in items]
    return sorted(strings) if isinstance(given, set | frozenset) else strings
