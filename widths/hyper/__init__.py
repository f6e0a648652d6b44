"""Acyclicity and hypertree width."""
