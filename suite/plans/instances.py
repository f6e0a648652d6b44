"""A suite's games: how each is named, made and measured."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ... import games, generators, widths
from ...games import Game
from ...generators import Instance, Known
from ...solvers import count_to_text
from ...widths import Graph
from ..storage.privacy import without_paths
from ..storage.records import Facts

# Enough to bound small instances well, and small beside the time of solving one with several solvers.
WIDTH_SECONDS = 0.2
_ABBREVIATED = {"players": "n", "strategies": "s", "width": "w"}

# The family of a collection's rows. Reports place them by their measured width.
COLLECTION = "collection"


@dataclass(frozen=True)
class Member:
    """One network or game of a collection: a file, or a function that loads a network."""

    collection: str
    name: str
    origin: Path | Callable[[], Graph]

    def __str__(self) -> str:
        return f"{self.collection}/{self.name}"

    def graph(self) -> Path | Graph:
        return self.origin if isinstance(self.origin, Path) else self.origin()

    def parameters(self) -> list[str]:
        return [f"collection={self.collection}", f"network={self.name}"]


@dataclass(frozen=True)
class GameFile:
    """`source` is a digest of the file."""

    name: str
    path: Path
    source: str
    member: Member | None = None

    def build(self) -> Instance:
        return Instance(games.read_game(self.path), None, 0, lambda: None, Known)

    def outline(self) -> Facts:
        """The facts that need no game."""
        if self.member:
            return Facts(family=COLLECTION, payoffs="", parameters=",".join(self.member.parameters()))
        return Facts(family="file", payoffs="")


@dataclass(frozen=True)
class Recipe:
    """A generator's arguments. `source` is a digest of the user's graph file and modules.

    A `member` of a collection is the graph of the family `graph`.
    """

    family: str
    payoffs: str
    seed: int
    parameters: Mapping[str, Any] = field(default_factory=dict)
    source: str = ""
    member: Member | None = None

    @property
    def name(self) -> str:
        """Such as grid-ties-n240-w4-density=0.4-seed0. The store knows an instance by it."""
        sizes = [f"{letter}{self.parameters[key]}" for key, letter in _ABBREVIATED.items() if key in self.parameters]
        return "-".join([str(self.member or self.family), self.payoffs, *sizes, *self._options(), f"seed{self.seed}"])

    def with_seed(self, seed: int) -> "Recipe":
        return replace(self, seed=seed)

    def _options(self) -> list[str]:
        return [f"{key}={_shown(value)}" for key, value in sorted(self.parameters.items()) if key not in _ABBREVIATED]

    def build(self) -> Instance:
        return generators.generate_instance(self.family, payoffs=self.payoffs, seed=self.seed, **self._arguments())

    def check(self) -> None:
        generators.check_parameters(self.family, payoffs=self.payoffs, **self._arguments())

    def _arguments(self) -> Mapping[str, Any]:
        return {**self.parameters, "graph": self.member.graph()} if self.member else self.parameters

    def outline(self) -> Facts:
        """The facts that need no game."""
        sizes: dict[str, Any] = {key: value for key in _ABBREVIATED if type(value := self.parameters.get(key)) is int}
        family, member = (COLLECTION, self.member.parameters()) if self.member else (self.family, [])
        return Facts(family=family, payoffs=self.payoffs, parameters=",".join(member + self._options()), **sizes)


Origin = GameFile | Recipe


def _shown(value: object) -> str:
    if isinstance(value, Path):
        return value.name
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).lower() if isinstance(value, bool) else without_paths(str(value), keep=2)


def measure(origin: Origin, instance: Instance, instance_hash: str) -> Facts:
    game, outline, known = instance.game, origin.outline(), instance.known()
    bounds = _width_bounds(game, instance)
    asked = [outline.width, instance.width, bounds["treewidth_upper"]]
    return Facts(
        family=outline.family,
        payoffs=outline.payoffs,
        parameters=outline.parameters,
        players=game.players,
        strategies=int(game.strategies.max()),
        width=int(next(width for width in asked if width is not None)),
        instance_hash=instance_hash,
        widths=bounds,
        known_exists=None if known.exists is None else bool(known.exists),
        known_count=None if known.count is None else count_to_text(known.count),
    )


def _width_bounds(game: Game, instance: Instance) -> dict[str, int]:
    measured = widths.measure_widths(
        game.graph(),
        game.hypergraph(),
        seconds=WIDTH_SECONDS,
        certificate=instance.decomposition,
        lower=instance.lower_bound,
    )
    kinds = {kind: bounds for kind, bounds in measured.to_json().items() if isinstance(bounds, dict)}
    return {f"{kind}_{side}": int(bound) for kind, bounds in kinds.items() for side, bound in bounds.items()}
