"""Networks from plain tables, in any layout. What could be read in two ways is refused, with both readings."""

from dataclasses import replace

from ....core.errors import InputError
from ..network import Network
from ..options import Doubt, Options, Reading
from . import sizes
from .edge_list import edge_list, plain_edge_list
from .matrix import asked_matrix, evident_matrix
from .neighbor_lists import asked_lists, evident_lists, lists_after_colons
from .sheet import read_sheet, without_comments

# Of a longer text, a doubt shows only how each reading begins.
_PREVIEW_CHARACTERS = 2**20


def after_rows(text: str, count: int | None) -> tuple[str, str]:
    """The first `count` lines, and the text with those left blank, so that lines keep their numbers."""
    if not count:
        return "", text
    *above, rest = text.split("\n", min(count, len(text)))
    if len(above) < count or not rest.strip():
        raise InputError(f"nothing is left after skipping {count:,} rows")
    return "\n".join(above), "\n" * count + rest


def parse_table(text: str, options: Options) -> Network:
    try:
        return _read(text, options)
    except Doubt as doubt:
        offers = [_offer(text, options, reading) for reading in doubt.readings]
        raise InputError(". ".join([str(doubt), *filter(None, offers)])) from None


def _offer(text: str, given: Options, reading: Reading) -> str:
    """What the reading gives, and how to ask for it."""
    chosen = {name: value for name, value in vars(reading.options).items() if value is not None}
    options = replace(given, **chosen)
    if options.columns and options.layout not in (None, "edges"):
        return ""
    offer, whole = f"{reading.options} reads {reading.meaning}", len(text) <= _PREVIEW_CHARACTERS
    try:
        network = _read(text if whole else text[: text.rfind("\n", 0, _PREVIEW_CHARACTERS)], options)
    except InputError as error:
        return offer if isinstance(error, Doubt) or not whole or options.columns in (None, (1, 2)) else ""
    edges = ", ".join(f"{network.names[u][:20]}–{network.names[v][:20]}" for u, v in network.ends[:2].tolist())
    return f"{offer}: {f'{network.size}, ' if whole else ''}from {edges}" if edges else offer


def _read(text: str, options: Options) -> Network:
    above, text = after_rows(text, options.skip_rows)
    if (konect := sizes.KONECT.match(text)) and options.layout in (None, "edges"):
        return sizes.as_konect(_in_layout(text, Options(options.columns or (1, 2), "edges", 0)), konect)
    network = sizes.with_snap_checked(_in_layout(text, options), text)
    # Skipping a line of sizes says that it is no edge. The nodes that only it tells of are still wanted.
    counts = sizes.counts_in(without_comments(above))
    return (sizes.sized(network, counts) if counts and len(network.ends) else None) or network


def _in_layout(text: str, options: Options) -> Network:
    layout = options.layout or (options.columns and "edges")
    found = plain_edge_list(text, options) if layout in (None, "edges") else None
    if found := found or (lists_after_colons(text, bool(layout)) if layout in (None, "adjacency-list") else None):
        return found
    sheet = read_sheet(text)
    if layout == "matrix":
        return asked_matrix(sheet.rows)
    if layout == "adjacency-list":
        return asked_lists(sheet.rows, settled=options.skip_rows is not None)
    if layout is None and not sheet.by_networkx and (found := evident_matrix(sheet.rows) or evident_lists(sheet.rows)):
        return found
    return edge_list(sheet, options)
