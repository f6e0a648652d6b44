"""The incomplete solvers that section 5.2 of the paper proposes for wide games.

Each search is a generator that yields after every few milliseconds of work. Its caller stops it by iterating no
further, and the slices do not depend on the clock, so that a seed always takes the same path.
"""
