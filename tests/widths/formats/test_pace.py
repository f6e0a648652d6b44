import pytest
from hypothesis import given, settings
from width_oracles import bag_sets, edge_sets, graphs, hypergraphs, published

from pnebench import widths
from pnebench.widths import InputError, read_gr, read_htd, read_hypergraph, read_td

READERS = {"gr": read_gr, "td": read_td, "hgr": read_hypergraph, "hg": read_hypergraph, "htd": read_htd}


def read(folder, suffix, text):
    path = folder / f"input.{suffix}"
    path.write_bytes(text.encode())
    return READERS.get(suffix, read_hypergraph)(path)


@settings(max_examples=25)
@given(graph=graphs())
def test_a_graph_and_its_decomposition_survive_their_files(graph, tmp_path):
    td = widths.tree_decomposition(graph, seconds=0)
    widths.write_gr(graph, tmp_path / "a.gr")
    widths.write_td(td, graph.vertices, tmp_path / "a.td")
    again, tree = read_gr(tmp_path / "a.gr"), read_td(tmp_path / "a.td")
    assert (again.vertices, again.edges().tolist()) == (graph.vertices, graph.edges().tolist())
    assert (bag_sets(tree), tree.parents.tolist().count(-1)) == (bag_sets(td), 1)
    widths.validate_tree_decomposition(tree, again)


@settings(max_examples=25)
@given(hypergraph=hypergraphs())
def test_a_hypergraph_and_its_decomposition_survive_their_files(hypergraph, tmp_path):
    hd = widths.hypertree_decomposition(hypergraph, seconds=0)
    widths.write_hgr(hypergraph, tmp_path / "a.hgr")
    widths.write_htd(hd, hypergraph, tmp_path / "a.htd")
    again, found = read_hypergraph(tmp_path / "a.hgr"), read_htd(tmp_path / "a.htd")
    assert (again.vertices, edge_sets(again)) == (hypergraph.vertices, edge_sets(hypergraph))
    assert (found.width, found.tree.parents.tolist().count(-1)) == (hd.width, 1)
    widths.validate_hypertree_decomposition(found, again)


def test_goatd_accepts_the_files_that_are_written(tmp_path):
    goatd = pytest.importorskip("goatd", reason="goatd has no wheel for this platform")
    graph = widths.Graph.from_edges(7, [(0, 1), (1, 2), (2, 0), (3, 4)])
    widths.write_gr(graph, tmp_path / "a.gr")
    widths.write_td(widths.tree_decomposition(graph), 7, tmp_path / "a.td")
    td = goatd.TreeDecomposition.from_td((tmp_path / "a.td").read_text())
    td.validate(goatd.Graph.from_gr((tmp_path / "a.gr").read_text()))
    assert td.treewidth == 2


@pytest.mark.parametrize("comment", ["", "c in the middle\r\n"])
def test_a_graph_may_have_comments_loops_repeats_and_isolated_vertices(tmp_path, comment):
    graph = read(tmp_path, "gr", f"\ufeffc first\r\np tw 4 4\r\n1 2\r\n{comment}\r\n2\t1 \r\n3 3\r\n2 3")
    assert (graph.vertices, graph.edges().tolist()) == (4, [[0, 1], [1, 2]])


def test_bags_may_be_empty_and_come_in_any_order(tmp_path):
    td = read(tmp_path, "td", "s td 3 2 3\nb 3\n3 2\nb 2 2 3\nc note\nb 1 1 2\n2 1\n")
    assert (bag_sets(td), td.parents.tolist()) == ([{0, 1}, {1, 2}, set()], [-1, 0, 1])


def test_a_hypertree_decomposition_keeps_its_root_and_ignores_zero_weights(tmp_path):
    hd = read(tmp_path, "htd", "s htd 2 1 3 2\nb 1 1 2\nb 2 2 3\n2 1\nw 1 1 1\nw 1 2 0\nw 2 2 1\n")
    assert (hd.tree.parents.tolist(), hd.cover(0).tolist(), hd.cover(1).tolist()) == ([1, -1], [0], [1])


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("hg", "% (a comment).\nfirst:1 (a, b.1,\n a), % more\nsecond(b.1,c) .\n"),
        ("txt", "e(a,b),e(b,c)."),
        ("txt", "c PACE\np htd 3 2\n2 2 3\n1 1 2\n"),
    ],
)
def test_both_hypergraph_formats_are_read(tmp_path, suffix, text):
    assert edge_sets(read(tmp_path, suffix, text)) == [{0, 1}, {1, 2}]


