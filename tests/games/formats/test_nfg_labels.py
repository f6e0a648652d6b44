"""Written .nfg files keep Gambit's rules for labels, and lose none of ours."""

import re

import pytest
from exact_games import wording

from pnebench.games import game_from_tables, read_game, write_game

LISTS = [
    ["Zoë", "Zoe", "名"],
    [" a", "a ", "a  b", "a\tb\n", "a\xa0b"],
    ["a\\", "a\\\\b", 'a\\"', "\x00\x7f", "\r"],
    ["3", "1", "2", "#3"],
    [" ", "\u0301", "0"],
]


def written(words, path):
    game = game_from_tables(dict.fromkeys(words, [0] * len(words)), {}, strategies=words, title="".join(words))
    write_game(game, path)
    return game


@pytest.mark.parametrize("words", LISTS)
def test_any_labels_are_written_as_gambit_takes_them_and_read_back_whole(tmp_path, words):
    game = written(words, tmp_path / "game.nfg")
    assert wording(read_game(tmp_path / "game.nfg")) == wording(game)
    strings = re.findall(r'"((?:\\"|[^"])*)"', (tmp_path / "game.nfg").read_text(encoding="utf-8"))[1:-1]
    assert len(strings) == len(words) * (len(words) + 1)
    labels = strings[: len(words)]
    assert all(re.fullmatch("[!-~]+( [!-~]+)*", label) for label in strings)
    # Gambit 16.7 renames the numbers from 1 one at a time, and never allows a repeat.
    current = [str(place + 1) for place in range(len(words))]
    for place, label in enumerate(labels):
        current[place] = label
        assert len(set(current)) == len(current)


@pytest.mark.parametrize("words", LISTS)
def test_gambit_loads_them(tmp_path, words):
    gambit = pytest.importorskip("pygambit")
    written(words, tmp_path / "game.nfg")
    assert len(gambit.read_nfg(str(tmp_path / "game.nfg")).players) == len(words)


def test_labels_that_were_edited_since_win_over_the_comment(tmp_path, saved):
    written(["Zoë", "b"], tmp_path / "game.nfg")
    text = (tmp_path / "game.nfg").read_text(encoding="utf-8")
    assert read_game(saved("edited.nfg", text.replace('"Zoe"', '"Ann"', 1))).names == ("Ann", "b")


def test_plain_labels_are_written_as_they_are(tmp_path):
    written(["1", 'b "c"'], tmp_path / "game.nfg")
    assert '\n{ "1" "b \\"c\\"" }\n' in (text := (tmp_path / "game.nfg").read_text(encoding="utf-8"))
    assert "pnebench" not in text
