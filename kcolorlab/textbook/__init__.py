"""Short pure-Python versions of the algorithms, which yield each step.

They are there to be read and animated, and the tests hold the fast kernels to them. Each takes
any form of graph that `kc.solve` does. One that needs a special graph, such as a planar one,
raises `UnsuitableGraphError` as it runs on another.

>>> last(greedy({"a": ["b"], "b": ["c"]})).colors
{'a': 0, 'b': 1, 'c': 0}
"""

from kcolorlab.textbook import chordal, constructive, counting, degrees, edges, gadgets, improving
from kcolorlab.textbook.gadgets import sat_graph as sat_graph
from kcolorlab.textbook.improving import reorder as reorder
from kcolorlab.textbook.step import Step as Step
from kcolorlab.textbook.step import UnsuitableGraphError as UnsuitableGraphError
from kcolorlab.textbook.step import last as last
from kcolorlab.textbook.step import on_any_graph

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
del on_any_graph  # It is not public.

# Type checkers go by each `as`, and would trust only an `__all__` that is spelled out.
vars().update(__all__=sorted(name for name, value in vars().items() if callable(value)))
