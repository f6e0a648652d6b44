"""Any SAT solver that reads DIMACS, run as a program."""

from collections.abc import Callable

from ..clock import Clock
from ..contract import Status
from ..encodings.cnf import Assignment, Cnf
from .interrupts import T
from .program import CommandFailed, Output, Program


class CommandOracle:
    """Writes the formula to a temporary file, and runs the program once for each `solve`."""

    def __init__(self, command: str, cnf: Cnf, clock: Clock):
        self._command, self._cnf = command, cnf
        self._program = Program(command, clock)
        self._program.write(cnf)

    def solve(self) -> Assignment | None:
        with self._program.running() as output:
            satisfiable = output.verdict()
            if satisfiable is None:
                raise CommandFailed(Status.ERROR, "printed no `s` line and did not exit with code 10 or 20")
            return self._model(output) if satisfiable else None

    def add(self, clause: list[int]) -> None:
        self._cnf = self._cnf.with_clause(clause)
        self._program.write(self._cnf)

    def run(self, work: Callable[[], T]) -> T:
        with self._program.folder:
            return work()

    def _model(self, output: Output) -> Assignment:
        """The values in the `v` lines, which must satisfy the formula."""
        words = [word for row in output.rows if row[0] == "v" for word in row[1:]]
        if not words and self._cnf.variables:
            raise CommandFailed(Status.ERROR, f"says satisfiable but printed no `v` lines{self._advice()}")
        try:
            values = self._cnf.assignment([int(word) for word in words])
        except (ValueError, OverflowError):
            raise CommandFailed(Status.ERROR, "printed a `v` line that is not a list of literals") from None
        if not self._cnf.holds(values):
            raise CommandFailed(Status.WRONG, "gave a model that does not satisfy the formula")
        return values

    def _advice(self) -> str:
        if "{output}" in self._command:
            return ""
        files = "{output}" if "{input}" in self._command else "{input} {output}"
        return f"; if it writes its model to a file, as MiniSat does, use 'sat:command={self._command} {files}'"
