"""The graph families."""
