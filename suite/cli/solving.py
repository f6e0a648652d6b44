"""`pnebench solve`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from .terminal import NO_ANSWER


def solve(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A game: .json, .npz, .nfg, .gam, .game or .bnet.")],
    solver: Annotated[
        str | None,
        typer.Option("--solver", metavar="SPEC", help="NAME or NAME:OPTION=VALUE,...  [default: auto]"),
    ] = None,
    task: Annotated[str, typer.Option("--task", metavar="TASK", help="`pnebench list` names the tasks.")] = "exists",
    limit: Annotated[
        int | None, typer.Option(metavar="N", help="The most equilibria to enumerate, or how many to sample.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed for sampling and for random search.")] = 0,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="[default: none]")] = None,
    memory_limit: Annotated[
        str | None, typer.Option(metavar="SIZE", help="Such as 2GB.  [default: 80% of the free memory]")
    ] = None,
    decomposition: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A .td or .htd file of the game, for jt:tree=given.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Solve one game under hard limits, and verify the answer."""
    from ..isolation.pool import Pool

    spec = solver if solver is not None else "jt:tree=given" if decomposition else "auto"
    # These two begin with the lazy search. Alone, it needs a third of the compiling, and it settles many games.
    first = "jt:lazy=only" if spec in ("auto", "jt") and task == "exists" else None
    with Pool([str(Path.cwd())]) as pool:
        pool.prepare(spec, task, first)  # The solver warms up while NumPy is imported here, and the game is read.
        from ...core.errors import InputError
        from ...games import read_game
        from ...solvers.checking import ANSWERED
        from ...solvers.in_process import make_request
        from ...solvers.registry import split_spec
        from ..execution.single_game import checked_outcome, limited
        from .answers import print_outcome
        from .files import read_decomposition

        request = limited(make_request(task, limit, seed, time_limit, memory_limit))
        game = read_game(file)
        if decomposition:
            if split_spec(spec)[1].get("tree") != "given":
                raise InputError(f"--decomposition is for jt:tree=given, and {spec} would ignore it")
            request = replace(request, decomposition=read_decomposition(decomposition, game))
        outcome = checked_outcome(pool, spec, game, request)
    if first and spec == "auto" and "tried" not in outcome.answer.statistics and outcome.answer.status in ANSWERED:
        statistics = {**outcome.answer.statistics, "answered_by": "jt", "tried": "jt"}
        outcome = replace(outcome, answer=replace(outcome.answer, statistics=statistics))
    print_outcome(outcome, spec, game, request, as_json)
    if outcome.answer.status not in ANSWERED:
        raise typer.Exit(NO_ANSWER)
