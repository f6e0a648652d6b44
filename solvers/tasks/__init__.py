"""One record for each task."""

from ...core.errors import InputError, suggestion
from ...games import Game
from ..contract import Answer, Request, Task
from . import welfare, words
from .quantities import COUNT, LISTED, MARGINALS, UNSATISFIED
from .record import TaskRecord


def record_of(task: str) -> TaskRecord:
    if not isinstance(task, str) or task not in TASKS:
        raise InputError(f"unknown task {task!r}; {suggestion(str(task), map(str, TASKS))}")
    return TASKS[task]


def _list_fault(game: Game, request: Request, answer: Answer) -> str | None:
    profiles = answer.profiles or []
    if len(set(map(tuple, profiles))) < len(profiles):
        return "an equilibrium is listed twice"
    return f"{len(profiles)} profiles exceed the limit" if request.limit and len(profiles) > request.limit else None


def _sample_fault(game: Game, request: Request, answer: Answer) -> str | None:
    drawn, wanted = len(answer.profiles or []), request.limit or 1
    return f"{drawn} samples, not {wanted}" if drawn not in (0, wanted) else None


TASKS: dict[str, TaskRecord] = {
    record.name: record
    for record in (
        TaskRecord(
            Task.EXISTS,
            "An equilibrium, or the proof that there is none.",
            ("profile",),
            (COUNT, UNSATISFIED),
            words.profile_lines,
            none_is_bare=True,
        ),
        TaskRecord(Task.COUNT, "The exact number of equilibria.", ("count",), (COUNT,), words.count_lines),
        TaskRecord(
            Task.ENUMERATE,
            "All the equilibria, or the first --limit of them.",
            ("profiles",),
            (LISTED,),
            words.list_lines,
            _list_fault,
            takes_limit=True,
        ),
        TaskRecord(
            Task.SAMPLE,
            "--limit equilibria, drawn uniformly.",
            ("profiles",),
            (COUNT,),
            words.sample_lines,
            _sample_fault,
            takes_limit=True,
        ),
        TaskRecord(
            Task.MARGINALS,
            "For each player and strategy, the number of equilibria that use it.",
            ("marginals",),
            (COUNT, MARGINALS),
            words.marginal_lines,
        ),
        TaskRecord(
            Task.CLOSEST,
            "A profile with the fewest players who would deviate.",
            ("profile", "unsatisfied"),
            (COUNT, UNSATISFIED),
            words.closest_lines,
        ),
        welfare.BEST,
        welfare.WORST,
    )
}
