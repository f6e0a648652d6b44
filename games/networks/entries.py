"""The cells of a matrix: numbers, and the marks that programs and people write for yes, no and unknown."""

import re
from collections.abc import Iterable

from ...core.errors import InputError
from ..formats.numbers import shown

_NUMBER = re.compile(r"[+−-]?[.,]?[0-9][0-9.,]*+(?:[eE][+-]?[0-9]++)?")
_MISSING = {"na", "n/a", "#n/a", "nan", "null", "none", "inf", "?"}
_NO = {"", "-", "–", "—", ".", "false", "f", "no", *_MISSING}
_YES = {"1", "1.0", "true", "t", "yes", "x"}


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_entry(cell: str) -> bool:
    return is_number(cell) or cell.lower() in _NO or cell.lower() in _YES


def is_zero(cell: str) -> bool:
    return cell.lower() in _NO or not cell.lower().partition("e")[0].strip("+-0.,")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def are_binary(cells: Iterable[str]) -> bool:
    return all(is_zero(cell) or cell.lower() in _YES for cell in cells)


def is_link(cell: str, line: int) -> bool:
    if not is_entry(cell):
        raise InputError(f"line {line}: {shown(cell)} is in a matrix, and is no number")
    return not is_zero(cell)
