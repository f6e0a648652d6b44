"""An answer in words, with the user's own names for players and strategies."""

import json
from collections.abc import Iterator

from ...games import Game, unsatisfied_players
from ...solvers import Answer, Request, Status, Task, count_to_text
from ...solvers.contract import Profile
from ..execution.single_game import answer_with_output
from ..isolation.outcome import Outcome
from ..units import format_bytes
from .terminal import counted, say, tell

_NO_ANSWER = {
    Status.UNKNOWN: "Unknown: no equilibrium was found, but there may be one",
    Status.TIMEOUT: "No answer (timeout)",
    Status.MEMOUT: "No answer (memout)",
    Status.UNSUPPORTED: "No answer (unsupported)",
    Status.WRONG: "The solver's answer is wrong",
    Status.ERROR: "No answer (error)",
}


def print_outcome(outcome: Outcome, spec: str, game: Game, request: Request, as_json: bool) -> None:
    answer = answer_with_output(outcome)
    if as_json:
        print(json.dumps(answer.to_json()))
        return
    say(*answer_lines(answer, game, request))
    if answer.seconds["total"] and answer.status != Status.UNSUPPORTED:
        tell(_timing_line(spec, outcome))


def answer_lines(answer: Answer, game: Game, request: Request) -> Iterator[str]:
    if answer.status in _NO_ANSWER:
        yield _NO_ANSWER[answer.status] + (f": {answer.message}" if answer.message else ".")
    elif answer.status == Status.NONE:
        yield "No pure equilibrium." + (" The count is 0." if request.task == Task.COUNT else "")
    else:
        yield from _equilibrium_lines(answer, game, request)
    if answer.status in (Status.NONE, Status.UNKNOWN) and request.task == Task.CLOSEST and answer.profile:
        yield from _closest_lines(answer.profile, game, "closest" if answer.status == Status.NONE else "best found")


def _equilibrium_lines(answer: Answer, game: Game, request: Request) -> Iterator[str]:
    if request.task in (Task.EXISTS, Task.CLOSEST):
        yield "A pure equilibrium, verified:"
        yield from _player_lines(answer.profile or (), game)
    elif request.task == Task.COUNT:
        yield f"{_equilibria(answer.count or 0)}."
    elif request.task == Task.MARGINALS:
        yield from _marginal_lines(answer.marginals or [], game)
    else:
        profiles = answer.profiles or []
        if request.task == Task.SAMPLE:
            yield f"{counted(len(profiles), 'sample')} of the pure equilibria, verified:"
        else:
            more = " (the limit; there may be more)" if len(profiles) == request.limit else ""
            yield f"{_equilibria(len(profiles))}{more}, verified:"
        yield from _profile_lines(profiles, game)


def _equilibria(count: int) -> str:
    return f"{count_to_text(count)} pure {'equilibrium' if count == 1 else 'equilibria'}"


def _player_lines(profile: Profile, game: Game) -> Iterator[str]:
    return (f"  {game.name(player)}: {game.label(player, strategy)}" for player, strategy in enumerate(profile))


def _profile_lines(profiles: list[Profile], game: Game) -> Iterator[str]:
    """A line for each profile. Each player's possible words are made once, as the list may be very long."""
    words = [
        [f"{game.name(player)}={game.label(player, strategy)}" for strategy in range(strategies)]
        for player, strategies in enumerate(game.strategies.tolist())
    ]
    return ("  " + ", ".join(map(list.__getitem__, words, profile)) for profile in profiles)


def _marginal_lines(marginals: list[list[int]], game: Game) -> Iterator[str]:
    total = sum(marginals[0])
    yield f"{_equilibria(total)}. How many of them use each strategy:"
    for player, row in enumerate(marginals):
        uses = (f"{game.label(player, s)} = {count_to_text(n)} ({n / total:.1%})" for s, n in enumerate(row))
        yield f"  {game.name(player)}: {', '.join(uses)}"


def _closest_lines(profile: Profile, game: Game, quality: str) -> Iterator[str]:
    unsatisfied = set(unsatisfied_players(game, profile).tolist())
    yield f"The {quality} profile leaves {counted(len(unsatisfied), 'player')} unsatisfied:"
    for player, line in enumerate(_player_lines(profile, game)):
        yield f"{line}  (would deviate)" if player in unsatisfied else line


def _timing_line(spec: str, outcome: Outcome) -> str:
    seconds = dict(outcome.answer.seconds)
    total = seconds.pop("total")
    phases = ", ".join(f"{phase} {spent:.3f}" for phase, spent in seconds.items())
    return f"{spec} took {total:.3f} s{f' ({phases})' if phases else ''} and {format_bytes(outcome.peak_memory)}."
