"""Any SAT solver that reads DIMACS, run as a program."""

import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ...core.errors import InputError
from ..clock import Clock
from ..contract import Status, Unsupported
from ..encodings.cnf import Assignment, Cnf
from ..encodings.text import write_dimacs
from .interrupts import T, supervised

_EXIT_CODES = {10: True, 20: False}
_VERDICTS = {"SATISFIABLE": True, "SAT": True, "UNSATISFIABLE": False, "UNSAT": False}


class CommandFailed(Exception):
    """The program gave no answer that can be used."""

    def __init__(self, status: Status, message: str):
        super().__init__(message)
        self.status = status


def split_command(command: str) -> list[str]:
    """The words of `command`. Quotes group words; nothing is expanded."""
    try:
        words = shlex.split(command.replace("\\", "\\\\") if os.name == "nt" else command)
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {str(error).lower()}") from None
    if not words:
        raise InputError("the command is empty")
    return words


def require_program(command: str) -> None:
    program = split_command(command)[0]
    if shutil.which(program) is None:
        raise Unsupported(f"the program {program!r} is not on the PATH, or is not an executable file")


class CommandOracle:
    """Writes the formula to a temporary file, and runs the program once for each `solve`."""

    def __init__(self, command: str, cnf: Cnf, clock: Clock):
        self._cnf, self._clock = cnf, clock
        self._folder = tempfile.TemporaryDirectory(prefix="pnebench-", ignore_cleanup_errors=True)
        self._input, self._output, self._log = (Path(self._folder.name, name) for name in ("game.cnf", "model", "log"))
        words = split_command(command)
        if not any("{input}" in word for word in words):
            words.append("{input}")
        self._words = [w.replace("{input}", str(self._input)).replace("{output}", str(self._output)) for w in words]
        self._write()

    def solve(self) -> Assignment | None:
        self._clock.check()
        self._output.unlink(missing_ok=True)
        code = self._run()
        printed = self._log.read_text(errors="replace").splitlines()
        written = self._output.read_text(errors="replace").splitlines() if self._output.exists() else []
        try:
            return _model(self._cnf, code, [*printed, *map(_prefixed, written)])
        except CommandFailed as failure:
            tail = " | ".join(line.strip() for line in printed[-3:])[-300:]
            ending = f"; its output ends: {tail}" if tail else ""
            raise CommandFailed(failure.status, f"{self._words[0]} {failure}{ending}") from None

    def add(self, clause: list[int]) -> None:
        self._cnf = self._cnf.with_clause(clause)
        self._write()

    def run(self, work: Callable[[], T]) -> T:
        with self._folder:
            return work()

    def _write(self) -> None:
        with self._input.open("wb") as file:
            write_dimacs(self._cnf, file)

    def _run(self) -> int:
        # The program stays in our process group, so that Ctrl-C and the harness's limits reach it.
        with self._log.open("wb") as log:
            try:
                process = subprocess.Popen(self._words, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
            except OSError as error:
                raise CommandFailed(Status.ERROR, f"{self._words[0]} cannot be run: {error.strerror}") from None
        return supervised(process.wait, lambda: _kill_tree(process.pid), self._clock)


def _kill_tree(pid: int) -> None:
    import psutil

    with suppress(psutil.Error):
        program = psutil.Process(pid)
        for process in [program, *program.children(recursive=True)]:
            with suppress(psutil.Error):
                process.kill()


def _prefixed(line: str) -> str:
    """A line of a MiniSat-style result file, as the SAT competition would have it."""
    if line[:1] in ("c", "s", "v"):
        return line
    return f"s {line}" if line[:1].isalpha() else f"v {line}"


def _model(cnf: Cnf, code: int, lines: list[str]) -> Assignment | None:
    """What the exit code and the `s` and `v` lines say. They must agree, and the model must satisfy the formula."""
    rows = [line.split() for line in lines if line[:2] in ("s ", "v ", "s\t", "v\t")]
    said = {row[1] for row in rows if row[0] == "s" and len(row) > 1}
    if code not in (0, *_EXIT_CODES):
        raise CommandFailed(Status.ERROR, f"was killed by signal {-code}" if code < 0 else f"exited with code {code}")
    verdicts = {_VERDICTS[word] for word in said & _VERDICTS.keys()} | ({_EXIT_CODES[code]} if code else set())
    if len(verdicts) > 1:
        raise CommandFailed(Status.ERROR, f"contradicts itself: exit code {code} with {' and '.join(sorted(said))}")
    if not verdicts and said & {"UNKNOWN", "INDET", "INDETERMINATE"}:
        raise CommandFailed(Status.UNKNOWN, "gave up")
    if not verdicts:
        raise CommandFailed(Status.ERROR, "printed no `s` line and did not exit with code 10 or 20")
    if not verdicts.pop():
        return None
    words = [word for row in rows if row[0] == "v" for word in row[1:]]
    if not words and cnf.variables:
        raise CommandFailed(Status.ERROR, "says satisfiable but printed no `v` lines")
    try:
        values = cnf.assignment([int(word) for word in words])
    except (ValueError, OverflowError):
        raise CommandFailed(Status.ERROR, "printed a `v` line that is not a list of literals") from None
    if not cnf.holds(values):
        raise CommandFailed(Status.WRONG, "gave a model that does not satisfy the formula")
    return values
