import pytest

from pnebench.suite.storage.records import Conditions, Facts, Result, Row, Run
from pnebench.suite.storage.verdicts import judge

NONE, FOUND, TIMEOUT = Result("none"), Result("equilibrium", verified=1), Result("timeout")


def count(number, **more):
    return Result("equilibrium" if number else "none", count=str(number), **more)


def closest(unsatisfied, status="none"):
    return Result(status, unsatisfied=unsatisfied)


def judged(answers, **known):
    """For each (solver, result), "wrong" or how it was confirmed."""
    rows = []
    for solver, result in answers:
        task = "exists" if result.unsatisfied is None else "closest"
        run = Run(instance="game", seed=0, solver=solver, task=task, time_limit=1, memory_limit=10**9)
        rows.append(Row(run, Conditions({}, {}), result))
    verdicts = judge(rows, Facts(family="file", payoffs="", **known))
    assert all(verdict.message for verdict in verdicts if verdict.status == "wrong")
    return ["wrong" if verdict.status == "wrong" else verdict.confirmed for verdict in verdicts]


CASES = {
    "a profile refutes even the reference": (
        [("jt", NONE), ("a", NONE), ("b", FOUND)],
        ["wrong", "wrong", "verifier"],
    ),
    "a lone none is unconfirmed": ([("jt", TIMEOUT), ("a", NONE)], [None, "unconfirmed"]),
    "a repetition confirms nothing": ([("a", NONE), ("a", NONE)], ["unconfirmed"] * 2),
    "solvers confirm each other": ([("jt", NONE), ("a", NONE)], ["agrees with a", "agrees with jt"]),
    "a proof refutes a count": ([("jt", count(2)), ("a", count(0, certified=True))], ["wrong", "DRAT proof"]),
    "the reference decides": (
        [("a", count(3)), ("b", count(3)), ("jt:tree=lift", count(2))],
        ["wrong", "wrong", "unconfirmed"],
    ),
    "without it, the majority": (
        [("jt", TIMEOUT), ("a", count(3)), ("b", count(3)), ("c", count(2)), ("c", count(2)), ("c", count(2))],
        [None, "agrees with b", "agrees with a", "wrong", "wrong", "wrong"],
    ),
    "a tie clears nobody": ([("a", count(3)), ("b", count(2))], ["wrong", "wrong"]),
    "nor does a divided reference": ([("jt", count(3)), ("jt:tree=lift", count(2))], ["wrong", "wrong"]),
    "a profile does not confirm a count": ([("a", FOUND), ("b", count(2))], ["verifier", "unconfirmed"]),
    "verified profiles refute a smaller count": (
        [("jt", count(2)), ("a", Result("equilibrium", verified=3))],
        ["wrong", "verifier"],
    ),
    "marginals must match": (
        [("jt", count(2, marginals="x")), ("a", count(2, marginals="y"))],
        ["unconfirmed", "wrong"],
    ),
    "a better profile refutes closest": (
        [("jt", closest(3)), ("a", closest(2)), ("b", closest(5, "unknown"))],
        ["wrong", "unconfirmed", None],
    ),
    "so does a heuristic's": ([("jt", closest(2)), ("b", closest(1, "unknown"))], ["wrong", None]),
}


@pytest.mark.parametrize(("answers", "expected"), CASES.values(), ids=CASES)
def test_answers_are_judged_by_the_strongest_evidence(answers, expected):
    assert judged(answers) == expected


def test_the_generator_outranks_the_reference_but_not_the_verifier():
    assert judged([("jt", NONE)], known_exists=True) == ["wrong"]
    assert judged([("jt", NONE)], known_exists=False) == ["generator"]
    assert judged([("jt", FOUND)], known_exists=False) == ["verifier"]
    answers = [("jt", count(3)), ("a", count(9)), ("b", count(0))]
    assert judged(answers, known_exists=True, known_count="9") == ["wrong", "generator", "wrong"]
