import json

import networkx as nx
from oracles import equilibria

from pnebench.games import content_hash, read_game


def test_every_public_game_has_the_equilibria_that_gambit_finds(reference_data):
    expected = json.loads((reference_data / "games" / "expected.json").read_text())
    found = {name: list(map(list, equilibria(read_game(reference_data / "games" / name)))) for name in expected}
    assert found
    assert found == {name: entry["equilibria"] for name, entry in expected.items()}


def test_gamut_graphical_games_get_their_graphs_back(reference_data):
    shapes = {"tree7": nx.balanced_tree(2, 2), "star5": nx.star_graph(4), "grid9": nx.grid_2d_graph(3, 3)}
    for name, shape in shapes.items():
        graph = read_game(reference_data / "games" / "gamut_generated" / f"{name}.nfg").graph()
        assert nx.is_isomorphic(nx.Graph(graph.edges().tolist()), shape)


def test_gamuts_three_outputs_hold_the_same_game(reference_data):
    star = reference_data / "games" / "gamut_generated" / "star5"
    assert len({content_hash(read_game(star.with_suffix(suffix))) for suffix in (".nfg", ".gam", ".game")}) == 1
