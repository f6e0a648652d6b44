"""The compiled loops of this package. Each module imports numba, so import it inside the function that needs it."""
