"""What solvers know of a game: for each player, the constraint that it best-responds."""
