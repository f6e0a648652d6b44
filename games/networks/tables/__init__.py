"""Networks in plain tables: edge lists, adjacency matrices and adjacency lists."""
