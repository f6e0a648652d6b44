from collections import Counter

import pytest
from compact_checks import assert_agrees
from compact_games import random_case
from oracles import make_game
from rival_games import best_shot, cycle, indifferent

from pnebench.games import InputError
from pnebench.solvers import Clock, Request, Task, brute, solve
from pnebench.solvers.registry import make_solver


@pytest.mark.parametrize("block", [2, 2**18])
@pytest.mark.parametrize("huge", [False, True])
def test_every_task_is_exact_on_every_kind_of_payoff(block, huge, monkeypatch):
    monkeypatch.setattr(brute, "_BLOCK", block)
    for seed in range(10):
        case = random_case(seed, players=4, huge=huge)
        for task in Task:
            assert_agrees(case, brute.Brute(), task)


def test_the_equilibrium_in_hand_is_returned_with_a_bound_when_time_is_short(monkeypatch):
    monkeypatch.setattr(brute, "_BLOCK", 2)
    monkeypatch.setattr(Clock, "to_spare", lambda self: -1.0)
    matching = make_game([2, 2], [[1], [0]], [[1, 0, 0, 5]] * 2)
    answer = brute.Brute().solve(matching, Request(task=Task.BEST), Clock())
    assert (answer.status, answer.profile, answer.welfare, answer.bound) == ("unknown", (0, 0), 2, 10)


def test_max_profiles_must_be_positive():
    with pytest.raises(InputError, match="max_profiles must be"):
        make_solver("brute:max_profiles=0")


@pytest.mark.parametrize(("players", "size"), [(27, "134,217,728"), (1000, "about 10^301")])
def test_brute_refuses_a_large_game_with_its_size(players, size):
    answer = solve(indifferent([2] * players), "brute")
    assert answer.status == "unsupported"
    assert size in answer.message


def test_brute_samples_uniformly_and_repeatably():
    first, again, other = (solve(best_shot(cycle(10)), "brute", "sample", limit=850, seed=s) for s in (0, 0, 1))
    assert first.profiles == again.profiles != other.profiles
    seen = Counter(first.profiles)
    assert len(seen) == 17
    # The 99.9% point of chi-square with 16 degrees of freedom.
    assert sum((times - 50) ** 2 / 50 for times in seen.values()) < 39.25
