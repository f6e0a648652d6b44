"""Boolean formulas, as text and as postfix code. Nothing here recurses: real formulas nest ten thousand deep.

In code, a number from 0 stands for that variable, and the negative numbers below for operators and constants.
"""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError

NOT, AND, OR, TRUE, FALSE = -1, -2, -3, -4, -5
CONSTANTS = {"1": TRUE, "true": TRUE, "0": FALSE, "false": FALSE}
NAME = re.compile(r"\w[\w.]*+")

_OPEN = -6
_BINARY = {"&": AND, "|": OR}
_TOKEN = re.compile(rf'{NAME.pattern}|"(?:[^"\\]|\\.)*+"|\S')
_SYNTAX = "a rule has names, ! (not), & (and), | (or), brackets, true and false"


def parse_rule(text: str, operand: Callable[[str, bool], int]) -> list[int]:
    """The code of a formula. `operand(name, quoted)` gives that of a name or a constant.

    ! binds tighter than &, and & than |. A name that is more than letters, digits, _ and . stands in double quotes.
    """
    code: list[int] = []
    pending: list[int] = []
    known: dict[str, int] = {}
    wants_operand = True
    for place, token in enumerate(_TOKEN.findall(text)):
        if wants_operand and token in "!(":
            pending.append(NOT if token == "!" else _OPEN)
        elif wants_operand:
            if token not in known:
                known[token] = operand(_name(text, place, token), token[0] == '"')
            code.append(known[token])
            wants_operand = False
        elif token in "&|)":
            # The operators' numbers fall with their precedence, and an open bracket's is the lowest.
            operator = _BINARY.get(token, OR)
            while pending and pending[-1] >= operator:
                code.append(pending.pop())
            if token != ")":
                pending.append(operator)
                wants_operand = True
            elif pending:
                pending.pop()
            else:
                raise _fault(text, place, "this ')' closes no bracket")
        else:
            raise _fault(text, place, f"expected &, | or ')', but found {token[:40]!r}; {_SYNTAX}")
    if wants_operand:
        raise InputError("the rule ends where a name should follow" if text.strip() else "the rule is empty")
    if _OPEN in pending:
        raise InputError(f"the rule leaves {pending.count(_OPEN)} of its brackets open")
    return code + pending[::-1]


def _name(text: str, place: int, token: str) -> str:
    if NAME.match(token):
        return token
    if len(token) == 1:
        raise _fault(text, place, f"expected a name, ! or '(', but found {token!r}; {_SYNTAX}")
    try:
        return str(json.loads(token))
    except ValueError:
        raise _fault(text, place, "a name in quotes is written as in JSON") from None


def _fault(text: str, place: int, cause: str) -> InputError:
    start = next(match.start() for index, match in enumerate(_TOKEN.finditer(text)) if index == place)
    return InputError(f"character {start + 1} of the rule: {cause}")


def rule_text(code: Sequence[int], names: Sequence[str]) -> str:
    """The formula that parses to exactly this code, with no needless bracket."""
    # A piece is a word or a tuple of pieces, so that nothing is copied. It goes with its outermost operator.
    stack: list[tuple[Any, int]] = []
    for item in code:
        if item == NOT:
            stack.append((("!", _bracketed(stack.pop(), NOT)), NOT))
        elif item in (AND, OR):
            right, left = _bracketed(stack.pop(), item + 1), _bracketed(stack.pop(), item)
            stack.append(((left, " & " if item == AND else " | ", right), item))
        else:
            stack.append((_word(names[item]) if item >= 0 else str(item == TRUE).lower(), 0))
    words, pieces = [], [stack[0][0]]
    while pieces:
        piece = pieces.pop()
        if isinstance(piece, str):
            words.append(piece)
        else:
            pieces += reversed(piece)
    return "".join(words)


def _bracketed(operand: tuple[Any, int], loosest: int) -> Any:
    piece, operator = operand
    return piece if operator >= loosest else ("(", piece, ")")


def _word(name: str) -> str:
    plain = NAME.fullmatch(name) and name.lower() not in ("true", "false")
    return name if plain else json.dumps(name, ensure_ascii=False)


def evaluate(code: Sequence[int], variables: Sequence[int] | Mapping[int, int], true: int) -> int:
    """The formula's value in many cases at once. Each integer has a bit for each case, and `true` has them all."""
    stack: list[int] = []
    for item in code:
        if item >= 0:
            stack.append(variables[item])
        elif item == NOT:
            stack[-1] ^= true
        elif item == AND:
            stack.append(stack.pop() & stack.pop())
        elif item == OR:
            stack.append(stack.pop() | stack.pop())
        else:
            stack.append(true if item == TRUE else 0)
    return stack[0]


def case_bits(counts: Sequence[int]) -> tuple[list[int], int]:
    """Over all choices of strategies, row-major: the cases in which each variable of two strategies is 1, and
    the number of cases.
    """
    strides, cases = [], 1
    for count in reversed(counts):
        strides.append(cases)
        cases *= count
    return [_alternating(s, cases) if count == 2 else 0 for s, count in zip(strides[::-1], counts, strict=True)], cases


@lru_cache(maxsize=64)
def _alternating(stride: int, cases: int) -> int:
    bits, length = ((1 << stride) - 1) << stride, 2 * stride
    while length < cases:
        bits, length = bits | bits << length, 2 * length
    return bits & ((1 << cases) - 1)


def unpacked(bits: int, cases: int) -> NDArray[np.uint8]:
    """An entry for each bit, the lowest first."""
    packed = np.frombuffer(bits.to_bytes((cases + 7) // 8, "little"), dtype=np.uint8)
    return np.unpackbits(packed, count=cases, bitorder="little")
