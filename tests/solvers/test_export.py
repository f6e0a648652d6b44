"""Exported files, read back by their own description and by outside solvers."""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import get_args

import networkx as nx
import numpy as np
import pytest
from compact_games import random_case
from hypothesis import given, settings
from oracles import count_unsatisfied, equilibria, small_games, violations
from pysat.formula import CNF
from rival_games import models, needs, pennies

from pnebench.games import InputError, Pairwise, game_from_aggregate, game_from_tables
from pnebench.generators import generate
from pnebench.solvers import export, solve
from pnebench.solvers.encodings.clauses import Encoding
from pnebench.solvers.export import write_cnf, write_uai

every_encoding = pytest.mark.parametrize("encoding", get_args(Encoding))


def exported(write, game, option):
    with tempfile.TemporaryDirectory() as folder:
        write(game, path := Path(folder, "game"), option)
        return path.read_text()


def header(text):
    return [int(word) for word in next(line for line in text.splitlines() if line.startswith("p cnf")).split()[2:]]


def decode(text, values):
    """Follow the instructions in the file's comments."""
    profile = []
    for _, _, player, kind, *variables in (line.split() for line in text.splitlines() if line.startswith("c player")):
        assert int(player) == len(profile)
        true = [index for index, variable in enumerate(variables) if values[int(variable)]]
        profile += {"bits": [sum(2**index for index in true)], "one-hot": true}[kind]
    return tuple(profile)


def grid(payoffs, seed):
    strategies = 2 if payoffs == "best-shot" else 3
    return generate("grid", players=18, width=3, strategies=strategies, payoffs=payoffs, seed=seed)


GRIDS = pytest.mark.parametrize(
    ("payoffs", "seed"), [("best-shot", 0), ("planted", 0), ("ties", 0), ("parity", 0), ("random", 0), ("random", 1)]
)


@every_encoding
@settings(max_examples=20)
@given(game=small_games())
def test_the_comments_turn_the_models_into_the_equilibria(encoding, game):
    text = exported(write_cnf, game, encoding)
    variables, count = header(text)
    clauses = CNF(from_string=text).clauses
    assert len(clauses) == count
    assert sorted(decode(text, values) for values in models(variables, clauses)) == equilibria(game)


def uai_weights(text, players):
    """Each profile's product of the factors, summed over any further variables."""
    words = iter(text.split())

    def counted_list(kind):
        return [kind(next(words)) for _ in range(int(next(words)))]

    assert next(words) == "MARKOV"
    sizes = np.array(counted_list(int))
    scopes = [counted_list(int) for _ in range(int(next(words)))]
    factors = [(scope, np.reshape(counted_list(float), sizes[scope])) for scope in scopes]
    assert next(words, None) is None
    rows, weights = np.zeros((1, 0), dtype=int), np.ones(1)
    for variable, size in enumerate(sizes):
        rows = np.column_stack([np.repeat(rows, size, axis=0), np.tile(np.arange(size), len(rows))])
        weights = np.repeat(weights, size)
        for scope, table in factors:
            if max(scope) == variable:
                weights = weights * table[tuple(rows[:, scope].T)]
        rows, weights = rows[weights > 0], weights[weights > 0]
    totals = np.zeros(sizes[:players])
    np.add.at(totals, tuple(rows[:, :players].T), weights)
    return totals


@pytest.mark.parametrize("epsilon", [0, 0.25, 1e-9])
@settings(max_examples=20)
@given(game=small_games())
def test_the_uai_factors_multiply_to_epsilon_to_the_unsatisfied(epsilon, game):
    text = exported(write_uai, game, epsilon)
    assert int(text.split()[1]) == game.players
    np.testing.assert_allclose(uai_weights(text, game.players), epsilon ** violations(game))


@pytest.mark.parametrize("epsilon", [0, 0.25])
def test_the_further_variables_of_a_uai_file_change_no_weight(epsilon, monkeypatch):
    monkeypatch.setattr(export, "_WHOLE_FACTOR", 0)
    monkeypatch.setattr(export, "MAX_TABLE_ENTRIES", 0)
    for case in (random_case(seed, players=4, huge=False) for seed in range(20)):
        weights = uai_weights(exported(write_uai, case.game, epsilon), 4)
        np.testing.assert_allclose(weights.ravel(), [epsilon ** len(case.unsatisfied(p)) for p in case.profiles])


def test_a_compact_game_whose_tables_fit_has_one_variable_and_one_factor_a_player():
    words = exported(write_uai, game_from_aggregate(nx.star_graph(15), [[0, 2], [1, 1]]), 0).split()
    assert (words[1], words[18]) == ("16", "16")


def test_a_hub_takes_small_files():
    game = game_from_aggregate(nx.star_graph(300), [[0, 2], [1, 1]])
    assert len(exported(write_uai, game, 0)) < 50_000
    assert header(exported(write_cnf, game, "log"))[0] == 301


def test_sums_that_no_uai_file_can_hold_are_refused_with_their_size(tmp_path):
    weights = [[[0, 0], [-weight, weight]] for weight in np.random.default_rng(0).integers(2**50, size=60).tolist()]
    hub = Pairwise(weights)
    game = game_from_tables([hub, *[[0, 0]] * 60], [list(range(1, 61)), *[[]] * 60])
    with pytest.raises(InputError, match=r"cannot hold this game.*\d"):
        write_uai(game, tmp_path / "game.uai")
    assert not list(tmp_path.iterdir())


@needs("pyganak")
@pytest.mark.parametrize("encoding", ["log", "support"])
@GRIDS
def test_ganak_on_the_cnf_counts_as_jt_does(encoding, payoffs, seed):
    import pyganak

    game = grid(payoffs, seed)
    text = exported(write_cnf, game, encoding)
    counter = pyganak.Counter()
    counter.new_vars(header(text)[0])
    counter.add_clauses(CNF(from_string=text).clauses)
    assert counter.count() == solve(game, "jt", "count").count


TOULBAR2_ON_THE_FILE = """
import json, pathlib, pytoulbar2
network = pytoulbar2.CFN()
try:
    network.Read("game.uai")
    found = network.Solve()
except network.Contradiction:
    found = None
pathlib.Path("found.json").write_text(json.dumps(found))
"""


@needs("pytoulbar2")
@pytest.mark.parametrize("epsilon", [0, 0.5])
@GRIDS
def test_toulbar2_on_the_uai_finds_what_jt_does(epsilon, payoffs, seed, tmp_path):
    game = grid(payoffs, seed)
    write_uai(game, tmp_path / "game.uai", epsilon)
    # toulbar2 keeps state for the whole process, and may crash on a file that it reads after a contradiction.
    subprocess.run([sys.executable, "-c", TOULBAR2_ON_THE_FILE], cwd=tmp_path, check=True, capture_output=True)
    found = json.loads((tmp_path / "found.json").read_text())
    least = solve(game, "jt", "closest").unsatisfied
    if least and not epsilon:
        assert found is None
    else:
        assert count_unsatisfied(game, found[0]) == least


@pytest.mark.parametrize(
    ("write", "option", "message"),
    [(write_cnf, "suport", "did you mean 'support'"), *((write_uai, e, "epsilon") for e in (-0.1, 1, math.nan))],
)
def test_a_bad_option_is_refused_and_writes_nothing(write, option, message, tmp_path):
    with pytest.raises(InputError, match=message):
        write(pennies(), tmp_path / "game", option)
    assert not list(tmp_path.iterdir())
