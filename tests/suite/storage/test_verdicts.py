import pytest

from pnebench.suite.storage.records import Conditions, Facts, Result, Row, Run
from pnebench.suite.storage.verdicts import judge

NONE, FOUND, TIMEOUT = Result("none"), Result("equilibrium", verified=1), Result("timeout")


def count(number, **more):
    return Result("equilibrium" if number else "none", count=str(number), **more)


def closest(unsatisfied, status="none"):
    return Result(status, unsatisfied=unsatisfied)


def judged(answers, tasks=(), **known):
    """For each (solver, result), "wrong" or how it was confirmed."""
    rows = []
    for place, (solver, result) in enumerate(answers):
        task = tasks[place] if tasks else "exists" if result.unsatisfied is None else "closest"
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


def by_auto(number, solver):
    return "auto", count(number, statistics={"answered_by": solver})


def test_auto_is_no_second_opinion_on_the_solver_that_it_ran():
    assert judged([("jt", count(2)), by_auto(2, "jt")]) == ["unconfirmed"] * 2
    assert judged([("sat", count(2)), by_auto(2, "sat:search=static")]) == ["unconfirmed"] * 2
    assert judged([("jt", count(2)), by_auto(2, "sat")]) == ["agrees with auto", "agrees with jt"]
    assert judged([("a", count(2)), by_auto(2, "a"), ("b", count(3))]) == ["wrong"] * 3


def test_a_count_that_only_ganak_confirms_is_probable():
    probable = "agrees with ganak (with high probability)"
    assert judged([("jt", count(2)), ("ganak", count(2))]) == [probable, "agrees with jt"]
    assert judged([("jt", count(2)), ("ganak", count(2)), ("sat", count(2))])[0] == "agrees with ganak, sat"


def welfare(task, found, bound):
    status = "equilibrium" if found == bound else "unknown"
    return task, Result(status, verified=1, others={"welfare": found, "bound": bound})


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ([welfare("best", "5/2", "5/2")] * 2, ["agrees with s1", "agrees with s0"]),
        ([welfare("best", "9", "9"), welfare("worst", "2", "2")], ["unconfirmed"] * 2),
        ([welfare("best", "9", "9"), welfare("best", "10", "10")], ["wrong", "unconfirmed"]),
        ([welfare("worst", "-1/3", "-1/3"), welfare("worst", "-1/2", "-7")], ["wrong", None]),
        ([welfare("best", "1", "3"), welfare("worst", "4", "0")], ["wrong", None]),
        ([welfare("best", "1", "4"), welfare("best", "4", "9")], [None, None]),
        ([("best", NONE), welfare("best", "1", "4")], ["wrong", None]),
    ],
)
def test_an_optimum_or_a_bound_falls_to_any_better_equilibrium(answers, expected):
    tasks = [task for task, _ in answers]
    assert judged([(f"s{i}", result) for i, (_, result) in enumerate(answers)], tasks) == expected
