"""Any model counter that reads DIMACS, run as a program."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import ClassVar

from ...games import Game
from ..clock import Clock
from ..contract import Answer, Request, Status, Task, Unsupported
from ..encodings.clauses import DEFAULT_ENCODING, Encoding
from ..steps import counted, practice_game, timed_formula
from .program import CommandFailed, Output, Program, missing_program, split_command

# The bits of an integer that each of the competition's finite precisions holds without rounding.
_MANTISSAS = {"single": 24, "double": 53, "quadruple": 113}


@dataclass(frozen=True)
class Counter:
    """Any exact model counter that reads DIMACS, such as SharpSAT-TD.

    `command` runs without a shell, in the folder `cwd`, with the formula's file in place of {input} or else as its
    last argument. {tmpdir} is a folder for its temporary files.
    """

    command: str | None = None
    cwd: str | None = None
    encoding: Encoding = DEFAULT_ENCODING

    tasks: ClassVar[frozenset[Task]] = frozenset({Task.COUNT})

    def __post_init__(self) -> None:
        if self.command is not None:
            split_command(self.command)

    def warm_up(self) -> None:
        timed_formula(practice_game(), self.encoding, Clock())

    def prepare(self, game: Game, request: Request) -> None:
        if not game.is_tabular:
            timed_formula(game, self.encoding, Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        if self.command is None:
            raise Unsupported("name a model counter to run, as in 'counter:command=PROGRAM ARGUMENTS'")
        if cause := missing_program(self.command):
            return Answer(Status.ERROR, message=cause)
        if self.cwd is not None and not Path(self.cwd).is_dir():
            return Answer(Status.ERROR, message=f"cwd={self.cwd} is not a folder")
        cnf = timed_formula(game, self.encoding, clock).cnf
        program = Program(self.command, clock, self.cwd)
        try:
            with program.folder:
                with clock.phase("load"):
                    program.write(cnf, header=b"c t mc\n")
                with clock.phase("search"), program.running() as output:
                    return counted(_count_in(output))
        except CommandFailed as failure:
            return Answer(failure.status, message=str(failure))


def _count_in(output: Output) -> int:
    """The one exact count that the output states. It must fit the verdict, if there is one."""
    satisfiable = output.verdict()
    counts = {count for row in output.rows if (count := _stated(row)) is not None}
    if not counts and satisfiable is False:
        return 0
    if not counts:
        raise CommandFailed(Status.ERROR, "printed no line `c s exact arb int N` or `s mc N`")
    if len(counts) > 1:
        raise CommandFailed(Status.ERROR, "printed counts that differ")
    count = counts.pop()
    if satisfiable not in (None, count > 0):
        raise CommandFailed(Status.ERROR, "printed a count that contradicts its verdict")
    return count


def _stated(row: list[str]) -> int | None:
    """The count in a line of either format, or None for any other line."""
    match row:
        case ["c", "s", "approx" | "heuristic", *_]:
            raise CommandFailed(Status.ERROR, "gave an estimate, not an exact count")
        case ["s", "mc", digits] | ["c", "s", "exact", "arb", "int", digits] if _is_number(digits):
            return _number(digits)
        case ["c", "s", "exact", precision, "int", digits] if _is_number(digits):
            count = _number(digits)
            if count.bit_length() > _MANTISSAS.get(precision, 0):
                raise CommandFailed(Status.ERROR, f"gave a count that {precision} precision may have rounded")
            return count
        case ["s", "mc", *_] | ["c", "s", "exact", *_]:
            raise CommandFailed(Status.ERROR, "printed a count that is not a whole number in full")
    return None


def _is_number(word: str) -> bool:
    return word.isascii() and word.isdigit()


def _number(digits: str) -> int:
    # `int` refuses text of more than 4,300 digits.
    return int(Decimal(digits))
