"""Tree and hypertree decompositions of graphs and hypergraphs."""

from ..core.errors import InputError
from .decomposition import HypertreeDecomposition, TreeDecomposition
from .formats.pace import read_gr, read_htd, read_hypergraph, read_td, write_gr, write_hgr, write_htd, write_td
from .graph import Graph, Hypergraph
from .hyper.acyclic import join_tree
from .hyper.exact import exact_hypertree_decomposition
from .hyper.hypertree import hypertree_decomposition
from .lifting import lift
from .measure import Bounds, Widths, measure_widths
from .tree.approximate import approximate_decomposition
from .tree.treewidth import tree_decomposition
from .validate import validate_hypertree_decomposition, validate_tree_decomposition

__all__ = [
    "Bounds",
    "Graph",
    "Hypergraph",
    "HypertreeDecomposition",
    "InputError",
    "TreeDecomposition",
    "Widths",
    "approximate_decomposition",
    "exact_hypertree_decomposition",
    "hypertree_decomposition",
    "join_tree",
    "lift",
    "measure_widths",
    "read_gr",
    "read_htd",
    "read_hypergraph",
    "read_td",
    "tree_decomposition",
    "validate_hypertree_decomposition",
    "validate_tree_decomposition",
    "write_gr",
    "write_hgr",
    "write_htd",
    "write_td",
]
