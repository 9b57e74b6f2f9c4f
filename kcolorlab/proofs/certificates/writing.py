"""Turning evidence into a proof that the checker reads, to check a claim or to save it."""

from __future__ import annotations

import json
import numbers
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from kcolorlab.core.checks import real
from kcolorlab.core.coloring import Coloring
from kcolorlab.core.files import PathLike, atomic, writable
from kcolorlab.core.graph import Graph, induced
from kcolorlab.jit.decorators import now
from kcolorlab.kernels.local import pricing
from kcolorlab.kernels.primitives.arrays import Array, ints
from kcolorlab.proofs.certificates import refutations
from kcolorlab.proofs.certificates.checker import FORMAT, VERSION, Rejected, lower_bound, under_cone
from kcolorlab.proofs.certificates.refutations import STEP_WORK, Derivation, ProofJson, as_subgraph
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Scheduler, finished

_HEAD_START = 50 * STEP_WORK


def save_certificate(
    graph: Graph, coloring: Coloring, bound: int, evidence: Evidence, path: PathLike, seconds: float
) -> None:
    writable(path)
    deadline = now() + real("seconds", seconds)
    fault = f"no certificate could be made for the lower bound of {bound}"

    def check_time() -> None:  # Each step is short, so Ctrl-C is prompt too.
        if now() >= deadline:
            raise TimeoutError(f"{fault} in {seconds:g} seconds ({evidence})")

    if (proof := finished(_prove(graph, coloring, bound, evidence), check_time)) is None:
        raise ValueError(f"{fault}: no proof that can be checked was found ({evidence})")
    certificate = {
        "format": FORMAT,
        "version": VERSION,
        "colors": coloring.k,
        "lower_bound": bound,
        "labels": [str(label) for label in coloring.labels],
        "coloring": (coloring.colors + 1).tolist(),
        "proof": proof,
    }
    with atomic(path) as scratch, open(scratch, "w", encoding="ascii") as file:
        print(json.dumps(certificate), file=file)


def check_claim(graph: Graph, bound: int, evidence: Evidence) -> None:
    """Raise an error unless the checker of certificates finds that the evidence shows the bound."""
    if not isinstance(evidence, Evidence):
        raise TypeError(f"a lower bound needs a kc.Evidence, not {evidence!r}")

    def number(vertex: Any) -> int:
        if not (isinstance(vertex, numbers.Integral) and 0 <= int(vertex) < graph.n):
            raise ValueError(f"the evidence must name vertices by number, from 0 to {graph.n - 1}")
        return int(vertex)

    if (proof := _stated_proof(evidence, bound, number)) is None:
        raise ValueError(
            f"this evidence of the method {evidence.method!r} cannot be checked; give a clique, an "
            "odd cycle, cones over a base, or weights, or delegate to an exact algorithm such as "
            "kc.BranchAndBound"
        )
    fault = f"the {evidence.method} evidence does not show that {bound} colors are needed"
    try:
        proved = lower_bound(as_subgraph(graph), proof)
    except Rejected as error:
        raise ValueError(f"{fault}: {error}") from None
    if proved < bound:
        raise ValueError(f"{fault}, only {proved}")


def _stated_proof(evidence: Evidence, bound: int, number: Callable[[Any], int]) -> ProofJson | None:
    """Return the proof that the evidence spells out, or None if it only reports a search."""
    base = evidence.base or evidence
    vertices, bound = list(map(number, base.vertices)), bound - len(evidence.cones)
    if base.method in ("clique", "odd cycle"):
        proof: ProofJson = {"kind": base.method, "vertices": vertices}
    elif base.method in ("fractional", "exact cover", "integer program") and base.weights:
        *weights, heaviest = np.array([*base.weights, base.heaviest]).tolist()
        proof = {"kind": "weights", "vertices": vertices, "weights": weights, "heaviest": heaviest}
        if base.method != "fractional":
            proof |= {"kind": "exact cover", "k": bound - 1}
    else:
        return None
    return _with_cones(proof, _cones(evidence.cones, number))


def _prove(graph: Graph, coloring: Coloring, bound: int, evidence: Evidence) -> Derivation:
    """Return a proof of the bound, derived again if need be, or None if we cannot."""
    k = bound - 1
    number = dict(zip(graph.labels, range(1, graph.n + 1), strict=True)).__getitem__
    stated = _stated_proof(evidence, bound, number)
    if stated and stated["kind"] != "exact cover":
        return stated
    vertices = (evidence.base or evidence).vertices or graph.labels
    names, cones = np.array(sorted(map(number, vertices))), _cones(evidence.cones, number)
    if cones:
        # The proof must be about the very subgraph that the checker finds under the cones.
        floor = as_subgraph(graph, 1)
        for cone in cones:
            floor = under_cone(floor, cone)
            yield STEP_WORK
        edges = [(u, v) for u, near in floor.among(names.tolist()).items() for v in near]
        graph, k = Graph.from_edges(np.searchsorted(names, edges), len(names)), k - len(cones)
    else:
        graph = induced(graph, names - 1)
    # A short refutation is the quickest proof to check, so the other attempts wait a little.
    attempts = Scheduler({refutations.refute(graph, names, k): 0})
    if stated:
        attempts[_at_hand(stated)] = _HEAD_START
    else:
        attempts[refutations.refute_with_restarts(graph, names, k)] = _HEAD_START
        attempts[_find_weights(graph, names, k, coloring.colors[names - 1])] = _HEAD_START
    while attempts:
        if (ended := (yield from attempts.step())) and (proof := ended[1]):
            return _with_cones(proof, cones)
    return None


def _cones(cones: Iterable[Any], number: Callable[[Any], int]) -> list[ProofJson]:
    return [
        {"apex": number(apex), "copies": [list(map(number, row)) for row in copies]}
        for apex, copies in cones
    ]


def _with_cones(proof: ProofJson, cones: list[ProofJson]) -> ProofJson:
    return {"cones": cones, **proof} if cones else proof


def _at_hand(proof: ProofJson) -> Derivation:
    yield 0
    return proof


def _find_weights(graph: Graph, names: Array, k: int, colors: Array) -> Derivation:
    from kcolorlab.proofs.bounds.fractional import FractionalSearch  # scipy is slow to import.

    if not 0 < graph.n <= pricing.MAX_VERTICES:
        return None
    colors = np.unique(colors, return_inverse=True)[1]
    piece = Piece(graph, colors, k, ints(0), question=k)
    for step in FractionalSearch(piece, np.random.default_rng(0)).steps():
        if isinstance(step, Sequence):
            for task in step:
                task(STEP_WORK)
                yield STEP_WORK
        else:
            yield step
    if piece.evidence is None:
        return None
    return _stated_proof(piece.evidence, piece.bound, names.tolist().__getitem__)
