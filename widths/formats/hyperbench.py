"""HyperBench hypergraphs: `name(vertex, ...)` items, separated by commas and ended by a full stop."""

import re

from ...core.errors import InputError
from ..graph import Hypergraph

_ITEM = re.compile(r"\s*+[^\s(),]++\s*+\(([^()]*+)\)\s*+([,.]?)")


def parse_hyperbench(text: str, source: str) -> Hypergraph:
    """Number the hyperedges, and the vertices, in order of first appearance."""
    text = re.sub(r"%.*", "", text).rstrip()
    numbers: dict[str, int] = {}
    edges = []
    place, mark = 0, ","

    def error(cause: str) -> InputError:
        line = text.count("\n", 0, len(text) - len(text[place:].lstrip())) + 1
        return InputError(f"{source}, line {line}: {cause}")

    while mark == ",":
        item = _ITEM.match(text, place)
        if item is None:
            found = repr(text[place:].lstrip().split("\n")[0][:40]) if place < len(text) else "the end of the file"
            raise error(f"expected a hyperedge such as 'name(a, b)', not {found}")
        names = [name.strip() for name in item[1].split(",")] if item[1].strip() else []
        if any(len(name.split()) != 1 for name in names):
            raise error("expected vertex names with one comma between each two")
        edges.append([numbers.setdefault(name, len(numbers)) for name in names])
        place, mark = item.end(), item[2]
    if place < len(text):
        raise error("text follows the final full stop" if mark else "expected a comma between two hyperedges")
    if not mark:
        raise error("the final full stop is missing; is the file cut short?")
    return Hypergraph.from_edges(len(numbers), edges)
