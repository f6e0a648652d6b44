import io
import json
import tracemalloc
import zipfile
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from exact_games import awkward_games, earnings, tables, value, wording
from hypothesis import given
from hypothesis import strategies as st
from oracles import equilibria, make_game

from pnebench.games import InputError, content_hash, game_from_graph, read_game, write_game

FIXTURES = Path(__file__).parent / "fixtures"
NFG = 'NFG 1 R "t" { "a" "b" } { 2 1 }\n'


def json_game(first=(), **top):
    players = [
        {"name": "a", "strategies": 2, "neighbors": ["b"], "payoffs": [1, 2, 3, 4, 5, 6]} | dict(first),
        {"name": "b", "strategies": 3, "payoffs": [1, 2, 3]},
    ]
    return json.dumps({"format": "pnebench-game", "version": 1, "players": players} | top)


@pytest.mark.parametrize("suffix", [".json", ".npz"])
@given(game=awkward_games())
def test_our_formats_give_back_the_same_game(tmp_path, suffix, game):
    write_game(game, tmp_path / f"game{suffix}")
    back = read_game(tmp_path / f"game{suffix}")
    assert (tables(back), wording(back), content_hash(back)) == (tables(game), wording(game), content_hash(game))


@given(awkward_games())
def test_nfg_gives_back_the_same_payoffs_and_no_new_neighbour(tmp_path, game):
    write_game(game, tmp_path / "game.nfg")
    back = read_game(tmp_path / "game.nfg")
    assert (earnings(back), wording(back)) == (earnings(game), wording(game))
    assert all(set(back.scope(p)) <= set(game.scope(p)) for p in range(game.players))
    assert "+" not in (tmp_path / "game.nfg").read_text(encoding="utf-8")


@given(awkward_games())
def test_every_normal_form_layout_is_read_with_the_first_player_fastest(saved, game):
    earned = earnings(game)
    order = sorted(earned, key=lambda profile: profile[::-1])
    counts, names = " ".join(map(str, game.strategies)), '"" ' * game.players
    rows = {profile: " ".join(map(str, earned[profile])) for profile in earned}
    outcomes = "".join(f'{{ "}}" {rows[profile].replace(" ", ", ")} }}\n' for profile in earned)
    numbers = " ".join(str(list(earned).index(profile) + 1) for profile in order)
    by_player = " ".join(str(earned[profile][p]) for p in range(game.players) for profile in order)
    files = {
        "payoffs.nfg": f'NFG 1 R "" {{ {names} }} {{ {counts} }}\n' + "\n".join(map(rows.get, order)),
        "outcomes.nfg": f'NFG 1 D "" {{ {names} }} {{ {counts} }} "comment"\n{{ {outcomes} }} {numbers}',
        "game.gam": f"{game.players}\n{counts}\n\n{by_player}",
        "game.game": "".join(f"[{'  '.join(str(s + 1) for s in key)}] :\t[ {row} ]\n" for key, row in rows.items()),
    }
    for name, text in files.items():
        assert earnings(read_game(saved(name, text))) == earned


MANTISSAS = st.builds("{}{}.{}".format, st.sampled_from(["", "+", "-"]), st.integers(0), st.integers(0) | st.just(""))
EXPONENTS = st.just("") | st.builds("{}{}".format, st.sampled_from(["e", "E-", "e+"]), st.integers(0, 400))


@given(st.lists(st.builds(str.__add__, MANTISSAS, EXPONENTS), max_size=3))
def test_every_decimal_is_read_exactly(saved, words):
    words = [*words, "0"]
    game = read_game(saved("game.gam", f"1 {len(words)} {' '.join(words)}"))
    assert list(map(value, game.payoffs)) == list(map(Fraction, words))


@pytest.mark.parametrize(
    ("worse", "better"),
    [
        ("1", "1.000000000001"),
        ("0.3333333333333333", "1/3"),
        ("9007199254740992", "9007199254740993"),
        ("9007199254740992.0", "9007199254740993.0"),
        ("0.1", "0.10000000000000001"),
        ("99999999999999991611392", "1e23"),
        ("0", "1e-400"),
        ("1e400", "2e400"),
    ],
)
def test_the_smallest_gap_in_a_file_is_a_gap(saved, worse, better):
    assert equilibria(read_game(saved("game.nfg", f"{NFG}{worse} 0 {better} 0"))) == [(1, 0)]
    pair = f'{worse}, "{better}"' if "/" in better else f"{worse}, {better}"
    text = f'{{"format": "pnebench-game", "version": 1, "players": [{{"strategies": 2, "payoffs": [{pair}]}}]}}'
    assert equilibria(read_game(saved("game.json", text))) == [(1,)]


def test_a_file_longer_than_one_chunk_keeps_its_values_and_line_numbers(saved):
    head = "1\n2001\n" + f"{0.125:<1000}\n" * 2000
    assert read_game(saved("game.gam", f"{head}{2**53 + 1}")).payoffs[-2:].tolist() == [Fraction(1, 8), 2**53 + 1]
    with pytest.raises(InputError, match="line 2003: the payoff 'x'"):
        read_game(saved("game.gam", f"{head}x"))


