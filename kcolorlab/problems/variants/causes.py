"""Proofs that a demand cannot be met, in the user's terms."""

import numpy as np
import scipy.optimize
import scipy.sparse

from kcolorlab import Evidence
from kcolorlab.core import counted
from kcolorlab.kit import Array
from kcolorlab.problems.errors import MOST_NAMED, ImpossibleError, listing
from kcolorlab.problems.stages import seconds_left, waiting_for
from kcolorlab.problems.variants.demand import Demand
from kcolorlab.search import Job

# An integer program cannot be interrupted, so it gets only small problems and little time.
_MOST_ROWS, _MOST_NODES, _MOST_SECONDS = 5000, 500, 2.0


def narrowed(demand: Demand) -> Array:
    """Return the allowed colors, less those that neighbors with no other choice must take."""
    allowed, graph = demand.allowed.copy(), demand.graph
    choices = allowed.sum(axis=1)
    forced = np.flatnonzero(choices <= 1).tolist()
    forced_to = np.full(graph.n, -1)
    for vertex in forced:  # The list grows on the way.
        if not choices[vertex]:
            raise ImpossibleError(_no_color_left(demand, vertex, forced_to))
        color = forced_to[vertex] = allowed[vertex].argmax()
        neighbors = graph.neighbors(vertex)
        losers = neighbors[allowed[neighbors, color]]
        allowed[losers, color] = False
        choices[losers] -= 1
        forced += losers[choices[losers] == 1].tolist()
    return allowed


def _no_color_left(demand: Demand, vertex: int, forced_to: Array) -> str:
    words, labels, neighbors = demand.words, demand.graph.labels, demand.graph.neighbors(vertex)
    subject = f"{words.vertex} {labels[vertex]!r}"
    if not demand.allowed[vertex].any():
        return f"{subject} is allowed no {words.color}"
    takers = [
        f"{labels[neighbors[forced_to[neighbors] == color][0]]!r} must have "
        f"{demand.palette[color]!r}"
        for color in np.flatnonzero(demand.allowed[vertex]).tolist()
    ]
    return f"{subject} has no {words.color} left: " + ", ".join(takers)


def refutation(demand: Demand, evidence: Evidence) -> ImpossibleError:
    """Put a lower bound in the user's terms. Its vertices beyond the graph's stand for colors."""
    words = demand.words
    vertices = [v for v in evidence.vertices if isinstance(v, int) and v < demand.graph.n]
    colors = np.flatnonzero(demand.allowed[vertices].any(axis=0))
    have = counted(len(colors) if vertices else demand.k, words.color)
    if 0 < len(colors) < demand.k:
        have += f" left ({listing([demand.palette[color] for color in colors.tolist()])})"
    those = f"the {len(vertices):,} {words.vertices} {demand.naming(vertices)}"
    if evidence.method == "clique":
        return ImpossibleError(f"{those} {words.neighbors}, and have only {have} among them")
    if not 0 < len(vertices) <= MOST_NAMED:
        those = f"the {words.vertices}"
    if demand.allowed.all():
        return ImpossibleError(f"{those} need more than {have}: {evidence}")
    return ImpossibleError(
        f"an exhaustive search shows that no {words.answer} meets the demands on {those}"
    )


def check_seats(demand: Demand, *, in_all: bool = True) -> None:
    """Raise an error if plain counting shows that the classes cannot hold the vertices."""
    words, sizes, seats = demand.words, demand.sizes, demand.seats
    if demand.k and seats.min() >= sizes.sum():
        return
    room = np.where(demand.allowed, seats, 0).max(axis=1, initial=0)
    for vertex in np.flatnonzero((sizes > room) & demand.allowed.any(axis=1))[:1]:
        raise ImpossibleError(
            f"{words.vertex} {demand.naming([vertex])} needs {sizes[vertex]:,} seats, "
            f"and no {words.color} open to it has more than {room[vertex]:,}"
        )
    if in_all and demand.k and (needed := int(sizes.sum())) > (offered := sum(seats.tolist())):
        raise ImpossibleError(
            f"{needed:,} seats are needed, and {counted(demand.k, words.color)} "
            f"can offer only {offered:,}"
        )
    bound = demand.allowed & (demand.allowed.sum(axis=1) == 1)[:, None]
    for color in np.flatnonzero(sizes @ bound > seats)[:1]:
        raise ImpossibleError(
            f"the {words.vertices} {demand.naming(np.flatnonzero(bound[:, color]))} must have "
            f"{words.color} {demand.palette[color]!r}, and need more than its "
            f"{seats[color]:,} seats"
        )


def pack_exactly(demand: Demand, job: Job) -> Array | None:
    """Settle a small demand with seats as an integer program. None means that it is open."""
    graph, n, k = demand.graph, demand.graph.n, demand.k
    if (graph.m + n) * k > _MOST_ROWS or job.spent:
        return None
    ends = np.ones(2 * graph.m), graph.edges.ravel(), np.arange(0, 2 * graph.m + 1, 2)
    incidence, each_color = scipy.sparse.csr_array(ends, (graph.m, n)), scipy.sparse.eye_array(k)
    seats = np.minimum(demand.seats, demand.sizes.sum())
    outcome = waiting_for(
        job,
        scipy.optimize.milp,
        np.zeros(n * k),
        integrality=1,
        bounds=(0, demand.allowed.ravel()),
        constraints=[
            (scipy.sparse.kron(scipy.sparse.eye_array(n), np.ones((1, k))), 1, 1),
            (scipy.sparse.kron(incidence, each_color), 0, 1),
            (scipy.sparse.kron(demand.sizes[None, :], each_color), 0, seats),
        ],
        options={"node_limit": _MOST_NODES, "time_limit": min(seconds_left(job), _MOST_SECONDS)},
    )
    if outcome is None:
        return None
    if outcome.status == 2:
        raise ImpossibleError(
            f"an exhaustive search shows that no {demand.words.answer} with "
            f"{counted(k, demand.words.color)} fits the sizes that they may have"
        )
    colors = None if outcome.x is None else outcome.x.reshape(n, k).argmax(axis=1)
    return colors if colors is not None and demand.is_met(colors) else None
