"""Do the imports and the compilation that would otherwise fall inside a timed call."""

from .approximate import approximate_decomposition
from .graph import Graph
from .measure import measure_widths


def warm_up() -> None:
    """Import and compile all that the functions of this package need."""
    graph = Graph.from_edges(6, [(u, v) for u in range(6) for v in range(u) if u != v + 3])
    measure_widths(graph, seconds=0)
    approximate_decomposition(graph)
