"""Payoffs with short descriptions: aggregates, pairwise sums and Boolean rules."""
