"""Boolean networks in BoolNet's .bnet files."""

import re
from collections.abc import Iterator

from ...core.errors import InputError
from ..boolean import boolean_game
from ..compact.rules import NAME
from ..game import Game
from .numbers import shown

# Some tools write "functions" for "factors".
_HEADER = re.compile(r"targets\s*[,;\s]\s*(?:factors|functions)(\s*,\s*probabilit\w+)?", re.IGNORECASE)
_LINE = re.compile(rf'\s*+("?)({NAME.pattern})\1\s*+[,;]\s*+(.*)')


def parse_bnet(text: str) -> Game:
    return boolean_game(_rules(text))


def _rules(text: str) -> Iterator[tuple[str, str, str]]:
    lines: dict[str, int] = {}
    for number, whole in enumerate(text.split("\n"), 1):
        line = whole.partition("#")[0].strip()
        if not line:
            continue
        if header := _HEADER.fullmatch(line.replace('"', "")):
            if header[1]:
                raise InputError(f"line {number}: the network is probabilistic, and only one rule a variable is read")
            if lines:
                raise InputError(f"line {number}: a header after the first rule; a file holds one network")
            continue
        match = _LINE.fullmatch(line)
        if match is None:
            raise InputError(
                f"line {number}: expected 'name, rule' with letters, digits, _ or . in the name, not {shown(line)}"
            )
        _, name, formula = match.groups()
        if lines.setdefault(name, number) != number:
            raise InputError(f"line {number}: {shown(name)} already has a rule, on line {lines[name]}")
        # A spreadsheet or R's write.csv puts a whole field in quotes.
        if re.fullmatch(r'"[^"]*"', formula):
            formula = formula[1:-1]
        if '"' in formula:
            raise InputError(f"line {number}: a rule has quotes around all of it, or none")
        yield f"line {number}", name, formula
