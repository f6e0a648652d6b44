"""Version 2 of our two formats."""

import io
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from compact_games import random_case
from exact_games import tables, wording

from pnebench.games import (
    Aggregate,
    InputError,
    Pairwise,
    Rule,
    content_hash,
    game_from_tables,
    read_game,
    write_game,
)

FIXTURES = Path(__file__).parent / "fixtures"


def with_hub():
    compact = {0: Aggregate([[0, 2], [1, 1]]), 1: Pairwise([[[1, 0], [0, 1]]]), 2: Rule("!0")}
    return game_from_tables(compact | dict.fromkeys(range(3, 40), (0, 1)), {0: range(1, 40), 1: [0], 2: [0]})


@pytest.mark.parametrize("suffix", [".json", ".npz"])
def test_our_formats_give_back_the_same_description(tmp_path, suffix):
    path = tmp_path / f"game{suffix}"
    for seed in range(40):
        case = random_case(seed)
        write_game(case.game, path)
        back = read_game(path)
        assert [table for _, table in tables(back)] == [list(table.values()) for table in case.tables]
        for part in ("kinds", "offsets", "weights", "code"):
            assert getattr(back.description, part).tolist() == getattr(case.game.description, part).tolist()
    write_game(with_hub(), path)
    assert content_hash(read_game(path)).startswith("00cbd5f2945a9ff9")


@pytest.mark.parametrize("name", ["version2.json", "version2.npz"])
def test_files_of_version_2_open_whole(name, tmp_path):
    game = read_game(FIXTURES / name)
    assert wording(game)[:2] == ("Every kind", ["hub", "a b", "b", "c"])
    assert tables(game) == [
        ([0, 1, 3], [0, 3, 3, 2, 3, 3, 1, 1, 1, 1, 1, 1]),
        ([1, 0], [1, 0, Fraction(1, 3), Fraction(4, 3)]),
        ([2, 0, 1], [1, 1, 0, 1, 0, 0, 1, 0]),
        ([3], [0, 1, -1]),
    ]
    write_game(game, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (FIXTURES / "version2.json").read_text()


def test_a_game_of_tables_is_still_written_as_version_1(tmp_path):
    game = random_case(0, kinds=["table"]).game
    write_game(game, tmp_path / "game.json")
    write_game(game, tmp_path / "game.npz")
    with np.load(tmp_path / "game.npz") as arrays:
        assert json.loads(arrays["header"].tobytes())["version"] == 1
    assert json.loads((tmp_path / "game.json").read_text())["version"] == 1


def test_names_that_look_like_constants_or_operators_survive_in_a_rule(tmp_path):
    names = ["true", "0", "a|b", 'say "no"']
    rule = Rule(r'"true" & !0 & true | "a|b" & !("say \"no\"" | false)')
    game = game_from_tables({"r": rule} | dict.fromkeys(names, (0, 0)), {"r": names})
    write_game(game, tmp_path / "game.json")
    expected = [(a and not b) or (c and not d) for a, b, c, d in np.ndindex(2, 2, 2, 2)]
    assert read_game(tmp_path / "game.json").table(0)[1].ravel().tolist() == expected


def test_a_normal_form_is_written_for_a_small_game_and_refused_for_a_hub(tmp_path):
    game = read_game(FIXTURES / "version2.json")
    write_game(game, tmp_path / "game.nfg")
    assert tables(read_game(tmp_path / "game.nfg")) == tables(game)
    with pytest.raises(InputError, match="1,099,511,627,776 profiles"):
        write_game(with_hub(), tmp_path / "game.nfg")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 2', '"version": 1', 'player \'hub\': "aggregate" needs "version": 2'),
        ("[[0, 1], [0, 2,", "[[0, -1], [0, 2,", "player 'hub': the weight -1 of 'a b'"),
        ("[[0, 1], [0, 2,", "[[0, 1.5], [0, 2,", "player 'hub': the weight '1.5' of 'a b'"),
        ("[[0, 1], [0, 2,", "[[0, 1], [2,", "player 'hub': the weights of 'c' must be a list of 3"),
        (", [1, 1, 1]]", "]", "player 'hub': the aggregate's payoffs must be a list of 2 rows"),
        ('"weights"', '"weight"', "player 'hub': unknown key 'weight'"),
        ('"1/3"', '"1/0"', "player 'a b': the payoff '1/0' divides by zero"),
        ('"1/3"', "null", "player 'a b': \"pairwise\" holds null"),
        ("[[[1, 0], [0, 1]]]", "[[1, 0], [0, 1]]", "player 'a b': `edges` must be a list of 1 matrices"),
        ("hub & !", "hob & !", "player 'b': 'hob' in the rule is an unknown name"),
        ("hub & !", "hub + !", "player 'b': character 5 of the rule"),
        ('"rule"', '"payoffs": [1], "rule"', "player 'b': a player has exactly one of .*, not payoffs and rule"),
        ('"b", "strategies": 2', '"b", "strategies": 3', "player 'b': a player with a rule needs 2 strategies"),
        ('"strategies": 3', '"strategies": 100000000', "player 'c': the file is too short for 100,000,000"),
        (', "payoffs": [0, 1, -1]', "", "player 'c': a player has exactly one of .*, not none"),
    ],
)
def test_a_faulty_player_is_named(saved, old, new, cause):
    text = (FIXTURES / "version2.json").read_text()
    with pytest.raises(InputError, match=cause):
        read_game(saved("game.json", text.replace(old, new)))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"kinds": [1, 2, 3, 256]}, "from 0 to 255"),
        ({"kinds": [1, 2, 3, 4]}, "needs a kind of payoff"),
        ({"kinds": [0, 2, 3, 0]}, "player hub: the number of its payoffs"),
        ({"offsets": [0, 12, 6, 12, 15]}, "the offsets of the payoffs"),
        ({"weight_text": np.frombuffer(b"0 1 0 -2 3", np.uint8)}, "player hub: weights must be integers"),
        ({"weight_text": np.frombuffer(b"0 1 0 1/3 3", np.uint8)}, "player hub: weights must be integers"),
        ({"weight_text": np.frombuffer(b"0 1", np.uint8)}, "need 5 weights"),
        ({"code": [0, 2, -1, -2]}, "player b: its rule reads a neighbour that it does not have"),
        ({"code": [0, -2, 1, -1]}, "player b: its rule is not a whole formula"),
        ({"code": [0, 1, -1, -1]}, "player b: its rule is not a whole formula"),
        ({"scopes": [0, 1, 3, 1, 0, 2, 0, 3, 3]}, "player b: its rule reads c, who does not have 2"),
    ],
)
def test_arrays_that_describe_no_game_are_refused(saved, changes, cause):
    with np.load(FIXTURES / "version2.npz") as arrays:
        np.savez(file := io.BytesIO(), **(dict(arrays) | changes))
    with pytest.raises(InputError, match=cause):
        read_game(saved("game.npz", file.getvalue()))
