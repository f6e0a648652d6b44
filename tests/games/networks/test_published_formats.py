import gzip
import io
import json
import random
import re
import tarfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
from network_files import edges_of, pairs

from pnebench.core import text as text_files
from pnebench.games import InputError, read_game, read_graph

MATRIX = "%%MatrixMarket matrix coordinate"
# Each is the path 1-2-3, and 4 on its own.
PATHS = {
    "general.mtx": f"{MATRIX} real general\n% note\n4 4 4\n1 2 .5\n2 1 .5\n\n3 2 -1e3\n3 4 0",
    "valued.mtx": f"{MATRIX} pattern symmetric\n4 4 2\n2 1 7\n3 2 7\n",
    "unsized.mtx": f"{MATRIX} pattern symmetric\n% 3 4 4\n2 1\n3 2\n4 4\n",
    "bare.mtx": "4 4 2\n2 1\n3 2\n",
    "matrix.txt": f"{MATRIX} integer symmetric\n4 4 2\n2 1 1\n3 2 1\n",
    "arcs.net": '*Network x\n*vertices 4\n*Arcs :1 "likes"\n1 2 1\n*Arcs :2 "helps"\n3 2\n*Edges\n',
    "twins.net": '% note\n*Vertices 4\n1 "a b" 0.1 0.2\n2 "a b"\n*Edgeslist\n2 1 3\n',
    "matrix.paj": "*Vertices 4\n*Matrix\n0 1 0 0\n1 0\n1 0\n0 1 0 0\n0 0 0 0\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
    "both_ways.col": "c note\np col 4 2\nn 1 5\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
    "pace.gr": "p tw 4 2\n1 2\ncomment\n2 3\n",
    "metis.graph": "% note\n4 2 1\n2 9\n1 9 3 9\n2 9\n\n",
    "out.moreno.v2": "% asym positive\n% 2 4 4\n1 2 5 1700000000\n3 2 1 1700000001\n",
    "cytoscape.sif": "2 pp 1 3\n4\n",
    "networkx.adjlist": "1 2\n2 3\n3\n4\n",
    "d3.json": '{"nodes": [{"name": "1"}, {"name": "2"}, {"name": "3"}, {"name": "4"}],'
    '"links": [{"source": 0, "target": 1}, {"source": 2, "target": 1}]}',
    "gephi.gexf": '<gexf xmlns="http://gexf.net/1.3"><graph><nodes><node id="g"><nodes><node id="a" label="1"/></nodes>'
    '</node><node id="b" label="2"/><node id="c" label="3"/><node id="d" label="4"/></nodes>'
    '<edges><edge source="a" target="b"/><edge source="b" target="c"/></edges></graph></gexf>',
    "igraph.gml": 'graph [ node [ id 1e+05 name "1" x -Inf ] node [ id 2 name "2" x NaN y 1e-05 ]'
    '\nnode [ id 3 name "3" ] node [ id 4 name "4" ] node [ id 5 isGroup 1 ]'
    "\nedge [ source 100000 target 2 ] edge [ source 2 target 3 ] ]",
}


@pytest.mark.parametrize("name", PATHS)
def test_each_format_gives_the_same_network(saved, name):
    graph = read_graph(saved(name, PATHS[name]))
    assert (graph.names, edges_of(graph)) == (tuple("1234"), pairs("1-2/2-3"))


@pytest.mark.parametrize("name", PATHS)
def test_a_damaged_file_gives_a_network_or_our_own_error(saved, name):
    rng, refused = random.Random(name), 0
    for _ in range(40):
        words = re.findall(r"\w+|\W", PATHS[name])
        words[rng.randrange(len(words))] = rng.choice(["", "0", "-1", "1.5", "9" * 30, "²", "x", "\n", '"', "[]", "*"])
        try:
            read_graph(saved(name, "".join(words)))
        except InputError:
            refused += 1
    assert refused or name.endswith((".sif", ".adjlist"))


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("n.net", nx.write_pajek),
        ("n.gexf", nx.write_gexf),
        ("n.graphml.gz", nx.write_graphml),
        ("n.json", lambda network, path: path.write_text(json.dumps(nx.node_link_data(network, edges="links")))),
    ],
)
def test_what_networkx_publishes_is_read_back(tmp_path, name, write):
    network = nx.Graph(nx.davis_southern_women_graph().edges)
    write(network, tmp_path / name)
    graph = read_graph(tmp_path / name)
    assert (graph.names, edges_of(graph)) == (tuple(network), set(map(frozenset, network.edges)))


