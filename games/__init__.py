"""Graphical games, their verifier and their files."""

from ..widths import InputError
from .game import Game
from .verify import is_equilibrium, unsatisfied_players

__all__ = ["Game", "InputError", "is_equilibrium", "unsatisfied_players"]
