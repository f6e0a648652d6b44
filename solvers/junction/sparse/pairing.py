"""The first part of a step: batches of pairs, each a left row and a right row or mask entry that agree."""

import numpy as np

from ....core.compiled import inlined
from ....core.ragged import Indices
from ..factors import Factors
from . import workspace as ws
from .layout import Words
from .workspace import HALF, LOW, ONE, ZERO, Axes, Batch, Flags, Rows, U

_BATCH, _MAX_AXES = U(ws.BATCH), U(ws.MAX_AXES)
_GOLDEN = U(0x9E3779B97F4A7C15)


@inlined
def sort_axes(factors: Factors, places: Indices, bits: Flags, axes: Axes, factor: np.int64, mark: int, slot: U) -> U:
    """Sort a factor's axes into the known, which bear `mark`, and the unknown. Returns the latter's combinations."""
    known, unknown, stride, combinations = ZERO, ZERO, ONE, ONE
    for at in range(factors.scope_offsets[factor + 1] - 1, factors.scope_offsets[factor] - 1, -1):
        variable = np.uint32(factors.scopes[U(at)])
        domain, seen = U(factors.domains[variable]), axes.marks[variable] == mark
        if domain > ONE:
            axis = known if seen else _MAX_AXES - ONE - unknown
            axes.fields[slot, axis, ws.WORD] = places[variable] >> 6
            axes.fields[slot, axis, ws.SHIFT] = places[variable] & 63
            axes.fields[slot, axis, ws.FIELD] = (ONE << U(bits[variable])) - ONE
            axes.fields[slot, axis, ws.STRIDE] = stride
            axes.fields[slot, axis, ws.DOMAIN] = domain
            known, unknown = known + U(seen), unknown + U(not seen)
            stride, combinations = stride * domain, combinations * (ONE if seen else domain)
    axes.slots[slot, ws.KNOWN], axes.slots[slot, ws.UNKNOWN] = known, unknown
    return combinations


@inlined
def list_offsets(fields: Words, slot: U, first: U, last: U, offsets: Rows, start: U) -> U:
    """Write the mask offset of each combination of some axes to `offsets[start:]`. Returns how many there are."""
    offsets[start], size = 0, ONE
    for axis in range(first, last):
        domain, stride = fields[slot, axis, ws.DOMAIN], fields[slot, axis, ws.STRIDE]
        for at in range(start, start + size * (domain - ONE)):
            offsets[at + size] = offsets[at] + stride
        size *= domain
    return size


@inlined
def combine_unknowns(axes: Axes, keys: Words, top: U, right: U) -> None:
    """Write the right table of a mask, after the unit row if `top` is below `right`."""
    first = _MAX_AXES - axes.slots[0, ws.UNKNOWN]
    list_offsets(axes.fields, ZERO, first, _MAX_AXES, axes.offsets, ZERO)
    for word in range(U(len(keys))):
        keys[word, top], keys[word, right], size = ZERO, ZERO, ONE
        for axis in range(first, _MAX_AXES):
            domain = axes.fields[0, axis, ws.DOMAIN]
            unit = U(axes.fields[0, axis, ws.WORD] == word) << axes.fields[0, axis, ws.SHIFT]
            for at in range(right, right + size * (domain - ONE)):
                keys[word, at + size] = keys[word, at] + unit
            size *= domain


@inlined
def find_entries(fields: Words, slot: U, known: U, keys: Words, start: U, count: U, entries: Rows) -> None:
    """For each key, the mask offset of its known axes."""
    for at in range(count):
        entries[at] = 0
    for axis in range(known):
        word, shift = fields[slot, axis, ws.WORD], fields[slot, axis, ws.SHIFT]
        field, stride = fields[slot, axis, ws.FIELD], fields[slot, axis, ws.STRIDE]
        for at in range(count):
            entries[at] += np.uint32((keys[word, start + at] >> shift) & field) * np.uint32(stride)


