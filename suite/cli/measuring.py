"""`pnebench width`."""

import json
import math
from pathlib import Path
from typing import Annotated

import typer

from .network_options import Columns, Layout, SkipRows
from .terminal import announcing_compilation, say, tell


def width(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A game, a .bnet file, a network or a hypergraph.")],
    seconds: Annotated[float, typer.Option(metavar="S", help="The budget for improving the bounds.")] = 1.0,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the search.")] = 0,
    td: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a tree decomposition of the graph.")] = None,
    htd: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a hypertree decomposition.")] = None,
    columns: Columns = None,
    layout: Layout = None,
    skip_rows: SkipRows = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Bound the treewidth, primal treewidth and hypertree width."""
    from ... import widths
    from ...widths.measure import Measurement
    from .files import graph_of, hypergraph_of, read_content, write_decomposition

    if not 0 <= seconds < math.inf or not 0 <= seed < 2**31:
        raise widths.InputError(f"--seconds must be a number from 0, and --seed from 0 to {2**31 - 1}")
    content = read_content(file, columns, layout, skip_rows)
    graph = None if isinstance(content, widths.Hypergraph) else graph_of(content)
    with announcing_compilation():
        found = Measurement(graph, hypergraph_of(content), seconds=seconds, seed=seed)
    for path, build in ((td, found.tree_decomposition), (htd, found.hypertree_decomposition)):
        if path:
            write_decomposition(decomposition := build(), content, path)
            tell(f"Wrote {path}: a decomposition of width {decomposition.width}.")
    measured = found.widths.to_json()
    if as_json:
        print(json.dumps(measured))
        return
    for kind in ("treewidth", "primal_treewidth", "hypertree_width"):
        lower, upper = measured[kind]["lower"], measured[kind]["upper"]
        say(f"{kind.replace('_', ' '):<18}{upper if lower == upper else f'{lower} to {upper}'}")
    say(f"{'acyclic':<18}{'yes' if measured['acyclic'] else 'no'}")
