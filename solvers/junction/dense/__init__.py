"""Counting on dense tables of residues, for games whose constraints are aggregates."""
