"""A network as its file lists it, and the account of it that the user is given."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import chain, islice

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...core.errors import InputError
from ...core.incidence import pair_codes
from ...widths import Graph
from ...widths.formats.pace_lines import MAX_COUNT
from ..formats.numbers import shown

Ends = NDArray[np.int64]

_WHOLE = re.compile(r"-?[0-9]{1,18}")
_WHOLE_AS_FLOAT = re.compile(r"-?[0-9]{1,18}\.0+|-?[0-9](?:\.[0-9]{1,30})?[eE]\+[01]?[0-9]")
_MISSING_VALUES = ("NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "#REF!", "#VALUE!", "#DIV/0!")


@dataclass(frozen=True, eq=False)
class Network:
    """`ends` has a row of two places in `names` for each edge in the file, loops and repeats included.

    `form` says how the file was read, `dropped` what else it holds, and `notes` what the user should check.
    """

    form: str
    names: tuple[str, ...]
    ends: Ends
    dropped: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @cached_property
    def graph(self) -> Graph:
        return Graph.from_edges(len(self.names), self.ends, self.names)

    @property
    def edge_count(self) -> int:
        return len(self.graph.targets) // 2

    @property
    def size(self) -> str:
        return f"{amount(len(self.names), 'node')} and {amount(self.edge_count, 'edge')}"

    def noting(self, *notes: str) -> "Network":
        return replace(self, notes=(*self.notes, *notes)) if notes else self

    def account(self) -> str:
        loops = int(np.count_nonzero(self.ends[:, 0] == self.ends[:, 1]))
        counts = {"loop": loops, "repeated or reversed edge": len(self.ends) - loops - self.edge_count}
        dropped = [*(amount(count, noun) for noun, count in counts.items() if count), *self.dropped]
        return f"{self.form}: {self.size}" + (f"; dropped {', '.join(dropped)}" if dropped else "")


def amount(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def as_ends(pairs: ArrayLike) -> Ends:
    return np.asarray(pairs, dtype=np.int64).reshape(-1, 2)


def each_once(ends: Ends) -> Ends:
    """The edges of a layout that lists each from both of its ends."""
    codes = np.unique(pair_codes(ends.min(axis=1), ends.max(axis=1)))
    return np.column_stack([codes >> 32, codes & 0xFFFFFFFF])


def is_whole(word: str) -> bool:
    """NumPy and pandas write the node 3 as 3.0, and R writes 100000 as 1e+05."""
    return bool(_WHOLE.fullmatch(word) or (_WHOLE_AS_FLOAT.fullmatch(word) and Decimal(word) % 1 == 0))


def whole_name(word: str) -> str:
    return word if _WHOLE.fullmatch(word) else str(int(Decimal(word)))


def named_network(form: str, left: Sequence[str], right: Sequence[str], others: Iterable[str] = ()) -> Network:
    """Edge i joins `left[i]` and `right[i]`. Nodes are sorted, so that the order of the rows changes nothing."""
    words = {*left, *right, *others}
    notes: tuple[str, ...] = ()
    if all(map(is_whole, words)):
        name_of = {word: whole_name(word) for word in words}
        names = sorted(sorted(set(name_of.values())), key=int)
    else:
        name_of, names = {word: word for word in words}, sorted(words)
        notes = tuple(_slips(names))
    place = {name: vertex for vertex, name in enumerate(names)}
    index = {word: place[name] for word, name in name_of.items()}
    ends = np.fromiter(map(index.__getitem__, chain(left, right)), np.int64, 2 * len(left))
    return Network(form, tuple(names), ends.reshape(2, -1).T, notes=notes)


def _slips(names: list[str]) -> Iterator[str]:
    """Names are taken as written, since "NA" and "Na" can both be meant. More often they are mistakes."""
    for name in sorted(set(_MISSING_VALUES).intersection(names)):
        yield f"{name!r} is read as a node of the network, though it may mark a missing value"
    odd = list(islice((name for name in names if not is_whole(name)), 3))
    if len(odd) < 3 < len(names) - len(odd) and (unnamed := [name for name in odd if name not in _MISSING_VALUES]):
        yield f"{shown(unnamed[0])} is read as a node of the network, though the others are numbers"
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if twin != name:
            yield f"{shown(twin)} and {shown(name)} are read as two nodes of the network, though they look alike"
            break


def within_limit(nodes: int) -> int:
    if nodes > MAX_COUNT:
        raise InputError(f"the file announces {nodes:,} nodes; the limit is {MAX_COUNT:,}")
    return nodes


def numbered(count: int, first: int = 1) -> tuple[str, ...]:
    """Names for nodes that a file only counts. They may be many, so check the rest of the file first."""
    return tuple(map(str, range(first, first + within_limit(count))))


def two_sided(form: str, left: Sequence[str], right: Sequence[str], ends: Ends) -> Network:
    """Each row of `ends` is a place in `left` and one in `right`. Sides that share names are marked L and R."""
    if not set(left).isdisjoint(right):
        left, right = [f"L{name}" for name in left], [f"R{name}" for name in right]
    form = f"{form}, with two sides of {len(left):,} and {len(right):,}"
    return Network(form, (*left, *right), ends + np.array([0, len(left)]))


def best_names(candidates: Sequence[Sequence[str]]) -> tuple[str, ...]:
    """The first list that gives each node a name of its own, or else the last."""
    return tuple(next((names for names in candidates if all(names) and len(set(names)) == len(names)), candidates[-1]))
