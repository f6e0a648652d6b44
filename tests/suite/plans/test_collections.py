import sys
from pathlib import Path

import networkx as nx
import pytest
from network_files import edges_of, pairs

from pnebench.games import InputError, content_hash
from pnebench.generators import generate
from pnebench.suite.plans.instances import measure
from pnebench.suite.plans.suite_file import read_suite

CALLS = "100,1,2\n120,2,3\n140,3,1\n"


def origins_of(keys):
    Path("suite.toml").write_text(f"solvers = 'jt'\n[[sweep]]\n{keys}", encoding="utf-8")
    return {planned.run.instance: planned.origin for planned in read_suite("suite.toml").runs}


def write_folder(files):
    Path("mine").mkdir()
    for name, text in files.items():
        Path("mine", name).write_text(text)


def test_a_built_in_network_gets_each_model_and_is_placed_by_its_measured_width():
    origins = origins_of("collection = 'networkx/k*'\npayoffs = 'threshold'\nthreshold = [1, 3]")
    assert list(origins) == [f"networkx/karate-threshold-threshold={k}-seed0" for k in (1, 3)]
    origin = origins["networkx/karate-threshold-threshold=3-seed0"]
    instance = origin.build()
    expected = generate("graph", graph=nx.karate_club_graph(), payoffs="threshold", threshold=3)
    assert content_hash(instance.game) == content_hash(expected)
    facts = measure(origin, instance, "")
    assert (facts.family, facts.parameters) == ("collection", "collection=networkx,network=karate,threshold=3")
    assert (facts.players, facts.width) == (34, 5)


def test_topohubs_networks_are_all_there():
    topohub = pytest.importorskip("topohub")
    assert len(origins_of("collection = 'sndlib'")) == 26
    (origin,) = origins_of("collection = 'caida/3352'").values()
    assert len(origin.build().game.graph().edges()) == len(topohub.get("caida/2024-08/3352")["edges"])


def test_without_the_extra_the_suite_real_runs_and_says_what_it_leaves_out(monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "topohub", None)
    assert {planned.run.instance.partition("/")[0] for planned in read_suite("real").runs} == {"networkx"}
    assert "pip install 'pnebench[networks]'" in caplog.text


def test_a_folder_gives_its_networks_and_games_and_names_what_else_it_holds(caplog):
    notes = "file\tnodes\tedges\n" + "".join(f"{name}\t{len(name)}\t9\n" for name in ("a", "bb", "ccc", "dddd"))
    write_folder({"a.edges": "1 2\n", "b.edges": "1 2\n2 3\n", "c.bnet": "x, !y\ny, !x\n"} | {"README.txt": "My data"})
    Path("mine/sizes.tsv").write_text(notes)
    origins = origins_of("collection = 'mine'")
    assert list(origins) == ["mine/a.edges-best-shot-seed0", "mine/b.edges-best-shot-seed0", "mine/c.bnet"]
    assert origins["mine/c.bnet"].outline().parameters == "collection=mine,network=c.bnet"
    assert "README.txt" in caplog.text
    assert "sizes.tsv" in caplog.text


@pytest.mark.parametrize("keys", ["collection = 'mine'", "family = 'graph'\ngraph = 'mine/*.csv'"])
def test_the_options_of_a_network_are_part_of_its_instance(keys):
    write_folder({"calls.csv": CALLS})
    options = ["columns = '2,3'", "columns = [2, 3]", "columns = '2,3'\nskip_rows = 1", "layout = 'adjacency-list'"]
    origins = origins_of("[[sweep]]\n".join(f"{keys}\n{option}\n" for option in options))
    graphs = [edges_of(origin.build().game.graph()) for origin in origins.values()]
    assert graphs == [pairs("1-2/2-3/3-1"), pairs("2-3/3-1"), pairs("100-1/100-2/120-2/120-3/140-3/140-1")]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("collection = 'topozo'", "did you mean 'topozoo'?"),
        ("collection = 'networkx/karat'", "did you mean 'karate'?"),
        ("collection = 'networkx'\nfamily = 'tree'", "takes no `family`"),
        ("collection = 'networkx'\ncolumns = '1,2'", "columns is for a network in a file"),
        ("collection = 'networkx'\npayoffs = 'random'", "networkx/lesmis: "),
        ("collection = 'mine/*.bnet'\npayoffs = 'cut'", "holds only games"),
        ("collection = 'mine'\noptional = true", "--skip-rows 1"),
    ],
)
def test_a_faulty_collection_is_named_before_anything_runs(keys, message):
    write_folder({"a.csv": "Wer,Wen\nAnn,Bo\n", "b.csv": "1,2\n", "c.bnet": "x, x\n"})
    with pytest.raises(InputError) as raised:
        origins_of(keys)
    assert message in str(raised.value)
