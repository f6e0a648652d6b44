"""`pnebench convert`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .network_options import Columns, Layout, SkipRows
from .terminal import announcing_compilation, tell

if TYPE_CHECKING:
    from ...games import Game

_FOR_GAMES = (".json", ".npz", ".nfg", ".cnf", ".uai")


def convert(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A game, a .bnet file, a network or a hypergraph.")],
    out: Annotated[
        Path,
        typer.Argument(metavar="OUT", help="A game as .json, .npz, .nfg, .cnf or .uai; anything as .gr or .hgr."),
    ],
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="For .cnf: an encoding of the solver sat.  [default: its own]")
    ] = None,
    epsilon: Annotated[
        float | None, typer.Option(metavar="E", help="For .uai: the potential of a player who deviates.  [default: 0]")
    ] = None,
    columns: Columns = None,
    layout: Layout = None,
    skip_rows: SkipRows = None,
) -> None:
    """Write a file in another format, chosen by the suffix of OUT."""
    from ...core.errors import InputError
    from ...games import Game
    from ...games.networks.reading import is_network
    from ...widths import write_gr, write_hgr
    from .files import graph_of, hypergraph_of, read_content, suffix_among

    suffix = suffix_among(out, (*_FOR_GAMES, ".gr", ".hgr"))
    options = {name: value for name, value in {"encoding": encoding, "epsilon": epsilon}.items() if value is not None}
    for name, wanted in (("encoding", ".cnf"), ("epsilon", ".uai")):
        if name in options and suffix != wanted:
            raise InputError(f"--{name} is for writing a {wanted} file")
    no_payoffs = InputError(f"{file} has no payoffs; `pnebench generate graph --graph FILE` makes a game on a network")
    if suffix in _FOR_GAMES and is_network(file):
        raise no_payoffs
    content = read_content(file, columns, layout, skip_rows)
    if suffix == ".gr":
        write_gr(graph_of(content), out)
    elif suffix == ".hgr":
        write_hgr(hypergraph_of(content), out)
    elif isinstance(content, Game):
        _write_game(content, out, suffix, options)
    else:
        raise no_payoffs
    tell(f"Wrote {out}.")


def _write_game(game: "Game", out: Path, suffix: str, options: dict[str, Any]) -> None:
    from ...games import write_game

    if suffix not in (".cnf", ".uai"):
        write_game(game, out)
        return
    from ...solvers.export import write_cnf, write_uai

    with announcing_compilation():
        if suffix == ".cnf":
            write_cnf(game, out, **options)
        else:
            write_uai(game, out, **options)
