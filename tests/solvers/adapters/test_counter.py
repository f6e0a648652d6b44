"""`counter:command=…`, with small scripts for counters."""

import shlex
import sys

import psutil
import pytest
from oracles import equilibria
from rival_games import best_shot, cycle, indifferent, parity, pennies

from pnebench.solvers import solve

TRUTH_TABLE = """
import itertools, sys
header, *rows = [line.split() for line in open(sys.argv[-1]) if line[0] != "c"]
clauses = [set(map(int, row[:-1])) for row in rows]
tried = itertools.product(*[(v, -v) for v in range(1, int(header[2]) + 1)])
count = sum(all(clause.intersection(model) for clause in clauses) for model in tried)
"""
STYLES = {
    "competition": """
print("c o 17 components", "s SATISFIABLE" if count else "s UNSATISFIABLE", "c s type mc", sep="\\n")
print("c s log10-estimate 1.5", f"c s exact arb int {count}", sep="\\n")
sys.exit(10 if count else 20)""",
    "older": "print('s mc', count)",
    "verdict alone for 0": "print(f'c s exact double int {count}' if count else 's UNSATISFIABLE')",
}


def counted(program, source, arguments="", **limits):
    return solve(indifferent([2]), program(source, arguments, "counter"), "count", **limits)


@pytest.mark.parametrize("style", STYLES)
def test_a_program_counts_the_equilibria(program, style):
    spec = program(TRUTH_TABLE + STYLES[style], solver="counter")
    for game in (pennies(), best_shot(cycle(7)), parity(5), indifferent([1]), indifferent([3, 2])):
        assert solve(game, spec, "count").count == len(equilibria(game))


@pytest.mark.parametrize("line", ["s mc", "c s exact arb int"])
def test_a_count_is_read_exactly_at_any_size(program, line):
    assert counted(program, f"print('{line} 1' + '0' * 5000 + '1')").count == 10**5001 + 1


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("print('s mc 2'); raise SystemExit(3)", "exited with code 3; its output ends: s mc 2"),
        ("print('s SATISFIABLE')", "printed no line"),
        ("print('s mc')", "not a whole number"),
        ("print('s mc -2')", "not a whole number"),
        ("print('s mc 1 024')", "not a whole number"),
        ("print('c s exact arb float 1.2345e+30')", "not a whole number"),
        ("print('c s exact double int', 2**53)", "double precision may have rounded"),
        ("print('c s approx arb int 2\\ns mc 2')", "an estimate"),
        ("print('s mc 2\\ns mc 1')", "counts that differ"),
        ("print('s UNSATISFIABLE\\ns mc 2')", "contradicts its verdict"),
        ("print('s mc 0'); raise SystemExit(10)", "contradicts its verdict"),
    ],
)
def test_a_crash_or_unreadable_output_is_never_a_count(program, source, message):
    answer = counted(program, source)
    assert (answer.status, answer.count) == ("error", None)
    assert message in answer.message


def test_a_program_gets_its_own_working_folder_and_a_temporary_one(program, tmp_path):
    (tmp_path / "helper").write_text("2")
    source = "import sys; open(sys.argv[1] + '/scrap', 'w'); print('s mc', open('helper').read())"
    assert counted(program, source, f"{{tmpdir}},cwd={tmp_path}").count == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell script")
def test_a_relative_program_is_found_from_the_callers_folder(tmp_path, monkeypatch):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/count").write_text("#!/bin/sh\necho s mc 2\n")
    (tmp_path / "bin/count").chmod(0o755)
    monkeypatch.chdir(tmp_path)
    assert solve(indifferent([2]), "counter:command=bin/count,cwd=bin", "count").count == 2


def test_what_is_missing_is_named(program, tmp_path):
    absent = solve(pennies(), f"counter:command={shlex.quote(str(tmp_path / 'absent'))}", "count")
    assert (absent.status, "absent' is not on the PATH" in absent.message) == ("error", True)
    assert "nowhere is not a folder" in counted(program, "pass", ",cwd=nowhere").message
    assert "counter:command=" in solve(pennies(), "counter", "count").message


def test_a_program_is_killed_at_the_time_limit(program):
    before = psutil.Process().children()
    assert counted(program, "import time; time.sleep(600)", time_limit=0.1).status == "timeout"
    assert set(psutil.Process().children()) <= set(before)
