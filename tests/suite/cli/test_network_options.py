import json
from pathlib import Path

import pytest

from pnebench.games import content_hash, read_game, read_graph
from pnebench.generators import generate

CALLS = "Calls in May\n1600000000,1,2\n1600000020,2,3\n1600000040,3,1\n"


@pytest.mark.parametrize(
    "command", ["width calls.csv", "convert calls.csv a.gr", "generate graph --graph calls.csv -o a.json"]
)
def test_each_command_asks_and_then_says_what_it_read(cli, command):
    Path("calls.csv").write_text(CALLS)
    asked = cli(command)
    assert (asked.code, asked.out) == (2, "")
    assert "--columns 2,3 reads each row as an edge: 3 nodes and 3 edges" in asked.err
    told = cli(f"{command} --columns 2,3 --layout edges --skip-rows 1")
    assert told.code == 0
    assert told.err.count("Read calls.csv as an edge list in columns 2 and 3: 3 nodes and 3 edges") == 1


def test_the_threshold_reaches_the_model(cli):
    assert cli("generate tree --players 6 --payoffs threshold --threshold 3 -o a.json").code == 0
    assert content_hash(read_game("a.json")) == content_hash(
        generate("tree", players=6, payoffs="threshold", threshold=3)
    )


def test_json_and_names_that_start_with_out_may_be_games_or_networks(cli):
    Path("out.bnet").write_text("a, !b\nb, a & c\nc, b\n")
    Path("net.json").write_text(
        json.dumps({"nodes": [{"id": "a"}, {"id": "b"}], "edges": [{"source": "a", "target": "b"}]})
    )
    Path("out.toy").write_text("% sym unweighted\n1 2\n")
    assert cli("convert out.bnet out.json").code == 0
    for name, edges in (("out.bnet", 2), ("out.json", 2), ("net.json", 1), ("out.toy", 1)):
        assert cli(f"convert {name} out.gr").code == 0
        assert len(read_graph("out.gr").edges()) == edges
    assert "does not apply" in cli("width out.json --layout matrix").err


def test_an_export_that_cannot_hold_a_hub_is_refused_with_its_size(cli):
    Path("star.txt").write_text("".join(f"0 {leaf}\n" for leaf in range(1, 5001)))
    assert cli("generate graph --graph star.txt --payoffs best-shot -o star.npz").code == 0
    refused = cli("convert star.npz star.nfg")
    assert (refused.code, refused.err.count("\n"), Path("star.nfg").exists()) == (2, 1, False)
    assert "limit" in refused.err