@pytest.mark.parametrize("matrix", [nx.to_numpy_array, nx.to_scipy_sparse_array])
def test_what_scipy_writes_is_read_back(tmp_path, matrix):
    network = nx.karate_club_graph()
    scipy.io.mmwrite(tmp_path / "n.mtx", matrix(network))
    assert np.array_equal(read_graph(tmp_path / "n.mtx").edges(), sorted(network.edges))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("out.club", "% bip unweighted\n% 2 2 3\n1 1\n2 1\n"),
        ("n.edges", "% bip unweighted\n% 2 2 3\n1,1\n2,1\n"),
        ("n.mtx", f"{MATRIX} pattern general\n2 3 2\n1 1\n2 1\n"),
    ],
)
def test_two_sides_that_are_each_numbered_from_one_stay_apart(saved, name, text):
    graph = read_graph(saved(name, text))
    assert (graph.names, edges_of(graph)) == (("L1", "L2", "R1", "R2", "R3"), pairs("L1-R1/L2-R1"))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        (
            "n.mtx",
            f"{MATRIX} pattern general\n40000000 40000000 3\n1 2\n",
            "line 2 announces 3 edges, but the file has 1",
        ),
        ("n.mtx", f"{MATRIX} pattern general\n% note\n3 3 2\n1 2\n1 4\n", "Line 5"),
        ("n.mtx", f"{MATRIX} pattern general\n3 3 1\n1 2.5\n", "line 3: expected a row"),
        ("n.mtx", f"{MATRIX} real general\n1 2\n2 3\n", "line 2: expected the numbers of rows"),
        ("n.col", "c\np edge 3 2\ne 1 2\n", "line 2 announces 2 edges, but the file has 1"),
        ("n.col", "p edge 3 1\ne 1 4\n", "line 2: vertex 4 is outside 1 to 3"),
        ("n.gr", "p tw 99999999999 0\n", "the limit is 50,000,000"),
        ("n.graph", "3 2\n2\n1 3\n", "line 1 announces 4 neighbours, but the file has 3"),
        ("n.net", '*Vertices 3\n1 "a"\n', "may be cut off"),
        ("n.net", "*Vertices 3\n*Edges 2\n1 2\n", "line 2 announces 2 edges"),
        ("n.paj", "*Network a\n*Vertices 2\n*Edges\n1 2\n*Network b\n", "line 5: a second network"),
        ("out.n", "% sym unweighted\n% 3 3 3\n1 2\n2 3\n", "line 2 announces 3 edges on 3 nodes, but the file has 2"),
        ("out.n", "% bip unweighted\n% 2 1 2\n1 2\n2 1\n", "line 2 announces 2 edges on 1 and 2 nodes"),
        ("n.gexf", '<!DOCTYPE g [<!ENTITY a "b">]><gexf/>', "entities"),
        ("n.json", '{"nodes": [{"id": 1}], "edges": [{"source": 0, "target": 1}]}', "edge 1 has the source '0'"),
        ("n.json", '{"format": "pnebench-game", "players": []}', "this is a game"),
        ("n.tar.bz2", "", "unpack the archive"),
    ],
    ids=lambda text: text[:30],
)
def test_a_file_that_disagrees_with_itself_is_refused_with_the_place(saved, name, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(saved(name, text))


def test_a_damaged_or_oversized_archive_is_refused(saved, monkeypatch):
    packed, tarred = gzip.compress(b"1 2\n" * 1000), io.BytesIO()
    with tarfile.open(fileobj=tarred, mode="w:gz") as archive:
        archive.add(saved("out.n", "1 2\n"))
    faults = {"cut off": packed[:-9], "corrupt": packed[:-8] + bytes(8), "tar archive": tarred.getvalue()}
    for cause, data in faults.items():
        with pytest.raises(InputError, match=cause):
            read_graph(saved("n.txt.gz", data))
    monkeypatch.setattr(text_files, "MAX_TEXT_BYTES", 3999)
    with pytest.raises(InputError, match="unpacks to over 3,999 bytes"):
        read_graph(saved("n.txt.gz", packed))


@pytest.mark.parametrize("name", ["d3.json", "out.moreno.v2"])
def test_a_network_with_a_name_like_a_games_is_told_from_one(saved, name):
    with pytest.raises(InputError, match="generate graph"):
        read_game(saved(name, PATHS[name]))
