"""The junction tree from the root down, for `exists`: rows are made one at a time, until the first equilibrium.

A row that leads nowhere is blamed on the few players of its separator that caused it. The search goes straight back
to the last of them, and remembers the dead combination. It is given a small share of what the bottom-up pass would
cost, which takes over if that is not enough. A forest needs no search, and has a pass of its own.
"""
