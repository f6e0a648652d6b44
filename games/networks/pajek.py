"""Pajek networks. networkx reads only their first section of edges, and merges vertices that share a label."""

import re
from array import array
from collections.abc import Iterator
from typing import NamedTuple

from ...core.errors import InputError
from ..formats.numbers import shown
from .entries import is_link
from .lines import check_count, count_in, edge_in, lines_of, vertex_in
from .network import Network, as_ends, best_names, numbered, within_limit

PAJEK = re.compile(r"(?:\s*+[%#].*+\n)*+\s*+\*(?:network|vertices)\b", re.IGNORECASE)
_LABEL = re.compile(r'"([^"]*)"|(\S+)')
# In a project file, these come after the network and have *Vertices of their own.
_NO_NETWORKS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


class _Section(NamedTuple):
    line: int
    kind: str
    arguments: list[str]
    rows: list[tuple[int, list[str]]]


def parse_pajek(text: str) -> Network:
    sections = [section for section in _sections(text) if section.kind != "*network"]
    if not sections or sections[0].kind != "*vertices" or not sections[0].arguments:
        raise InputError(f"line {sections[0].line if sections else 1}: expected '*Vertices' and their number")
    vertices, *links = sections
    count = within_limit(count_in(vertices.arguments[0], vertices.line))
    if not links:
        raise InputError(f"line {vertices.line}: no '*Edges' or '*Arcs' follow the vertices; the file may be cut off")
    ends = array("q")
    for section in links:
        for edge in _edges(section, vertices, count):
            ends.extend(edge)
    weighted = any(
        len(words) > 2 for section in links if section.kind in ("*edges", "*arcs") for _, words in section.rows
    )
    numbers = numbered(count)
    names = best_names([_labels(vertices, numbers), numbers])
    return Network("a Pajek network", names, as_ends(ends), ("the weights",) if weighted else ())


def _sections(text: str) -> list[_Section]:
    sections: list[_Section] = []
    for line, words in lines_of(text, ("%", "#")):
        if words[0].startswith("*"):
            sections.append(_Section(line, words[0].lower().rstrip(":"), words[1:], []))
        elif not sections:
            raise InputError(f"line {line}: expected '*Vertices' and their number, not {shown(' '.join(words))}")
        else:
            sections[-1].rows.append((line, words))
    if second := [section for section in sections[1:] if section.kind == "*network"]:
        raise InputError(f"line {second[0].line}: a second network starts here; save each in a file of its own")
    return sections[: next((i for i, section in enumerate(sections) if section.kind in _NO_NETWORKS), None)]


def _labels(vertices: _Section, numbers: tuple[str, ...]) -> list[str]:
    labels = list(numbers)
    for line, words in vertices.rows:
        vertex = vertex_in(words[0], len(numbers), line)
        if label := _LABEL.match(" ".join(words[1:])):
            labels[vertex] = (label[1] or label[2] or "").strip() or labels[vertex]
    return labels


def _edges(section: _Section, vertices: _Section, count: int) -> Iterator[tuple[int, int]]:
    if section.kind in ("*edges", "*arcs"):
        if len(section.arguments) == 1 and section.arguments[0].isdigit():
            check_count(count_in(section.arguments[0], section.line), len(section.rows), "edge", section.line)
        return (edge_in(words, count, line) for line, words in section.rows)
    if section.kind in ("*edgeslist", "*arcslist"):
        # A minus sign marks a negative tie.
        pairs = ((line, [words[0], other.removeprefix("-")]) for line, words in section.rows for other in words[1:])
        return (edge_in(pair, count, line) for line, pair in pairs)
    if section.kind == "*matrix":
        first_side = vertex_in(vertices.arguments[1], count - 1, vertices.line) + 1 if vertices.arguments[1:] else 0
        return _matrix_edges(section, count, first_side)
    raise InputError(f"line {section.line}: expected '*Edges', '*Arcs' or '*Matrix', not {shown(section.kind)}")


def _matrix_edges(section: _Section, count: int, first_side: int) -> Iterator[tuple[int, int]]:
    """With two sides, the rows are the first and the columns the second. A row may run over several lines."""
    width = count - first_side
    cells = [(line, word) for line, words in section.rows for word in words]
    check_count((first_side or count) * width, len(cells), "cell", section.line)
    for place, (line, word) in enumerate(cells):
        if is_link(word, line):
            yield place // width, first_side + place % width
