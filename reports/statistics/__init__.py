"""The runs, arranged and summed up."""
