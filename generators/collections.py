"""Real networks that come with Python packages."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import resources
from importlib.util import find_spec
from pathlib import Path

from ..games import graph_from_networkx
from ..games.networks.options import Options
from ..games.networks.reading import read_network
from ..widths import Graph

_SOCIAL = {
    "davis": "davis_southern_women_graph",
    "florentine": "florentine_families_graph",
    "karate": "karate_club_graph",
    "lesmis": "les_miserables_graph",
}


@dataclass(frozen=True)
class Collection:
    """`members` gives each network's name, with the function that loads it. It needs `package`."""

    package: str
    members: Callable[[], dict[str, Callable[[], Graph]]]

    @property
    def is_installed(self) -> bool:
        return find_spec(self.package) is not None


def _social() -> dict[str, Callable[[], Graph]]:
    return {name: partial(_of_networkx, function) for name, function in _SOCIAL.items()}


def _of_networkx(function: str) -> Graph:
    import networkx

    return graph_from_networkx(getattr(networkx, function)())


def _topohub(folder: str) -> dict[str, Callable[[], Graph]]:
    """topohub has no list of its networks, but keeps each as a file of node-link JSON."""
    files = sorted(Path(str(resources.files("topohub")), "data", folder).glob("*.json"))
    return {file.stem: partial(_of_file, file) for file in files}


def _of_file(path: Path) -> Graph:
    return read_network(path, Options()).graph


COLLECTIONS = {
    "networkx": Collection("networkx", _social),
    "topozoo": Collection("topohub", partial(_topohub, "topozoo")),
    "sndlib": Collection("topohub", partial(_topohub, "sndlib")),
    "caida": Collection("topohub", partial(_topohub, "caida/2024-08")),
}
