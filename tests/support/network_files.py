"""Reading a network as a user does: once, and again with the option that a refusal offers."""

import re

from pnebench.games import InputError, read_graph


def edges_of(graph):
    return {frozenset((graph.names[u], graph.names[v])) for u, v in graph.edges()}


def pairs(text):
    """The edges that "a-b/b-c" stands for."""
    return {frozenset(pair.split("-")) for pair in text.split("/")}


def offers(error):
    """The keyword arguments for each reading in a refusal."""
    found = [words.split() for words in re.findall(r"((?:--[a-z-]+ \S+ )+)reads", str(error))]
    return [
        {flag[2:].replace("-", "_"): int(value) if flag == "--skip-rows" else value for flag, value in options}
        for options in (zip(words[::2], words[1::2], strict=True) for words in found)
    ]


def read_or_ask(path):
    try:
        return read_graph(path)
    except InputError as error:
        return read_graph(path, **offers(error)[0])
