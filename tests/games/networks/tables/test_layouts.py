import random

import networkx as nx
import pandas as pd
import pytest
from network_files import edges_of, offers, pairs, read_or_ask

from pnebench.games import InputError, read_graph

KITE = "1-2/1-3/2-3/2-4/3-4/4-5"


def rows(form, edges=KITE):
    """A line for each edge, in which {i} counts from 1 and {t} is a time."""
    ends = (edge.split("-") for edge in edges.split("/"))
    return "".join(form.format(u=u, v=v, i=i, t=1_600_000_000 + 20 * i) + "\n" for i, (u, v) in enumerate(ends, 1))


@pytest.mark.parametrize(
    "text",
    [
        "t i j\n" + rows("{i} {u} {v}"),
        "time node1 node2\n" + rows("{t} {u} {v}"),
        "# time src dst\n" + rows("{t} {u} {v}"),
        "date,who,whom\n" + rows("2020-01-1{i},{u},{v}"),
        rows("2020-01-1{i} 10:0{i}:00 {u} {v}"),
        rows("0.{i} {u} {v}"),
        "person1,person2,start,end\n" + rows("{u},{v},199{i},200{i}"),
        '"from" "to" "weight"\n' + rows('"{i}" {u} {v} 0.5'),
        '"from" "to"\n' + "".join(reversed(rows('"{i}" {u} {v}').splitlines(keepends=True))),
        "Node A,Relation,Node B\n" + rows("{u},likes,{v}"),
        "from to\n" + rows("{i} {u} {v}"),
        '"","V1","V2"\n' + rows('"{i}",{u},{v}'),
        ",Unnamed: 0,a,b\n" + rows("{i},{i},{u},{v}"),
        "5 5 6\n" + rows("{u} {v}"),
        "5 5 6\n" + rows("{u} {v} 1.5"),
        "5\n" + rows("{u} {v}"),
        "6\n" + rows("{u} {v}"),
        rows("{u} -> {v}"),
        rows("({u}, {v})"),
        "1: 2 3\n2: [3, 4]\n3: 4\n4: 5\n5:\n",
        "1 2 3\n2 3 4\n3 4\n4 5\n5\n",
        "1 2 3 4 5\n1 - TRUE TRUE - -\n2 TRUE - TRUE TRUE -\n"
        "3 TRUE TRUE - TRUE -\n4 - TRUE TRUE - TRUE\n5 - - - TRUE -\n",
        ",X1,X2,X3,X4,X5\n2,1,0,1,1,0\n1,0,1,1,0,0\n3,1,1,0,1,0\n4,0,1,1,0,1\n5,0,0,0,1,0\n",
        "1,0,1,1,0,0\n2,1,0,1,1,0\n3,1,1,0,1,0\n4,0,1,1,0,1\n5,0,0,0,1,0\n",
        ",1,2,3,4,5\n1\n2,x\n3,x,x\n4,,x,x\n5,,,,x\n",
    ],
    ids=lambda text: text[:30],
)
def test_a_table_with_one_sensible_reading_needs_no_option(saved, text):
    graph = read_graph(saved("n.txt", text))
    assert (graph.names, edges_of(graph)) == (tuple("12345"), pairs(KITE))


