"""Games as formulas and models, apart from the solvers that take them."""
