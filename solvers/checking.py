"""What can be checked of one answer, given only the game."""

from ..core.errors import InputError
from ..games import Game, unsatisfied_players
from ..games.verify import first_deviator
from .contract import Answer, Profile, Request, Status, Task


def fault_in(game: Game, request: Request, answer: Answer) -> str | None:
    """Why the answer is wrong, or None. A claim that no equilibrium exists cannot be checked here."""
    if answer.status not in (Status.EQUILIBRIUM, Status.NONE, Status.UNKNOWN):
        return None
    try:
        return _missing(request, answer) or _profile_fault(game, answer) or _total_fault(game, request, answer)
    except InputError as error:
        return f"malformed profile: {error}"


def _missing(request: Request, answer: Answer) -> str | None:
    needed = {
        Task.EXISTS: ["profile"] if answer.status == Status.EQUILIBRIUM else [],
        Task.COUNT: ["count"],
        Task.ENUMERATE: ["profiles"],
        Task.SAMPLE: ["profiles"],
        Task.MARGINALS: ["marginals"],
        Task.CLOSEST: ["profile", "unsatisfied"],
    }[request.task]
    absent = [name for name in needed if getattr(answer, name) is None]
    return f"the answer has no {absent[0]}" if absent and answer.status != Status.UNKNOWN else None


def _profile_fault(game: Game, answer: Answer) -> str | None:
    if answer.profile is not None:
        found = len(unsatisfied_players(game, answer.profile))
        if answer.unsatisfied not in (None, found):
            return f"the profile leaves {found} players unsatisfied, not {answer.unsatisfied}"
        if answer.status == Status.NONE and not found:
            return "the answer denies an equilibrium, but its profile is one"
        if answer.status == Status.EQUILIBRIUM and found:
            return _deviation(game, [answer.profile])
    return _deviation(game, answer.profiles or [])


def _deviation(game: Game, profiles: list[Profile]) -> str | None:
    player = first_deviator(game, profiles)
    return None if player is None else f"not an equilibrium: player {game.name(player)} gains by deviating"


def _total_fault(game: Game, request: Request, answer: Answer) -> str | None:
    """Counts, lists and marginals must fit the status, the limit and each other."""
    if answer.status == Status.UNKNOWN:
        return None
    exists = answer.status == Status.EQUILIBRIUM
    totals = set() if answer.count is None else {answer.count}
    if answer.marginals is not None:
        if [len(row) for row in answer.marginals] != game.strategies.tolist():
            return "the marginals do not have one number for each player and strategy"
        totals |= {sum(row) for row in answer.marginals}
    if len(totals) > 1:
        return "the players' marginals do not add up to one count"
    if any(total < 0 or (total > 0) != exists for total in totals):
        return f"the count contradicts the status {answer.status}"
    if answer.profiles is None:
        return None
    listed = len(answer.profiles)
    if (listed > 0) != exists:
        return f"{listed} profiles contradict the status {answer.status}"
    if request.task == Task.SAMPLE:
        return f"{listed} samples, not {request.limit or 1}" if exists and listed != (request.limit or 1) else None
    if len(set(map(tuple, answer.profiles))) < listed:
        return "an equilibrium is listed twice"
    return f"{listed} profiles exceed the limit" if request.limit and listed > request.limit else None
