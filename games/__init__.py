"""Graphical games, their verifier and their files."""

from ..core.errors import InputError
from .aggregates import game_from_aggregate
from .boolean import game_from_rules
from .builders import game_from_graph, game_from_tables, graph_from_networkx
from .compact.entries import Aggregate, Pairwise, Rule
from .formats import read_game, read_graph, write_game
from .game import Game
from .hashing import content_hash
from .mrf import MarkovRandomField
from .polymatrix import game_from_polymatrix
from .verify import is_equilibrium, unsatisfied_players, welfare

__all__ = [
    "Aggregate",
    "Game",
    "InputError",
    "MarkovRandomField",
    "Pairwise",
    "Rule",
    "content_hash",
    "game_from_aggregate",
    "game_from_graph",
    "game_from_polymatrix",
    "game_from_rules",
    "game_from_tables",
    "graph_from_networkx",
    "is_equilibrium",
    "read_game",
    "read_graph",
    "unsatisfied_players",
    "welfare",
    "write_game",
]
