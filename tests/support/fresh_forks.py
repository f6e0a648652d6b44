"""Every task of some solvers against the plain oracle, each run in a fork of a warm process, as the harness has it.

A library with global options can be wrong in a process's first search only. Usage: fresh_forks.py FIRST STOP SPEC...
"""

import gc
import os
import sys
from collections import Counter

from compact_games import random_case

from pnebench.solvers import Request, Status, Task, Unsupported
from pnebench.solvers.in_process import checked_answer, prepare, timed_solve, warm_up
from pnebench.solvers.registry import make_solver

OUTCOMES = ("right", "WRONG", "unsupported", "unknown")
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


def in_a_fork(*arguments):
    if pid := os.fork():
        code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        return OUTCOMES[code - 10] if code >= 10 else f"CRASHED ({code})"
    try:
        os._exit(10 + OUTCOMES.index(outcome(*arguments)))
    except BaseException as error:
        print(f"{arguments[0]}, {arguments[3]}: {error!r}", flush=True)
    os._exit(1)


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
        case = random_case(seed, huge=(huge := seed % 10 == 9))
        game = case.as_tables() if seed % 3 == 0 else case.game
        for task in Task:
            request, wanted = (
                Request(task=task, seed=seed, limit=3 if task == Task.SAMPLE else None),
                expected(case, task),
            )
            for spec, solver in solvers.items():
                if task in solver.tasks:
                    tally[spec, in_a_fork(spec, solver, game, request, wanted, huge)] += 1
    print(*(f"{spec}: {runs} {result}" for (spec, result), runs in sorted(tally.items())), sep="\n")
    return any(result.upper() == result for _, result in tally)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
