"""Choosing the tree: orders, plans, and forecasts of their cost."""
