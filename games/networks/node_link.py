"""Node-link JSON, as networkx and D3 write it."""

import json
import re
from typing import Any

from ...core.errors import InputError
from .listed import NAME_KEYS, listed_network
from .network import Network

NODE_LINK = re.compile(r'\s*+\{\s*+"\w+"\s*+:')
_TELLING_KEY = re.compile(r'"(?:(nodes|links|edges|multigraph|directed)|players)"\s*:|"pnebench-game"')


def starts_network(head: str) -> bool:
    """Whether JSON that starts so is a network. A game's file has the same suffix."""
    key = _TELLING_KEY.search(head)
    return bool(key and key[1])


def parse_node_link(text: str) -> Network:
    document = _document(text)
    if "players" in document and "nodes" not in document:
        raise InputError("this is a game, not a network; `pnebench convert` writes its graph as .gr")
    if "edges" in document and "links" in document:
        raise InputError('the file has both "edges" and "links"; remove the one that is not wanted')
    nodes, edges = _objects(document, "nodes"), _objects(document, "links" if "links" in document else "edges")
    key = next((key for key in ("id", "key", "name") if nodes and key in nodes[0]), None)
    ids = [_text(node.get(key)) if key else str(place) for place, node in enumerate(nodes)]
    pairs = [(edge.get("source", edge.get("from")), edge.get("target", edge.get("to"))) for edge in edges]
    # D3's older files give each end as a place in the list of nodes.
    by_place = not any(name.isdecimal() for name in ids) or (key == "name" and type(nodes[0][key]) is str)

    def node_at(end: object) -> str:
        return ids[end] if by_place and type(end) is int and 0 <= end < len(ids) else _text(end)

    return listed_network(
        "node-link JSON",
        ids,
        [[_text(node.get(name)).strip() for node in nodes] for name in NAME_KEYS],
        ((node_at(source), node_at(target)) for source, target in pairs),
        weighted=any("weight" in edge or "value" in edge for edge in edges),
    )


def _document(text: str) -> dict[str, Any]:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or has a number of thousands of digits") from None
    return document if isinstance(document, dict) else {}


def _objects(document: dict[str, Any], key: str) -> list[dict[str, Any]]:
    found = document.get(key)
    if not isinstance(found, list) or not all(isinstance(item, dict) for item in found):
        raise InputError(f'node-link JSON needs "nodes", and "edges" or "links", as lists of objects; "{key}" is not')
    return found


def _text(value: object) -> str:
    """networkx writes a tuple as a list."""
    return "" if value is None else str(tuple(value)) if isinstance(value, list) else str(value)
