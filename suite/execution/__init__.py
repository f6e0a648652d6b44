"""Doing the runs: here or on a cluster, afresh or resumed."""
