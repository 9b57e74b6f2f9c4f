"""A search for the hidden coloring of a flat graph."""

from kcolorlab.algorithms.flat.algorithm import FlatSearch, may_be_flat
from kcolorlab.algorithms.flat.chance import evenness

__all__ = ["FlatSearch", "evenness", "may_be_flat"]
