"""Boolean networks against their fixed points, found by trying every state."""

import itertools
import os
import random
import re

import pytest
from compact_games import random_formula
from oracles import equilibria

from pnebench.games import InputError, boolean, content_hash, game_from_rules, is_equilibrium, read_game, write_game

GAMES = int(os.environ.get("PNEBENCH_GAMES", "60"))


@pytest.mark.parametrize("tried", [1, 12])
def test_the_equilibria_are_exactly_the_fixed_points(saved, monkeypatch, tried):
    monkeypatch.setattr(boolean, "_TRIED_REGULATORS", tried)
    for seed in range(GAMES):
        rng = random.Random(seed)
        variables = list(enumerate("abcde"))[: rng.randint(1, 5)]
        rules = {variable: random_formula(rng, variables, rng.randint(0, 3)) for variable in variables[:4]}
        game = read_game(saved("net.bnet", "".join(f"{name}, {text}\n" for (_, name), (text, _) in rules.items())))
        used = [(place, name) for place, name in variables if name in game.names]
        fixed = {
            tuple(state[place] for place, _ in used)
            for state in itertools.product([0, 1], repeat=len(variables))
            if all(state[place] == holds(state) for (place, _), (_, holds) in rules.items())
        }
        found = [tuple(profile[game.names.index(name)] for _, name in used) for profile in equilibria(game)]
        assert sorted(found) == sorted(fixed), seed


@pytest.mark.parametrize(
    ("rule", "names", "count"),
    [
        ("a", ("a",), 2),
        ("a | b", ("a", "b"), 3),
        ("a & b | !a & b", ("a", "b"), 2),
        ("!a", ("a", "a (copy)"), 0),
        ("b & !a", ("a", "b", "a (copy)"), 1),
    ],
)
def test_only_a_rule_that_may_keep_neither_value_takes_an_extra_player(rule, names, count):
    game = game_from_rules({"a": rule})
    assert (game.names, len(equilibria(game))) == (names, count)


def test_not_binds_tighter_than_and_and_that_than_or():
    table = game_from_rules({"r": "!a & b | c & !!d | !c & !d & a"}).table(0)[1]
    for a, b, c, d in itertools.product([0, 1], repeat=4):
        assert table[a, b, c, d] == ((not a and b) or (c and d) or (not c and not d and a))


@pytest.mark.parametrize(
    "text",
    [
        "# A note\n\n TARGETS ,Factors \r\na,!b&TRUE # why\r\n\tb , (a|0)\r\n",
        '"targets","factors"\n"a","!b & 1"\n"b","a | false"\n',
        "targets;functions\na;!b & 1;\nb;a | 0;\n;;\n",
        "targets\tfactors\na\t!b & 1\nb\ta | 0",
    ],
)
def test_an_untidy_file_reads_like_a_clean_one(saved, text):
    game = read_game(saved("NET.BNET", text.encode("utf-16")))
    assert (game.names, content_hash(game)) == (("a", "b"), content_hash(game_from_rules({"a": "!b", "b": "a"})))


def test_deep_brackets_are_read_checked_and_written(saved, tmp_path):
    game = read_game(saved("deep.bnet", "a, " + "(b & !(c | " * 6000 + "d" + "))" * 6000))
    write_game(game, tmp_path / "deep.json")
    back = read_game(tmp_path / "deep.json")
    assert [is_equilibrium(back, [1, 1, 0, d]) for d in (0, 1)] == [False, True]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("targets, factors\n", "at least one rule"),
        ("a, b\n\nb, a &\n", "line 3: the rule ends where a name should follow"),
        ("a, b\nb, (a\n", "line 2: the rule leaves 1 of its brackets open"),
        ("a, ~b\n", "line 1: character 1 of the rule: expected a name"),
        ("a, b-c\n", "line 1: character 2 of the rule: expected &"),
        ("a, not(b)\n", "line 1: character 4 of the rule"),
        ("a, b, 0.5\n", "line 1: character 2 of the rule"),
        ("a, __import__('os')\n", "line 1: character 11 of the rule"),
        ("a, 2\n", "line 1: 2 is no constant"),
        ("a,\n", "line 1: the rule is empty"),
        ("a = b\n", "line 1: expected 'name, rule'"),
        ("True, b\n", "line 1: 'True' is a constant"),
        ("a, b\nb, a\na, 1\n", "line 3: 'a' already has a rule, on line 1"),
        ("targets, factors, probabilities\na, b, 1\n", "line 1: the network is probabilistic"),
        ("a, b\ntargets, factors\nc, d\n", "line 2: a header after the first rule"),
        ("Target, Factor\na, b\n", "line 1: 'Target, Factor' may be a header or a rule"),
    ],
)
def test_a_fault_is_refused_with_its_line(saved, text, cause):
    with pytest.raises(InputError, match=f"net.bnet: .*{cause}"):
        read_game(saved("net.bnet", text))


def test_each_name_in_a_published_model_is_a_player(reference_data):
    paths = sorted((reference_data / "boolean").glob("*.bnet"))
    assert paths
    for path in paths[:: max(1, 1200 // GAMES)]:
        names = {name.removesuffix(" (copy)") for name in read_game(path).names}
        assert names == set(re.findall(r"\bv_\w+", path.read_text(encoding="utf-8")))
