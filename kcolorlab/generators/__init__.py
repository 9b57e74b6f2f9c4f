"""Families of graphs. Each random one takes a `seed`, and names the graph after its call.

A planted coloring is in `graph.hidden`. The families without a seed equal the benchmark files of
their names, vertex numbers included.
"""

from kcolorlab.generators.models import course_scheduling as course_scheduling
from kcolorlab.generators.models import geometric as geometric
from kcolorlab.generators.models import geometric_complement as geometric_complement
from kcolorlab.generators.models import leighton as leighton
from kcolorlab.generators.planted import equipartite as equipartite
from kcolorlab.generators.planted import flat as flat
from kcolorlab.generators.planted import gnp as gnp
from kcolorlab.generators.planted import highly_variable as highly_variable
from kcolorlab.generators.planted import k_colorable as k_colorable
from kcolorlab.generators.planted import k_cooked as k_cooked
from kcolorlab.generators.planted import k_for_ratio as k_for_ratio
from kcolorlab.generators.planted import matula as matula
from kcolorlab.generators.planted import smoothly_variable as smoothly_variable
from kcolorlab.generators.planted import uniquely_k_cooked as uniquely_k_cooked
from kcolorlab.generators.planted import variable_density as variable_density
from kcolorlab.generators.structured import full_insertions as full_insertions
from kcolorlab.generators.structured import insertions as insertions
from kcolorlab.generators.structured import latin_square as latin_square
from kcolorlab.generators.structured import mycielski as mycielski
from kcolorlab.generators.structured import queen as queen

# Type checkers go by each `as`, and would trust only an `__all__` that is spelled out.
vars().update(__all__=sorted(name for name, value in vars().items() if callable(value)))
