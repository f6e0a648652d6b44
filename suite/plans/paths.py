"""The paths in a suite file: variables, patterns, and names that say nothing of this machine."""

import glob
import os
import re
from itertools import takewhile
from pathlib import Path

from ...core.errors import InputError

_VARIABLE = re.compile(r"\$\{(\w+)\}")


class Missing(InputError):
    """A variable or a file is not there, which an optional sweep may overlook."""


def matching_files(pattern: str, folder: Path) -> dict[str, Path]:
    """The files that `pattern` names, relative to `folder`, each under a name that is the same on every machine."""
    # Only the pattern's own brackets and stars are wild, not those in a variable or in the folder.
    literal = Path(_VARIABLE.sub(_value, pattern)).expanduser()
    wild = Path(_VARIABLE.sub(lambda match: glob.escape(_value(match)), pattern)).expanduser()
    if (folder / literal).is_file():
        found = [literal]
    else:
        found = sorted(map(Path, glob.glob(str(wild), root_dir=folder, recursive=True)))  # noqa: PTH207
    files = {_name(path, wild, pattern): folder / path for path in found if (folder / path).is_file()}
    if not files:
        raise Missing(f"no file matches {pattern!r}")
    return files


def _value(match: re.Match[str]) -> str:
    if not (value := os.environ.get(match[1])):
        raise Missing(f"the environment variable {match[1]} is not set")
    # A variable is set in a shell, so a relative path in it is meant from there.
    return str(Path(value).absolute()) if match.start() == 0 else value


def _name(path: Path, wild: Path, pattern: str) -> str:
    """A relative path as it is; an absolute one from the last folder that the pattern spells out."""
    if not path.is_absolute():
        return path.as_posix()
    after_variable = Path(pattern).parts[1:] if _VARIABLE.fullmatch(Path(pattern).parts[0]) else None
    if after_variable is not None:
        start = len(wild.parts) - max(1, len(after_variable))
    else:
        start = len(list(takewhile(lambda part: not re.search(r"[*?[]", part), wild.parts[:-1]))) - 1
    return "/".join(path.parts[max(1, start) :])
