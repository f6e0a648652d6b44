"""Network files, read as graphs."""
