"""toulbar2, an exact solver for cost function networks and Markov random fields."""

import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from ..games import Game
from .clock import Clock
from .contract import Answer, Request, Status, Task
from .encodings.text import wcsp_lines
from .rivals import closest, import_extra, practice_game, timed_masks
from .silence import silenced


@dataclass(frozen=True)
class Toulbar2:
    """toulbar2: branch and bound on the game's tables (extra `toulbar2`)."""

    tasks: ClassVar[frozenset[Task]] = frozenset({Task.EXISTS, Task.CLOSEST})
    packages: ClassVar[tuple[str, ...]] = ("pytoulbar2",)

    def warm_up(self) -> None:
        self.solve(practice_game(), Request(), Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        library = import_extra("pytoulbar2", "toulbar2")
        masks = timed_masks(game, clock)
        with silenced():
            network = library.CFN(seed=request.seed)
            # Its reader is compiled, whereas its Python interface takes large tables one row at a time.
            with tempfile.TemporaryDirectory(prefix="pnebench-") as folder:
                path = Path(folder, "game.wcsp")
                with clock.phase("encode"), path.open("wb") as file:
                    file.writelines(wcsp_lines(game, masks, 1 if request.task == Task.EXISTS else game.players + 1))
                clock.note(variables=game.players, constraints=game.players)
                with clock.phase("load"):
                    try:
                        network.Read(str(path))
                    except network.Contradiction:
                        return Answer(Status.NONE)
            clock.check()
            with clock.phase("search"):
                found = network.Solve(timeLimit=0 if clock.remaining() == math.inf else math.ceil(clock.remaining()))
        clock.note(nodes=network.GetNbNodes(), backtracks=network.GetNbBacktracks())
        if found is None:
            return Answer(Status.NONE)
        profile = tuple(found[0][: game.players])
        return (
            closest(profile, round(found[1])) if request.task == Task.CLOSEST else Answer(Status.EQUILIBRIUM, profile)
        )