@pytest.mark.parametrize(
    ("suffix", "text", "fault"),
    [
        ("gr", "", "the header 'p tw VERTICES EDGES' is missing"),
        ("gr", "c x\n1 2\n", "line 2: expected the header"),
        ("gr", "p tw 2000000000 0\n", "line 1: VERTICES is 2,000,000,000 in the header; the limit"),
        ("gr", "p tw -1 0\n", "line 1: expected a whole number"),
        ("gr", "p tw 2 1\n1 " + "9" * 5000, "line 2: expected a whole number"),
        ("gr", "p tw 2 1\n0 1\n", "line 2: vertex 0 is outside 1 to 2"),
        ("gr", "p tw 2 2\n1 2\n\n1 3\n", "line 4: vertex 3 is outside 1 to 2"),
        ("gr", "p tw 2 2\n1 2 1\n2\n", "line 2: expected two vertex numbers"),
        ("gr", "p tw 2 1\n1 2.0\n", "line 2: expected a whole number"),
        ("gr", "p tw 2 40000000\n1 2\n", "announces 40000000 edges, but the file has 1"),
        ("td", "s td 40000000 1 1\nb 1 1\n", "announces 40000000 bags"),
        ("td", "s td 1 1 2\nb 1 1 2\n", "announces 1 vertices in the largest bag"),
        ("td", "s td 2 1 1\nb 1 1\nb 1 1\n", "line 3: bag 1 is defined twice"),
        ("td", "s td 1 1 1\nb\n", "line 2: the bag has no number"),
        ("td", "s td 2 0 0\nb 1\nb 2\n1 2\n2 1\n", "close a cycle"),
        ("hgr", "p tw 2 1\n1 2\n", "line 1: expected the header 'p htd"),
        ("hgr", "p htd 2 2\n1 1 2\n", "announces 2 hyperedges"),
        ("hgr", "p htd 2 1\n2 1 2\n", "line 2: hyperedge 2 is outside 1 to 1"),
        ("htd", "s htd 1 1 1 1\nb 1 1\nw 1 1 0.5\n", "line 3: expected 'w BAG HYPEREDGE 0'"),
        ("htd", "s htd 1 2 1 1\nb 1 1\nw 1 1 1\n", "announces 2 hyperedges in the largest cover"),
        ("htd", "s htd 3 0 0 0\nb 1\nb 2\nb 3\n1 3\n2 3\n", "line 6: bag 3 has a second parent"),
        ("htd", "s htd 2 0 0 0\nb 1\nb 2\n1 2\n2 1\n", "run in a cycle"),
        ("hg", "", "line 1: expected a hyperedge"),
        ("hg", "a(x,y),\nb(y,z", "line 2: expected a hyperedge such as 'name(a, b)', not 'b(y,z'"),
        ("hg", "a(x,y),\nb(y,z)", "line 2: the final full stop is missing"),
        ("hg", "a(x,y)\nb(y,z).", "line 2: expected a comma"),
        ("hg", "a(x,y).\nb(y,z).", "line 2: text follows the final full stop"),
        ("hg", "a(x,y),\n\nb(y z).", "line 3: expected vertex names"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_gets_one_line_with_the_place_and_the_cause(tmp_path, suffix, text, fault):
    with pytest.raises(InputError) as caught:
        read(tmp_path, suffix, text)
    message = str(caught.value)
    assert message.startswith(str(tmp_path / f"input.{suffix}"))
    assert fault in message
    assert "\n" not in message


def test_a_decomposition_is_not_written_under_a_header_that_it_contradicts(tmp_path):
    with pytest.raises(InputError, match="names vertex 2"):
        widths.write_td(widths.TreeDecomposition.from_bags([[0, 2]], [-1]), 2, tmp_path / "a.td")
    assert not list(tmp_path.iterdir())


def test_the_reference_files_have_their_published_sizes(reference_data):
    for path, edges in published(reference_data / "graphs" / "graphs.tsv", "m"):
        assert len(read_gr(path).edges()) == edges, path.name
    for path, vertices in published(reference_data / "hypergraphs" / "widths.tsv", "vertices"):
        assert read_hypergraph(path).vertices == vertices, path.name
