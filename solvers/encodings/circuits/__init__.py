"""Clauses for compact constraints and for the objective. Gates are defined in both directions, so add no models."""
