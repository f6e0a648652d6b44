"""`sat:command=…`, with real programs."""

import shlex
import shutil

import psutil
import pytest
from oracles import equilibria
from rival_games import best_shot, cycle, indifferent, pennies

from pnebench.solvers import solve

TRUTH_TABLE = """
import itertools, sys
rows = [line.split() for line in open(sys.argv[1])]
clauses = [set(map(int, row[:-1])) for row in rows[1:]]
assert len(clauses) == int(rows[0][3])
tried = itertools.product(*[(v, -v) for v in range(1, int(rows[0][2]) + 1)])
model = next((m for m in tried if all(clause.intersection(m) for clause in clauses)), None)
"""
COMPETITION = """
print("c hello")
print("s SATISFIABLE" if model else "s UNSATISFIABLE")
for literal in [*model, 0] if model else []:
    print("v", literal)
"""
STYLES = {
    "competition": (COMPETITION + "sys.exit(10 if model else 20)", ""),
    "lines only": (COMPETITION, ""),
    "codes only": ("model and print('v', *model, 0); sys.exit(10 if model else 20)", ""),
    "result file": (
        "print(*(['SAT\\n', *model, 0] if model else ['UNSAT']), file=open(sys.argv[2], 'w'), flush=True)",
        "{input} {output}",
    ),
}


@pytest.mark.parametrize("style", STYLES)
def test_a_program_decides_and_enumerates(program, style):
    ending, arguments = STYLES[style]
    spec, game = program(TRUTH_TABLE + ending, arguments), best_shot(cycle(4))
    assert solve(pennies(), spec).status == "none"
    assert sorted(solve(game, spec, "enumerate").profiles) == equilibria(game)


@pytest.mark.parametrize(
    ("source", "status", "message"),
    [
        ("print('bad flag'); raise SystemExit(3)", "error", "exited with code 3; its output ends: bad flag"),
        ("print('s UNSATISFIABLE'); raise SystemExit(1)", "error", "exited with code 1"),
        ("print('s UNSATISFIABLE'); raise SystemExit(10)", "error", "contradicts itself"),
        ("pass", "error", "no `s` line"),
        ("print('s SATISFIABLE')", "error", "no `v` lines"),
        ("print('s SATISFIABLE\\nv one')", "error", "not a list of literals"),
        ("print('s SATISFIABLE\\nv 1 2 0')", "wrong", "does not satisfy"),
        ("print('s UNKNOWN')", "unknown", "gave up"),
    ],
)
def test_a_bad_answer_is_never_taken_for_a_verdict(program, source, status, message):
    answer = solve(pennies(), program(source))
    assert answer.status == status
    assert message in answer.message


def test_a_program_that_repeats_its_model_cannot_count_for_ever(program):
    assert solve(indifferent([2]), program("print('s SATISFIABLE\\nv 1 0')"), "count").status == "wrong"


def test_no_shell_expands_the_arguments(program):
    answer = solve(pennies(), program("import sys; print(sys.argv[1:-1])", "$HOME * ; 'a b' --list=1,2"))
    assert "['$HOME', '*', ';', 'a b', '--list=1,2']" in answer.message


def test_a_program_is_killed_at_the_time_limit(program):
    before = psutil.Process().children()
    assert solve(pennies(), program("import time; time.sleep(600)"), time_limit=0.2).status == "timeout"
    assert set(psutil.Process().children()) <= set(before)


def test_a_missing_program_and_closest_are_unsupported(program, tmp_path):
    missing = solve(pennies(), f"sat:command={shlex.quote(str(tmp_path / 'absent'))}")
    assert (missing.status, "absent" in missing.message) == ("unsupported", True)
    assert solve(pennies(), program("pass"), "closest").status == "unsupported"


@pytest.mark.parametrize(
    ("arguments", "spelling"), [("-q", "-q {input} {output}'"), ("{input}", "' {input} {output}'")]
)
def test_a_program_that_keeps_its_model_for_a_file_gets_the_right_spelling(program, arguments, spelling):
    answer = solve(indifferent([2]), program("print('SATISFIABLE'); raise SystemExit(10)", arguments))
    assert answer.status == "error"
    assert spelling in answer.message


@pytest.mark.skipif(shutil.which("minisat") is None, reason="minisat is not installed")
def test_minisat_works_as_its_message_says():
    game = best_shot(cycle(5))
    advised = solve(game, "sat:command=minisat").message.split("'")[1]
    assert advised == "sat:command=minisat {input} {output}"
    assert sorted(solve(game, advised, "enumerate").profiles) == equilibria(game)