@pytest.mark.parametrize(
    ("text", "likeliest", "expected"),
    [
        (rows("{t} {u} {v}"), {"columns": "2,3"}, KITE),
        (rows("{t} {u} {v} 1A 2B"), {"columns": "2,3"}, KITE),
        (rows("{i},{u},{v}"), {"columns": "2,3"}, KITE),
        (rows(",,{t},{u},{v}"), {"columns": "4,5"}, KITE),
        (rows("{t} 1{u} 2{v}", "1-1/1-2/2-1"), {"columns": "2,3"}, "11-21/11-22/12-21"),
        (rows("{u} {v} friend"), {"columns": "1,2"}, KITE),
        ("a pp x\na pd y\n", {"columns": "1,3"}, "a-x/a-y"),
        ("5,6\n" + rows("{u},{v}"), {"skip_rows": 1}, KITE),
        ("9 12\n" + rows("{u} {v}"), {"skip_rows": 1}, KITE),
        (rows("{t} {t}0 {u} {v}"), {"columns": "3,4"}, KITE),
        ("1 Ann\n2 Bo\n3 Cy\n#\n1 2\n2 3\n", {"skip_rows": 4}, "1-2/2-3"),
        ("Ann: tea, milk\nBo: tea, rum\n", {"layout": "adjacency-list"}, "Ann-tea/Ann-milk/Bo-tea/Bo-rum"),
        ("0\n1 0\n0 1 0\n1 0 0 0\n", {"layout": "matrix"}, "0-1/1-2/0-3"),
        ("5 9\n" + rows("{u} {v}"), {"skip_rows": 1}, KITE),
        ("# note\nWer,Wen\nAnn,Bo\n", {"skip_rows": 2}, "Ann-Bo"),
        ("0,1,2\n" + rows("{u},{v},0.5"), {"skip_rows": 1}, KITE),
        ("1 2 3\n2 3 4\n3 4\n4 5\n", {"layout": "adjacency-list"}, KITE),
        ("1 2 3\n2 4 5\n3 6 7\n", {"layout": "adjacency-list"}, "1-2/1-3/2-4/2-5/3-6/3-7"),
        ("1 3 2\n2 4 3\n3 1 4\n4 5 2\n", {"layout": "adjacency-list"}, KITE),
        ("name,friend1,friend2\n1,2,3\n2,3,4\n4,3,5\n", {"layout": "adjacency-list"}, KITE),
        ('name,friends\n1,"2, 3"\n2,"3, 4"\n4,"3, 5"\n', {"layout": "adjacency-list"}, KITE),
        ("who,ball,fair,play\nAnn,0,2,1\nBo,3,0,0\n", {"layout": "matrix"}, "Ann-fair/Ann-play/Bo-ball"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_table_with_two_readings_is_refused_with_both_and_an_option_settles_it(saved, text, likeliest, expected):
    path = saved("n.txt", text)
    with pytest.raises(InputError, match=r"line \d") as refusal:
        read_graph(path)
    first, *others = offers(refusal.value)
    assert first == likeliest
    assert edges_of(read_graph(path, **first)) == pairs(expected)
    assert others


@pytest.mark.parametrize("form", ["{u} {v} {w}", "{u},{v},{w},{t}", "{u}\t{v}\t{t}", "{u};{v};0,{w}"])
def test_weights_that_happen_to_be_nodes_raise_no_question(saved, form):
    rng = random.Random(0)
    networks = [nx.path_graph(12), nx.cycle_graph(9), nx.star_graph(8), nx.complete_bipartite_graph(4, 5)]
    networks += [nx.random_labeled_tree(20, seed=seed) for seed in range(8)]
    networks += [nx.barabasi_albert_graph(15, 2, seed=seed) for seed in range(8)]
    for network in networks:
        lines = (form.format(u=u, v=v, w=rng.randint(1, 9), t=rng.randrange(10**9)) for u, v in network.edges)
        assert edges_of(read_graph(saved("n.txt", "\n".join(lines)))) == {frozenset(map(str, e)) for e in network.edges}


@pytest.mark.parametrize("network", [nx.karate_club_graph(), nx.star_graph(9), nx.grid_2d_graph(3, 4)], ids=str)
def test_what_networkx_and_pandas_write_is_read_back(tmp_path, network):
    network = nx.relabel_nodes(network, lambda node: node + 11 if isinstance(node, int) else node)
    path, edges = tmp_path / "n.txt", pd.DataFrame(list(network.edges))
    writers = [
        lambda: nx.write_adjlist(network, path),
        lambda: nx.write_edgelist(network, path, delimiter=",", data=False),
        lambda: nx.to_pandas_adjacency(network).to_csv(path),
        lambda: nx.to_pandas_adjacency(network, dtype=bool).to_csv(path, sep="\t", index=False),
        lambda: edges.to_csv(path),
        lambda: edges.to_csv(path, sep=" "),
        lambda: edges.to_csv(path, index=False),
    ]
    for write in writers:
        write()
        assert edges_of(read_or_ask(path)) == {frozenset(map(str, edge)) for edge in network.edges}


def test_a_line_of_sizes_adds_the_nodes_without_edges(saved):
    assert read_graph(saved("n.txt", "7 6\n" + rows("{u} {v} 1"))).names == tuple("1234567")
    assert read_graph(saved("n.txt", "4 2\n0 1\n1 2\n"), skip_rows=1).names == tuple("0123")
    long = "300 200\n" + "".join(f"{u} {u + 1}\n" for u in range(1, 201))
    assert read_or_ask(saved("n.txt", long)).vertices == 300


def test_people_and_things_that_share_numbers_are_two_sides(saved):
    graph = read_graph(saved("n.csv", "userId,movieId,rating\n1,1,4.5\n1,2,3\n2,1,5\n"))
    assert edges_of(graph) == pairs("L1-R1/L1-R2/L2-R1")


@pytest.mark.parametrize("columns", ["b,c", "B, c", "2,3", (2, 3), ["b", 3]])
def test_columns_are_headings_or_numbers(saved, columns):
    assert edges_of(read_graph(saved("n.csv", "a,b,c\n" + rows("{t},{u},{v}")), columns=columns)) == pairs(KITE)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("from,to\n1,2\n", {"columns": "form,to"}, "line 1: no column is headed 'form'; did you mean 'from'"),
        ("1,2\n", {"columns": "0,1"}, "count from 1"),
        ("1,2\n", {"columns": "1,3"}, "line 1.*nothing in column 3"),
        ("1,2\n", {"columns": "1"}, "two different"),
        ("1,2\n", {"layout": "matrx"}, "did you mean 'matrix'"),
        ("1,2\n", {"layout": "matrix", "columns": "1,2"}, "for the layout edges"),
        ("1,2\n", {"skip_rows": -1}, "from 0"),
        ("1,2\n", {"skip_rows": 10**30}, "nothing is left"),
        ("p tw 2 1\n1 2\n", {"columns": "1,2"}, "this is a PACE graph"),
        ("0 1 1 0\n1 0 1 1\n1 1 0 1\n", {}, "--layout matrix"),
        ("0 1 1 0\n1 0 1 1\n1 1 0 1\n0 1 1 0\n0 0 0 1\n", {"layout": "matrix"}, "5 rows of up to 4 cells"),
        (",a,b,c,d\na,0,1,0,0\nb,1,0,one,0\nc,0,1,0,1\nd,0,0,1,0\n", {}, "line 3: 'one' is in a matrix"),
        ("5 7\n" + rows("{u} {v} 1"), {}, "line 1.*numbers of nodes and edges, but the file has 6 rows"),
        ("Id,Label\n1,Ann\n2,Bo\n", {}, "table of nodes"),
        ("4 3\n2\n1 3\n2 4\n3\n", {"layout": "adjacency-list"}, "METIS"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_faulty_option_or_table_is_named(saved, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(saved("n.txt", text), **options)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (
            "from,to,km\na,b,1\nb,a,2\nc,c,3\n",
            "as an edge list in columns 1 ('from') and 2 ('to'): 3 nodes and 1 edge; "
            "dropped 1 loop, 1 repeated or reversed edge, any weights or other data (column 'km').",
        ),
        (",a,b,c\na,0,2,NA\nb,0,0,1\nc,0,1,0\n", "2 edges; dropped the weights, 1 missing value, the directions."),
        ("0,1\n1,2\n", "if it is a header, pass --skip-rows 1"),
        ("a,b,0\nb,c,1\n", "0 in column 3"),
        (rows("{u},{v}") + "Total,6\n", "'Total' is read as a node of the network, though the others are numbers"),
        ("# Nodes: 5 Edges: 9\n" + rows("{u} {v}"), "a comment announces 5 nodes and 9 edges"),
    ],
    ids=lambda text: text[:30],
)
def test_what_was_read_and_dropped_is_told(saved, caplog, text, told):
    read_graph(saved("n.csv", text))
    assert told in caplog.text
