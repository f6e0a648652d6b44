"""The result store, and the verdicts on its rows."""
