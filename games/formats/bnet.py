"""Boolean networks in BoolNet's .bnet files."""

import re
from collections.abc import Iterator

from ...core.errors import InputError
from ..boolean import boolean_game
from ..compact.rules import NAME
from ..game import Game
from .numbers import shown

# Some tools write "functions" for "factors".
_HEADER = re.compile(r"targets[,;\s]+(?:factors|functions)([,;\s]+probabilities)?", re.IGNORECASE)
# As a rule, this would add an input, and double the number of fixed points.
_LIKE_A_HEADER = re.compile(
    r"(target|node|gene|variable|name)s?[,;\s]+(factor|function|rule|formula|expression)s?", re.IGNORECASE
)
# A spreadsheet may put a field in quotes, and add empty ones.
_LINE = re.compile(rf'("?) *+({NAME.pattern}) *+\1 *+(?:\s*+[,;]|\t|\Z)\s*+(?:"([^"]*+)"|([^"]*+))')


def parse_bnet(text: str) -> Game:
    return boolean_game(_rules(text))


def _rules(text: str) -> Iterator[tuple[str, str, str]]:
    lines: dict[str, int] = {}
    for number, whole in enumerate(text.split("\n"), 1):
        line = whole.partition("#")[0].strip().rstrip(",; \t")
        if not line.strip('",; \t') or _is_header(line.replace('"', "").strip(), number, first=not lines):
            continue
        match = _LINE.fullmatch(line)
        if match is None:
            raise InputError(
                f"line {number}: expected 'name, rule', with letters, digits, _ or . in names, not {shown(line)}"
            )
        name = match[2]
        if lines.setdefault(name, number) != number:
            raise InputError(f"line {number}: {shown(name)} already has a rule, on line {lines[name]}")
        yield f"line {number}", name, match[3] or match[4] or ""


def _is_header(line: str, number: int, first: bool) -> bool:
    header = _HEADER.fullmatch(line)
    if header and header[1]:
        raise InputError(f"line {number}: the network is probabilistic, and only one rule a variable can be read")
    if header and not first:
        raise InputError(f"line {number}: a header after the first rule; a file holds one network")
    if first and not header and _LIKE_A_HEADER.fullmatch(line):
        raise InputError(
            f"line {number}: {shown(line)} may be a header or a rule; "
            "write the header as 'targets, factors', or put the rule in brackets"
        )
    return header is not None
