"""Answers in words, with the user's own names for players and strategies."""

from collections.abc import Iterator

from ...games import Game, unsatisfied_players
from ..contract import Answer, Profile, Request, Status, count_to_text


def profile_lines(game: Game, request: Request, answer: Answer) -> Iterator[str]:
    if answer.status == Status.EQUILIBRIUM:
        yield from ("A pure equilibrium, verified:", *player_lines(answer.profile or (), game))


def count_lines(game: Game, request: Request, answer: Answer) -> Iterator[str]:
    if answer.status == Status.EQUILIBRIUM:
        yield f"{_equilibria(answer.count or 0)}."


def list_lines(game: Game, request: Request, answer: Answer) -> Iterator[str]:
    if answer.status == Status.EQUILIBRIUM and (profiles := answer.profiles):
        more = " (the limit; there may be more)" if len(profiles) == request.limit else ""
        yield from (f"{_equilibria(len(profiles))}{more}, verified:", *_listed(profiles, game))


def sample_lines(game: Game, request: Request, answer: Answer) -> Iterator[str]:
    if answer.status == Status.EQUILIBRIUM and (profiles := answer.profiles):
        yield f"{len(profiles):,} sample{'s' * (len(profiles) != 1)} of the pure equilibria, verified:"
        yield from _listed(profiles, game)


def marginal_lines(game: Game, request: Request, answer: Answer) -> Iterator[str]:
    if answer.status == Status.EQUILIBRIUM and answer.marginals:
        total = sum(answer.marginals[0])
        yield f"{_equilibria(total)}. How many of them use each strategy:"
        for player, row in enumerate(answer.marginals):
            uses = (f"{game.label(player, s)} = {count_to_text(n)} ({n / total:.1%})" for s, n in enumerate(row))
            yield f"  {game.name(player)}: {', '.join(uses)}"


def closest_lines(game: Game, request: Request, answer: Answer) -> Iterator[str]:
    yield from profile_lines(game, request, answer)
    if answer.status != Status.EQUILIBRIUM and answer.profile:
        unsatisfied = set(unsatisfied_players(game, answer.profile).tolist())
        quality = "closest" if answer.status == Status.NONE else "best found"
        yield f"The {quality} profile leaves {len(unsatisfied):,} player{'s' * (len(unsatisfied) != 1)} unsatisfied:"
        for player, line in enumerate(player_lines(answer.profile, game)):
            yield f"{line}  (would deviate)" if player in unsatisfied else line


def _equilibria(count: int) -> str:
    return f"{count_to_text(count)} pure {'equilibrium' if count == 1 else 'equilibria'}"


def player_lines(profile: Profile, game: Game) -> Iterator[str]:
    return (f"  {game.name(player)}: {game.label(player, strategy)}" for player, strategy in enumerate(profile))


def _listed(profiles: list[Profile], game: Game) -> Iterator[str]:
    """A line for each profile. Each player's possible words are made once, as the list may be very long."""
    words = [
        [f"{game.name(player)}={game.label(player, strategy)}" for strategy in range(strategies)]
        for player, strategies in enumerate(game.strategies.tolist())
    ]
    return ("  " + ", ".join(map(list.__getitem__, words, profile)) for profile in profiles)
