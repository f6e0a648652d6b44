"""Exported files, read back by their own description and by outside solvers."""

import math
import tempfile
from pathlib import Path
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from oracles import count_unsatisfied, equilibria, small_games, violations
from pysat.formula import CNF
from rival_games import models, needs, pennies

from pnebench.games import InputError
from pnebench.generators import generate
from pnebench.solvers import solve
from pnebench.solvers.adapters.interrupts import reclaim_ctrl_c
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


@pytest.mark.parametrize("epsilon", [0, 0.25, 1e-9])
@settings(max_examples=20)
@given(game=small_games())
def test_the_uai_factors_multiply_to_epsilon_to_the_unsatisfied(epsilon, game):
    words = iter(exported(write_uai, game, epsilon).split())

    def counted_list(kind):
        return [kind(next(words)) for _ in range(int(next(words)))]

    assert next(words) == "MARKOV"
    sizes = np.array(counted_list(int))
    profiles, product = np.indices(sizes), np.ones(sizes)
    for scope in [counted_list(int) for _ in range(int(next(words)))]:
        product *= np.reshape(counted_list(float), sizes[scope])[tuple(profiles[scope])]
    assert next(words, None) is None
    np.testing.assert_allclose(product, epsilon ** violations(game))


@needs("pyganak")
@every_encoding
@GRIDS
def test_ganak_on_the_cnf_counts_as_jt_does(encoding, payoffs, seed):
    import pyganak

    game = grid(payoffs, seed)
    text = exported(write_cnf, game, encoding)
    counter = pyganak.Counter()
    counter.new_vars(header(text)[0])
    counter.add_clauses(CNF(from_string=text).clauses)
    assert counter.count() == solve(game, "jt", "count").count


@needs("pytoulbar2")
@pytest.mark.parametrize("epsilon", [0, 0.5])
@GRIDS
def test_toulbar2_on_the_uai_finds_what_jt_does(epsilon, payoffs, seed, tmp_path):
    import pytoulbar2

    game = grid(payoffs, seed)
    write_uai(game, tmp_path / "game.uai", epsilon)
    network = pytoulbar2.CFN()
    try:
        network.Read(str(tmp_path / "game.uai"))
        found = network.Solve()
    except network.Contradiction:
        found = None
    reclaim_ctrl_c()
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
