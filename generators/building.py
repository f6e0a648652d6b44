"""From names and parameters to a game: choose, check, draw the graph, shuffle it, and draw the payoffs."""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import InputError, suggestion
from ..games import Game
from .contract import Instance
from .graphs.given import GivenGraph
from .graphs.shuffling import renumbered_certificate, renumbered_graph
from .payoffs import Model
from .plugins import UserFamily, UserModel
from .ranges import integer
from .registry import FAMILIES, MODELS, Maker

# Up to this size a check draws the graph, which takes milliseconds, to learn the exact sizes of the tables.
_CHEAP_PLAYERS = 10_000


def generate(
    family: str,
    *,
    players: int | None = None,
    strategies: int | None = None,
    width: int | None = None,
    degree: int | None = None,
    graph: object = None,
    payoffs: str = "random",
    seed: int = 0,
    **options: Any,
) -> Game:
    """The game with the payoff model `payoffs` on a graph of `family`, its players shuffled.

    A parameter that is None takes its default. One that neither the family nor the model uses is refused.
    `graph`, for the family of that name, is a path, a Graph or a networkx graph.
    """
    common = {"players": players, "strategies": strategies, "width": width, "degree": degree, "graph": graph}
    return generate_instance(family, payoffs=payoffs, seed=seed, **common | options).game


def generate_instance(family: str, *, payoffs: str = "random", seed: int = 0, **parameters: Any) -> Instance:
    """The game that `generate` gives for the same arguments, with its certificate and what is known of it."""
    recipe = _recipe(family, payoffs, seed, parameters)
    for_graph, for_order, for_payoffs = _streams(seed)
    with _blaming(f"family {family!r}"):
        topology = recipe.family(for_graph)
    numbers = for_order.permutation(topology.graph.vertices).astype(np.int32)
    with _blaming(f"payoff model {payoffs!r} on {family!r}"):
        game, know = recipe.model.draw(for_payoffs, renumbered_graph(topology.graph, numbers))
    certify = partial(renumbered_certificate, topology, numbers)
    return Instance(replace(game, title=recipe.title), topology.width, topology.lower_bound, certify, know)


def check_parameters(family: str, *, payoffs: str = "random", seed: int = 0, **parameters: Any) -> None:
    """Raise the InputError that `generate` would, as far as that is cheap to tell. No user's function is called."""
    recipe = _recipe(family, payoffs, seed, parameters)
    shape, model = recipe.family, recipe.model
    if isinstance(shape, UserFamily) or isinstance(model, UserModel):
        return
    if isinstance(shape, GivenGraph) or shape.players <= _CHEAP_PLAYERS:
        with _blaming(f"family {family!r}"):
            model.check_graph(shape(_streams(seed)[0]).graph)


def _streams(seed: int) -> list[np.random.Generator]:
    """For the graph, the order and the payoffs. So one seed gives the same shuffled graph under every model."""
    return np.random.Generator(np.random.PCG64(int(seed))).spawn(3)


@dataclass(frozen=True)
class _Recipe:
    family: Any
    model: Model | UserModel
    title: str


def _recipe(family: str, payoffs: str, seed: int, parameters: dict[str, Any]) -> _Recipe:
    make_family, make_model = FAMILIES.find(family), MODELS.find(payoffs)
    integer("seed", seed, 0, 2**64 - 1)
    given = {key: value for key, value in parameters.items() if value is not None}
    of_family, of_model = _parameters(make_family, 1), _parameters(make_model, 2)
    for key in given:
        if key not in of_family | of_model:
            hint = suggestion(key, of_family | of_model)
            raise InputError(f"family {family!r} with {payoffs!r} payoffs has no parameter {key!r}; {hint}")
    with _blaming(f"family {family!r}"):
        shape = _bind(make_family, of_family, given, UserFamily)
    with _blaming(f"payoff model {payoffs!r}"):
        model = _bind(make_model, of_model, given, UserModel)
    with _blaming(f"family {family!r}"):
        if isinstance(model, Model) and not isinstance(shape, UserFamily):
            model.check_size(shape.players, shape.least_mean_degree)
    return _Recipe(shape, model, " ".join([family, payoffs, *_settings(given), f"seed={seed}"]))


def _settings(given: dict[str, Any]) -> Iterator[str]:
    """The parameters that have a short text. A file goes by its name, as its folder is nobody else's business."""
    for key, value in sorted(given.items()):
        if key == "graph" and isinstance(value, str | PathLike):
            yield f"{key}={Path(value).name}"
        elif np.isscalar(value):
            yield f"{key}={value!s}"


def _parameters(maker: Maker, supplied: int) -> dict[str, bool]:
    """The names that `maker` takes, and whether it needs them. We supply a function's first few arguments."""
    found = list(inspect.signature(maker).parameters.values())[0 if inspect.isclass(maker) else supplied :]
    return {p.name: p.default is p.empty for p in found if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}


def _bind(maker: Maker, taken: dict[str, bool], given: dict[str, Any], adapter: Maker) -> Any:
    """A built-in class, which checks its parameters, or a user's function inside `adapter`."""
    for key, needed in taken.items():
        if needed and key not in given:
            raise InputError(f"the parameter {key!r} is required")
    chosen = {key: value for key, value in given.items() if key in taken}
    return maker(**chosen) if inspect.isclass(maker) else adapter(partial(maker, **chosen))


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
