"""The four heuristics as solvers. Each finds an equilibrium, or answers `unknown` with its best profile."""

from collections.abc import Generator, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal

import numpy as np

from ...core.errors import InputError
from ...games import Game
from ..clock import Clock, Statistic
from ..constraints.model import Constraints
from ..contract import Answer, Request, Status, Task
from ..encodings.clauses import DEFAULT_ENCODING, Encoding, encode
from ..encodings.tables import with_tables
from ..steps import timed_constraints
from .giving_up import allowed_moves, round_numbers, run_in_time

if TYPE_CHECKING:
    from .chain import Chain

# Up to this many entries, a look-up in a table beats keeping a sum or a formula up to date.
_SMALL_TABLE = 2**8


@dataclass(frozen=True)
class _Run:
    """What a search works with. It leaves its profiles in `chain` and its statistics in `notes`."""

    constraints: Constraints
    chain: "Chain"
    rng: np.random.Generator
    clock: Clock
    notes: dict[str, Statistic]


class _Heuristic:
    tasks: ClassVar[frozenset[Task]] = frozenset({Task.EXISTS, Task.CLOSEST})
    packages: ClassVar[tuple[str, ...]] = ("numba", "numpy")

    def warm_up(self) -> None:
        # Matching pennies has no equilibrium, so the search does not end early.
        payoffs = np.array([1, 0, 0, 1, 0, 1, 1, 0])
        self.solve(Game(np.array([2, 2]), np.array([0, 2, 4]), np.array([0, 1, 1, 0]), payoffs), Request(), Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        from .chain import Chain

        constraints, rng = timed_constraints(game, clock), np.random.default_rng(request.seed)
        with clock.phase("load"):
            constraints = with_tables(
                constraints, plain=_SMALL_TABLE, intricate=_SMALL_TABLE, bits=62, solver="the heuristics"
            )
            run = _Run(constraints, Chain(constraints, rng), rng, clock, {})
        search = self._prepare(run)
        with clock.phase("search"):
            in_time = self._search(search, run)
        with clock.phase("extract"):
            profile, unsatisfied = tuple(run.chain.best.tolist()), run.chain.fewest
        clock.note(moves=run.chain.moves, **run.notes)
        if unsatisfied == 0:
            return Answer(Status.EQUILIBRIUM, profile, unsatisfied=0 if request.task == Task.CLOSEST else None)
        message = (
            f"no equilibrium found within the {'effort allowed' if in_time else 'time limit'}; the best profile "
            f"leaves {unsatisfied} of {constraints.players} players unsatisfied, which is not proved least"
        )
        return Answer(Status.UNKNOWN, profile, unsatisfied=unsatisfied, message=message)

    def _prepare(self, run: _Run) -> Generator[None]:
        """Build what the search needs, on the clock, and return the search."""
        raise NotImplementedError

    def _search(self, search: Generator[None], run: _Run) -> bool:
        """Returns False if the time limit cut the search short."""
        return run_in_time(search, run.chain, run.clock)


@dataclass(frozen=True, kw_only=True)
class _Decimation(_Heuristic):
    finish: bool = True
    rounds: int | None = None

    def _rounds(self, run: _Run) -> Iterable[int]:
        # Roughly how many moves of the chain take as long as the first round.
        constraints = run.constraints
        cost = 50_000 + 40 * (len(constraints.masks) + len(constraints.sums.weights) + len(constraints.formulas.inputs))
        return round_numbers(self.rounds, allowed_moves(run.constraints, run.clock), cost, at_least=2)

    def _search(self, search: Generator[None], run: _Run) -> bool:
        """A decimation that is cut short still gets its local search."""
        from .annealing import quench

        in_time = run_in_time(search, run.chain, run.clock, spare=0.12 * self.finish)
        if self.finish and not in_time:
            run.notes["stage"] = "finish"
            run_in_time(quench(run.chain), run.chain, run.clock)
        return in_time


@dataclass(frozen=True, kw_only=True)
class Mcmc(_Heuristic):
    """Gibbs or Metropolis sampling of MRF(G, ε) at one ε, until it meets an equilibrium. Incomplete."""

    move: Literal["metropolis", "gibbs"] = "metropolis"
    epsilon: float | None = None
    sweeps: int | None = None

    def __post_init__(self) -> None:
        _check_share("epsilon", self.epsilon)
        _check_count("sweeps", self.sweeps)

    def _prepare(self, run: _Run) -> Generator[None]:
        from .chain import Move

        players = run.constraints.players
        # Some ε × players are unsatisfied at a time, and an equilibrium needs all of them gone at once.
        run.notes["epsilon"] = epsilon = self.epsilon or 5 / (players + 50)
        moves = self.sweeps * players if self.sweeps else max(allowed_moves(run.constraints, run.clock), 256 * players)
        return run.chain.run(Move[self.move.upper()], epsilon, int(min(moves, 2**62)))


@dataclass(frozen=True, kw_only=True)
class Anneal(_Heuristic):
    """Simulated annealing of MRF(G, ε), with restarts and ever slower schedules. Incomplete."""

    move: Literal["focused", "sweep", "metropolis", "gibbs"] = "focused"
    start: float = 0.25
    stop: float | None = None
    rounds: int | None = None

    def __post_init__(self) -> None:
        _check_share("start", self.start)
        _check_share("stop", self.stop)
        _check_count("rounds", self.rounds)
        if self.stop is not None and self.stop > self.start:
            raise InputError(f"stop must be at most start ({self.start}), not {self.stop}")

    def _prepare(self, run: _Run) -> Generator[None]:
        from .annealing import ANNEALING_MOVES, anneal
        from .chain import Move

        players = run.constraints.players
        # Focused moves leave satisfied regions alone; the others stop disturbing them only near ε = 1 / players.
        stop = self.stop or min(self.start, 0.02 if self.move == "focused" else 1 / (players + 50))
        rounds = round_numbers(
            self.rounds, allowed_moves(run.constraints, run.clock), ANNEALING_MOVES * players, at_least=4
        )
        return anneal(run.chain, Move[self.move.upper()], self.start, stop, rounds, run.rng, run.notes)


@dataclass(frozen=True, kw_only=True)
class BeliefPropagation(_Decimation):
    """Loopy belief propagation on MRF(G, ε), with damping and decimation. Incomplete."""

    epsilon: float = 1e-4
    damping: float = 0.2

    def __post_init__(self) -> None:
        _check_share("epsilon", self.epsilon, zero=True)
        _check_share("damping", self.damping, zero=True)
        _check_count("rounds", self.rounds)

    def _prepare(self, run: _Run) -> Generator[None]:
        from .beliefs import Beliefs
        from .bp import BeliefSearch

        with run.clock.phase("load"):
            search = BeliefSearch(Beliefs(run.constraints), run.chain, self.epsilon, self.damping, run.notes)
        return search.run(self._rounds(run), self.finish, run.rng)


@dataclass(frozen=True, kw_only=True)
class SurveyPropagation(_Decimation):
    """Survey propagation SP(ρ) on the game's CNF, with decimation and a local search to finish. Incomplete."""

    rho: float = 0.95
    damping: float = 0.3
    encoding: Encoding = DEFAULT_ENCODING

    def __post_init__(self) -> None:
        _check_share("rho", self.rho, zero=True, one=True)
        _check_share("damping", self.damping, zero=True)
        _check_count("rounds", self.rounds)

    def warm_up(self) -> None:
        from .walksat import warm_up

        super().warm_up()
        # Decimation leaves nothing of a tiny game for WalkSAT.
        warm_up()

    def _prepare(self, run: _Run) -> Generator[None]:
        from .sp import SurveySearch, search_game

        with run.clock.phase("encode"):
            formula = encode(run.constraints, self.encoding)
        run.clock.note(variables=formula.cnf.variables, clauses=len(formula.cnf))
        with run.clock.phase("load"):
            search = SurveySearch(formula.cnf, self.rho, self.damping, run.rng, run.notes)
        return search_game(search, formula, run.chain, self._rounds(run), self.finish, run.notes)


def _check_share(name: str, value: float | None, *, zero: bool = False, one: bool = False) -> None:
    if value is not None and not (0 < value < 1 or (zero and value == 0) or (one and value == 1)):
        low, high = "at least" if zero else "above", "at most" if one else "below"
        raise InputError(f"{name} must be {low} 0 and {high} 1, not {value}")


def _check_count(name: str, value: int | None) -> None:
    if value is not None and value < 1:
        raise InputError(f"{name} must be at least 1, not {value}")