@inlined
def pair_mask(
    masks: Flags,
    start: U,
    soft: bool,
    axes: Axes,
    batch: Batch,
    keys: Words,
    left: U,
    left_rows: U,
    right_rows: U,
    row: U,
    skip: U,
) -> tuple[U, U, U]:
    """One batch of (left row less `row`, combination) that the mask at `start` allows. Says where it ended."""
    rows = left_rows - row
    if rows * right_rows > _BATCH:
        rows = U(np.uint32(ws.BATCH) // np.uint32(right_rows)) if right_rows <= _BATCH else ONE
    stop = skip + _BATCH if skip + _BATCH < right_rows else right_rows
    find_entries(axes.fields, ZERO, axes.slots[0, ws.KNOWN], keys, left + row, rows, batch.entries)
    count = ZERO
    for combination in range(skip, stop):
        mask, pair = start + axes.offsets[combination], U(combination) << HALF
        for at in range(rows):
            batch.pairs[count] = pair | at
            count += U(masks[mask + batch.entries[at]]) | U(soft)
    return (count, row + rows, ZERO) if stop == right_rows else (count, row, stop)


@inlined
def name_entries(offsets: Rows, batch: Batch, row: U, count: U) -> None:
    """Turn the pairs of `pair_mask` into (left row, mask entry)."""
    for at in range(count):
        near, combination = batch.pairs[at] & LOW, batch.pairs[at] >> HALF
        batch.pairs[at] = (row + near) | U(batch.entries[near] + offsets[combination]) << HALF


@inlined
def join_keys(keys: Words, left: U, right: U, kept: Words, batch: Batch, count: U) -> None:
    for word in range(len(keys)):
        bits = kept[word]
        for at in range(count):
            pair = batch.pairs[at]
            batch.keys[word, at] = (keys[word, left + (pair & LOW)] | keys[word, right + (pair >> HALF)]) & bits


@inlined
def bucket_of(keys: Words, row: U, bits: Words, buckets: U) -> U:
    """A hash of these bits of a row, below `buckets`."""
    mixed: U = (keys[0, row] & bits[0]) * _GOLDEN
    for word in range(1, len(keys)):
        mixed = (mixed ^ (mixed >> HALF) ^ (keys[word, row] & bits[word])) * _GOLDEN
    return ((mixed >> HALF) * buckets) >> HALF


@inlined
def sort_into_buckets(keys: Words, right: U, rows: U, shared: Words, buckets: Rows, count: U) -> None:
    """Bucket b lists right rows at `buckets[buckets[b]:buckets[b + 1]]`, by the hash of their shared variables."""
    for at in range(count + ONE):
        buckets[at] = 0
    for row in range(rows):
        buckets[bucket_of(keys, right + row, shared, count)] += 1
    end = count + ONE
    for at in range(count + ONE):
        end += buckets[at]
        buckets[at] = end
    for row in range(rows):
        bucket = bucket_of(keys, right + row, shared, count)
        buckets[bucket] -= 1
        buckets[buckets[bucket]] = row


@inlined
def pair_tables(
    keys: Words, left: U, left_rows: U, right: U, shared: Words, buckets: Rows, size: U, pairs: Words, row: U, skip: U
) -> tuple[U, U, U]:
    """One batch of (left row, right row) that agree in the first word, from `row` and its match `skip`."""
    count, bits = ZERO, shared[0]
    while row < left_rows:
        bucket, key = bucket_of(keys, left + row, shared, size), keys[0, left + row]
        begin, end = buckets[bucket] + skip, U(buckets[bucket + ONE])
        stop = min(end, begin + _BATCH - count)
        for at in range(begin, stop):
            other = U(buckets[at])
            pairs[count] = row | other << HALF
            count += U((key ^ keys[0, right + other]) & bits == ZERO)
        if stop < end:
            return count, row, skip + stop - begin
        row, skip = row + ONE, ZERO
    return count, row, ZERO
