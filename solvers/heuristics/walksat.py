"""WalkSAT (Selman, Kautz and Cohen), which finishes what decimation leaves of a formula."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from ...core.compiled import lean_kernel
from ...core.ragged import Indices
from ...core.splitmix import Stream, below, new_stream, uniform
from ..encodings.cnf import Assignment
from .residual import Clauses, Codes

_LOOKUPS_PER_SLICE = 2**18


class _Walk(NamedTuple):
    values: Assignment
    support: Indices  # How many true literals each clause has.
    supporters: Codes  # The exclusive or of their variables, which names a sole supporter.
    breaks: Indices  # How many clauses each variable supports alone.
    false: Codes  # A list of the false clauses.
    places: Codes  # Where each false clause is in that list.
    stream: Stream


def walksat(
    clauses: Clauses, values: Assignment, flips: int, noise: float, rng: np.random.Generator
) -> Generator[None]:
    """Flip `values` in place, until every clause is true or the flips are used up. No clause may be empty."""
    count = len(clauses.offsets) - 1
    occurrences = clauses.occurrences(len(values) - 1)
    walk = _Walk(
        values=values,
        support=np.zeros(count, np.int32),
        supporters=np.zeros(count, np.uint32),
        breaks=np.zeros(len(values), np.int32),
        false=np.empty(count, np.uint32),
        places=np.empty(count, np.uint32),
        stream=new_stream(rng),
    )
    false = _count_support(clauses, walk)
    size = _LOOKUPS_PER_SLICE // (int(np.diff(occurrences.offsets).max()) + 1) + 1
    while flips > 0 and false:
        false = _flip(clauses, occurrences, walk, false, min(flips, size), noise)
        flips -= size
        yield


def warm_up() -> None:
    clause = Clauses(np.array([0, 1], np.int64), np.array([2], np.uint32))
    list(walksat(clause, np.zeros(2, np.bool_), 1, 0.5, np.random.default_rng(0)))


@lean_kernel
def _count_support(clauses: Clauses, walk: _Walk) -> int:
    false = 0
    for clause in range(len(walk.support)):
        for entry in range(clauses.offsets[clause], clauses.offsets[clause + 1]):
            code = clauses.codes[entry]
            if walk.values[code >> 1] != code & 1:
                walk.support[clause] += 1
                walk.supporters[clause] ^= code >> 1
        if walk.support[clause] == 0:
            walk.false[false], walk.places[clause] = clause, false
            false += 1
        elif walk.support[clause] == 1:
            walk.breaks[walk.supporters[clause]] += 1
    return false


@lean_kernel
def _flip(clauses: Clauses, occurrences: Clauses, walk: _Walk, false: int, flips: int, noise: float) -> int:
    """Returns the new number of false clauses."""
    support, supporters, breaks = walk.support, walk.supporters, walk.breaks
    for _ in range(flips):
        clause = walk.false[below(walk.stream, false)]
        start, stop = clauses.offsets[clause], clauses.offsets[clause + 1]
        code, ties = clauses.codes[start], 1
        for entry in range(start + 1, stop):
            other = clauses.codes[entry]
            if breaks[other >> 1] < breaks[code >> 1]:
                code, ties = other, 1
            elif breaks[other >> 1] == breaks[code >> 1]:
                ties += 1
                code = other if below(walk.stream, ties) == 0 else code
        if breaks[code >> 1] and uniform(walk.stream) < noise:
            code = clauses.codes[start + below(walk.stream, stop - start)]
        variable = code >> 1
        walk.values[variable] = not walk.values[variable]
        for index in range(occurrences.offsets[code], occurrences.offsets[code + 1]):
            gainer = occurrences.codes[index]
            if support[gainer] == 0:
                false -= 1
                last, place = walk.false[false], walk.places[gainer]
                walk.false[place], walk.places[last] = last, place
                breaks[variable] += 1
            elif support[gainer] == 1:
                breaks[supporters[gainer]] -= 1
            support[gainer] += 1
            supporters[gainer] ^= variable
        for index in range(occurrences.offsets[code ^ 1], occurrences.offsets[(code ^ 1) + 1]):
            loser = occurrences.codes[index]
            support[loser] -= 1
            supporters[loser] ^= variable
            if support[loser] == 0:
                walk.false[false], walk.places[loser] = loser, false
                false += 1
                breaks[variable] -= 1
            elif support[loser] == 1:
                breaks[supporters[loser]] += 1
        if false == 0:
            break
    return false