@pytest.mark.parametrize("name", ["version1.json", "version1_exact.npz"])
def test_files_of_version_1_open_whole(name):
    game = read_game(FIXTURES / name)
    assert wording(game) == ("Café trio", ["Zoë", "south", "2"], [["stay", "go"], ["0", "1", "2"], ["0"]])
    assert tables(game) == [
        ([0, 1], [2, Fraction(1, 10), Fraction(1, 3), 0, Fraction(1, 10**12), Fraction("0.3333333333333333")]),
        ([1, 2, 0], [1, 0, 0, Fraction(5, 2), 2**53 + 1, -(2**70) - 1]),
        ([2], [7]),
    ]
    assert content_hash(game).startswith("f55742f87fcce6e9")


@pytest.mark.parametrize(
    ("name", "table", "digest"),
    [("floats", [0.5, -2.25, 1e-12, 3], "7c7e98e2d5065783"), ("integers", [1, -2, 0, 3], "d57936cb9f5e154a")],
)
def test_numeric_npz_files_of_version_1_open_whole(name, table, digest):
    game = read_game(FIXTURES / f"version1_{name}.npz")
    assert wording(game) == ("", ["0", "1"], [["0", "1"]] * 2)
    assert tables(game) == [([0, 1], list(map(value, table))), ([1], [4, 5])]
    assert content_hash(game).startswith(digest)


def test_an_untidy_nfg_reads_like_a_clean_one(saved):
    clean = read_game(saved("clean.nfg", 'NFG 1 R "é" { "Zoë" "b" } { 2 1 }\n1 2 3 4'))
    text = 'My game\r\n\r\nNFG 1 R "é"\r\n{"Zoë" "b"}{2 1}\r\n\r\n1; 2;\r\n3, 4\r\n'
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        game = read_game(saved("UNTIDY.NFG", text.encode(encoding)))
        assert (tables(game), wording(game)) == (tables(clean), wording(clean))


def test_empty_and_repeated_names_are_made_distinct(saved):
    text = 'NFG 1 R "" { "a" "a" "" "a (2)" } { {"x" "x"} {""} {"y"} {"z"} } { { "" 1 2 3 4 } } 0 1'
    game = read_game(saved("game.nfg", text))
    assert wording(game) == ("", ["a", "a (3)", "2", "a (2)"], [["x", "x (2)"], ["0"], ["y"], ["z"]])
    assert list(earnings(game).values()) == [[0, 0, 0, 0], [1, 2, 3, 4]]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("g.json", json_game({"payoffs": [1, 2, 3, 4, 5, float("nan")]}), "player 'a': the payoff 'NaN'"),
        ("g.json", json_game({"payoffs": [1, 2, 3, 4, 5, True]}), "holds true"),
        ("g.json", json_game({"payoffs": [1, 2, 3, 4, 5, "1/0"]}), "divides by zero"),
        ("g.json", json_game({"payoffs": [1, 2, 3]}), "player 'a': 3 payoffs, where a table of 2 x 3 needs 6"),
        ("g.json", json_game({"payoffs": [[1, 2], [3, 4], [5, 6]]}), "shape 2 x 3"),
        ("g.json", json_game({"neighbors": ["c"]}), "player 'a': unknown neighbour 'c'"),
        ("g.json", json_game({"neighbors": [-1]}), "unknown neighbour -1"),
        ("g.json", json_game({"neighbors": ["b", 1]}), "neighbour 1 is repeated"),
        ("g.json", json_game({"neighbors": ["a"]}), "the player itself"),
        ("g.json", json_game({"neighbours": []}), "unknown key 'neighbours'.*neighbors"),
        ("g.json", json_game({"name": "b"}), "'b' is repeated"),
        ("g.json", json_game({"strategies": 10**12}), "1000000000000 strategies"),
        ("g.json", json_game({"strategies": 2**28}), r"8.05e\+08 payoffs"),
        ("g.json", json_game(version=3, novelty=1), "version 3 is newer"),
        ("g.json", json_game().replace('"name": "a"', '"name": "a", "name": "c"'), "'name' occurs twice"),
        ("g.json", json_game().replace("6]", "6,]"), "line 1, column.*comma"),
        ("g.json", json_game().replace("6]", "6/7]"), "fraction needs quotes"),
        ("g.json", json_game().replace("6]", "9" * 5000 + "]"), "limit of 4,000"),
        ("g.json", "[" * 200_000, "nested"),
        ("g.json", "[]", "not a game file"),
        ("g.json", "\n", "empty"),
        ("g.nfg", f"{NFG}1 2\n3 nan", "line 3: the payoff 'nan'"),
        ("g.nfg", f"{NFG}1 2 3 1_0", "'1_0'"),
        ("g.nfg", f"{NFG}1 2 3 4,5", "decimals with a point"),
        ("g.nfg", f"{NFG}1 2 3 1e999999999", "limit of 4,000"),
        ("g.nfg", f"{NFG}1 2 3", "3 payoffs.*need 4"),
        ("g.nfg", f"{NFG}1 2 3 4 5", "5 payoffs.*need 4"),
        ("g.nfg", f'{NFG}{{ {{ "" 1 }} }} 1 1', "line 2: 1 payoffs for 2 players"),
        ("g.nfg", f'{NFG}{{ {{ "" 1 2 }} }} 1 2', "profile 2 has the outcome '2'"),
        ("g.nfg", NFG + "{" * 200_000, "line 2: expected an outcome"),
        ("g.nfg", NFG.replace("2 1", "1000000 1000000"), "1,000,000,000,000 profiles"),
        ("g.nfg", NFG.replace("NFG 1", "NFG 2"), "format version 1"),
        ("g.nfg", 'NFG 1 R "open', "never closed"),
        ("g.nfg", 'EFG 2 R ""', "extensive form"),
        ("g.gam", "2\n1000000 1000000\n1", "1,000,000,000,000 profiles"),
        ("g.gam", "1000000000000\n2 2", "ends after 2 strategy counts"),
        ("g.gam", "2\n2 2\n1 2 3", "3 payoffs.*need 8"),
        ("g.game", "# Actions:\t1000000 1000000\n", "1,000,000,000,000 profiles"),
        ("g.game", "# Actions:\t3\n[1] :\t[ 1 ]\n[2] :\t[ 1 ]", "2 profiles, but the game needs 3"),
        ("g.game", "[1] :\t[ 1 ]\n[1] :\t[ 2 ]", "line 2: the profile is repeated"),
        ("g.game", "# Players: 2\n0 1\n1 0\n", "SpecialOutput.*GambitOutput"),
        ("g.npz", "text", "not a whole .npz"),
        ("g.csv", "a,b", "is a network"),
        ("g.doc", "", r"must end in one of \.json"),
    ],
    ids=lambda text: text[:40],
)
def test_a_faulty_file_is_refused_with_its_name_and_the_cause(saved, name, text, cause):
    path = saved(name, text)
    with pytest.raises(InputError, match=cause) as refusal:
        read_game(path)
    assert str(refusal.value).startswith(f"{path}: ")


