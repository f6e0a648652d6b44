"""Tree and hypertree decompositions of graphs and hypergraphs."""

from .decomposition import HypertreeDecomposition, TreeDecomposition
from .errors import InputError
from .graph import Graph, Hypergraph

__all__ = ["Graph", "Hypergraph", "HypertreeDecomposition", "InputError", "TreeDecomposition"]
