"""Network files. The content tells the format, and where it does not, the name does."""

import logging
import os
from collections.abc import Callable
from pathlib import Path

from ...core.errors import InputError
from ...widths import Graph
from .dimacs import DIMACS, parse_dimacs, parse_metis
from .gml import GML, parse_gml
from .markup import XML, parse_xml
from .matrix_market import MATRIX_MARKET, parse_matrix_market
from .network import Network
from .node_link import NODE_LINK, parse_node_link, starts_network
from .options import Columns, Options
from .pajek import PAJEK, parse_pajek
from .tables.layouts import after_rows, parse_table
from .tables.neighbor_lists import parse_sif
from .tables.sizes import KONECT
from .unpacking import head_of, unpacked_text

Parser = Callable[[str], Network]

_TABLES = (".csv", ".tsv", ".txt", ".dat", ".edges", ".edgelist", ".el", ".ncol", ".net", ".adjlist")
_BY_SUFFIX: dict[str, Parser] = {
    **dict.fromkeys((".graphml", ".gexf", ".xml"), parse_xml),
    ".gml": parse_gml,
    **dict.fromkeys((".gr", ".col", ".clq", ".dimacs"), parse_dimacs),
    **dict.fromkeys((".graph", ".metis"), parse_metis),
    ".mtx": parse_matrix_market,
    ".paj": parse_pajek,
    ".sif": parse_sif,
    ".json": parse_node_link,
}
_BY_START = (
    (MATRIX_MARKET, parse_matrix_market),
    (DIMACS, parse_dimacs),
    (PAJEK, parse_pajek),
    (XML, parse_xml),
    (GML, parse_gml),
    (NODE_LINK, parse_node_link),
)

# Without .json, which games have too.
GRAPH_SUFFIXES = (*_TABLES, *(suffix for suffix in _BY_SUFFIX if suffix != ".json"), ".gz")
SPREADSHEETS = (".xlsx", ".xls", ".ods")
ARCHIVES = (".zip", ".tar", ".tgz", ".bz2", ".xz", ".zst", ".7z")

_log = logging.getLogger(__name__)


def is_network(path: str | os.PathLike[str]) -> bool:
    """Whether the file is a network and not a game. A .json file, or one named out.NAME, may be either."""
    file = Path(path)
    if file.suffix.lower() in GRAPH_SUFFIXES:
        return True
    if file.suffix.lower() == ".json":
        return file.is_file() and starts_network(head_of(file))
    return file.name.lower().startswith("out.") and file.is_file() and KONECT.match(head_of(file)) is not None


def read_graph(
    path: str | os.PathLike[str],
    *,
    columns: Columns | None = None,
    layout: str | None = None,
    skip_rows: int | None = None,
) -> Graph:
    """The network in a file, with its nodes' names. Weights and directions are ignored.

    The options settle a table that can be read in two ways. `columns` are the two that hold the nodes, as headings or
    as numbers from 1. `layout` is "edges", "matrix" or "adjacency-list". `skip_rows` counts lines to pass over.
    What was read is logged.
    """
    network = read_network(path, Options.checked(columns, layout, skip_rows))
    announce(path, network)
    return network.graph


def announce(path: str | os.PathLike[str], network: Network) -> None:
    # A warning reaches standard error also where nobody has set up logging.
    _log.warning("Read %s as %s.", path, network.account())
    for note in network.notes:
        _log.warning("%s: %s.", path, note)


def read_network(path: str | os.PathLike[str], options: Options) -> Network:
    suffix = _suffix(path)
    text = unpacked_text(path)
    try:
        if not text or text.isspace():
            raise InputError("the file is empty")
        return _parse(text, suffix, options)
    except InputError as error:
        raise InputError(f"{path}: {' '.join(str(error).splitlines())}") from None


def _suffix(path: str | os.PathLike[str]) -> str:
    """The suffix inside any .gz."""
    name = Path(path).name.lower()
    suffix = Path(name.removesuffix(".gz")).suffix
    if suffix in SPREADSHEETS:
        raise InputError(f"{path}: save the sheet as CSV first")
    if suffix in ARCHIVES:
        raise InputError(f"{path}: unpack the archive, and give the network's own file; only gzip is read as it is")
    if not (suffix in _TABLES or suffix in _BY_SUFFIX or name.endswith(".gz") or name.startswith("out.")):
        raise InputError(
            f"{path}: the name of a network file must start with out. or end in one of "
            f"{', '.join(GRAPH_SUFFIXES)}, .json"
        )
    return suffix


def _parse(text: str, suffix: str, options: Options) -> Network:
    _, rest = after_rows(text, options.skip_rows)
    parser = next((parser for start, parser in _BY_START if start.match(rest)), None)
    is_table = options.columns or options.layout or KONECT.match(rest)
    if parser is None and ((is_table and suffix in (".graph", ".sif", ".mtx")) or suffix not in _BY_SUFFIX):
        listed = suffix == ".adjlist" and not is_table
        return parse_table(text, Options(None, "adjacency-list", options.skip_rows or 0) if listed else options)
    network = (parser or _BY_SUFFIX[suffix])(rest)
    if options.columns or options.layout:
        raise InputError(f"--columns and --layout are for plain tables, and this is {network.form}")
    return network
