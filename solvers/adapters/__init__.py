"""Outside solvers, behind our contract."""
