"""The options of every command that reads a network."""

from typing import Annotated

import typer

Columns = Annotated[
    str | None, typer.Option(metavar="A,B", help="A network's two columns of nodes: headings, or numbers from 1.")
]
Layout = Annotated[
    str | None, typer.Option(metavar="edges|matrix|adjacency-list", help="What the rows of a network's table are.")
]
SkipRows = Annotated[int | None, typer.Option(metavar="N", help="Pass over the first N lines of a network's file.")]
