"""The command line. Each command imports what it needs when it runs, so that `--help` is quick."""

import logging
import os
import sys
from typing import Annotated

import typer

from . import converting, generating, listing, measuring, reporting, run_command, solving
from .terminal import BAD_INPUT, INTERRUPTED, NO_ANSWER, Notices, tell

app = typer.Typer(
    help="Compare solvers on pure Nash equilibria of graphical games, or solve a game of your own.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
app.command("run")(run_command.run)
app.command("report")(reporting.report)
app.command("compare")(reporting.compare)
app.command("list")(listing.list_choices)
app.command("generate")(generating.generate)
app.command("solve")(solving.solve)
app.command("width")(measuring.width)
app.command("convert")(converting.convert)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"pnebench {version('pnebench')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its code."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A name that the terminal cannot show must not end the command.
            stream.reconfigure(errors="backslashreplace")
    log = logging.getLogger("pnebench")
    log.setLevel(logging.INFO)
    log.addHandler(notices := Notices())
    try:
        app(arguments, prog_name="pnebench")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except (ValueError, OSError, MemoryError) as error:
        sys.exit(_explain(error))
    finally:
        log.removeHandler(notices)
        _flush()


def _explain(error: Exception) -> int:
    from ...core.errors import InputError

    if isinstance(error, ValueError) and not isinstance(error, InputError):
        raise error  # Our own fault, so the traceback is wanted.
    tell(f"pnebench: {' '.join(str(error).splitlines()) or 'out of memory'}")
    return NO_ANSWER if isinstance(error, MemoryError | ConnectionError) else BAD_INPUT


def _flush() -> None:
    try:
        sys.stdout.flush()
    except BrokenPipeError:  # A reader such as `head` has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
