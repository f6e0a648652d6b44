"""Games from what people have in Python: NumPy tables, or a graph and a payoff function."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..core.errors import InputError
from ..core.ragged import flatten
from ..widths import Graph
from .cells import one_table_each
from .compact.entries import Collector, Compact, strategy_count
from .game import Game
from .naming import Strategies, choices_of, labels_for, names_for
from .normal_form import from_normal_form, profile_count
from .payoffs import Payoffs, exact, exact_table, join_payoffs, narrowest, payoff_array
from .scopes import table_offsets

T = TypeVar("T")


def game_from_tables(
    tables: Sequence[ArrayLike | Compact] | Mapping[Any, ArrayLike | Compact],
    neighbors: Sequence[Sequence[Any]] | Mapping[Any, Sequence[Any]] | None = None,
    *,
    strategies: Strategies | None = None,
    title: str = "",
    player_axis: int | None = None,
) -> Game:
    """A game from one table a player, in a list or in a mapping from the players' names.

    With `neighbors`, axis 0 of a table is the player's own strategy, and its neighbours follow as listed.
    Without, the tables are a normal form: axis i is player i's strategy in all of them, and each player's true
    neighbours are worked out. `strategies` gives labels.

    With `neighbors`, an `Aggregate`, a `Pairwise` or a `Rule` may stand in place of any table.

    `player_axis=-1` reads one table whose cells list all the players' payoffs, as textbooks print a game.
    `player_axis=0` says that there is a table a player, where the shape would allow either.
    """
    by_player = _by_player(one_table_each(tables, neighbors is not None, player_axis))
    players = list(by_player)
    if not players:
        raise InputError("a game needs at least one player")
    entries = [
        entry if isinstance(entry, Compact) else exact_table(entry, f"player {player!r}")
        for player, entry in by_player.items()
    ]
    if neighbors is None:
        arrays = [entry for entry in entries if isinstance(entry, np.ndarray)]
        if len(arrays) < len(entries):
            raise InputError("an Aggregate, a Pairwise or a Rule needs `neighbors`")
        return _from_full_tables(players, arrays, strategies, title)
    scopes, names = _scopes(players, _by_player(neighbors)), names_for(players)
    counts = [
        _for_player(player, strategy_count, entry) if isinstance(entry, Compact) else len(entry)
        for player, entry in zip(players, entries, strict=True)
    ]
    collector, parts = Collector(list(map(str, players))), []
    for player, entry, scope in zip(players, entries, scopes, strict=True):
        shape = tuple(counts[member] for member in scope)
        if isinstance(entry, Compact):
            parts.append(_for_player(player, _compact_numbers, collector, entry, scope, shape))
        else:
            _check_shape(player, entry, shape, "itself and then its neighbours")
            collector.add_table(shape)
            parts.append(entry.ravel())
    description, labels = collector.description(join_payoffs(parts)), labels_for(players, strategies, counts)
    return Game(np.array(counts), *flatten(scopes), None, names, labels, title, description=description)


def _compact_numbers(collector: Collector, entry: Compact, scope: list[int], shape: tuple[int, ...]) -> Payoffs:
    numbers = collector.add(entry, scope, shape)
    # One at a time, since NumPy would take equally long lists among them for another axis.
    return payoff_array(np.fromiter(numbers, object, len(numbers)))


def _for_player(player: object, step: Callable[..., T], *arguments: object) -> T:
    try:
        return step(*arguments)
    except InputError as error:
        raise InputError(f"player {player!r}: {error}") from None


def _from_full_tables(players: list[Any], arrays: list[Payoffs], strategies: Strategies | None, title: str) -> Game:
    shape = arrays[0].shape
    if len(shape) != len(players):
        raise InputError(
            f"the table of player {players[0]!r} has {len(shape)} axes for {len(players)} players; "
            "give `neighbors`, or one axis for every player, or player_axis=-1 if each cell lists everyone's payoffs"
        )
    for player, array in zip(players, arrays, strict=True):
        _check_shape(player, array, shape, "the players in order")
    profiles = profile_count(shape)
    payoffs = join_payoffs([array.ravel(order="F") for array in arrays]).reshape(-1, profiles)
    return from_normal_form(shape, payoffs, names_for(players), labels_for(players, strategies, shape), title)


def _by_player(values: Iterable[Any] | Mapping[Any, Any]) -> Mapping[Any, Any]:
    return values if isinstance(values, Mapping) else dict(enumerate(values))


def _scopes(players: list[Any], neighbors: Mapping[Any, Sequence[Any]]) -> list[list[int]]:
    index = {player: place for place, player in enumerate(players)}
    for player in neighbors:
        if player not in index:
            raise InputError(f"`neighbors` has the player {player!r}, who has no table")
    scopes = []
    for player in players:
        others = neighbors.get(player, ())
        if isinstance(others, str) or not isinstance(others, Iterable):
            raise InputError(f"player {player!r}: the neighbours must be a list, not {others!r}")
        scope = {player: index[player]}
        for other in others:
            if not isinstance(other, Hashable) or other not in index:
                raise InputError(f"player {player!r} has the unknown neighbour {other!r}")
            if other in scope:
                fault = "is the player itself" if other == player else "is repeated"
                raise InputError(f"player {player!r}: the neighbour {other!r} {fault}")
            scope[other] = index[other]
        scopes.append(list(scope.values()))
    return scopes


def _check_shape(player: object, array: Payoffs, shape: tuple[int, ...], axes: str) -> None:
    if array.shape != shape:
        raise InputError(f"the table of player {player!r} has the shape {array.shape}, but {axes} need {shape}")


def game_from_graph(
    graph: Any, strategies: Strategies, payoff: Callable[[Any, Any, dict[Any, Any]], object], *, title: str = ""
) -> Game:
    """The game on a networkx graph or a `Graph` in which a node earns `payoff(node, own, others)`.

    `own` is the node's strategy, and `others` maps each of its neighbours to that neighbour's. They are the items of
    `strategies`, or 0, 1, ... for a count. In a directed graph, a node depends on those with an edge to it.
    """
    nodes, scopes = nodes_and_scopes(graph)
    if not nodes:
        raise InputError("a game needs at least one player")
    choices = [choices_of(node, strategies) for node in nodes]
    counts, names = np.array([len(own) for own in choices]), names_for(nodes)
    offsets, members = flatten(scopes)
    table_offsets(counts, offsets, members, names)
    tables = [
        _tabulate(payoff, [nodes[member] for member in scope], [choices[member] for member in scope])
        for scope in scopes
    ]
    labels = labels_for(nodes, strategies, counts.tolist())
    return Game(counts, offsets, members, narrowest(join_payoffs(tables)), names, labels, title)


def _tabulate(payoff: Callable[..., object], scope: list[Any], choices: list[Sequence[Any]]) -> Payoffs:
    node, *neighbors = scope
    values = []
    for own, *others in itertools.product(*choices):
        value = payoff(node, own, dict(zip(neighbors, others, strict=True)))
        try:
            values.append(exact(value))
        except InputError as error:
            against = dict(zip(neighbors, others, strict=True))
            raise InputError(f"player {node!r}, playing {own!r} against {against}: {error}") from None
    return narrowest(payoff_array(values))


def graph_from_networkx(graph: Any) -> Graph:
    """A networkx graph as a `Graph`, with `str(node)` for names. Directions, loops and repeats are dropped."""
    nodes, scopes = nodes_and_scopes(graph)
    edges = [(scope[0], other) for scope in scopes for other in scope[1:]]
    return Graph.from_edges(len(nodes), edges, names_for(nodes))


def nodes_and_scopes(graph: Any) -> tuple[list[Any], list[list[int]]]:
    if isinstance(graph, Graph):
        scopes = [[vertex, *graph.neighbors(vertex).tolist()] for vertex in range(graph.vertices)]
        return list(graph.names or range(graph.vertices)), scopes
    if not hasattr(graph, "is_directed") or not hasattr(graph, "adj"):
        raise InputError(f"expected a networkx graph, or a Graph from read_graph, not {type(graph).__name__}")
    index = {node: place for place, node in enumerate(graph)}
    sources = graph.pred if graph.is_directed() else graph.adj
    return list(index), [
        [place, *sorted({index[other] for other in sources[node]} - {place})] for node, place in index.items()
    ]
