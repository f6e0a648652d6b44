"""A user's program that reads a DIMACS file, run within the time limit."""

import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ...core.errors import InputError
from ..clock import Clock
from ..contract import Status
from ..encodings.cnf import Cnf
from ..encodings.text import write_dimacs
from .forking import ending_of
from .interrupts import supervised

# By the competitions' convention, whether the formula is satisfiable.
_EXIT_CODES = {10: True, 20: False}
_VERDICTS = {"SATISFIABLE": True, "SAT": True, "UNSATISFIABLE": False, "UNSAT": False}
_GIVING_UP = {"UNKNOWN", "INDET", "INDETERMINATE"}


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


def missing_program(command: str) -> str | None:
    """Why the command's program cannot be found, or None."""
    program = split_command(command)[0]
    return (
        None if shutil.which(program) else f"the program {program!r} is not on the PATH, or is not an executable file"
    )


@dataclass(frozen=True)
class Output:
    """A run's exit code, and the words of each line that it printed or wrote to its result file."""

    code: int
    rows: list[list[str]]

    def verdict(self) -> bool | None:
        """Whether the exit code and the `s` lines say satisfiable; None if they say nothing. They must agree."""
        said = {row[1] for row in self.rows if row[0] == "s" and len(row) > 1}
        if self.code not in (0, *_EXIT_CODES):
            raise CommandFailed(Status.ERROR, ending_of(self.code))
        verdicts = {_VERDICTS[word] for word in said & _VERDICTS.keys()}
        verdicts |= {_EXIT_CODES[self.code]} if self.code else set()
        if len(verdicts) > 1:
            claims = " and ".join(sorted(said))
            raise CommandFailed(Status.ERROR, f"contradicts itself: exit code {self.code} with {claims}")
        if not verdicts and said & _GIVING_UP:
            raise CommandFailed(Status.UNKNOWN, "gave up")
        return verdicts.pop() if verdicts else None


class Program:
    """A command and its temporary folder, which lasts until the end of `with program.folder`.

    In the command, {input} is the formula's file, {output} a file for the result, and {tmpdir} that folder.
    """

    def __init__(self, command: str, clock: Clock, cwd: str | None = None):
        self._clock, self._cwd = clock, cwd
        self.folder = tempfile.TemporaryDirectory(prefix="pnebench-", ignore_cleanup_errors=True)
        folder = Path(self.folder.name).absolute()
        self._input, self._output, self._log = folder / "game.cnf", folder / "result", folder / "log"
        self._words = split_command(command)
        if not any("{input}" in word for word in self._words):
            self._words.append("{input}")
        for name, path in (("{input}", self._input), ("{output}", self._output), ("{tmpdir}", folder)):
            self._words = [word.replace(name, str(path)) for word in self._words]

    def write(self, cnf: Cnf, header: bytes = b"") -> None:
        with self._input.open("wb") as file:
            file.write(header)
            write_dimacs(cnf, file)

    @contextmanager
    def running(self) -> Iterator[Output]:
        """Run the program. A failure raised inside the block gets the program's name and its last words."""
        self._clock.check()
        self._output.unlink(missing_ok=True)
        code = self._run()
        printed = self._log.read_text(errors="replace").splitlines()
        written = self._output.read_text(errors="replace").splitlines() if self._output.exists() else []
        try:
            yield Output(code, [row for row in map(str.split, [*printed, *map(_prefixed, written)]) if row])
        except CommandFailed as failure:
            tail = " | ".join([line.strip() for line in printed if line.strip()][-3:])[-300:]
            ending = f"; its output ends: {tail}" if tail else ""
            raise CommandFailed(failure.status, f"{self._words[0]} {failure}{ending}") from None

    def _run(self) -> int:
        # The program is looked for from our working folder, not from its own.
        found = shutil.which(self._words[0])
        words = [str(Path(found).absolute()) if found else self._words[0], *self._words[1:]]
        # It stays in our process group, so that Ctrl-C and the harness's limits reach it.
        with self._log.open("wb") as log:
            try:
                process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=log, stderr=log, cwd=self._cwd)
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
    """A line of a MiniSat-style result file, as the competitions would have it."""
    if line[:1] in ("c", "s", "v"):
        return line
    return f"s {line}" if line[:1].isalpha() else f"v {line}"
