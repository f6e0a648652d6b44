"""What our two game formats share: JSON that starts with the format's name and version."""

import json
from collections import Counter
from collections.abc import Collection
from typing import Any

from ...core.errors import InputError
from ..game import Game
from .numbers import MAX_DIGITS, shown

FORMAT = "pnebench-game"
VERSION = 2


def version_of(game: Game) -> int:
    """The oldest version that holds the game: 2 brought compact payoffs."""
    return 1 if game.is_tabular else 2


def parse_document(text: str, keys: Collection[str]) -> dict[str, Any]:
    """The JSON object in `text`, if it is a game of a version that we read. Decimals stay text: none is rounded."""
    try:
        document = json.loads(text, parse_float=str, parse_constant=str, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {_cause(error)}") from None
    except RecursionError:
        raise InputError("the JSON is nested hundreds of levels deep; a table has at most 64 axes") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"a number has more digits than the limit of {MAX_DIGITS:,}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'not a game file: it lacks "format": "{FORMAT}"')
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(f"format version {shown(version)} is newer than version {VERSION}; upgrade pnebench")
    known = [number for number in range(1, VERSION + 1) if version in (number, f"{number}", f"{number}.0")]
    if version is True or not known:
        raise InputError(f'"version" must be 1 or {VERSION}, not {brief(version)}')
    check_keys(document, ("format", "version", *keys))
    return document | {"version": known[0]}


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos : error.pos + 20]
    if not after:
        return "the file ends too soon"
    if after.startswith(("//", "/*", "#")):
        return "it allows no comments"
    if after.startswith("/"):
        return 'a fraction needs quotes, as in "1/3"'
    if before.endswith(",") and after[0] in "]}":
        return f"it allows no comma before {after[0]!r}"
    return f"{error.msg.removesuffix(' at')} at {after!r}"


def check_keys(entry: dict[str, Any], keys: Collection[str]) -> None:
    for key in entry:
        if key not in keys:
            raise InputError(f"unknown key {shown(key)}; the keys are {', '.join(keys)}")


def brief(value: object) -> str:
    """A JSON value, for a message."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return json.dumps(value) if value is None or isinstance(value, bool) else shown(value)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entry = dict(pairs)
    if len(entry) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {shown(key)} occurs twice in one object")
    return entry
