"""The files that several commands read and write, told apart by their suffixes."""

from pathlib import Path

from ... import games, widths
from ...core.errors import InputError
from ...games import Game
from ...games.formats import GAME_SUFFIXES, GRAPH_SUFFIXES
from ...games.networks.options import Options
from ...games.networks.reading import ARCHIVES, SPREADSHEETS, is_network
from ...widths import Graph, Hypergraph, HypertreeDecomposition, TreeDecomposition

HYPERGRAPH_SUFFIXES = (".hgr", ".hg")

Content = Game | Graph | Hypergraph
Decomposition = TreeDecomposition | HypertreeDecomposition


def suffix_among(path: Path, suffixes: tuple[str, ...]) -> str:
    if (suffix := path.suffix.lower()) not in suffixes:
        raise InputError(f"{path}: the name must end in one of {', '.join(suffixes)}")
    return suffix


def read_content(path: Path, columns: str | None, layout: str | None, skip_rows: int | None) -> Content:
    suffix, others = path.suffix.lower(), (*GAME_SUFFIXES, *HYPERGRAPH_SUFFIXES)
    of_konect = path.name.lower().startswith("out.") and suffix not in others
    if is_network(path) or of_konect or suffix in (*ARCHIVES, *SPREADSHEETS):
        return games.read_graph(path, columns=columns, layout=layout, skip_rows=skip_rows)
    suffix_among(path, (*GAME_SUFFIXES, *GRAPH_SUFFIXES, *HYPERGRAPH_SUFFIXES))
    content = games.read_game(path) if suffix in GAME_SUFFIXES else widths.read_hypergraph(path)
    if options := str(Options.checked(columns, layout, skip_rows)):
        raise InputError(f"{path} is no network, so {options} does not apply")
    return content


def graph_of(content: Content) -> Graph:
    """The graph whose treewidth is meant. For a hypergraph, that is its primal graph."""
    if isinstance(content, Hypergraph):
        return content.primal_graph()
    return content.graph() if isinstance(content, Game) else content


def hypergraph_of(content: Content) -> Hypergraph:
    if isinstance(content, Graph):
        return content.closed_neighborhoods()
    return content.hypergraph() if isinstance(content, Game) else content


def read_decomposition(path: Path, game: Game) -> Decomposition:
    """A decomposition of the game's graph (.td) or hypergraph (.htd), checked against the game."""
    decomposition = widths.read_td(path) if suffix_among(path, (".td", ".htd")) == ".td" else widths.read_htd(path)
    try:
        if isinstance(decomposition, TreeDecomposition):
            widths.validate_tree_decomposition(decomposition, game.graph())
        else:
            widths.validate_hypertree_decomposition(decomposition, game.hypergraph())
    except InputError as error:
        raise InputError(f"{path}: not a decomposition of this game (counting from 0): {error}") from None
    return decomposition


def write_decomposition(decomposition: Decomposition, content: Content, path: Path) -> None:
    if isinstance(decomposition, TreeDecomposition):
        widths.write_td(decomposition, content.players if isinstance(content, Game) else content.vertices, path)
    else:
        widths.write_htd(decomposition, hypergraph_of(content), path)
