"""Short pure-Python versions of the algorithms, which yield each step.

They are there to be read and animated, and the tests hold the fast kernels to them. Each takes
any form of graph that `kc.solve` does. One that needs a special graph, such as a planar one,
raises `UnsuitableGraphError` as it runs on another.

>>> last(greedy({"a": ["b"], "b": ["c"]})).colors
{'a': 0, 'b': 1, 'c': 0}
"""

from kcolorlab.textbook.any_graph import on_any_graph
from kcolorlab.textbook.constructive import backtracking_dsatur as backtracking_dsatur_module
from kcolorlab.textbook.constructive import dsatur as dsatur_module
from kcolorlab.textbook.constructive import greedy as greedy_module
from kcolorlab.textbook.constructive import independent_set as independent_set_module
from kcolorlab.textbook.constructive import rlf as rlf_module
from kcolorlab.textbook.constructive import smallest_last as smallest_last_module
from kcolorlab.textbook.improving import impasse as impasse_module
from kcolorlab.textbook.improving import iterated_greedy as iterated_greedy_module
from kcolorlab.textbook.improving import tabucol as tabucol_module
from kcolorlab.textbook.improving.iterated_greedy import reorder
from kcolorlab.textbook.step import Step, UnsuitableGraphError, last
from kcolorlab.textbook.theorems import brooks as brooks_module
from kcolorlab.textbook.theorems import deletion_contraction as deletion_contraction_module
from kcolorlab.textbook.theorems import five_color as five_color_module
from kcolorlab.textbook.theorems import gadgets
from kcolorlab.textbook.theorems import interval as interval_module
from kcolorlab.textbook.theorems import konig as konig_module
from kcolorlab.textbook.theorems import lex_bfs as lex_bfs_module
from kcolorlab.textbook.theorems import misra_gries as misra_gries_module
from kcolorlab.textbook.theorems.gadgets import sat_graph

# Wrapped here, so that the source that students read is the algorithm alone.
backtracking_dsatur = on_any_graph(backtracking_dsatur_module.backtracking_dsatur)
brooks = on_any_graph(brooks_module.brooks)
color_gadgets = on_any_graph(gadgets.color_gadgets)
deletion_contraction = on_any_graph(deletion_contraction_module.deletion_contraction)
dsatur = on_any_graph(dsatur_module.dsatur)
five_color = on_any_graph(five_color_module.five_color)
greedy = on_any_graph(greedy_module.greedy)
impasse = on_any_graph(impasse_module.impasse)
independent_set = on_any_graph(independent_set_module.independent_set)
interval = on_any_graph(interval_module.interval)
iterated_greedy = on_any_graph(iterated_greedy_module.iterated_greedy)
konig = on_any_graph(konig_module.konig)
lex_bfs = on_any_graph(lex_bfs_module.lex_bfs)
misra_gries = on_any_graph(misra_gries_module.misra_gries)
rlf = on_any_graph(rlf_module.rlf)
smallest_last = on_any_graph(smallest_last_module.smallest_last)
tabucol = on_any_graph(tabucol_module.tabucol)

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
