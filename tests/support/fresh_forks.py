"""Every task of some solvers against the plain oracle, each game in a fork of a warm process, as in the harness.

A library with global options can be wrong in a process's first search only, so the runs take turns to come first.
Usage: fresh_forks.py FIRST STOP SPEC...
"""

import gc
import os
import random
import sys
import traceback
from collections import Counter

from compact_games import random_case

from pnebench.solvers import Request, Status, Task, Unsupported
from pnebench.solvers.in_process import checked_answer, prepare, timed_solve, warm_up
from pnebench.solvers.registry import make_solver

HEURISTICS = ("mcmc", "anneal", "bp", "sp")


def expected(case, task):
    """What the answer must hold, beyond what the harness verifies."""
    found = case.equilibria
    marginals = [[sum(profile[p] == s for profile in found) for s in range(n)] for p, n in enumerate(case.strategies)]
    return {"status": Status.EQUILIBRIUM if found else Status.NONE} | {
        Task.COUNT: {"count": len(found)},
        Task.ENUMERATE: {"profiles": found},
        Task.MARGINALS: {"marginals": marginals},
        Task.CLOSEST: {"unsatisfied": case.closest},
        Task.BEST: {"welfare": case.best, "bound": case.best},
        Task.WORST: {"welfare": case.worst, "bound": case.worst},
    }.get(task, {})


def outcome(spec, solver, game, request, wanted, huge):
    answer = checked_answer(game, request, timed_solve(solver, game, request, enforced=True))
    if answer.status == Status.UNSUPPORTED and huge:
        return "unsupported"
    if answer.status == Status.UNKNOWN and spec.partition(":")[0] in HEURISTICS:
        return "unknown"
    given = {name: getattr(answer, name) for name in wanted}
    if given.get("profiles"):
        given["profiles"] = sorted(given["profiles"])
    if given != wanted:
        print(f"{spec}, {request.task}, seed {request.seed}: {given} for {wanted}. {answer.message}", flush=True)
        return "WRONG"
    return "right"


def outcomes(solvers, seed):
    case = random_case(seed, huge=(huge := seed % 10 == 9))
    game = case.as_tables() if seed % 3 == 0 else case.game
    runs = [(spec, task) for spec, solver in solvers.items() for task in Task if task in solver.tasks]
    random.Random(seed).shuffle(runs)
    for spec, task in runs:
        request = Request(task=task, seed=seed, limit=3 if task == Task.SAMPLE else None)
        yield f"{spec}: {outcome(spec, solvers[spec], game, request, expected(case, task), huge)}"


def in_a_fork(solvers, seed):
    reading, writing = os.pipe()
    if not (pid := os.fork()):
        try:
            os.write(writing, "\n".join(outcomes(solvers, seed)).encode())
        except BaseException:
            traceback.print_exc()
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        lines = pipe.read().splitlines()
    os.waitpid(pid, 0)
    return lines or [f"seed {seed}: CRASHED"]


def warm_solvers(specs):
    for spec in specs:
        try:
            warm_up(solver := make_solver(spec))
        except Unsupported:
            continue
        for task in solver.tasks:
            for compact in (False, True):
                prepare(solver, task, compact)
        yield spec, solver


def main(first, stop, *specs):
    solvers, tally = dict(warm_solvers(specs)), Counter()
    gc.freeze()
    for seed in range(int(first), int(stop)):
        tally.update(in_a_fork(solvers, seed))
    print(*(f"{line} {runs} times" for line, runs in sorted(tally.items())), sep="\n")
    return any(line.endswith(("WRONG", "CRASHED")) for line in tally)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
