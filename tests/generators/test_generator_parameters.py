"""Seeds, and the refusal of bad parameters."""

import itertools
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

from pnebench.games import InputError, content_hash
from pnebench.generators import check_parameters, families, generate, payoff_models, ranges

PINNED = [
    ("tree", "random", "3ec07e9da0f0"),
    ("bounded-degree", "planted", "4778da411204"),
    ("bounded-treewidth", "ties", "901407edcb54"),
    ("grid", "parity", "1da570e8798b"),
    ("acyclic", "coordination", "fc0abb3648b2"),
    ("bounded-hypertree-width", "best-shot", "cd48d580f320"),
    ("log-treewidth", "planted", "dbf076e8b686"),
]


@pytest.mark.parametrize(("family", "payoffs", "start"), PINNED)
def test_a_seed_gives_the_same_game_in_every_release(family, payoffs, start):
    assert content_hash(generate(family, players=120, payoffs=payoffs, seed=7))[:12] == start
    assert content_hash(generate(family, players=120, payoffs=payoffs, seed=8))[:12] != start


def test_a_seed_gives_the_same_graph_under_every_model():
    scopes = {generate("bounded-degree", payoffs=payoffs, seed=3).scopes.tobytes() for payoffs in payoff_models()}
    assert len(scopes) == 1


def test_numpy_integers_and_spelt_out_defaults_give_the_same_game():
    plain = generate("bounded-treewidth")
    spelt = generate("bounded-treewidth", players=np.int8(100), width=np.int8(3), degree=4, seed=np.int64(0))
    assert content_hash(plain) == content_hash(spelt)


def test_the_title_says_how_to_make_the_game_again(tmp_path):
    (tmp_path / "pair.gr").write_text("p tw 2 1\n1 2\n")
    game = generate("graph", graph=tmp_path / "pair.gr", payoffs="ties", density=0.75, seed=4)
    assert game.title == "graph ties density=0.75 graph=pair.gr seed=4"


@pytest.mark.parametrize("family", ["acyclic", "bounded-treewidth", "bounded-hypertree-width", "log-treewidth", "tree"])
def test_the_early_estimate_of_size_refuses_no_game_that_fits(family, monkeypatch):
    for degree, players in itertools.product([3, 4, 6, 11], [20, 45, 150]):
        size = len(generate(family, players=players, degree=degree).payoffs)
        with monkeypatch.context() as patch:
            patch.setattr(ranges, "MAX_GAME_ENTRIES", size)
            check_parameters(family, players=players, degree=degree)
            patch.setattr(ranges, "MAX_GAME_ENTRIES", players)
            with pytest.raises(InputError, match="need at least"):
                check_parameters(family, players=players, degree=degree)


def test_the_default_size_makes_room_for_the_width():
    assert generate("grid", width=12).players == 144


def test_every_name_has_one_line_of_description():
    assert (len(families()), len(payoff_models())) == (8, 10)
    assert all(re.fullmatch(r"[A-Z].*\.", line) for line in (families() | payoff_models()).values())


