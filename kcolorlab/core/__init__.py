"""The values that all else works on: a graph, a coloring and a problem; and checks on arguments.

Attributes:
    IMPORTED_AT: the time at which kcolorlab was imported.
    PathLike: the type of a file's path.
"""

from kcolorlab.core.checks import (
    fits_in_memory,
    free_memory,
    one_of,
    plain_name,
    range_in_words,
    real,
    require_memory,
    seed_or_new,
    warn,
    whole,
)
from kcolorlab.core.coloring import (
    ColorsByLabel,
    as_colors,
    by_vertex,
    check_plain_colors,
    is_color,
    numbered,
)
from kcolorlab.core.edge_tables import numbering
from kcolorlab.core.files import IMPORTED_AT, PathLike, atomic, shipped, unused, writable
from kcolorlab.core.graph import as_graph, described, from_lists, induced, summary, with_given_edges
from kcolorlab.core.graph_kinds import Edges, is_networkx, is_of_library
from kcolorlab.core.labels import are_shuffled_numbers, check_list_by_vertex, two_readings
from kcolorlab.core.other_meanings import are_neighbors, check_spellings, is_missing
from kcolorlab.core.problem import as_problem
from kcolorlab.core.words import counted

__all__ = [
    "IMPORTED_AT",
    "ColorsByLabel",
    "Edges",
    "PathLike",
    "are_neighbors",
    "are_shuffled_numbers",
    "as_colors",
    "as_graph",
    "as_problem",
    "atomic",
    "by_vertex",
    "check_list_by_vertex",
    "check_plain_colors",
    "check_spellings",
    "counted",
    "described",
    "fits_in_memory",
    "free_memory",
    "from_lists",
    "induced",
    "is_color",
    "is_missing",
    "is_networkx",
    "is_of_library",
    "numbered",
    "numbering",
    "one_of",
    "plain_name",
    "range_in_words",
    "real",
    "require_memory",
    "seed_or_new",
    "shipped",
    "summary",
    "two_readings",
    "unused",
    "warn",
    "whole",
    "with_given_edges",
    "writable",
]
