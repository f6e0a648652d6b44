"""Games from what people have in Python: NumPy tables, or a graph and a payoff function."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..core.errors import InputError
from ..core.ragged import flatten
from ..widths import Graph
from .compact.entries import Collector, Compact, strategy_count
from .game import MAX_TABLE_ENTRIES, Game, check_distinct, table_offsets
from .normal_form import from_normal_form, profile_count
from .payoffs import Payoffs, exact, join_payoffs, narrowest, payoff_array

T = TypeVar("T")
# The same strategies for everyone, or a mapping from each player to its own. Strategies are a count or a sequence.
Strategies = int | Sequence[Any] | Mapping[Any, int | Sequence[Any]]
Labels = tuple[tuple[str, ...] | None, ...] | None


def game_from_tables(
    tables: Sequence[ArrayLike | Compact] | Mapping[Any, ArrayLike | Compact],
    neighbors: Sequence[Sequence[Any]] | Mapping[Any, Sequence[Any]] | None = None,
    *,
    strategies: Strategies | None = None,
    title: str = "",
) -> Game:
    """A game from one table a player, in a list or in a mapping from the players' names.

    With `neighbors`, axis 0 of a table is the player's own strategy, and its neighbours follow as listed.
    Without, the tables are a normal form: axis i is player i's strategy in all of them, and each player's true
    neighbours are worked out. `strategies` gives labels.

    With `neighbors`, an `Aggregate`, a `Pairwise` or a `Rule` may stand in place of any table.
    """
    by_player = _by_player(tables)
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
            "give `neighbors`, or one axis for every player"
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
    choices = [_choices(node, strategies) for node in nodes]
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


def exact_table(table: ArrayLike, place: str) -> Payoffs:
    """A copy of `table`, in its own shape, as exact payoffs."""
    try:
        array = np.array(table) if hasattr(table, "__array__") else np.array(table, dtype=object)
        if array.ndim == 0 or array.size == 0:
            raise InputError("a table needs at least one strategy on each axis")
        if array.dtype == object and any(isinstance(item, list | tuple | np.ndarray) for item in array.ravel()):
            raise InputError("the rows of the table differ in length")
        return payoff_array(array.ravel()).reshape(array.shape)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None


def names_for(players: Sequence[Any]) -> tuple[str, ...] | None:
    """The players as text, or None if they are just their indices."""
    names = _texts(players)
    check_distinct(names or (), "the players' names")
    return names


def labels_for(players: Sequence[Any], strategies: Strategies | None, counts: Sequence[int]) -> Labels:
    if strategies is None:
        return None
    choices = [_choices(player, strategies) for player in players]
    for player, own, count in zip(players, choices, counts, strict=True):
        if len(own) != count:
            raise InputError(f"player {player!r} has {count} strategies in the tables and {len(own)} in `strategies`")
    labels = tuple(map(_texts, choices))
    return labels if any(labels) else None


def _texts(values: Sequence[Any]) -> tuple[str, ...] | None:
    texts = tuple(map(str, values))
    return None if all(text == str(index) for index, text in enumerate(texts)) else texts


def _choices(player: object, strategies: Strategies) -> Sequence[Any]:
    own: Any = strategies.get(player) if isinstance(strategies, Mapping) else strategies
    if isinstance(own, Integral) and 0 < int(own) <= MAX_TABLE_ENTRIES:
        return range(int(own))
    if isinstance(own, np.ndarray):
        own = own.tolist()
    if isinstance(own, Sequence) and len(own) > 0:
        return own
    raise InputError(
        f"player {player!r}: strategies must be a list or a count from 1 to {MAX_TABLE_ENTRIES:,}, not {own!r}"
    )
