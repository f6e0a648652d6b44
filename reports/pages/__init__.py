"""Sentences, tables and pages."""
