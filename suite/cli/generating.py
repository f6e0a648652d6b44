"""`pnebench generate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .network_options import Columns, Layout, SkipRows
from .terminal import counted, tell

if TYPE_CHECKING:
    from ...generators import Instance


def generate(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help="One from `pnebench list`, or MODULE:FUNCTION.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The game: .json, .npz or .nfg.")],
    players: Annotated[int | None, typer.Option(metavar="N", help="The number of players.")] = None,
    strategies: Annotated[int | None, typer.Option(metavar="S", help="Each player's number of strategies.")] = None,
    width: Annotated[int | None, typer.Option(metavar="K", help="The treewidth, or hypertree width.")] = None,
    degree: Annotated[int | None, typer.Option(metavar="D", help="The most neighbours of a player.")] = None,
    graph: Annotated[Path | None, typer.Option(metavar="FILE", help="The network, for the family graph.")] = None,
    columns: Columns = None,
    layout: Layout = None,
    skip_rows: SkipRows = None,
    payoffs: Annotated[str, typer.Option(metavar="MODEL", help="One from `pnebench list`.")] = "random",
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same game.")] = 0,
    density: Annotated[float | None, typer.Option(metavar="P", help="ties: the density of best responses.")] = None,
    threshold: Annotated[
        int | None, typer.Option(metavar="K", help="threshold: the providers that a player needs.  [default: 2]")
    ] = None,
    factor: Annotated[float | None, typer.Option(metavar="C", help="log-treewidth: width = C log2(N).")] = None,
    bipartite: Annotated[bool, typer.Option("--bipartite", help="bounded-degree: a bipartite graph.")] = False,
    option: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="A parameter of your own generator. Repeatable.")
    ] = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the family's decomposition: .td or .htd.")
    ] = None,
) -> None:
    """Write a game from a graph family and a payoff model."""
    from ...games import write_game
    from ...generators import generate_instance
    from ..plans.user_code import importing_from
    from .files import suffix_among

    suffix_among(output, (".json", ".npz", ".nfg"))
    parameters: dict[str, Any] = {"players": players, "strategies": strategies, "width": width, "degree": degree}
    parameters |= {"graph": graph, "density": density, "factor": factor, "bipartite": bipartite or None}
    parameters |= {"threshold": threshold, "columns": columns, "layout": layout, "skip_rows": skip_rows}
    parameters |= dict(map(_parameter, option or ()))
    with importing_from([str(Path.cwd())]):
        instance = generate_instance(family, payoffs=payoffs, seed=seed, **parameters)
    if certificate:
        _write_certificate(instance, family, certificate)
    write_game(instance.game, output)
    tell(f"Wrote {output}: {counted(instance.game.players, 'player')}.")


def _parameter(item: str) -> tuple[str, Any]:
    """The value is read as in a suite file, and is text if it cannot be."""
    import tomllib

    from ...core.errors import InputError

    key, equals, text = item.partition("=")
    if not equals or key in ("family", "payoffs", "seed"):
        raise InputError(f"--option takes a generator's own parameter as KEY=VALUE, not {item!r}")
    try:
        return key, tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return key, text


def _write_certificate(instance: "Instance", family: str, path: Path) -> None:
    from ...core.errors import InputError
    from ...widths import TreeDecomposition
    from .files import write_decomposition

    if instance.decomposition is None:
        raise InputError(f"family {family!r} has no certificate; `pnebench width GAME --td FILE` finds a decomposition")
    kind, suffix = ("tree", ".td") if isinstance(instance.decomposition, TreeDecomposition) else ("hypertree", ".htd")
    if path.suffix.lower() != suffix:
        raise InputError(f"{path}: the certificate of {family!r} is a {kind} decomposition; end its name in {suffix}")
    write_decomposition(instance.decomposition, instance.game, path)
    tell(f"Wrote {path}: a {kind} decomposition of width {instance.decomposition.width}.")
