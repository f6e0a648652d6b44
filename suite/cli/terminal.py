"""Results go to standard output, and everything else to standard error."""

import logging
import re
import sys
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager

NO_ANSWER, BAD_INPUT, INTERRUPTED = 1, 2, 130

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def say(*lines: str) -> None:
    print(printable("\n".join(lines)), flush=True)


def tell(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


class Notices(logging.Handler):
    """Looks standard error up for each notice, since a progress bar replaces it while it shows."""

    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


@contextmanager
def announcing_compilation() -> Iterator[None]:
    from ...core.compiled import announcing

    with announcing(lambda: tell("Compiling. This happens once, and may take a minute.")):
        yield


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]], numeric: Container[str] = ()) -> None:
    """A table that wraps to fit a terminal, and is never cut short in a file or a pipe."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        table.add_column(Text(header), justify="right" if header in numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 1000).print(table)
