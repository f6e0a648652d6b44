"""GML, which networkx reads once the values that it does not know have been put right."""

import re
from decimal import Decimal

from ...core.errors import InputError
from .listed import NAME_KEYS, listed_network
from .network import Network, is_whole

GML = re.compile(r"(?:\s*+(?:#|Creator\b|Version\b).*+\n)*+\s*+graph\s*+\[")
# igraph writes NaN and Inf, and numbers such as 1e+05 with no point. Strings and comments are passed over.
_ODD_VALUE = re.compile(
    r'"[^"]*+"|#.*+|(\b[A-Za-z]\w*+\s++)(?:[+-]?(?:nan|na|inf|infinity)\b|([+-]?\d++e[+-]?\d++))', re.IGNORECASE
)


def parse_gml(text: str) -> Network:
    import networkx as nx

    # Published files repeat edges, which networkx takes only from a multigraph.
    text = re.sub(r"(?m)^([^\"#\n]*?\bgraph\s*\[)", r"\1 multigraph 1 ", _ODD_VALUE.sub(_usual, text), count=1)
    try:
        graph = nx.parse_gml(text, label="id")
    except RecursionError:
        raise InputError("the GML is nested hundreds of levels deep") from None
    except (nx.NetworkXError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"not valid GML: {str(error)[:200]}") from None
    nodes = [data for _, data in graph.nodes(data=True)]
    return listed_network(
        "GML",
        list(map(str, graph)),
        [[str(data.get(key, "")).strip() for data in nodes] for key in NAME_KEYS],
        ((str(u), str(v)) for u, v in graph.edges()),
        groups=[place for place, data in enumerate(nodes) if data.get("isGroup")],
        weighted=any("weight" in data or "value" in data for _, _, data in graph.edges(data=True)),
    )


def _usual(match: re.Match[str]) -> str:
    key, number = match.groups()
    if key is None:
        return match[0]
    return f"{key}{int(Decimal(number))}" if number and is_whole(number) else f'{key}"{number or ""}"'