@pytest.mark.parametrize("call", [generate, check_parameters])
@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("gird", {}, "unknown family 'gird'; did you mean 'grid'?"),
        ("xyz", {}, "choose from tree, bounded-degree"),
        (None, {}, "a family is given by its name"),
        ("tree", {"payoffs": "bestshot"}, "did you mean 'best-shot'?"),
        ("tree", {"width": 3}, "has no parameter 'width'; choose from players, degree, strategies"),
        ("grid", {"degree": 3}, "has no parameter 'degree'"),
        ("grid", {"density": 0.6}, "with 'random' payoffs has no parameter 'density'"),
        ("grid", {"payoffs": "ties", "densty": 0.6}, "did you mean 'density'?"),
        ("log-treewidth", {"width": 3}, "has no parameter 'width'"),
        ("tree", {"players": 0}, "family 'tree': players must be an integer from 1 to 100,000,000, not 0"),
        ("tree", {"players": 10.5}, "players must be an integer"),
        ("tree", {"players": "10"}, "not '10'"),
        ("tree", {"players": True}, "not True"),
        ("tree", {"players": 10**30}, "players must be an integer from 1 to"),
        ("tree", {"degree": 1}, "degree must be an integer from 2"),
        ("tree", {"seed": -1}, "seed must be an integer from 0"),
        ("tree", {"strategies": 0}, "strategies must be an integer from 1"),
        ("tree", {"strategies": 3, "payoffs": "best-shot"}, "payoff model 'best-shot': strategies must be 2, not 3"),
        ("tree", {"payoffs": "threshold", "threshold": 0}, "threshold must be an integer from 1"),
        ("tree", {"payoffs": "best-shot", "threshold": 2}, "has no parameter 'threshold'"),
        ("tree", {"payoffs": "influence", "strategies": 3}, "strategies must be 2"),
        ("tree", {"payoffs": "cut", "strategies": 10_000}, "numbers even as compact payoffs"),
        ("tree", {"strategies": 9, "payoffs": "parity"}, "strategies must be a prime"),
        ("tree", {"payoffs": "ties", "density": 0.4}, "density must be from 1/2 to 1"),
        ("tree", {"payoffs": "ties", "density": float("nan")}, "density must be from 1/2 to 1"),
        ("tree", {"payoffs": "ties", "density": "high"}, "density must be a number"),
        ("grid", {"players": 60, "width": 8}, "from 64 to 100,000,000 at width 8, not 60"),
        ("grid", {"width": 0}, "width must be an integer from 1"),
        ("bounded-degree", {"players": 7}, "take 6 or 8"),
        ("bounded-degree", {"players": 3}, "from 4 to"),
        ("bounded-degree", {"players": 9, "degree": 4, "bipartite": True}, "must be even for a bipartite"),
        ("bounded-degree", {"bipartite": "no"}, "bipartite must be true or false"),
        ("bounded-degree", {"degree": 28}, "degree must be an integer from 1 to 27"),
        ("bounded-degree", {"degree": 20, "strategies": 3}, "need at least 1.05e+12 payoffs"),
        ("grid", {"players": 10**8, "width": 100, "strategies": 3}, "lower players, strategies or degree"),
        ("bounded-treewidth", {"players": 59, "width": 10}, "from 60 to"),
        ("bounded-treewidth", {"degree": 2}, "degree must be an integer from 3"),
        ("bounded-hypertree-width", {"players": 32, "width": 3}, "from 33 to"),
        ("bounded-hypertree-width", {"players": 200, "degree": 19, "strategies": 3}, "depends on 19 others"),
        ("acyclic", {"players": 2}, "from 3 to"),
        ("log-treewidth", {"players": 64, "factor": 2}, "factor must be above 0 and at most 1.74"),
        ("log-treewidth", {"factor": 0}, "factor must be above 0"),
        ("log-treewidth", {"factor": float("inf")}, "factor must be above 0"),
        ("graph", {}, "the parameter 'graph' is required"),
        ("graph", {"graph": "absent.gr"}, "absent.gr"),
        ("graph", {"graph": [(0, 1)]}, "a networkx graph, not list"),
        ("graph", {"graph": nx.Graph()}, "no vert"),
        ("graph", {"graph": nx.path_graph(3), "players": 3}, "has no parameter 'players'"),
        ("graph", {"graph": nx.star_graph(["hub", *range(40)])}, "player hub depends on 40 others"),
    ],
)
def test_a_bad_parameter_is_refused_in_one_line(call, family, parameters, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        call(family, **parameters)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("players", [2, 10, 64, 1000])
def test_the_largest_factor_that_the_message_offers_is_accepted(players):
    with pytest.raises(InputError) as caught:
        check_parameters("log-treewidth", players=players, factor=100)
    largest = float(re.search(r"at most (\S+)", str(caught.value))[1])
    assert generate("log-treewidth", players=players, factor=largest).players == players


def test_generating_a_game_imports_no_heavy_library():
    code = (
        "import sys; from pnebench.generators import generate; generate('bounded-treewidth', payoffs='planted');"
        "print(sorted({'numba', 'scipy', 'networkx', 'pandas'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-I", "-c", code], text=True).strip() == "[]"
