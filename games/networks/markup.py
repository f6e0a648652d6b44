"""GraphML and GML networks."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

from ...core.errors import InputError
from ...widths import Graph
from ..formats.numbers import shown
from ..game import check_distinct

_NAME_KEYS = ("label", "name")


def parse_graphml(text: str) -> Graph:
    """Only nodes, edges and names are read, so that attributes of a type unknown to networkx do no harm."""
    root = _xml(text)
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        raise InputError(f"a GraphML file must hold one <graph>, not {len(graphs)}")
    if graphs[0].find(".//{*}hyperedge") is not None:
        raise InputError("the graph has a <hyperedge>; a network has only edges")
    nodes = graphs[0].findall(".//{*}node")
    ids = [node.get("id", "") for node in nodes]
    if not ids or "" in ids:
        raise InputError(f"node {ids.index('') + 1} has no id" if ids else "the graph has no nodes")
    check_distinct(ids, "the nodes' ids")
    index = {name: vertex for vertex, name in enumerate(ids)}
    edges = []
    for number, edge in enumerate(graphs[0].iterfind(".//{*}edge"), 1):
        for end in ("source", "target"):
            if edge.get(end) not in index:
                raise InputError(f"edge {number} has the {end} {shown(edge.get(end))}, which is no node's id")
        edges.append([index[edge.attrib["source"]], index[edge.attrib["target"]]])
    return Graph.from_edges(len(ids), edges, _best_names([*_graphml_labels(root, nodes), ids]))


def _xml(text: str) -> ElementTree.Element:
    if "<!ENTITY" in text:
        raise InputError("the XML defines entities, which can expand without limit; remove its DOCTYPE")
    # The text is decoded already, so a declared encoding no longer applies. Line numbers are kept.
    body = re.sub(r"\A\s*<\?xml[^>]*>", lambda match: "\n" * match[0].count("\n"), text)
    try:
        return ElementTree.fromstring(body)
    except ElementTree.ParseError as error:
        raise InputError(f"not valid XML: {error}") from None


def _graphml_labels(root: ElementTree.Element, nodes: list[ElementTree.Element]) -> Iterator[list[str]]:
    """Gephi, igraph and yEd number their nodes, and each keeps the user's names in a place of its own."""
    for wanted in _NAME_KEYS:
        keys = {key.get("id") for key in root.iterfind("{*}key") if key.get("attr.name", "").lower() == wanted}
        yield [
            next((data.text or "" for data in node.iterfind("{*}data") if data.get("key") in keys), "").strip()
            for node in nodes
        ]
    yield [node.findtext("{*}data/*/{*}NodeLabel", "").strip() for node in nodes]


def parse_gml(text: str) -> Graph:
    import networkx as nx

    # Published files repeat edges, which networkx takes only from a multigraph.
    text = re.sub(r"(?m)^([^\"#\n]*?\bgraph\s*\[)", r"\1 multigraph 1 ", text, count=1)
    try:
        graph = nx.parse_gml(text, label="id")
    except RecursionError:
        raise InputError("the GML is nested hundreds of levels deep") from None
    except (nx.NetworkXError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"not valid GML: {str(error)[:200]}") from None
    if not graph:
        raise InputError("the graph has no nodes")
    index = {node: vertex for vertex, node in enumerate(graph)}
    labels = [[str(data.get(key, "")).strip() for _, data in graph.nodes(data=True)] for key in _NAME_KEYS]
    names = _best_names([*labels, list(map(str, graph))])
    check_distinct(names, "the nodes' names")
    return Graph.from_edges(len(index), [(index[u], index[v]) for u, v in graph.edges()], names)


def _best_names(candidates: list[list[str]]) -> tuple[str, ...]:
    """The first list that gives each node a name of its own, or else the last."""
    return tuple(next((names for names in candidates if all(names) and len(set(names)) == len(names)), candidates[-1]))
