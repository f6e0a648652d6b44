"""The private ground floor: what every other folder may import."""
