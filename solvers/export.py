"""Write a game in the formats of outside solvers."""

from collections.abc import Iterator
from os import PathLike
from typing import get_args

import numpy as np

from ..core.errors import InputError, suggestion
from ..core.ragged import Indices
from ..core.text import atomic_write
from ..games import Game
from ..games.scopes import MAX_GAME_ENTRIES, MAX_TABLE_ENTRIES
from .constraints.lowering import Tables, lowered
from .constraints.making import constraints_of
from .constraints.model import Constraints
from .contract import Unsupported
from .encodings.booleans import Booleans
from .encodings.clauses import DEFAULT_ENCODING, Encoding, encode
from .encodings.text import Words, line, write_dimacs

# In a .uai file of a game with hubs, a compact player with at most this many entries is still one factor.
_WHOLE_FACTOR = 2**14

_CNF_HEADER = """\
c pnebench-cnf version 1, encoding {encoding}, {players} players
c The models are the pure Nash equilibria, one model for each. Players and strategies count from 0.
c Each player has a line below, of one of two kinds:
c   player P bits V0 V1 ...     its strategy is the sum of 2^i over the true Vi (0 if no variable is listed)
c   player P one-hot V0 V1 ...  its strategy is the i whose Vi is true
c Any other variable is determined by these.
"""


def write_cnf(game: Game, path: str | PathLike[str], encoding: Encoding = DEFAULT_ENCODING) -> None:
    """Write DIMACS with exactly one model for each equilibrium. Its comments say how to decode a model."""
    if encoding not in get_args(Encoding):
        raise InputError(f"unknown encoding {encoding!r}; {suggestion(str(encoding), get_args(Encoding))}")
    formula = encode(constraints_of(game), encoding)
    with atomic_write(path) as file:
        file.write(_CNF_HEADER.format(encoding=encoding, players=game.players).encode())
        file.writelines(text for _, text in sorted(_legend(formula.booleans)))
        write_dimacs(formula.cnf, file)


def write_uai(game: Game, path: str | PathLike[str], epsilon: float = 0.0) -> None:
    """Write MRF(G, ε) in the UAI format. Variable p is player p, and factor p is 1 where p best-responds, else ε.

    Only if the game's tables would be too large do hubs' factors read further variables, which further factors of
    0 and 1 make functions of the players.
    """
    if not 0 <= epsilon < 1:
        raise InputError(f"epsilon must be at least 0 and less than 1, not {epsilon}")
    constraints = constraints_of(game)
    entries = constraints.table_sizes()
    fits = entries.max() <= MAX_TABLE_ENTRIES and entries.sum() <= MAX_GAME_ENTRIES
    sizes, tables = _small_tables(constraints.tabulated(np.inf if fits else _WHOLE_FACTOR), relaxed=epsilon > 0)
    soft, hard = Words([f"{float(epsilon) or 0!r} ".encode(), b"1 "]), Words([b"0 ", b"1 "])
    # Tables number some variables of one value last, only so as to have as many variables as tables.
    variables = max(game.players, int(np.flatnonzero(sizes > 1).max(initial=0)) + 1)
    with atomic_write(path) as file:
        file.writelines([b"MARKOV\n", line([variables]), line(sizes[:variables].tolist()), line([len(sizes)])])
        for scope in map(tables.scope, range(len(sizes))):
            kept = scope[scope < variables].tolist()
            file.write(line([len(kept), *kept]))
        for factor, mask in enumerate(map(tables.mask, range(len(sizes)))):
            file.write(b"\n%d\n%s\n" % (len(mask), (soft if factor < game.players else hard)(mask).rstrip()))


def _small_tables(constraints: Constraints, *, relaxed: bool) -> tuple[Indices, Constraints | Tables]:
    """The number of values of each variable, and a table for each."""
    if constraints.is_tabular:
        return constraints.strategies, constraints
    try:
        tables = lowered(constraints, relaxed=relaxed)
    except Unsupported as reason:
        raise InputError(f"a .uai file cannot hold this game, though a .cnf file can: {reason}") from None
    return tables.domains, tables


def _legend(booleans: Booleans) -> Iterator[tuple[int, bytes]]:
    for block in booleans.blocks:
        kind = "one-hot" if block.one_hot else "bits"
        for player, variables in zip(block.players.tolist(), block.variables().tolist(), strict=True):
            yield player, " ".join(["c player", str(player), kind, *map(str, variables)]).encode() + b"\n"
