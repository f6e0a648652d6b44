"""Files shaped like those that people download, with the sizes and counts that they must give."""

import csv
import gzip
from pathlib import Path

import networkx as nx
import pytest
from network_files import edges_of, read_or_ask

from pnebench.games import read_graph

FIXTURES = Path(__file__).parent / "fixtures"
EXPECTED = list(csv.DictReader((FIXTURES / "expected.tsv").read_text().splitlines(), delimiter="\t"))
each_sample = pytest.mark.parametrize("sample", EXPECTED, ids=lambda sample: sample["file"])


def read(path, sample):
    return read_graph(path) if sample["must"] == "read" else read_or_ask(path)


def text_of(sample):
    data = (FIXTURES / sample["file"]).read_bytes()
    return (gzip.decompress(data) if sample["file"].endswith(".gz") else data).decode()


@each_sample
def test_a_sample_gives_its_nodes_edges_and_maximal_independent_sets(sample):
    graph = read(FIXTURES / sample["file"], sample)
    network = nx.empty_graph(graph.vertices)
    network.add_edges_from(graph.edges().tolist())
    found = len(network), network.size(), sum(1 for _ in nx.find_cliques(nx.complement(network)))
    assert found == tuple(int(sample[key]) for key in ("nodes", "edges", "best_shot_count"))


@each_sample
def test_encodings_line_ends_separators_and_gzip_change_nothing(saved, sample):
    name, text = sample["file"].removesuffix(".gz"), text_of(sample)
    copies = [text.replace("\n", "\r\n").encode("utf-16"), text.replace("\n", "\r").encode("utf-8-sig")]
    if not name.endswith((".gml", ".graphml", ".gexf", ".json", ".net", ".edgelist")):
        own = next(mark for mark in "\t;, " if mark in text)
        copies += [text.replace(own, other).encode() for other in "\t;,| "]
    original = read(FIXTURES / sample["file"], sample)
    for copy in copies:
        for path in (saved(name, copy), saved(f"{name}.gz", gzip.compress(copy))):
            graph = read(path, sample)
            assert (graph.names, edges_of(graph)) == (original.names, edges_of(original))


def test_the_public_networks_have_their_published_sizes(reference_data):
    for folder in ("graphs", "networks"):
        with (reference_data / folder / f"{folder}.tsv").open(encoding="utf-8") as table:
            for row in csv.DictReader(table, delimiter="\t"):
                graph = read_graph(reference_data / folder / row["file"])
                assert (graph.vertices, len(graph.edges())) == (int(row["n"]), int(row["m"])), row["file"]
