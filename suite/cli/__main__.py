"""`python -m pnebench.suite.cli`, for when the `pnebench` script is not on the path."""

from . import main

main()
