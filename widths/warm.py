"""Do the imports and the compilation that would otherwise fall inside a timed call."""

from .graph import Graph
from .hyper.hypertree import load_searches
from .tree.approximate import approximate_decomposition


def warm_up() -> None:
    """Import and compile all that the functions of this package need."""
    load_searches()
    # A border of four vertices is what calls for a separator when k is 0.
    approximate_decomposition(Graph.from_edges(5, [(u, v) for u in range(5) for v in range(u)]), 0)
