"""The default solver: it forecasts the junction tree's cost, and gives it and its rivals turns."""
