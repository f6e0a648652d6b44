"""The games of one [[sweep]], each checked: better to refuse a bad one now than in the night."""

from dataclasses import replace
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from ... import games
from ...core.errors import InputError
from ...games.formats import GAME_SUFFIXES
from ...games.networks.options import Options
from ...games.networks.reading import is_network
from ...generators.registry import FAMILIES, MODELS
from .collections import members_of
from .instances import GameFile, Member, Origin, Recipe
from .paths import matching_files
from .settings import Sweep, listed
from .user_code import file_digest, module_digest

MAX_RUNS = 10**6

Swept = dict[str, list[Any]]


def origins_of(sweep: Sweep, parameters: Swept, folder: Path) -> list[Origin]:
    if sweep.files:
        found = [item for pattern in listed(sweep.files) for item in matching_files(pattern, folder).items()]
        return [_game_file(name, path) for name, path in found]
    options = Options.checked(sweep.columns, sweep.layout, sweep.skip_rows)
    parameters = parameters | {key: [value] for key, value in options.given().items()}
    if sweep.collection:
        members = [member for name in listed(sweep.collection) for member in members_of(name, folder, options)]
        return _collected(sweep, parameters, members)
    if sweep.graph:
        graphs = [path for pattern in listed(sweep.graph) for path in matching_files(pattern, folder).values()]
        parameters = {**parameters, "graph": graphs}
    recipes = _recipes(listed(sweep.family), sweep.models, parameters)
    return [*sorted(recipes, key=lambda recipe: recipe.outline().width or 0)]


def _game_file(name: str, path: Path, member: Member | None = None) -> GameFile:
    games.read_game(path)
    return GameFile(name, path, file_digest(path), member)


def _collected(sweep: Sweep, parameters: Swept, members: list[Member]) -> list[Origin]:
    """A game is taken as it is, and a network gets each payoff model."""
    origins: list[Origin] = []
    for member in members:
        path = member.origin
        if isinstance(path, Path) and path.suffix.lower() in GAME_SUFFIXES and not is_network(path):
            origins.append(_game_file(str(member), path, member))
            continue
        try:
            origins += _recipes(["graph"], sweep.models, parameters, member)
        except InputError as error:
            raise InputError(f"{member}: {error}") from None
    unused = [*parameters, *["payoffs"] * bool(sweep.payoffs)]
    if unused and not any(isinstance(origin, Recipe) for origin in origins):
        raise InputError(f"{unused[0]} is for networks, and this collection holds only games")
    return origins


def _recipes(families: list[str], models: list[str], parameters: Swept, member: Member | None = None) -> list[Recipe]:
    if (size := prod(map(len, parameters.values()))) > MAX_RUNS:
        raise InputError(f"the sweep has {size:,} combinations of parameters; the limit is {MAX_RUNS:,}")
    recipes = []
    for family, payoffs, *values in product(families, models, *parameters.values()):
        chosen = dict(zip(parameters, values, strict=True))
        recipe = Recipe(family, payoffs, 0, chosen, member=member)
        recipe.check()
        digests = [module_digest(FAMILIES.outside_module(family)), module_digest(MODELS.outside_module(payoffs))]
        file = member.origin if member else chosen.get("graph")
        digests += [file_digest(file)] if isinstance(file, Path) else []
        recipes.append(replace(recipe, source="".join(digests)))
    return recipes
