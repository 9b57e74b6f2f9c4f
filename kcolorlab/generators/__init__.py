"""Families of graphs. Each random one takes a `seed`, and names the graph after its call.

A planted coloring is in `graph.hidden`. The families without a seed equal the benchmark files of
their names, vertex numbers included.
"""

from kcolorlab.generators.models import course_scheduling, geometric, geometric_complement, leighton
from kcolorlab.generators.planted import (
    equipartite,
    flat,
    gnp,
    highly_variable,
    k_colorable,
    k_cooked,
    k_for_ratio,
    matula,
    smoothly_variable,
    uniquely_k_cooked,
    variable_density,
)
from kcolorlab.generators.structured import (
    full_insertions,
    insertions,
    latin_square,
    mycielski,
    queen,
)

__all__ = [
    "course_scheduling",
    "equipartite",
    "flat",
    "full_insertions",
    "geometric",
    "geometric_complement",
    "gnp",
    "highly_variable",
    "insertions",
    "k_colorable",
    "k_cooked",
    "k_for_ratio",
    "latin_square",
    "leighton",
    "matula",
    "mycielski",
    "queen",
    "smoothly_variable",
    "uniquely_k_cooked",
    "variable_density",
]
