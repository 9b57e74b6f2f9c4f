"""Parts for a compiled search of your own. `kc.PartialCol` is written with these alone.

A search kernel is a function `step(ledger, ...)` under `@kernel`, which `Job.drive` calls. It makes
moves while `may_continue(ledger)`, and returns whether it is done. It cannot allocate, and must
keep its state in its arguments: arrays, `Scalars`, and named tuples of those. Indices are not
checked, unless the environment variable NUMBA_BOUNDSCHECK is 1.

Attributes:
    UNCOLORED: the color of a vertex that has none, which is -1.
    ABSENT: the value of a measure that an event lacks, which is -1.
    NEVER: a count that no search reaches.
    Array: the type of a numpy array.
    ix: marks an index as not negative, which spares numba's test for counting from the end.
    signed: widens a narrow or unsigned number to 64 bits, so that sums stay integers.
    lowest_one: gives the place of a 64-bit word's lowest set bit, or 64 if it has none.
"""

from kcolorlab.core.graph import adjacency as adjacency
from kcolorlab.jit.decorators import inline as inline
from kcolorlab.jit.decorators import kernel as kernel
from kcolorlab.jit.decorators import routine as routine
from kcolorlab.kernels.constructive.greedy import first_fit as first_fit
from kcolorlab.kernels.primitives.adjacency import Adjacency as Adjacency
from kcolorlab.kernels.primitives.adjacency import add_to_neighbors as add_to_neighbors
from kcolorlab.kernels.primitives.adjacency import degree_of as degree_of
from kcolorlab.kernels.primitives.adjacency import first_conflict as first_conflict
from kcolorlab.kernels.primitives.adjacency import neighbors_of as neighbors_of
from kcolorlab.kernels.primitives.adjacency import order_of as order_of
from kcolorlab.kernels.primitives.arrays import NEVER as NEVER
from kcolorlab.kernels.primitives.arrays import UNCOLORED as UNCOLORED
from kcolorlab.kernels.primitives.arrays import Array as Array
from kcolorlab.kernels.primitives.arrays import aligned as aligned
from kcolorlab.kernels.primitives.arrays import copy as copy
from kcolorlab.kernels.primitives.arrays import fill as fill
from kcolorlab.kernels.primitives.arrays import ints as ints
from kcolorlab.kernels.primitives.arrays import ix as ix
from kcolorlab.kernels.primitives.arrays import longs as longs
from kcolorlab.kernels.primitives.arrays import signed as signed
from kcolorlab.kernels.primitives.bitsets import bit as bit
from kcolorlab.kernels.primitives.conflicts import ConflictTable as ConflictTable
from kcolorlab.kernels.primitives.conflicts import assign as assign
from kcolorlab.kernels.primitives.conflicts import clashes as clashes
from kcolorlab.kernels.primitives.conflicts import list_colors as list_colors
from kcolorlab.kernels.primitives.conflicts import list_neighbors as list_neighbors
from kcolorlab.kernels.primitives.ledger import ABSENT as ABSENT
from kcolorlab.kernels.primitives.ledger import Ledger as Ledger
from kcolorlab.kernels.primitives.ledger import count_step as count_step
from kcolorlab.kernels.primitives.ledger import may_continue as may_continue
from kcolorlab.kernels.primitives.ledger import new_ledger as new_ledger
from kcolorlab.kernels.primitives.rng import below as below
from kcolorlab.kernels.primitives.rng import new_rng as new_rng
from kcolorlab.kernels.primitives.rng import shuffle as shuffle
from kcolorlab.kernels.primitives.rng import uniform as uniform
from kcolorlab.kernels.primitives.simd import lowest_one as lowest_one
from kcolorlab.kernels.primitives.state import Scalars as Scalars
from kcolorlab.kernels.primitives.tabu_list import TabuList as TabuList
from kcolorlab.kernels.primitives.tabu_list import forbid as forbid
from kcolorlab.kernels.primitives.tabu_list import forbid_all as forbid_all
from kcolorlab.kernels.primitives.tabu_list import is_tabu as is_tabu
from kcolorlab.kit.checked import new_table as new_table
from kcolorlab.kit.checked import new_tabu_list as new_tabu_list
from kcolorlab.kit.checked import report_progress as report_progress

# Type checkers go by each `as`, and would trust only an `__all__` that is spelled out.
vars().update(__all__=[name for name, value in vars().items() if callable(value) or name.isupper()])
