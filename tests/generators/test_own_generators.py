"""Users' own families and payoff models, in an installed package of theirs."""

import sys

import pytest
from oracles import equilibria

from pnebench.games import InputError
from pnebench.generators import Known, check_parameters, families, generate, generate_instance, payoff_models
from pnebench.widths import validate_tree_decomposition

MODULE = '''
import networkx as nx
import numpy as np

from pnebench.games import Game
from pnebench.generators import Topology, generate
from pnebench.widths import Graph, TreeDecomposition


def ring(rng, players=6):
    """A cycle.

    More about it."""
    return nx.cycle_graph("abcdefgh"[:players])


def fan(rng, *, players, lower=2, skip=0):
    graph = Graph.from_edges(players, [(v, (v + 1) % players) for v in range(players)])
    bags = [(0, v, v + 1) for v in range(1 + skip, players - 1)]
    return Topology(graph, TreeDecomposition.from_bags(bags, range(-1, len(bags) - 1)), width=2, lower_bound=lower)


def dominant(rng, graph, *, favorite=0):
    """Everybody has the same dominant strategy."""
    scopes = graph.closed_neighborhoods()
    tables = [np.repeat(np.arange(2) == favorite, 2**degree) for degree in graph.degrees]
    return Game(np.full(graph.vertices, 2), scopes.offsets, scopes.members, np.concatenate(tables))


def elsewhere(rng, graph):
    return generate("bounded-degree", players=graph.vertices, degree=2, seed=99)


def nothing(rng, graph=None):
    return None
'''
ENTRY_POINTS = """
[pnebench.families]
ring = their_games:ring
grid = their_games:ring
broken = their_games:absent

[pnebench.payoffs]
dominant = their_games:dominant
"""


@pytest.fixture(autouse=True)
def their_package(tmp_path, monkeypatch):
    (tmp_path / "their_games.py").write_text(MODULE)
    metadata = tmp_path / "their_games-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: their-games\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text(ENTRY_POINTS)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("their_games", None)


@pytest.mark.parametrize("family", ["ring", "their_games:ring"])
def test_an_own_family_takes_its_parameters_and_any_model(family):
    assert len(equilibria(generate(family, players=8, payoffs="best-shot"))) == 10


@pytest.mark.parametrize("payoffs", ["dominant", "their_games:dominant"])
def test_an_own_model_takes_its_parameters_and_any_family(payoffs):
    instance = generate_instance("ring", payoffs=payoffs, favorite=1)
    assert equilibria(instance.game) == [(1,) * 6]
    assert sorted(instance.game.names) == list("abcdef")
    assert instance.known() == Known()


def test_an_own_certificate_is_shuffled_with_the_players():
    instance = generate_instance("their_games:fan", players=20)
    validate_tree_decomposition(instance.decomposition, instance.game.graph())
    assert (instance.width, instance.lower_bound) == (2, 2)


def test_entry_points_are_listed_but_cannot_replace_what_is_built_in():
    assert families()["ring"] == "A cycle."
    assert payoff_models()["dominant"] == "Everybody has the same dominant strategy."
    assert "cannot be loaded" in families()["broken"]
    assert generate("grid", players=9).graph().degrees.max() == 4


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("broken", {}, "family 'broken' cannot be loaded: AttributeError"),
        ("no_such_module:ring", {}, "cannot be loaded: ModuleNotFoundError"),
        ("their_games:np", {}, "must be a function"),
        ("rign", {}, "did you mean 'ring'"),
        ("ring", {"width": 2}, "has no parameter 'width'"),
        ("their_games:fan", {}, "the parameter 'players' is required"),
    ],
)
def test_a_bad_name_or_parameter_is_refused_before_anything_runs(family, parameters, message):
    with pytest.raises(InputError, match=message):
        check_parameters(family, **parameters)


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("their_games:nothing", {}, "family 'their_games:nothing': expected a Graph .* not NoneType"),
        ("ring", {"players": 0}, "no vert"),
        ("their_games:fan", {"players": 6, "skip": 1}, "family 'their_games:fan': .*bag"),
        ("their_games:fan", {"players": 6, "lower": 3}, "the lower bound 3 exceeds"),
        ("ring", {"payoffs": "their_games:nothing"}, "expected a Game, not NoneType"),
        ("ring", {"payoffs": "their_games:elsewhere"}, "exactly the neighbours"),
    ],
)
def test_what_an_own_generator_returns_is_checked(family, parameters, message):
    with pytest.raises(InputError, match=message):
        generate(family, **parameters)
