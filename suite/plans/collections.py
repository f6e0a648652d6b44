"""What the sweep key `collection` names: networks that come with a package, or the user's own files."""

import logging
import re
from collections import Counter
from fnmatch import fnmatchcase
from pathlib import Path

from ... import games
from ...core.errors import InputError, suggestion
from ...games.formats import GAME_SUFFIXES
from ...games.networks.options import Options
from ...games.networks.reading import is_network, read_network
from ...generators.collections import COLLECTIONS
from .instances import Member
from .paths import Missing, matching_files

# What comes with a download, and says what it is.
_PAPERWORK = re.compile(r"(?:read_?me|licen[cs]e|copying|citation)\b|(?:meta|ent)\.", re.IGNORECASE)
_ANY_PURPOSE = (".txt", ".csv", ".tsv", ".dat", ".json", ".xml", ".gz")

log = logging.getLogger("pnebench")


def members_of(collection: str, folder: Path, options: Options) -> list[Member]:
    """A built-in collection, perhaps narrowed as in caida/70*; or else a folder or a pattern of files."""
    name, _, pattern = collection.partition("/")
    if name in COLLECTIONS:
        return _built_in(name, pattern or "*")
    try:
        paths = list(matching_files(collection, folder).values())
    except Missing:
        paths = _in_folder(collection, folder, options)
    return [Member(path.parent.resolve().name, path.name, path) for path in paths]


def _built_in(name: str, pattern: str) -> list[Member]:
    collection = COLLECTIONS[name]
    if not collection.is_installed:
        raise Missing(f"the collection {name} needs {collection.package}: pip install 'pnebench[networks]'")
    loaders = collection.members()
    members = [Member(name, network, load) for network, load in loaders.items() if fnmatchcase(network, pattern)]
    if not members:
        hint = suggestion(pattern, loaders)[:200]
        raise InputError(f"the collection {name} has no network {pattern!r}; {hint} (a folder of yours is ./{name})")
    return members


def _in_folder(collection: str, folder: Path, options: Options) -> list[Path]:
    try:
        files = matching_files(f"{collection}/*", folder).values()
    except Missing as reason:
        if "${" in collection:
            raise
        hint = suggestion(collection.partition("/")[0], COLLECTIONS)
        raise Missing(f"{collection!r} is neither a built-in collection nor a folder with files; {hint}") from reason
    known = [path for path in files if is_network(path) or path.suffix.lower() in GAME_SUFFIXES]
    known = [path for path in known if not _PAPERWORK.match(path.name)]
    kinds = Counter(path.suffix.lower() for path in known)
    usual = max(kinds, key=lambda suffix: (kinds[suffix], suffix not in _ANY_PURPOSE), default="")
    paths = [path for path in known if path.suffix.lower() == usual or not _is_stray(path, options)]
    if not paths:
        raise Missing(f"the folder {collection!r} holds no network and no game")
    if others := sorted(path.name for path in set(files) - set(known)):
        listed = ", ".join(others[:5]) + ", ..." * (len(others) > 5)
        log.warning("Leaving out of %s, by their names: %s.", collection, listed)
    return paths


def _is_stray(path: Path, options: Options) -> bool:
    """A table of notes among files of another kind. Any other file that cannot be read stops the suite."""
    if path.suffix.lower() not in _ANY_PURPOSE:
        return False
    try:
        read_network(path, options) if is_network(path) else games.read_game(path)
    except InputError as error:
        log.warning("Leaving out %s", error)
        return True
    return False
