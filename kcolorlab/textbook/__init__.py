"""Short pure-Python versions of the algorithms, which yield each step.

They are there to be read and animated, and the tests hold the fast kernels to them. Each takes
any form of graph that `kc.solve` does. One that needs a special graph, such as a planar one,
raises `UnsuitableGraphError` as it runs on another.

>>> last(greedy({"a": ["b"], "b": ["c"]})).colors
{'a': 0, 'b': 1, 'c': 0}
"""

from kcolorlab.textbook import chordal, constructive, counting, degrees, edges, gadgets, improving
from kcolorlab.textbook.gadgets import sat_graph
from kcolorlab.textbook.improving import reorder
from kcolorlab.textbook.step import Step, UnsuitableGraphError, last, on_any_graph

# Wrapped here, so that the source that students read is the algorithm alone.
backtracking_dsatur = on_any_graph(constructive.backtracking_dsatur)
dsatur = on_any_graph(constructive.dsatur)
greedy = on_any_graph(constructive.greedy)
independent_set = on_any_graph(constructive.independent_set)
rlf = on_any_graph(constructive.rlf)
smallest_last = on_any_graph(constructive.smallest_last)
impasse = on_any_graph(improving.impasse)
iterated_greedy = on_any_graph(improving.iterated_greedy)
tabucol = on_any_graph(improving.tabucol)
brooks = on_any_graph(degrees.brooks)
five_color = on_any_graph(degrees.five_color)
interval = on_any_graph(chordal.interval)
lex_bfs = on_any_graph(chordal.lex_bfs)
konig = on_any_graph(edges.konig)
misra_gries = on_any_graph(edges.misra_gries)
deletion_contraction = on_any_graph(counting.deletion_contraction)
color_gadgets = on_any_graph(gadgets.color_gadgets)

__all__ = [
    "Step",
    "UnsuitableGraphError",
    "backtracking_dsatur",
    "brooks",
    "color_gadgets",
    "deletion_contraction",
    "dsatur",
    "five_color",
    "greedy",
    "impasse",
    "independent_set",
    "interval",
    "iterated_greedy",
    "konig",
    "last",
    "lex_bfs",
    "misra_gries",
    "reorder",
    "rlf",
    "sat_graph",
    "smallest_last",
    "tabucol",
]
