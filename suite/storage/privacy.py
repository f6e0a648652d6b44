"""Results get published, so they must not name this machine's folders or its host."""

import platform
import re
from collections.abc import Iterable

# An absolute path of two parts or more, on any system. A slash after a word, as in 3/4 or in a URL, starts none.
_PATH = re.compile(r"""(?<![\w./\\}*?\]~-])(?:[A-Za-z]:[\\/]|/)(?:[^\s"'/\\,;:()]+[\\/]+)+[^\s"'/\\,;:()]*""")
_QUOTED_PATH = re.compile(r"""(?<=(["']))(?:[A-Za-z]:[\\/]|/)[^"'\n]*[\\/]([^"'\n\\/]+)(?=\1)""")


def without_paths(text: str, keep: int = 1) -> str:
    """The text with each absolute path cut down to its last `keep` parts."""
    if keep == 1:
        text = _QUOTED_PATH.sub(r"\2", text)  # Quotes show where a path with spaces ends.
    return _PATH.sub(lambda path: "/".join(re.split(r"[\\/]+", path[0].strip("\\/"))[-keep:]), text)


def anonymous(text: str) -> str:
    """The text without absolute paths or the name of this host, and fit to be written as UTF-8."""
    if text and (host := platform.node()):
        text = re.sub(rf"(?<![\w.-])(?:{re.escape(host)}|{re.escape(host.partition('.')[0])})(?![\w-])", "HOST", text)
    return without_paths(text).encode(errors="replace").decode()


def public_specs(specs: Iterable[str]) -> dict[str, str]:
    """For each solver spec, a form without absolute paths that still tells it from the others."""
    distinct = set(specs)
    for keep in range(1, 50):
        names = {spec: without_paths(spec, keep) for spec in distinct}
        if len(set(names.values())) == len(distinct):
            break
    return names
