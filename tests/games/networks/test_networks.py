import csv

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from network_files import edges_of, pairs

from pnebench.games import InputError, read_graph

NAMES = st.text(alphabet="abé名 ,;\"'#1", min_size=1, max_size=5).filter(lambda name: name == name.strip())


@pytest.mark.parametrize(
    "text",
    [
        "Ann,Zoë\nZoë,New York\n",
        "source,target\nAnn,Zoë\nZoë,New York\nZoë,Ann\nAnn,Ann\n",
        "From;To;Weight\nAnn;Zoë;1,5\nZoë;New York;2,25\n",
        "Ann;Zoë;1,5\nZoë;New York;2,25\n",
        "Ann\tZoë\nZoë\tNew York",
        'Ann Zoë 1.5\nZoë   "New York" 2 # far\n',
        "Friends, by year;;\n;;\nSource;Target;\nAnn;Zoë;\n;;\nZoë;New York;\n",
        "Our network\n\nAnn,Zoë\nZoë,New York\n",
        "Our network\nwho,whom,strength\nAnn,Zoë,1\nZoë,New York,2\n",
        "sep=|\nsource|target\nAnn|Zoë\nZoë|New York\n",
        "Id,Weight,Target,Source,Type\n1,3,Ann,Zoë,x\n2,,Zoë,New York,y\n",
        ",person,friend\n0,Ann,Zoë\n1,Zoë,New York\n",
        "Person,Friend\nAnn,Zoë\nZoë,New York\n",
        "town 1,town 2\nAnn,Zoë\nZoë,New York\n",
        "u,v\nAnn,Zoë\nZoë,New York\n",
        '# a note, with a comma\n#source,target\n "Ann" , Zoë \nZoe\u0308,New\xa0York\n',
        ",,\n,from,to\n,Ann,Zoë\n,from,to\n,Zoë,New York\n",
        "Friends, by year\nAnn;Zoë;1,5\nZoë;New York;2,25\n",
        "Ann,Zoë,\nZoë,New York,2\n",
        "Ann,Zoë,New York\n0,1,0\n1,0,1\n0,1,0\n",
        ",Ann,Zoë,New York\nZoë,1,0,1\nAnn,0,1,0\nNew York,0,1,0\n",
        "Ann,Zoë,friend\nZoë,New York,home\n",
        ",Ann,Zoë,New York\nAnn,0,1,0\nZoë,1,0,0.5\nNew York,,,\n",
    ],
)
def test_a_sheet_gives_the_same_network_however_it_was_saved(saved, text):
    graph = read_graph(saved("NETWORK.CSV", text))
    assert graph.names == ("Ann", "New York", "Zoë")
    assert edges_of(graph) == pairs("Ann-Zoë/Zoë-New York")


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 10\n",
        "# Nodes: 3\n# FromNodeId\tToNodeId\n1\t2\n10\t2\n",
        "% sym\n1 2 1 1700000000\n2 10 1 1700000001\n",
        "1\t2\n2 10\n",
        "1 2 0,5\n2 10 1,5\n",
        "1 2 {'weight': 1, 'kind': 'a'}\n2 10 {}\n",
        "left,right\n1,2\n2,10\n",
        "My network\n1 2\n2 10\n",
        "A list of edges\n1 2\n2 10\n",
        "1.000000000000000000e+00 2.0\n2 1.000000000000000000e+01\n",
    ],
)
def test_numbered_nodes_keep_their_numbers_as_names(saved, text):
    graph = read_graph(saved("network.txt", text))
    assert graph.names == ("1", "2", "10")
    assert edges_of(graph) == pairs("1-2/2-10")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,b\nc,d\n", "a-b/c-d"),
        ("node1,node2\nnode3,node4\n", "node1-node2/node3-node4"),
        ("a,b\nstart,end\nb,start\n", "a-b/start-end/b-start"),
        ("source,target\nsource,a\na,target\n", "source-a/a-target"),
        ("source,target\n#ml,#ai\n", "#ml-#ai"),
        ("1.1,1.10\n1.10,007\n", "1.1-1.10/1.10-007"),
        ("0,1,1\n1,2,1\n2,0,1\n", "0-1/1-2/0-2"),
        ("0,1,0\n1,0,1\n0,1,0\n", "0-1/1-2"),
        (",0,1,2\n0,0,0,1\n1,0,0,1\n2,1,1,0\n", "0-2/1-2"),
    ],
)
def test_edges_are_told_from_headers_comments_and_matrices(saved, text, expected):
    assert edges_of(read_graph(saved("network.csv", text))) == pairs(expected)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("n.csv", "Wer,Wen\nAnn,Bo\nBo,Cy\n", "line 1: 'Wer,Wen' may be a header or an edge"),
        ("n.csv", "start,end\nend,a\n", "may be a header or an edge"),
        ("n.csv", "Ann,Bo\nsource,target\nBo,Cy\n", "line 2: 'source,target' may be a header"),
        ("n.csv", ",x,y,z\na,0,1,0\nb,1,0,0\n", "unclear which columns"),
        ("n.csv", "1,Ann,Bo\n2,Bo,Cy\n", "unclear which columns"),
        ("n.csv", "id,boss,pay\n1,2,50\n2,3,60\n", "unclear which columns"),
        ("n.csv", "Ann,knows,Bo\nBo,knows,Cy\n", "unclear which columns"),
        ("n.csv", "source,target\nAnn,Bo\nTotal,\n", "line 3: 'Total' does not name two nodes"),
        ("n.csv", "source,target\nAnn,Smith, Bo\n", "line 2: 3 cells"),
        ("n.csv", "source,target\nAnn,Bo\n#Bo,Cy\n", "line 3: '#Bo' may be a node or a comment"),
        ("n.csv", 'source,target\n"Ann,Bo\nBo,Cy\n', "line 2: a quote"),
        ("n.csv", "source,target\n", "no edges"),
        ("n.txt", "1 2 3\n2 3\n3 4\n", "line 2: 2 cells"),
        ("n.txt", "Ann Bo\nBo New York\n", "line 2: 3 cells"),
        ("n.txt", "5 4\n1 2\n2 3\n3 4\n4 5\n", "numbers of nodes and edges"),
        ("n.xlsx", "", "as CSV"),
        ("n.graphml", "<graphml><graph>", "not valid XML.*line 1"),
        ("n.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        ("n.graphml", '<graphml><graph><node id="a"/><edge source="a" target="b"/></graph></graphml>', "target 'b'"),
        ("n.gml", "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "undefined target 2"),
        ("n.gml", "graph [ " + "a [ " * 20_000, "nested"),
    ],
    ids=lambda text: text[:40],
)
def test_an_ambiguous_or_faulty_network_is_refused_with_the_cause(saved, name, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(saved(name, text))


@pytest.mark.parametrize("separator", [" ", "\t", ",", ";"])
def test_a_long_list_of_integer_pairs_is_read_like_a_short_one(saved, separator):
    edges = [(3 * u, 3 * v) for u, v in nx.gnm_random_graph(80, 300, seed=1).edges]
    graph = read_graph(saved("n.txt", "# note\n" + "\n".join(f"{u}{separator}{v}" for u, v in edges)))
    assert graph.names == tuple(map(str, sorted(nx.Graph(edges))))
    assert edges_of(graph) == {frozenset(map(str, edge)) for edge in edges}


def test_likely_slips_are_kept_but_reported(saved, caplog):
    assert read_graph(saved("n.csv", "from,to\nDan,NA\nDAN,Bo\n")).names == ("Bo", "DAN", "Dan", "NA")
    assert "'DAN' and 'Dan'" in caplog.text
    assert "'NA' is read as a node" in caplog.text


@given(st.lists(st.tuples(NAMES, NAMES), min_size=1, max_size=6), st.sampled_from(",;\t"))
def test_what_the_csv_module_writes_is_read_back(tmp_path, edges, separator):
    hashed = any("#" in name for edge in edges for name in edge)
    with (tmp_path / "n.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, delimiter=separator, quoting=csv.QUOTE_ALL if hashed else csv.QUOTE_MINIMAL)
        writer.writerows([("source", "target"), *edges])
    graph = read_graph(tmp_path / "n.csv")
    assert set(graph.names) == {name for edge in edges for name in edge}
    assert edges_of(graph) == {frozenset(edge) for edge in edges if edge[0] != edge[1]}


@pytest.mark.parametrize(("suffix", "write"), [(".graphml", nx.write_graphml), (".gml", nx.write_gml)])
@given(edges=st.lists(st.tuples(NAMES, NAMES)), kind=st.sampled_from([nx.Graph, nx.MultiDiGraph]))
def test_what_networkx_writes_is_read_back(tmp_path, suffix, write, edges, kind):
    original = kind(edges)
    original.add_node("alone", size=1.5)
    write(original, tmp_path / f"n{suffix}")
    graph = read_graph(tmp_path / f"n{suffix}")
    assert graph.names == tuple(original)
    assert edges_of(graph) == {frozenset(edge) for edge in edges if edge[0] != edge[1]}


@given(st.integers(1, 9).flatmap(lambda n: st.lists(st.tuples(st.integers(0, n), st.integers(0, n)), min_size=1)))
def test_a_networkx_edge_list_is_read_back(tmp_path, edges):
    nx.write_edgelist(nx.Graph(edges), tmp_path / "n.edgelist")
    expected = {frozenset(map(str, edge)) for edge in edges if edge[0] != edge[1]}
    assert edges_of(read_graph(tmp_path / "n.edgelist")) == expected


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "n.graphml",
            '<?xml version="1.0" encoding="UTF-8"?><graphml><key id="k" for="node" attr.name="name"/><graph>'
            '<node id="n0"><data key="k">Zoë</data></node><node id="n1"><data key="k">Bo</data></node>'
            '<edge source="n0" target="n1"/></graph></graphml>',
        ),
        (
            "n.gml",
            'Creator "a graph [tool]"\ngraph\n[\nnode [ id 4 label "Zoë" ]\nnode [ id 7 label "Bo" ]\n'
            "edge [ source 4 target 7 ]\nedge [ source 7 target 4 ]\n]",
        ),
    ],
    ids=["graphml", "gml"],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_labels_name_the_nodes(saved, name, text, encoding):
    assert edges_of(read_graph(saved(name, text.encode(encoding)))) == pairs("Zoë-Bo")


def test_pace_vertices_are_named_from_one(saved):
    graph = read_graph(saved("N.GR", "p tw 3 1\n1 3\n"))
    assert (graph.names, edges_of(graph)) == (("1", "2", "3"), pairs("1-3"))