def npz_with(**members):
    """A good file with some members replaced."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(FIXTURES / "version1_integers.npz") as good, zipfile.ZipFile(buffer, "w") as archive:
        for name in good.namelist():
            archive.writestr(name, members.get(name.removesuffix(".npy"), good.read(name)))
    return buffer.getvalue()


def npy(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


def claim(entries):
    buffer = io.BytesIO()
    np.lib.format.write_array_header_1_0(buffer, {"descr": "<i8", "fortran_order": False, "shape": (entries,)})
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"payoffs": npy(np.array([Fraction(1, 2)] * 6))}, "pickled"),
        ({"payoffs": npy(np.full(6, np.nan))}, "nan"),
        ({"payoffs": claim(10**12)}, "1,000,000,000,000 entries"),
        ({"scopes": claim(10**8)}, "800,000,000 bytes"),
        ({"strategies": npy([10**4, 10**4]), "payoffs": claim(10**8)}, "800,000,000 bytes"),
        ({"strategies": npy([10**6, 10**6])}, r"1e\+12 payoffs"),
        ({"scopes": npy([0, 5, 1])}, "unknown neighbour 5"),
        ({"header": npy(np.frombuffer(b'{"format": "pnebench-game", "version": 3}', np.uint8))}, "version 3 is newer"),
    ],
)
def test_a_faulty_npz_is_refused_before_anything_large_is_allocated(saved, members, cause):
    path = saved("game.npz", npz_with(**members))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            read_game(path)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


def test_numpy_can_open_our_npz_and_compress_it(tmp_path):
    game = read_game(FIXTURES / "version1.json")
    write_game(game, tmp_path / "plain.npz")
    with np.load(tmp_path / "plain.npz", allow_pickle=False) as arrays:
        np.savez_compressed(tmp_path / "small.npz", **arrays)
    assert tables(read_game(tmp_path / "small.npz")) == tables(game)


@pytest.mark.parametrize(
    ("name", "game", "cause"),
    [
        ("g.nfg", game_from_graph(nx.path_graph(30), 2, lambda *_: 0), "1,073,741,824 profiles"),
        ("g.json", make_game([1], [[]], [[10**5000]]), "limit of 4,000"),
        ("g.gam", make_game([1], [[]], [[0]]), "must end in"),
    ],
)
def test_a_game_that_cannot_be_written_leaves_the_old_file_whole(saved, name, game, cause):
    path = saved(name, "old")
    with pytest.raises(InputError, match=cause):
        write_game(game, path)
    assert [(file, file.read_text()) for file in path.parent.iterdir()] == [(path, "old")]
