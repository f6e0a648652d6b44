"""Files of graphs, hypergraphs and decompositions."""
