"""The report's figures, each a Vega-Lite specification."""
