"""Compact payoffs against the plain oracle: the verifier, welfare, tables and hashes."""

import dataclasses
import os
import pickle
from fractions import Fraction

import numpy as np
import pytest
from compact_games import random_case

from pnebench.games import (
    Aggregate,
    InputError,
    MarkovRandomField,
    Pairwise,
    Rule,
    content_hash,
    game_from_polymatrix,
    game_from_rules,
    game_from_tables,
    hashing,
    is_equilibrium,
    unsatisfied_players,
    welfare,
)
from pnebench.games.compact import expansion
from pnebench.games.payoffs import as_integers, exact
from pnebench.games.verify import first_deviator

GAMES = int(os.environ.get("PNEBENCH_GAMES", "60"))
BEST_SHOT = Aggregate([[0, 2], [1, 1]])


def star(leaves):
    return game_from_tables([BEST_SHOT] * (leaves + 1), [range(1, leaves + 1), *[[0]] * leaves])


def test_the_verifier_and_the_welfare_agree_with_the_oracle():
    for seed in range(GAMES):
        case = random_case(seed)
        profiles = case.profiles[:: 1 + len(case.profiles) // 7]
        for profile in profiles:
            assert unsatisfied_players(case.game, profile).tolist() == case.unsatisfied(profile), seed
            assert welfare(case.game, profile) == case.welfare(profile), seed
        deviators = [player for profile in profiles for player in case.unsatisfied(profile)]
        assert first_deviator(case.game, case.equilibria + profiles) == next(iter(deviators), None), seed


@pytest.mark.parametrize("block", [4, 2**16])
def test_tables_and_hashes_are_those_of_the_expanded_game(block, monkeypatch):
    monkeypatch.setattr(expansion, "_BLOCK", block)
    monkeypatch.setattr(expansion, "_BATCH", 4 * block)
    for seed in range(GAMES):
        case = random_case(seed)
        game, tables = case.game, case.as_tables()
        assert content_hash(game) == content_hash(tables), seed
        assert game.payoff_offsets.tolist() == tables.payoff_offsets.tolist()
        assert list(map(exact, game.payoffs)) == tables.payoffs.tolist(), seed
        for player, table in enumerate(case.tables):
            assert list(map(exact, expansion.one_table(game, player))) == list(table.values()), seed


@pytest.mark.parametrize("values", [[0.1, -0.25, 3.0], [1 / 3, 0.1], [1e-300, 2.0**70], [0.1 + 0.2, 0.3], [1e15, 0.5]])
def test_floats_are_scaled_as_the_decimals_that_they_print_as(values):
    integers, denominator = as_integers(np.array(values))
    assert [Fraction(n, denominator) for n in integers.tolist()] == list(map(exact, values))


def test_a_hub_is_verified_and_hashed_but_its_table_is_refused_by_size():
    game = star(2000)
    assert is_equilibrium(game, [1] + [0] * 2000)
    assert welfare(game, [1] + [0] * 2000) == 4001
    assert game.table(1).tolist() == [[0, 2], [1, 1]]
    assert game.kind(0) == "aggregate"
    assert content_hash(game) == content_hash(star(2000)) != content_hash(star(2001))
    field = MarkovRandomField(game, 0.5)
    assert field.weight([1, 1] + [0] * 1999) == 0.25
    for ask in (lambda: game.table(0), lambda: game.payoffs, lambda: game.payoff_offsets, lambda: field.potential(0)):
        with pytest.raises(InputError, match=r"player 0 depends on 2000 others, so its table needs about 10\^602"):
            ask()


def test_the_hash_of_a_description_follows_the_values():
    def hub(gain):
        return game_from_polymatrix({(0, leaf): [[gain, 0], [0, 1]] for leaf in range(1, 40)})

    assert content_hash(hub(0.5)) == content_hash(hub(Fraction(1, 2))) != content_hash(hub(0.25))


def test_tables_that_would_take_minutes_are_not_worked_out_for_a_hash(monkeypatch):
    monkeypatch.setattr(hashing, "with_all_tables", lambda *_: pytest.fail("the tables were expanded"))
    rng, inputs = np.random.default_rng(0), " | ".join(f"x{index}" for index in range(26))
    floats = game_from_polymatrix({(0, leaf): rng.random((2, 2)) for leaf in range(1, 27)})
    rule = game_from_rules({"a": " & ".join([f"({inputs})"] * 50)})
    assert content_hash(floats) != content_hash(rule)


def test_copies_stay_compact_and_read_only():
    game = star(3)
    expanded = game.payoffs
    for copy in (pickle.loads(pickle.dumps(game)), dataclasses.replace(game, title="copy")):
        assert not copy.is_tabular
        assert "payoffs" not in vars(copy)
        assert not any(array.flags.writeable for array in (copy.scopes, copy.payoffs, *copy.description.arrays))
    assert dataclasses.replace(game, payoffs=-expanded).table(1).tolist() == [[0, -2], [-1, -1]]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (Aggregate([[0, 1], [1]]), "differ in length"),
        (Aggregate([0, 1]), "a row of the aggregate's payoffs must be a list"),
        (Aggregate([[[0, 1]], [[1, 0]]]), r"\[0, 1\] is not a finite number"),
        (Aggregate([[0], [float("nan")]]), "not a finite number"),
        (Aggregate([[0], [1]], [[0, 1]]), "2 lists, one for each neighbour, not of 1"),
        (Aggregate([[0], [1]], [1, 1]), "the weights of 'b' must be a list of 2 integers"),
        (Aggregate([[0], [1]], [[0, -1], [0, 1, 2]]), "the weight -1 of 'b'"),
        (Aggregate([[0], [1]], [[0, 1], [0, 0.5, 2]]), "the weight 0.5 of 'c'"),
        (Pairwise([]), "without `own`"),
        (Pairwise([np.eye(2)]), "2 matrices"),
        (Pairwise([np.eye(2), np.ones((3, 2))]), "the matrix for 'c' must be a list of 2 rows"),
        (Pairwise([np.eye(2), np.eye(2)]), "a row for 'c' must be a list of 3 payoffs"),
        (Rule("b & e"), "'e' in the rule is an unknown name"),
        (Rule("b & d"), "'d' in the rule is not among its neighbours"),
        (Rule("b & a"), "reads the player itself"),
        (Rule("b & c"), "'c', who has 3 strategies"),
        (Rule("b and b"), "character 3 of the rule: expected &"),
        (Rule("b && b"), "character 4 of the rule: expected a name"),
        (Rule("(b"), "leaves 1 of its brackets open"),
        (Rule("b)"), "closes no bracket"),
        (Rule("b |"), "ends where a name should follow"),
        (Rule(" "), "the rule is empty"),
        (Rule(1), "must be text"),
    ],
)
def test_a_faulty_entry_is_refused_with_its_player(entry, message):
    with pytest.raises(InputError, match=f"^player 'a': .*{message}"):
        game_from_tables({"a": entry, "b": [0, 1], "c": [0, 1, 2], "d": [0, 1]}, {"a": ["b", "c"]})


def test_a_digit_in_a_rule_is_a_constant_only_where_it_names_no_player():
    assert game_from_tables([[0, 0], Rule("!0")], [[], [0]]).table(1).tolist() == [[0, 1], [1, 0]]
    assert game_from_tables({"a": Rule("!0")}, {}).table(0).tolist() == [0, 1]
    with pytest.raises(InputError, match="write true or false"):
        game_from_tables([[0, 0], Rule("!0")], [[], []])
