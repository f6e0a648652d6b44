"""Game files and network files, chosen by their suffix."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ...core.errors import InputError
from ...core.text import atomic_write, read_text
from ..game import Game
from ..networks.reading import GRAPH_SUFFIXES, is_network, read_graph
from .bnet import parse_bnet
from .gamut import parse_gam, parse_gamut
from .json_game import parse_json
from .json_writing import write_json
from .nfg import parse_nfg, write_nfg
from .npz import read_npz, write_npz

__all__ = ["GAME_SUFFIXES", "GRAPH_SUFFIXES", "read_game", "read_graph", "write_game"]

_GAME_PARSERS: dict[str, Callable[[str], Game]] = {
    ".json": parse_json,
    ".nfg": parse_nfg,
    ".gam": parse_gam,
    ".game": parse_gamut,
    ".bnet": parse_bnet,
}
_GAME_WRITERS: dict[str, Callable[[Game, BinaryIO], None]] = {".json": write_json, ".npz": write_npz, ".nfg": write_nfg}

GAME_SUFFIXES = (*_GAME_PARSERS, ".npz")


def read_game(path: str | os.PathLike[str]) -> Game:
    """The game in a .json, .npz, .nfg, .gam, .game or .bnet file.

    From a normal form, each player's true neighbours are worked out. The equilibria of a Boolean network, in .bnet,
    are its fixed points.
    """
    suffix = Path(path).suffix.lower()
    if is_network(path):
        raise InputError(
            f"{path}: the file is a network, with no payoffs; make a game on it with "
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
