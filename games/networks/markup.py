"""GraphML and GEXF. Only nodes, edges and names are read: networkx refuses unknown versions and types of attribute."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, fromstring

from ...core.errors import InputError
from .listed import NAME_KEYS, listed_network
from .network import Network

XML = re.compile(r"\s*+<(?:\?xml|!--|!DOCTYPE|graphml|gexf)\b", re.IGNORECASE)


def parse_xml(text: str) -> Network:
    root = _root(text)
    kind = root.tag.rpartition("}")[2]
    if kind not in ("graphml", "gexf"):
        raise InputError(f"the XML is <{kind[:30]}>, not <graphml> or <gexf>")
    form = "GEXF" if kind == "gexf" else "GraphML"
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        raise InputError(f"a {form} file must hold one <graph>, not {len(graphs)}")
    if graphs[0].find(".//{*}hyperedge") is not None:
        raise InputError("the graph has a <hyperedge>; a network has only edges")
    nodes, edges = graphs[0].findall(".//{*}node"), graphs[0].findall(".//{*}edge")
    labels = [[node.get("label", "").strip() for node in nodes]] if kind == "gexf" else _graphml_labels(root, nodes)
    return listed_network(
        form,
        [node.get("id", "") for node in nodes],
        labels,
        ((edge.get("source"), edge.get("target")) for edge in edges),
        groups=[place for place, node in enumerate(nodes) if _is_group(node)],
        weighted=bool(_keys(root, "weight")) or any("weight" in edge.attrib for edge in edges),
    )


def _root(text: str) -> Element:
    if "<!ENTITY" in text:
        raise InputError("the XML defines entities, which can expand without limit; remove its DOCTYPE")
    # The text is decoded already, so a declared encoding no longer applies. Line numbers are kept.
    body = re.sub(r"\A\s*<\?xml[^>]*>", lambda match: "\n" * match[0].count("\n"), text)
    try:
        return fromstring(body)
    except ParseError as error:
        raise InputError(f"not valid XML: {error}") from None


def _is_group(node: Element) -> bool:
    return "yfiles.foldertype" in node.attrib or any(
        child.tag.rpartition("}")[2] in ("graph", "nodes") for child in node
    )


def _keys(root: Element, name: str) -> set[str | None]:
    return {key.get("id") for key in root.iterfind("{*}key") if key.get("attr.name", "").lower() == name}


def _graphml_labels(root: Element, nodes: list[Element]) -> Iterator[list[str]]:
    """Gephi, igraph and yEd number their nodes, and each keeps the user's names in a place of its own."""
    for wanted in NAME_KEYS:
        keys = _keys(root, wanted)
        yield [
            next((data.text or "" for data in node.iterfind("{*}data") if data.get("key") in keys), "").strip()
            for node in nodes
        ]
    yield [node.findtext("{*}data/*/{*}NodeLabel", "").strip() for node in nodes]
