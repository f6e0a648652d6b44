"""Game files and network files, chosen by their suffix."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ...core.errors import InputError
from ...core.text import atomic_write, read_text
from ...widths import Graph, read_gr
from ..game import Game
from ..networks.edge_list import parse_edge_list
from ..networks.markup import parse_gml, parse_graphml
from .gamut import parse_gam, parse_gamut
from .json_game import parse_json, write_json
from .nfg import parse_nfg, write_nfg
from .npz import read_npz, write_npz

__all__ = ["GAME_SUFFIXES", "GRAPH_SUFFIXES", "read_game", "read_graph", "write_game"]

_GAME_PARSERS: dict[str, Callable[[str], Game]] = {
    ".json": parse_json,
    ".nfg": parse_nfg,
    ".gam": parse_gam,
    ".game": parse_gamut,
}
_GAME_WRITERS: dict[str, Callable[[Game, BinaryIO], None]] = {".json": write_json, ".npz": write_npz, ".nfg": write_nfg}
_GRAPH_PARSERS: dict[str, Callable[[str], Graph]] = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".edges", ".edgelist", ".el"), parse_edge_list),
    ".graphml": parse_graphml,
    ".gml": parse_gml,
}

GAME_SUFFIXES = (*_GAME_PARSERS, ".npz")
GRAPH_SUFFIXES = (*_GRAPH_PARSERS, ".gr")


def read_game(path: str | os.PathLike[str]) -> Game:
    """The game in a .json, .npz, .nfg, .gam or .game file.

    The last three hold the normal form, from which each player's true neighbours are worked out.
    """
    suffix = Path(path).suffix.lower()
    if suffix in GRAPH_SUFFIXES:
        raise InputError(
            f"{path}: a {suffix} file is a network, with no payoffs; make a game on it with "
            f"'pnebench generate graph --graph FILE', or give a game file ({', '.join(GAME_SUFFIXES)})"
        )
    _check_suffix(path, GAME_SUFFIXES, "a game file")
    if suffix == ".npz":
        with _about(path):
            return read_npz(Path(path))
    text = _content(path)
    with _about(path):
        return _GAME_PARSERS[suffix](text)


def write_game(game: Game, path: str | os.PathLike[str]) -> None:
    """Write `game` exactly, as .json, .npz or .nfg. If that fails, an older file at `path` is left whole."""
    _check_suffix(path, tuple(_GAME_WRITERS), "a game to be written")
    with atomic_write(path) as file, _about(path):
        _GAME_WRITERS[Path(path).suffix.lower()](game, file)


def read_graph(path: str | os.PathLike[str]) -> Graph:
    """The network in an edge list, a CSV, GraphML, GML or PACE .gr file, with its nodes' names.

    Weights and directions are ignored.
    """
    suffix = Path(path).suffix.lower()
    if suffix in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path}: save the sheet as CSV first")
    _check_suffix(path, GRAPH_SUFFIXES, "a network file")
    if suffix == ".gr":
        graph = read_gr(path)
        return Graph(graph.offsets, graph.targets, graph.names or tuple(map(str, range(1, graph.vertices + 1))))
    text = _content(path)
    with _about(path):
        return _GRAPH_PARSERS[suffix](text)


def _check_suffix(path: str | os.PathLike[str], suffixes: tuple[str, ...], what: str) -> None:
    if Path(path).suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name of {what} must end in one of {', '.join(suffixes)}")


def _content(path: str | os.PathLike[str]) -> str:
    text = read_text(path)
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty")
    return text


@contextmanager
def _about(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put the file's name before a fault's message, and keep that to one line whatever names it quotes."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {' '.join(str(error).splitlines())}") from None
