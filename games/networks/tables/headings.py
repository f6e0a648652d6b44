"""The words with which people head the columns of a table of edges."""

import re
from collections.abc import Sequence

Pair = tuple[int, int]

ROW_NUMBERS = ("", "id", "index", "edge", "edgeid", "no", "nr", "row")

_ENDS = (
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("tail", "head"),
    ("parent", "child"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("caller", "callee"),
    ("caller", "receiver"),
    ("ego", "alter"),
    ("node", "neighbor"),
    ("node", "neighbour"),
    ("fbus", "tbus"),
    ("start", "end"),  # Last, since these are as often times.
)
_FILLER = re.compile(r"(?<=.)(?:node|vertex|name|id|bus|nodeid)$|^(?:node|vertex|id)(?=[a-z]{2})")
_NUMBERED = re.compile(r"(.+?)(?:1\n(?:\1)2|0\n(?:\1)1)|(.{2,}?)(?:a\n\2b|i\n\2j)")
_PERSON = "actor|agent|author|buyer|customer|employee|member|person|player|student|user"
_KIND_OF_NODE = re.compile(
    rf"(?:{_PERSON}|city|coauthor|colleague|company|contact|country|firm|first|followee|follower|friend|gene|id|"
    r"manager|name|neighbou?r|node|other|partner|protein|second|seller|station|supplier|vertex)+s?"
)
_PEOPLE_AND_THINGS = re.compile(
    rf"(?:{_PERSON})(?:id)?\n(?:book|club|event|film|group|item|movie|paper|product|song)(?:id)?"
)
_NEIGHBOR = re.compile(r"(?:alter|choice|contact|friend|neighbou?r|nomination|partner|target)s?\d+")
_MEASURE = re.compile(
    r"(?:unix|start|end)?(?:time(?:stamp|step)?|date(?:time)?)|ts|day|week|month|year|weight|duration|distance|length|"
    r"cost|count|freq(?:uency)?|rating|score|capacity|amount|value|strength"
)


def key(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def names_ends(cells: Sequence[str]) -> Pair | None:
    """The two cells that are words for the ends of an edge, such as Source and Target, or FromNodeId and ToNodeId."""
    exact = list(map(key, cells))
    plain = [_FILLER.sub("", word) for word in exact]
    for ends in (_ENDS[:-1], _ENDS[-1:]):
        for keys in (exact, plain):
            for first, second in ends:
                if first in keys and second in keys:
                    return keys.index(first), keys.index(second)
    return None


def numbered_stem(first: str, second: str) -> str | None:
    """What two headings such as town1 and town2, or gene_a and gene_b, have in common."""
    match = _NUMBERED.fullmatch(f"{key(first)}\n{key(second)}")
    return match and (match[1] or match[2])


def are_ends(first: str, second: str) -> bool:
    """Whether two headings are u and v, i and j, or a kind of node numbered twice."""
    stem = numbered_stem(first, second)
    return (key(first), key(second)) in (("u", "v"), ("i", "j")) or (
        stem is not None and is_kind_of_node(stem) and not is_neighbor(first)
    )


def is_kind_of_node(cell: str) -> bool:
    return _KIND_OF_NODE.fullmatch(key(cell)) is not None


def is_neighbor(cell: str) -> bool:
    """Such as friend2, in a survey that has a row for each person."""
    return _NEIGHBOR.fullmatch(key(cell)) is not None


def is_measure(cell: str) -> bool:
    """Whether the heading is that of a time or a weight."""
    return _MEASURE.fullmatch(key(cell)) is not None


def are_two_kinds(first: str, second: str) -> bool:
    """Such as userId and movieId: user 1 is not movie 1."""
    return any(_PEOPLE_AND_THINGS.fullmatch(f"{key(a)}\n{key(b)}") for a, b in ((first, second), (second, first)))
