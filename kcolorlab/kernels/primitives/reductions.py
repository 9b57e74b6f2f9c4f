"""Taking a graph apart: components, vertices that can be colored last, induced subgraphs."""

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives import bitsets
from kcolorlab.kernels.primitives.adjacency import Adjacency, order_of, row_of
from kcolorlab.kernels.primitives.arrays import Array, signed
from kcolorlab.kernels.primitives.simd import lowest_one

_WITNESSES = 6


@kernel
def breadth_first(graph: Adjacency, order: Array, parents: Array, depths: Array) -> tuple[int, int]:
    """Visit each component in turn, from a root of depth 0. `depths` starts at -1.

    Return an edge that closes an odd cycle, or (-1, -1) if the graph is bipartite.
    """
    odd, seen, done = (-1, -1), 0, 0
    for root in range(order_of(graph)):
        if depths[root] < 0:
            order[seen], depths[root] = root, 0
            seen += 1
        while done < seen and (seen < len(order) or odd[0] < 0):
            vertex = order[done]
            done += 1
            for neighbor in row_of(graph, vertex):
                if depths[neighbor] < 0:
                    order[seen], parents[neighbor] = neighbor, vertex
                    depths[neighbor] = depths[vertex] + 1
                    seen += 1
                elif odd[0] < 0 and depths[neighbor] == depths[vertex]:
                    odd = (signed(vertex), signed(neighbor))
    return odd


@kernel
def remove_easy_vertices(
    graph: Adjacency, k: int, degrees: Array, removed: Array, left: Array, rivals: Array
) -> int:
    """List vertices that have a free color among k, once those listed later are colored.

    Such a vertex has fewer than k neighbors, or (looked for only if there is room for `rivals`)
    another vertex has all its neighbors. A removed vertex gets the degree -1. Return their number.
    """
    n, count, done = order_of(graph), 0, 0
    bitsets.put_all(left, n)
    for _ in range(8 if len(rivals) else 1):  # Later sweeps find little.
        before = count
        for vertex in range(n):
            degree = degrees[vertex]
            if degree >= 0 and (degree < k or _is_dominated(graph, vertex, left, rivals)):
                removed[count], degrees[vertex] = vertex, -1
                count += 1
            while done < count:
                bitsets.drop(left, removed[done])
                for neighbor in row_of(graph, removed[done]):
                    if degrees[neighbor] > k:
                        degrees[neighbor] -= 1
                    elif degrees[neighbor] >= 0:
                        removed[count], degrees[neighbor] = neighbor, -1
                        count += 1
                done += 1
        if count == before:
            break
    return count


@inline
def _is_dominated(graph: Adjacency, vertex: int, left: Array, rivals: Array) -> bool:
    """Let a few of the neighbors rule out most rivals, and compare the rows of the others."""
    if not len(rivals):
        return False
    bitsets.copy_set(rivals, left)
    bitsets.drop(rivals, vertex)
    bitsets.drop_neighbors(rivals, graph.bits, vertex)
    asked = 0
    for neighbor in row_of(graph, vertex):
        if asked < _WITNESSES and bitsets.has(left, neighbor):
            asked += 1
            for w in range(len(left)):
                rivals[w] &= graph.bits[neighbor, w]
    for place in range(len(rivals)):
        word = rivals[place]
        while word:
            rival, word, w = 64 * place + lowest_one(word), bitsets.without_lowest(word), 0
            while w < len(left) and not graph.bits[vertex, w] & left[w] & ~graph.bits[rival, w]:
                w += 1
            if w == len(left):
                return True
    return False


@kernel
def induce(graph: Adjacency, vertices: Array, numbers: Array, starts: Array, out: Array) -> None:
    """Write the lists of the subgraph on sorted `vertices`. `numbers` is -1 for all others."""
    count = 0
    for i, vertex in enumerate(vertices):
        for neighbor in row_of(graph, vertex):
            out[count] = numbers[neighbor]
            count += numbers[neighbor] >= 0
        starts[i + 1] = count


@kernel
def induce_bits(bits: Array, vertices: Array, part: Array) -> None:
    bitsets.compress(bits, vertices, len(vertices), part, part.shape[1])
