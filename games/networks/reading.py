"""Network files, chosen by their suffix."""

import os
from collections.abc import Callable
from pathlib import Path

from ...core.errors import InputError
from ...core.text import read_text
from ...widths import Graph, read_gr
from .edge_list import parse_edge_list
from .markup import parse_gml, parse_graphml

_PARSERS: dict[str, Callable[[str], Graph]] = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".edges", ".edgelist", ".el"), parse_edge_list),
    ".graphml": parse_graphml,
    ".gml": parse_gml,
}

GRAPH_SUFFIXES = (*_PARSERS, ".gr")


def is_network(path: str | os.PathLike[str]) -> bool:
    """Whether the file is a network and not a game."""
    return Path(path).suffix.lower() in GRAPH_SUFFIXES


def read_graph(path: str | os.PathLike[str]) -> Graph:
    """The network in an edge list, a CSV, GraphML, GML or PACE .gr file, with its nodes' names.

    Weights and directions are ignored.
    """
    suffix = Path(path).suffix.lower()
    if suffix in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path}: save the sheet as CSV first")
    if suffix not in GRAPH_SUFFIXES:
        raise InputError(f"{path}: the name of a network file must end in one of {', '.join(GRAPH_SUFFIXES)}")
    if suffix == ".gr":
        graph = read_gr(path)
        return Graph(graph.offsets, graph.targets, graph.names or tuple(map(str, range(1, graph.vertices + 1))))
    text = read_text(path)
    try:
        if not text or text.isspace():
            raise InputError("the file is empty")
        return _PARSERS[suffix](text)
    except InputError as error:
        raise InputError(f"{path}: {' '.join(str(error).splitlines())}") from None
