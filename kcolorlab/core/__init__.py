"""The values that all else works on: a graph, a coloring and a problem; and checks on arguments.

Attributes:
    IMPORTED_AT: the time at which kcolorlab was imported.
    PathLike: the type of a file's path.
"""

from kcolorlab.core.checks import fits_in_memory as fits_in_memory
from kcolorlab.core.checks import free_memory as free_memory
from kcolorlab.core.checks import one_of as one_of
from kcolorlab.core.checks import plain_name as plain_name
from kcolorlab.core.checks import range_in_words as range_in_words
from kcolorlab.core.checks import real as real
from kcolorlab.core.checks import require_memory as require_memory
from kcolorlab.core.checks import seed_or_new as seed_or_new
from kcolorlab.core.checks import warn as warn
from kcolorlab.core.checks import whole as whole
from kcolorlab.core.coloring import ColorsByLabel as ColorsByLabel
from kcolorlab.core.coloring import as_colors as as_colors
from kcolorlab.core.coloring import by_vertex as by_vertex
from kcolorlab.core.coloring import check_plain_colors as check_plain_colors
from kcolorlab.core.coloring import is_color as is_color
from kcolorlab.core.coloring import numbered as numbered
from kcolorlab.core.edge_tables import numbering as numbering
from kcolorlab.core.files import IMPORTED_AT as IMPORTED_AT
from kcolorlab.core.files import PathLike as PathLike
from kcolorlab.core.files import atomic as atomic
from kcolorlab.core.files import shipped as shipped
from kcolorlab.core.files import unused as unused
from kcolorlab.core.files import writable as writable
from kcolorlab.core.graph import as_graph as as_graph
from kcolorlab.core.graph import described as described
from kcolorlab.core.graph import from_lists as from_lists
from kcolorlab.core.graph import induced as induced
from kcolorlab.core.graph import summary as summary
from kcolorlab.core.graph import with_given_edges as with_given_edges
from kcolorlab.core.graph_kinds import Edges as Edges
from kcolorlab.core.graph_kinds import is_networkx as is_networkx
from kcolorlab.core.graph_kinds import is_of_library as is_of_library
from kcolorlab.core.labels import are_shuffled_numbers as are_shuffled_numbers
from kcolorlab.core.labels import check_list_by_vertex as check_list_by_vertex
from kcolorlab.core.labels import two_readings as two_readings
from kcolorlab.core.other_meanings import are_neighbors as are_neighbors
from kcolorlab.core.other_meanings import check_spellings as check_spellings
from kcolorlab.core.other_meanings import is_missing as is_missing
from kcolorlab.core.problem import as_problem as as_problem
from kcolorlab.core.words import counted as counted
from kcolorlab.core.words import error_in_words as error_in_words

# Type checkers go by each `as`, and would trust only an `__all__` that is spelled out.
vars().update(__all__=["IMPORTED_AT", "PathLike", *(n for n, v in vars().items() if callable(v))])
