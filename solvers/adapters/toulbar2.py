"""toulbar2, an exact solver for cost function networks and Markov random fields."""

import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Literal

from ...games import Game
from ..clock import Clock
from ..contract import Answer, Request, Status, Task
from ..encodings.text import wcsp_lines
from ..steps import closest, import_extra, practice_game, timed_constraints
from .interrupts import reclaim_ctrl_c, silenced

_MIN_FILL = "-3"


@dataclass(frozen=True)
class Toulbar2:
    """toulbar2: branch and bound on the game's tables (extra `toulbar2`).

    `btd` branches along a tree decomposition. `hbfs` is toulbar2's own default search.
    """

    search: Literal["btd", "hbfs"] = "btd"

    tasks: ClassVar[frozenset[Task]] = frozenset({Task.EXISTS, Task.CLOSEST})
    packages: ClassVar[tuple[str, ...]] = ("pytoulbar2",)

    def warm_up(self) -> None:
        self.solve(practice_game(), Request(), Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        library = import_extra("pytoulbar2", "toulbar2")
        with silenced():
            network = library.CFN(seed=request.seed)
            # toulbar2 keeps these for the whole process. After any .uai file it would misread ours, and crash.
            network.Option.uai, network.Option.bayesian = 0, False
            if self.search == "btd":
                network.Option.btdMode = 1
                network.Option.setVarOrder(_MIN_FILL)
            try:
                _load(network, game, request.task, clock)
                found = _search(network, clock)
            except network.Contradiction:
                return Answer(Status.NONE)
            finally:
                reclaim_ctrl_c()
        if found is None:
            return Answer(Status.NONE)
        profile, cost = tuple(found[0][: game.players]), round(found[1])
        return closest(profile, cost) if request.task == Task.CLOSEST else Answer(Status.EQUILIBRIUM, profile)


def _load(network: Any, game: Game, task: Task, clock: Clock) -> None:
    # The file reader is compiled, whereas the Python interface takes large tables one row at a time.
    constraints = timed_constraints(game, clock)
    clock.note(variables=game.players, constraints=game.players)
    with tempfile.TemporaryDirectory(prefix="pnebench-") as folder:
        path = Path(folder, "game.wcsp")
        with clock.phase("encode"), path.open("wb") as file:
            file.writelines(wcsp_lines(constraints, top=1 if task == Task.EXISTS else game.players + 1))
        clock.check()
        with clock.phase("load"):
            network.Read(str(path))


def _search(network: Any, clock: Clock) -> Any:
    """The best profile and its cost, or None if every profile is forbidden."""
    clock.check()
    # Its timer counts whole seconds of CPU, so it never rings before our clock has run out.
    seconds = 0 if clock.remaining() > 2**30 else max(math.ceil(clock.remaining()), 1)
    with clock.phase("search"):
        try:
            found = network.Solve(timeLimit=seconds)
            # After its timer or Ctrl-C it mostly returns as if it had finished. Only this flag tells.
            cut_short = network.Option.limited
        except network.SolverOut:
            found, cut_short = None, True
        finally:
            network.CFN.timerStop()
    clock.note(nodes=network.GetNbNodes(), backtracks=network.GetNbBacktracks())
    if cut_short:
        clock.check()
        raise KeyboardInterrupt
    return found
