"""What can be checked of one answer, given only the game."""

from ..core.errors import InputError
from ..games import Game, unsatisfied_players
from ..games.verify import first_deviator
from .contract import Answer, Profile, Request, Status
from .tasks import record_of

# The statuses that settle the question, and those whose answers say something of the game.
ANSWERED = (Status.EQUILIBRIUM, Status.NONE)
CHECKED = (*ANSWERED, Status.UNKNOWN)


def fault_in(game: Game, request: Request, answer: Answer) -> str | None:
    """Why the answer is wrong, or None. A claim that no equilibrium exists cannot be checked here."""
    if answer.status not in CHECKED:
        return None
    record = record_of(request.task)
    whole = answer.status == Status.EQUILIBRIUM or (answer.status == Status.NONE and not record.none_is_bare)
    if whole and (absent := [name for name in record.holds if getattr(answer, name) is None]):
        return f"the answer has no {absent[0]}"
    try:
        return _profile_fault(game, answer) or _total_fault(game, answer) or record.fault(game, request, answer)
    except InputError as error:
        return f"malformed profile: {error}"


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


def _total_fault(game: Game, answer: Answer) -> str | None:
    """Counts, lists and marginals must fit the status and each other."""
    if answer.status == Status.UNKNOWN:
        return None
    exists = answer.status == Status.EQUILIBRIUM
    totals = set() if answer.count is None else {answer.count}
    if answer.marginals is not None:
        if [len(row) for row in answer.marginals] != game.strategies.tolist():
            return "the marginals do not have one number for each player and strategy"
        if any(number < 0 for row in answer.marginals for number in row):
            return "a marginal is negative"
        totals |= {sum(row) for row in answer.marginals}
    if len(totals) > 1:
        return "the players' marginals do not add up to one count"
    if any(total < 0 or (total > 0) != exists for total in totals):
        return f"the count contradicts the status {answer.status}"
    if answer.profiles is not None and bool(len(answer.profiles)) != exists:
        return f"{len(answer.profiles)} profiles contradict the status {answer.status}"
    shown = {*(answer.profiles or ()), *([answer.profile] if exists and answer.profile else ())}
    if totals and min(totals) < len(shown):
        return f"the count is {min(totals)}, but the answer shows {len(shown)} equilibria"
    if answer.marginals and any(
        not row[s] for profile in shown for row, s in zip(answer.marginals, profile, strict=True)
    ):
        return "a marginal is 0 for a strategy that the answer's own equilibrium uses"
    return None
