"""What the harness makes of an answer to `best` or `worst`."""

from fractions import Fraction
from types import SimpleNamespace

import pytest
from oracles import make_game

from pnebench.solvers import Answer, Request, Status, solve
from pnebench.suite.cli.answers import answer_lines

# Both play 0 for a welfare of 2/3, or 1 for a welfare of 4.
MEETING = make_game([2, 2], [[1], [0]], [[Fraction(1, 3), 0, 0, 2]] * 2)
YES, UNKNOWN, LOW = Status.EQUILIBRIUM, Status.UNKNOWN, Fraction(2, 3)


def checked(task, answer):
    return solve(MEETING, SimpleNamespace(tasks={task}, solve=lambda *_: answer), task)


@pytest.mark.parametrize(
    ("task", "answer", "fault"),
    [
        ("best", Answer(YES, (1, 1)), "has no welfare"),
        ("best", Answer(YES, (1, 1), welfare=5, bound=5), "welfare of 4, not 5"),
        ("worst", Answer(YES, (0, 0), welfare=2 / 3), "may have been rounded"),
        ("worst", Answer(UNKNOWN, (0, 1), welfare=0), "not an equilibrium"),
        ("best", Answer(UNKNOWN, (1, 1), welfare=4, bound=3), "beyond the bound 3"),
        ("worst", Answer(YES, (0, 0), welfare=LOW, bound=1), "beyond the bound 1"),
        ("best", Answer(UNKNOWN, welfare=4), "no profile"),
    ],
)
def test_a_false_welfare_is_wrong(task, answer, fault):
    found = checked(task, answer)
    assert (found.status, fault in found.message) == ("wrong", True)


def test_welfare_is_exact_text_in_json():
    printed = checked("worst", Answer(YES, (0, 0), welfare=LOW)).to_json()
    assert (printed["status"], printed["welfare"], printed["bound"]) == ("equilibrium", "2/3", "2/3")


def test_a_gap_to_the_bound_is_not_proved():
    found = checked("best", Answer(YES, (0, 0), welfare=LOW, bound=9))
    assert found.status == "unknown"
    assert "2/3, not proved the greatest, which is at most 9" in "".join(
        answer_lines(found, MEETING, Request(task="best"))
    )
