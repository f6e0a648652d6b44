"""How fast networks load. Time and peak memory should grow as the file does, from 100,000 edges to a million."""

import gzip
import tracemalloc

import numpy as np
import pytest

from pnebench.games import read_graph

# The head of each file, and the form of an edge.
FILES = {
    "snap.txt.gz": ("# Nodes: {nodes} Edges: {edges}\n", "{}\t{}\n"),
    "weighted.csv": ("", "{},{},0.5\n"),
    "named.csv": ("source,target\n", "p{},p{}\n"),
    "matrix.mtx": ("%%MatrixMarket matrix coordinate pattern general\n{nodes} {nodes} {edges}\n", "{} {}\n"),
    "dimacs.col": ("p edge {nodes} {edges}\n", "e {} {}\n"),
    "pajek.net": ("*Vertices {nodes}\n*Edges\n", "{} {}\n"),
}


@pytest.mark.benchmark(group="read a network")
@pytest.mark.parametrize("edges", [100_000, 1_000_000])
@pytest.mark.parametrize("name", FILES)
def test_read_network(benchmark, tmp_path, name, edges):
    nodes, (head, row) = edges // 5, FILES[name]
    # A ring in which each node is joined to the next five, in a random order.
    steps, left = np.divmod(np.random.default_rng(0).permutation(edges), nodes)
    rows = map(row.format, (left + 1).tolist(), ((left + steps + 1) % nodes + 1).tolist())
    data = (head.format(nodes=nodes, edges=edges) + "".join(rows)).encode()
    (tmp_path / name).write_bytes(gzip.compress(data, 1) if name.endswith(".gz") else data)

    graph = benchmark.pedantic(read_graph, [tmp_path / name], rounds=1)
    assert graph.degrees.tolist() == [10] * nodes
    tracemalloc.start()
    read_graph(tmp_path / name)
    benchmark.extra_info["peak_bytes_an_edge"] = tracemalloc.get_traced_memory()[1] // edges
    tracemalloc.stop()
