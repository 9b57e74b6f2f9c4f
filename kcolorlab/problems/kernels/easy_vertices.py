"""Taking away the vertices that can be colored last."""

from kcolorlab.kit import Adjacency, Array, kernel, neighbors_of


@kernel
def remove_easy(graph: Adjacency, surplus: Array, removed: Array) -> int:
    """List the vertices whose surplus is negative, where each takes 1 from its neighbors'.

    A vertex's surplus is its degree less the colors that it may have. Return their number.
    """
    count = done = 0
    for vertex in range(len(surplus)):
        if surplus[vertex] < 0:
            removed[count] = vertex
            count += 1
    while done < count:
        for neighbor in neighbors_of(graph, removed[done]):
            surplus[neighbor] -= 1
            if surplus[neighbor] == -1:
                removed[count] = neighbor
                count += 1
        done += 1
    return count
